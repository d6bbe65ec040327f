//! The solvers and the files, on models whose optima are worked out by hand.

use std::ffi::CString;

use matheur_core::abilities::ModelFormat;
use matheur_core::{Budget, Conclusion, Run, Sense, Stop};
use matheur_mip::{Column, Model, Solver};

/// Those of the build, with Gurobi and CPLEX.
fn solvers() -> impl Iterator<Item = Solver> {
    let names = Solver::NAMES.iter().filter(|&&it| it != "scip" || cfg!(feature = "scip"));
    names.map(|&name| Solver::try_from(name.to_owned()).unwrap())
}

const INFINITY: f64 = f64::INFINITY;

/// Each kind of row and of bound decides one of the two optima: −15.5 and 31.
fn linear() -> (Model, Vec<(Column, f64)>) {
    let mut model = Model::default();
    let items = [(10.0, 5.0), (7.0, 4.0), (6.0, 3.0)].map(|it| (model.binary(it.0), it.0, it.1));
    model.row(2.0..=7.5, items.map(|it| (it.0, it.2)));
    let free = model.continuous(1.0, -INFINITY..=INFINITY);
    model.row(-20.0..=INFINITY, [(free, 1.0)]);
    model.row(-INFINITY..=30.0, [(free, 2.0)]);
    let boxed = model.continuous(1.0, -2.5..=2.0);
    let pinned = model.continuous(1.0, 0.0..=INFINITY);
    model.row(3.0..=3.0, [(pinned, 3.0)]);
    model.row(0.0..=1.0, []);
    model.name(boxed, "boxed", &[3, 17]);
    let rest = [(free, 1.0), (boxed, 1.0), (pinned, 1.0)];
    (model, items.iter().map(|it| (it.0, it.1)).chain(rest).collect())
}

fn solve(
    solver: Solver,
    (model, costs): &(Model, Vec<(Column, f64)>),
    sense: Sense,
    cutoff: Option<f64>,
) -> Option<f64> {
    let mut run = Run::new(sense, Budget::default(), 1);
    let mut decode = |values: &[f64]| {
        Some((costs.iter().map(|(column, cost)| cost * column.value(values)).sum(), ()))
    };
    assert_eq!(solver.solve(model, cutoff, &mut run, &mut decode), Ok(Conclusion::Proved));
    run.incumbent().map(|it| (it.0 * 1e4).round() / 1e4)
}

#[test]
#[ignore = "needs Gurobi and CPLEX"]
fn highs_scip_gurobi_and_cplex_find_both_optima_and_obey_cutoffs() {
    for solver in solvers() {
        assert_eq!(solve(solver, &linear(), Sense::Minimise, None), Some(-15.5));
        assert_eq!(solve(solver, &linear(), Sense::Maximise, None), Some(31.0));
        assert_eq!(solve(solver, &linear(), Sense::Minimise, Some(-15.0)), Some(-15.5));
        assert_eq!(solve(solver, &linear(), Sense::Minimise, Some(-16.0)), None);
    }
}

#[test]
#[ignore = "needs Gurobi and CPLEX"]
fn highs_scip_gurobi_and_cplex_solve_a_cone() {
    // In a disc of radius 5, 3x + 4y is at most 25. Paying 20 doubles the radius, and 60 triples it.
    let mut model = Model::default();
    let [x, y, radius] = [-3.0, -4.0, 0.0].map(|cost| model.continuous(cost, 0.0..=100.0));
    let [cheap, dear] = [20.0, 40.0].map(|cost| model.binary(cost));
    model.row(5.0..=5.0, [(radius, 1.0), (cheap, -5.0), (dear, -5.0)]);
    model.cone(radius, [(x, 1.0), (y, 1.0)]);
    let problem = (model, vec![(x, -3.0), (y, -4.0), (cheap, 20.0), (dear, 40.0)]);
    for solver in solvers() {
        assert_eq!(solve(solver, &problem, Sense::Minimise, None), Some(-30.0));
        assert_eq!(solve(solver, &problem, Sense::Minimise, Some(-31.0)), None);
    }
}

#[test]
#[ignore = "needs Gurobi and CPLEX"]
fn highs_scip_gurobi_and_cplex_tell_infeasible_from_unbounded() {
    let outcome = |solver: Solver, twice: f64| {
        let mut model = Model::default();
        let (half, free) = (model.integer(0.0, 0.0..=9.0), model.integer(-1.0, 0.0..=INFINITY));
        model.row(twice..=twice, [(half, 2.0)]);
        model.row(0.0..=INFINITY, [(free, 1.0), (half, -1.0)]);
        let mut run = Run::new(Sense::Minimise, Budget::default(), 1);
        let result =
            solver.solve(&model, None, &mut run, &mut |it| Some((model.objective(it), ())));
        (result, run.incumbent().is_some())
    };
    for solver in solvers() {
        assert_eq!(outcome(solver, 3.0), (Ok(Conclusion::Proved), false), "{solver:?}");
        assert_eq!(outcome(solver, 4.0), (Err(Stop::Unbounded), true), "{solver:?}");
    }
}

#[test]
fn highs_reads_both_formats_back() {
    let folder = tempfile::tempdir().unwrap();
    for (format, name) in [(ModelFormat::Mps, "model.mps"), (ModelFormat::Lp, "model.lp")] {
        for (sense, optimum) in [(Sense::Minimise, -15.5), (Sense::Maximise, 31.0)] {
            let (path, text) = (folder.path().join(name), linear().0.write(sense, format));
            assert!(text.contains("boxed_3_17"));
            std::fs::write(&path, &text).unwrap();
            let path = CString::new(path.to_str().unwrap()).unwrap();
            // SAFETY: the solver lives from its creation to its destruction, and strings end in NUL.
            let found = unsafe {
                let highs = highs_sys::Highs_create();
                highs_sys::Highs_setBoolOptionValue(highs, c"output_flag".as_ptr(), 0);
                highs_sys::Highs_setIntOptionValue(highs, c"threads".as_ptr(), 1);
                assert!(highs_sys::Highs_readModel(highs, path.as_ptr()) >= 0, "{text}");
                highs_sys::Highs_run(highs);
                let found = highs_sys::Highs_getObjectiveValue(highs);
                highs_sys::Highs_destroy(highs);
                found
            };
            assert!((found - optimum).abs() < 1e-6, "{found} from\n{text}");
        }
    }
}
