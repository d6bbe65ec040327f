//! The handling, the reader and the algorithms against independent truth.

mod handling;
mod magnitudes;
mod optima;
mod reader;

use matheur_core::{Problem, ReadOptions, Rng};
use matheur_testing::cases;
use matheur_tsppdh::*;

fn read(text: &str) -> Instance {
    Tsppdh::read(text, &ReadOptions::default()).unwrap()
}

/// An instance with zeros, ties, unequal handling costs or one-way distances, as the seed picks.
fn awkward(customers: usize, seed: u64) -> String {
    let mut rng = Rng::new(seed);
    let [first, second] = [(); 2].map(|()| [0.0, 0.1, 1.0 / 3.0, 1.0, 1.0, 7.0][rng.below(6)]);
    let mut text = format!("CUSTOMERS: {customers}\nHANDLING: {first} {second}\nSTOPS:\n0 0 5 5\n");
    let (zeros, top) = ([rng.below(5), rng.below(5)], [2, 6, 20][rng.below(3)]);
    for _ in 0..customers {
        let [delivery, pickup] =
            zeros.map(|it| if rng.below(4) < it { 0 } else { 1 + rng.below(top) });
        text += &format!("{delivery} {pickup} {} {}\n", rng.below(30), rng.below(30));
    }
    if rng.below(3) == 0 {
        let row = |_| Vec::from_iter((0..=customers).map(|_| rng.below(30).to_string())).join(" ");
        text += &format!("MATRIX:\n{}\n", Vec::from_iter((0..=customers).map(row)).join("\n"));
    }
    if rng.below(3) == 0 {
        text += "CAPACITY: 100000\n";
    }
    text
}
