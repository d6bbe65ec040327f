//! The cross-entropy method with local search: sections 2.2.1 and 2.2.4 of Caserta's survey, after
//! Caserta and Quiñonez Rico 2009, doi:10.1057/jors.2008.77. `docs/problems/survey.md` lists our choices.

use matheur_core::{Algorithm, Conclusion, Run, Stop, parameters};

use super::subsets::{Move, Subsets};
use super::{Pricing, Selectable, WORK};
use crate::metaheuristics::cross_entropy::{Learning, Sample, Sampler, draw};

parameters! {
    pub struct Descent {
        /// Moves in a row that fail before an elite subset's local search ends; 0 turns it off.
        patience: u64 = 30, Ours, Integer(0, 1_000_000);
    }
}

/// The algorithm `cross-entropy`.
pub struct CrossEntropy;

impl<P: Selectable> Algorithm<P> for CrossEntropy {
    const NAME: &'static str = "cross-entropy";
    const SUMMARY: &'static str = "Cross entropy with local search (Caserta's survey, 2.2.4)";
    const WORK: &'static str = WORK;
    const CHECK_WORK: u64 = 2000;
    type Parameters = ((Learning, Descent), Pricing);

    fn solve(
        instance: &P::Instance,
        ((learning, descent), pricing): &Self::Parameters,
        run: &mut Run<P::Solution>,
    ) -> Result<Conclusion, Stop> {
        Subsets::<P>::search(instance, Some(pricing), run, |subsets| {
            // At first a subset is about as large as a solution needs.
            let share = subsets.random()?.members.len() as f64 / subsets.binaries() as f64;
            let probabilities = vec![share.min(0.5); subsets.binaries()];
            learning.learn(probabilities, usize::MAX, &mut (subsets, descent)).map(drop)
        })
    }
}

impl<P: Selectable> Sampler for (&mut Subsets<'_, '_, P>, &Descent) {
    fn sample(&mut self, probabilities: &[f64]) -> Result<Sample, Stop> {
        let members = draw(probabilities, self.0.rng());
        self.0.price(members)
    }

    fn improve(&mut self, sample: Sample) -> Result<Sample, Stop> {
        self.0.descend(sample, &[Move::Small, Move::Medium], self.1.patience)
    }
}
