//! The bees, the local search, cross entropy and the corridor.

use matheur_cflp::{Cflp, Solution, generate};
use matheur_core::{Budget, Problem, Run, Sense, Status, Stop};
use matheur_search::subproblems::corridor::{Guided, Hamming};
use matheur_search::subproblems::restriction::SubsolverKind;

use crate::{awkward, cases, is_close, orlib, run};

const SEARCHES: [&str; 5] = ["bees", "bees-mip", "local-search-mip", "cross-entropy", "corridor"];

#[test]
fn awkward_instances_get_a_sound_solution_or_a_proof_of_none() {
    for seed in cases(80) {
        let text = awkward::instance(1 + seed as usize % 7, 1 + seed as usize % 19, seed);
        let is_feasible = !run(&text, "exact", &[], None).1.is_empty();
        for search in SEARCHES {
            let (outcome, trajectory) = run(&text, search, &[], Some(300));
            assert_eq!(trajectory.is_empty(), !is_feasible, "{search} on\n{text}");
            assert_eq!(outcome.status == Status::Infeasible, !is_feasible, "{search} on\n{text}");
        }
    }
}

#[test]
fn a_small_instance_is_solved_well_but_greedy_allocation_costs() {
    let text = generate(12, 30, 2.0, 1).to_orlib();
    let optimum = run(&text, "exact", &[], None).1.last().unwrap().1;
    for search in SEARCHES.into_iter().filter(|&it| it != "local-search-mip") {
        let gap = run(&text, search, &[], Some(5000)).1.last().unwrap().1 / optimum - 1.0;
        let expected = if search == "bees" { 1e-6..0.1 } else { -1e-9..0.01 };
        assert!(expected.contains(&gap), "{search}: {gap}");
    }
}

#[test]
fn the_local_search_ends_where_no_flip_or_swap_gains() {
    let instance = generate(12, 30, 2.0, 1);
    let allocates = [("solver_selects", "false")];
    let (_, cost, last) =
        run(&instance.to_orlib(), "local-search-mip", &allocates, Some(3000)).1.pop().unwrap();
    let open: Vec<usize> = serde_json::from_value(last["open"].clone()).unwrap();
    for (dropped, added) in (0..13).flat_map(|a| (0..13).map(move |b| (a, b))) {
        let kept = open.iter().copied().filter(|&site| site != dropped);
        let sites: Vec<usize> = kept.chain((added < 12).then_some(added)).collect();
        assert!(instance.serve_from(&sites).is_none_or(|it| it.0 > cost - 1e-6));
    }
}

#[test]
fn a_subset_of_all_sites_gives_the_optimum_at_once() {
    let text = generate(12, 30, 3.0, 4).to_orlib();
    let optimum = run(&text, "exact", &[], None).1.last().unwrap().1;
    for search in ["bees-mip", "local-search-mip"] {
        let first = |oversize| run(&text, search, &[("oversize", oversize)], Some(1)).1[0].1;
        assert!(is_close(first("12"), optimum) && first("1") > optimum + 1.0, "{search}");
    }
}

#[test]
fn screening_changes_no_step_of_the_hybrids() {
    for seed in cases(16) {
        let text = match seed % 4 {
            0 => generate(20, 25, 5.0, seed).to_orlib(),
            _ => awkward::instance(14, 20, seed),
        };
        let keeps = ["true", "false"][seed as usize / 8 % 2];
        for search in ["bees-mip", "local-search-mip"] {
            let [with, without] = ["true", "false"].map(|on| {
                let steps =
                    run(&text, search, &[("keep_unused", keeps), ("shortcuts", on)], Some(200)).1;
                Vec::from_iter(steps.into_iter().map(|it| (it.0, it.2["open"].clone())))
            });
            assert_eq!(with, without, "{search}, seed {seed}");
        }
    }
}

#[test]
fn both_subsolvers_take_the_same_steps() {
    let text = generate(12, 20, 3.0, 2).to_orlib();
    for (search, selects) in
        [("bees-mip", "false"), ("bees-mip", "true"), ("cross-entropy", "false")]
    {
        let [native, highs] = ["native", "highs"].map(|subsolver| {
            let steps = run(
                &text,
                search,
                &[("subsolver", subsolver), ("solver_selects", selects)],
                Some(60),
            )
            .1;
            steps.into_iter().map(|it| (it.0, it.2["open"].clone())).collect::<Vec<_>>()
        });
        assert!(native.len() > 1 && native == highs, "{search}");
    }
}

#[test]
fn cross_entropy_ends_once_its_probabilities_settle() {
    let (outcome, _) =
        run(&generate(12, 20, 3.0, 2).to_orlib(), "cross-entropy", &[], Some(1_000_000));
    assert_eq!((outcome.stop, outcome.status), (Stop::Finished, Status::Feasible));
}

#[test]
fn a_corridor_holds_just_the_sets_within_its_radius() {
    for seed in cases(12) {
        let instance = Cflp::read(&generate(6, 12, 3.0, seed).to_orlib(), &orlib()).unwrap();
        let centre = seed as usize * 11 % 64;
        let ones = |set: usize| (0..6).filter(move |site| set >> site & 1 == 1);
        let cost = |set: usize| {
            Cflp::check(&instance, &Solution { open: ones(set).collect(), flows: None })
                .validate(None)
                .ok()
        };
        let costs: Vec<Option<f64>> = (0..64).map(cost).collect();
        for (radius, kind) in (0..4).flat_map(|it| {
            [(it, SubsolverKind::Native), (it, SubsolverKind::Mip(matheur_mip::Solver::Highs))]
        }) {
            let inside = (0..64).filter(|set| ones(set ^ centre).count() <= radius);
            let least = inside.filter_map(|set| costs[set]).reduce(f64::min);
            let corridor =
                Hamming { centre: (0..6).map(|it| centre >> it & 1 == 1).collect(), radius };
            let mut run = Run::new(Sense::Minimise, Budget::default(), 0);
            Cflp::guide(&instance, kind).explore(&corridor, &mut run).unwrap();
            assert_eq!(run.incumbent().is_some(), least.is_some(), "{seed} {radius} {kind:?}");
            // A site that the corridor holds open but that serves nobody is not charged.
            if let (Some((found, solution)), Some(least)) = (run.incumbent(), least) {
                let is_inside = corridor.contains(&solution.open);
                assert!(
                    is_close(*found, least) || (!is_inside && *found < least),
                    "{seed} {radius} {kind:?}"
                );
            }
        }
    }
}
