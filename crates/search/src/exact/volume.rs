//! The volume algorithm (Barahona and Anbil 2000, doi:10.1007/s101070050002): subgradient ascent
//! on a Lagrangian dual along an average of past subgradients, whose weights also average the
//! relaxed solutions into an estimate of the primal.
//!
//! It works in single precision, so its values guide a search but prove nothing.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16};
use matheur_core::simd::{Block, Level};
use matheur_core::{Run, Stop};

/// A Lagrangian relaxation of a minimisation problem, with multipliers that are not negative.
pub trait Relaxation {
    /// Solves the relaxation, writes its subgradient, and returns its value.
    fn evaluate(&mut self, multipliers: &[Block], subgradient: &mut [Block]) -> f64;
    /// Mixes the solution of the last evaluation into the primal estimate with this weight.
    fn blend(&mut self, weight: f32);
    /// Hears how far the value is thought to lie below its goal, and so how exact it must be.
    fn expect(&mut self, _gap: f64) {}
}

/// The first step, as a share of Polyak's.
const FIRST_STEP: f64 = 0.1;
/// The step grows when it gains and the new subgradient agrees with the direction.
const GROWTH: f64 = 1.3;
/// The step shrinks after this many failures in a row, or when one loses this many gaps.
const PATIENCE: u32 = 6;
const OVERSHOOT: f64 = 3.0;
const SHRINKAGE: f64 = 0.66;
/// The range of a new subgradient's weight in the average.
const WEIGHTS: (f32, f32) = (0.03, 0.6);
const SPELL_STEPS: usize = 20;
const MAX_SPELLS: usize = 200;

/// When a climb gives up.
#[derive(Clone, Copy)]
pub struct StepRule {
    /// A spell is slow if it closes less than this share of the gap.
    progress: f64,
    /// So many slow spells in a row end the climb.
    patience: u32,
}

impl StepRule {
    /// For the root of a tree, whose multipliers start far off.
    pub const THOROUGH: Self = Self { progress: 0.01, patience: 3 };
    /// For a node that starts from its parent's multipliers.
    pub const BRISK: Self = Self { progress: 0.15, patience: 1 };
}

/// An ascent in progress.
#[derive(Clone)]
pub struct Volume {
    /// Each multiplier's natural size, by which its steps are scaled; 0 holds it still.
    scale: Vec<Block>,
    best: Vec<Block>,
    value: f64,
    trial: Vec<Block>,
    subgradient: Vec<Block>,
    direction: Vec<Block>,
    /// The direction's squared length in the metric of `scale`.
    length: f32,
    step_factor: f64,
    failures: u32,
    level: Level,
}

impl Volume {
    pub fn new(scale: Vec<Block>, level: Level) -> Self {
        let zeros = vec![Block::default(); scale.len()];
        Self {
            scale,
            best: zeros.clone(),
            value: f64::NEG_INFINITY,
            trial: zeros.clone(),
            subgradient: zeros.clone(),
            direction: zeros,
            length: 0.0,
            step_factor: 0.0,
            failures: 0,
            level,
        }
    }

    /// The best multipliers so far.
    pub fn multipliers(&self) -> &[Block] {
        &self.best
    }

    /// The relaxation's value at [`Self::multipliers`].
    pub fn value(&self) -> f64 {
        self.value
    }

    /// Begins afresh at `multipliers`.
    pub fn start(&mut self, relaxation: &mut impl Relaxation, multipliers: &[Block]) {
        self.best.copy_from_slice(multipliers);
        self.value = relaxation.evaluate(&self.best, &mut self.subgradient);
        relaxation.blend(1.0);
        self.direction.copy_from_slice(&self.subgradient);
        self.length = self.products()[0];
        self.step_factor = FIRST_STEP;
        self.failures = 0;
    }

    /// Climbs from `multipliers` in spells, until the value passes `goal` or rises too slowly.
    pub fn climb<S>(
        &mut self,
        relaxation: &mut impl Relaxation,
        multipliers: &[Block],
        goal: f64,
        pace: StepRule,
        run: &mut Run<S>,
    ) -> Result<(), Stop> {
        self.start(relaxation, multipliers);
        let mut slow_spells = 0;
        for _ in 0..MAX_SPELLS {
            run.poll()?;
            let before = self.value;
            relaxation.expect(self.gap(goal));
            for _ in 0..SPELL_STEPS {
                // A little past the goal, so that a proof in double precision is likely to agree.
                if self.value >= goal * (1.0 + 1e-6) || !self.step(relaxation, self.gap(goal)) {
                    return Ok(());
                }
            }
            let is_slow =
                self.value - before < pace.progress * self.gap(goal).min(0.01 * before.abs());
            slow_spells = if is_slow { slow_spells + 1 } else { 0 };
            if slow_spells == pace.patience {
                break;
            }
        }
        Ok(())
    }

    /// How far the value lies below `goal`; a guess if that is very far or very near.
    pub fn gap(&self, goal: f64) -> f64 {
        (goal - self.value).min(0.05 * self.value.abs()).max(5e-4 * self.value.abs())
    }

    /// Takes one step, sized for a dual optimum that lies `gap` above the value. Returns false if
    /// there is no direction to move in.
    pub fn step(&mut self, relaxation: &mut impl Relaxation, gap: f64) -> bool {
        let size = (self.step_factor * gap / f64::from(self.length)) as f32;
        if !size.is_normal() {
            return false;
        }
        self.advance(size);
        let value = relaxation.evaluate(&self.trial, &mut self.subgradient);
        let [new, cross, old] = self.products();

        // The weight that makes the next direction shortest, within limits.
        let shortest = (old - cross) / (new - 2.0 * cross + old);
        let weight = if shortest > WEIGHTS.0 { shortest.min(WEIGHTS.1) } else { WEIGHTS.0 };
        relaxation.blend(weight);
        self.turn(weight);
        let keep = 1.0 - weight;
        self.length = weight * weight * new + 2.0 * weight * keep * cross + keep * keep * old;

        if value > self.value {
            self.value = value;
            std::mem::swap(&mut self.best, &mut self.trial);
            self.failures = 0;
            if cross >= 0.0 {
                self.step_factor = (self.step_factor * GROWTH).min(2.0);
            }
        } else {
            self.failures += 1;
            if self.failures == PATIENCE || self.value - value > OVERSHOOT * gap {
                self.failures = 0;
                self.step_factor *= SHRINKAGE;
            }
        }
        true
    }

    fn advance(&mut self, size: f32) {
        let from = self.best.iter().zip(&self.scale).zip(&self.direction);
        dispatch!(self.level, simd => {
            for (trial, ((best, scale), direction)) in self.trial.iter_mut().zip(from) {
                let moved = best.load(simd) + scale.load(simd) * direction.load(simd) * size;
                trial.store(moved.simd_gt(0.0).select(moved, f32x16::splat(simd, 0.0)));
            }
        });
    }

    fn turn(&mut self, weight: f32) {
        dispatch!(self.level, simd => {
            for (direction, new) in self.direction.iter_mut().zip(&self.subgradient) {
                let old = direction.load(simd);
                direction.store(old + (new.load(simd) - old) * weight);
            }
        });
    }

    /// The scaled products subgradient², subgradient · direction and direction².
    fn products(&self) -> [f32; 3] {
        dispatch!(self.level, simd => {
            let mut sums = [f32x16::splat(simd, 0.0); 3];
            for ((scale, new), old) in self.scale.iter().zip(&self.subgradient).zip(&self.direction) {
                let (scale, new, old) = (scale.load(simd), new.load(simd), old.load(simd));
                sums[0] += scale * new * new;
                sums[1] += scale * new * old;
                sums[2] += scale * old * old;
            }
            [sums[0].reduce_sum(), sums[1].reduce_sum(), sums[2].reduce_sum()]
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Covering the edges of a triangle with its corners: the LP takes half of each, for 1.5.
    #[derive(Default)]
    struct Triangle {
        last: [f32; 3],
        estimate: [f32; 3],
    }

    impl Relaxation for Triangle {
        fn evaluate(&mut self, multipliers: &[Block], subgradient: &mut [Block]) -> f64 {
            let edge = &multipliers[0].0;
            let reduced = [0, 1, 2].map(|corner| 1.0 - edge[corner] - edge[(corner + 1) % 3]);
            self.last = reduced.map(|cost| f32::from(cost < 0.0));
            for index in 0..3 {
                subgradient[0].0[index] = 1.0 - self.last[index] - self.last[(index + 2) % 3];
            }
            (0..3).map(|index| f64::from(edge[index] + reduced[index].min(0.0))).sum()
        }

        fn blend(&mut self, weight: f32) {
            for (estimate, last) in self.estimate.iter_mut().zip(self.last) {
                *estimate += weight * (last - *estimate);
            }
        }
    }

    #[test]
    fn nears_the_lp_value_and_solution_with_the_same_bits_at_every_level() {
        let ascend = |level| {
            let mut triangle = Triangle::default();
            let mut volume = Volume::new(Block::pack([1.0; 3], 0.0), level);
            volume.start(&mut triangle, &Block::pack([0.9, 0.0, 0.2], 0.0));
            for _ in 0..200 {
                volume.step(&mut triangle, 2.0 - volume.value());
            }
            (volume.value(), triangle.estimate)
        };
        let results: Vec<_> =
            matheur_core::simd::levels().into_iter().map(|it| ascend(it.1)).collect();
        let (value, estimate) = results[0];
        assert!((1.48..1.50001).contains(&value), "{value}");
        assert!(estimate.iter().all(|share| (share - 0.5).abs() < 0.1), "{estimate:?}");
        assert!(results.iter().all(|result| *result == results[0]));
    }
}
