//! IBM's CPLEX, through the callable library that the user has installed.

mod installation;
mod library;
mod problem;

use std::ffi::{c_int, c_void};
use std::sync::{LazyLock, Mutex, PoisonError};

use matheur_core::tolerance::TIE;
use matheur_core::{Conclusion, Run, Sense, Stop};

use crate::listener::{Ending, Listener};
use crate::{Decode, Model};
use library::{Handle, Library};
use problem::{INFINITE, Problem};

// The numbers of CPLEX's reference manual.
const FEASIBILITY_TOLERANCE: c_int = 1016;
const PRESOLVE: c_int = 1030;
const TIME_LIMIT: c_int = 1039;
const THREADS: c_int = 1067;
const SEED: c_int = 1124;
const LOWER_CUTOFF: c_int = 2006;
const UPPER_CUTOFF: c_int = 2007;
const RELATIVE_GAP: c_int = 2009;
const INTEGRALITY_TOLERANCE: c_int = 2010;
const NODE_LIMIT: c_int = 2017;
const GLOBAL_PROGRESS: i64 = 16;
const NODE_COUNT: c_int = 1;
const BEST_SOLUTION: c_int = 3;
const BEST_BOUND: c_int = 4;

pub(crate) fn version() -> Result<String, String> {
    static VERSION: LazyLock<Result<String, String>> =
        LazyLock::new(|| Ok(Problem::new()?.version()));
    VERSION.clone()
}

/// A licence's refusal is no fault of the algorithm.
fn end<S>(run: &mut Run<S>, cause: String) -> Stop {
    if cause.starts_with(problem::REFUSAL) { run.postpone(cause) } else { run.fail(cause) }
}

struct Watch<'a, 'run, S> {
    library: &'static Library,
    listener: Listener<'a, 'run, S>,
    values: Vec<f64>,
    /// That of the last incumbent.
    objective: f64,
}

pub(crate) fn solve<S>(
    model: &Model,
    cutoff: Option<f64>,
    run: &mut Run<S>,
    decode: &mut Decode<'_, S>,
) -> Result<Conclusion, Stop> {
    let problem = prepare(model, cutoff, run).map_err(|cause| end(run, cause))?;
    run.poll()?;
    let Problem { library, environment, handle } = problem;
    let listener = Listener::new(model, cutoff, run, decode);
    let values = vec![0.0; model.variables.len()];
    let watch = Mutex::new(Watch { library, listener, values, objective: f64::NAN });
    // SAFETY: the problem is live, and `watch` outlives the solve, the only time when CPLEX calls back.
    let code = unsafe {
        let data = (&raw const watch).cast_mut().cast();
        match (library.callbacksetfunc)(environment, handle, GLOBAL_PROGRESS, callback::<S>, data) {
            0 => (library.mipopt)(environment, handle),
            code => code,
        }
    };
    let Watch { mut listener, mut values, .. } =
        watch.into_inner().unwrap_or_else(PoisonError::into_inner);
    problem.validate(code).map_err(|cause| end(listener.run, cause))?;

    let (mut bound, last) = (f64::NAN, values.len() as c_int - 1);
    // SAFETY: the problem is live, and `values` has room for each column.
    let (status, nodes, has_solution) = unsafe {
        (library.getbestobjval)(environment, handle, &mut bound);
        let has_solution = (library.getx)(environment, handle, values.as_mut_ptr(), 0, last) == 0;
        (
            (library.getstat)(environment, handle),
            (library.getnodecnt)(environment, handle),
            has_solution,
        )
    };
    listener.run.count_work(nodes.max(0) as u64);
    if has_solution {
        listener.offer(&values)?;
    }
    let ending = ending(status)
        .unwrap_or_else(|| Ending::Other(problem.words(library.getstatstring, status)));
    if bound.abs() < INFINITE
        && matches!(ending, Ending::Optimal | Ending::TimeLimit | Ending::NodeLimit)
    {
        listener.bound(bound);
    }
    listener.conclude("CPLEX", model, ending)
}

/// The other statuses tell of an abort, a failure, a lack of memory, or a limit or mode that we never set.
fn ending(status: c_int) -> Option<Ending> {
    Some(match status {
        // With 115, the solution misses a tolerance once it is unscaled. The checker decides on that.
        101 | 102 | 115 => Ending::Optimal,
        103 => Ending::Infeasible,
        105 | 106 => Ending::NodeLimit,
        107 | 108 => Ending::TimeLimit,
        118 | 119 | 133 => Ending::Unbounded,
        _ => return None,
    })
}

fn prepare<S>(model: &Model, cutoff: Option<f64>, run: &mut Run<S>) -> Result<Problem, String> {
    let problem = Problem::new()?;
    problem.load(model, run.sense())?;
    let mut wholes = vec![(THREADS, run.threads()), (SEED, run.rng().below(2_000_000_000))];
    let mut reals = vec![(RELATIVE_GAP, 0.0)];
    if model.is_strict {
        wholes.push((PRESOLVE, 0));
        reals.extend([(FEASIBILITY_TOLERANCE, TIE), (INTEGRALITY_TOLERANCE, TIE)]);
    }
    let side = if run.sense() == Sense::Minimise { UPPER_CUTOFF } else { LOWER_CUTOFF };
    reals.extend(cutoff.map(|it| (side, it)));
    reals.extend(run.seconds_left().map(|it| (TIME_LIMIT, it)));
    let Problem { library, environment, .. } = problem;
    // SAFETY: the environment is open, and each parameter has the type of its function.
    unsafe {
        for (parameter, value) in wholes {
            problem.validate((library.setintparam)(environment, parameter, value as c_int))?;
        }
        for (parameter, value) in reals {
            problem.validate((library.setdblparam)(environment, parameter, value))?;
        }
        if let Some(nodes) = run.work_left().filter(|&it| it < 1 << 60) {
            problem.validate((library.setlongparam)(environment, NODE_LIMIT, nodes as i64))?;
        }
    }
    Ok(problem)
}

unsafe extern "C" fn callback<S>(context: Handle, _: i64, watch: *mut c_void) -> c_int {
    // SAFETY: `solve` registered this type. Its thread waits meanwhile, and the lock admits one of CPLEX's.
    let Ok(mut watch) = unsafe { &*watch.cast::<Mutex<Watch<S>>>() }.lock() else { return 1 };
    let Watch { library, listener, values, objective } = &mut *watch;
    let (mut nodes, mut best, mut bound) = (0, f64::NAN, f64::NAN);
    // SAFETY: the context is live during this call, and `values` has room for each column.
    let is_new = unsafe {
        (library.callbackgetinfolong)(context, NODE_COUNT, &mut nodes);
        (library.callbackgetinfodbl)(context, BEST_SOLUTION, &mut best);
        (library.callbackgetinfodbl)(context, BEST_BOUND, &mut bound);
        let last = values.len() as c_int - 1;
        best.abs() < INFINITE
            && std::mem::replace(objective, best) != best
            && (library.callbackgetincumbent)(context, values.as_mut_ptr(), 0, last, &mut best) == 0
    };
    listener.run.count_work(nodes.max(0) as u64);
    if is_new {
        // The run remembers a stop.
        let _ = listener.offer(values);
    }
    if bound.abs() < INFINITE {
        listener.bound(bound);
    }
    if listener.run.poll().is_err() {
        // SAFETY: as above.
        unsafe { (library.callbackabort)(context) };
    }
    0
}
