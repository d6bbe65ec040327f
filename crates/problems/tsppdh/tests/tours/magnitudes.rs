//! The algorithms against brute force in exact arithmetic.

use matheur_core::tolerance::TIE;
use matheur_mip::Mip;
use matheur_testing::cases;
use matheur_testing::magnitudes::{Magnitudes, Truth, solver_proves_most, tuples, words};
use matheur_tsppdh::*;

const CUSTOMERS: usize = 4;

fn instance(seed: u64) -> Truth {
    let mut draw = Magnitudes::new(seed, 9);
    let (handling, distances) =
        (draw.list(2), [(); CUSTOMERS + 1].map(|()| draw.list(CUSTOMERS + 1)));
    let mut amount =
        || [0, 1, draw.rng.below(9), draw.rng.below(100_000)][draw.rng.below(4)] as i128;
    let stops = [(); CUSTOMERS].map(|()| (amount(), amount()));
    let delivered: i128 = stops.iter().map(|it| it.0).sum();
    let capacity = delivered.max(stops.iter().map(|it| it.1).sum()) + amount();
    let text = format!(
        "CUSTOMERS: {CUSTOMERS}\nHANDLING: {}\nCAPACITY: {capacity}\nSTOPS:\n0 0\n{}MATRIX:\n{}",
        words(&handling),
        String::from_iter(stops.map(|it| format!("{} {}\n", it.0, it.1))),
        String::from_iter(distances.iter().map(|it| words(it) + "\n"))
    );
    // Each of a plan's numbers is a customer, and whether the load is reshuffled there.
    let cost = |plan: Vec<usize>| {
        let (mut at, mut cost, mut on_board, mut picked, mut at_door) = (0, 0, delivered, 0, 0);
        for step in plan {
            let ((delivery, pickup), reshuffles) = (stops[step / 2], step % 2 == 1);
            (on_board, picked) = (on_board - delivery, picked + pickup);
            cost += distances[at][step / 2 + 1]
                + handling[1] * at_door * i128::from(reshuffles || delivery > 0)
                + handling[0] * on_board * i128::from(reshuffles);
            (at, at_door) = (step / 2 + 1, if reshuffles { 0 } else { at_door + pickup });
            (on_board + picked <= capacity).then_some(())?;
        }
        Some(cost + distances[at][0])
    };
    let visits_all =
        |plan: &Vec<usize>| (0..CUSTOMERS).all(|customer| plan.iter().any(|it| it / 2 == customer));
    Truth::in_thousandths(
        text,
        tuples(2 * CUSTOMERS, CUSTOMERS).filter(visits_all).filter_map(cost).min(),
    )
}

#[test]
fn tours_are_solved_at_every_magnitude() {
    let all = Vec::from_iter(cases(150).map(instance));
    for truth in &all {
        truth.is_proved_by::<Tsppdh, Exact>();
        truth.holds::<Tsppdh, Best>(Some(2), TIE);
        truth.holds::<Tsppdh, Ils>(Some(2), TIE);
        truth.holds::<Tsppdh, Gils>(Some(2), TIE);
    }
    solver_proves_most::<Tsppdh, Mip>(&all);
}
