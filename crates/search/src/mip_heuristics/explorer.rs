//! What the methods share: the incumbent, the relaxation, and the search of a confined model.

use matheur_core::tolerance::{self, agree};
use matheur_core::{Conclusion, Fork, Rng, Run, Sense, Stop, parameters};
use matheur_mip::{Column, Model, Point, Program, Solver, Vertex};

use super::structure::integers;

parameters! {
    pub struct SubproblemLimits {
        /// Nodes for one subproblem.
        nodes: u64 = 500, Ours, Integer(1, 1_000_000_000);
        /// Solver of the subproblems. Relaxations always take HiGHS.
        solver: Solver = "highs", Ours, Choice(Solver::NAMES);
    }
}

impl SubproblemLimits {
    pub(super) fn of_highs(nodes: u64) -> Self {
        Self { nodes, solver: Solver::Highs }
    }
}

/// A solution of [`Explorer::model`].
#[derive(Clone)]
pub(super) struct Found {
    pub(super) cost: f64,
    pub(super) values: Vec<f64>,
}

pub(super) struct Explored {
    pub(super) found: Option<Found>,
    /// Whether the subproblem holds nothing better.
    pub(super) is_complete: bool,
}

/// [`Stop::Finished`] from any of its methods says that the search is complete.
pub(super) struct Explorer<'a, 'run> {
    pub(super) program: &'a Program,
    run: &'a mut Run<'run, Point>,
    solver: Solver,
    pub(super) nodes: u64,
    /// The program's, to be minimised.
    pub(super) model: Model,
    /// Those that are not fixed.
    pub(super) integers: Vec<Column>,
    pub(super) best: Option<Found>,
    /// Whether the solver's bounds and proofs need confirming.
    is_in_doubt: bool,
}

impl<'a, 'run> Explorer<'a, 'run> {
    pub(super) fn lend(
        program: &'a Program,
        effort: &SubproblemLimits,
        run: &'a mut Run<'run, Point>,
        search: impl FnOnce(&mut Self) -> Result<(), Stop>,
    ) -> Result<Conclusion, Stop> {
        let mut model = program.model.clone().scaled(program.sense.excess(1.0, 0.0));
        model.allow_giving_up();
        run.rely_on_solver();
        let start = run.incumbent().map(|(_, point)| program.values_of(point));
        let best = start.map(|values| Found { cost: model.objective(&values), values });
        let mut explorer = Self {
            program,
            run,
            solver: effort.solver,
            nodes: effort.nodes,
            integers: integers(&model),
            is_in_doubt: model.is_delicate(),
            model,
            best,
        };
        match if explorer.integers.is_empty() { explorer.finish() } else { search(&mut explorer) } {
            Err(Stop::Finished) if explorer.is_in_doubt => explorer.validate(),
            // The solver's optimum may have leant on its tolerances, or huge costs may blur its bound.
            Err(Stop::Finished) if explorer.best.is_some() && !explorer.run.is_closed() => {
                explorer.validate()
            }
            Err(Stop::Finished) => Ok(Conclusion::Proved),
            other => other.map(|()| Conclusion::Unproved),
        }
    }

    /// Solves the whole model as `mip` does, and lets the incumbent refute the result.
    fn validate(&mut self) -> Result<Conclusion, Stop> {
        let (program, solver) = (self.program, self.solver);
        let (mut conclusion, mut bound) = (Conclusion::Unproved, None);
        self.run.delegate(u64::MAX, false, |inner| {
            let mut decode = |values: &[f64]| program.decode(values);
            conclusion = solver.prove(program.model.clone(), inner, &mut decode)?;
            bound = inner.bound();
            Ok(())
        })?;
        match (self.run.incumbent(), bound) {
            (None, _) => Ok(conclusion),
            (Some(&(objective, _)), Some(bound)) if agree(objective, bound) => {
                self.run.prove_bound(bound);
                Ok(conclusion)
            }
            _ => Ok(Conclusion::Unproved),
        }
    }

    pub(super) fn rng(&mut self) -> &mut Rng {
        self.run.rng()
    }

    pub(super) fn fail(&mut self, cause: impl Into<String>) -> Stop {
        self.run.fail(cause)
    }

    pub(super) fn note(&mut self, name: &str, value: f64) {
        self.run.note(name, value);
    }

    /// The relaxation of the whole model.
    pub(super) fn root(&mut self) -> Result<Vertex, Stop> {
        let Some(vertex) = self.relax(&self.model.clone())? else {
            // It is infeasible, unbounded or too hard for an LP, and the solver says which.
            return self.finish().and(Err(Stop::Finished));
        };
        self.prove(vertex.objective);
        Ok(vertex)
    }

    pub(super) fn relax(&mut self, model: &Model) -> Result<Option<Vertex>, Stop> {
        let mut inner = self.fork().start::<()>(None);
        model.relaxed(&mut inner).map_err(|stop| self.run.adopt(stop, &inner))
    }

    /// The end of a dive in a confined model, if it is whole.
    pub(super) fn dive_in(
        &mut self,
        model: &Model,
        rounds: usize,
    ) -> Result<Option<Vec<f64>>, Stop> {
        let mut inner = self.fork().start::<()>(None);
        let values = model.dive(rounds, &mut inner).map_err(|stop| self.run.adopt(stop, &inner))?;
        let is_whole = |values: &Vec<f64>| {
            let mut integers = model
                .columns()
                .filter(|&column| model.is_integer(column))
                .map(|column| column.value(values));
            integers.all(|value| (value - value.round()).abs() <= matheur_core::tolerance::SOLVER)
        };
        Ok(values.filter(is_whole))
    }

    /// The incumbent, which at first is the solver's first solution.
    pub(super) fn incumbent(&mut self) -> Result<Found, Stop> {
        loop {
            match &self.best {
                Some(best) => return Ok(best.clone()),
                None => drop(self.solve(&self.model.clone(), None, true, None, true)?),
            }
        }
    }

    /// Leaves the whole model to the solver.
    pub(super) fn finish(&mut self) -> Result<(), Stop> {
        self.solve(&self.model.clone(), self.best.as_ref().map(|it| it.cost), false, None, true)
            .map(drop)
    }

    /// Searches a confined model for a solution that is better than the incumbent.
    pub(super) fn improve(&mut self, model: &Model) -> Result<Explored, Stop> {
        self.explore(model, self.best.as_ref().map(|it| it.cost), false)
    }

    /// The same for one that is cheaper than `to_beat`, and with `takes_first` only until there is one.
    pub(super) fn explore(
        &mut self,
        model: &Model,
        to_beat: Option<f64>,
        takes_first: bool,
    ) -> Result<Explored, Stop> {
        self.solve(model, to_beat, takes_first, Some(self.nodes), false)
    }

    /// Searches a model that is no part of the program, for a solution below `cutoff`. With `takes_first`, any one ends that.
    pub(super) fn solve_aside(
        &mut self,
        model: &Model,
        cutoff: Option<f64>,
        takes_first: bool,
    ) -> Result<Explored, Stop> {
        self.run.spend()?;
        let inner = self.fork().start(Some(self.nodes));
        let mut inner = inner.until(if takes_first { f64::INFINITY } else { f64::MIN });
        let result = self.solver.solve(model, cutoff, &mut inner, &mut |values| {
            Some((model.objective(values), values.to_vec()))
        });
        let found = inner.take_incumbent().map(|(cost, values)| Found { cost, values });
        match result {
            Ok(_) | Err(Stop::Target | Stop::WorkLimit) => {
                Ok(Explored { found, is_complete: result.is_ok() })
            }
            Err(stop) => Err(self.run.adopt(stop, &inner)),
        }
    }

    /// Takes values that may make a solution, and says whether that is a new incumbent.
    pub(super) fn adopt(&mut self, values: Vec<f64>) -> Result<bool, Stop> {
        self.try_adopt(values).map(|has_gained| has_gained == Some(true))
    }

    /// The same, but None if they make no solution.
    pub(super) fn try_adopt(&mut self, mut values: Vec<f64>) -> Result<Option<bool>, Stop> {
        values.truncate(self.model.columns().count());
        let Some((objective, point)) = self.program.decode(&values) else { return Ok(None) };
        let cost = self.program.sense.excess(objective, 0.0);
        if self.best.as_ref().is_some_and(|best| best.cost <= cost) {
            return Ok(Some(false));
        }
        values[..point.values.len()].copy_from_slice(&point.values);
        self.best = Some(Found { cost, values });
        self.run.offer(objective, point).map(|()| Some(true))
    }

    /// For subproblems, which are minimised.
    pub(super) fn fork(&self) -> Fork {
        self.run.fork().in_sense(Sense::Minimise)
    }

    pub(super) fn threads(&self) -> usize {
        self.run.threads()
    }

    pub(super) fn work_left(&self) -> Option<u64> {
        self.run.work_left()
    }

    pub(super) fn is_closed(&self) -> bool {
        self.run.is_closed()
    }

    pub(super) fn spend(&mut self) -> Result<(), Stop> {
        self.run.spend()
    }

    fn solve(
        &mut self,
        model: &Model,
        to_beat: Option<f64>,
        takes_first: bool,
        nodes: Option<u64>,
        is_whole: bool,
    ) -> Result<Explored, Stop> {
        self.run.spend()?;
        let cutoff = to_beat.map(tolerance::cutoff);
        let mut inner = self.fork().start(nodes);
        *inner.rng() = Rng::new(self.run.rng().below(usize::MAX) as u64);
        inner = inner.until(if takes_first { f64::INFINITY } else { f64::MIN });
        let (program, run, mut halt) = (self.program, &mut *self.run, None);
        let result = self.solver.solve(model, cutoff, &mut inner, &mut |values| {
            // At once, so that the trace has its time.
            let (objective, point) = program.decode(values)?;
            halt = halt.or(run.offer(objective, point).err());
            // The subproblem's own target is the way to end it.
            Some((if halt.is_some() { f64::MIN } else { model.objective(values) }, values.to_vec()))
        });
        halt.map_or(Ok(()), Err)?;
        let found = inner.take_incumbent().map(|(cost, values)| Found { cost, values });
        if let Some(found) =
            found.as_ref().filter(|found| self.best.as_ref().is_none_or(|it| found.cost < it.cost))
        {
            self.best = Some(found.clone());
        }
        match result {
            Ok(Conclusion::Proved) if is_whole => {
                self.best.as_ref().map(|it| it.cost).into_iter().for_each(|it| self.prove(it));
                Err(Stop::Finished)
            }
            Ok(Conclusion::Unproved) if is_whole && nodes.is_none() => {
                self.is_in_doubt = true;
                Err(Stop::Finished)
            }
            Ok(_) | Err(Stop::Target | Stop::WorkLimit) => {
                Ok(Explored { found, is_complete: result.is_ok() })
            }
            Err(stop) => Err(self.run.adopt(stop, &inner)),
        }
    }

    pub(super) fn prove(&mut self, cost: f64) {
        if self.is_in_doubt {
            return;
        }
        let cost = self.model.safe_bound(cost, Sense::Minimise);
        self.run.prove_bound(self.program.sense.excess(cost, 0.0));
    }
}
