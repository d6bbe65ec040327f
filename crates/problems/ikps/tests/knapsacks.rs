//! The algorithms against brute force, and the reader and the checker.

use matheur_core::Problem;
use matheur_ikps::*;
use matheur_mip::Mip;
use matheur_testing::magnitudes::{Decimal, Magnitudes, Truth, solver_proves_most, tuples};
use matheur_testing::{cases, reaches, read, refusal};

fn brute_force(instance: &Instance, solution: &mut Solution, item: usize) -> f64 {
    let mut best = 0.0_f64;
    while let Ok(value) = Ikps::check(instance, solution).validate(None) {
        best = best.max(if item + 1 < instance.items.len() {
            brute_force(instance, solution, item + 1)
        } else {
            value
        });
        solution.counts[item] += 1;
    }
    solution.counts[item] = 0;
    best
}

#[test]
fn all_reach_the_optimum_of_brute_force() {
    for seed in cases(60) {
        let text = generate(5, 7 * (seed as usize % 30), seed);
        let optimum =
            Some(brute_force(&read::<Ikps>(&text), &mut Solution { counts: vec![0; 5] }, 0));
        assert!(
            reaches::<Ikps, Exact>(&text, None, optimum)
                && reaches::<Ikps, Mip>(&text, None, optimum),
            "{text}"
        );
        assert!(reaches::<Ikps, CrossEntropy>(&text, Some(10_000), optimum), "{text}");
    }
}

#[test]
fn faults_are_named() {
    let text = "ITEMS: 1\nCAPACITY: 9\n5 3 1 1\n";
    assert_eq!(
        Ikps::check(&read::<Ikps>(text), &Solution { counts: vec![3] }).violations,
        ["the load is 10, over the capacity of 9"]
    );
    assert!(
        refusal::<Ikps>(&text.replace("5 3", "5 2.5"))
            .starts_with("line 3, column 3: the weight must be a whole number")
    );
    assert!(refusal::<Ikps>(&format!("{text}1 1 1 1")).contains("follows the end of the items"));
}

fn of_any_magnitude(seed: u64) -> Truth {
    let mut draw = Magnitudes::new(seed, 8);
    let (values, setups, unit) = (draw.list(4), draw.list(4), [1, 1001][draw.rng.below(2)]);
    let weights = [(); 4].map(|()| (unit * (2 + draw.rng.below(4)), draw.rng.below(3)));
    let capacity = unit * draw.rng.below(10);
    let lines = (0..4).map(|it| {
        format!(
            "{} {} {} {}\n",
            Decimal(values[it]),
            weights[it].0,
            Decimal(setups[it]),
            weights[it].1
        )
    });
    let value = |counts: Vec<usize>| {
        let taken = || counts.iter().copied().enumerate().filter(|it| it.1 > 0);
        let load: usize = taken().map(|(it, count)| count * weights[it].0 + weights[it].1).sum();
        (load <= capacity)
            .then(|| taken().map(|(it, count)| count as i128 * values[it] - setups[it]).sum())
    };
    let text = format!("ITEMS: 4\nCAPACITY: {capacity}\n{}", String::from_iter(lines));
    Truth::in_thousandths(text, tuples(5, 4).filter_map(value).max())
}

#[test]
fn knapsacks_are_filled_at_every_magnitude() {
    let all = Vec::from_iter(cases(150).map(of_any_magnitude));
    all.iter().for_each(Truth::is_proved_by::<Ikps, Exact>);
    solver_proves_most::<Ikps, Mip>(&all);
}
