//! A problem that a study declares, with a checker that is a program.

use serde_json::json;

use crate::sandbox::Sandbox;

/// A solution is a number, which is its own objective, and may not pass the number in the file.
const CHECKER: &str = r#"limit=$(cat "$2")
while read -r value; do
    if ((value <= limit)); then echo "{\"feasible\": true, \"objective\": $value}"
    else echo '{"feasible": false, "objective": null, "violations": ["too large"]}'; fi
done"#;
const STUDY: &str = "time_limit = 60\nwarmup = 0\nalgorithms = ['count.sh']\n
[[problem]]\nname = 'count'\nsense = 'maximize'\nchecker = 'check.sh'\n";

fn sandbox(head: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("nine.num", "9");
    sandbox.write("check.sh", CHECKER);
    sandbox.write("count.sh", r#"echo "$2" >> .calls; for n in 3 8; do echo "{\"solution\": $n, \"objective\": $n}"; done"#);
    sandbox.write("study.toml", format!("{head}\n{STUDY}"));
    sandbox
}

fn nine() -> Sandbox {
    sandbox("instances = [{ file = 'nine.num', optimum = 9 }]")
}

fn calls(sandbox: &Sandbox) -> usize {
    sandbox.read(".calls").lines().count()
}

fn mean_gap(sandbox: &Sandbox) -> String {
    let findings = sandbox.run("run study.toml --json").exits(0).json();
    format!("{:.2}", findings["algorithms"][0]["mean"].as_f64().unwrap())
}

#[test]
fn its_runs_are_checked_stored_replayed_and_outdated_by_a_new_checker() {
    let sandbox = nine();
    assert_eq!(mean_gap(&sandbox), "11.11");
    assert!(sandbox.read(".calls").ends_with("/instance.num\n"));
    let (path, record) = sandbox.records("results/study").pop_first().unwrap();
    assert_eq!((&record["objective"], record["trace"].as_array().unwrap().len()), (&json!(8.0), 2));
    sandbox.run("run study.toml").exits(0).says("| 1 | 1 | 0 |");
    sandbox.run(&format!("replay {path:?} --run-programs")).exits(0).says("The result is the same");
    sandbox
        .run(&format!("verify nine.num {path:?} --problem study.toml"))
        .exits(0)
        .says("objective 8");
    sandbox
        .run("solve nine.num --problem study.toml:count --algo count.sh --target 3")
        .exits(0)
        .says("(target) objective 3");
    sandbox.write("check.sh", CHECKER.replace("<= limit", "<= limit - 2"));
    sandbox
        .run("run study.toml")
        .exits(1)
        .says("line 2 of its output: infeasible solution: too large");
}

#[test]
fn the_checkers_time_is_not_the_algorithms() {
    let sandbox = nine();
    sandbox.write("check.sh", format!("sleep 2\n{CHECKER}"));
    let result =
        sandbox.run("solve nine.num --problem study.toml --algo count.sh --time-limit 1.9 --json");
    let result = result.exits(0).json();
    assert_eq!((&result["stop"], &result["objective"]), (&json!("finished"), &json!(8.0)));
}

#[test]
fn a_broken_checker_is_named_and_loses_no_run() {
    let sandbox = nine();
    let good = r#"{"feasible": true, "objective": 3}"#;
    for (checker, cause) in [
        (
            "echo oops >&2; exit 4".to_owned(),
            "died (exit status: 4) without an answer to the solution `3`; the end of its error output: oops",
        ),
        (format!("echo '{good}'"), "ended without an answer to the solution `8`"),
        ("echo loading".to_owned(), "answered `loading`"),
        (r#"echo '{"feasible": true}'"#.to_owned(), "needs a finite `objective`"),
        (format!("yes '{good}'"), "more answers than it got solutions"),
    ] {
        sandbox.write("check.sh", checker);
        sandbox
            .run("run study.toml")
            .exits(2)
            .says("the checker of `count` (check.sh)")
            .says(cause);
        assert!(sandbox.records("results/study").is_empty());
    }
    let study = sandbox.read("study.toml");
    sandbox.write("study.toml", format!("{study}time_limit = 0.2"));
    sandbox.write("check.sh", "sleep 600");
    sandbox.run("run study.toml").exits(2).says("within its `time_limit` of 0.2 s");
    sandbox.write("study.toml", study);
    sandbox.write("check.sh", CHECKER);
    assert_eq!((mean_gap(&sandbox), calls(&sandbox)), ("11.11".to_owned(), 1));
}

#[test]
fn reference_values_come_from_a_table_and_a_wrong_one_can_be_mended() {
    let sandbox = sandbox("instances = ['*.num']\nreferences = 'values.csv'");
    sandbox
        .write("values.csv", "\u{feff}Instance;Optimum;Best known\r\nnine;;10,0\r\nother;1;\r\n");
    assert_eq!(mean_gap(&sandbox), "20.00");
    sandbox.write("values.csv", "instance,optimum\nnine.num,7\n");
    sandbox.run("run study.toml").exits(1).says("beats the proven optimum 7");
    sandbox.run("run study.toml --out fresh").exits(1).says("beats the proven optimum 7");
    sandbox.write("values.csv", "instance,optimum\nnine.num,8\n");
    sandbox.run("run study.toml --out fresh --strict").exits(0);
    sandbox.write("values.csv", "instance,optimum\nten,8\n");
    sandbox.run("run study.toml").exits(2).says("none of the study's instances");
    sandbox.write("values.csv", "instance,optimum\nnine,8\n,9\n");
    sandbox.run("run study.toml").exits(2).says("has no instance");
    sandbox.write("values.csv", "instance,optimum\nnine,8\nnine,9\n");
    sandbox.run("run study.toml").exits(2).says("line 3");
}

#[test]
fn a_mistake_in_the_declaration_gets_its_line() {
    let sandbox = nine();
    let study = sandbox.read("study.toml");
    for (old, new, cause) in [
        ("'count'", "'cflp'", "line 6: there is a problem `cflp` already"),
        ("'maximize'", "'maximal'", "line 8"),
        ("checker", "cheker", "`checker`"),
        ("count.sh", "tabu", "line 4: the problem `count` has no built-in algorithms"),
        ("optimum = 9", "problem = 'cuont'", "`count`"),
    ] {
        sandbox.write("study.toml", study.replace(old, new));
        sandbox.run("run study.toml").exits(2).says(cause);
    }
}

#[test]
fn check_holds_a_study_to_its_gap_and_its_blessed_steps() {
    let sandbox =
        sandbox("instances = [{ file = 'nine.num', optimum = 9 }]\nmax_work = 5\nallowed_gap = 12");
    sandbox.write("other.sh", "echo '{\"solution\": 9}'");
    sandbox.write(
        "study.toml",
        sandbox.read("study.toml").replace("'count.sh'", "'count.sh', 'other.sh'"),
    );
    sandbox.run("check study.toml").exits(0).says("2 passed").says("no trajectory is checked");
    sandbox
        .run("check study.toml --allowed-gap 11")
        .exits(1)
        .says("is 11.111% worse than the recorded 9");
    assert!(sandbox.read("results/check/junit.xml").contains("<failure"));
    sandbox.run("check study.toml --bless").exits(0);
    sandbox.write("count.sh", sandbox.read("count.sh").replace("3 8", "4 8"));
    sandbox.run("check study.toml").exits(1).says("in step 1, and was at 3.0");
    sandbox.run("check study.toml --algo other.sh").exits(0).says("1 passed, 0 failed");
    sandbox.run("check study.toml --algo count.sh --bless").exits(0);
    sandbox.run("check study.toml").exits(0).says("2 passed");
    sandbox.run("check study.toml --algo cuont.sh").exits(2).says("`count.sh`");
}

#[test]
fn a_template_is_tuned_from_its_defaults() {
    let sandbox = nine();
    sandbox.write("eight.num", "8");
    sandbox.write("echo.sh", r#"echo "{\"solution\": $2}""#);
    sandbox.write(
        "space.toml",
        "command = 'echo.sh {instance} {n}'\nparameters.n = { range = [1, 2], default = 1 }",
    );
    sandbox.run("tune --algo echo --space space.toml --set-of '*.num' --problem study.toml --budget 40 --max-work 1").exits(0);
    assert!(sandbox.read("results/tune/tuned.toml").contains("n = 2"));
}

#[test]
#[ignore = "needs Slurm"]
fn a_broken_checker_loses_no_run_on_a_cluster() {
    crate::clusters::with_slurm();
    let sandbox = sandbox("instances = ['nine.num']\nrepetitions = 4");
    sandbox.write("check.sh", "exit 3");
    sandbox.run("run study.toml --executor slurm").exits(2).says("the checker of `count`");
    sandbox.write("check.sh", CHECKER);
    sandbox.run("run study.toml --executor slurm").exits(0).says("4 finished");
    assert_eq!(calls(&sandbox), 4);
}
