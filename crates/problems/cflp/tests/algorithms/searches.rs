use matheur_cflp::Cflp;
use matheur_core::abilities::Generated;
use matheur_core::{Status, Stop};

use crate::{awkward, cases, is_close, run};

const SEARCHES: [&str; 4] = ["blind", "steepest-descent", "next-descent", "tabu"];

#[test]
fn shortcuts_change_no_step_even_among_ties() {
    for seed in cases(24) {
        let text =
            if seed % 8 == 0 { Cflp::stand_in(seed) } else { awkward::instance(14, 20, seed) };
        let share = ["0.2", "0.35", "0.5"][seed as usize % 3];
        for search in SEARCHES {
            let [with, without] = ["true", "false"].map(|on| {
                run(&text, search, &[("available", share), ("shortcuts", on)], Some(120)).1
            });
            assert_eq!(with, without, "{search}, seed {seed}");
        }
    }
}

#[test]
fn both_subsolvers_take_the_same_steps() {
    let text = matheur_cflp::generate(24, 25, 8.0, 1).to_orlib();
    for search in SEARCHES {
        let [native, highs] = ["native", "highs"]
            .map(|subsolver| run(&text, search, &[("subsolver", subsolver)], Some(25)).1);
        assert!(native.len() > 1 && native.len() == highs.len());
        for (ours, theirs) in native.iter().zip(&highs) {
            assert!(
                ours.0 == theirs.0
                    && is_close(ours.1, theirs.1)
                    && ours.2["open"] == theirs.2["open"]
            );
        }
    }
}

#[test]
fn the_whole_share_gives_the_optimum_but_claims_no_proof() {
    let text = Cflp::stand_in(2);
    let optimum = run(&text, "exact", &[], None).1.last().unwrap().1;
    for search in SEARCHES {
        let (outcome, trajectory) = run(&text, search, &[("available", "1")], Some(30));
        assert_eq!(
            (outcome.status, outcome.stop, outcome.work),
            (Status::Feasible, Stop::WorkLimit, 30)
        );
        assert!(trajectory.len() == 1 && is_close(trajectory[0].1, optimum));
    }
}

#[test]
fn a_share_that_is_too_small_is_repaired_and_an_infeasible_instance_ends() {
    for search in SEARCHES {
        assert_eq!(
            run(&Cflp::stand_in(3), search, &[("available", "0")], Some(5)).0.status,
            Status::Feasible
        );
        assert_eq!(run("2 1 3 1 3 1 7 1 1", search, &[], Some(5)).0.status, Status::Infeasible);
    }
}

#[test]
fn where_the_open_sites_fill_the_share_only_a_spare_site_lets_a_search_move() {
    // With equal capacities, a repaired subproblem needs every one of its sites.
    let instance = with_equal_capacities(&matheur_cflp::generate(20, 30, 4.0, 1).to_orlib(), 4.5);
    let steps = |search, when_full| {
        let settings = [("available", "0.1"), ("when_full", when_full)];
        run(&instance, search, &settings[..1 + usize::from(search != "blind")], Some(400)).1
    };
    let blind = steps("blind", "");
    for search in &SEARCHES[1..] {
        assert_eq!(steps(search, "none"), blind, "{search}");
        let in_full = [("available", "0.1"), ("shortcuts", "false")];
        assert_eq!(run(&instance, search, &in_full, Some(400)).1, blind, "{search}");
        assert!(steps(search, "one-more").last().unwrap().1 < blind.last().unwrap().1, "{search}");
    }
    // A descent solves its start and ten copies of it, and only a start can be a new best.
    let copies = steps("steepest-descent", "same");
    assert!(copies.len() > 1 && copies.iter().all(|it| it.0 % 11 == 1));
}

/// The same OR-Library file, in which so many sites together hold just the demand.
fn with_equal_capacities(text: &str, sites_needed: f64) -> String {
    let mut numbers: Vec<f64> = text.split_whitespace().map(|it| it.parse().unwrap()).collect();
    let sites = numbers[0] as usize;
    let demand: f64 = numbers[2 + 2 * sites..].iter().step_by(sites + 1).sum();
    (0..sites).for_each(|site| numbers[2 + 2 * site] = demand / sites_needed);
    Vec::from_iter(numbers.iter().map(f64::to_string)).join(" ")
}
