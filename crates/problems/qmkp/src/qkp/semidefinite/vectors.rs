//! The semidefinite relaxation in low rank (Burer and Monteiro 2003), by coordinate ascent.
//!
//! An item is a vector on the sphere whose poles are 0 and the first unit vector, and a pair earns by
//! the product of its vectors. A range becomes a ball that holds the sum of the vectors, and has an
//! augmented Lagrangian. This works in single precision, and only guides the certificate.

use fearless_simd::dispatch;
use matheur_core::simd::{self, Block, LANES};
use matheur_core::{Run, Stop};

use super::node::{Node, Range};
use crate::qkp::Knapsack;

/// The ascent ends after two spells in a row that each change the gap by less than this share.
const CALM: f64 = 0.02;
const SPELL_SWEEPS: usize = 5;
const MAX_SWEEPS: usize = 400;
/// What each lane is shaken by at first, since a vector at a pole would stay there.
const NOISE: f64 = 0.02;
/// Of the augmented Lagrangian, as a share of [`Estimate::scale`].
const STIFFNESS: f64 = 0.3;
/// A vector goes so many times the way to its best place, and a multiplier this share of its way.
const VECTOR_STEP: f32 = 1.5;
const MULTIPLIER_STEP: f32 = 0.5;

type Vector = [f32; LANES];

#[inline(always)]
fn plus(mut sum: Vector, factor: f32, other: &Vector) -> Vector {
    (0..LANES).for_each(|lane| sum[lane] += factor * other[lane]);
    sum
}

#[inline(always)]
fn dot(a: &Vector, b: &Vector) -> f32 {
    let half: [f32; 8] = std::array::from_fn(|it| a[it] * b[it] + a[it + 8] * b[it + 8]);
    let quarter: [f32; 4] = std::array::from_fn(|it| half[it] + half[it + 4]);
    (quarter[0] + quarter[2]) + (quarter[1] + quarter[3])
}

#[inline(always)]
fn on_axis(length: f32) -> Vector {
    std::array::from_fn(|lane| if lane == 0 { length } else { 0.0 })
}

/// The point of the sphere that lies furthest in this direction.
#[inline(always)]
fn on_sphere(direction: &Vector) -> Vector {
    let factor = 0.5 / dot(direction, direction).sqrt();
    if factor.is_normal() { plus(on_axis(0.5), factor, direction) } else { on_axis(1.0) }
}

/// A range in the augmented Lagrangian.
struct Ball {
    factors: Vec<f32>,
    radius: f32,
    /// The sum of the vectors, from the ball's centre.
    sum: Vector,
    multiplier: Vector,
    stiffness: f32,
}

impl Ball {
    fn new(range: &Range, vectors: &[Block], multiplier: Vector, scale: f32) -> Self {
        let factors = Vec::from_iter(range.factors.iter().map(|&it| it as f32));
        let square = factors.iter().map(|it| it * it).sum::<f32>() / factors.len() as f32;
        let lane = |lane: usize| {
            let terms = range.factors.iter().zip(vectors).map(|(a, b)| a * f64::from(b.0[lane]));
            (terms.sum::<f64>() - if lane == 0 { range.middle } else { 0.0 }) as f32
        };
        let (sum, stiffness) = (std::array::from_fn(lane), scale / square.max(1.0));
        Self { factors, radius: range.radius as f32, sum, multiplier, stiffness }
    }

    #[inline(always)]
    fn force(&self) -> Vector {
        let pull = plus(self.multiplier, self.stiffness, &self.sum);
        let share = 1.0 - self.stiffness * self.radius / dot(&pull, &pull).sqrt();
        pull.map(|it| if share > 0.0 { share * it } else { 0.0 })
    }

    /// What the Lagrangian gains from the ball's slack.
    fn credit(&self, force: &Vector) -> f64 {
        f64::from(self.radius * dot(force, force).sqrt() - dot(force, &self.sum))
    }
}

/// What an ascent found.
pub(super) struct Estimate {
    /// About the relaxation's optimum.
    pub(super) value: f64,
    /// For each free item, the multiplier of its being 0 or 1.
    pub(super) diagonal: Vec<f64>,
    /// The size of a multiplier that matters.
    pub(super) scale: f64,
    pub(super) sweeps: usize,
}

struct Ascent {
    pairs: Vec<f32>,
    gains: Vec<f32>,
    vectors: Vec<Block>,
    balls: [Ball; 2],
}

/// Moves the node's vectors and forces until it is clear how the relaxation compares with `least`.
pub(super) fn ascend<S>(
    node: &mut Node,
    knapsack: &Knapsack,
    least: f64,
    run: &mut Run<S>,
) -> Result<Estimate, Stop> {
    let (size, mut pairs) = (node.free.len(), Vec::with_capacity(node.free.len().pow(2)));
    for row in node.free.iter().map(|it| knapsack.pairs(it.item)) {
        pairs.extend(node.free.iter().map(|it| row[it.item].max(0.0) as f32));
    }
    let gains = Vec::from_iter(node.free.iter().map(|it| it.gain as f32));
    let spread = (pairs.iter().map(|&it| f64::from(it * it)).sum::<f64>() / size as f64).sqrt();
    let scale = spread
        .max(0.02 * f64::from(gains.iter().map(|it| it.abs()).sum::<f32>()) / size as f64)
        .max(1e-3);
    let mut shaken = |vector: &Block| {
        let noise = std::array::from_fn(|_| run.rng().between(-NOISE, NOISE) as f32);
        Block(on_sphere(&plus(plus(noise, 1.0, &vector.0), -1.0, &on_axis(0.5))))
    };
    let vectors = Vec::from_iter(node.free.iter().map(|it| shaken(&it.vector)));
    let ranges = node.ranges();
    let balls = [0, 1]
        .map(|it| Ball::new(&ranges[it], &vectors, node.forces[it].0, (STIFFNESS * scale) as f32));
    let mut ascent = Ascent { pairs, gains, vectors, balls };

    let (mut value, mut sweeps, mut calm) = (f64::INFINITY, 0, 0);
    while calm < 2 && sweeps < MAX_SWEEPS {
        for _ in 0..SPELL_SWEEPS {
            run.poll()?;
            ascent.sweep();
        }
        sweeps += SPELL_SWEEPS;
        let before = std::mem::replace(&mut value, node.value + ascent.value());
        calm = if (value - before).abs() < CALM * (value - least).abs() { calm + 1 } else { 0 };
    }
    node.free.iter_mut().zip(&ascent.vectors).for_each(|(free, &vector)| free.vector = vector);
    node.forces = ascent.balls.each_ref().map(|it| Block(it.force()));
    Ok(Estimate { value, diagonal: ascent.diagonal(), scale, sweeps })
}

impl Ascent {
    /// The sum of the partners' vectors, each times its pair's profit.
    #[inline(always)]
    fn partners(&self, place: usize) -> Vector {
        let row = &self.pairs[place * self.gains.len()..][..self.gains.len()];
        let ((profits, last_profits), (vectors, last_vectors)) =
            (row.as_chunks::<4>(), self.vectors.as_chunks::<4>());
        let mut sums = [[0.0; LANES]; 4];
        for (profits, vectors) in profits.iter().zip(vectors) {
            (0..4).for_each(|it| sums[it] = plus(sums[it], profits[it], &vectors[it].0));
        }
        let sum = plus(plus(sums[0], 1.0, &sums[1]), 1.0, &plus(sums[2], 1.0, &sums[3]));
        last_profits.iter().zip(last_vectors).fold(sum, |sum, (&a, b)| plus(sum, a, &b.0))
    }

    #[inline(always)]
    fn gradient(&self, place: usize) -> Vector {
        let own = plus(self.partners(place), 1.0, &on_axis(self.gains[place]));
        self.balls.iter().fold(own, |sum, ball| plus(sum, -ball.factors[place], &ball.force()))
    }

    fn sweep(&mut self) {
        dispatch!(simd::current().1, _simd => {
            for place in 0..self.gains.len() {
                let old = self.vectors[place].0;
                let inertia = self.balls.iter().map(|it| it.stiffness * it.factors[place].powi(2));
                let (outward, gradient) = (plus(old, -1.0, &on_axis(0.5)), self.gradient(place));
                let best = on_sphere(&plus(gradient, inertia.sum::<f32>(), &outward));
                let step = plus(best, -1.0, &old);
                let new = on_sphere(&plus(outward, VECTOR_STEP, &step));
                self.vectors[place].0 = new;
                for ball in &mut self.balls {
                    ball.sum = plus(ball.sum, ball.factors[place], &plus(new, -1.0, &old));
                }
            }
        });
        for ball in &mut self.balls {
            let step = plus(ball.force(), -1.0, &ball.multiplier);
            ball.multiplier = plus(ball.multiplier, MULTIPLIER_STEP, &step);
        }
    }

    /// The Lagrangian at the vectors.
    fn value(&self) -> f64 {
        let earned = dispatch!(simd::current().1, _simd => {
            let mut earned = 0.0;
            for (place, vector) in self.vectors.iter().enumerate() {
                let worth = plus(on_axis(self.gains[place]), 0.5, &self.partners(place));
                earned += f64::from(dot(&worth, &vector.0));
            }
            earned
        });
        earned + self.balls.iter().map(|it| it.credit(&it.force())).sum::<f64>()
    }

    fn diagonal(&self) -> Vec<f64> {
        let mut diagonal = vec![0.0; self.gains.len()];
        dispatch!(simd::current().1, _simd => {
            for (place, entry) in diagonal.iter_mut().enumerate() {
                let outward = plus(on_axis(-1.0), 2.0, &self.vectors[place].0);
                *entry = dot(&self.gradient(place), &outward).into();
            }
        });
        diagonal
    }
}
