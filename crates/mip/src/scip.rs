//! SCIP (Achterberg 2009, doi:10.1007/s12532-008-0001-1), through `russcip`.
//!
//! Its event handlers may borrow nothing, so it runs on a thread of its own and reports through a
//! channel, while the run's thread sleeps.

use std::sync::mpsc::{Sender, channel};
use std::time::Instant;

use matheur_core::{Conclusion, Run, Sense, Stop};
use russcip::{
    Event, EventMask, Eventhdlr, ObjSense, ProblemOrSolving, Retcode, SCIPEventhdlr, Solving,
    Status, VarType, Variable, WithSolutions, WithSolvingStats, ffi,
};

use crate::listener::{Ending, Listener};
use crate::{Column, Decode, Model};

/// SCIP's infinity.
const INFINITE: f64 = 1e20;
const STACK_BYTES: usize = 64 << 20;

pub(crate) fn version() -> String {
    // SAFETY: these only return constants.
    let (major, minor, patch) =
        unsafe { (ffi::SCIPmajorVersion(), ffi::SCIPminorVersion(), ffi::SCIPtechVersion()) };
    format!("SCIP {major}.{minor}.{patch}")
}

struct Settings {
    sense: Sense,
    cutoff: Option<f64>,
    seconds: Option<f64>,
    nodes: Option<u64>,
    seed: i32,
}

struct SolverState {
    nodes: usize,
    bound: f64,
    values: Option<Vec<f64>>,
}

pub(crate) fn solve<S>(
    model: &Model,
    cutoff: Option<f64>,
    run: &mut Run<S>,
    decode: &mut Decode<'_, S>,
) -> Result<Conclusion, Stop> {
    static VERSION: std::sync::LazyLock<String> = std::sync::LazyLock::new(version);
    matheur_core::solver_use::note(&VERSION);
    run.poll()?;
    let (sense, seed) = (run.sense(), run.rng().below(i32::MAX as usize) as i32);
    let settings =
        Settings { sense, cutoff, seconds: run.seconds_left(), nodes: run.work_left(), seed };
    let mut listener = Listener::new(model, cutoff, run, decode);
    let ended = std::thread::scope(|scope| {
        let (sender, receiver) = channel();
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        let solver = thread.spawn_scoped(scope, || optimise(model, &settings, sender)).ok()?;
        // Leaving the loop closes the channel, which interrupts the solver.
        for SolverState { nodes, bound, values } in receiver {
            listener.run.count_work(nodes as u64);
            if bound.abs() < INFINITE {
                listener.bound(bound);
            }
            if values.is_some_and(|values| listener.offer(&values).is_err()) {
                break;
            }
        }
        solver.join().ok()
    });
    let ending = match ended {
        Some(Ok(Status::Optimal)) => Ending::Optimal,
        Some(Ok(Status::Infeasible)) => Ending::Infeasible,
        Some(Ok(Status::Unbounded | Status::Inforunbd)) => Ending::Unbounded,
        Some(Ok(Status::TimeLimit)) => Ending::TimeLimit,
        Some(Ok(Status::TotalNodeLimit)) => Ending::NodeLimit,
        other => Ending::Other(format!("{other:?}")),
    };
    listener.conclude("SCIP", model, ending)
}

fn optimise(
    model: &Model,
    settings: &Settings,
    sender: Sender<SolverState>,
) -> Result<Status, Retcode> {
    let started = Instant::now();
    let sense = match settings.sense {
        Sense::Minimise => ObjSense::Minimize,
        Sense::Maximise => ObjSense::Maximize,
    };
    let mut scip = russcip::Model::try_new()?
        .hide_output()
        .include_default_plugins()
        .create_prob("matheur")
        .set_obj_sense(sense);
    let finite = |end: &f64| end.clamp(-INFINITE, INFINITE);
    let mut variables = Vec::new();
    for (index, it) in model.variables.iter().enumerate() {
        let kind = match it.is_integer {
            true if it.range == (0.0..=1.0) => VarType::Binary,
            true => VarType::Integer,
            false => VarType::Continuous,
        };
        let (low, high) = (finite(it.range.start()), finite(it.range.end()));
        variables.push(scip.add_var(low, high, it.cost, &format!("x{index}"), kind));
    }
    for (index, (range, terms)) in model.rows().enumerate() {
        let (columns, factors): (Vec<&Variable>, Vec<f64>) =
            terms.iter().map(|(column, factor)| (&variables[column.0], factor)).unzip();
        let (low, high) = (finite(range.start()), finite(range.end()));
        scip.add_cons(columns, &factors, low, high, &format!("c{index}"));
    }
    if !model.products.is_empty() {
        // SCIP's objective is linear, so a variable stands for the products.
        let total = scip.add_var(-INFINITE, INFINITE, 1.0, "products", VarType::Continuous);
        let factors = |pick: fn(&(Column, Column, f64)) -> Column| {
            model.products.iter().map(|it| &variables[pick(it).0]).collect()
        };
        let mut costs: Vec<f64> = model.products.iter().map(|it| it.2).collect();
        let (low, high) =
            if settings.sense == Sense::Maximise { (0.0, INFINITE) } else { (-INFINITE, 0.0) };
        scip.add_cons_quadratic(
            vec![&total],
            &mut [-1.0],
            factors(|it| it.0),
            factors(|it| it.1),
            &mut costs,
            low,
            high,
            "products",
        );
    }
    if let Some(cutoff) = settings.cutoff {
        // SAFETY: the model is live, and has a problem that is not being solved yet.
        unsafe { ffi::SCIPsetObjlimit(scip.scip_ptr(), cutoff) };
    }
    let variables = std::rc::Rc::new(variables);
    let clock = Clock { started, seconds: settings.seconds.unwrap_or(INFINITE) };
    let reporter =
        Reporter { sender: sender.clone(), variables: std::rc::Rc::downgrade(&variables), clock };
    scip.include_eventhdlr("progress", "", Box::new(reporter));

    let nodes = settings.nodes.map_or(-1, |it| i64::try_from(it).unwrap_or(-1));
    if model.is_strict {
        scip = (scip.set_real_param("numerics/feastol", matheur_core::tolerance::TIE)?)
            .set_int_param("presolving/maxrounds", 0)?;
    }
    let solved = (scip.set_bool_param("misc/catchctrlc", false)?)
        .set_int_param("randomization/randomseedshift", settings.seed)?
        .set_real_param("limits/time", clock.seconds_left())?
        .set_longint_param("limits/totalnodes", nodes)?
        .try_solve()?;
    let values = solved.best_sol().map(|it| variables.iter().map(|var| it.val(var)).collect());
    let bound = if solved.status() == Status::TimeLimit { INFINITE } else { solved.best_bound() };
    let _ = sender.send(SolverState { nodes: solved.n_nodes(), bound, values });
    Ok(solved.status())
}

/// SCIP's own clock leaves out the building of the model.
#[derive(Clone, Copy)]
struct Clock {
    started: Instant,
    seconds: f64,
}

impl Clock {
    fn seconds_left(self) -> f64 {
        (self.seconds - self.started.elapsed().as_secs_f64()).max(0.0)
    }
}

struct Reporter {
    clock: Clock,
    sender: Sender<SolverState>,
    /// Weak, because a variable keeps the model alive, and the model keeps this handler.
    variables: std::rc::Weak<Vec<Variable>>,
}

impl Eventhdlr for Reporter {
    fn get_type(&self) -> EventMask {
        EventMask::BEST_SOL_FOUND | EventMask::DUAL_BOUND_IMPROVED
    }

    fn execute(&mut self, model: russcip::Model<Solving>, _: SCIPEventhdlr, event: Event) {
        let solution = model.best_sol().filter(|_| event.event_type() == EventMask::BEST_SOL_FOUND);
        let values = (solution.zip(self.variables.upgrade()))
            .map(|(solution, variables)| variables.iter().map(|it| solution.val(it)).collect());
        // While its tree is empty, as when a limit ends the root, SCIP gives its incumbent as the bound.
        // SAFETY: the model is live, and this only reads a number.
        let incumbent = unsafe { ffi::SCIPgetPrimalbound(model.scip_ptr()) };
        // A step that the time limit has cut short can leave a bound beyond the optimum.
        let is_in_time = self.clock.seconds_left() > 0.0;
        let is_bound = is_in_time && values.is_none() && model.best_bound() != incumbent;
        let bound = if is_bound { model.best_bound() } else { INFINITE };
        let progress = SolverState { nodes: model.n_nodes(), bound, values };
        if self.sender.send(progress).is_err() {
            // SAFETY: the model is live, and this only sets a flag.
            unsafe { ffi::SCIPinterruptSolve(model.scip_ptr()) };
        }
    }
}
