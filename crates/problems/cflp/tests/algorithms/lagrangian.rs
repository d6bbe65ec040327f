//! The relaxation of the capacities, against the exact method.

use matheur_cflp::generate;
use matheur_core::Status;

use crate::{awkward, cases, is_close, run};

const UNRESTRICTED: [(&str, &str); 3] =
    [("width", "1"), ("site_fixing", "0"), ("pair_fixing", "0")];

#[test]
fn its_bound_and_its_solution_enclose_the_optimum() {
    for seed in cases(60) {
        let text = awkward::instance(1 + seed as usize % 7, 1 + seed as usize % 19, seed);
        let optimum = run(&text, "exact", &[], None).1.last().map(|it| it.1);
        let (outcome, steps) = run(&text, "lagrangian", &[], Some(10));
        assert_eq!(outcome.status == Status::Infeasible, optimum.is_none(), "{text}");
        let Some(optimum) = optimum else { continue };
        let found = steps.last().unwrap().1;
        assert!(outcome.bound.is_some_and(|it| it <= optimum || is_close(it, optimum)), "{text}");
        assert!(outcome.status != Status::Optimal || is_close(found, optimum), "{text}");
    }
}

#[test]
fn it_is_exact_without_corridor_and_fixing_and_each_of_them_restricts_it() {
    let text = generate(12, 30, 3.0, 1).to_orlib();
    let last = |settings: &[(&str, &str)]| {
        let (outcome, steps) = run(&text, "lagrangian", settings, Some(1));
        (outcome.status, steps.last().unwrap().1)
    };
    let optimum = run(&text, "exact", &[], None).1.last().unwrap().1;
    let (status, found) = last(&UNRESTRICTED);
    assert!(status == Status::Optimal && is_close(found, optimum));
    for (place, value) in [(0, "0.01"), (1, "0.99"), (2, "0.99")] {
        let mut settings = UNRESTRICTED;
        settings[place].1 = value;
        assert!(last(&settings).1 > optimum + 1e-6, "{settings:?}");
    }
}
