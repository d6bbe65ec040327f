//! Filing solutions, and the tables of best known values.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

fn row(sandbox: &Sandbox, id: &str) -> Value {
    let rows = sandbox
        .run(&format!("best-known {} --json", id.split('/').next().unwrap()))
        .exits(0)
        .json();
    rows.as_array().unwrap().iter().find(|it| it["instance"] == id).unwrap().clone()
}

#[test]
fn only_a_feasible_solution_that_improves_is_filed() {
    let sandbox = Sandbox::new();
    let submit = |solution: Value| {
        sandbox.write("mine.json", solution.to_string());
        sandbox.run("submit survey/overlap mine.json --source <b>|2027")
    };
    submit(json!({"order": [1, 0]}))
        .exits(1)
        .says("mine.json is infeasible: the sequence has 19 letters");
    submit(json!({"objective": 2, "solution": {"order": [1]}}))
        .exits(1)
        .says("but its true objective is");
    assert!(!sandbox.path("records").exists());
    submit(json!({"order": [1]})).exits(0).says("filed as records/survey/overlap.sbh.json");
    submit(json!({"order": [0]})).exits(1).says("does not improve on the best known value, 1");
    submit(json!({"order": [0, 1]})).exits(0);
    let own = row(&sandbox, "survey/overlap");
    assert_eq!(
        [&own["value"], &own["source"], &own["ours"]],
        [&json!(2.0), &json!("<b>|2027"), &json!(false)]
    );
    let page = sandbox.read("records/survey/README.md");
    assert!(page.contains("[2](overlap.sbh.json)") && !page.contains("<b>|"), "{page}");

    sandbox.run("solve survey/overlap --algo exact --submit").exits(0).says("filed as");
    assert_eq!(
        (&row(&sandbox, "survey/overlap")["optimal"], &row(&sandbox, "survey/overlap")["source"]),
        (&json!(true), &own["source"])
    );
    sandbox
        .run("solve town-1.cfl --algo exact --submit")
        .exits(2)
        .says("the catalog does not list");
}

#[test]
fn a_solution_is_filed_for_the_catalogs_value_only_if_it_reaches_it() {
    let sandbox = Sandbox::new();
    sandbox.write("mine.json", r#"{"order": [0]}"#);
    sandbox.run("submit sbh/20-1 mine.json --source me").exits(1).says("best known value, 16");
    assert_eq!(row(&sandbox, "sbh/20-1")["has_solution"], false);
    sandbox.run("solve sbh/20-1 --algo exact --submit").exits(0);
    assert_eq!(row(&sandbox, "sbh/20-1")["has_solution"], true);
    sandbox.run("solve sbh/20-1 --algo exact --submit").exits(0).says("nothing was filed");
}

#[test]
fn a_changed_solution_or_table_fails_the_check() {
    let (sandbox, file) = (Sandbox::new(), "records/survey/overlap.sbh.json");
    sandbox.run("solve survey/overlap --algo exact --submit").exits(0);
    sandbox.run("best-known survey --verify").exits(0).says("1 solution(s)");
    let sound = sandbox.read(file);
    for (old, new, code, message) in [
        ("[0,1]", "[1,0]", 1, "is infeasible"),
        ("[0,1]", "[0]", 1, "but its true objective is"),
        ("\"bound\":2.0", "\"bound\":1.0", 1, "beats the proven bound 1"),
        ("matheur exact", "others", 1, "README.md is out of date"),
        ("\"source\"", "\"sorce\"", 2, "unknown field `sorce`"),
    ] {
        sandbox.write(file, sound.replace(old, new));
        sandbox.run("best-known survey --verify").exits(code).says(message);
    }
}
