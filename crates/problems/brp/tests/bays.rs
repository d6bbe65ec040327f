//! The algorithms against brute force, and the reader and the checker.

use matheur_brp::*;
use matheur_core::{Problem, Status};
use matheur_mip::Mip;
use matheur_testing::{cases, outcome, reaches, read, refusal};

/// The bay's height limit, and the corridor's width and height.
type Limits = (usize, usize, usize);

/// The fewest moves, if there are at most `most`.
fn brute_force(mut stacks: Vec<Vec<u16>>, limits: Limits, mut most: usize) -> Option<usize> {
    let Some(next) = stacks.concat().into_iter().min() else { return Some(0) };
    let from = stacks.iter().position(|it| it.contains(&next))?;
    let (block, mut fewest) = (stacks[from].pop()?, None);
    if block == next {
        return brute_force(stacks, limits, most);
    }
    let open =
        Vec::from_iter((0..stacks.len()).filter(|&it| it != from && stacks[it].len() < limits.0));
    let is_inside = |it: usize| it.abs_diff(from) <= limits.1 && stacks[it].len() < limits.2;
    for &to in open.iter().filter(|&&it| is_inside(it) || !open.iter().any(|&it| is_inside(it))) {
        let mut after = stacks.clone();
        after[to].push(block);
        if let Some(rest) = most.checked_sub(1).and_then(|it| brute_force(after, limits, it)) {
            (fewest, most) = (Some(rest + 1), rest);
        }
    }
    fewest
}

#[test]
fn all_reach_the_optimum_of_brute_force() {
    for seed in cases(120) {
        let (tiers, width) = [(2, 3), (3, 2), (3, 3), (4, 3), (3, 4), (2, 4)][seed as usize % 6];
        // Low limits leave some without a solution.
        let text = generate(tiers, width, seed).replacen(
            &format!(" {}\n", tiers + 2),
            &format!(" {}\n", tiers + seed as usize / 6 % 4),
            1,
        );
        let bay = read::<Brp>(&text);
        let optimum = brute_force(bay.stacks, (bay.height, 99, 99), 99).map(|it| it as f64);
        assert!(
            reaches::<Brp, Exact>(&text, None, optimum)
                && reaches::<Brp, Best>(&text, None, optimum),
            "{text}"
        );
        assert!(tiers * width > 9 || reaches::<Brp, Mip>(&text, None, optimum), "{text}");
        for settings in ["", "rules=author width=1"] {
            let found = outcome::<Brp, Corridor>(&text, settings, Some(50)).1;
            assert_eq!(found.is_some(), optimum.is_some(), "{settings} on {text}");
            assert!(found <= optimum.map(|it| it + 1.0), "{settings} on {text}");
        }
        let (whole, found) = outcome::<Brp, CorridorDp>(&text, "width=9", None);
        assert!(found == optimum && [Status::Optimal, Status::Infeasible].contains(&whole.status));
    }
}

#[test]
fn the_dynamic_program_finds_the_optimum_of_its_corridor_and_proves_no_more() {
    let mut losses = 0;
    for seed in cases(60) {
        let text = generate(3, 4 + seed as usize % 2, seed);
        let (bay, optimum) = (read::<Brp>(&text), outcome::<Brp, Exact>(&text, "", None).1);
        for (width, height, prunes) in [(1, 9, true), (1, 9, false), (2, 3, false), (2, 4, true)] {
            let least = brute_force(bay.stacks.clone(), (bay.height, width, height), 99);
            let settings = format!("width={width} height={height} prunes={prunes}");
            let (ended, found) = outcome::<Brp, CorridorDp>(&text, &settings, None);
            assert_eq!(found, least.map(|it| it as f64), "{settings} on {text}");
            assert!(found == optimum || ended.status == Status::Feasible, "{settings} on {text}");
            losses += u32::from(found != optimum);
        }
    }
    assert!(losses > 0);
}

#[test]
fn the_authors_rules_need_one_pass_where_the_corridor_is_the_whole_bay() {
    let passes = |settings: &str| {
        let settings = format!("rules=author {settings}");
        outcome::<Brp, Corridor>(&generate(3, 8, 1), &settings, Some(9)).0.work
    };
    // This seed draws the greatest width.
    assert_eq!(["width=1", "width=4", "width=1 any_width=true"].map(passes), [9, 1, 1]);
}

#[test]
fn deepening_and_an_unbounded_beam_agree_where_a_narrow_beam_fails() {
    let mut gains = 0;
    for text in cases(60).map(|seed| generate(6, 4, seed)) {
        let optimum = outcome::<Brp, Exact>(&text, "", None).1;
        assert!(reaches::<Brp, Best>(&text, None, optimum), "{text}");
        gains += u32::from(outcome::<Brp, Best>(&text, "", Some(6)).1 != optimum);
    }
    assert!(gains > 0);
}

#[test]
fn the_bay_of_figure_1_takes_four_moves_and_faults_are_named() {
    let text = "3 7\n2 2 3\n3 1 4 5\n2 6 7\n";
    assert!(reaches::<Brp, Exact>(text, None, Some(4.0)));
    assert!(
        refusal::<Brp>(&text.replace('5', "4"))
            .starts_with("line 3, column 7: block 4 is there twice")
    );
    let violations = |moves: &[usize]| {
        Brp::check(&read::<Brp>(text), &Solution { moves: moves.to_vec() }).violations.concat()
    };
    assert_eq!(violations(&[2]), "the moves end while block 4 lies on block 1");
    assert_eq!(violations(&[1]), "move 0 leaves block 5 in its stack");
}

#[test]
fn the_height_limit_may_come_before_the_number_of_blocks() {
    let stacks = "3 3 1 8\n3 2 7 5\n3 4 9 6\n";
    for head in ["3 4 9", "3 9 4"] {
        let text = format!("{head}\n{stacks}");
        let bay = read::<Brp>(&text);
        assert_eq!((bay.height, brute_force(bay.stacks, (4, 99, 99), 99)), (4, Some(9)));
        assert!(reaches::<Brp, Exact>(&text, None, Some(9.0)));
        assert!(refusal::<Brp>(&text.replace("3 4 9 6", "2 4 9")).contains("block 6 of 9"));
    }
}
