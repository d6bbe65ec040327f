//! The cross-entropy method (de Boer, Kroese, Mannor and Rubinstein 2005,
//! doi:10.1007/s10479-005-5724-z), as in section 2.2.1 of Caserta's survey.

use matheur_core::{Rng, Stop, parameters};

/// The search ends when every probability is this near to 0 or 1.
const SETTLED: f64 = 1e-3;

parameters! {
    pub struct Learning {
        /// Samples in each generation: the survey's N.
        population: usize = 200, Ours, Integer(1, 1_000_000);
        /// Share of a generation that is elite: the survey's ρ.
        elite_share: f64 = 0.1, Ours, Real(0.0, 1.0);
        /// Weight of the elite's frequencies against the old probabilities; at 0 nothing is learnt.
        smoothing: f64 = 0.7, Ours, Real(0.0, 1.0);
    }
}

/// A binary vector with its cost.
#[derive(Clone, Debug, PartialEq)]
pub struct Sample {
    /// The binaries that are 1.
    pub members: Vec<usize>,
    /// Infinite if there is no solution.
    pub cost: f64,
}

/// An application of the method. It offers its solutions to the run itself.
pub trait Sampler {
    /// Draws by these probabilities, repairs, and prices.
    fn sample(&mut self, probabilities: &[f64]) -> Result<Sample, Stop>;

    /// The local search of section 2.2.4, for one of the elite.
    fn improve(&mut self, sample: Sample) -> Result<Sample, Stop> {
        Ok(sample)
    }
}

impl<F: FnMut(&[f64]) -> Result<Sample, Stop>> Sampler for F {
    fn sample(&mut self, probabilities: &[f64]) -> Result<Sample, Stop> {
        self(probabilities)
    }
}

impl Learning {
    /// Learns until the probabilities settle, or `patience` generations in a row have no better sample.
    /// Returns the best one.
    pub fn learn(
        &self,
        mut probabilities: Vec<f64>,
        patience: usize,
        sampler: &mut impl Sampler,
    ) -> Result<Sample, Stop> {
        let elite_size = ((self.elite_share * self.population as f64).round() as usize).max(1);
        let (mut best, mut idle) = (Sample { members: Vec::new(), cost: f64::INFINITY }, 0);
        while idle < patience {
            let mut generation: Vec<Sample> = (0..self.population)
                .map(|_| sampler.sample(&probabilities))
                .collect::<Result<_, _>>()?;
            generation.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            let elite: Vec<Sample> = generation
                .into_iter()
                .take(elite_size)
                .map(|it| sampler.improve(it))
                .collect::<Result<_, _>>()?;
            update(&mut probabilities, &elite, self.smoothing);
            idle += 1;
            for sample in elite {
                if sample.cost < best.cost {
                    (best, idle) = (sample, 0);
                }
            }
            if probabilities.iter().all(|probability| probability.min(1.0 - probability) < SETTLED)
            {
                break;
            }
        }
        Ok(best)
    }
}

/// Each binary with its own probability: equation 4.
pub fn draw(probabilities: &[f64], rng: &mut Rng) -> Vec<usize> {
    (0..probabilities.len())
        .filter(|&binary| rng.between(0.0, 1.0) < probabilities[binary])
        .collect()
}

/// Equation 7, smoothed.
fn update(probabilities: &mut [f64], elite: &[Sample], smoothing: f64) {
    probabilities.iter_mut().for_each(|probability| *probability *= 1.0 - smoothing);
    for &member in elite.iter().flat_map(|it| &it.members) {
        probabilities[member] += smoothing / elite.len() as f64;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn probabilities_move_toward_the_elite_frequencies() {
        let elite = [vec![0, 1], vec![0]].map(|members| Sample { members, cost: 1.0 });
        let mut probabilities = [0.5, 0.25, 0.5];
        update(&mut probabilities, &elite, 0.5);
        assert_eq!(probabilities, [0.75, 0.375, 0.25]);
    }
}
