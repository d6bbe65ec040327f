//! Gives the arms their turns, on one thread or several, and passes on what they find.

use std::collections::VecDeque;
use std::sync::mpsc::channel;

use matheur_core::Stop;
use matheur_mip::Progress;

use super::native::split;
use super::pool::{Arm, Pool, Turn};
use super::portfolio::Portfolio;
use crate::milp::Postsolve;
use crate::mip_heuristics::explorer::Explorer;

/// A turn is this part of the effort so far, within about half a millisecond and thirty.
const TURNS: u64 = 40;
const SHORTEST_TURN: u64 = 500_000;
const LONGEST_TURN: u64 = 30_000_000;

pub(super) struct Search<'a, 'b, 'run> {
    pub(super) explorer: &'a mut Explorer<'b, 'run>,
    pub(super) pool: Pool,
    pub(super) postsolve: &'a Postsolve,
    pub(super) portfolio: Portfolio,
}

struct Finished {
    seat: usize,
    arm: Box<dyn Arm>,
    turn: Turn,
}

impl Search<'_, '_, '_> {
    pub(super) fn run(mut self) -> Result<(), Stop> {
        if self.explorer.threads() > 1 {
            return self.run_on_threads();
        }
        while let Some((_, turn)) = self.next_turn()? {
            self.conclude(turn())?;
        }
        self.explorer.finish()
    }

    /// Under a work limit, turns are concluded in the order in which they began, so that the run repeats.
    fn run_on_threads(mut self) -> Result<(), Stop> {
        let (sender, receiver) = channel();
        let (mut running, mut waiting) = (VecDeque::new(), Vec::<Finished>::new());
        let is_ordered = self.explorer.work_left().is_some();
        std::thread::scope(|scope| {
            loop {
                while running.len() < self.explorer.threads()
                    && (running.is_empty() || self.explorer.work_left() != Some(0))
                    && let Some((seat, turn)) = self.next_turn()?
                {
                    let sender = sender.clone();
                    scope.spawn(move || {
                        sender
                            .send(std::panic::catch_unwind(std::panic::AssertUnwindSafe(turn)))
                            .is_ok()
                    });
                    running.push_back(seat);
                }
                let Some(&first) = running.front() else { return self.explorer.finish() };
                if let Some(place) =
                    waiting.iter().position(|finished| finished.seat == first || !is_ordered)
                {
                    running.retain(|&seat| seat != waiting[place].seat);
                    self.conclude(waiting.remove(place))?;
                } else if let Ok(finished) = receiver.recv() {
                    waiting.push(finished.unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
                }
            }
        })
    }

    fn next_turn(
        &mut self,
    ) -> Result<Option<(usize, impl FnOnce() -> Finished + Send + use<>)>, Stop> {
        let Some((seat, mut arm)) = self.portfolio.lend(&self.pool) else { return Ok(None) };
        self.explorer.spend()?;
        let (pool, mut rng) = (self.pool.clone(), split(self.explorer.rng()));
        let effort = (self.portfolio.effort / TURNS).clamp(SHORTEST_TURN, LONGEST_TURN)
            + 20 * pool.matrix.size();
        Ok(Some((seat, move || Finished { seat, turn: arm.turn(&pool, effort, &mut rng), arm })))
    }

    fn conclude(&mut self, Finished { seat, arm, mut turn }: Finished) -> Result<(), Stop> {
        turn.relaxation.into_iter().for_each(|relaxation| self.pool.relax(relaxation));
        let mut gain = 0.0;
        if let Some(values) = turn.found {
            let is_better = self.pool.matrix.cost(&values) < self.pool.cost();
            turn.effort += if is_better { 10 * self.pool.matrix.size() } else { 0 };
            if !is_better || self.explorer.try_adopt(self.postsolve.restore(&values))?.is_some() {
                gain = self.pool.add(values);
            }
        }
        self.portfolio.take_back(
            seat,
            (!turn.is_last).then_some(arm),
            turn.effort,
            gain,
            &self.pool,
        );
        if turn.is_conclusive {
            self.portfolio.favour_last();
        }
        turn.progress.map_or(Ok(()), |progress| self.hear_highs(progress))
    }

    fn hear_highs(
        &mut self,
        Progress { solution, bound, has_ended, .. }: Progress,
    ) -> Result<(), Stop> {
        solution.map(|values| self.explorer.adopt(values)).transpose()?;
        bound.into_iter().for_each(|bound| self.explorer.prove(bound));
        match (has_ended, self.explorer.is_closed()) {
            (false, _) => Ok(()),
            (true, true) => Err(Stop::Finished),
            // It is infeasible, unbounded or in numerical trouble, and the usual solve says which.
            (true, false) => self.explorer.finish(),
        }
    }
}
