//! Adaptive large neighbourhood search (after Hendel 2022). A turn is one subproblem.

use std::sync::Arc;

use matheur_core::Rng;

use super::highs::Tariff;
use super::neighbourhoods::{Neighbourhood, Parts, Rule, Scope};
use super::pool::{Arm, Pool, Turn};
use super::subproblem::{Answer, Subproblem, Subsolver};

/// The integer columns that are free at first.
const FIRST_FREE: f64 = 200.0;
/// The effort of a subproblem grows by this part after each that gains nothing.
const GROWTH: u64 = 60;
const MOST_EFFORT: u64 = 5_000_000_000;

struct Record {
    rule: Rule,
    /// The odds that a column is free.
    odds: f64,
    calls: f64,
    /// How often it has gained lately.
    success: f64,
    /// The share of its allowance that it has lately used.
    load: f64,
    /// Its subproblems in a row that were too hard.
    hardness: f64,
}

pub(super) struct Lns {
    subsolver: Subsolver,
    decompositions: Arc<Vec<Parts>>,
    records: Vec<Record>,
    least_effort: u64,
    effort: u64,
}

impl Lns {
    pub(super) fn new(subsolver: Subsolver, decompositions: Arc<Vec<Parts>>, pool: &Pool) -> Self {
        let few = (FIRST_FREE / pool.matrix.integers().count() as f64).min(0.4);
        let record = |rule| {
            let odds = match rule {
                Rule::Mutation(Scope::Used) | Rule::Related(Scope::Used) => few.max(0.1),
                _ => few,
            };
            let success = if matches!(rule, Rule::Parts(_) | Rule::Relaxation) { 1.0 } else { 0.3 };
            Record { rule, odds, calls: 0.0, success, load: 0.5, hardness: 0.0 }
        };
        let effort = match subsolver {
            Subsolver::Native(_) => 1_000_000 + 60 * pool.matrix.size(),
            Subsolver::Highs => 50_000_000 + Tariff::of(&pool.matrix).start / 10,
        };
        let records = Rule::all(decompositions.len()).into_iter().map(record).collect();
        Self { subsolver, decompositions, records, least_effort: effort, effort }
    }
}

impl Arm for Lns {
    fn is_ready(&self, pool: &Pool) -> bool {
        pool.best.is_some()
    }

    fn turn(&mut self, pool: &Pool, _: u64, rng: &mut Rng) -> Turn {
        let weight = |record: &Record| {
            if record.rule.is_ready(pool) {
                (0.03 + record.success)
                    / (0.3 + record.load + 0.3 * record.hardness * record.hardness)
            } else {
                0.0
            }
        };
        let chosen = rng.roulette(&self.records.iter().map(weight).collect::<Vec<f64>>());
        let record = &mut self.records[chosen];
        let Some(centre) = pool.best.as_ref().map(|best| &best.values[..]) else {
            return Turn::default();
        };
        let share = record.odds / (1.0 + record.odds);
        let mut neighbourhood = Neighbourhood { pool, centre, share, rng, effort: 0 };
        let ranges = neighbourhood.ranges(record.rule, &self.decompositions);
        let choice_effort = neighbourhood.effort;
        // A solution that only ties lets the search drift along a plateau.
        let takes_ties = rng.below(3) == 0;
        let cutoff = if takes_ties { pool.cutoff_with_ties() } else { pool.cutoff() };
        let subproblem = Subproblem { ranges, cutoff, guide: (!takes_ties).then_some(centre) };
        let answer = subproblem.solve(self.subsolver, pool, self.effort, rng);
        let has_gained =
            answer.found.as_ref().is_some_and(|values| pool.matrix.cost(values) <= pool.cutoff());
        record.adapt(&answer, has_gained, self.effort);
        self.effort = if has_gained {
            self.effort - self.effort / 10
        } else {
            self.effort + self.effort / GROWTH
        };
        self.effort = self.effort.clamp(self.least_effort, MOST_EFFORT.max(self.least_effort));
        Turn { effort: choice_effort + answer.effort, found: answer.found, ..Turn::default() }
    }
}

impl Record {
    /// The neighbourhood grows if it was easy, and shrinks if it was too hard, by ever smaller steps.
    fn adapt(&mut self, answer: &Answer, has_gained: bool, allowed: u64) {
        self.calls += 1.0;
        let step = 1.15 + 1.0 / self.calls.sqrt();
        self.odds *= match (answer.is_complete, has_gained) {
            (true, _) if answer.effort < allowed / 10 => step * step,
            (true, _) if answer.effort < allowed / 3 => step * step.sqrt(),
            (false, false) => 1.0 / (step * step.sqrt()),
            _ => step.sqrt(),
        };
        self.odds = self.odds.clamp(1e-6, 50.0);
        // A rule that is too hard even at its smallest frees too much outside its scope.
        self.hardness = if answer.is_complete || has_gained { 0.0 } else { self.hardness + 1.0 };
        self.load += 0.3 * (answer.effort as f64 / allowed as f64 - self.load);
        self.success += 0.15 * (f64::from(has_gained) - self.success);
    }
}
