//! What an outside program may print and be called with, beyond plain solutions.

use serde_json::{Value, json};

use crate::sandbox::{Output, Sandbox};

/// Its optimum is 15, with both columns at 1.
const MODEL: &str = "Maximize\n 10 chair[1] + 5 desk\nSubject To\n chair[1] + desk <= 2\nBinary\n chair[1] desk\nEnd\n";
const BEST: &str = r#""solution": {"chair[1]": 1, "desk": 1}"#;
const WORSE: &str = r#""solution": {"desk": 1}"#;

fn sandbox(script: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("shop.lp", MODEL);
    sandbox.write("mine.sh", script);
    sandbox.write(
        "study.toml",
        "instances = ['shop.lp']\ntime_limit = 60\nwarmup = 0\nalgorithms = ['mine.sh']\n",
    );
    sandbox
}

fn printing(lines: &str) -> Sandbox {
    sandbox(&format!("cat <<'END'\n{lines}\nEND\n"))
}

fn solve(lines: &str) -> Output {
    printing(lines).run("solve shop.lp --algo mine.sh --time-limit 60 --json")
}

fn record(sandbox: &Sandbox) -> Value {
    sandbox.records("results/study").pop_first().unwrap().1
}

#[test]
fn a_log_is_kept_beside_the_run_and_hides_no_solution() {
    let sandbox = sandbox(&format!(
        "echo '[INFO] presolve {{1}}'; echo worry >&2; printf 'H 0 0 '; echo '{{{BEST}}}'"
    ));
    sandbox.run("run study.toml --strict").exits(0);
    let (path, record) = sandbox.records("results/study").pop_first().unwrap();
    let log = std::fs::read_to_string(path.with_extension("log")).unwrap();
    assert!(
        log.contains("[INFO] presolve {1}\n") && log.contains("worry") && !log.contains("desk"),
        "{log}"
    );
    assert_eq!((&record["objective"], &record["log"]), (&json!(15.0), &Value::Null));
}

#[test]
fn bounds_and_claims_decide_the_status() {
    for (lines, status, bound) in [
        (format!(r#"{{{BEST}, "bound": 16}}"#), "feasible", json!(16.0)),
        (format!("{{\"bound\": Infinity}}\n{{{BEST}, \"bound\": 1e100}}"), "feasible", Value::Null),
        (format!("{{{BEST}}}\n{{\"bound\": 14.9999999}}"), "optimal", json!(15.0)),
        (format!(r#"{{{BEST}, "optimal": true}}"#), "optimal", Value::Null),
        (format!(r#"{{{BEST}, "status": "time limit"}}"#), "feasible", Value::Null),
        (r#"{"status": "INFEASIBLE"}"#.to_owned(), "infeasible", Value::Null),
        (r#"{"bound": 20}"#.to_owned(), "unknown", json!(20.0)),
    ] {
        let result = solve(&lines).exits(0).json();
        assert_eq!((&result["status"], &result["bound"]), (&json!(status), &bound), "{lines}");
    }
    let short = solve(&format!(r#"{{{WORSE}, "bound": 16, "status": "optimal"}}"#));
    assert_eq!(short.exits(0).says("set the solver's gap to 0").json()["status"], "feasible");
    solve(&format!(r#"{{{BEST}, "bound": "none"}}"#)).exits(1).says("`bound`");
}

#[test]
fn a_false_claim_is_rejected_by_the_runs_own_solution_or_by_anothers() {
    solve(&format!(r#"{{{BEST}, "bound": 14}}"#)).exits(1).says("cuts off its own solution");
    solve(&format!("{{{WORSE}, \"optimal\": true}}\n{{{BEST}}}"))
        .exits(1)
        .says("called 5 optimal, and then found 15");
    let sandbox = printing(&format!(r#"{{{WORSE}, "optimal": true}}"#));
    let compared = sandbox.run("compare --set-of shop.lp --algo mine.sh --algo mip --time-limit 60 --measure time-to-proof");
    compared.exits(1).says("it called 5 optimal, but mip has a checked solution of 15");
}

#[test]
fn a_proof_counts_from_its_arrival() {
    let sandbox = sandbox(&format!("echo '{{{BEST}, \"bound\": 15}}'; sleep 0.3"));
    sandbox.run("run study.toml").exits(0);
    let record = record(&sandbox);
    assert_eq!(
        (&record["status"], &record["seconds"]),
        (&json!("optimal"), &record["seconds_to_best"])
    );
}

#[test]
fn a_wrong_line_is_answered_with_a_right_one() {
    solve("{'solution': 1}").exits(1).says(r#"a line looks like {"objective": 12, "solution": {"#);
    solve(r#"{"solution": {"table": 1}}"#).exits(1).says("table");
    let sandbox = printing(r#"{"solution": [0, 1]}"#);
    sandbox
        .run("solve town-1.cfl --algo mine.sh")
        .exits(1)
        .says(r#"A solution of cflp looks like {"open""#);
}

#[test]
fn a_template_places_the_values_and_the_copy_keeps_its_names() {
    let sandbox = sandbox(&format!(
        "printf '%s\\n' \"$@\" > words; cp \"${{1#in=}}\" copy; echo '{{{BEST}}}'"
    ));
    let study = |entry: &str| {
        let text = format!(
            "instances = ['shop.lp']\ntime_limit = 60\nrepetitions = 5\n[[algorithm]]\nname = 'a'\n{entry}"
        );
        sandbox.write("study.toml", text);
        sandbox.run("run study.toml --jobs 1")
    };
    study("command = 'mine.sh in={instance} {seed} \"-t {time_limit}\" {heat}'\nset.heat = 'a b'")
        .exits(0);
    let words = sandbox.read("words");
    let words = Vec::from_iter(words.lines());
    assert!(words[0].ends_with("/instance.mps") && words[2..] == ["-t 60", "a b"], "{words:?}");
    assert!(sandbox.read("copy").contains("chair[1]"));
    let seeds =
        sandbox.records("results/study").into_values().map(|it| it["request"]["seed"].as_u64());
    assert!(seeds.map(Option::unwrap).all(|it| it < 2_000_000_000));
    study("command = 'mine.sh {instance} {sed}'").exits(2).says("line 4").says("`seed`");
    study("command = 'mine.sh {instance}'\nset.heat = 1").exits(2).says("has no `{heat}`");
    study("command = 'mine.sh {instance} {max_work}'").exits(2).says("no `max_work` is set");
}

#[test]
fn an_edit_to_an_imported_module_reruns_and_a_traceback_is_shown_whole() {
    let sandbox = sandbox("");
    sandbox.write("mine.py", "import json, helper\nprint(json.dumps({'solution': helper.pick()}))");
    let compare = |helper: &str| {
        sandbox.write("helper.py", helper);
        sandbox.run("compare --set-of shop.lp --algo mine.py --algo mip --time-limit 60 --repetitions 1").exits(0)
    };
    compare("def pick(): return {'desk': 1}");
    compare("def pick(): return {'desk': 1}").says("| 2 | 2 | 0 |");
    let deep =
        String::from_iter((0..40).map(|it| format!("def step{it}(): return step{}()\n", it + 1)));
    compare(&format!("{deep}pick = step0"))
        .says("| 2 | 1 | 1 |")
        .says("in step0")
        .says("NameError");
    let page = sandbox.read("results/compare/report.html");
    assert!(page.contains("Traceback") && page.contains("in step0") && page.contains("in step39"));
}
