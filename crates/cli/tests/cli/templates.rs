//! What `matheur new` writes works as it is.

use serde_json::Value;

use crate::sandbox::{Sandbox, needs_modules};

fn new(kind: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("new {kind} 'my work'")).exits(0).says("cd 'my work'");
    sandbox
}

fn summary(sandbox: &Sandbox, profile: &str) -> Value {
    sandbox.read(&format!("results/{profile}/summary.json")).parse().unwrap()
}

#[test]
fn an_algorithm_is_checked_and_never_overwritten() {
    let sandbox = new("algorithm");
    let study = sandbox.read("my work/study.toml").replace("time_limit = 1", "max_work = 30");
    sandbox.write("my work/study.toml", &study);
    sandbox.run("check 'my work/study.toml' --algo greedy").exits(0).says("16 passed");
    sandbox.run("new algorithm 'my work'").exits(2).says("is there already");
    assert_eq!(sandbox.read("my work/study.toml"), study);
}

#[test]
fn blessing_warns_of_the_runs_that_a_time_limit_ends() {
    let sandbox = new("algorithm");
    let study = sandbox.read("my work/study.toml").replace("time_limit = 1", "time_limit = 0.3");
    sandbox.write("my work/study.toml", study.replace("instances/*", "instances/town-1"));
    let bless = "check 'my work/study.toml' --algo tabu --bless";
    sandbox.run(bless).says("2 run(s) depend on the clock");
}

#[test]
#[ignore = "needs Gurobi and OR-Tools"]
fn a_problem_is_compared_and_its_solvers_prove_the_planted_optima() {
    let sandbox = new("problem");
    sandbox.run("run 'my work/study.toml' --strict").exits(0).says("32 finished");
    sandbox.run("check 'my work/study.toml' --algo refill").exits(0);
    needs_modules(&["ortools", "gurobipy"]);
    sandbox.run("run 'my work/solvers.toml' --strict").exits(0);
    let records = sandbox.records("results/solvers");
    assert!(
        records.len() == 4
            && records.values().all(|it| it["status"] == "optimal" && it["objective"] == 6.0)
    );
}

#[test]
fn a_paper_is_reproduced_archived_and_audited_from_another_folder() {
    let sandbox = new("paper");
    sandbox.run("archive 'my work' --repetitions 6").exits(0);
    sandbox.run("reproduce 'my work'").exits(0).says("1 claim: 1 reproduced");
    let summary = summary(&sandbox, "quick");
    assert_eq!([&summary["audit"]["rerun"], &summary["audit"]["identical"]], [96, 96]);
    sandbox.run("report results/quick").exits(0);
    let script = sandbox.read("my work/refill.py");
    sandbox.write("my work/refill.py", script.replace("Random(arguments.seed)", "Random(1)"));
    sandbox.run("reproduce 'my work'").exits(1).says("in the archive");
}

#[test]
fn a_mistake_in_a_report_gets_its_line_and_its_mending() {
    let sandbox = new("paper");
    let report = sandbox.read("my work/report.toml");
    for (old, new, hint) in [
        ("\"heuristics\"", "\"heuristic\"", "`heuristics`"),
        ("\"table1.csv\"", "\"tabel1.csv\"", "`table1.csv`"),
        ("rows = [\"file\"]", "rows = [\"fiel\"]", "`file`"),
        ("[\"optimum\"]", "[\"optimun\"]", "`optimum`"),
        ("level = \"refill\"", "level = \"refil\"", "`refill`"),
        ("statement", "statment", "`statement`"),
        ("[[claim]]", "[[question]]", "is a claim, not a question"),
    ] {
        let line = 1 + report[..report.find(old).unwrap()].matches('\n').count();
        sandbox.write("my work/report.toml", report.replacen(old, new, 1));
        sandbox
            .run("reproduce 'my work' --dry-run")
            .exits(2)
            .says(&format!("report.toml, line {line}:"))
            .says(hint);
    }
}
