//! Tabu search on binaries, with the short, working and long memories of section 2.1 in Caserta's survey.

mod active_list;

use active_list::ActiveList;
use matheur_core::{Conclusion, Run, Stop, parameters};

const ACTIVE_MOVES: usize = 100;
const ELITE: usize = 8;
/// The share of the best solution's ones that a near restart drops. A far one drops all.
const NEAR_SHARE: f64 = 0.3;
const FAR_EVERY: usize = 4;

parameters! {
    pub struct TabuSearch {
        /// Short memory: a flip stands for from this many moves to twice as many.
        tenure: usize = 3, Ours, Integer(0, 10_000);
        /// Working memory: forbid the flip that would close a cycle.
        active_list: bool = true, Ours, Switch;
        /// Long memory: restart from elite solutions, where it would else go on from a random one.
        elite: bool = true, Ours, Switch;
        /// Moves in a row without a gain that end a phase.
        patience: usize = 500, Ours, Integer(1, 1_000_000_000);
    }
}

/// A binary vector under search. It may be infeasible.
pub trait Flips<S> {
    fn bits(&self) -> &[bool];
    fn flip(&mut self, binary: usize);
    /// The most promising of the flips that are allowed.
    fn choose(&mut self, is_allowed: &dyn Fn(usize) -> bool, run: &mut Run<S>) -> Option<usize>;
    /// If it is feasible.
    fn objective(&self) -> Option<f64>;
    fn solution(&self) -> S;
    /// What it does between two phases, before the restart. True if that proves the incumbent optimal.
    fn after_phase(&mut self, _run: &mut Run<S>) -> Result<bool, Stop> {
        Ok(false)
    }
}

/// What the long memory does after a phase.
#[derive(Clone, Copy)]
pub enum Restart {
    /// Walks from one elite solution half the way to another (section 2.1.1).
    Relink,
    /// Starts near the best solution, and now and then far from it (section 2.1.2).
    Perturb,
}

/// The best solution of a phase, with its objective as a cost.
type Found = (f64, Vec<bool>);

impl TabuSearch {
    /// Searches until the budget ends. A unit of work is a move.
    pub fn search<S>(
        &self,
        state: &mut impl Flips<S>,
        restart: Restart,
        run: &mut Run<S>,
    ) -> Result<Conclusion, Stop> {
        let mut elite: Vec<Found> = Vec::new();
        for phase in 1.. {
            if let Some(found) = self
                .walk(state, run)?
                .filter(|found| self.elite && elite.iter().all(|it| it.1 != found.1))
            {
                elite.insert(elite.partition_point(|it| it.0 < found.0), found);
                elite.truncate(ELITE);
            }
            if state.after_phase(run)? {
                return Ok(Conclusion::Proved);
            }
            match restart {
                Restart::Relink if elite.len() > 2 && phase % FAR_EVERY != 0 => {
                    relink(state, &elite, run)?
                }
                Restart::Perturb if !elite.is_empty() && phase % FAR_EVERY != 0 => {
                    set(
                        state,
                        &Vec::from_iter(
                            elite[0]
                                .1
                                .iter()
                                .map(|&it| it && run.rng().between(0.0, 1.0) >= NEAR_SHARE),
                        ),
                    );
                }
                _ => {
                    let mut bits = state.bits().to_vec();
                    run.rng().shuffle(&mut bits);
                    set(state, &bits);
                }
            }
        }
        Ok(Conclusion::Unproved)
    }

    fn walk<S>(&self, state: &mut impl Flips<S>, run: &mut Run<S>) -> Result<Option<Found>, Stop> {
        let (mut free_from, mut active) =
            (vec![0; state.bits().len()], ActiveList::new(ACTIVE_MOVES));
        let (mut best, mut last_gain) = (None::<Found>, 0);
        for now in 1.. {
            if let Some(cost) =
                offer(state, run)?.filter(|&cost| best.as_ref().is_none_or(|it| cost < it.0))
            {
                (best, last_gain) = (Some((cost, state.bits().to_vec())), now);
            } else if now > last_gain + self.patience {
                break;
            }
            run.spend()?;
            let Some(binary) = state.choose(&|it| free_from[it] <= now && !active.forbids(it), run)
            else {
                // Only a move changes what the active list forbids.
                active = ActiveList::new(ACTIVE_MOVES);
                continue;
            };
            state.flip(binary);
            free_from[binary] = now + 1 + self.tenure + run.rng().below(self.tenure + 1);
            if self.active_list {
                active.record(binary);
            }
        }
        Ok(best)
    }
}

/// The state's objective as a cost, if it is feasible.
fn offer<S>(state: &impl Flips<S>, run: &mut Run<S>) -> Result<Option<f64>, Stop> {
    let Some(objective) = state.objective() else { return Ok(None) };
    if run.incumbent().is_none_or(|it| run.sense().excess(objective, it.0) < -1e-12) {
        run.offer(objective, state.solution())?;
    }
    Ok(Some(run.sense().excess(objective, 0.0)))
}

fn set<S>(state: &mut impl Flips<S>, bits: &[bool]) {
    for (binary, &bit) in bits.iter().enumerate() {
        if state.bits()[binary] != bit {
            state.flip(binary);
        }
    }
}

/// Path relinking (Glover, Laguna and Martí 2000).
fn relink<S>(state: &mut impl Flips<S>, elite: &[Found], run: &mut Run<S>) -> Result<(), Stop> {
    let from = run.rng().below(elite.len());
    let guide = &elite[(from + 1 + run.rng().below(elite.len() - 1)) % elite.len()].1;
    set(state, &elite[from].1);
    let mut differs = Vec::from_iter(state.bits().iter().zip(guide).map(|(a, b)| a != b));
    for _ in 0..differs.iter().filter(|&&it| it).count() / 2 {
        run.spend()?;
        let Some(binary) = state.choose(&|it| differs[it], run) else { break };
        state.flip(binary);
        differs[binary] = false;
        offer(state, run)?;
    }
    Ok(())
}
