//! The algorithms against independent truth, through the registry and so through the checker.

mod bounds;
mod magnitudes;
mod optima;
mod readings;

use matheur_core::{Budget, Event, Outcome, Problem, ReadOptions, Registry, Request, Rng};
use matheur_qmkp::*;
use matheur_testing::cases;

/// The outcome, and the last incumbent's profit. `algorithm` may go on with `key=value` words.
fn run(text: &str, algorithm: &str, work: Option<u64>) -> (Outcome, Option<f64>) {
    let registry =
        (Registry::default().with::<Qkp, Exact>().with::<Qkp, Best>().with::<Qkp, Mip>())
            .with::<Qmkp, Exact>()
            .with::<Qmkp, Best>()
            .with::<Qmkp, Mip>()
            .with::<Qmkp, MsIls>()
            .with::<Qmkp, Surrogate>()
            .with::<Qmkp, Lagrangian>()
            .with::<Qmkp, LagrangianDrlt1>()
            .with::<Qmkp, Matheuristic1>()
            .with::<Qmkp, Matheuristic2>();
    let family =
        registry.family(if text.starts_with("knapsacks") { "qmkp" } else { "qkp" }).unwrap();
    let mut words = algorithm.split(' ');
    let info = family.algorithm(words.next().unwrap()).unwrap();
    let settings: Vec<_> =
        words.filter_map(|it| it.split_once('=')).map(|(a, b)| (a.into(), b.into())).collect();
    let request =
        Request::new(info, info.values(&settings).unwrap(), 1, Budget { seconds: None, work });
    let mut profit = None;
    let outcome = family.load(text, &ReadOptions::default()).unwrap().run(&request, &mut |event| {
        if let Event::Incumbent { objective, .. } = event {
            profit = Some(objective);
        }
    });
    assert_eq!(outcome.error, None, "{algorithm} on\n{text}");
    (outcome, profit)
}

/// An instance with ties, zeros, huge numbers, or items that fit nowhere, as the seed picks.
fn awkward(items: usize, knapsacks: usize, seed: u64) -> String {
    let mut rng = Rng::new(seed);
    let (top, density, heaviest) =
        ([2, 100, 100, 100_000][rng.below(4)], rng.below(5), [1, 4, 50, 10_000][rng.below(4)]);
    let mut line = |count: usize, top: usize, density: usize| -> Vec<usize> {
        (0..count).map(|_| if rng.below(4) < density { rng.below(top + 1) } else { 0 }).collect()
    };
    let words = |numbers: &[usize]| Vec::from_iter(numbers.iter().map(usize::to_string)).join(" ");
    let (profits, pairs) = (line(items, top, 3), line(items * (items - 1) / 2, top, density));
    let weights = line(items, heaviest, 4);
    let capacity = weights.iter().sum::<usize>() * (2 + line(1, 9, 4)[0]) / (10 * knapsacks);
    format!(
        "knapsacks {knapsacks}\n{items}\n{}\n{}\n0\n{capacity}\n{}\n",
        words(&profits),
        words(&pairs),
        words(&weights)
    )
}

/// The best of all assignments, by the checker.
fn brute_force(text: &str) -> f64 {
    let instance = Qmkp::read(text, &ReadOptions::default()).unwrap();
    let (places, items) = (instance.knapsacks() + 1, instance.items() as u32);
    let profit = |code: usize| {
        let knapsack_of =
            (0..items).map(|it| (code / places.pow(it) % places).checked_sub(1)).collect();
        let check = Qmkp::check(&instance, &Solution { knapsack_of });
        check.objective.filter(|_| check.is_feasible())
    };
    (0..places.pow(items)).filter_map(profit).fold(0.0, f64::max)
}
