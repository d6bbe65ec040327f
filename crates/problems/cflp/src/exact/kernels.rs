//! The pricing loops. Customers come in blocks of neighbours, and a site visits only the blocks in
//! which it has a candidate: sparse, yet with no gathers.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16, f64x8};
use matheur_core::simd::{Block, Level};

/// One site's view of the customers.
#[derive(Clone, Copy)]
pub struct Pricing<'a> {
    pub costs: &'a [Block],
    pub demands: &'a [Block],
    pub multipliers: &'a [Block],
    /// The blocks to visit.
    pub candidates: &'a [u32],
    pub level: Level,
}

impl Pricing<'_> {
    /// With capacity at `price` a unit: the sum of the negative reduced costs, and the demand of
    /// the customers who have them.
    pub fn probe(&self, price: f32) -> (f32, f32) {
        dispatch!(self.level, simd => self.probe_with(simd, price))
    }

    /// The same within a loop that has chosen its level already.
    #[inline(always)]
    pub(super) fn probe_with<S: Simd>(&self, simd: S, price: f32) -> (f32, f32) {
        let zero = f32x16::splat(simd, 0.0);
        let (mut gain, mut load) = (zero, zero);
        for &index in self.candidates {
            let (margin, demand) = self.block(simd, index);
            let reduced = margin + demand * price;
            let gains = reduced.simd_lt(zero);
            gain += gains.select(reduced, zero);
            load += gains.select(demand, zero);
        }
        (gain.reduce_sum(), load.reduce_sum())
    }

    /// Takes what the site serves off `unserved`: all of a customer who gains at price `high`, and
    /// `share` of one who gains only at `low`.
    pub fn serve(&self, low: f32, high: f32, share: f32, unserved: &mut [Block]) {
        dispatch!(self.level, simd => {
            let zero = f32x16::splat(simd, 0.0);
            let (share, whole) = (f32x16::splat(simd, share), f32x16::splat(simd, 1.0));
            for &index in self.candidates {
                let (margin, demand) = self.block(simd, index);
                let part = (margin + demand * low).simd_lt(zero).select(share, zero);
                let served = (margin + demand * high).simd_lt(zero).select(whole, part);
                let unserved = &mut unserved[index as usize];
                unserved.store(unserved.load(simd) - served);
            }
        });
    }

    /// Cost less multiplier, and demand.
    #[inline(always)]
    fn block<S: Simd>(&self, simd: S, index: u32) -> (f32x16<S>, f32x16<S>) {
        let index = index as usize;
        let margin = self.costs[index].load(simd) - self.multipliers[index].load(simd);
        (margin, self.demands[index].load(simd))
    }
}

/// Lists the blocks in which some number lies below its ceiling.
pub fn blocks_below(level: Level, values: &[Block], ceilings: &[Block], out: &mut Vec<u32>) {
    out.resize(values.len(), 0);
    let mut count = 0;
    dispatch!(level, simd => {
        for (index, (value, ceiling)) in values.iter().zip(ceilings).enumerate() {
            out[count] = index as u32;
            count += usize::from(value.load(simd).simd_lt(ceiling.load(simd)).any_true());
        }
    });
    out.truncate(count);
}

/// The sum of `values`, and whether one of them lies above its ceiling.
pub(super) fn sum_and_overflow(level: Level, values: &[Block], ceilings: &[Block]) -> (f32, bool) {
    dispatch!(level, simd => {
        let mut sum = f32x16::splat(simd, 0.0);
        let mut is_over = sum.simd_gt(sum);
        for (value, ceiling) in values.iter().zip(ceilings) {
            sum += value.load(simd);
            is_over |= value.load(simd).simd_gt(ceiling.load(simd));
        }
        (sum.reduce_sum(), is_over.any_true())
    })
}

/// [`Pricing::probe`]'s gain in double precision, over all customers in the instance's order.
pub fn exact_gain(level: Level, costs: &[f64], demands: &[f64], prizes: &[f64], price: f64) -> f64 {
    let [costs, demands, prizes] = [costs, demands, prizes].map(<[f64]>::as_chunks::<8>);
    let gain = dispatch!(level, simd => {
        let zero = f64x8::splat(simd, 0.0);
        let mut gain = zero;
        for ((cost, demand), prize) in costs.0.iter().zip(demands.0).zip(prizes.0) {
            let margin = f64x8::load_array_ref(simd, cost) - f64x8::load_array_ref(simd, prize);
            let reduced = margin + f64x8::load_array_ref(simd, demand) * price;
            gain += reduced.simd_lt(zero).select(reduced, zero);
        }
        gain.reduce_sum()
    });
    let rest = costs.1.iter().zip(demands.1).zip(prizes.1);
    gain + rest.map(|((cost, demand), prize)| (cost - prize + demand * price).min(0.0)).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use matheur_core::Rng;
    use matheur_core::simd::{LANES, levels};

    use super::*;

    #[test]
    fn every_level_gives_the_same_bits_and_matches_a_plain_loop() {
        let mut rng = Rng::new(1);
        for customers in (1..200).step_by(7) {
            let mut draw = |high| -> Vec<f64> {
                (0..customers).map(|_| f64::from(rng.between(0.0, high) as f32)).collect()
            };
            let (costs, demands, prizes) = (draw(1000.0), draw(10.0), draw(300.0));
            let pack = |values: &[f64], pad| Block::pack(values.iter().map(|&it| it as f32), pad);
            let blocks = (pack(&costs, f32::INFINITY), pack(&demands, 0.0), pack(&prizes, 0.0));
            let compute = |level| {
                let mut candidates = Vec::new();
                blocks_below(level, &blocks.0, &blocks.2, &mut candidates);
                let pricing = Pricing {
                    costs: &blocks.0,
                    demands: &blocks.1,
                    multipliers: &blocks.2,
                    candidates: &candidates,
                    level,
                };
                let mut unserved = pack(&vec![1.0; customers], 0.0);
                pricing.serve(2.0, 8.0, 0.25, &mut unserved);
                let exact = exact_gain(level, &costs, &demands, &prizes, 2.0);
                (pricing.probe(2.0), unserved, exact, sum_and_overflow(level, &blocks.2, &blocks.0))
            };
            let results: Vec<_> = levels().into_iter().map(|it| compute(it.1)).collect();
            assert!(results.iter().all(|result| *result == results[0]));

            let ((gain, load), unserved, exact, (sum, overflow)) = &results[0];
            let reduced = |j: usize, price: f64| costs[j] - prizes[j] + price * demands[j];
            let gaining = || (0..customers).filter(|&j| reduced(j, 2.0) < 0.0);
            let plain_gain: f64 = gaining().map(|j| reduced(j, 2.0)).sum();
            assert!((f64::from(*gain) - plain_gain).abs() < 1e-2);
            assert!((exact - plain_gain).abs() < 1e-9);
            assert!((f64::from(*load) - gaining().map(|j| demands[j]).sum::<f64>()).abs() < 1e-3);
            assert!((f64::from(*sum) - prizes.iter().sum::<f64>()).abs() < 1e-1);
            assert_eq!(*overflow, (0..customers).any(|j| prizes[j] > costs[j]));
            for j in 0..customers {
                let served = 0.25 * f32::from(reduced(j, 2.0) < 0.0)
                    + 0.75 * f32::from(reduced(j, 8.0) < 0.0);
                assert_eq!(unserved[j / LANES].0[j % LANES], 1.0 - served);
            }
        }
    }
}
