//! The algorithms against brute force, and the reader and the checker.

use matheur_core::Problem;
use matheur_core::abilities::Generated;
use matheur_mip::Mip;
use matheur_reliability::*;
use matheur_testing::magnitudes::{Truth, solver_proves_most, tuples};
use matheur_testing::{cases, outcome, reaches, read, refusal};

fn brute_force<const SOFTWARE: bool>(instance: &Instance) -> Option<f64> {
    let (places, levels) =
        (instance.subsystems.concat().len() as u32, instance.most.unwrap_or(1) + 1);
    let solution = |mut code: usize| {
        let mut digit = |_| (code % levels, code /= levels).0;
        Solution {
            counts: instance
                .subsystems
                .iter()
                .map(|it| (0..it.len()).map(&mut digit).collect())
                .collect(),
        }
    };
    (0..levels.pow(places))
        .filter_map(|it| {
            Reliability::<SOFTWARE>::check(instance, &solution(it)).validate(None).ok()
        })
        .reduce(f64::max)
}

fn holds<const SOFTWARE: bool>(text: &str) {
    let optimum = brute_force::<SOFTWARE>(&read::<Reliability<SOFTWARE>>(text));
    assert!(
        reaches::<Reliability<SOFTWARE>, Exact>(text, None, optimum)
            && reaches::<Reliability<SOFTWARE>, Mip>(text, None, optimum),
        "{text}"
    );
    let tabu = outcome::<Reliability<SOFTWARE>, Tabu>(text, "", Some(5000)).1;
    let entropy = outcome::<Reliability<SOFTWARE>, CrossEntropy>(text, "", Some(60_000)).1;
    assert!(
        [tabu, entropy].iter().all(|&it| it >= optimum.map(|it| 0.98 * it)),
        "{tabu:?} {entropy:?} {optimum:?} {text}"
    );
}

#[test]
fn exact_and_mip_equal_brute_force_and_the_heuristics_come_near() {
    for seed in cases(16) {
        // Some budgets are too low for any system.
        let text = Srp::generate(&format!("srp/3-{seed}"))
            .unwrap()
            .replace("BUDGETS: 24", &format!("BUDGETS: {}", 6 + 2 * (seed % 16)));
        holds::<true>(&text);
        let lines = Vec::from_iter(text.lines().filter(|it| !it.starts_with("PROGRAM")));
        holds::<false>(&lines.join("\n").replace("MODULES: 3", "SUBSYSTEMS: 3\nMOST: 2"));
    }
}

fn fyffe(settings: &str, samples: u64) -> f64 {
    let text = Rap::generate("rap/fyffe-w191").unwrap();
    outcome::<Rap, CrossEntropy>(&text, settings, Some(samples)).1.unwrap()
}

#[test]
fn learning_from_the_drawn_samples_beats_learning_from_the_projected_ones_and_none() {
    let [drawn, projected, none] =
        ["", "feedback=projected", "smoothing=0"].map(|it| fyffe(it, 10_000));
    assert!(drawn > projected.max(none) + 0.003, "{drawn} {projected} {none}");
}

#[test]
fn faults_are_named() {
    let text = "SUBSYSTEMS: 2\nMOST: 2\nBUDGETS: 5\nCOMPONENTS: 2\n1 0.9 2\n2 0.5 1\n";
    assert!(reaches::<Rap, Exact>(text, None, Some(0.675)));
    assert!(
        refusal::<Rap>(&text.replace("0.9", "90"))
            .starts_with("line 5, column 3: its reliability must be")
    );
    assert!(
        refusal::<Rap>(&text.replace("2 0.5", "1 0.5")).contains("subsystem 2 has no component")
    );
    let check = Rap::check(&read::<Rap>(text), &Solution { counts: vec![vec![3], vec![0]] });
    assert_eq!(
        check.violations,
        [
            "subsystem 0 has 3 components",
            "subsystem 1 has 0 components",
            "it uses 6 of budget 0, which is 5"
        ]
    );
}

/// Two subsystems of two choices, whose reliabilities are whole millionths from nearly 0 to 1.
fn of_any_magnitude(seed: u64, is_software: bool) -> Truth {
    const ONE: i128 = 1_000_000;
    let mut rng = matheur_core::Rng::new(seed);
    let unit = [1, 1001][rng.below(2)];
    let choices = [(); 4].map(|()| {
        (
            [1, ONE / 2, ONE - 1, ONE, 1 + rng.below(999_999) as i128][rng.below(5)],
            unit * rng.below(4),
        )
    });
    let budget = unit * rng.below(9);
    let head = if is_software { "MODULES: 2" } else { "SUBSYSTEMS: 2\nMOST: 2" };
    let mut text = format!(
        "{head}\nBUDGETS: {budget}\n{}COMPONENTS: 4\n",
        if is_software { "PROGRAM: 1 1 2\n" } else { "" }
    );
    text.extend(
        (0..4).map(|it| format!("{} {}e-6 {}\n", 1 + it / 2, choices[it].0, choices[it].1)),
    );
    let works = |counts: &[usize], first: usize| {
        let size = counts[first] + counts[first + 1];
        let fails: i128 =
            (first..first + 2).map(|it| (ONE - choices[it].0).pow(counts[it] as u32)).product();
        (1..=2).contains(&size).then(|| ONE * ONE - fails * ONE.pow(2 - size as u32))
    };
    let designs = tuples(if is_software { 2 } else { 3 }, 4);
    let fitting = designs
        .filter(|counts| (0..4).map(|it| counts[it] * choices[it].1).sum::<usize>() <= budget);
    let best = fitting.filter_map(|it| Some(works(&it, 0)? * works(&it, 2)?)).max();
    Truth { text, optimum: best.map(|it| it as f64 / 1e24) }
}

#[test]
fn systems_are_designed_at_every_magnitude() {
    let [hardware, software] =
        [false, true].map(|it| Vec::from_iter(cases(100).map(|seed| of_any_magnitude(seed, it))));
    hardware.iter().for_each(Truth::is_proved_by::<Rap, Exact>);
    software.iter().for_each(Truth::is_proved_by::<Srp, Exact>);
    solver_proves_most::<Rap, Mip>(&hardware);
    solver_proves_most::<Srp, Mip>(&software);
}
