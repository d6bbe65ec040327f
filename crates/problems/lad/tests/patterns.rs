//! Patterns against brute force, theories on data with and without a rule, and the reader.

use matheur_core::{Problem, Rng};
use matheur_lad::*;
use matheur_mip::Mip;
use matheur_testing::{cases, outcome, reaches, read, refusal};

#[test]
fn all_find_the_largest_box_of_brute_force() {
    for seed in cases(12) {
        let text = generate(25, 2, seed).replace("\n7,", "\n?,");
        let instance = read::<LadPattern>(&text);
        // Each side has one of ten cuts, or none.
        let condition = |side: usize, cut: usize| {
            (cut < 10).then_some(Condition {
                attribute: side / 2,
                is_above: side % 2 == 1,
                cut: cut as f64 + 0.5 - (side % 2) as f64,
            })
        };
        let pattern = |code: usize| Pattern {
            class: 0,
            conditions: (0..4)
                .filter_map(|side| condition(side, code / 11_usize.pow(side as u32) % 11))
                .collect(),
        };
        let optimum = (0..11_usize.pow(4))
            .filter_map(|it| LadPattern::check(&instance, &pattern(it)).validate(None).ok())
            .reduce(f64::max);
        assert!(
            reaches::<LadPattern, Exact>(&text, None, optimum)
                && reaches::<LadPattern, Mip>(&text, None, optimum),
            "{text}"
        );
        assert!(reaches::<LadPattern, CrossEntropy>(&text, Some(5), optimum), "{text}");
    }
    for text in cases(4).map(|seed| generate(80, 6, seed)) {
        assert!(reaches::<LadPattern, Mip>(
            &text,
            None,
            outcome::<LadPattern, Exact>(&text, "", None).1
        ));
    }
}

#[test]
fn a_rule_is_learnt_and_noise_is_not() {
    let (text, mut rng) = (generate(200, 4, 1), Rng::new(1));
    let noise = String::from_iter(
        text.lines().map(|it| format!("{}{}\n", &it[..it.len() - 1], rng.below(2))),
    );
    assert!(outcome::<Lad, MaxPatterns>(&text, "fuzziness=0.02", None).1 > Some(85.0));
    assert!(outcome::<Lad, CrossEntropy>(&text, "population=20", None).1 > Some(85.0));
    assert!(outcome::<Lad, CrossEntropy>(&noise, "population=20", None).1.unwrap() < 62.0);
}

#[test]
fn a_pool_has_more_patterns_than_one_of_size_1() {
    let text = String::from_iter((0..60).map(|row| {
        let (first, second) = (7 * row % 10, (3 * row + row / 10) % 10);
        format!("{first},{second},{},{}\n", row * row % 7, u8::from(first + second >= 10))
    }));
    let [single, pooled] = ["pool=1", ""].map(|it| outcome::<Lad, CrossEntropy>(&text, it, None).0);
    assert!(pooled.facts["patterns"] > single.facts["patterns"]);
}

#[test]
fn a_spreadsheets_table_reads_as_a_plain_one_and_faults_are_named() {
    let saved =
        "Patients;;\r\nsize;colour;class\r\n1,5;Red;yes\r\n;;\r\n?;blue;No\r\n2;red;YES\r\n3;;no";
    assert_eq!(Lad::write(&read::<Lad>(saved)), "1.5,0,1,0\n?,1,0,1\n2,0,1,0\n3,?,?,1\n");
    assert!(
        refusal::<Lad>("1,a\n2,b\n3,a\n4,c\n")
            .starts_with("line 4, column 2: the last field is the class")
    );
    assert!(
        refusal::<Lad>("1,a\n2,b\nx,a\n4,b\n")
            .starts_with("line 3, column 1: this is not a number")
    );
}
