use matheur_cflp::{Cflp, EllipsoidCflp, Flow, Solution, generate};
use matheur_core::abilities::Generated;
use matheur_core::{Problem, Status};

use crate::{Setup, cases, is_close, orlib, run};

const BOX: Setup = Setup { problem: "cflp-box", threads: 1 };
const ELLIPSOID: Setup = Setup { problem: "cflp-ellipsoid", threads: 1 };

fn optimum(setup: Setup, text: &str, algorithm: &str) -> f64 {
    let (outcome, trajectory) = setup.run(text, algorithm, &[], None);
    assert_eq!(outcome.status, Status::Optimal, "{algorithm} on\n{text}");
    trajectory.last().unwrap().1
}

#[test]
fn the_ellipsoid_lies_between_no_protection_and_the_box() {
    for seed in cases(6) {
        let nominal = generate(5, 12, 2.5, seed).to_orlib();
        let plain = run(&nominal, "exact", &[], None).1.last().unwrap().1;
        let text = format!("deviation 0.2 omega 1.5\n{nominal}");
        let (round, square) = (optimum(ELLIPSOID, &text, "mip"), optimum(BOX, &text, "mip"));
        assert!(plain * 1.001 < round && round * 1.001 < square, "{plain} {round} {square}");
        assert!((optimum(ELLIPSOID, &text, "best") / round - 1.0).abs() < 1e-6);
        assert!(["exact", "best"].iter().all(|it| is_close(optimum(BOX, &text, it), square)));
        let whole = ELLIPSOID.run(&text, "corridor", &[("width", "1")], None);
        assert!(
            whole.0.status == Status::Optimal
                && (whole.1.last().unwrap().1 / round - 1.0).abs() < 1e-6
        );

        let certain = format!("deviation 0\n{nominal}");
        for (setup, algorithm) in [(BOX, "exact"), (ELLIPSOID, "mip"), (ELLIPSOID, "best")] {
            assert!(is_close(optimum(setup, &certain, algorithm), plain));
        }
    }
}

#[test]
fn the_ellipsoids_optimum_equals_a_grid_search() {
    // Two customers, whose shares at the cheap but small site are the only freedom.
    let text = "deviation 0.3\n2 2\n12 1\n100 2\n10\n10 50\n8\n8 45\n";
    let instance = EllipsoidCflp::read(text, &orlib()).unwrap();
    let cost = |point: usize| {
        let (a, b) = ((point / 501) as f64 / 500.0, (point % 501) as f64 / 500.0);
        let flows = vec![Flow(0, 0, a), Flow(0, 1, 1.0 - a), Flow(1, 0, b), Flow(1, 1, 1.0 - b)];
        EllipsoidCflp::check(&instance, &Solution { open: vec![0, 1], flows: Some(flows) })
            .validate(None)
            .ok()
    };
    let grid = (0..501 * 501).filter_map(cost).fold(f64::INFINITY, f64::min);
    let found = optimum(ELLIPSOID, text, "mip");
    assert!(found <= grid + 1e-5 && grid - found < 0.02, "{found} {grid}");
}

#[test]
fn too_much_uncertainty_is_infeasible() {
    let text = "deviation 0.5\n1 2\n9 1\n3\n1\n4\n1\n";
    for setup in [BOX, ELLIPSOID] {
        for algorithm in ["mip", "best", "corridor"] {
            setup.assert_proves(text, algorithm, None);
        }
    }
}

#[test]
fn an_outside_program_gets_the_uncertainty_too() {
    let text = format!("deviation 0.25 omega 2\n{}", Cflp::stand_in(1));
    let written = EllipsoidCflp::write(&EllipsoidCflp::read(&text, &orlib()).unwrap());
    assert_eq!(written, text);
    let error = EllipsoidCflp::read("deviation 0.1\n1 1\n5 x\n", &orlib()).unwrap_err();
    assert!(error.to_string().contains("line 3"), "{error}");
}
