//! The biased random-key genetic algorithm (Gonçalves and Resende 2011, doi:10.1007/s10732-010-9143-1).
//! An individual is a vector of keys from 0 to 1, and its user decodes and judges it.

use matheur_core::Rng;

/// In the ranges that the paper advises.
const ELITE_SHARE: f64 = 0.2;
const MUTANT_SHARE: f64 = 0.15;
const ELITE_BIAS: f64 = 0.7;

pub fn random(keys: usize, rng: &mut Rng) -> Vec<f64> {
    (0..keys).map(|_| rng.between(0.0, 1.0)).collect()
}

/// The generation after one of at least three that is sorted, best first: its elite, random mutants, and
/// children of an elite and another parent.
pub fn next(sorted: &[Vec<f64>], rng: &mut Rng) -> Vec<Vec<f64>> {
    let [elite, mutants] = [ELITE_SHARE, MUTANT_SHARE]
        .map(|share| ((share * sorted.len() as f64).round() as usize).max(1));
    let mut next = sorted[..elite].to_vec();
    next.extend((0..mutants).map(|_| random(sorted[0].len(), rng)));
    while next.len() < sorted.len() {
        let parents =
            sorted[rng.below(elite)].iter().zip(&sorted[elite + rng.below(sorted.len() - elite)]);
        next.push(
            parents
                .map(
                    |(&good, &other)| if rng.between(0.0, 1.0) < ELITE_BIAS { good } else { other },
                )
                .collect(),
        );
    }
    next
}
