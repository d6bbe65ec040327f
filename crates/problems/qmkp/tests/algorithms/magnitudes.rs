//! Exact methods and bounds against brute force in whole numbers, over all that the format takes.

use matheur_core::tolerance::TIE;
use matheur_qmkp::*;
use matheur_testing::cases;
use matheur_testing::magnitudes::{Magnitudes, Truth, solver_proves_most, tuples};

const ITEMS: usize = 6;

fn instance(seed: u64, knapsacks: usize) -> Truth {
    let mut draw = Magnitudes::new(seed, 5);
    let pairs = Vec::from_iter((0..ITEMS).flat_map(|a| (a + 1..ITEMS).map(move |b| (a, b))));
    let pairs = Vec::from_iter((0..ITEMS).map(|it| (it, it)).chain(pairs));
    let profits = Vec::from_iter(pairs.iter().map(|_| draw.draw() / 1000));
    let weights = [(); ITEMS].map(|()| [0, 1, 2, 9999, 10_000][draw.rng.below(5)]);
    let capacity = [1, 10_000, 10_001, 20_000][draw.rng.below(4)];
    let words = |numbers: &[i128]| String::from_iter(numbers.iter().map(|it| format!("{it} ")));
    let text = format!(
        "knapsacks {knapsacks}\n{ITEMS}\n{}\n0\n{capacity}\n{}\n",
        words(&profits),
        words(&weights)
    );
    let fits = |places: &Vec<usize>| {
        (0..knapsacks).all(|place| {
            (0..ITEMS).filter(|&it| places[it] == place).map(|it| weights[it]).sum::<i128>()
                <= capacity
        })
    };
    let profit = |places: Vec<usize>| {
        let earned = pairs
            .iter()
            .zip(&profits)
            .filter(|((a, b), _)| places[*a] == places[*b] && places[*a] < knapsacks);
        earned.map(|it| 1000 * it.1).sum()
    };
    Truth::in_thousandths(text, tuples(knapsacks + 1, ITEMS).filter(fits).map(profit).max())
}

#[test]
fn knapsacks_are_filled_at_every_magnitude() {
    let [single, many] = [1, 2].map(|it| Vec::from_iter(cases(80).map(|seed| instance(seed, it))));
    single.iter().for_each(Truth::is_proved_by::<Qkp, Exact>);
    for truth in &many {
        truth.is_proved_by::<Qmkp, Exact>();
        truth.holds::<Qmkp, Surrogate>(None, TIE);
        truth.holds::<Qmkp, Lagrangian>(None, TIE);
        truth.holds::<Qmkp, LagrangianDrlt1>(None, TIE);
    }
    solver_proves_most::<Qkp, Mip>(&single);
    solver_proves_most::<Qmkp, Mip>(&many);
}
