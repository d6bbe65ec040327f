//! The multi-start iterated local search: Algorithms 11 and 13, with the first row of Table 3.5.

use matheur_core::{Algorithm, Conclusion, Rng, Run, Stop, parameters};
use serde::Deserialize;

use super::effort::BoundLimits;
use super::infeasible::{self, Oscillation};
use super::local_search::{Recent, Tabu, descend};
use super::starts;
use crate::packing::{Move, Packing};
use crate::{Instance, Qmkp, Solution};

const REPAIR_STEPS: usize = 10;

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Lengthen {
    TabuStart,
    TabuMove,
    Failure,
}

parameters! {
    pub struct Restarts {
        /// Starts: the thesis's maxStart.
        starts: u32 = 20, Paper, Integer(1, 1_000_000_000);
        /// Descents in a row without a gain that end a start: maxIter.
        patience: u32 = 90, Paper, Integer(1, 1_000_000);
        /// The length of perturbation that ends a start: maxPl.
        max_length: u32 = 60, Paper, Integer(1, 1_000_000);
        /// Share of the starts up to which Quad-GreedyH is used: r1.
        quad_until: f64 = 0.03, Paper, Real(0.0, 1.0);
        /// The same for Random-FeasibleH: r2.
        random_until: f64 = 0.19, Paper, Real(0.0, 1.0);
        /// The same for Greedy-RandomH: r3.
        greedy_until: f64 = 0.36, Paper, Real(0.0, 1.0);
        /// Step by which a perturbation's threshold falls: Δ.
        threshold_step: f64 = 0.8, Paper, Real(0.001, 1.0);
        /// Refused moves before the threshold falls: maxTry.
        tries: u32 = 150, Paper, Integer(1, 1_000_000);
        /// Later starts take the last start's best solution, as the text says, and not that of its
        /// infeasible search, as Algorithm 11 does.
        carry_best: bool = false, Paper, Switch;
        /// Nodes for each of Quad-GreedyH's knapsacks.
        qkp_nodes: u64 = 5, Ours, Integer(1, 1_000_000_000);
        /// Solutions in the tabu list: tabuTenure_fea.
        solution_tenure: usize = 80, Paper, Integer(0, 1_000_000);
        /// A perturbation draws again when a move does not fit. Without this, that draw changes
        /// nothing and counts toward the length.
        redraw: bool = false, Ours, Switch;
        /// What lengthens the perturbation: a tabu start of the descent, as in Algorithm 12; also a
        /// descent that meets a tabu solution and gains nothing; or every descent that gains nothing.
        lengthen: Lengthen = "tabu-start", Paper, Choice(&["tabu-start", "tabu-move", "failure"]);
        /// The infeasible search follows every descent, and not only the last of a start.
        infeasible_inside: bool = false, Paper, Switch;
        /// The infeasible search starts from the start's best solution, and not from its last local optimum.
        from_best: bool = false, Ours, Switch;
    }
}

/// What the infeasible searches at the ends of the starts achieved.
#[derive(Default)]
struct Gains {
    uses: u32,
    over_own_start: u32,
    over_best_of_start: u32,
    over_best_of_run: u32,
}

impl Gains {
    fn count(&mut self, found: i64, own_start: i64, best_of_start: i64, run: &mut Run<Solution>) {
        let best_of_run = run.incumbent().map_or(0.0, |(profit, _)| *profit);
        self.uses += 1;
        self.over_own_start += u32::from(found > own_start);
        self.over_best_of_start += u32::from(found > best_of_start);
        self.over_best_of_run += u32::from(found as f64 > best_of_run);
        run.note("infeasible_searches", self.uses.into());
        run.note("infeasible_gains", self.over_own_start.into());
        run.note("infeasible_start_bests", self.over_best_of_start.into());
        run.note("infeasible_run_bests", self.over_best_of_run.into());
    }
}

/// The algorithm `ms-ils`.
pub struct MsIls;

impl Algorithm<Qmkp> for MsIls {
    const NAME: &'static str = "ms-ils";
    const SUMMARY: &'static str = "Multi-start iterated local search (Rey, Algorithm 11)";
    const WORK: &'static str = "descents";
    const CHECK_WORK: u64 = 500;
    type Parameters = (Restarts, Oscillation);

    fn solve(
        instance: &Instance,
        (settings, oscillation): &Self::Parameters,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        let (mut recent, mut carried) = (Recent::new(settings.solution_tenure), None);
        let mut gains = Gains::default();
        for start in 0..settings.starts {
            run.spend()?;
            let mut current = match (f64::from(start) / f64::from(settings.starts), carried.clone())
            {
                (share, _) if share < settings.quad_until => starts::quad_greedy(
                    instance,
                    Vec::new(),
                    &BoundLimits { qkp_nodes: settings.qkp_nodes },
                    run,
                )?,
                (share, _) if share < settings.random_until => {
                    starts::random_feasible(instance, run.rng())
                }
                (share, Some(carried)) if share >= settings.greedy_until => carried,
                _ => starts::greedy_random(instance, run.rng()),
            };
            descend(&mut current, &mut recent);
            let last = iterate(&mut current, settings, oscillation, &mut recent, run)?;
            let from = if settings.from_best { current.clone() } else { last };
            let profit_before = from.profit;
            let found = oscillate(from, oscillation, run.rng());
            gains.count(found.profit, profit_before, current.profit, run);
            run.offer(found.profit as f64, found.solution())?;
            carried = Some(if settings.carry_best && current.profit > found.profit {
                current
            } else {
                found
            });
        }
        Ok(Conclusion::Unproved)
    }
}

/// Lines 38 to 40.
fn oscillate<'a>(start: Packing<'a>, oscillation: &Oscillation, rng: &mut Rng) -> Packing<'a> {
    let (feasible, ended) = infeasible::search(start, oscillation, Some(rng));
    let repaired = infeasible::repair(ended, REPAIR_STEPS);
    repaired.filter(|it| it.profit > feasible.profit).unwrap_or(feasible)
}

/// Lines 20 to 36. Returns the last local optimum.
fn iterate<'a>(
    current: &mut Packing<'a>,
    settings: &Restarts,
    oscillation: &Oscillation,
    recent: &mut Recent,
    run: &mut Run<Solution>,
) -> Result<Packing<'a>, Stop> {
    let (mut failures, mut length, mut last) = (1, 1, current.clone());
    run.offer(current.profit as f64, current.solution())?;
    while failures < settings.patience && length < settings.max_length {
        run.spend()?;
        last = perturb(current.clone(), length, settings, run.rng());
        let tabu = descend(&mut last, recent);
        if settings.infeasible_inside && tabu != Tabu::Start {
            let found = oscillate(last.clone(), oscillation, run.rng());
            if found.profit > last.profit && !recent.has(&found) {
                last = found;
            }
        }
        match (tabu, settings.lengthen) {
            (Tabu::Start, _) => length += 1,
            _ if last.profit > current.profit => {
                (*current, failures, length) = (last.clone(), 1, 1);
                run.offer(current.profit as f64, current.solution())?;
            }
            (Tabu::Move, Lengthen::TabuMove) => length += 1,
            (_, Lengthen::Failure) => (failures, length) = (failures + 1, length + 1),
            _ => failures += 1,
        }
    }
    Ok(last)
}

/// Algorithm 13. It gives up once even a negative threshold accepts no move.
fn perturb<'a>(
    mut packing: Packing<'a>,
    length: u32,
    settings: &Restarts,
    rng: &mut Rng,
) -> Packing<'a> {
    let (items, mut threshold) = (packing.place_of.len(), 1.0 - settings.threshold_step);
    let (mut moves, mut tries) = (0, 0);
    while moves < length {
        let item = rng.below(items);
        let (step, to) = match (rng.below(2), rng.below(items), rng.below(packing.outside() + 1)) {
            (0, other, _) => (Move::Exchange(item, other), packing.place_of[other]),
            (_, _, to) => (Move::Relocate(item, to), to),
        };
        let (gain, overload) = packing.effect(step);
        let is_good = (packing.profit + i64::from(gain)) as f64 > packing.profit as f64 * threshold;
        let fits = to != packing.place_of[item] && overload == 0;
        let counts = if fits { is_good } else { !settings.redraw };
        if counts {
            if fits {
                packing.apply(step);
            }
            (moves, tries, threshold) = (moves + 1, 0, threshold - settings.threshold_step);
        } else if tries < settings.tries {
            tries += 1;
        } else if threshold < 0.0 {
            break;
        } else {
            (tries, threshold) = (0, threshold - settings.threshold_step);
        }
    }
    packing
}
