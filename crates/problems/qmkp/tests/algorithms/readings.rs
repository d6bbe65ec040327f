//! The readings of the points that Rey's thesis leaves open.

use matheur_core::Status;
use matheur_core::abilities::Generated;
use matheur_qmkp::Qmkp;

use crate::{awkward, brute_force, cases, run};

#[test]
fn a_matheuristic_claims_a_proof_only_of_the_optimum() {
    let mut proved = 0;
    for seed in cases(30) {
        let text = awkward(1 + seed as usize % 8, 1 + seed as usize % 3, seed);
        let optimum = brute_force(&text);
        for pool in ["every-step", "step-bound", "final-prices"] {
            let (outcome, profit) = run(&text, &format!("matheuristic-1 pool={pool}"), None);
            assert!(outcome.status != Status::Optimal || profit == Some(optimum), "{text}");
            proved += usize::from(outcome.status == Status::Optimal);
        }
    }
    assert!(proved > 0);
}

#[test]
fn ms_ils_counts_the_gains_of_its_infeasible_search() {
    let text = Qmkp::generate("hj/35-10-50-1").unwrap();
    let facts = |settings| run(&text, &format!("ms-ils starts=8 {settings}"), None).0.facts;
    assert_eq!(facts("")["infeasible_searches"], 8.0);
    assert!(facts("")["infeasible_gains"] > 0.0);
    assert_eq!(facts("infeasible_steps=0")["infeasible_gains"], 0.0);
}

#[test]
fn each_reading_of_ms_ils_is_sound_and_takes_its_own_course() {
    let text = Qmkp::generate("hj/35-10-50-1").unwrap();
    let course = |text: &str, reading: &str| {
        let (outcome, profit) = run(text, &format!("ms-ils starts=8 patience=20 {reading}"), None);
        (outcome.work, profit.unwrap())
    };
    let mut courses = vec![course(&text, "")];
    for reading in [
        "redraw=true",
        "lengthen=tabu-move",
        "lengthen=failure",
        "from_best=true",
        "infeasible_inside=true",
        "infeasible_inside=true moves_outside=false",
    ] {
        let own = course(&text, reading);
        assert!(!courses.contains(&own), "{reading}");
        courses.push(own);
        for seed in cases(10) {
            let text = awkward(1 + seed as usize % 7, 1 + seed as usize % 3, seed);
            assert!(course(&text, reading).1 <= brute_force(&text), "{reading} on\n{text}");
        }
    }
}
