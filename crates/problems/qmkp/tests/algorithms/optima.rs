use matheur_core::{Problem, Status, Stop};
use matheur_mip::Modelled;
use matheur_qmkp::{Qkp, Qmkp, generate};

use crate::{awkward, brute_force, cases, run};

fn assert_proves(text: &str, algorithm: &str, optimum: f64) {
    let (outcome, profit) = run(text, algorithm, None);
    assert_eq!(
        (outcome.status, profit),
        (Status::Optimal, Some(optimum)),
        "{algorithm} on\n{text}"
    );
}

#[test]
fn exact_equals_brute_force() {
    for seed in cases(300) {
        let knapsacks = 1 + seed as usize % 4;
        let text = awkward(1 + seed as usize / 4 % [13, 9, 7, 6][knapsacks - 1], knapsacks, seed);
        let optimum = brute_force(&text);
        assert_proves(&text, "exact", optimum);
        if knapsacks == 1 {
            assert_proves(&text.replace("knapsacks", "single"), "exact", optimum);
        }
    }
}

#[test]
fn every_linear_formulation_equals_brute_force() {
    for seed in cases(20) {
        let text = awkward(1 + seed as usize % 7, 1 + seed as usize % 3, seed);
        for name in ["fgw", "glov", "rlt1", "drlt1", "mdrlt1"] {
            assert_proves(&text, &format!("mip formulation={name}"), brute_force(&text));
        }
    }
}

#[test]
fn exact_equals_highs_on_larger_instances() {
    for seed in cases(8) {
        let density = 20 + 10 * seed as usize % 80;
        let single = Qkp::write(&generate(26, 2, density, seed));
        for text in [Qmkp::write(&generate(13, 3 + seed as usize % 3, density, seed)), single] {
            assert_proves(&text, "exact", run(&text, "mip formulation=mdrlt1", None).1.unwrap());
        }
    }
}

#[test]
fn the_two_methods_for_one_knapsack_agree_on_awkward_instances() {
    for seed in cases(150) {
        let text = awkward(21 + seed as usize % 12, 1, seed);
        // One step of the surrogate bound is a search by upper planes.
        let bound = run(&text, "surrogate", None).0.bound.unwrap();
        assert_proves(&text.replace("knapsacks", "single"), "exact", bound.floor());
        assert_proves(&text, "exact", bound.floor());
    }
}

#[test]
fn a_thousand_items_are_proved_and_too_large_a_model_is_refused() {
    let instance = generate(1000, 2, 50, 1);
    let (outcome, profit) = run(&Qkp::write(&instance), "exact", Some(1000));
    assert_eq!(outcome.status, Status::Optimal);
    assert!(profit >= run(&Qkp::write(&instance), "best", Some(1)).1);
    let refusal = Qmkp::formulate(&generate(1000, 21, 0, 1)).err().unwrap();
    assert!(refusal.contains("over 10000000 pairs"));
}

#[test]
fn best_takes_the_largest_counts() {
    let many = "knapsacks 10000\n2\n3 4\n5\n0\n2\n1 1\n";
    assert!(run(many, "best", Some(3)).1 >= Some(7.0));
    let (outcome, profit) = run(&Qkp::write(&generate(1001, 2, 50, 1)), "best", Some(0));
    assert!(profit.unwrap() > 0.999 * outcome.bound.unwrap());
}

#[test]
fn best_packs_many_items_of_any_kind_within_a_percent_of_the_thesis() {
    for seed in cases(12) {
        let text = awkward(125, 2 + seed as usize % 5, seed);
        let ours = run(&text, "best sweeps=30 population=3", Some(6)).1.unwrap();
        let theirs = run(&text, "ms-ils starts=1", None).1.unwrap();
        assert!(ours >= 0.99 * theirs, "seed {seed}: {ours} against {theirs}");
    }
}

#[test]
fn best_beats_the_thesis_on_a_usual_instance() {
    let text = Qmkp::write(&generate(150, 6, 75, 1));
    assert!(
        run(&text, "best", Some(5)).1.unwrap() > run(&text, "ms-ils starts=8", None).1.unwrap()
    );
}

#[test]
fn a_search_cut_short_brackets_the_optimum() {
    let mut cut_short = 0;
    for seed in cases(6) {
        for text in
            [Qmkp::write(&generate(28, 6, 75, seed)), Qkp::write(&generate(70, 3, 25, seed))]
        {
            let (optimum, (outcome, profit)) =
                (run(&text, "exact", None).1.unwrap(), run(&text, "exact", Some(1)));
            assert!(
                profit.unwrap() <= optimum
                    && (optimum..1.2 * optimum).contains(&outcome.bound.unwrap())
            );
            cut_short += usize::from(outcome.stop == Stop::WorkLimit);
        }
    }
    assert!(cut_short >= 2);
}

#[test]
fn heuristics_survive_awkward_instances_and_do_well_on_plain_ones() {
    let heuristics = [
        "best sweeps=100",
        "ms-ils starts=8",
        "matheuristic-1",
        "matheuristic-1 scit=true",
        "matheuristic-2",
    ];
    let work = |name: &str| name.starts_with("best").then_some(30);
    for seed in cases(40) {
        let text = awkward(1 + seed as usize % 9, 1 + seed as usize % 4, seed);
        assert!(heuristics.iter().all(|name| run(&text, name, work(name)).1.is_some()));
    }
    let text = Qmkp::write(&generate(20, 3, 50, 1));
    let optimum = run(&text, "exact", None).1.unwrap();
    for name in heuristics {
        let profit = run(&text, name, work(name)).1.unwrap();
        assert!((0.97 * optimum..=optimum).contains(&profit), "{name}: {profit} of {optimum}");
    }
}
