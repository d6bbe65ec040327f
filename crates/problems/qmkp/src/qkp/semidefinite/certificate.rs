//! A node's bound, in double precision. With multipliers for the ranges and for each item's being 0 or
//! 1, the profit becomes a quadratic function that is no smaller on any set of the node. If a Cholesky
//! factor shows it to be concave, its peak is a bound, however rough the multipliers are.

use matheur_core::{Run, Stop};

use super::cholesky::Cholesky;
use super::node::{Node, Range};
use super::vectors::Estimate;
use crate::qkp::Knapsack;

/// The curvature that stands for an equation, in what one item means to the relaxation.
const RIGID: f64 = 1e3;
/// A loss is cut by this share, for the rounding in the inverse.
const DOUBT: f64 = 1e-3;

pub(super) struct Certificate {
    pub(super) bound: f64,
    factor: Cholesky,
    /// The gradient at the node's shares, divided by the factor.
    slopes: Vec<f64>,
}

/// The function `curvature · (radius² − distance²) / 2 − slope · distance` of a sum's distance from
/// its range's middle. It is not negative within the range.
struct Term<'a> {
    range: &'a Range,
    curvature: f64,
    slope: f64,
    distance: f64,
}

impl<'a> Term<'a> {
    fn new(range: &'a Range, force: &[f32], node: &Node, scale: f64) -> Self {
        let sum: f64 = range.factors.iter().zip(&node.free).map(|(a, b)| a * b.share()).sum();
        let square = range.factors.iter().map(|it| it * it).sum::<f64>() / node.free.len() as f64;
        let length = force.iter().map(|&it| f64::from(it).powi(2)).sum::<f64>().sqrt();
        let (curvature, slope) = match range.radius {
            0.0 => (RIGID * scale / square.max(1.0), force[0].into()),
            radius => (length / radius, 0.0),
        };
        Self { range, curvature, slope, distance: sum - range.middle }
    }

    fn value(&self) -> f64 {
        0.5 * self.curvature * (self.range.radius.powi(2) - self.distance.powi(2))
            - self.slope * self.distance
    }
}

impl Certificate {
    /// Raises the estimate's diagonal until the function is concave. That costs a part of the distance
    /// to `least`, and makes the [`Self::losses`] far larger.
    pub(super) fn new<S>(
        node: &Node,
        knapsack: &Knapsack,
        estimate: &Estimate,
        least: f64,
        run: &mut Run<S>,
    ) -> Result<Self, Stop> {
        let (free, ranges) = (&node.free, node.ranges());
        let terms =
            [0, 1].map(|it| Term::new(&ranges[it], &node.forces[it].0, node, estimate.scale));
        let doubt: f64 = free.iter().map(|it| it.share() * (1.0 - it.share())).sum();
        let share = if estimate.value < least { 0.5 } else { 0.2 };
        let mut shift = (share * (estimate.value - least).abs() / doubt.max(0.25))
            .min(0.3 * estimate.scale)
            .max(1e-3 * estimate.scale);
        let factor = loop {
            let fill = |place: usize, row: &mut [f64]| {
                let pairs = knapsack.pairs(free[place].item);
                let [a, b] = terms.each_ref().map(|it| it.curvature * it.range.factors[place]);
                let others = free.iter().zip(&ranges[0].factors).zip(&ranges[1].factors);
                for (entry, ((other, weight), count)) in row.iter_mut().zip(others) {
                    *entry = a * weight + b * count - pairs[other.item].max(0.0);
                }
                row[place] += 2.0 * (estimate.diagonal[place] + shift);
            };
            match Cholesky::new(free.len(), fill, run)? {
                Some(factor) => break factor,
                None if shift.is_finite() => shift *= 3.0,
                None => return Err(run.fail("the relaxation's multipliers are not finite")),
            }
        };
        let (mut value, mut slopes) = (terms.iter().map(Term::value).sum::<f64>(), Vec::new());
        for (place, own) in free.iter().enumerate() {
            let (pairs, share) = (knapsack.pairs(own.item), own.share());
            let partners: f64 = free.iter().map(|it| pairs[it.item].max(0.0) * it.share()).sum();
            let diagonal = estimate.diagonal[place] + shift;
            let pull =
                |it: &Term| (it.curvature * it.distance + it.slope) * it.range.factors[place];
            value += share * (own.gain + 0.5 * partners + diagonal * (1.0 - share));
            slopes.push(
                own.gain + partners + diagonal * (1.0 - 2.0 * share)
                    - terms.iter().map(pull).sum::<f64>(),
            );
        }
        factor.divide(0, &mut slopes);
        let peak = node.value + value + 0.5 * slopes.iter().map(|it| it * it).sum::<f64>();
        // The factor is exact for a matrix that is off by at most size · ε · trace (Higham
        // 2002), and no set is further from the shares than the root of the size.
        let size = free.len() as f64 + 2.0;
        let sizes =
            free.iter().map(|it| it.gain.abs()).sum::<f64>() + node.value.abs() + peak.abs();
        let error = 2.0 * size * f64::EPSILON * (size * factor.trace + sizes) + 1e-9;
        Ok(Self { bound: peak + error, factor, slopes })
    }

    /// For each free item, how far the bound falls if it is left out, and if it is taken.
    pub(super) fn losses<S>(&self, node: &Node, run: &mut Run<S>) -> Result<Vec<[f64; 2]>, Stop> {
        let (mut losses, mut column) = (Vec::new(), Vec::new());
        for (place, free) in node.free.iter().enumerate() {
            if place % 64 == 63 {
                run.poll()?;
            }
            column.clear();
            column.resize(node.free.len() - place, 0.0);
            column[0] = 1.0;
            self.factor.divide(place, &mut column);
            let step: f64 = column.iter().zip(&self.slopes[place..]).map(|(a, b)| a * b).sum();
            let softness: f64 = column.iter().map(|it| it * it).sum();
            let loss =
                |to: f64| (1.0 - DOUBT) * 0.5 * (to - free.share() - step).powi(2) / softness;
            losses.push([0.0, 1.0].map(loss));
        }
        Ok(losses)
    }
}

#[cfg(test)]
mod tests {
    use matheur_core::{Budget, Rng, Sense};

    use super::*;
    use crate::qkp::semidefinite::{rounding, vectors};

    #[test]
    fn no_full_set_beats_the_bound_less_the_losses_of_its_choices() {
        let (mut rng, mut gaps, mut ruled_out) = (Rng::new(1), Vec::new(), 0);
        for seed in 0..200 {
            let mut instance = crate::generate(11, 1 + rng.below(3), rng.below(101), seed);
            let factor = [1, 1000][rng.below(2)];
            instance.pairs.iter_mut().for_each(|it| *it *= factor);
            let knapsack = Knapsack::of_items(&instance, 0..11, instance.capacity);
            let (mut node, count) = (Node::root(&knapsack, true), rng.below(12) as i32);
            node.counts = [[0, 11], [count, count], [0, count]][rng.below(3)];
            let counts = node.counts[0]..=node.counts[1];
            let is_wanted = |set: &Vec<usize>| {
                let room =
                    instance.capacity - set.iter().map(|&it| instance.weights[it]).sum::<i32>();
                let is_full = (0..11).all(|it| set.contains(&it) || instance.weights[it] > room);
                room >= 0 && is_full && counts.contains(&(set.len() as i32))
            };
            let sets =
                (0..1 << 11).map(|set| Vec::from_iter((0..11).filter(|it| set >> it & 1 == 1)));
            let sets = Vec::from_iter(sets.filter(is_wanted));
            rounding::guess_shares(&mut node, &knapsack);
            let has_sets = node.narrow(&knapsack);
            let Some(most) = sets.iter().map(|it| instance.profit(it) as f64).reduce(f64::max)
            else {
                continue;
            };
            assert!(has_sets, "seed {seed}");
            let run = &mut Run::<()>::new(Sense::Maximise, Budget::default(), seed);
            let estimate = vectors::ascend(&mut node, &knapsack, most, run).unwrap();
            let certificate = Certificate::new(&node, &knapsack, &estimate, most, run).unwrap();
            for (free, losses) in node.free.iter().zip(certificate.losses(&node, run).unwrap()) {
                for set in &sets {
                    let loss = losses[usize::from(set.contains(&free.item))];
                    assert!(instance.profit(set) as f64 <= certificate.bound - loss, "seed {seed}");
                }
                ruled_out += usize::from(certificate.bound - losses[0].max(losses[1]) < most);
            }
            gaps.push(certificate.bound / most - 1.0);
        }
        assert!(2 * gaps.iter().filter(|&&it| it < 0.1).count() > gaps.len() && ruled_out > 300);
    }
}
