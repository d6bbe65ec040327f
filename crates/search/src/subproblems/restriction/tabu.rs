//! Algorithm 3: tabu search over subproblems. Comments give the paper's line numbers.

use matheur_core::{Algorithm, Conclusion, Run, Stop, parameters};

use super::subproblems::{Solved, Subproblems};
use super::{Neighbourhood, Restrictable, Sizing, WORK};

parameters! {
    /// The two settings whose values the paper does not give.
    pub struct Memory {
        /// Iterations for which a move may not be undone: the paper's TabuListSize.
        tenure: u64 = 5, Ours, Integer(0, 1_000_000);
        /// Iterations without a new best solution before a restart: the paper's DiversBound.
        patience: u64 = 10, Ours, Integer(1, 1_000_000);
    }
}

/// Tabu search with aspiration and restarts.
pub struct Tabu;

impl<P: Restrictable> Algorithm<P> for Tabu {
    const NAME: &'static str = "tabu";
    const SUMMARY: &'static str =
        "Tabu search over subproblems (Cabrera-Guerrero et al. 2017, Algorithm 3)";
    const WORK: &'static str = WORK;
    const CHECK_WORK: u64 = P::CHECK_WORK;
    type Parameters = (Sizing, (Neighbourhood, Memory));

    fn solve(
        instance: &P::Instance,
        (sizing, (neighbourhood, memory)): &Self::Parameters,
        run: &mut Run<P::Solution>,
    ) -> Result<Conclusion, Stop> {
        Subproblems::search::<P>(instance, sizing, run, |subproblems| {
            // 33–34: diversification is a restart.
            loop {
                walk(subproblems, neighbourhood, memory)?;
            }
        })
    }
}

fn walk<S: Clone>(
    subproblems: &mut Subproblems<S>,
    neighbourhood: &Neighbourhood,
    memory: &Memory,
) -> Result<(), Stop> {
    // 3–7
    let mut current = subproblems.random_start(neighbourhood)?;
    let mut tabu = TabuList::default();
    let mut without_improvement = 0;
    while without_improvement < memory.patience {
        let best = subproblems.best();
        // 11–16: the first admissible neighbour in sorted order is the best admissible one.
        let mut better: Option<Solved> = None;
        let mut level = None;
        for neighbour in subproblems.neighbours(&current, neighbourhood) {
            let to_beat = better.as_ref().unwrap_or(&current).objective;
            match subproblems.solve(neighbour.clone(), Some(to_beat))? {
                // 17: aspiration.
                Some(it) if !tabu.bans(&it) || subproblems.beats(it.objective, best) => {
                    better = Some(it);
                }
                Some(_) => {}
                // Every neighbour contains the current solution, so this one is level with it.
                None => level = level.or(Some(neighbour)),
            }
        }
        // 18–21, 25–27
        let next = better.or_else(|| Some(Solved { forbidden: level?, ..current.clone() }));
        tabu.age();
        if let Some(next) = next {
            tabu.record(&current, &next, memory.tenure);
            current = next;
        }
        // 22, 29, 31
        let improved = subproblems.beats(current.objective, best);
        without_improvement = if improved { 0 } else { without_improvement + 1 };
    }
    Ok(())
}

/// The binaries that recent moves took out of the forbidden set and put to use, each with the
/// iterations that it has left.
#[derive(Default)]
struct TabuList(Vec<(usize, u64)>);

impl TabuList {
    fn record(&mut self, from: &Solved, to: &Solved, tenure: u64) {
        let released = to.used.iter().filter(|&&binary| from.forbidden[binary] && tenure > 0);
        self.0.extend(released.map(|&binary| (binary, tenure)));
    }

    /// Whether `candidate` undoes a recent move, by dropping a binary that the move brought in.
    fn bans(&self, candidate: &Solved) -> bool {
        self.0.iter().any(|(binary, _)| candidate.used.binary_search(binary).is_err())
    }

    fn age(&mut self) {
        self.0.retain_mut(|(_, left)| {
            *left -= 1;
            *left > 0
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn solved(forbidden: &[usize], used: &[usize]) -> Solved {
        let forbidden = (0..5).map(|binary| forbidden.contains(&binary)).collect();
        Solved { forbidden, objective: 0.0, used: used.to_vec() }
    }

    #[test]
    fn a_released_binary_must_stay_for_the_tenure() {
        let mut tabu = TabuList::default();
        tabu.record(&solved(&[3, 4], &[0, 1]), &solved(&[2], &[0, 3]), 2);
        for _ in 0..2 {
            assert!(tabu.bans(&solved(&[], &[0, 4])));
            assert!(!tabu.bans(&solved(&[], &[1, 3])));
            tabu.age();
        }
        assert!(!tabu.bans(&solved(&[], &[0, 4])));
    }
}
