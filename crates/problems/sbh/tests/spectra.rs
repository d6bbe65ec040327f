//! The algorithms against brute force and planted sequences, and the reader and the checker.

use matheur_core::{Problem, Status};
use matheur_mip::Mip;
use matheur_sbh::*;
use matheur_testing::{cases, outcome, reaches, read, refusal};

fn brute_force(instance: &Instance, solution: &mut Solution) -> f64 {
    let Ok(mut best) = Sbh::check(instance, solution).validate(None) else { return 0.0 };
    for next in 0..instance.oligos.len() {
        solution.order.push(next);
        best = best.max(brute_force(instance, solution));
        solution.order.pop();
    }
    best
}

#[test]
fn all_reach_the_optimum_of_brute_force() {
    for seed in cases(24) {
        // Some have an oligo of another length, or no room for any.
        let odd = ["\n", "\nAC\n", "\nAAAAAA\n"][seed as usize % 3];
        let text = generate(2 + seed as usize % 7, 4, seed).replacen('\n', odd, 1);
        let text = if seed == 0 { text.replace("LENGTH: 4", "LENGTH: 3") } else { text };
        let optimum = Some(brute_force(&read::<Sbh>(&text), &mut Solution { order: Vec::new() }));
        assert!(
            reaches::<Sbh, Mip>(&text, None, optimum)
                && reaches::<Sbh, Exact>(&text, None, optimum)
                && reaches::<Sbh, Best>(&text, Some(8), optimum),
            "{text}"
        );
        assert!(reaches::<Sbh, Corridor>(&text, Some(20_000), optimum), "{text}");
    }
}

/// The fewest letters for each set of oligos and its last, by dynamic programming.
fn most_oligos(Instance { oligos, length, .. }: &Instance) -> f64 {
    let added = |from: &Vec<u8>, to: &Vec<u8>| {
        to.len() - (0..to.len().min(from.len())).rfind(|&it| from.ends_with(&to[..it])).unwrap()
    };
    let steps =
        Vec::from_iter(oligos.iter().map(|a| Vec::from_iter(oligos.iter().map(|b| added(a, b)))));
    let (count, mut most) = (oligos.len(), 0);
    let mut letters = vec![vec![usize::MAX / 2; count]; 1 << count];
    for set in 1..1_usize << count {
        for last in (0..count).filter(|it| set >> it & 1 == 1) {
            let rest = set ^ 1 << last;
            let longer = (0..count).map(|it| letters[rest][it] + steps[it][last]).min().unwrap();
            letters[set][last] = if rest == 0 { oligos[last].len() } else { longer };
            most = most.max(if letters[set][last] <= *length { set.count_ones() } else { 0 });
        }
    }
    most.into()
}

#[test]
fn exact_equals_a_dynamic_program_on_spectra_full_of_cycles() {
    let mut branched = 0;
    for seed in cases(300) {
        let (mut rng, mut oligos) =
            (matheur_core::Rng::new(seed), std::collections::BTreeSet::new());
        while oligos.len() < 10 {
            let period =
                String::from_iter((0..2 + rng.below(3)).map(|_| ['A', 'C', 'G'][rng.below(3)]));
            let starts = (0..period.len()).filter(|_| rng.below(5) > 0);
            oligos.extend(starts.map(|it| format!("{}\n", &period.repeat(5)[it..it + 5])));
        }
        let text = format!("LENGTH: {}\n{}", 5 + rng.below(22), String::from_iter(oligos));
        let (ended, found) = outcome::<Sbh, Exact>(&text, "", None);
        assert_eq!(
            (ended.status, found),
            (Status::Optimal, Some(most_oligos(&read::<Sbh>(&text)))),
            "{text}"
        );
        assert!(outcome::<Sbh, Exact>(&text, "", Some(1)).0.bound >= found, "{text}");
        branched += u32::from(ended.work > 2);
    }
    assert!(branched > 100, "{branched}");
}

#[test]
fn best_reaches_the_planted_value() {
    assert!(cases(3).all(|seed| outcome::<Sbh, Best>(&generate(100, 10, seed), "", Some(3)).1 >= Some(80.0)));
}

#[test]
fn the_surveys_two_oligos_overlap_by_five_and_faults_are_named() {
    let check = |length| {
        Sbh::check(
            &read::<Sbh>(&format!("LENGTH: {length}\nTAAATCCTGT\ncctgtcctgt")),
            &Solution { order: vec![0, 1] },
        )
    };
    assert!(
        check(15).is_feasible()
            && check(14).violations == ["the sequence has 15 letters, over the length of 14"]
    );
    assert!(
        refusal::<Sbh>("ACGT\nACXT").starts_with("line 2, column 1")
            && refusal::<Sbh>("ACGT").contains("--length")
    );
}

#[test]
fn a_stated_count_shows_that_a_file_is_cut() {
    let text = "LENGTH: 4\nOLIGOS: 2\nACG\nCGT";
    assert_eq!(refusal::<Sbh>(text), "accepted");
    assert!(refusal::<Sbh>(&text[..text.len() - 4]).contains("states 2 oligos, but has 1"));
}
