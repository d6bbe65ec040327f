//! The algorithms against brute force and the MIP solver.

use std::fmt::Write;

use matheur_core::abilities::Generated;
use matheur_core::{Problem, ReadOptions, Rng, Status};
use matheur_pit::*;

use crate::{cases, run};

/// A mine with ties, zeros, lower limits, negative amounts or impossible blocks, as the seed picks.
fn awkward(blocks: usize, seed: u64) -> String {
    let mut rng = Rng::new(seed);
    let (periods, resources, rate) =
        (1 + rng.below(3), rng.below(3), [0.0, 0.1, 0.5][rng.below(3)]);
    let (scale, is_plain) = ([1.0, 0.01, 1e6][rng.below(3)], rng.below(3) > 0);
    let mut text = format!(
        "TYPE: CPIT\nNBLOCKS: {blocks}\nNPERIODS: {periods}\nNRESOURCE_SIDE_CONSTRAINTS: {resources}\n\
         DISCOUNT_RATE: {rate}\nOBJECTIVE_FUNCTION:\n"
    );
    for block in 0..blocks {
        let value = if rng.below(30) == 0 { -5.4e19 } else { scale * (rng.below(21) as f64 - 8.0) };
        writeln!(text, "{block} {value}").unwrap();
    }
    text += "RESOURCE_CONSTRAINT_LIMITS:\n";
    for row in 0..resources * periods {
        let (least, more) = (rng.below(4), rng.below(2 * blocks / periods + 2));
        let kinds =
            [format!("L {more}"), format!("G {least}"), format!("I {least} {}", least + more)];
        writeln!(
            text,
            "{} {} {}",
            row / periods,
            row % periods,
            kinds[if is_plain { 0 } else { rng.below(3) }]
        )
        .unwrap();
    }
    text += "RESOURCE_CONSTRAINT_COEFFICIENTS:\n";
    for cell in 0..blocks * resources {
        let amount = rng.below(5) as f64 - f64::from(!is_plain && rng.below(4) == 0);
        writeln!(text, "{} {} {amount}", cell / resources, cell % resources).unwrap();
    }
    text += "PRECEDENCES:\n";
    let mut order = Vec::from_iter(0..blocks);
    rng.shuffle(&mut order);
    for (place, block) in order.iter().enumerate() {
        let above = Vec::from_iter(
            order[..place].iter().filter(|_| rng.below(blocks) < 3).map(usize::to_string),
        );
        writeln!(text, "{block} {} {}", above.len(), above.join(" ")).unwrap();
    }
    text
}

/// The best of all schedules, by the checker.
fn brute_force(text: &str) -> Option<f64> {
    let mine = Cpit::read(text, &ReadOptions::default()).unwrap();
    let (choices, blocks) = (mine.periods() + 1, mine.blocks() as u32);
    let value = |code: usize| {
        let period_of =
            (0..blocks).map(|it| (code / choices.pow(it) % choices).checked_sub(1)).collect();
        let check = Cpit::check(&mine, &Schedule { period_of });
        check.objective.filter(|_| check.is_feasible())
    };
    (0..choices.pow(blocks)).filter_map(value).reduce(f64::max)
}

fn proved(problem: &str, text: &str, algorithm: &str) -> Option<f64> {
    let (outcome, values) = run(problem, text, algorithm, None);
    assert_eq!(
        outcome.status,
        if values.is_empty() { Status::Infeasible } else { Status::Optimal },
        "{algorithm} on\n{text}"
    );
    values.last().copied()
}

fn is_near(ours: Option<f64>, truth: Option<f64>) -> bool {
    ours.zip(truth).map_or(ours == truth, |(a, b)| (a - b).abs() <= 1e-6 * b.abs().max(1.0))
}

#[test]
fn exact_and_mip_equal_brute_force_and_best_nearly_always() {
    let (mut feasible, mut hits) = (0, 0);
    for seed in cases(200) {
        let text = awkward(1 + seed as usize % 7, seed);
        let truth = brute_force(&text);
        for algorithm in ["exact", "mip"] {
            assert!(is_near(proved("cpit", &text, algorithm), truth), "{algorithm} on\n{text}");
        }
        let (ended, mut found) = run("cpit", &text, "best sweeps=100", Some(30));
        let found = found.pop();
        assert!(ended.bound.zip(truth).is_none_or(|(bound, it)| bound >= it - 1e-6), "{text}");
        feasible += usize::from(truth.is_some());
        hits += usize::from(truth.is_some() && is_near(found, truth));
    }
    assert!(hits * 100 >= feasible * 95, "{hits} of {feasible}");
}

#[test]
fn exact_equals_the_solver_on_larger_mines() {
    let deposits = cases(4).map(|seed| Cpit::generate(&format!("deposit/4x4x2-{seed}")).unwrap());
    for text in cases(40).map(|seed| awkward(18, seed)).chain(deposits) {
        for problem in ["upit", "cpit"] {
            assert!(
                is_near(proved(problem, &text, "exact"), proved(problem, &text, "mip")),
                "{problem} on\n{text}"
            );
        }
    }
}

#[test]
fn the_lp_bound_is_the_solvers_and_toposort_is_below_it() {
    let deposits = cases(5).map(|seed| Cpit::generate(&format!("deposit/9x8x4-{seed}")).unwrap());
    for text in cases(150).map(|seed| awkward(25, seed)).chain(deposits) {
        let (ours, _) = run("cpit", &text, "lp-bound", None);
        if ours.status == Status::Infeasible {
            assert_eq!(proved("cpit", &text, "mip"), None);
            continue;
        }
        assert!(
            is_near(ours.bound, run("cpit", &text, "mip relax=true", None).0.bound),
            "{ours:?} on\n{text}"
        );
        let found = run("cpit", &text, "toposort", None).1;
        assert!(found.iter().all(|&it| Some(it - 1e-6 * it.abs()) <= ours.bound));
    }
}

#[test]
fn best_gains_on_its_annealing_and_bounds_below_the_lp() {
    let text = Cpit::generate("deposit/20x20x10-1").unwrap();
    let plain = run("cpit", &text, "lp-bound", None).0.bound.unwrap();
    let [(_, short), (ended, long)] =
        [40, 150].map(|work| run("cpit", &text, "best sweeps=100", Some(work)));
    assert!(
        long.last().unwrap() > short.last().unwrap() && ended.bound.unwrap() < 0.9999 * plain,
        "{ended:?} {plain}"
    );
}

#[test]
fn pga_takes_the_steps_of_its_plain_twin_and_best_does_better() {
    let text = format!("SLOPE: 45\n{}", CpitP::generate("deposit/12x12x5-1").unwrap());
    let steps = |algorithm| run("cpit-p", &text, algorithm, Some(600)).1;
    let quick = steps("pga centroids=6 clusters=3 population=10");
    assert!(
        quick.len() > 2 && quick == steps("pga centroids=6 clusters=3 population=10 plain=true")
    );
    assert!(run("cpit-p", &text, "best", Some(30)).1.last() > quick.last());
}
