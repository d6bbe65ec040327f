//! The readers and the checker of `mip`, on programs whose optima are worked out by hand.

use matheur_core::abilities::ModelFormat;
use matheur_core::{Problem, Status, Stop};
use matheur_mip::{AnyMip, Mip, Point};
use matheur_testing::{loaded, outcome, reaches, read, refusal};

/// At best n is 7, b is 1, f is −4, u is −2 and r is 5, which with the constant gives 35.
const MPS: &str = "* a comment
NAME          two words
OBJSENSE MAX
ROWS
 N  gain
 N  free
 L  room
 G  floor
 E  ranged
COLUMNS
    m  'MARKER'  'INTORG'
    n  gain  2  room  2
    b  gain  3  free  9
    m  'MARKER'  'INTEND'
    f  gain  -1  floor  1
    u*1  gain  0.5
    r  gain  1  ranged  1D0
RHS
    rhs  gain  -10  room  15
    floor  -4  ranged  5
RANGES
    rng  ranged  -2
BOUNDS
 PL bnd n
 FR bnd f
 UP bnd u*1 -2
ENDATA
";

const LP: &str = r"\ a comment
MAXIMIZE gain: n + 3b - f + .5 u + n
  + r + 10
Subject To
 room: 2 n + 1 =< 16
 -f <= 4
 ranged: 3 <= r <= 5
Bounds
 f free
 -inf <= u <= -2e0
General
 n
Binary
 b
End
";

#[test]
fn both_formats_and_what_we_write_of_them_have_the_optimum() {
    for text in [MPS, LP] {
        let program = read::<AnyMip>(text);
        let exported = [ModelFormat::Mps, ModelFormat::Lp]
            .map(|it| loaded::<AnyMip, _>(text, |model| model.export(it)).unwrap());
        for text in exported.into_iter().chain([
            text.to_owned(),
            text.to_lowercase().replace('\n', "\r\n"),
            AnyMip::write(&program),
        ]) {
            assert!(reaches::<AnyMip, Mip>(&text, None, Some(35.0)), "{text}");
        }
    }
}

#[test]
fn in_fixed_columns_a_name_may_hold_a_blank() {
    let text = "NAME\nROWS\n N  the cost\n G  row 1\nCOLUMNS\n    x 1       the cost  2              row 1     1\nRHS\n              row 1     3\nENDATA";
    assert!(reaches::<AnyMip, Mip>(text, None, Some(6.0)));
}

#[test]
fn the_checker_tests_bounds_integrality_and_rows() {
    let violations = |values: [f64; 5]| {
        AnyMip::check(&read::<AnyMip>(MPS), &Point { values: values.into() }).violations
    };
    assert_eq!(violations([7.0, 1.0, -4.0, -2.0, 3.0]), [""; 0]);
    assert_eq!(
        violations([7.5, 2.0, -4.0, -2.0, 2.999]),
        [
            "column n is 7.5, which is not a whole number",
            "column b is 2, outside 0 to 1",
            "row ranged is 2.999, outside 3 to 5"
        ]
    );
}

#[test]
fn infeasible_and_unbounded_programs_are_told_apart() {
    let end = |rows: &str| {
        let (outcome, _) = outcome::<AnyMip, Mip>(
            &format!("max\n x + y\nst\n {rows}\ngeneral\n x y z\nend"),
            "",
            None,
        );
        (outcome.status, outcome.stop)
    };
    assert_eq!(end("x - y <= 1"), (Status::Feasible, Stop::Unbounded));
    assert_eq!(end("x - y <= 1\n 2 z = 1"), (Status::Infeasible, Stop::Finished));
    assert_eq!(end("x + y <= 1\nbounds\n 3 <= z <= 2"), (Status::Infeasible, Stop::Finished));
}

#[test]
fn a_fault_is_named_with_its_line() {
    for (text, old, new, expected) in [
        (MPS, "room  2", "rooms  2", "line 12, column 1: ROWS has no row `rooms`"),
        (MPS, "gain  0.5", "gain  NaN", "line 16, column 1: `NaN` should be a number"),
        (MPS, "ENDATA", "", "line 26, column 1: the file ends without ENDATA"),
        (MPS, " PL bnd n", " XY bnd n 4", "line 24, column 1: a bound of the type `XY`"),
        (MPS, "ENDATA", "QUADOBJ\nENDATA", "line 27, column 1: QUADOBJ is not supported"),
        (LP, "2 n + 1", "2,5 n", "line 5, column 8: `2,5` should be a number"),
        (LP, "-f <= 4", "-f <= 4 + r", "line 6, column 10: only a number may follow"),
        (LP, "-f <= 4", "[ f ^ 2 ] <= 4", "line 6, column 2: quadratic terms are not supported"),
        (LP, "End", "", "the file ends without `End`"),
    ] {
        let message = refusal::<AnyMip>(&text.replace(old, new));
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn the_checkers_slack_earns_a_point_nothing() {
    let price = |rows: &str, values: &[f64]| {
        let program = read::<AnyMip>(&format!("min\n 5 x + 700 y\nst\n {rows}\ngeneral\n y\nend"));
        AnyMip::check(&program, &Point { values: values.into() }).validate(None)
    };
    assert_eq!(price("x + y >= 1.25", &[1.249991, 0.0]), Ok(6.25));
    assert_eq!(price("x + y >= 1.25", &[0.25, 0.999991]), Ok(701.25));
    assert_eq!(price("x + y >= 1.25", &[2.0, 0.0]), Ok(10.0));
    assert_eq!(price("y >= 1", &[-0.000009, 1.0]), Ok(700.0));
    // Seven decimals of a third, in a row that multiplies their error.
    assert!((price("3000 x = 1000", &[0.3333333, 0.0]).unwrap() - 5.0 / 3.0).abs() < 1e-14);
    let leak = price("x >= 1\n x - 1000000 y <= 0", &[1.0, 0.000001]);
    assert!(leak.unwrap_err().contains("once the integers are whole"));
    assert!(price("20000000009 y <= 20000000000", &[0.0, 1.0]).is_err());
}

#[test]
fn the_solvers_tolerance_stays_out_of_its_solution() {
    let text = "min\n 5 rent + 7 own\nst\n rent + own >= 1.25\nbounds\n rent <= 30\n own <= 30\ngeneral\n own\nend";
    assert_eq!(outcome::<AnyMip, Mip>(text, "", None).1, Some(6.25));
}
