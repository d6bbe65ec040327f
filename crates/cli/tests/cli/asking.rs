//! New questions to a stored study, on the command line.

use crate::sandbox::Sandbox;

const COMPARE: &str = "compare --set-of town-?.cfl --repetitions 1";

#[test]
fn a_shorter_limit_gives_the_runs_of_a_shorter_study_and_leaves_the_report_alone() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{COMPARE} --algo tabu --algo blind --max-work 9 --out long")).exits(0);
    sandbox.run(&format!("{COMPARE} --algo tabu --max-work 3 --out tabu")).exits(0);
    sandbox.run(&format!("{COMPARE} --algo blind --max-work 3 --out blind")).exits(0);
    let own = sandbox.read("long/report.html");
    sandbox.run("report long --max-work 3 --by sites --out cut").exits(0).says("By sites");
    sandbox.run("report tabu blind --out joined").exits(0);
    let objectives = |folder: &str| {
        let rows = sandbox.rows(&format!("{folder}/runs.csv"));
        let fields = rows
            .iter()
            .map(|row| ["instance", "algorithm", "objective"].map(|key| row[key].clone()));
        std::collections::BTreeSet::from_iter(fields)
    };
    assert!(objectives("cut") == objectives("joined") && objectives("cut") != objectives("long"));
    assert_eq!(sandbox.read("long/report.html"), own);
    sandbox.run("report long tabu").exits(2).says("its budget is 3 units of work");
    sandbox.run("report long --max-work 3 --out tabu").exits(2).says("has a study");
}

#[test]
fn a_programs_notes_and_versions_are_kept_and_mislead_no_import() {
    let sandbox = Sandbox::new();
    sandbox.write("f.txt", "FUNCTION: sphere\nSHIFT: 3 1");
    for x in [1, 2] {
        let line = format!(
            r#"{{"solution": {{"point": [{x}, 1]}}, "notes": {{"optimum": 7, "text": "a"}}}}"#
        );
        sandbox.write("mine.sh", format!("echo '{line}'"));
        sandbox.run("compare --set-of f.txt --algo mine.sh --max-work 1 --out o").exits(0);
    }
    sandbox.run("report o --versions").exits(0).says("mine.sh@1").says("3 | yes | mine.sh");
    sandbox
        .run("report o --earlier old=mine.sh --out both")
        .exits(0)
        .says("Changed since: mine.sh");
    let rows = sandbox.rows("both/runs.csv");
    let last = ["algorithm", "objective", "optimum", "dimensions"].map(|key| &*rows[5][key]);
    assert_eq!((&*rows[0]["objective"], last), ("1", ["old", "4", "7", "2"]));
    let imported = sandbox.run("compare --csv both/runs.csv --json").exits(0).json();
    assert_eq!(imported["measure"], "objective");
}

#[test]
fn a_published_table_is_read_however_it_was_saved() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{COMPARE} --algo exact --max-work 999 --out o")).exits(0);
    let row = |run: &std::collections::BTreeMap<String, String>| {
        let optimum: f64 = run["objective"].parse().unwrap();
        format!("{},{optimum:.1},{:.1}\n", run["instance"].replace(".cfl", ""), optimum + 1.0)
    };
    let table =
        format!("Name,Best,Avg\n{}", String::from_iter(sandbox.rows("o/runs.csv").iter().map(row)));
    let german = format!(
        "\u{feff}Tabelle 3\r\n{}",
        table.replace(',', ";").replace('.', ",").replace('\n', "\r\n")
    );
    for text in [table, german] {
        sandbox.write("smith.csv", text);
        (sandbox.run("report o --published smith.csv --published-runs 1").exits(0))
            .says("best | 0 / 8 / 0")
            .says("Against the published mean values of smith on 8 instances, exact is significantly better.");
    }
}
