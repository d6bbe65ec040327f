//! The suite's own heuristic: annealing from the rounded LP, a tree over the best pits of single periods,
//! further LPs that reshape the schedule, and small MIPs that fill the periods.
//!
//! It keeps two schedules. The draft is near its limits, and is judged at their prices, which hides
//! the noise of how well whole blocks happen to fill a period. The other is feasible.

use std::ops::Range;

use matheur_core::{Algorithm, Conclusion, Rng, Run, Stop, parameters};
use matheur_mip::Solver;
use matheur_search::metaheuristics::annealing::cooling;

use super::annealing::{Annealer, Stage, typical_gains};
use super::nesting::Nesting;
use super::reserve::Reserve;
use super::{Prices, Relaxation, Timetable, Windows, bound, exact, filling, reshaping, toposort};
use crate::{Best, Cpit, Mine, Schedule};

const HOT: f64 = 2.0;
const COLD: f64 = 0.05;
const STIFFNESS: f64 = 0.1;
/// A reheating has this part of the first run's sweeps.
const REHEATING: usize = 10;
/// The least and the most bonus of a reshaping, in what a typical block gains by crossing the surface.
const BONUSES: [f64; 2] = [0.004, 0.2];
const MAX_KICKS: usize = 2;
/// The annealing that brings a reshaped draft back to its limits. More heat would undo its gain.
const FROST: [f64; 2] = [0.05, 0.005];
const FROST_SWEEPS: usize = 40;
/// The reshapings of an epoch double from the one to the other.
const FIRST_EPOCH: usize = 2;
const EPOCH: usize = 256;
/// The LPs that the tree over the periods' pits may solve for each reshaping, until it has led to a schedule
/// and after.
const TREE_LPS: [usize; 2] = [64, 8];
/// A merged window has up to so many other shapes. None loses more than a few typical blocks gain.
const VARIANTS: usize = 6;
const VARIANT_LOSS: f64 = 3.0;
/// Some MIP windows are up to so many times the usual size.
const WIDEST: f64 = 6.0;
/// The draft is given up after an epoch that closes no more than this share of its gap.
const STALLED: f64 = 0.003;
/// With at most so many blocks times periods, branch and bound then gets a turn, of ever more nodes.
const SMALL: usize = 10_000;
const FIRST_NODES: u64 = 2000;

parameters! {
    pub struct Settings {
        /// The sweeps of the first annealing run.
        sweeps: usize = 5000, Ours, Integer(1, 100_000_000);
        /// The binaries of a MIP window.
        window: usize = 150, Ours, Integer(1, 100_000);
        /// Solver of the windows.
        solver: Solver = "highs", Ours, Choice(Solver::NAMES);
    }
}

impl Algorithm<Cpit> for Best {
    const NAME: &'static str = "best";
    const SUMMARY: &'static str = "Annealing from the rounded LP, with LP and MIP windows";
    const WORK: &'static str = "Bienstock-Zuckerberg steps, and then windows and nodes";
    const CHECK_WORK: u64 = 30;
    type Parameters = Settings;

    fn solve(
        mine: &Mine,
        settings: &Settings,
        run: &mut Run<Schedule>,
    ) -> Result<Conclusion, Stop> {
        let mut reserve = Reserve::new(mine, run)?;
        reserve.offer(&Timetable::empty(&reserve.mine), run)?;
        let Some(relaxation) = bound::relax(&reserve, run)? else { return Ok(Conclusion::Proved) };
        let Some(relaxation) = bound::tighten(&mut reserve, relaxation, run)? else {
            return Ok(Conclusion::Proved);
        };
        let mut search = Search::new(&reserve, &relaxation, settings, run)?;
        let (mut length, mut nodes) = (FIRST_EPOCH, FIRST_NODES);
        let mut nesting = Nesting::new(&reserve, &relaxation.prices, run)?;
        loop {
            nesting.iter_mut().try_for_each(|it| search.dive(it, length, run))?;
            let before = search.draft.value_at(&search.prices);
            search.epoch(length, run)?;
            let gain = search.draft.value_at(&search.prices) - before;
            if length == EPOCH && gain <= STALLED * (relaxation.bound - before) {
                let value = run.incumbent().map(|it| it.0);
                let prove =
                    |inner: &mut Run<Schedule>| exact::search(&reserve, &relaxation, value, inner);
                if reserve.mine.blocks() * reserve.mine.periods <= SMALL
                    && run.delegate(nodes, true, prove)?
                {
                    return Ok(Conclusion::Proved);
                }
                nodes = nodes.saturating_mul(2);
                search.restart(&relaxation, run)?;
            }
            length = EPOCH.min(2 * length);
        }
    }
}

/// Gives an exact method its first incumbent.
pub(super) fn warm_up(
    reserve: &Reserve,
    relaxation: &Relaxation,
    run: &mut Run<Schedule>,
) -> Result<(), Stop> {
    let mut search = Search::new(
        reserve,
        relaxation,
        &Settings { sweeps: 1000, window: 100, solver: Solver::Highs },
        run,
    )?;
    (0..reserve.mine.blocks().min(1000) / 20).try_for_each(|_| search.round(run))
}

struct Search<'a> {
    reserve: &'a Reserve,
    sweeps: usize,
    window: usize,
    solver: Solver,
    prices: Prices,
    draft: Timetable<'a>,
    filled: Timetable<'a>,
}

impl<'a> Search<'a> {
    fn new(
        reserve: &'a Reserve,
        relaxation: &Relaxation,
        settings: &Settings,
        run: &mut Run<Schedule>,
    ) -> Result<Self, Stop> {
        let (start, &Settings { sweeps, window, solver }) =
            (toposort::round(&reserve.mine, &relaxation.mined_by), settings);
        reserve.offer(&start, run)?;
        let mut search = Self {
            reserve,
            sweeps,
            window,
            solver,
            prices: relaxation.prices.clone(),
            draft: start.clone(),
            filled: start,
        };
        // A short run first, so that a short budget gets more than the rounding.
        search.cool(sweeps / REHEATING, run)?;
        search.cool(sweeps, run)?;
        Ok(search)
    }

    fn cool(&mut self, sweeps: usize, run: &mut Run<Schedule>) -> Result<(), Stop> {
        let annealed = self.anneal(
            self.draft.clone(),
            0..self.reserve.mine.periods,
            sweeps,
            [HOT, COLD],
            run,
        )?;
        (self.draft, self.prices) = (annealed.timetable, annealed.prices);
        self.settle(run)
    }

    /// Takes the best schedule that the tree leads to in an epoch's share of LPs, if it beats the draft.
    fn dive(
        &mut self,
        nesting: &mut Nesting<'a>,
        length: usize,
        run: &mut Run<Schedule>,
    ) -> Result<(), Stop> {
        let mut lps = length * TREE_LPS[usize::from(nesting.has_nested())];
        let mut least = self.draft.value_at(&self.prices);
        while let Some(nested) = nesting.advance(std::mem::take(&mut lps), least, run)? {
            let all = 0..self.reserve.mine.periods;
            let cooled = self.anneal(nested, all, FROST_SWEEPS, FROST, run)?.timetable;
            if cooled.value_at(&self.prices) > least {
                (least, self.draft) = (cooled.value_at(&self.prices), cooled);
            }
        }
        Ok(())
    }

    fn restart(&mut self, relaxation: &Relaxation, run: &mut Run<Schedule>) -> Result<(), Stop> {
        self.draft = toposort::round(&self.reserve.mine, &relaxation.mined_by);
        self.prices = relaxation.prices.clone();
        self.cool(self.sweeps, run)
    }

    /// Reshapes the draft so many times, and fills it. The better of that and the former schedule is
    /// then filled further.
    fn epoch(&mut self, length: usize, run: &mut Run<Schedule>) -> Result<(), Stop> {
        (0..length).try_for_each(|_| run.spend().and_then(|()| self.reshape(run)))?;
        let settled = filling::settle(self.reserve, self.draft.clone(), &self.prices, run)?;
        let former = std::mem::replace(&mut self.filled, settled);
        self.reserve.offer(&self.filled, run)?;
        (0..length).try_for_each(|_| run.spend().and_then(|()| self.refill(run)))?;
        self.keep(former, run)?;
        (0..length / 2).try_for_each(|_| self.merge(run))
    }

    /// A reheating and two windows.
    fn round(&mut self, run: &mut Run<Schedule>) -> Result<(), Stop> {
        let periods = self.reserve.mine.periods;
        let hot = HOT * libm::pow(0.2, run.rng().between(0.0, 1.0));
        let reheated = self
            .anneal(
                self.draft.clone(),
                some_surfaces(periods, 5, run.rng()),
                self.sweeps / REHEATING,
                [hot, COLD],
                run,
            )?
            .timetable;
        if reheated.value_at(&self.prices) > self.draft.value_at(&self.prices) {
            self.draft = reheated;
            self.settle(run)?;
        }
        (0..2).try_for_each(|_| self.refill(run))
    }

    fn refill(&mut self, run: &mut Run<Schedule>) -> Result<(), Stop> {
        let surfaces = some_surfaces(self.reserve.mine.periods, 5, run.rng());
        let size = self.window as f64 * libm::pow(WIDEST, run.rng().between(0.0, 1.0).powi(4));
        self.solve_within(&self.nearby(surfaces, size as usize, run.rng()), run)
    }

    /// Lets the solver also choose among other shapes of one surface. Shapes that are worth the same at the
    /// prices differ in how well they fill the periods.
    fn merge(&mut self, run: &mut Run<Schedule>) -> Result<(), Stop> {
        let periods = self.reserve.mine.periods;
        let surface = some_surfaces(periods, 1, run.rng()).start;
        let mut windows = self.nearby(surface..periods.min(surface + 3), self.window, run.rng());
        let gain = typical_gains(&self.filled, &self.reserve.mine)[surface];
        let least = self.filled.value_at(&self.prices) - VARIANT_LOSS * gain;
        // A shape may differ in thousands of blocks, and the solver then needs minutes.
        let mut room = (WIDEST - 1.0) as usize * self.window;
        for _ in 0..VARIANTS {
            run.spend()?;
            let variant = self.reshaped(&self.filled, surface..surface + 1, run)?;
            let (mut wider, periods) = (windows.clone(), variant.periods.iter().enumerate());
            let added = periods.filter(|&(block, &period)| wider.admit(block, period)).count();
            if variant.value_at(&self.prices) > least && added <= room {
                (windows, room) = (wider, room - added);
            }
        }
        self.solve_within(&windows, run)
    }

    fn nearby(&self, surfaces: Range<usize>, size: usize, rng: &mut Rng) -> Windows {
        filling::nearby(self.reserve, &self.filled, &self.prices, surfaces, size, rng)
    }

    fn solve_within(&mut self, windows: &Windows, run: &mut Run<Schedule>) -> Result<(), Stop> {
        let found = filling::refill(self.reserve, &self.filled, windows, self.solver, run)?;
        found.map_or(Ok(()), |it| self.keep(it, run))
    }

    fn reshape(&mut self, run: &mut Run<Schedule>) -> Result<(), Stop> {
        let surfaces = some_surfaces(self.reserve.mine.periods, 4, run.rng());
        let reshaped = self.reshaped(&self.draft, surfaces, run)?;
        if reshaped.value_at(&self.prices) > self.draft.value_at(&self.prices) {
            self.draft = reshaped;
        }
        Ok(())
    }

    fn reshaped(
        &self,
        start: &Timetable<'a>,
        surfaces: Range<usize>,
        run: &mut Run<Schedule>,
    ) -> Result<Timetable<'a>, Stop> {
        let (reserve, mut centre) = (self.reserve, start.clone());
        for _ in 0..run.rng().below(MAX_KICKS + 1) {
            reshaping::kick(
                reserve,
                &mut centre,
                surfaces.start + run.rng().below(surfaces.len()),
                run.rng(),
            );
        }
        let strength = BONUSES[1] * libm::pow(BONUSES[0] / BONUSES[1], run.rng().between(0.0, 1.0));
        let mut bonuses = typical_gains(start, &reserve.mine);
        bonuses.iter_mut().for_each(|it| *it *= strength);
        let shaped =
            reshaping::reshape(reserve, &centre, &self.prices, surfaces.clone(), &bonuses, run)?;
        Ok(self.anneal(shaped, surfaces, FROST_SWEEPS, FROST, run)?.timetable)
    }

    fn anneal(
        &self,
        start: Timetable<'a>,
        surfaces: Range<usize>,
        sweeps: usize,
        [hot, cold]: [f64; 2],
        run: &mut Run<Schedule>,
    ) -> Result<Annealer<'a>, Stop> {
        let mut annealer = Annealer::new(self.reserve, start, self.prices.clone());
        for sweep in 0..sweeps {
            run.poll()?;
            let temperature = hot * cooling(hot, cold, sweep as f64 / sweeps as f64);
            let stage = Stage { temperature, stiffness: STIFFNESS, is_open_behind: false };
            surfaces.clone().for_each(|period| annealer.sweep(period, stage, run.rng(), |_, _| ()));
        }
        Ok(annealer)
    }

    fn settle(&mut self, run: &mut Run<Schedule>) -> Result<(), Stop> {
        self.keep(filling::settle(self.reserve, self.draft.clone(), &self.prices, run)?, run)
    }

    fn keep(&mut self, found: Timetable<'a>, run: &mut Run<Schedule>) -> Result<(), Stop> {
        if (found.is_feasible(), found.value()) > (self.filled.is_feasible(), self.filled.value()) {
            self.filled = found;
        }
        self.reserve.offer(&self.filled, run)
    }
}

/// At most so many in a row. Early ones weigh more, and come up more often.
fn some_surfaces(periods: usize, most: usize, rng: &mut Rng) -> Range<usize> {
    let first = rng.below(periods).min(rng.below(periods));
    first..periods.min(first + 1 + rng.below(most))
}
