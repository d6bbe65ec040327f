//! Tabu search with an active list and path relinking: section 2.1.1 of Caserta's survey, after Caserta and
//! Uribe 2009.

use matheur_core::{Algorithm, Conclusion, Run, Stop};
use matheur_search::metaheuristics::tabu::{Flips, Restart, TabuSearch};

use crate::design::Design;
use crate::{Instance, Reliability, Solution};

/// A move's merit is blurred by up to this share, or the search would have few paths.
const NOISE: f64 = 0.2;

/// The algorithm `tabu`.
pub struct Tabu;

impl<const SOFTWARE: bool> Algorithm<Reliability<SOFTWARE>> for Tabu {
    const NAME: &'static str = "tabu";
    const SUMMARY: &'static str =
        "Tabu search with an active list and path relinking (Caserta's survey, 2.1.1)";
    const WORK: &'static str = "moves";
    const CHECK_WORK: u64 = 3000;
    type Parameters = TabuSearch;

    fn solve(
        instance: &Instance,
        memories: &TabuSearch,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        memories.search(&mut Design::new(instance), Restart::Relink, run)
    }
}

impl Flips<Solution> for Design<'_> {
    fn bits(&self) -> &[bool] {
        &self.bits
    }

    fn flip(&mut self, binary: usize) {
        self.toggle(binary);
    }

    /// Adds while the budgets allow, and drops while they do not. A wrongly filled subsystem comes first.
    fn choose(
        &mut self,
        is_allowed: &dyn Fn(usize) -> bool,
        run: &mut Run<Solution>,
    ) -> Option<usize> {
        let (importances, adds) = (self.importances(), self.is_affordable());
        let (mut best, mut most) = (None, (0, f64::NEG_INFINITY));
        for binary in 0..self.bits.len() {
            let (subsystem, is_in) = (self.binaries[binary].0, self.bits[binary]);
            // Of equal copies, only the first one speaks.
            let is_twin = binary > 0
                && self.binaries[binary - 1] == self.binaries[binary]
                && self.bits[binary - 1] == is_in;
            if is_twin || !is_in && self.is_full(subsystem) || !is_allowed(binary) {
                continue;
            }
            let is_wrong = if is_in {
                self.instance.most.is_some_and(|it| self.sizes[subsystem] > it)
            } else {
                self.sizes[subsystem] == 0
            };
            let urgency = 2 * u8::from(is_wrong) + u8::from(adds != is_in);
            if urgency >= most.0 {
                let merit = self.merit(binary, &importances) * run.rng().between(1.0 - NOISE, 1.0);
                let score = (urgency, if is_in { -merit } else { merit });
                if score > most {
                    (best, most) = (Some(binary), score);
                }
            }
        }
        best
    }

    fn objective(&self) -> Option<f64> {
        self.reliability()
    }

    fn solution(&self) -> Solution {
        self.counts()
    }
}
