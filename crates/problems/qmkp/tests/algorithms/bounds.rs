//! The bounds, and the thesis's propositions on them.

use matheur_core::Problem;
use matheur_core::abilities::Generated;
use matheur_qmkp::{Qmkp, generate};

use crate::{awkward, brute_force, cases, run};

fn bound(text: &str, algorithm: &str) -> f64 {
    run(text, algorithm, None).0.bound.unwrap()
}

fn lp(text: &str, formulation: &str) -> f64 {
    bound(text, &format!("mip relax=true formulation={formulation}"))
}

#[test]
fn every_bound_is_above_the_optimum_and_the_lps_are_in_order() {
    for seed in cases(60) {
        let text = awkward(1 + seed as usize % 8, 1 + seed as usize % 3, seed);
        let (optimum, is_below) = (brute_force(&text), |a: f64, b: f64| a <= b + 1e-6 * b.max(1.0));
        let [glov, fgw, drlt1, rlt1, mdrlt1] =
            ["glov", "fgw", "drlt1", "rlt1", "mdrlt1"].map(|it| lp(&text, it));
        assert!([optimum, rlt1, drlt1, fgw, glov].is_sorted_by(|&a, &b| is_below(a, b)), "{text}");
        assert!(is_below(optimum, mdrlt1) && is_below(mdrlt1, drlt1), "{text}");
        for algorithm in [
            "surrogate",
            "lagrangian",
            "lagrangian steps=3 qkp_nodes=1",
            "lagrangian lazy=true",
            "lagrangian lazy=true steps=3",
            "lagrangian subproblem=rounded",
            "lagrangian bundle_nodes=2",
            "lagrangian-drlt1",
        ] {
            assert!(optimum <= bound(&text, algorithm), "{algorithm} on\n{text}");
        }
    }
}

#[test]
fn the_solver_gives_the_same_bounds_as_our_knapsack_solvers() {
    for seed in cases(3) {
        let text = Qmkp::write(&generate(7, 2 + seed as usize % 2, 50, seed));
        for (algorithm, way) in [
            ("surrogate", "subproblem=linearised"),
            ("lagrangian", "subproblem=linearised"),
            ("lagrangian", "subproblem=rounded"),
            ("lagrangian-drlt1 steps=1", "by_solver=true"),
        ] {
            let (ours, theirs) =
                (bound(&text, algorithm), bound(&text, &format!("{algorithm} {way}")));
            assert!((ours - theirs).abs() < 5e-4 * ours, "{way}: {theirs}, not {ours}, on\n{text}");
        }
    }
}

#[test]
fn the_bundle_method_ends_when_its_nodes_are_spent() {
    let text = Qmkp::generate("hj/25-3-50-1").unwrap();
    let (cut, whole) =
        (run(&text, "lagrangian bundle_nodes=10", None).0, run(&text, "lagrangian", None).0);
    assert!(cut.work <= 10 && cut.work < whole.work && cut.bound > whole.bound);
}

#[test]
fn the_lagrangian_bounds_beat_the_lp_of_drlt1() {
    for seed in cases(6) {
        let text =
            Qmkp::write(&generate(14, 3 + seed as usize % 3, 25 + 10 * seed as usize % 70, seed));
        let (quadratic, linear) = (bound(&text, "lagrangian"), bound(&text, "lagrangian-drlt1"));
        assert!(quadratic < linear + 0.1 && linear < lp(&text, "drlt1") + 0.1, "{text}");
        let lazy = bound(&text, "lagrangian lazy=true");
        assert!((lazy - quadratic).abs() < 1e-4 * quadratic, "{lazy} on {text}");
    }
}

#[test]
fn the_example_of_proposition_3_has_its_printed_values() {
    let text = "knapsacks 1\n3\n1 3 1\n4 2\n2\n0\n8\n2 8 5\n";
    assert!((lp(text, "drlt1") - 4.375).abs() < 1e-6 && (lp(text, "fgw") - 6.93).abs() < 0.005);
}

#[test]
fn propositions_1_and_2_and_corollary_2_leave_the_lp_of_fgw_as_it_is() {
    for seed in cases(30) {
        let text = awkward(2 + seed as usize % 7, 1 + seed as usize % 3, seed);
        let fgw = lp(&text, "fgw");
        for name in ["fgw-short", "rlt1-plain", "rlt1-bare"] {
            assert!((lp(&text, name) - fgw).abs() <= 1e-6 * fgw.max(1.0), "{name} on\n{text}");
        }
        assert_eq!(run(&text, "mip formulation=fgw-short", None).1, Some(brute_force(&text)));
    }
}

#[test]
fn proposition_4_equal_multipliers_give_the_best_surrogate_bound() {
    for seed in cases(20) {
        let instance = generate(7, 2, 60, seed);
        let surrogate = |multipliers: [i32; 2]| {
            let profit = |code: usize| {
                let items = |knapsack| {
                    Vec::from_iter(
                        (0..7).filter(|&it| code / 3_usize.pow(it as u32) % 3 == knapsack),
                    )
                };
                let slack = |it: usize| {
                    instance.capacity()
                        - items(it).iter().map(|&item| instance.weights()[item]).sum::<i32>()
                };
                let fits = multipliers[0] * slack(0) + multipliers[1] * slack(1) >= 0;
                fits.then(|| instance.profit(&items(0)) + instance.profit(&items(1)))
            };
            (0..3_usize.pow(7)).filter_map(profit).max().unwrap() as f64
        };
        let ours = bound(&Qmkp::write(&instance), "surrogate");
        assert!(
            ours == surrogate([3, 3])
                && [[3, 4], [5, 2], [0, 1]].iter().all(|&it| surrogate(it) >= ours)
        );
    }
}
