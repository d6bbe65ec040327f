//! A paper declared in a folder: its verdicts, its counts and `summary.json`.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

const STUDY: &str = r#"seed = 1

[[experiment]]
name = "sites"
instances = ["town-1.cfl"]
algorithms = [{ name = "exact" }, { name = "blind", label = "search", max_work = 1 }]
profile.quick = { repetitions = 8, effort = "paper" }

[[experiment]]
name = "sites"
reading = "whole"
instances = ["town-1.cfl"]
algorithms = [{ name = "exact", label = "search" }]
profile.quick = { repetitions = 8 }
"#;

const REPORT: &str = r#"title = "Towns"
citation = "A made-up paper"

[quantity.gap]
label = "Gap"
experiment = "sites"
measure = "gap"
decimals = 2
published = { file = "table.csv", column = "gap", decimals = 2, repetitions = 10 }

[quantity.seconds]
label = "Seconds"
experiment = "sites"
measure = "seconds"
decimals = 2
published = { file = "table.csv", column = "seconds", decimals = 0 }

[[exhibit]]
id = "table"
title = "Table 1"
rows = ["label"]
quantities = ["gap", "seconds"]

[[exhibit]]
id = "readings"
title = "Each reading"
rows = ["label"]
across = "reading"
quantities = ["gap"]
boxes = true

[[open_point]]
name = "How long the search goes on"
default = "One subproblem."
readings = [{ id = "whole", text = "To the end.", plausible = true }]

[[claim]]
id = "optimal"
statement = "The search is optimal"
section = "2"
quantity = "gap"
factor = "label"
level = "search"
is = "below"
value = 0.001

[[question]]
id = "slow"
statement = "The proof takes less than a day"
quantity = "seconds"
factor = "label"
level = "exact"
is = "below"
value = 86400
"#;

fn towns(report: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("towns")).unwrap();
    sandbox.write("towns/town-1.cfl", sandbox.read("town-1.cfl"));
    sandbox.write("towns/study.toml", STUDY);
    sandbox.write("towns/report.toml", report);
    sandbox.write("towns/table.csv", "label,gap,seconds\nexact,0.00,5\nsearch,0.00,1\nother,1,\n");
    sandbox
}

#[test]
#[ignore = "needs LaTeX"]
fn a_claim_that_a_reading_may_save_is_not_reproduced_and_the_summary_counts_results_alone() {
    let sandbox = towns(REPORT);
    let output = sandbox.run("reproduce towns --out out").exits(0);
    output
        .says("The search is optimal (section 2): not reproduced")
        .says("see the reading whole")
        .says("It has no control.");
    let summary: Value = serde_json::from_str(&sandbox.read("out/summary.json")).unwrap();
    let paper = &summary["papers"][0];
    assert_eq!(paper["result_cells"], json!({ "judged": 2, "not_comparable": 0, "not_run": 1 }));
    assert_eq!([&paper["judged_cells"]["both_zero"], &paper["judged_cells"]["worse"]], [1, 1]);
    assert_eq!(paper["counted_apart"]["time"], 2);
    let claim = json!({ "id": "optimal", "section": "2", "ruling": "not-reproduced", "control": null, "depends_on_machine": false });
    assert_eq!(paper["claims"], json!([claim]));
    assert_eq!(paper["questions"][0]["depends_on_machine"], true);
    assert_eq!([&summary["audit"]["rerun"], &summary["records"]], [&json!(0), &json!([])]);
    assert!(sandbox.read("out/towns/readings-2.svg").contains("whole"));
    let runs = sandbox.rows("out/towns/runs.csv");
    assert_eq!(runs.iter().filter(|it| it["reading"] == "whole").count(), 8);
    crate::pages::compile_latex(&sandbox, "out/towns");

    let page = sandbox.read("out/towns/report.md");
    std::fs::remove_dir_all(sandbox.path("towns")).unwrap();
    sandbox.run("report out/towns").exits(0);
    assert!(sandbox.read("out/towns/report.md") == page);
}

#[test]
fn a_reading_that_the_text_rules_out_saves_no_claim() {
    let sandbox = towns(&REPORT.replace("plausible = true", "plausible = false"));
    sandbox.run("reproduce towns --out out").exits(0).says("(section 2): contradicted");
}

#[test]
fn a_faulty_declaration_is_refused_with_its_cause() {
    for (old, new, cause) in [
        ("section = \"2\"\n", "", "`optimal` needs the `section`"),
        ("value = 0.001\n", "", "`optimal` needs a `value`"),
        (
            "value = 0.001\n",
            "value = 0.001\ncontrol = { name = 'x', level = 'lost' }\n",
            "unknown level `lost`",
        ),
        ("id = \"whole\"", "id = \"hole\"", "unknown reading `whole`"),
        ("id = \"table\"", "id = \"../table\"", "`../table` names a file"),
        ("file = \"table.csv\"", "file = \"lost.csv\"", "line 9: unknown CSV file `lost.csv`"),
    ] {
        towns(&REPORT.replace(old, new)).run("reproduce towns --out out").exits(2).says(cause);
    }
}

const SEARCH: &str = r#"seed = SEED
[[experiment]]
name = "sites"
instances = ["town-*.cfl"]
algorithms = [
    { name = "tabu", label = "search", max_work = WORK },
    { name = "blind", max_work = 3 },
    { name = "blind", label = "one-draw", max_work = 1 },
]
profile.quick = { repetitions = 5, effort = "paper" }
"#;

const SEARCH_REPORT: &str = r#"title = "Towns"
citation = "A made-up paper"

[quantity.cost]
label = "Cost"
experiment = "sites"
measure = "objective"
is_cost = true
decimals = 1
published = { file = "table.csv", column = "ours", decimals = 1, repetitions = 5 }

[[exhibit]]
id = "table"
title = "Table 1"
rows = ["instance"]
across = "label"
quantities = ["cost"]

[[claim]]
id = "search-pays"
statement = "The search beats three blind draws"
section = "2"
quantity = "cost"
factor = "label"
level = "search"
is = "lowest"
where.label = ["search", "blind"]
control = { name = "one draw", level = "one-draw" }
"#;

#[test]
fn a_search_that_is_switched_off_loses_its_claim_and_its_column() {
    let sandbox = towns(SEARCH_REPORT);
    for name in (2..=8).map(|town| format!("town-{town}.cfl")) {
        sandbox.write(&format!("towns/{name}"), sandbox.read(&name));
    }
    let summary = |seed: &str, work: &str| {
        sandbox.write("towns/study.toml", SEARCH.replace("SEED", seed).replace("WORK", work));
        sandbox.run("reproduce towns --out out").exits(0);
        sandbox.read("out/summary.json").parse::<Value>().unwrap()["papers"][0].take()
    };
    // Our own runs under another seed become the published table.
    sandbox.write("towns/table.csv", "instance,label,ours\n");
    summary("1", "300");
    sandbox.write("towns/table.csv", sandbox.read("out/towns/table.csv"));

    let verdicts = |paper: Value| {
        assert_eq!(paper["claims"][0]["control"], "one draw");
        assert_eq!(paper["columns"][0]["id"], "table/cost/search");
        [paper["claims"][0]["ruling"].clone(), paper["columns"][0]["verdict"].clone()]
    };
    let [ruling, column] = verdicts(summary("2", "300"));
    assert!(ruling == "holds" && column != "differs", "{ruling}, {column}");
    assert_eq!(verdicts(summary("2", "1")), ["does-not-hold", "differs"]);
}
