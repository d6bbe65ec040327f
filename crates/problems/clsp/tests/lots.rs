//! The algorithms against brute force and the MIP solver, and the reader and the checker.

use matheur_clsp::*;
use matheur_core::Problem;
use matheur_core::trial::{cases, outcome, reaches, read, refusal};
use matheur_mip::Mip;

#[test]
fn mip_equals_brute_force_over_whole_amounts() {
    // With unit times of 1, some optimum makes whole amounts.
    for seed in cases(15) {
        let mut rng = matheur_core::Rng::new(seed);
        let mut row = |ranges: &[usize]| {
            Vec::from_iter(ranges.iter().map(|&it| rng.below(it).to_string())).join(" ")
        };
        let text = format!(
            "2 3\n1\n{}\n1 {}\n1 {}\n{}\n{}\n{}\n",
            3 + seed % 4,
            row(&[4, 2, 9]),
            row(&[4, 2, 9]),
            row(&[2, 2]),
            row(&[3, 3]),
            row(&[4, 4])
        );
        let instance = read::<Clsp>(&text);
        let plan = |code: usize| Solution {
            production: [0, 3]
                .map(|item| (0..3).map(|it| (code / 7_usize.pow(item + it) % 7) as f64).collect())
                .into(),
        };
        let optimum = (0..7_usize.pow(6))
            .filter_map(|it| Clsp::check(&instance, &plan(it)).confirm(None).ok())
            .reduce(f64::min);
        assert!(
            reaches::<Clsp, Mip>(&text, None, optimum)
                && reaches::<Clsp, Best>(&text, None, optimum),
            "{text}"
        );
    }
}

#[test]
fn cross_entropy_and_its_bound_lie_close_around_the_optimum() {
    for text in cases(6).map(|seed| generate(4, 6, seed)) {
        let (optimum, (outcome, found)) = (
            outcome::<Clsp, Mip>(&text, "", None).1.unwrap(),
            outcome::<Clsp, CrossEntropy>(&text, "", Some(3000)),
        );
        assert!(
            (0.85..=1.000001).contains(&(outcome.bound.unwrap() / optimum))
                && found.unwrap() <= 1.01 * optimum,
            "{text}"
        );
    }
}

#[test]
fn blocks_of_15_items_read_back_and_faults_are_named() {
    let text = generate(17, 2, 1);
    assert_eq!(Clsp::write(&read::<Clsp>(&format!("{text}Bi hi su su\n time cost\n"))), text);
    let small = "1 2\n1\n9\n1 1 2 5\n4\n4\n";
    assert!(
        refusal::<Clsp>(&small.replace("4\n4", "4\n-4"))
            .starts_with("line 6, column 1: a demand must be from 0")
    );
    assert!(refusal::<Clsp>(&small.replace("4\n4", "4 1\n4")).contains("one word more"));
    let violations = |amounts: [f64; 2]| {
        Clsp::check(&read::<Clsp>(small), &Solution { production: vec![amounts.into()] })
            .violations
            .concat()
    };
    assert_eq!(violations([8.0, 0.0]), "period 0 takes 10, over the capacity of 9");
    assert_eq!(violations([3.0, 5.0]), "item 0 is 1 short in period 0");
}
