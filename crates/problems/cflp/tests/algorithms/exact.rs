use matheur_cflp::{Cflp, Solution};
use matheur_core::abilities::Generated;
use matheur_core::{Budget, Problem, Run, Sense, Status, Stop};
use matheur_search::subproblems::restriction::{Restrictable, SubsolverKind};

use crate::{PLAIN, Setup, awkward, cases, is_close, orlib, run};

/// The cost of each set of open sites, by the checker's own LP.
fn enumerate(text: &str) -> Vec<Option<f64>> {
    let instance = Cflp::read(text, &orlib()).unwrap();
    let cost = |set: usize| {
        let open = (0..instance.sites()).filter(|site| set >> site & 1 == 1).collect();
        let check = Cflp::check(&instance, &Solution { open, flows: None });
        check.objective.filter(|_| check.is_feasible())
    };
    (0..1 << instance.sites()).map(cost).collect()
}

#[test]
fn every_proof_equals_brute_force() {
    let mut infeasible = 0;
    for seed in cases(200) {
        let text = awkward::instance(1 + seed as usize % 7, 1 + seed as usize % 19, seed);
        let optimum = enumerate(&text).into_iter().flatten().reduce(f64::min);
        infeasible += usize::from(optimum.is_none());
        for algorithm in ["exact", "best", "mip", "mip-weak"] {
            PLAIN.assert_proves(&text, algorithm, optimum);
        }
    }
    assert!(infeasible >= 10, "only {infeasible} cases were infeasible");
}

#[test]
fn exact_and_best_equal_highs_on_larger_instances() {
    for seed in cases(60) {
        let text = awkward::instance(10 + seed as usize % 9, 20 + seed as usize % 23, seed);
        let (outcome, trajectory) = run(&text, "mip", &[], None);
        assert_eq!(outcome.stop, Stop::Finished);
        for algorithm in ["exact", "best"] {
            PLAIN.assert_proves(&text, algorithm, trajectory.last().map(|it| it.1));
        }
    }
}

#[test]
fn forbidden_sites_and_cutoffs_equal_brute_force() {
    for seed in cases(25) {
        let text = awkward::instance(6, 12, seed);
        let (instance, costs) = (Cflp::read(&text, &orlib()).unwrap(), enumerate(&text));
        for (kind, stride) in
            [(SubsolverKind::Native, 1), (SubsolverKind::Mip(matheur_mip::Solver::Highs), 21)]
        {
            let mut subsolver = Cflp::subsolver(&instance, kind);
            for banned in (0..64).step_by(stride) {
                let forbidden: Vec<bool> = (0..6).map(|site| banned >> site & 1 == 1).collect();
                let optimum = (0..64)
                    .filter(|set| set & banned == 0)
                    .filter_map(|set| costs[set])
                    .reduce(f64::min);
                let mut solve = |cutoff| {
                    let mut run = Run::new(Sense::Minimise, Budget::default(), 0);
                    subsolver.solve(&forbidden, cutoff, &mut run).unwrap();
                    run.take_incumbent().map(|it| it.0)
                };
                let above = optimum.map_or(1e12, |it| it + 0.1);
                for found in [solve(None), solve(Some(above))] {
                    assert_eq!(found.is_some(), optimum.is_some(), "{kind:?} {banned} {seed}");
                    assert!(
                        found.zip(optimum).is_none_or(|(a, b)| is_close(a, b)),
                        "{kind:?} {banned} {seed}"
                    );
                }
                assert_eq!(solve(optimum.map(|it| it - 0.1)), None);
            }
        }
    }
}

#[test]
fn a_search_cut_short_brackets_the_optimum() {
    let mut cut_short = 0;
    for seed in cases(8) {
        let text = Cflp::stand_in(seed);
        let optimum = run(&text, "exact", &[], None).1.last().unwrap().1;
        for (algorithm, work) in [("exact", 1), ("exact", 4), ("best", 1), ("best", 3)] {
            let (outcome, trajectory) = run(&text, algorithm, &[], Some(work));
            let (bound, objective) = (outcome.bound.unwrap(), trajectory.last().unwrap().1);
            assert!(outcome.work <= work && bound <= optimum + 1e-7 && optimum <= objective + 1e-7);
            assert!(bound > 0.97 * optimum, "a weak bound: {bound} for {optimum}");
            assert_eq!(outcome.stop == Stop::WorkLimit, outcome.status == Status::Feasible);
            cut_short += usize::from(outcome.stop == Stop::WorkLimit);
        }
    }
    assert!(cut_short >= 10);
}

#[test]
fn identical_sites_do_not_make_the_tree_explode() {
    let costs = format!("3\n{}\n", "5 ".repeat(60));
    let text = format!("60 100\n{}{}", "14 100\n".repeat(60), costs.repeat(100));
    let (outcome, trajectory) = run(&text, "exact", &[], Some(200));
    assert_eq!(outcome.status, Status::Optimal);
    assert!(is_close(trajectory.last().unwrap().1, 22.0 * 100.0 + 100.0 * 5.0));
}

#[test]
fn threads_prove_the_same_optimum_and_repeat_their_steps() {
    let text = matheur_cflp::generate(80, 120, 3.0, 4).to_orlib();
    let (alone, steps) = run(&text, "exact", &[], None);
    let optimum = steps.last().unwrap().1;
    assert!(alone.work > 150, "only {} nodes", alone.work);
    for threads in [2, 5] {
        let setup = Setup { threads, ..PLAIN };
        setup.assert_proves(&text, "exact", Some(optimum));
        let [first, second] = [(); 2].map(|()| setup.run(&text, "exact", &[], Some(101)));
        assert_eq!((first.0.work, first.0.stop), (101, Stop::WorkLimit));
        assert!(
            first.1 == second.1
                && first.0.bound == second.0.bound
                && first.0.bound.unwrap() < optimum
        );
    }
}
