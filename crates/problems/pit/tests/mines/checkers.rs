//! Each rule of the checkers, on solutions that are worked out by hand.

use matheur_core::abilities::Companions;
use matheur_core::{Check, ReadOptions};
use matheur_pit::*;

use crate::{PLACES, PRECEDENCES, SMALL};

fn check<P: Companions>(model: &str, solution: P::Solution) -> Check {
    let options = ReadOptions {
        format: None,
        values: (P::NAME == "cpit-p").then(|| ("radius".to_owned(), 0.0)).into_iter().collect(),
    };
    P::check(
        &P::read_with(model, &[("prec", PRECEDENCES), ("blocks", PLACES)], &options).unwrap(),
        &solution,
    )
}

#[track_caller]
fn fails(check: Check, cause: &str) {
    assert!(check.violations.iter().any(|it| it.contains(cause)), "{check:?}");
}

#[test]
fn a_pit_needs_its_predecessors() {
    let pit = |blocks: &[usize]| check::<Upit>(SMALL, Pit { blocks: blocks.to_vec() });
    assert_eq!(pit(&[2, 0, 1]).validate(None), Ok(7.0));
    fails(pit(&[0, 2]), "its predecessor 1 is not");
    fails(pit(&[0, 0]), "listed twice");
    fails(pit(&[3]), "no block 3");
}

#[test]
fn a_schedule_keeps_order_limits_and_horizon() {
    let schedule = |model: &str, periods: &[usize]| {
        check::<Cpit>(model, Schedule { period_of: periods.iter().map(|&it| Some(it)).collect() })
    };
    assert_eq!(schedule(SMALL, &[0, 0, 1]).validate(None), Ok(5.0));
    fails(schedule(SMALL, &[0, 1, 0]), "before its predecessor 1");
    fails(schedule(SMALL, &[0, 0, 0]), "is 3, over its limit of 2");
    fails(schedule(&SMALL.replace("0 1 L 2", "0 1 G 2"), &[0, 0, 1]), "is 1, under its limit of 2");
    fails(schedule(SMALL, &[0, 0, 2]), "periods are 0 to 1");
    fails(schedule(SMALL, &[0, 0]), "2 entries");
}

#[test]
fn phases_are_their_cones_and_have_no_horizon() {
    let phases = |cones: &[usize], period_of: [Option<usize>; 3]| {
        check::<CpitP>(
            SMALL,
            Phases { phases: vec![cones.to_vec()], period_of: period_of.to_vec(), cone: None },
        )
    };
    assert!(phases(&[2], [0, 0, 2].map(Some)).validate(Some(3.4)).is_ok());
    fails(phases(&[2], [Some(0), None, Some(1)]), "block 1 is in the cone of 2, but is not mined");
    fails(phases(&[0], [Some(0), Some(0), None]), "block 1 is mined, but is in no cone");
    fails(phases(&[2], [0, 1, 0].map(Some)), "before block 1, which rests on it");
    fails(phases(&[1, 2], [0, 1, 1].map(Some)), "before an earlier cone is finished");
    fails(phases(&[2], [0, 0, 0].map(Some)), "over its limit of 2");
}

#[test]
fn shares_keep_order_limits_and_general_constraints() {
    let model = "TYPE: PCPSP\nNBLOCKS: 3\nNPERIODS: 1\nNDESTINATIONS: 2\nNRESOURCE_SIDE_CONSTRAINTS: 1\n\
        NGENERAL_SIDE_CONSTRAINTS: 1\nDISCOUNT_RATE: 0.1\nOBJECTIVE_FUNCTION:\n0 -1 -5.4e19\n1 -2 -3\n2 -1 10\n\
        RESOURCE_CONSTRAINT_LIMITS:\n0 0 L 3\nRESOURCE_CONSTRAINT_COEFFICIENTS:\n2 1 0 4\n\
        GENERAL_CONSTRAINT_COEFFICIENTS:\n1 1 0 0 1\nGENERAL_CONSTRAINT_LIMITS:\n0 L 0.5\n";
    let shares = |all: &[(usize, usize, f64)]| {
        check::<Pcpsp>(
            model,
            Shares {
                shares: all.iter().map(|&(block, to, share)| (block, to, 0, share)).collect(),
            },
        )
    };
    assert_eq!(
        shares(&[(0, 0, 1.0), (1, 0, 1.0), (2, 0, 0.5), (2, 1, 0.5)]).validate(None),
        Ok(1.5)
    );
    fails(shares(&[(0, 0, 1.0), (1, 0, 1.0), (2, 1, 1.0)]), "is 4, over its limit of 3");
    fails(shares(&[(0, 0, 1.0), (1, 0, 0.4), (2, 1, 0.5)]), "than of its predecessor 1");
    fails(shares(&[(1, 0, 0.8), (1, 1, 0.4)]), "more than 1");
    fails(shares(&[(0, 1, 1.0)]), "cannot go to destination 1");
    fails(shares(&[(1, 1, 1.0)]), "general constraint 0");
}
