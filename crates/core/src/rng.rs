//! Seeded random numbers. The draws are defined here, so that no upgrade changes a trajectory.

use rand_pcg::Pcg64Mcg;
use rand_pcg::rand_core::Rng as _;
use sha2::{Digest, Sha256};

/// A PCG generator.
#[derive(Clone, Debug)]
pub struct Rng(Pcg64Mcg);

impl Rng {
    pub fn new(seed: u64) -> Self {
        // Hashed, so that seeds 1, 2, 3 give unrelated streams.
        Self(Pcg64Mcg::new(hash(&[&seed.to_le_bytes()])))
    }

    /// A whole number in `0..count`.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        ((u128::from(self.0.next_u64()) * count as u128) >> 64) as usize
    }

    /// A real number in `low..high`.
    #[inline]
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        let unit = (self.0.next_u64() >> 11) as f64 / (1_u64 << 53) as f64;
        low + unit * (high - low)
    }

    /// Nearly normal, with mean 0 and variance 1. As a sum of twelve uniform draws, it is the same on every platform.
    pub fn normal(&mut self) -> f64 {
        (0..12).map(|_| self.between(-0.5, 0.5)).sum()
    }

    /// A place in `weights`, with a chance in proportion to its weight.
    pub fn roulette(&mut self, weights: &[f64]) -> usize {
        let mut left = self.between(0.0, weights.iter().sum());
        let ends_here = |weight: &f64| {
            left -= weight;
            left < 0.0
        };
        weights.iter().position(ends_here).unwrap_or(weights.len().saturating_sub(1))
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}

/// A run's seed. It has 53 bits, so that every JSON reader and spreadsheet keeps it exactly.
pub fn derive_seed(study_seed: u64, instance: &str, repetition: u32) -> u64 {
    let parts: [&[u8]; 3] =
        [&study_seed.to_le_bytes(), &repetition.to_le_bytes(), instance.as_bytes()];
    (hash(&parts) >> 75) as u64
}

fn hash(parts: &[&[u8]]) -> u128 {
    let digest = Sha256::digest(parts.concat());
    u128::from_be_bytes(std::array::from_fn(|index| digest[index]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn derived_seed_is_the_head_of_a_sha256() {
        // From Python's hashlib.
        assert_eq!(derive_seed(1, "orlib/cap41", 2), 7718779272875193);
    }

    #[test]
    fn the_roulette_follows_its_weights() {
        let (mut rng, mut counts) = (Rng::new(1), [0; 3]);
        (0..4000).for_each(|_| counts[rng.roulette(&[1.0, 0.0, 3.0])] += 1);
        assert!((900..1100).contains(&counts[0]) && counts[1] == 0, "{counts:?}");
    }

    #[test]
    fn shuffles_are_uniform() {
        let mut rng = Rng::new(1);
        let mut counts = std::collections::BTreeMap::new();
        for _ in 0..6000 {
            let mut items = [0, 1, 2];
            rng.shuffle(&mut items);
            *counts.entry(items).or_insert(0) += 1;
        }
        assert_eq!(counts.len(), 6);
        assert!(counts.values().all(|count| (900..1100).contains(count)), "{counts:?}");
    }
}
