//! Tabu search with strategic oscillation: section 2.1.2 of Caserta's survey, after Caserta 2007.

use matheur_core::{Algorithm, Conclusion, Run, Stop, parameters};
use matheur_search::metaheuristics::tabu::{Flips, Restart, TabuSearch};

use crate::primal_dual::Guide;
use crate::{Instance, Scp, Solution, greedy};

/// What a row is worth beside its multiplier, so that none is free.
const LEAST_WORTH: f64 = 1e-9;

parameters! {
    pub struct Oscillation {
        /// The share of the rows that an excursion may leave bare.
        depth: f64 = 0.05, Ours, Real(0.0, 1.0);
        /// Each new best cover starts a Lagrangian phase, whose multipliers rank the moves and choose a core.
        primal_dual: bool = true, Paper, Switch;
        /// The least columns of that core for each row.
        core: usize = 5, Ours, Integer(1, 1000);
    }
}

/// The algorithm `tabu`.
pub struct Tabu;

impl Algorithm<Scp> for Tabu {
    const NAME: &'static str = "tabu";
    const SUMMARY: &'static str =
        "Primal-dual tabu search with strategic oscillation (Caserta's survey, 2.1.2)";
    const WORK: &'static str = "moves";
    const CHECK_WORK: u64 = 3000;
    type Parameters = (Oscillation, TabuSearch);

    fn solve(
        instance: &Instance,
        (oscillation, memories): &Self::Parameters,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        if !instance.is_coverable() {
            return Ok(Conclusion::Proved);
        }
        let (rows, columns) = (instance.rows(), instance.costs.len());
        let mut state = State {
            instance,
            oscillation,
            guide: Guide::new(instance),
            bits: vec![false; columns],
            chosen: Vec::new(),
            covers: vec![0; rows],
            gains: (0..columns).map(|it| instance.rows_of(it).len()).collect(),
            bare: rows,
            deepest: (oscillation.depth * rows as f64) as usize,
            turn: None,
        };
        memories.search(&mut state, Restart::Perturb, run)
    }
}

struct State<'a> {
    instance: &'a Instance,
    oscillation: &'a Oscillation,
    guide: Guide,
    bits: Vec<bool>,
    chosen: Vec<usize>,
    covers: Vec<u32>,
    /// The bare rows of each column.
    gains: Vec<usize>,
    bare: usize,
    deepest: usize,
    /// While it drops columns: past how many bare rows it turns.
    turn: Option<usize>,
}

impl Flips<Solution> for State<'_> {
    fn bits(&self) -> &[bool] {
        &self.bits
    }

    fn flip(&mut self, column: usize) {
        self.bits[column] ^= true;
        let is_in = self.bits[column];
        if is_in {
            self.chosen.push(column)
        } else {
            self.chosen.retain(|&it| it != column)
        }
        for row in self.instance.rows_of(column) {
            self.covers[row] = if is_in { self.covers[row] + 1 } else { self.covers[row] - 1 };
            if self.covers[row] == u32::from(is_in) {
                let change =
                    |count: &mut usize| *count = if is_in { *count - 1 } else { *count + 1 };
                change(&mut self.bare);
                self.instance.columns_of(row).for_each(|it| change(&mut self.gains[it]));
            }
        }
    }

    fn choose(
        &mut self,
        is_allowed: &dyn Fn(usize) -> bool,
        run: &mut Run<Solution>,
    ) -> Option<usize> {
        let (instance, rng) = (self.instance, run.rng());
        self.turn = self.turn.filter(|&it| self.bare <= it && !self.chosen.is_empty());
        if self.bare == 0 && self.turn.is_none() {
            self.turn = Some(rng.below(self.deepest + 1));
        }
        let (mut best, mut least) = (None, f64::INFINITY);
        let mut consider = |column: usize, score: f64| {
            if score <= least && is_allowed(column) && (score < least || rng.below(2) == 0) {
                (best, least) = (Some(column), score);
            }
        };
        let multipliers = &self.guide.multipliers;
        if self.turn.is_some() {
            for &column in &self.chosen {
                let own = instance.rows_of(column).filter(|&row| self.covers[row] == 1);
                let loss: f64 = own.map(|row| multipliers[row] + LEAST_WORTH).sum();
                consider(column, loss / instance.costs[column].max(1e-9));
            }
        } else {
            for &column in self.guide.core.iter().filter(|&&column| self.gains[column] > 0) {
                let bare = instance.rows_of(column).filter(|&row| self.covers[row] == 0);
                let reduced =
                    instance.costs[column] - bare.map(|row| multipliers[row]).sum::<f64>();
                consider(column, greedy::score(reduced, self.gains[column] as f64));
            }
        }
        best
    }

    fn after_phase(&mut self, run: &mut Run<Solution>) -> Result<bool, Stop> {
        let Oscillation { primal_dual, core, .. } = *self.oscillation;
        Ok(primal_dual && self.guide.renew(self.instance, core, run)?)
    }

    fn objective(&self) -> Option<f64> {
        (self.bare == 0).then(|| self.instance.cost(&self.chosen))
    }

    fn solution(&self) -> Solution {
        Solution { columns: (0..self.bits.len()).filter(|&it| self.bits[it]).collect() }
    }
}
