//! What users stored with a release opens whole in every later one.

use std::path::Path;
use std::process::Command;

use crate::sandbox::{Output, ROOT, Sandbox};

/// It has what a release stored in the folder `old`.
fn stored_by(release: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let stored = Path::new(ROOT).join("crates/cli/tests/stores").join(release);
    Output::of(Command::new("cp").arg("-r").arg(stored).arg(sandbox.path("old"))).exits(0);
    sandbox
}

#[test]
fn the_stores_of_format_version_1_open_whole() {
    let sandbox = stored_by("1");
    sandbox
        .run("report old/study")
        .exits(0)
        .says("6 runs, by how they ended: 3 finished, 3 work-limit");
    sandbox.run("report old/tuning").exits(0).says("sum of squares");
    let runs = sandbox.rows("old/study/runs.csv");
    assert!(sandbox.records("old/study").values().all(|record| {
        runs.iter().any(|it| {
            record["instance"]["id"] == it["instance"]
                && (it["objective"].parse::<f64>().unwrap() / record["objective"].as_f64().unwrap()
                    - 1.0)
                    .abs()
                    < 1e-5
        })
    }));
    sandbox
        .run("solve srp/8-1 --algo tabu --parameters old/tuning/tuned.toml --max-work 99")
        .exits(0);
}

#[test]
fn the_store_and_the_pack_of_the_first_release_give_its_runs_with_their_seeds() {
    let sandbox = stored_by("0.1.0");
    sandbox.run("report old/study").exits(0);
    sandbox.run("report old/study.zip").exits(0);
    let runs = |file: &str| -> Vec<[String; 4]> {
        let rows = sandbox.rows(file).into_iter();
        rows.map(|row| ["instance", "algorithm", "seed", "objective"].map(|key| row[key].clone()))
            .collect()
    };
    assert_eq!(runs("old/runs.csv").len(), 4);
    assert_eq!(runs("old/study/runs.csv"), runs("old/runs.csv"));
    assert_eq!(runs("old/study.unpacked/results/runs.csv"), runs("old/runs.csv"));
    let audit = sandbox.run("audit old/study.zip --all --run-programs --json").exits(0).json();
    assert_eq!([&audit["checked"], &audit["identical"]], [4, 4]);
}

#[test]
fn a_users_archive_of_the_first_release_keeps_its_seeds() {
    let sandbox = stored_by("0.1.0");
    let whole = "2 runs were made here, and 6 come from the archive. 2 runs were redone, of which 2 are identical";
    sandbox.run("reproduce old/sites --out out").exits(0).says(whole);
    sandbox.run("pack out").exits(0);
    assert_eq!(sandbox.run("audit out.zip --all --json").exits(0).json()["identical"], 8);
    sandbox.run("archive old/sites --algo blind --redo").exits(0).says("sites | 8 | 0");
    sandbox.run("reproduce old/sites --out again").exits(0).says(whole);
}
