use std::fs;

use crate::sandbox::{Sandbox, wait_until};

const SMOKE: &str = "reproduce cabrera2017 --profile smoke --out out";

#[test]
fn a_dry_run_tells_the_worst_case_and_writes_nothing() {
    let sandbox = Sandbox::new();
    sandbox
        .run("reproduce --profile paper --jobs 1 --dry-run --out out")
        .exits(0)
        .says("shares | 1920 | 0 | 1920 | 6 weeks");
    assert!(!sandbox.path("out").exists());
}

#[test]
fn experiments_of_one_name_are_counted_once() {
    let output =
        Sandbox::new().run("reproduce rey-tsppdh --no-archive --dry-run --out out").exits(0);
    assert_eq!(output.says("tables | 88 | 0 | 88").out.matches("| tables").count(), 1);
}

#[test]
#[ignore = "needs LaTeX"]
fn stand_ins_give_a_labelled_report_through_ctrl_c_a_kill_and_damage() {
    let sandbox = Sandbox::new();
    for (signal, code) in [(libc::SIGINT, Some(130)), (libc::SIGKILL, None)] {
        let before = sandbox.records("out").len();
        let mut child = sandbox.spawn(SMOKE);
        wait_until(|| sandbox.records("out").len() >= before + 30);
        // SAFETY: the child is not reaped yet, so the id is its own.
        unsafe { libc::kill(child.id() as libc::pid_t, signal) };
        assert_eq!(child.wait().unwrap().code(), code);
    }
    sandbox.run("report out").exits(0).says("not run").says("not all of its runs have taken place");

    let mut kept = sandbox.records("out");
    let damaged = kept.iter().find(|it| it.1["request"]["algorithm"] == "tabu").unwrap().0.clone();
    kept.remove(&damaged);
    fs::write(damaged, "{\"format_version\": 1, \"key").unwrap();
    let output = sandbox.run(SMOKE).exits(0).says("is damaged, and will be run again");
    output.says("stand-ins replace these public files").says("cflp/orlib/capa.txt");
    let records = sandbox.records("out");
    assert_eq!(records.len(), 12 + 2 * 192 + 2 + 2 * 16);
    assert!(
        kept.iter().all(|(path, record)| records[path] == *record),
        "a finished run was repeated"
    );

    let cells = sandbox.rows("out/cabrera2017/table3.csv");
    assert!(
        cells.len() == 192
            && cells.iter().all(|it| it["verdict"] == "not comparable" && !it["ours"].is_empty())
    );
    assert!(
        sandbox.rows("out/cabrera2017/claims.csv").iter().all(|it| it["verdict"] == "undecided")
    );
    assert!(sandbox.read("out/cabrera2017/figure4.svg").contains("on stand-ins"));

    let page = sandbox.read("out/cabrera2017/report.html");
    fs::remove_file(sandbox.path("out/cabrera2017/report.html")).unwrap();
    sandbox.run("report out/cabrera2017").exits(0);
    assert!(sandbox.read("out/cabrera2017/report.html") == page);
    crate::pages::compile_latex(&sandbox, "out/cabrera2017");
}

#[test]
#[ignore = "needs LaTeX"]
fn the_bees_paper_has_no_published_figure_to_agree_with() {
    let sandbox = Sandbox::new();
    sandbox.run("reproduce cabrera2012 --profile smoke --out out").exits(0).says("stand-ins");
    let cells = sandbox.rows("out/cabrera2012/table2.csv");
    assert!(
        cells.len() == 18
            && cells
                .iter()
                .all(|it| it["published"].is_empty() && it["verdict"] == "not comparable")
    );
    assert!(cells.iter().all(|it| it["low"].is_empty() && it["high"].is_empty()));
    assert_eq!(sandbox.rows("out/cabrera2012/claims.csv").len(), 10);
    assert!(!sandbox.read("out/cabrera2012/report.md").contains("## Columns"));
    crate::pages::compile_latex(&sandbox, "out/cabrera2012");
}

#[test]
fn the_closing_page_counts_each_published_figure_once() {
    let sandbox = Sandbox::new();
    sandbox.run("reproduce cabrera2012 rey-tsppdh --profile smoke --out out").exits(0);
    let summary: serde_json::Value =
        serde_json::from_str(&sandbox.read("out/summary.json")).unwrap();
    let count = |kind: &str| -> u64 {
        let counts = summary["papers"][1][kind].as_object().unwrap().values();
        counts.map(|it| it.as_u64().unwrap()).sum()
    };
    // methods.csv, evaluations.csv and appendix.csv hold 1,740. Tables A.9 and A.10 repeat 240.
    assert_eq!([count("result_cells"), count("counted_apart")], [880, 860]);
}
