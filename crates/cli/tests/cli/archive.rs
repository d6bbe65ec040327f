//! A paper's archive: how it is written, shown and audited.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

const STUDY: &str = r#"seed = 1

[[experiment]]
name = "sites"
instances = ["town-1.cfl", "town-2.cfl"]
subset.quick = ["town-1.cfl"]
algorithms = [{ name = "exact" }, { name = "blind", max_work = 2 }]
profile.quick = { repetitions = 1 }
profile.full = { repetitions = 3 }
"#;

const REPORT: &str = r#"title = "Towns"
citation = "A made-up paper"

[[finding]]
text = "{agree} of {judged} gaps agree."
tables = ["table"]

[quantity.gap]
label = "Gap"
experiment = "sites"
measure = "gap"
decimals = 2
published = { file = "table.csv", column = "gap", decimals = 2, repetitions = 10 }

[[exhibit]]
id = "table"
title = "Table 1"
rows = ["instance", "label"]
quantities = ["gap"]

[[tuning]]
id = "tuned"
title = "The tuned share"
note = "It is ours."
method = "race"
task = { algorithm = "blind", instances = ["town-1.cfl", "town-2.cfl"], parameters.available.range = [0.3, 0.9] }
profile.full = { budget = 40, max_work = 2, repetitions = 2 }
"#;

const BLIND: &str = "towns/archive/cflp.blind.csv";

fn towns() -> Sandbox {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("towns")).unwrap();
    for name in ["town-1.cfl", "town-2.cfl"] {
        sandbox.write(&format!("towns/{name}"), sandbox.read(name));
    }
    sandbox.write("towns/study.toml", STUDY);
    sandbox.write("towns/report.toml", REPORT);
    sandbox.write(
        "towns/table.csv",
        "instance,label,gap\ntown-1.cfl,exact,0\ntown-2.cfl,exact,0\ntown-3.cfl,exact,0\n",
    );
    sandbox
}

fn archived() -> Sandbox {
    let sandbox = towns();
    sandbox.run("archive towns").exits(0).says("sites | 12 | 0");
    sandbox
}

fn audit(sandbox: &Sandbox, out: &str) -> [Value; 3] {
    let summary: Value = sandbox.read(&format!("{out}/summary.json")).parse().unwrap();
    ["rerun", "identical", "archived"].map(|it| summary["audit"][it].clone())
}

#[test]
#[ignore = "needs LaTeX"]
fn quick_reruns_a_part_and_marks_what_comes_from_the_archive() {
    let sandbox = archived();
    sandbox.run("reproduce towns --dry-run").exits(0).says("Expected duration");
    let output = sandbox.run("reproduce towns --out out").exits(0);
    let output =
        output.says("2 runs were redone, of which 2 are identical").says("- 2 of 2 gaps agree.");
    let output = output.says("town-1.cfl | exact | 0.00ᵇ").says("town-2.cfl | exact | 0.00ᵃ");
    output
        .says("Not run: a further 1 row (town-3.cfl exact)")
        .says("From the archive, and not rerun here");
    assert_eq!(audit(&sandbox, "out"), [json!(2), json!(2), json!(10)]);
    assert!(sandbox.read("out/report.html").contains("href=\"./towns/report.html\""));
    crate::pages::compile_latex(&sandbox, "out/towns");

    let page = sandbox.read("out/towns/report.md");
    std::fs::remove_dir_all(sandbox.path("towns")).unwrap();
    sandbox.run("report out/towns").exits(0);
    assert!(sandbox.read("out/towns/report.md") == page);
}

#[test]
fn a_line_that_was_edited_is_named_and_can_be_redone() {
    let sandbox = archived();
    let lines = sandbox.read(BLIND);
    sandbox.write(BLIND, lines.replacen("feasible", "optimal", 1));
    let output = sandbox.run("reproduce towns --out out").exits(1);
    output.says("No archived run of cflp.blind is used, because line 2 of archive/cflp.blind.csv");
    assert_eq!(audit(&sandbox, "out")[2], 5);
    sandbox.run("archive towns").exits(0).says("its run counts as missing");
    sandbox.run("reproduce towns --out out").exits(0);
}

#[test]
fn a_file_that_git_gave_other_line_ends_is_as_good() {
    let sandbox = archived();
    sandbox.write(BLIND, format!("\u{feff}{}", sandbox.read(BLIND).replace('\n', "\r\n")));
    sandbox.run("reproduce towns --out out").exits(0);
    assert_eq!(audit(&sandbox, "out")[2], 10);
}

#[test]
fn an_algorithm_with_no_confirmed_line_is_named_first_and_its_lines_are_dropped() {
    let sandbox = archived();
    sandbox.write("towns/town-1.cfl", sandbox.read("town-3.cfl"));
    std::fs::remove_file(sandbox.path("towns/archive/origins.json")).unwrap();
    let output = sandbox.run("reproduce towns --out out").exits(1);
    let warning =
        output.out.find("No archived run of cflp.blind is used, because none of its runs");
    assert!(warning.unwrap() < output.out.find("Table 1").unwrap());
    assert_eq!(audit(&sandbox, "out"), [json!(0), json!(0), json!(0)]);
    sandbox.run("archive towns --algo blind --algo exact --redo").exits(0);
    sandbox.run("reproduce towns --out out").exits(0);
}

#[test]
fn the_lines_of_an_instance_that_was_replaced_count_as_missing() {
    let sandbox = archived();
    sandbox.write("towns/town-2.cfl", sandbox.read("town-3.cfl"));
    sandbox.run("reproduce towns --out out").exits(1).says("it lacks 6 runs");
    assert_eq!(audit(&sandbox, "out"), [json!(2), json!(2), json!(4)]);
    sandbox.run("archive towns").exits(0).says("town-2.cfl has changed").says("sites | 12 | 0");
}

#[test]
fn a_programs_lines_hold_while_its_code_does_and_a_rerun_must_repeat_them() {
    let sandbox = towns();
    let study = STUDY.replace(r#"name = "blind""#, r#"name = "blind", command = "mine.py""#);
    sandbox.write("towns/study.toml", study);
    sandbox.write("towns/report.toml", &REPORT[..REPORT.find("[[tuning]]").unwrap()]);
    let script = "import json, helper, os\nwork = 1 + os.path.exists('../elsewhere')\n\
        print(json.dumps({'work': work, 'solution': {'open': list(range(helper.SITES))}}))";
    sandbox.write("towns/mine.py", script);
    sandbox.write("towns/helper.py", "SITES = 20");
    sandbox.run("archive towns").exits(0);
    sandbox.write("towns/helper.py", "SITES = 20  # All of them.");
    sandbox
        .run("reproduce towns --dry-run")
        .says("starts the following programs, with your rights: `mine.py`");
    sandbox.run("reproduce towns --out out").exits(0).says("10 come from the archive");

    sandbox.write("elsewhere", "");
    sandbox
        .run("reproduce towns --out out")
        .exits(1)
        .says("No archived run of cflp.blind is used, because a rerun");
    sandbox.write("towns/helper.py", "SITES = 19");
    let output = sandbox.run("reproduce towns --out out").exits(1).says("5 come from the archive");
    output.says("helper.py has changed since the lines of cflp.blind were made");
}

#[test]
fn the_archive_grows_in_steps_and_says_what_it_lacks() {
    let sandbox = towns();
    sandbox.run("archive towns --repetitions 1").exits(0).says("sites | 12 | 8");
    let first = sandbox.read(BLIND);
    sandbox.run("reproduce towns --out out").exits(0).says("it lacks 8 runs");
    sandbox.run("archive towns").exits(0).says("sites | 12 | 0");
    assert!(first.lines().all(|it| sandbox.read(BLIND).contains(it)));
}

#[test]
fn shards_of_full_need_no_archive_and_give_its_figures() {
    let sandbox = archived();
    sandbox.run("reproduce towns --out shown").exits(0);
    sandbox.write(BLIND, "nonsense\nmore nonsense\n");
    for shard in [1, 2] {
        sandbox
            .run(&format!(
                "reproduce towns --profile full --no-archive --shard {shard}/2 --out part{shard}"
            ))
            .exits(0);
    }
    sandbox.run("merge part1 part2 --out whole").exits(0);
    let figures = |out| Vec::from_iter(sandbox.rows(out).into_iter().map(|it| it["ours"].clone()));
    assert_eq!(figures("whole/towns/table.csv"), figures("shown/towns/table.csv"));
    assert!(sandbox.rows("whole/towns/runs.csv").iter().all(|it| it["archived"] == "false"));
}

#[test]
fn quick_must_be_a_part_of_full() {
    let sandbox = towns();
    sandbox.write(
        "towns/study.toml",
        STUDY.replace("repetitions = 1", "repetitions = 1, max_work = 5"),
    );
    sandbox.run("reproduce towns").exits(2).says("`quick` is a part of `full`");
}

#[test]
#[ignore = "needs the public instances"]
fn without_the_public_files_the_archived_tables_are_shown_with_a_warning() {
    let sandbox = Sandbox::new();
    let study = STUDY.replace("town-1.cfl", "orlib/cap41").replace("town-2.cfl", "orlib/cap42");
    let with_files = Sandbox::with_public_files();
    std::fs::create_dir(with_files.path("towns")).unwrap();
    with_files.write("towns/study.toml", study);
    with_files.write("towns/report.toml", &REPORT[..REPORT.find("[[tuning]]").unwrap()]);
    with_files.write("towns/table.csv", "instance,label,gap\norlib/cap41,exact,0\n");
    with_files.run("archive towns").exits(0);
    std::fs::rename(with_files.path("towns"), sandbox.path("towns")).unwrap();
    let output = sandbox.run("reproduce towns --out out").exits(0);
    output.says("Nothing could be rerun on 1 missing public file").says("0.00ᵃ / 0.00 consistent");
    assert_eq!(audit(&sandbox, "out"), [json!(0), json!(0), json!(12)]);
}

#[test]
#[ignore = "needs the public instances"]
fn an_instance_that_two_problems_read_from_other_files_keeps_its_lines() {
    let sandbox = Sandbox::with_public_files();
    let experiment = |problem: &str, algorithm: &str| {
        format!(
            "[[experiment]]\nname = '{problem}'\nalgorithms = [{{ name = '{algorithm}' }}]\n\
             instances = [{{ name = 'minelib/newman1', problem = '{problem}' }}]\n\
             profile.full = {{ repetitions = 1, max_work = 1 }}\n"
        )
    };
    std::fs::create_dir(sandbox.path("mines")).unwrap();
    let experiments = experiment("upit", "exact") + &experiment("cpit-p", "pga");
    sandbox.write("mines/study.toml", format!("seed = 1\n{experiments}"));
    sandbox.write(
        "mines/report.toml",
        "title = 'Mines'\ncitation = 'Ours'\n\
         quantity.value = { label = 'Value', experiment = 'upit', measure = 'objective', decimals = 0 }\n\
         exhibit = [{ id = 'values', title = 'Values', rows = ['data'], quantities = ['value'] }]\n",
    );
    sandbox.run("archive mines").exits(0);
    let counts = sandbox.run("archive mines --dry-run").exits(0);
    counts.says("upit | 1 | 0").says("cpit-p | 1 | 0");
}
