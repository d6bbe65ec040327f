//! The algorithms against brute force and the MIP solver, and the reader and the checker.

use matheur_clsp::*;
use matheur_core::Problem;
use matheur_core::tolerance::SOLVER;
use matheur_mip::Mip;
use matheur_testing::magnitudes::{Decimal, Magnitudes, Truth, solver_proves_most, tuples};
use matheur_testing::{cases, outcome, reaches, read, refusal};

#[test]
fn the_solvers_equal_brute_force_over_whole_amounts() {
    // With unit times of 1, some optimum makes whole amounts.
    for seed in cases(15) {
        let mut rng = matheur_core::Rng::new(seed);
        let mut row = |ranges: &[usize]| {
            Vec::from_iter(ranges.iter().map(|&it| rng.below(it).to_string())).join(" ")
        };
        let text = format!(
            "2 3\n1\n{}\n1 {}\n1 {}\n{}\n{}\n{}\n",
            3 + seed % 4,
            row(&[4, 2, 9]),
            row(&[4, 2, 9]),
            row(&[2, 2]),
            row(&[3, 3]),
            row(&[4, 4])
        );
        let instance = read::<Clsp>(&text);
        let plan = |code: usize| Solution {
            production: [0, 3]
                .map(|item| (0..3).map(|it| (code / 7_usize.pow(item + it) % 7) as f64).collect())
                .into(),
        };
        let optimum = (0..7_usize.pow(6))
            .filter_map(|it| Clsp::check(&instance, &plan(it)).validate(None).ok())
            .reduce(f64::min);
        assert!(
            reaches::<Clsp, Mip>(&text, None, optimum)
                && reaches::<Clsp, Exact>(&text, None, optimum)
                && reaches::<Clsp, Best>(&text, None, optimum),
            "{text}"
        );
    }
}

#[test]
fn exact_equals_the_mip_solver_from_ample_capacity_to_none_that_suffices() {
    let (mut infeasible, mut branched) = (0, 0);
    for seed in cases(40) {
        let mut instance = read::<Clsp>(&generate(2 + seed as usize % 8, 5, seed));
        instance.capacity = (instance.capacity * (0.65 + 0.1 * (seed % 5) as f64)).round();
        let text = Clsp::write(&instance);
        let optimum = outcome::<Clsp, Mip>(&text, "", None).1;
        assert!(reaches::<Clsp, Exact>(&text, None, optimum), "{text}");
        let first = outcome::<Clsp, Exact>(&text, "", Some(2)).0;
        assert!(optimum.is_none_or(|it| first.bound.unwrap() <= it * (1.0 + SOLVER)), "{text}");
        infeasible += u32::from(optimum.is_none());
        branched += u32::from(first.work == 2);
    }
    assert!(infeasible >= 3 && branched >= 10, "{infeasible} {branched}");
}

#[test]
fn cross_entropy_finds_more_plans_with_its_repair() {
    let plans = |settings| {
        let found =
            |seed| outcome::<Clsp, CrossEntropy>(&generate(12, 12, seed), settings, Some(12)).1;
        (0..10).filter_map(found).count()
    };
    assert!(plans("population=2 steps=0") > plans("population=2 steps=0 moves=0"));
}

#[test]
fn cross_entropy_and_its_bound_lie_close_around_the_optimum() {
    for text in cases(6).map(|seed| generate(4, 6, seed)) {
        let (optimum, (outcome, found)) = (
            outcome::<Clsp, Mip>(&text, "", None).1.unwrap(),
            outcome::<Clsp, CrossEntropy>(&text, "", Some(3000)),
        );
        assert!(
            (0.85..=1.000001).contains(&(outcome.bound.unwrap() / optimum))
                && found.unwrap() <= 1.01 * optimum,
            "{text}"
        );
    }
}

#[test]
fn blocks_of_15_items_read_back_and_faults_are_named() {
    let text = generate(17, 2, 1);
    assert_eq!(Clsp::write(&read::<Clsp>(&format!("{text}Bi hi su su\n time cost\n"))), text);
    let small = "1 2\n1\n9\n1 1 2 5\n4\n4\n";
    assert!(
        refusal::<Clsp>(&small.replace("4\n4", "4\n-4"))
            .starts_with("line 6, column 1: a demand must be from 0")
    );
    assert!(refusal::<Clsp>(&small.replace("4\n4", "4 1\n4")).contains("one word more"));
    let violations = |amounts: [f64; 2]| {
        Clsp::check(&read::<Clsp>(small), &Solution { production: vec![amounts.into()] })
            .violations
            .concat()
    };
    assert_eq!(violations([8.0, 0.0]), "period 0 takes 10, over the capacity of 9");
    assert_eq!(violations([3.0, 5.0]), "item 0 is 1 short in period 0");
}

#[test]
fn the_checkers_slack_earns_a_plan_nothing() {
    let price = |text: &str, amounts: [f64; 2]| {
        Clsp::check(&read::<Clsp>(text), &Solution { production: vec![amounts.into()] })
            .validate(None)
    };
    let small_second = "1 2\n1\n1000000000\n1 3 0 50\n100000000\n5\n";
    assert!(price(small_second, [1e8, 0.0]).unwrap_err().contains("5 short"));
    // The second period holds a third of a unit, and each unit before it costs 3000.
    let tight = "1 2\n1\n1\n3 3000 0 0\n0\n0.5\n";
    for amounts in [[0.1666667, 0.3333333], [0.1666666, 0.3333333], [0.1666666, 0.3333334]] {
        assert!((500.0..500.001).contains(&(price(tight, amounts).unwrap() + 1e-9)), "{amounts:?}");
    }
}

/// Two items and two periods, with all amounts in whole `unit`s, as they are in some optimum.
fn of_any_magnitude(seed: u64) -> Truth {
    let mut draw = Magnitudes::new(seed, 9);
    let (holding, setup) = (draw.list(2), draw.list(2));
    let (unit, capacity) = ([1, 1000, 12_345_679][draw.rng.below(3)], 3 + draw.rng.below(6));
    let [times, first, second] = [2, 3, 4].map(|most| [(); 2].map(|()| draw.rng.below(most)));
    let amount = |count: usize| unit * count as i128;
    let mut text = format!("2 2\n1\n{}\n", amount(capacity));
    text.extend((0..2).map(|it| {
        format!("1 {} {} {}\n", Decimal(holding[it]), amount(times[it]), Decimal(setup[it]))
    }));
    text.extend([first, second].map(|it| format!("{} {}\n", amount(it[0]), amount(it[1]))));
    let cost = |stocks: Vec<usize>| {
        let (mut loads, mut cost) = ([0; 2], 0);
        for (item, stock) in stocks.into_iter().enumerate() {
            for (load, made) in
                loads.iter_mut().zip([first[item] + stock, second[item].checked_sub(stock)?])
            {
                *load += made + times[item] * usize::from(made > 0);
                cost += setup[item] * i128::from(made > 0);
            }
            cost += holding[item] * amount(stock);
        }
        loads.iter().all(|&it| it <= capacity).then_some(cost)
    };
    Truth::in_thousandths(text, tuples(4, 2).filter_map(cost).min())
}

#[test]
fn lots_are_sized_at_every_magnitude() {
    let all = Vec::from_iter(cases(150).map(of_any_magnitude));
    for truth in &all {
        truth.holds::<Clsp, CrossEntropy>(Some(300), SOLVER);
        truth.holds::<Clsp, Best>(Some(20), SOLVER);
    }
    solver_proves_most::<Clsp, Mip>(&all);
    solver_proves_most::<Clsp, Exact>(&all);
}
