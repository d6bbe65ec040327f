//! The methods for any MIP against brute force.

use matheur_core::tolerance::agree;
use matheur_core::{Algorithm, Budget, Parameters, Problem, Rng, Run, Sense, Status, Stop, Values};
use matheur_mip::{AnyMip, Mip, Point};
use matheur_search::mip_heuristics::*;
use matheur_search::subproblems::restriction::{Blind, NextDescent, SteepestDescent, Tabu};
use matheur_testing::{cases, outcome, reaches, read};

/// Six binaries and two integers from −1 to 2, in either sense, with a constant and a ranged row.
fn random(seed: u64) -> String {
    let mut rng = Rng::new(seed);
    let mut sum =
        || String::from_iter((0..8).map(|it| format!(" {:+} x{it}", rng.below(15) as i64 - 5)));
    let (goal, narrow) = (["min", "max"][seed as usize % 2], [3, 3, 70][seed as usize % 3]);
    format!(
        "{goal}\n{} + 7\nst\n{} <= 9\n {narrow} <= {} <= {}\n x0 + x1 - 2 x2 <= 0\nbounds\n -1 <= x6 <= 2\n -1 <= x7 <= 2\n\
         general\n x6 x7\nbinary\n x0 x1 x2 x3 x4 x5\nend",
        sum(),
        sum(),
        sum(),
        narrow + 2
    )
}

fn brute_force(text: &str) -> Option<f64> {
    let program = read::<AnyMip>(text);
    let point = |code: i32| Point {
        values: (0..6)
            .map(|it| code >> it & 1)
            .chain([(code >> 6 & 3) - 1, (code >> 8) - 1])
            .map(f64::from)
            .collect(),
    };
    let objectives =
        (0..1024).filter_map(|it| AnyMip::check(&program, &point(it)).validate(None).ok());
    objectives.reduce(if text.starts_with("min") { f64::min } else { f64::max })
}

fn is_sound<A: Algorithm<AnyMip>>(settings: &str, must_prove: bool) {
    let mut hits = 0;
    for text in cases(9).map(random) {
        let (optimum, (outcome, found)) = (
            brute_force(&text),
            outcome::<AnyMip, A>(&text, settings, (!must_prove).then_some(25)),
        );
        let is_hit = found.map(f64::round) == optimum;
        assert_eq!(
            outcome.status == Status::Infeasible,
            optimum.is_none(),
            "{} on\n{text}",
            A::NAME
        );
        assert!(
            is_hit || outcome.status == Status::Feasible && !must_prove,
            "{} on\n{text}",
            A::NAME
        );
        hits += u64::from(is_hit);
    }
    assert!(3 * hits >= 2 * cases(9).end, "{}: {hits}", A::NAME);
    let unbounded = "max\n x + b\nst\n x - y - b <= 0\ngeneral\n x\nbinary\n b\nend";
    assert_eq!(
        outcome::<AnyMip, A>(unbounded, "", Some(50)).0.stop,
        Stop::Unbounded,
        "{}",
        A::NAME
    );
    assert!(reaches::<AnyMip, A>("min\n x\nst\n 2 x >= 3\nend", Some(3), Some(1.5)), "{}", A::NAME);
}

#[test]
fn the_methods_that_end_in_the_solver_prove_the_optimum() {
    is_sound::<LocalBranching>("radius=1", true);
    is_sound::<Rins>("dives=3", true);
    is_sound::<Corridor>("", true);
    is_sound::<Vnds>("", true);
    is_sound::<Drt>("", true);
    is_sound::<Best>("", true);
    is_sound::<FixAndOptimize>("", true);
    is_sound::<ProximitySearch>("", true);
}

#[test]
fn the_others_mostly_find_it() {
    is_sound::<KernelSearch>("", false);
    is_sound::<Popmusic>("", false);
    is_sound::<RelaxAndFix>("window=3", false);
    is_sound::<Blind>("available=0.7", false);
    is_sound::<SteepestDescent>("available=0.7", false);
    is_sound::<NextDescent>("available=0.7", false);
    is_sound::<Tabu>("available=0.7", false);
}

/// Forty items in four rows, with profits that follow the weights.
fn knapsack(seed: u64) -> String {
    let mut rng = Rng::new(seed);
    let rows = [(); 4].map(|()| [(); 40].map(|()| 1 + rng.below(100)));
    let sum = |numbers: &[usize]| {
        String::from_iter(numbers.iter().enumerate().map(|(item, it)| format!(" + {it} x{item}")))
    };
    let profits = Vec::from_iter(
        (0..40).map(|item| rows.iter().map(|it| it[item]).sum::<usize>() / 4 + rng.below(50)),
    );
    let limits = String::from_iter(
        rows.map(|it| format!("{} <= {}\n", sum(&it), it.iter().sum::<usize>() / 2)),
    );
    format!(
        "max\n{}\nst\n{limits}binary\n{}\nend",
        sum(&profits),
        String::from_iter((0..40).map(|it| format!(" x{it}")))
    )
}

#[test]
fn popmusic_mixes_the_parts_of_a_dense_model() {
    let gap = |text: String| {
        1.0 - outcome::<AnyMip, Popmusic>(&text, "", None).1.unwrap()
            / outcome::<AnyMip, Mip>(&text, "", None).1.unwrap()
    };
    let mean = (0..4).map(knapsack).map(gap).sum::<f64>() / 4.0;
    assert!(mean < 0.015, "{mean}");
}

#[test]
fn best_has_a_solution_before_any_lp_and_then_nears_the_optimum() {
    for text in (0..3).map(knapsack) {
        let (first, early) = outcome::<AnyMip, Best>(&text, "", Some(1));
        let late = outcome::<AnyMip, Best>(&text, "", Some(120)).1.unwrap();
        assert!(first.bound.is_none() && early.is_some_and(|it| it <= late));
        assert!(late >= 0.995 * outcome::<AnyMip, Mip>(&text, "", None).1.unwrap());
    }
}

#[test]
fn best_repeats_under_a_work_limit_on_any_number_of_threads() {
    let program = read::<AnyMip>(&knapsack(1));
    let parameters = defaults::<Best>();
    let steps = |threads: usize, work: u64| {
        let budget = Budget { seconds: None, work: Some(work) };
        let mut run = Run::new(Sense::Maximise, budget, 7).on_threads(threads);
        assert_eq!(Best::solve(&program, &parameters, &mut run), Err(Stop::WorkLimit));
        (run.work(), run.take_incumbent().unwrap().1.values)
    };
    for (threads, work) in [(1, 12), (2, 5), (2, 12), (3, 30)] {
        let first = steps(threads, work);
        assert_eq!(first.0, work);
        assert!((0..3).all(|_| steps(threads, work) == first), "{threads} threads");
    }
}

#[test]
fn best_proves_nothing_of_a_model_whose_coefficient_highs_would_drop() {
    let text = "max\n x + y\nst\n 1e-10 x + y <= 1\nbounds\n x <= 1e11\ngeneral\n x y\nend";
    let mut run = Run::new(Sense::Maximise, Budget::default(), 1);
    assert_eq!(
        Best::solve(&read::<AnyMip>(text), &defaults::<Best>(), &mut run),
        Err(Stop::Failed)
    );
    assert!(run.error().unwrap().contains("at most 1e-9") && run.bound().is_none());
}

#[test]
fn a_huge_penalty_does_not_cost_the_proof_that_it_can_be_avoided() {
    let text = "min\n 1e10 s\nst\n x + y + s >= 2\nbinary\n x y s\nend";
    assert!(reaches::<AnyMip, Best>(text, None, Some(0.0)));
    assert!(reaches::<AnyMip, Rins>(text, None, Some(0.0)));
}

fn defaults<A: Algorithm<AnyMip>>() -> A::Parameters {
    A::Parameters::from_values(&Values::resolve(&A::Parameters::declared(), &[]).unwrap()).unwrap()
}

/// As [`random`], with factors and costs of up to 10¹².
fn wide(seed: u64) -> String {
    let mut rng = Rng::new(seed);
    let point = [2, 2, 2, 2, 2, 2, 4, 4].map(|values| rng.below(values) as i64 - values as i64 / 4);
    let mut sum = |sizes: [i64; 4]| {
        let factors = [(); 8].map(|()| (rng.below(19) as i64 - 9) * sizes[rng.below(4)]);
        let terms =
            factors.iter().enumerate().map(|(column, factor)| format!(" {factor:+} x{column}"));
        let value: i64 = factors.iter().zip(point).map(|(factor, value)| factor * value).sum();
        (String::from_iter(terms), value + i64::from(rng.below(6) == 0))
    };
    let objective = sum([1, 5, 7, 100_000_000_000]).0;
    let rows = ["=", "=", "<="].map(|relation| {
        let (terms, value) = sum([1, 1, 100_000, 1_000_000]);
        format!("{terms} {relation} {value}\n")
    });
    format!(
        "min\n{objective}\nst\n{}bounds\n -1 <= x6 <= 2\n -1 <= x7 <= 2\ngeneral\n x6 x7\nbinary\n x0 x1 x2 x3 x4 x5\nend",
        rows.concat()
    )
}

#[test]
fn numbers_of_very_mixed_sizes_cause_no_failure_and_no_false_claim() {
    let mut proofs = 0;
    for text in cases(30).map(wide) {
        let optimum = brute_force(&text);
        for (ended, found) in [
            outcome::<AnyMip, Best>(&text, "", Some(40)),
            outcome::<AnyMip, LocalBranching>(&text, "", Some(40)),
            outcome::<AnyMip, Rins>(&text, "", Some(40)),
            outcome::<AnyMip, Blind>(&text, "", Some(10)),
        ] {
            let is_valid = |(bound, optimum): (f64, f64)| bound <= optimum || agree(optimum, bound);
            assert!(ended.bound.zip(optimum).is_none_or(is_valid), "{ended:?} on\n{text}");
            if [Status::Optimal, Status::Infeasible].contains(&ended.status) {
                assert_eq!(found.is_some(), optimum.is_some(), "{text}");
                proofs += 1;
            }
        }
    }
    assert!(proofs >= cases(30).end, "{proofs}");
}

#[test]
fn best_outlives_a_relaxation_on_which_highs_fails() {
    let text = include_str!("models/relaxation-fails.lp");
    assert_eq!(outcome::<AnyMip, Best>(text, "", Some(400)).0.status, Status::Infeasible);
}

/// The relaxation of the last two periods wants `open_1`, but no whole values fit beside that.
const DEAD_END: &str = "max\n 5 open_1 + open_2 + open_10\nst\n 2 open_10 - open_1 = 0\nbinary\n open_1 open_10 open_2\nend";

#[test]
fn relax_and_fix_comes_back_from_a_dead_end() {
    let (outcome, found) = outcome::<AnyMip, RelaxAndFix>(DEAD_END, "parts=open_{} window=1", None);
    assert_eq!((found, outcome.facts["dead_ends"]), (Some(1.0), 2.0));
}

#[test]
fn a_pattern_gives_the_parts_in_the_order_of_their_numbers() {
    let program = read::<AnyMip>(DEAD_END);
    let parts = program.decompositions(Some("o*_{}")).unwrap().remove(0).parts;
    let names = parts.concat().into_iter().map(|column| &*program.columns()[column.index()]);
    assert_eq!(names.collect::<Vec<_>>(), ["open_1", "open_2", "open_10"]);
    assert!(program.decompositions(Some("shut_{}")).unwrap_err().contains("such as `open_1`"));
}

#[test]
fn an_improvement_method_goes_on_from_its_start() {
    let text = knapsack(1);
    let optimum = outcome::<AnyMip, Mip>(&text, "", None).1.unwrap();
    // With no item, one flip gains the most profitable item and no more.
    let from_nothing =
        outcome::<AnyMip, LocalBranching>(&text, "start={} radius=1", Some(1)).1.unwrap();
    assert!(0.0 < from_nothing && from_nothing < optimum / 10.0, "{from_nothing}");
    let few = outcome::<AnyMip, FixAndOptimize>(&text, "start={}", Some(1)).1.unwrap();
    assert!(from_nothing < few && few < optimum, "{few}");
}
