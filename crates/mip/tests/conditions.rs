//! Special ordered sets, semi-continuous columns and indicators, against enumeration.

use matheur_core::abilities::ModelFormat;
use matheur_core::{Problem, ReadOptions, Rng, Sense};
use matheur_mip::{AnyMip, Mip, Point};
use matheur_testing::{cases, outcome, read};

/// A model of five integers from 0 to 4 and a binary, and its optimum by plain loops.
fn random(seed: u64) -> (String, Option<f64>) {
    let mut rng = Rng::new(seed);
    let [gains, row, implied] = [(); 3].map(|()| [(); 6].map(|()| rng.below(12) as i64 - 4));
    let (width, value, least) = (1 + rng.below(2), rng.below(2) as i64, 2 + rng.below(3) as i64);
    let sum =
        |factors: [i64; 6]| String::from_iter((0..6).map(|at| format!(" {:+} x{at}", factors[at])));
    let text = format!(
        "max\n{}\nst\n r: 3 <= {} <= 14\n i: x5 = {value} -> {} <= 2\nbounds\n x0 <= 4\n x1 <= 4\n x2 <= 4\n x3 <= 4\n {least} <= x4 <= 4\n\
         general\n x0 x1 x2 x3 x4\nbinary\n x5\nsemi-continuous\n x4\nsos\n s: S{width}:: x2:3 x0:1\n x3:7 x1:2\nend",
        sum(gains),
        sum(row),
        sum(implied)
    );
    let worth = |code: i64| {
        let x = [1, 5, 25, 125, 625, 3125].map(|base| code / base % 5);
        let of = |factors: [i64; 6]| (0..6).map(|at| factors[at] * x[at]).sum::<i64>();
        let used: Vec<usize> = (0..4).filter(|&at| x[at] != 0).collect();
        let is_feasible = (3..=14).contains(&of(row))
            && (x[5] != value || of(implied) <= 2)
            && (x[4] == 0 || x[4] >= least)
            && used.iter().all(|at| at - used[0] < width);
        is_feasible.then(|| of(gains))
    };
    (text, (0..6250).filter_map(worth).max().map(|best| best as f64))
}

fn finds_the_optima(solver: &str) {
    for (text, optimum) in cases(40).map(random) {
        let model = read::<AnyMip>(&text).model;
        let [mps, lp] =
            [ModelFormat::Mps, ModelFormat::Lp].map(|format| model.write(Sense::Maximise, format));
        for text in [text, mps, lp] {
            let (outcome, found) = outcome::<AnyMip, Mip>(&text, &format!("solver={solver}"), None);
            assert_eq!((found, outcome.bound), (optimum, optimum), "{text}");
        }
    }
}

#[test]
fn a_big_m_gives_the_optima_in_each_format() {
    finds_the_optima("highs");
}

#[test]
#[ignore = "needs Gurobi and CPLEX"]
fn the_solvers_that_have_them_give_the_optima() {
    finds_the_optima("gurobi");
    finds_the_optima("cplex");
}

const PIECEWISE: &str = "min\n 0 a + 9 b + 10 c\nst\n one: a + b + c = 1\n at: 5 b + 10 c = 4\nsos\n curve: S2:: a:1 b:2 c:3\nend";

#[test]
fn a_row_bounds_the_weights_of_a_piecewise_function() {
    assert!((outcome::<AnyMip, Mip>(PIECEWISE, "", None).1.unwrap() - 7.2).abs() < 1e-9);
}

#[test]
fn the_checker_names_each_condition_that_is_broken() {
    let violation = |text: &str, values: &[f64]| {
        AnyMip::check(&read::<AnyMip>(text), &Point { values: values.to_vec() }).violations.concat()
    };
    assert_eq!(
        violation(PIECEWISE, &[0.6, 0.0, 0.4]),
        "the special ordered set `curve` has both a and c away from 0"
    );
    let others = "min\n x + y + b\nst\n open: b = 0 -> y <= 1\nbounds\n 2 <= x <= 5\nbinary\n b\nsemi\n x\nend";
    assert_eq!(
        violation(others, &[1.0, 3.0, 1.0]),
        "the semi-continuous column `x` is 1, outside 2 to 5"
    );
    assert_eq!(
        violation(others, &[0.0, 3.0, 0.0]),
        "the indicator constraint `open` is 3, outside -inf to 1"
    );
}

#[test]
fn a_damaged_condition_is_refused_with_its_cause() {
    for (old, new, cause) in [
        ("b:2", "b:1", "`curve` has a column or a weight twice"),
        ("S2::", "", "a number should be here"),
        ("one:", "one: a = 1 ->", "needs a binary, which `a` is not"),
        ("one:", "one: a = 2 ->", "starts as in"),
    ] {
        let error =
            AnyMip::read(&PIECEWISE.replace(old, new), &ReadOptions::default()).err().unwrap();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_damaged_condition_in_an_mps_file_is_refused_with_its_cause() {
    let text = "NAME\nROWS\n N cost\n L open\nCOLUMNS\n x cost 1 open 1\n b cost 1\nBOUNDS\n BV set b\n\
                SOS\n S1 SOS pair\n x 1\n b 2\nINDICATORS\n IF open b 1\nENDATA";
    read::<AnyMip>(text);
    for (old, new, cause) in [
        (" x 1\n", " x\n", "a set's member needs its weight"),
        (" x 1\n", " y 1\n", "COLUMNS has no column `y`"),
        (" S1 SOS pair\n", "", "a set starts with S1 or S2"),
        ("open b 1", "open y 1", "COLUMNS has no column `y`"),
        ("ENDATA", " IF open b 0\nENDATA", "the row `open` has two indicators"),
    ] {
        let error = AnyMip::read(&text.replace(old, new), &ReadOptions::default()).err().unwrap();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
