//! HiGHS (Huangfu and Hall 2018, doi:10.1007/s12532-017-0130-5). The `highs` crate builds the
//! model; `highs-sys` adds the callbacks that it lacks.

use std::ffi::{CStr, c_char, c_int, c_void};

use highs::{HighsModelStatus, HighsOptionValue, HighsSolutionStatus, RowProblem};
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut};
use matheur_core::tolerance::{TIE, agree};
use matheur_core::{Conclusion, Run, Sense, Stop};

use crate::listener::{Ending, Listener};
use crate::{Decode, Model, Vertex};

// From highs_c_api.h.
pub(crate) const IMPROVING_SOLUTION: c_int = 4;
pub(crate) const MIP_INTERRUPT: c_int = 6;
pub(crate) const USER_SOLUTION: c_int = 9;
/// What [`Model::search_lightly`] turns off.
const SLOW_STEPS: [&str; 6] = [
    "mip_allow_restart",
    "mip_detect_symmetry",
    "mip_heuristic_run_feasibility_jump",
    "mip_heuristic_run_rens",
    "mip_heuristic_run_rins",
    "mip_heuristic_run_root_reduced_cost",
];

pub(crate) fn version() -> String {
    // SAFETY: HiGHS returns a static, NUL-terminated string.
    let version = unsafe { CStr::from_ptr(highs_sys::Highs_version()) };
    format!("HiGHS {}", version.to_string_lossy())
}

pub(crate) fn solve<S>(
    model: &Model,
    cutoff: Option<f64>,
    run: &mut Run<S>,
    decode: &mut Decode<'_, S>,
) -> Result<Conclusion, Stop> {
    let mut highs = load(model, cutoff, run).map_err(|cause| run.fail(cause))?;
    run.poll()?;
    let mut listener = Listener::new(model, cutoff, run, decode);
    // SAFETY: the model is live, and `listener` outlives the solve, the only time when HiGHS calls
    // back. Nothing else touches `listener` until then.
    unsafe {
        let pointer = highs.as_mut_ptr();
        highs_sys::Highs_setCallback(pointer, Some(callback::<S>), (&raw mut listener).cast());
        highs_sys::Highs_startCallback(pointer, IMPROVING_SOLUTION);
        highs_sys::Highs_startCallback(pointer, MIP_INTERRUPT);
    }
    let solved = match highs.try_solve() {
        Ok(solved) => solved,
        Err(status) => return model.give_up(format!("HiGHS: {status:?}"), listener.run),
    };

    let mut nodes: i64 = 0;
    // SAFETY: the model is live, the name is NUL-terminated, and `nodes` is writable.
    unsafe {
        highs_sys::Highs_getInt64InfoValue(solved.as_ptr(), c"mip_node_count".as_ptr(), &mut nodes);
    }
    listener.run.count_work(nodes.max(0) as u64);
    // A limit status does not say whether there is a solution, and presolve can find one without
    // calling back.
    if solved.primal_solution_status() == HighsSolutionStatus::Feasible {
        listener.offer(solved.get_solution().columns())?;
    }
    let status = solved.status();
    // HiGHS 1.16.0 can misprice a start after presolve, and then calls it optimal.
    if status == HighsModelStatus::Optimal && !model.start.is_empty() {
        let bound = solved.double_info_value(c"mip_dual_bound").unwrap_or(f64::NAN);
        if !agree(model.objective(solved.get_solution().columns()), bound) {
            let mut cold = model.clone();
            cold.start.clear();
            return solve(&cold, cutoff, run, decode);
        }
    }
    if model.variables.iter().any(|it| it.is_integer) {
        listener.bound(solved.double_info_value(c"mip_dual_bound").unwrap_or(f64::NAN));
    } else if status == HighsModelStatus::Optimal {
        listener.bound(solved.objective_value());
    }
    let ending = match status {
        HighsModelStatus::Optimal => Ending::Optimal,
        HighsModelStatus::Infeasible => Ending::Infeasible,
        HighsModelStatus::ObjectiveBound if cutoff.is_some() => Ending::Infeasible,
        HighsModelStatus::Unbounded | HighsModelStatus::UnboundedOrInfeasible => Ending::Unbounded,
        HighsModelStatus::ReachedTimeLimit => Ending::TimeLimit,
        HighsModelStatus::ReachedInterrupt if listener.has_spent_iterations() => Ending::NodeLimit,
        // HiGHS reports its node limit under this name.
        HighsModelStatus::ReachedSolutionLimit => Ending::NodeLimit,
        _ => Ending::Other(format!("{status:?}")),
    };
    listener.conclude("HiGHS", model, ending)
}

/// The optimum of an LP, to a hundredth of the usual tolerances.
pub(crate) fn tight_vertex(model: &Model, sense: Sense, presolve: &str) -> Option<Vertex> {
    let mut highs = build(model, sense).ok()?;
    set(&mut highs, "presolve", presolve).ok()?;
    set(&mut highs, "threads", 1).ok()?;
    set(&mut highs, "primal_feasibility_tolerance", TIE).ok()?;
    set(&mut highs, "dual_feasibility_tolerance", TIE).ok()?;
    let solved = highs.try_solve().ok()?;
    (solved.status() == HighsModelStatus::Optimal).then(|| vertex_of(&solved))
}

pub(crate) fn relaxation<S>(model: &Model, run: &mut Run<S>) -> Result<highs::Model, Stop> {
    run.poll()?;
    let mut highs = build(model, run.sense()).map_err(|cause| run.fail(cause))?;
    (set(&mut highs, "threads", 1).and(set(&mut highs, "solve_relaxation", true)))
        .and(set(&mut highs, "time_limit", run.seconds_left().unwrap_or(f64::INFINITY)))
        .map_err(|cause| run.fail(cause))?;
    Ok(highs)
}

pub(crate) fn relaxed<S>(model: &Model, run: &mut Run<S>) -> Result<Option<Vertex>, Stop> {
    let Ok(solved) = relaxation(model, run)?.try_solve() else { return Ok(None) };
    match solved.status() {
        HighsModelStatus::Optimal => Ok(Some(vertex_of(&solved))),
        HighsModelStatus::ReachedTimeLimit => Err(Stop::TimeLimit),
        _ => Ok(None),
    }
}

pub(crate) fn vertex_of(solved: &highs::SolvedModel) -> Vertex {
    let solution = solved.get_solution();
    let [values, prices, reduced_costs] =
        [solution.columns(), solution.dual_rows(), solution.dual_columns()].map(<[f64]>::to_vec);
    Vertex { objective: solved.objective_value(), values, prices, reduced_costs }
}

pub(crate) fn build(model: &Model, sense: Sense) -> Result<highs::Model, String> {
    static VERSION: std::sync::LazyLock<String> = std::sync::LazyLock::new(version);
    matheur_core::solver_use::note(&VERSION);
    let mut problem = RowProblem::default();
    let columns: Vec<highs::Col> = (model.variables.iter())
        .map(|it| problem.add_column_with_integrality(it.cost, it.range.clone(), it.is_integer))
        .collect();
    for (range, terms) in model.rows() {
        problem.add_row(range, terms.iter().map(|(column, factor)| (columns[column.0], *factor)));
    }
    let sense = match sense {
        Sense::Minimise => highs::Sense::Minimise,
        Sense::Maximise => highs::Sense::Maximise,
    };
    let mut highs = problem
        .try_optimise(sense)
        .map_err(|_| "HiGHS refused the model; a coefficient may be too large for it")?;
    highs.make_quiet();
    Ok(highs)
}

pub(crate) fn load<S>(
    model: &Model,
    cutoff: Option<f64>,
    run: &mut Run<S>,
) -> Result<highs::Model, String> {
    let mut highs = build(model, run.sense())?;
    if !model.start.is_empty() {
        (highs.try_set_solution(Some(&model.start), None, None, None))
            .map_err(|_| "HiGHS refused the starting solution")?;
    }
    // The default gap, 1e-4, would call a solution optimal that is 1,900 off on capa.
    set(&mut highs, "mip_rel_gap", 0.0)?;
    if model.is_strict {
        set(&mut highs, "presolve", "off")?;
        set(&mut highs, "mip_feasibility_tolerance", TIE)?;
        set(&mut highs, "primal_feasibility_tolerance", TIE)?;
    }
    set(&mut highs, "threads", run.threads() as i32)?;
    set(&mut highs, "random_seed", run.rng().below(i32::MAX as usize) as i32)?;
    if model.is_light {
        for option in SLOW_STEPS {
            set(&mut highs, option, false)?;
        }
        set(&mut highs, "mip_pscost_minreliable", 0)?;
    }
    if model.is_tiny {
        set(&mut highs, "mip_heuristic_run_feasibility_jump", false)?;
    }
    if let Some(nodes) = run.work_left() {
        set(&mut highs, "mip_max_nodes", i32::try_from(nodes).unwrap_or(i32::MAX))?;
    }
    if let Some(seconds) = run.seconds_left() {
        set(&mut highs, "time_limit", seconds)?;
    }
    // HiGHS applies this option to the objective as it minimises it internally.
    if let Some(cutoff) = cutoff.filter(|_| run.sense() == Sense::Minimise) {
        set(&mut highs, "objective_bound", cutoff)?;
    }
    Ok(highs)
}

pub(crate) fn set(
    highs: &mut highs::Model,
    option: &str,
    value: impl HighsOptionValue,
) -> Result<(), String> {
    highs.try_set_option(option, value).map_err(|_| format!("HiGHS refused option `{option}`"))
}

unsafe extern "C" fn callback<S>(
    kind: c_int,
    _message: *const c_char,
    state: *const HighsCallbackDataOut,
    reply: *mut HighsCallbackDataIn,
    listener: *mut c_void,
) {
    // SAFETY: `solve` registered a `Listener<S>`, and HiGHS passes its state for this call alone.
    let (listener, state) = unsafe { (&mut *listener.cast::<Listener<S>>(), &*state) };
    let work = if listener.counts_iterations {
        state.mip_total_lp_iterations
    } else {
        state.mip_node_count
    };
    listener.run.count_work(work.max(0) as u64);
    if kind == IMPROVING_SOLUTION {
        // SAFETY: for this kind of call, HiGHS gives one value for each column of the model.
        let values = unsafe {
            std::slice::from_raw_parts(state.mip_solution, state.mip_solution_size as usize)
        };
        // The run remembers a stop, and the next interrupt call passes it on.
        let _ = listener.offer(values);
    } else {
        listener.bound(state.mip_dual_bound);
        let is_spent = listener.has_spent_iterations();
        // SAFETY: for an interrupt call, HiGHS gives a writable reply.
        unsafe { (*reply).user_interrupt = c_int::from(listener.run.poll().is_err() || is_spent) };
    }
}
