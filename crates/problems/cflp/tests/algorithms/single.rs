use matheur_cflp::{Assignment, Sscflp};
use matheur_core::abilities::Generated;
use matheur_core::{Problem, Rng, Status};

use crate::{Setup, awkward, cases, is_close, orlib};

const SINGLE: Setup = Setup { problem: "sscflp", threads: 1 };

/// The best of all assignments, by the checker.
fn brute_force(text: &str) -> Option<f64> {
    let instance = Sscflp::read(text, &orlib()).unwrap();
    let (sites, customers) = (instance.sites(), instance.customers() as u32);
    let cost = |code: usize| {
        let site_of: Vec<usize> = (0..customers).map(|it| code / sites.pow(it) % sites).collect();
        let open = (0..sites).filter(|site| site_of.contains(site)).collect();
        Sscflp::check(&instance, &Assignment { open, site_of }).validate(None).ok()
    };
    (0..sites.pow(customers)).filter_map(cost).reduce(f64::min)
}

#[test]
fn every_proof_equals_brute_force() {
    let mut infeasible = 0;
    for seed in cases(300) {
        let text = awkward::instance(1 + seed as usize % 4, 1 + seed as usize % 7, seed);
        let optimum = brute_force(&text);
        infeasible += usize::from(optimum.is_none());
        for algorithm in ["exact", "best", "mip"] {
            SINGLE.assert_proves(&text, algorithm, optimum);
        }
        let (outcome, trajectory) = SINGLE.run(&text, "corridor", &[], None);
        assert_eq!(trajectory.is_empty(), optimum.is_none(), "{text}");
        assert_eq!(outcome.status == Status::Infeasible, optimum.is_none(), "{text}");
    }
    assert!((30..cases(200).end as usize).contains(&infeasible), "{infeasible} were infeasible");
}

#[test]
fn exact_and_best_equal_highs_on_larger_instances() {
    for seed in cases(16) {
        let ratio = [1.3, 2.0, 4.0][seed as usize % 3];
        let text = matheur_cflp::generate(5 + seed as usize % 5, 22, ratio, seed).to_orlib();
        let optimum = SINGLE.run(&text, "mip", &[], None).1.last().map(|it| it.1);
        for algorithm in ["exact", "best"] {
            SINGLE.assert_proves(&text, algorithm, optimum);
        }
        Setup { threads: 2, ..SINGLE }.assert_proves(&text, "exact", optimum);
    }
}

#[test]
fn a_search_cut_short_brackets_the_optimum() {
    for seed in cases(6) {
        let text = Sscflp::stand_in(seed);
        let optimum = SINGLE.run(&text, "exact", &[], None).1.last().unwrap().1;
        for (algorithm, work) in [("exact", 1), ("exact", 9), ("best", 40)] {
            let (outcome, trajectory) = SINGLE.run(&text, algorithm, &[], Some(work));
            let (bound, objective) = (outcome.bound.unwrap(), trajectory.last().unwrap().1);
            assert!(outcome.work <= work && 0.95 * optimum < bound && bound <= optimum + 1e-7);
            assert!(optimum < objective || is_close(optimum, objective));
        }
    }
}

/// The cheapest sets of sites leave almost no room, as in Díaz and Fernández's instances.
fn tight_packing(sites: usize, customers: usize, seed: u64) -> String {
    let mut rng = Rng::new(seed);
    let demands: Vec<usize> = (0..customers).map(|_| 5 + rng.below(30)).collect();
    let mean = 3 * demands.iter().sum::<usize>() / (2 * sites);
    let mut text = format!("{sites} {customers}\n");
    for _ in 0..sites {
        let capacity = mean / 2 + rng.below(mean);
        text += &format!("{capacity} {}\n", 20 * capacity + rng.below(100));
    }
    for demand in demands {
        let costs: Vec<String> = (0..sites).map(|_| rng.below(100).to_string()).collect();
        text += &format!("{demand} {}\n", costs.join(" "));
    }
    text
}

#[test]
fn tight_packings_equal_highs() {
    for seed in cases(8) {
        let text = tight_packing(6, 16, seed);
        let optimum = SINGLE.run(&text, "mip", &[], None).1.last().map(|it| it.1);
        SINGLE.assert_proves(&text, "best", optimum);
        for threads in [1, 2] {
            Setup { threads, ..SINGLE }.assert_proves(&text, "exact", optimum);
        }
    }
}

#[test]
fn the_bound_does_not_stall_on_tight_packings() {
    for seed in 0..6 {
        let (outcome, _) = SINGLE.run(&tight_packing(12, 40, seed), "exact", &[], Some(3000));
        assert_eq!(outcome.status, Status::Optimal, "seed {seed}");
    }
}
