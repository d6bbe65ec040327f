//! The commands of the tutorial in `docs/tutorials/adding.md`.

use std::process::Command;

#[test]
fn the_new_algorithm_gets_the_whole_command_line() {
    let out = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("own-crate");
    let _ = std::fs::remove_dir_all(&out);
    let run = |arguments: &[&str]| {
        let output =
            Command::new(env!("CARGO_BIN_EXE_own-crate")).args(arguments).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    assert!(run(&["list", "algorithms", "mine"]).contains("--set density=0.8"));
    let solved = run(&[
        "solve",
        "../../examples/instances/town-1.cfl",
        "--algo",
        "mine",
        "--max-work",
        "50",
    ]);
    assert!(solved.contains("feasible (work-limit)"), "{solved}");
    let algorithms = ["--algo", "exact", "--algo", "mine:density=0.9", "--max-work", "30"];
    let compare =
        ["compare", "--set-of", "../../examples/instances/*.cfl", "--out", out.to_str().unwrap()];
    let report = run(&[&compare[..], &algorithms].concat());
    assert!(
        report.contains("exact wins: it is significantly better than mine(density=0.9)"),
        "{report}"
    );
}

#[test]
fn a_new_problem_is_solved_by_the_librarys_components() {
    let solve = |options: &str| {
        Command::new(env!("CARGO_BIN_EXE_max-cut"))
            .args(["solve", "../../examples/max-cut/petersen.txt", "--max-work", "30", "--json"])
            .args(options.split(' '))
            .output()
            .unwrap()
    };
    for algorithm in ["tabu", "free-half", "local-branching", "mip"] {
        let output = solve(&format!("--problem max-cut --algo {algorithm}"));
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        // The largest cut of Petersen's graph has 12 of its 15 edges.
        assert_eq!(result["objective"], 12.0, "{algorithm}");
    }
    let foreign = solve("--problem max-cut --algo tabu --capacity 3");
    assert!(String::from_utf8_lossy(&foreign.stderr).contains("does not apply to max-cut"));
}
