//! The algorithms against brute force and the MIP solver, through the registry and so through the checker.

use matheur_core::abilities::Generated;
use matheur_core::{Budget, Event, Problem, ReadOptions, Registry, Request, Status};
use matheur_mip::Mip;
use matheur_tsppdh::*;

use crate::{awkward, cases, read};

/// The status, and each incumbent's work and cost. `algorithm` may go on with `key=value` words.
fn run(text: &str, algorithm: &str, work: Option<u64>) -> (Status, Vec<(u64, f64)>) {
    let (status, steps, _) = run_for_tour(text, algorithm, work);
    (status, steps)
}

/// The same, with the last tour.
fn run_for_tour(
    text: &str,
    algorithm: &str,
    work: Option<u64>,
) -> (Status, Vec<(u64, f64)>, Vec<usize>) {
    let registry =
        (Registry::default().with::<Tsppdh, Exact>().with::<Tsppdh, Mip>().with::<Tsppdh, Best>())
            .with::<Tsppdh, Ils>()
            .with::<Tsppdh, IlsF>()
            .with::<Tsppdh, Gils>();
    let (family, mut words) = (registry.family("tsppdh").unwrap(), algorithm.split(' '));
    let info = family.algorithm(words.next().unwrap()).unwrap();
    let settings: Vec<_> =
        words.filter_map(|it| it.split_once('=')).map(|(a, b)| (a.into(), b.into())).collect();
    let request =
        Request::new(info, info.values(&settings).unwrap(), 1, Budget { seconds: None, work });
    let (mut steps, mut tour) = (Vec::new(), Vec::new());
    let outcome = family.load(text, &ReadOptions::default()).unwrap().run(&request, &mut |event| {
        if let Event::Incumbent { work, objective, solution, .. } = event {
            steps.push((work, objective));
            let words = solution.get().split(|it: char| !it.is_ascii_digit());
            tour = words.filter_map(|it| it.parse().ok()).collect();
        }
    });
    assert_eq!(outcome.error, None, "{algorithm} on\n{text}");
    (outcome.status, steps, tour)
}

fn reaches(text: &str, algorithm: &str, work: Option<u64>, optimum: f64) -> bool {
    let (status, steps) = run(text, algorithm, work);
    (work.is_some() || status == Status::Optimal)
        && (steps[steps.len() - 1].1 - optimum).abs() < 1e-6
}

/// The annealed start is mostly optimal at these sizes, and would hide a label that is cut wrongly.
fn reaches_without_start(text: &str, optimum: f64) -> bool {
    matheur_testing::reaches::<Tsppdh, Exact<false>>(text, None, Some(optimum))
}

/// The best of all orders of the customers from `fixed` on, by the checker.
fn brute_force(instance: &Instance, solution: &mut Solution, fixed: usize) -> f64 {
    if fixed == solution.tour.len() {
        let check = Tsppdh::check(instance, solution);
        return check.objective.filter(|_| check.is_feasible()).unwrap_or(f64::INFINITY);
    }
    let mut least = f64::INFINITY;
    for other in fixed..solution.tour.len() {
        solution.tour.swap(fixed, other);
        least = least.min(brute_force(instance, solution, fixed + 1));
        solution.tour.swap(fixed, other);
    }
    least
}

#[test]
fn exact_and_mip_equal_brute_force_and_the_heuristics_nearly_always() {
    let (heuristics, mut misses) = (["best", "ils random_moves=0.5", "ils-f", "gils"], [0; 4]);
    for seed in cases(90) {
        let count = 1 + seed as usize % 9;
        let text = awkward(count, seed);
        let optimum = brute_force(&read(&text), &mut Solution { tour: (1..=count).collect() }, 0);
        assert!(
            reaches(&text, "exact", None, optimum) && reaches_without_start(&text, optimum),
            "{text}"
        );
        assert!(count > 6 || reaches(&text, "mip", None, optimum), "{text}");
        for (algorithm, misses) in heuristics.iter().zip(&mut misses) {
            *misses += u64::from(!reaches(
                &text,
                algorithm,
                Some(if *algorithm == "best" { 3 } else { 100 }),
                optimum,
            ));
        }
    }
    assert!(misses.iter().all(|&it| it <= cases(90).end / 20), "{misses:?}");
}

#[test]
fn exact_equals_mip_on_the_first_customers_of_the_benchmark() {
    for number in cases(2) {
        let text = Tsppdh::generate(&format!("tsppdh/8-{}", number + 1)).unwrap();
        let (status, steps) = run(&text, "mip", None);
        assert!(
            status == Status::Optimal && reaches_without_start(&text, steps[steps.len() - 1].1)
        );
    }
}

#[test]
fn the_three_exact_evaluations_take_the_same_steps() {
    for text in cases(6).map(|seed| awkward(25, seed)).chain(Tsppdh::generate("tsppdh/30-1")) {
        for algorithm in
            ["ils", "ils-f", "ils-f improvement=first", "gils", "gils improvement=best"]
        {
            let steps = |evaluation| {
                run(&text, &format!("{algorithm} evaluation={evaluation}"), Some(10)).1
            };
            assert!(
                steps("linear") == steps("quadratic") && steps("linear") == steps("incremental"),
                "{algorithm} on\n{text}"
            );
            assert!(["estimate", "ranked", "filter"].iter().all(|other| steps(other).len() > 1));
        }
    }
}

/// The last incumbent's cost, on an instance of the benchmark.
fn cost(id: &str, algorithm: &str, work: Option<u64>) -> f64 {
    run(&Tsppdh::generate(id).unwrap(), algorithm, work).1.last().unwrap().1
}

#[test]
fn the_other_readings_keep_their_seeded_results() {
    let gils = "gils reset_ratio=10 granularity=0.1 iterations=40";
    assert_eq!(cost("tsppdh/40-3", &format!("{gils} reset_granularity=false"), None), 821.5);
    assert_eq!(cost("tsppdh/40-3", gils, None), 815.5);
    assert_eq!(cost("tsppdh/40-3", "ils-f improvement=sweep", Some(5)), 818.0);
}

#[test]
fn under_each_rule_the_first_descent_leaves_no_move_that_gains() {
    for (seed, rule) in cases(12).zip(["first", "best", "sweep"].into_iter().cycle()) {
        let text = awkward(14, seed);
        let instance = read(&text);
        let (_, steps, tour) = run_for_tour(&text, &format!("ils-f improvement={rule}"), Some(0));
        let cost = steps.last().unwrap().1;
        for (here, there) in (0..14).flat_map(|here| (0..14).map(move |there| (here, there))) {
            let mut moved = [(); 3].map(|()| tour.clone());
            moved[0].swap(here, there);
            moved[1][here.min(there)..=here.max(there)].reverse();
            let customer = moved[2].remove(here);
            moved[2].insert(there, customer);
            for tour in moved {
                let check = Tsppdh::check(&instance, &Solution { tour });
                assert!(!check.is_feasible() || check.objective.unwrap() > cost - 1e-6, "{text}");
            }
        }
    }
}

#[test]
fn the_main_loop_of_ils_f_improves_its_first_tour_unless_it_is_cut_off() {
    let gain =
        |algorithm| cost("tsppdh/40-3", algorithm, Some(0)) - cost("tsppdh/40-3", algorithm, None);
    assert!(gain("ils-f") > 0.0);
    assert_eq!(gain("ils-f improvement=first"), 0.0);
}
