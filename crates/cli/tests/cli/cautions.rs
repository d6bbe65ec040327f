//! What a report says of how its runs came about.

use crate::sandbox::Sandbox;

fn finding(sandbox: &Sandbox, command: &str, key: &str) -> String {
    sandbox.run(&format!("{command} --json")).exits(0).json()[key].to_string()
}

#[test]
fn the_set_up_names_a_solver_only_if_a_run_called_it() {
    let sandbox = Sandbox::new();
    for (algorithm, is_named) in [("swap", false), ("mip", true), ("tabu:solver=highs", true)] {
        let command = format!("compare --set-of town-1.cfl --algo {algorithm} --max-work 2");
        let setup = finding(&sandbox, &command, "setup");
        assert_eq!(setup.contains("HiGHS"), is_named, "{setup}");
        assert_eq!(sandbox.read("results/compare/article/setup.tex").contains("HiGHS"), is_named);
    }
}

#[test]
fn a_program_that_can_read_the_optimum_is_taken_on_trust() {
    let sandbox = Sandbox::new();
    sandbox.write("f.txt", "FUNCTION: ackley\nSHIFT: 1 2\n");
    sandbox.write("peek.sh", r#"echo '{"solution": {"point": [1, 2]}}'"#);
    let command = "compare --set-of f.txt --algo pso --max-work 50";
    assert!(!finding(&sandbox, command, "warnings").contains("trust"));
    for key in ["warnings", "setup"] {
        let text = finding(&sandbox, &format!("{command} --algo peek.sh"), key);
        assert!(text.contains("are taken on trust") && !text.contains("results of pso"), "{text}");
    }
}

#[test]
fn an_algorithm_that_is_timed_later_than_its_rivals_is_said_to_be() {
    let sandbox = Sandbox::new();
    for (budget, is_said) in [("--time-limit 0.02", true), ("--max-work 2", false)] {
        let both = format!("compare --set-of town-1.cfl {budget} --algo swap --algo tabu");
        assert!(!finding(&sandbox, &both, "warnings").contains("interleaved"));
        let warnings = finding(&sandbox, &format!("{both} --algo tabu:tenure=2"), "warnings");
        assert_eq!(warnings.contains("not interleaved in 3 of 3"), is_said, "{warnings}");
    }
}

#[test]
fn a_tuning_that_only_buys_more_time_says_so() {
    let sandbox = Sandbox::new();
    for (name, cost) in [("a.lp", 1), ("b.lp", 2)] {
        sandbox.write(name, format!("min\n {cost} x\nst\n x <= 9\nbounds\n x >= 1\nend"));
    }
    let script = r#"case "$*" in *deep*) sleep 0.2; x=1;; *) x=2;; esac
echo "{\"solution\": {\"values\": [$x]}}""#;
    sandbox.write("search.sh", script);
    sandbox
        .write("space.toml", "parameters.step = { choices = ['flat', 'deep'], default = 'flat' }");
    let tune = "tune --algo search.sh --space space.toml --set-of ?.lp --max-work 1 --budget 30 --repetitions 1";
    assert!(finding(&sandbox, tune, "warnings").contains("may only come from more time"));

    // A later study in the folder is no test of that tuning, though it has the tuned parameters.
    let later =
        "--set-of ?.lp --algo search.sh --algo search.sh:step=deep --max-work 1 --repetitions 1";
    sandbox.run(&format!("compare {later} --out results/tune")).exits(0);
    assert!(!sandbox.run("report results/tune").exits(0).out.contains("never saw"));
    assert!(sandbox.read("results/tune/tuned.toml").contains("deep"));
}
