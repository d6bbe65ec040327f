//! Each planted fault must be caught and named. No public file is needed.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// Its optimum is 12, and opening both sites costs 22.
const INSTANCE: &str = "2 2\n9 5\n9 15\n1\n1 9\n1\n6 1\n";

fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("two.txt"), INSTANCE).unwrap();
    fs::write(folder.path().join("optima.csv"), "instance,optimum\ntwo.txt,12\n").unwrap();
    folder
}

/// The exit code and standard output.
fn planted(folder: &Path, fault: &str, arguments: &str) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_matheur-planted"));
    command.current_dir(folder).args(arguments.split(' ')).env("PLANTED", fault);
    command.env_remove("CI").env_remove("MATHEUR_MIRROR").env("MATHEUR_OFFLINE", "1");
    let output = command.env("MATHEUR_CACHE", folder.join("cache")).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn solve_names_each_fault_and_keeps_the_last_sound_solution() {
    let folder = folder();
    for (fault, code, stop, error) in [
        ("print", 0, "finished", ""),
        ("hang", 0, "killed", ""),
        ("infeasible", 1, "rejected", "served by site 0, which is closed"),
        ("lie", 1, "rejected", "claimed objective 11, but the checker finds 22"),
        ("bound", 1, "rejected", "beats the bound 44"),
        ("proof", 1, "rejected", "no bound reaches it"),
        ("panic", 1, "crashed", "planted panic"),
        ("abort", 1, "crashed", "SIGABRT"),
    ] {
        let (exit, json) =
            planted(folder.path(), fault, "solve two.txt --algo planted --time-limit 1 --json");
        let result: Value = serde_json::from_str(&json).unwrap();
        assert_eq!(
            (exit, &result["stop"], &result["status"]),
            (code, &stop.into(), &"feasible".into()),
            "{fault}"
        );
        assert_eq!(result["objective"], 22.0);
        assert!(result["error"].as_str().unwrap_or_default().contains(error), "{json}");
    }
}

#[test]
fn a_run_over_its_memory_limit_is_ended_and_shown() {
    let folder = folder();
    let study = "instances = ['two.txt']\nalgorithm = ['planted']\ntime_limit = 60\nmemory_limit_mb = 100\nwarmup = 0";
    fs::write(folder.path().join("study.toml"), study).unwrap();
    let (_, report) = planted(folder.path(), "hog", "run study.toml");
    assert!(
        report.contains("1 memory-limit") && report.contains("over its limit of 100 MB"),
        "{report}"
    );
    assert!(planted(folder.path(), "", "run study.toml").1.contains("1 memory-limit"));
    assert!(planted(folder.path(), "", "run study.toml --retry-failed").1.contains("1 finished"));
}

#[test]
fn check_covers_a_new_algorithm_and_fails_on_each_planted_fault() {
    let folder = folder();
    let check = |fault, options: &str| {
        planted(folder.path(), fault, &format!("check --optima optima.csv{options}"))
    };
    let fails = |fault, options, expected: &str| {
        let (code, output) = check(fault, options);
        assert!(code == 1 && output.contains(expected), "{fault}: {code}\n{output}");
    };
    fails("", "", "FAILED planted on generated/cflp: it has no recorded trajectory");
    assert_eq!(check("", " --bless").0, 0);
    let recorded = fs::read(folder.path().join("checks/trajectories.csv")).unwrap();
    assert_eq!(check("", "").0, 0);

    fails(
        "late",
        "",
        "FAILED planted on generated/cflp: its trajectory is at 56862.002903 after 2 units of work in step 1, and was",
    );
    fails("cut-off", "", "FAILED planted on two.txt: the bound 22 cuts off the recorded value 12");
    fails("infeasible", " --bless", "FAILED planted on two.txt: infeasible solution");
    assert_eq!(fs::read(folder.path().join("checks/trajectories.csv")).unwrap(), recorded);
    let junit = fs::read_to_string(folder.path().join("results/check/junit.xml")).unwrap();
    assert!(
        junit.contains("failures=\"2\"")
            && junit.contains("<failure message=\"infeasible solution"),
        "{junit}"
    );

    fs::write(folder.path().join("optima.csv"), "instance,optimum\ntwo.txt,23\n").unwrap();
    fails("", " --bless", "the checked solution of 22 beats the proven optimum 23");
}
