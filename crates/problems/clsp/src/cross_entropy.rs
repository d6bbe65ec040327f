//! Cross entropy within a Lagrangian scheme: sections 2.2.2 and 2.4 of Caserta's survey, after Caserta and
//! Quiñonez Rico 2009. `docs/problems/survey.md` lists our choices.

use matheur_core::{Algorithm, Conclusion, Run, Stop, parameters};
use matheur_search::exact::subgradient::Subgradient;
use matheur_search::metaheuristics::cross_entropy::{Learning, Sample, Sampler};

use crate::plan::Plan;
use crate::{Clsp, Instance, Solution, relaxation};

/// Generations without a gain that end a round.
const PATIENCE: usize = 5;
/// Whatever the relaxation says, a lot of up to so many periods has at first some chance.
const SHORT_LOT: usize = 4;
const MAX_ARCS: usize = 50_000_000;

parameters! {
    pub struct Scheme {
        /// Subgradient steps before each round, whose setups give the first probabilities. At 0 all short lots are as likely.
        steps: usize = 100, Ours, Integer(0, 1_000_000);
        /// The first weight of a short lot, beside the share of those steps that take it.
        doubt: f64 = 0.01, Ours, Real(1e-9, 1.0);
        /// Moves that repair an infeasible elite sample, for each item and period.
        moves: f64 = 3.0, Ours, Real(0.0, 100.0);
        /// These moves go on in a feasible sample too. The survey has no such local search here, and `best` has.
        local_search: bool = false, Ours, Switch;
    }
}

/// The algorithm `cross-entropy`.
pub struct CrossEntropy;

impl Algorithm<Clsp> for CrossEntropy {
    const NAME: &'static str = "cross-entropy";
    const SUMMARY: &'static str =
        "Cross entropy within a Lagrangian scheme (Caserta's survey, 2.2.2 and 2.4)";
    const WORK: &'static str = "samples";
    const CHECK_WORK: u64 = 600;
    type Parameters = (Scheme, Learning);

    fn solve(
        instance: &Instance,
        (scheme, learning): &Self::Parameters,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        let (count, nodes) = (instance.items.len(), instance.periods + 1);
        if count * nodes * nodes > MAX_ARCS {
            return Err(
                run.fail(format!("items times periods squared pass the limit of {MAX_ARCS}"))
            );
        }
        let (mut multipliers, mut plan) = (vec![0.0; instance.periods], Plan::new(instance));
        loop {
            let is_short = |arc: usize| {
                (arc % nodes).checked_sub(arc / nodes % nodes).is_some_and(|it| it < SHORT_LOT)
            };
            let mut probabilities = Vec::from_iter(
                (0..count * nodes * nodes).map(|it| scheme.doubt * f64::from(is_short(it))),
            );
            let mut ascent = Subgradient::new(multipliers, 1.0);
            for _ in 0..scheme.steps {
                run.poll()?;
                let setups =
                    relaxation::step(instance, &mut ascent, run.incumbent().map(|it| it.0));
                arcs(instance, |it| setups[it])
                    .into_iter()
                    .for_each(|it| probabilities[it] += 1.0 / scheme.steps as f64);
            }
            let bound = relaxation::bound(instance, &ascent);
            run.prove_bound(bound);
            if run
                .incumbent()
                .is_some_and(|it| it.0 <= bound * (1.0 + matheur_core::tolerance::TIE))
            {
                return Ok(Conclusion::Proved);
            }
            multipliers = ascent.best;
            let moves = (scheme.moves * plan.setups.len() as f64) as usize;
            let best = learning.learn(
                probabilities,
                PATIENCE,
                &mut Setups { plan: &mut plan, moves, is_repair: !scheme.local_search, run },
            )?;
            // If its best is cheaper than any feasible plan, it is infeasible.
            if run.incumbent().is_none_or(|it| best.cost < it.0 * (1.0 - 1e-9)) {
                plan.penalty = (2.0 * plan.penalty).min(1e30);
            }
        }
    }
}

/// An item's setups are a path. Its arcs lead from the start, or from a setup, to the next setup or the
/// end; the probabilities are theirs, since setups that are drawn one by one make poor lots.
fn arcs(instance: &Instance, is_set_up: impl Fn(usize) -> bool) -> Vec<usize> {
    let (count, nodes, mut arcs) = (instance.items.len(), instance.periods + 1, Vec::new());
    for item in 0..count {
        let mut from = 0;
        for period in
            (0..nodes).filter(|&it| it == instance.periods || is_set_up(it * count + item))
        {
            arcs.push((item * nodes + from) * nodes + period);
            from = period + 1;
        }
    }
    arcs
}

struct Setups<'a, 'instance, 'run> {
    plan: &'a mut Plan<'instance>,
    moves: usize,
    is_repair: bool,
    run: &'a mut Run<'run, Solution>,
}

impl Setups<'_, '_, '_> {
    /// With only the setups that make something.
    fn priced(&mut self) -> Result<Sample, Stop> {
        let cost = self.plan.price(self.run)?;
        Ok(Sample { members: arcs(self.plan.instance, |it| self.plan.amounts[it] > 0.0), cost })
    }

    fn follow(&mut self, arcs: &[usize]) {
        let (count, nodes) = (self.plan.instance.items.len(), self.plan.instance.periods + 1);
        self.plan.setups.fill(false);
        for arc in arcs.iter().filter(|&it| it % nodes < nodes - 1) {
            self.plan.setups[arc % nodes * count + arc / nodes / nodes] = true;
        }
    }
}

impl Sampler for Setups<'_, '_, '_> {
    fn sample(&mut self, probabilities: &[f64]) -> Result<Sample, Stop> {
        self.run.spend()?;
        let (nodes, mut path) = (self.plan.instance.periods + 1, Vec::new());
        for item in 0..self.plan.instance.items.len() {
            let mut from = 0;
            while from < nodes {
                let first = (item * nodes + from) * nodes + from;
                let skipped = self.run.rng().roulette(&probabilities[first..first + nodes - from]);
                path.push(first + skipped);
                from += skipped + 1;
            }
        }
        self.follow(&path);
        self.priced()
    }

    fn improve(&mut self, sample: Sample) -> Result<Sample, Stop> {
        self.follow(&sample.members);
        if self.is_repair {
            self.plan.price(self.run)?;
            if self.plan.is_feasible {
                return Ok(sample);
            }
        }
        self.plan.descend(sample.cost, self.moves, self.is_repair, self.run)?;
        self.priced()
    }
}
