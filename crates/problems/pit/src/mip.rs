//! The full model in a MIP solver. That of `upit` has one period.

use matheur_core::{Algorithm, Conclusion, Run, Stop, parameters};
use matheur_mip::{Formulated, Modelled, Solver};

use crate::cpit::formulation::{Formulation, timetable};
use crate::cpit::{Timetable, Windows};
use crate::{Cpit, Mine, Pit, Schedule, Upit};

parameters! {
    pub struct Choice {
        /// The MIP solver.
        solver: Solver = "highs", Ours, Choice(Solver::NAMES);
        /// Solve only the LP relaxation, which gives a bound and no solution.
        relax: bool = false, Ours, Switch;
    }
}

/// The algorithm `mip`.
pub struct Mip;

impl Algorithm<Cpit> for Mip {
    const NAME: &'static str = "mip";
    const SUMMARY: &'static str = "The full model in a MIP solver, with a relative gap of 0";
    const WORK: &'static str = "branch-and-bound nodes";
    const EXACT: bool = true;
    const THREADED: bool = true;
    type Parameters = Choice;

    fn solve(mine: &Mine, choice: &Choice, run: &mut Run<Schedule>) -> Result<Conclusion, Stop> {
        solve(mine, choice, run, schedule)
    }
}

impl Algorithm<Upit> for Mip {
    const NAME: &'static str = "mip";
    const SUMMARY: &'static str = <Self as Algorithm<Cpit>>::SUMMARY;
    const WORK: &'static str = <Self as Algorithm<Cpit>>::WORK;
    const EXACT: bool = true;
    const THREADED: bool = true;
    type Parameters = Choice;

    fn solve(mine: &Mine, choice: &Choice, run: &mut Run<Pit>) -> Result<Conclusion, Stop> {
        solve(mine, choice, run, pit)
    }
}

impl Modelled for Cpit {
    fn formulate(mine: &Mine) -> Result<Formulated<'_, Schedule>, String> {
        formulate(mine, schedule, |_, schedule| schedule.period_of.clone())
    }
}

impl Modelled for Upit {
    fn formulate(mine: &Mine) -> Result<Formulated<'_, Pit>, String> {
        formulate(mine, pit, periods_of_pit)
    }
}

fn schedule(timetable: &Timetable) -> Schedule {
    Schedule { period_of: timetable.periods().collect() }
}

fn pit(timetable: &Timetable) -> Pit {
    Pit {
        blocks: timetable
            .periods()
            .enumerate()
            .filter(|it| it.1.is_some())
            .map(|it| it.0)
            .collect(),
    }
}

fn periods_of_pit(mine: &Mine, pit: &Pit) -> Vec<Option<usize>> {
    let mut period_of = vec![None; mine.blocks()];
    pit.blocks.iter().for_each(|&block| period_of[block] = Some(0));
    period_of
}

fn formulate<S: 'static>(
    mine: &Mine,
    convert: fn(&Timetable) -> S,
    periods: fn(&Mine, &S) -> Vec<Option<usize>>,
) -> Result<Formulated<'_, S>, String> {
    let windows = Windows::widest(mine)?;
    let Formulation { model, columns, .. } = Formulation::new(mine, &windows);
    let binaries: Vec<_> =
        columns.iter().enumerate().map(|(block, own)| (windows.open(block), own.clone())).collect();
    let encode = move |solution: &S| {
        let mut given = Vec::new();
        for ((open, own), mined) in binaries.iter().zip(periods(mine, solution)) {
            let is_mined_by = |period| f64::from(mined.is_some_and(|mined| mined <= period));
            given.extend(own.iter().copied().zip(open.clone().map(is_mined_by)));
        }
        given
    };
    let formulated = Formulated::new(model, move |values| {
        let timetable = timetable(mine, &windows, &columns, values);
        timetable.is_feasible().then(|| (timetable.value(), convert(&timetable)))
    });
    Ok(formulated.with_encode(encode))
}

fn solve<S>(
    mine: &Mine,
    choice: &Choice,
    run: &mut Run<S>,
    convert: impl Fn(&Timetable) -> S,
) -> Result<Conclusion, Stop> {
    let windows = Windows::widest(mine).map_err(|cause| run.fail(cause))?;
    let Formulation { model, columns, .. } = Formulation::new(mine, &windows);
    if choice.relax {
        let bound = choice.solver.relax(&model, run)?;
        run.prove_bound(bound);
        return Ok(Conclusion::Unproved);
    }
    choice.solver.prove(model, run, &mut |values| {
        let timetable = timetable(mine, &windows, &columns, values);
        timetable.is_feasible().then(|| (timetable.value(), convert(&timetable)))
    })
}
