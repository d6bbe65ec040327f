//! The algorithms against brute force and the MIP solver, and the reader and the checker.

use matheur_core::Problem;
use matheur_core::tolerance::TIE;
use matheur_mip::Mip;
use matheur_scp::*;
use matheur_testing::magnitudes::{Magnitudes, Truth, solver_proves_most, tuples, words};
use matheur_testing::{cases, outcome, reaches, read, refusal};

#[test]
fn all_reach_the_optimum_of_brute_force() {
    for seed in cases(40) {
        let text = generate(4 + seed as usize % 12, 11, 3, seed);
        // Some have fractions and zeros among their costs.
        let text = if seed % 2 == 0 { text } else { text.replacen("\n ", "\n 0.", 1) };
        let instance = read::<Scp>(&text);
        let solutions = (0..1 << 11)
            .map(|set| Solution { columns: (0..11).filter(|it| set >> it & 1 == 1).collect() });
        let optimum = solutions
            .filter_map(|it| Scp::check(&instance, &it).validate(None).ok())
            .reduce(f64::min);
        assert!(
            reaches::<Scp, Exact>(&text, None, optimum)
                && reaches::<Scp, Mip>(&text, None, optimum)
        );
        assert!(
            reaches::<Scp, Best>(&text, Some(5), optimum)
                && reaches::<Scp, Lagrangian>(&text, Some(20), optimum),
            "{text}"
        );
        assert!(reaches::<Scp, Tabu>(&text, Some(20_000), optimum), "{text}");
    }
}

#[test]
fn tabu_search_has_a_bound_only_with_its_dual_phases() {
    let text = generate(70, 150, 8, 1);
    let optimum = outcome::<Scp, Exact>(&text, "", None).1.unwrap();
    let bound = |settings| outcome::<Scp, Tabu>(&text, settings, Some(3000)).0.bound;
    assert!(bound("").is_some_and(|bound| 0.8 * optimum < bound && bound <= optimum));
    assert_eq!(bound("primal_dual=false"), None);
}

#[test]
fn exact_equals_mip_where_it_must_branch() {
    let mut nodes = 0;
    for seed in cases(8) {
        let text = generate(70, 150, 8, seed);
        let (outcome, optimum) = outcome::<Scp, Exact>(&text, "", None);
        assert!(reaches::<Scp, Mip>(&text, None, optimum));
        nodes += outcome.work;
    }
    assert!(nodes > 20);
}

#[test]
fn both_layouts_give_the_same_instance_and_faults_are_named() {
    let by_row = "2 3\n5 6 7\n2\n1 3\n2\n2 3\n";
    assert_eq!(
        Scp::write(&read::<Scp>(by_row)),
        Scp::write(&read::<Scp>("2 3\n5 1 1\n6 1 2\n7 2 2 1\n"))
    );
    assert!(
        refusal::<Scp>(&by_row.replace("1 3", "1 4"))
            .starts_with("line 4, column 3: a column must be")
    );
    assert!(refusal::<Scp>(&by_row[..16]).contains("cut short"));
    assert_eq!(
        Scp::check(&read::<Scp>(by_row), &Solution { columns: vec![0] }).violations,
        ["row 1 is not covered"]
    );
    assert!(reaches::<Scp, Exact>("2 1\n5\n1\n1\n0\n", None, None));
}

fn of_any_magnitude(seed: u64) -> Truth {
    let mut draw = Magnitudes::new(seed, 14);
    let costs = draw.list(10);
    let rows = [(); 12].map(|()| [(); 3].map(|()| draw.rng.below(10)));
    let lists = rows.map(|it| format!("3\n{} {} {}\n", it[0] + 1, it[1] + 1, it[2] + 1));
    let covers =
        tuples(2, 10).filter(|taken| rows.iter().all(|row| row.iter().any(|&it| taken[it] == 1)));
    let optimum = covers.map(|taken| (0..10).map(|it| costs[it] * taken[it] as i128).sum()).min();
    Truth::in_thousandths(format!("12 10\n{}\n{}", words(&costs), lists.concat()), optimum)
}

#[test]
fn rows_are_covered_at_every_magnitude() {
    let all = Vec::from_iter(cases(150).map(of_any_magnitude));
    for truth in &all {
        truth.is_proved_by::<Scp, Exact>();
        truth.holds::<Scp, Lagrangian>(Some(3), TIE);
        truth.holds::<Scp, Tabu>(Some(1500), TIE);
    }
    solver_proves_most::<Scp, Mip>(&all);
}
