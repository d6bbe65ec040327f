//! For each thing that an audit, a replay or a check vouches for, a forged input that it rejects.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{Read, Write};

use matheur_core::Rng;
use matheur_text::files::sha256;
use serde_json::{Value, json};

use crate::sandbox::Sandbox;

/// A pack's files by their names, without its checksums.
type Files = BTreeMap<String, String>;

const PLAN: &str = "results/plan.json";
const SITES: [(&str, &str); 2] = [
    ("a.txt", "4 2\n5 10\n5 20\n5 30\n5 11\n1\n1 4 2 9\n2\n6 1 3 2\n"),
    ("b.txt", "4 2\n5 25\n5 12\n5 9\n5 14\n1\n1 4 2 1\n2\n6 1 9 3\n"),
];
const OPEN_ALL: &str = r#"echo '{"solution": {"open": [0, 1, 2, 3]}}'"#;
const STUDY: &str = "instances = ['a.txt', 'b.txt']\nreferences = 'best.csv'\nmax_work = 3\ntolerance = 0.001\n\
    algorithms = ['swap', 'blind', { name = 'all.sh', sources = ['all.sh'] }]\n";

fn author() -> Sandbox {
    let sandbox = Sandbox::new();
    SITES.iter().for_each(|(name, text)| sandbox.write(name, text));
    sandbox.write("all.sh", OPEN_ALL);
    sandbox.write("best.csv", "instance,best_known\na.txt,17\nb.txt,17\n");
    sandbox.write("study.toml", STUDY);
    sandbox
}

fn packed(sandbox: &Sandbox) -> Files {
    assert!(!sandbox.run("pack out").exits(0).err.contains("warning"));
    let mut zip = zip::ZipArchive::new(File::open(sandbox.path("out.zip")).unwrap()).unwrap();
    let count = zip.len();
    let file = |index| {
        let (mut entry, mut text) = (zip.by_index(index).unwrap(), String::new());
        entry.read_to_string(&mut text).unwrap();
        (entry.name().unwrap().into_owned(), text)
    };
    (0..count).map(file).filter(|(name, _)| name != "SHA256SUMS").collect()
}

fn comparison() -> Files {
    let sandbox = author();
    sandbox.run("run study.toml --out out").exits(0);
    packed(&sandbox)
}

/// A user's paper with its archive, of which `reproduce` has rerun a part.
fn paper() -> Files {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("sites")).unwrap();
    for name in ["study.toml", "report.toml", "table.csv"] {
        let stored = format!("{}/crates/cli/tests/stores/0.1.0/sites/{name}", crate::sandbox::ROOT);
        fs::copy(stored, sandbox.path(&format!("sites/{name}"))).unwrap();
    }
    SITES.iter().for_each(|(name, text)| sandbox.write(&format!("sites/{name}"), text));
    sandbox.run("archive sites").exits(0);
    sandbox.run("reproduce sites --out out").exits(0);
    packed(&sandbox)
}

/// A folder with these files as `sent.zip`, and checksums that fit.
fn referee(files: &Files) -> Sandbox {
    let sandbox = Sandbox::new();
    let mut zip = zip::ZipWriter::new(File::create(sandbox.path("sent.zip")).unwrap());
    let line = |(name, text): (&String, &String)| format!("{}  {name}\n", sha256(text.as_bytes()));
    let checksums = ("SHA256SUMS".to_owned(), files.iter().map(line).collect::<String>());
    for (name, text) in files.iter().chain([(&checksums.0, &checksums.1)]) {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap();
    sandbox
}

fn edited(files: &Files, name: &str, edit: impl FnOnce(&mut Value)) -> Files {
    let mut value: Value = files[name].parse().unwrap();
    edit(&mut value);
    let mut files = files.clone();
    files.insert(name.to_owned(), value.to_string());
    files
}

fn record_of<'a>(files: &'a Files, algorithm: &str) -> &'a str {
    let is_its =
        |text: &str| text.parse::<Value>().is_ok_and(|it| it["request"]["algorithm"] == algorithm);
    files.iter().find(|(_, text)| is_its(text)).unwrap().0
}

const AUDIT: &str = "audit sent.zip --all --run-programs --jobs 1";

#[test]
fn an_audit_names_each_kind_of_forgery() {
    let files = comparison();
    let honest = referee(&files).run(AUDIT).exits(0).says("6 of those are identical");
    honest.says("Taken on trust: all seconds").says("2 reference value(s) that the author gave");

    let swap = record_of(&files, "swap");
    let plan = |edit: fn(&mut Value)| edited(&files, PLAN, edit);
    let record = |edit: fn(&mut Value)| edited(&files, swap, edit);
    let with = |name: &str, text: &str| {
        let mut files = files.clone();
        files.insert(name.to_owned(), text.to_owned());
        files
    };
    let mut without_a_run = files.clone();
    without_a_run.remove(swap);
    let exchange_keys = |plan: &mut Value| {
        let first = plan["runs"][0]["key"].take();
        plan["runs"][0]["key"] = std::mem::replace(&mut plan["runs"][1]["key"], first);
    };
    for (forged, fault) in [
        (plan(|plan| plan["runs"][0]["variant"] = json!(1)), "runs[0], variant: it has 1"),
        (plan(|plan| plan["variants"][0]["label"] = json!("ours")), "but its study gives \"swap\""),
        (
            plan(|plan| plan["instances"]["a.txt"]["reference"]["value"] = json!(18.0)),
            "reference, value",
        ),
        (plan(|plan| _ = plan["runs"].as_array_mut().unwrap().pop()), "it has 5 entries"),
        (plan(exchange_keys), "its algorithm is not the one that the study gives it"),
        (plan(|plan| _ = plan["declaration"].take()), "the plan does not keep it"),
        (without_a_run, "1 planned run(s) of `study` are missing"),
        (record(|record| record["request"]["seed"] = json!(7)), "its seed is not"),
        (
            record(|record| record["stop"] = json!("time-limit")),
            "a time limit that it did not meet",
        ),
        (record(|record| record["stop"] = json!("crashed")), "a rerun differs in stop"),
        (record(|record| record["solution"]["open"] = json!([])), "infeasible"),
        (with("sources/a.txt", SITES[1].1), "its instance is not"),
        (with("sources/all.sh", "exit"), "since the runs, all.sh has changed"),
    ] {
        referee(&forged).run(AUDIT).exits(1).says(fault);
    }
}

#[test]
fn an_audit_that_confirms_too_little_does_not_pass() {
    let sandbox = referee(&comparison());
    sandbox
        .run("audit sent.zip")
        .exits(0)
        .says("2 run(s) of the pack's programs, which were not started");
    sandbox.run("audit sent.zip --all").exits(1).says("2 run(s) need --run-programs");
    sandbox.run("audit sent.zip --reruns 0 --run-programs").exits(1).says("could rerun nothing");

    let timed = author();
    timed.run("compare --set-of a.txt --algo all.sh --time-limit 30 --out out").exits(0);
    referee(&packed(&timed))
        .run(AUDIT)
        .exits(1)
        .says("could rerun nothing")
        .says("3 run(s) that a limit");
}

#[test]
fn an_archived_line_in_a_plan_needs_its_seal_and_its_rerun() {
    let files = paper();
    referee(&files).run(AUDIT).exits(0).says("8 of those are identical");
    let last_line = |edit: &dyn Fn(&mut Value)| {
        edited(&files, "results/sites/plan.json", |plan| edit(&mut plan["runs"][7]["archived"]))
    };
    let slip = last_line(&|archived| archived["line"]["objective"] = json!(99.0));
    referee(&slip).run("report sent.zip").exits(1).says("is not as the program wrote it");
    referee(&slip).run(AUDIT).exits(1);

    let forgery = last_line(&|archived| {
        (archived["line"]["objective"], archived["line"]["seal"]) = (json!(99.0), json!(""));
        let sealed = json!([archived["algorithm"], archived["line"]]).to_string();
        archived["line"]["seal"] = sha256(sealed.as_bytes())[..6].into();
    });
    referee(&forgery).run("report sent.zip").exits(0);
    referee(&forgery).run(AUDIT).exits(1).says("and was 99");
}

#[test]
fn a_replay_starts_no_program_unasked_and_fails_on_a_forged_record() {
    let sandbox = author();
    sandbox.write("all.sh", format!("touch .started; {OPEN_ALL}"));
    sandbox.run("run study.toml --out out").exits(0);
    fs::remove_file(sandbox.path(".started")).unwrap();
    let records = sandbox.records("out");
    let (path, record) = records.iter().find(|(_, record)| record["program"].is_object()).unwrap();
    sandbox
        .run(&format!("replay {path:?}"))
        .exits(2)
        .says("starts `all.sh`")
        .says("--run-programs");
    assert!(!sandbox.path(".started").exists());
    sandbox.run(&format!("replay {path:?} --run-programs")).exits(0);

    for (key, value, fault) in [
        ("work", json!(2), "does not repeat"),
        ("objective", json!(1.0), "but the checker finds"),
        ("stop", json!("time-limit"), "a time limit that it did not meet"),
    ] {
        let mut forged = record.clone();
        forged[key] = value;
        sandbox.write("forged.json", forged.to_string());
        sandbox.run("replay forged.json --run-programs").exits(1).says(fault);
    }
}

#[test]
fn a_check_fails_on_a_proof_that_a_rival_or_a_reference_refutes() {
    let sandbox = author();
    sandbox.write("all.sh", OPEN_ALL.replace("}}", "}, \"optimal\": true}"));
    for (instance, rival, fault) in [
        ("'a.txt'", ", 'exact'", "optimal, but exact has a checked solution of 17"),
        ("{ file = 'a.txt', best_known = 17 }", "", "optimal, but the recorded value is 17"),
    ] {
        let study =
            format!("instances = [{instance}]\nmax_work = 5\nalgorithms = ['all.sh'{rival}]");
        sandbox.write("study.toml", study);
        sandbox.run("check study.toml").exits(1).says(fault);
    }
}

/// One value of a file, changed.
struct Forgery {
    file: String,
    /// Its JSON pointer, or its place in the text.
    place: String,
    text: String,
}

fn other_value(value: &Value, rng: &mut Rng) -> Value {
    const WORDS: [&str; 10] = [
        "optimal",
        "feasible",
        "finished",
        "time-limit",
        "crashed",
        "minimise",
        "maximise",
        "optimum",
        "swap",
        "blind",
    ];
    match value {
        Value::Bool(is_so) => json!(!is_so),
        Value::Number(number) if number.is_f64() => json!(number.as_f64().unwrap() * 1.5 + 0.25),
        Value::Number(number) => json!(number.as_u64().map_or(0, |count| count ^ 1)),
        Value::String(word)
            if WORDS.contains(&&**word) || word == "work-limit" || word == "best-known" =>
        {
            let others: Vec<&str> = WORDS.into_iter().filter(|other| other != word).collect();
            json!(others[rng.below(others.len())])
        }
        Value::String(text) => {
            let digits: Vec<usize> =
                text.match_indices(|it: char| it.is_ascii_digit()).map(|it| it.0).collect();
            json!(if digits.is_empty() {
                format!("{text}x")
            } else {
                other_digit(text, digits[rng.below(digits.len())])
            })
        }
        _ => json!(1),
    }
}

fn other_digit(text: &str, at: usize) -> String {
    format!("{}{}{}", &text[..at], char::from(text.as_bytes()[at] ^ 1), &text[at + 1..])
}

fn leaves(value: &Value, pointer: String, found: &mut Vec<String>) {
    match value {
        Value::Object(fields) => {
            fields.iter().for_each(|(key, inner)| {
                leaves(inner, format!("{pointer}/{}", key.replace('/', "~1")), found)
            });
        }
        Value::Array(items) => {
            items
                .iter()
                .enumerate()
                .for_each(|(at, inner)| leaves(inner, format!("{pointer}/{at}"), found));
        }
        _ => found.push(pointer),
    }
}

fn forgeries(file: &str, text: &str, rng: &mut Rng) -> Vec<Forgery> {
    let forgery = |place, text| Forgery { file: file.to_owned(), place, text };
    let Some(whole) = text.parse::<Value>().ok().filter(|_| file.ends_with(".json")) else {
        let digits = text.match_indices(|letter: char| letter.is_ascii_digit());
        return digits
            .map(|(at, _)| forgery(format!("byte {at}"), other_digit(text, at)))
            .collect();
    };
    let mut pointers = Vec::new();
    leaves(&whole, String::new(), &mut pointers);
    let forge = |pointer: String| {
        let mut forged = whole.clone();
        let value = forged.pointer_mut(&pointer).unwrap();
        *value = other_value(value, rng);
        forgery(pointer, forged.to_string())
    };
    pointers.into_iter().map(forge).collect()
}

/// The texts and tables that a report of the pack writes.
fn report(sandbox: &Sandbox) -> String {
    sandbox.run("report sent.zip");
    let names = ["report.md", "runs.csv", "sites/report.md", "sites/runs.csv", "sites/table.csv"];
    let paths = names.map(|name| sandbox.path("sent.unpacked/results").join(name));
    paths.iter().flat_map(fs::read_to_string).collect()
}

/// Whether the audit lists this value as taken on trust.
fn is_trusted(pointer: &str) -> bool {
    let parts = ["seconds", "/usage/", "/environment/", "/machines/", "/error", "/warnings/"];
    parts.iter().any(|part| pointer.contains(part))
}

/// `MATHEUR_TEST_SCALE=25` tries every value.
#[test]
fn no_single_forged_value_changes_a_report_and_passes_its_audit() {
    let scale: usize = std::env::var("MATHEUR_TEST_SCALE").map_or(1, |text| text.parse().unwrap());
    let (mut rng, mut outcomes) = (Rng::new(1), BTreeMap::<&str, usize>::new());
    for files in [comparison(), paper()] {
        let honest = report(&referee(&files));
        assert!(honest.contains("a.txt"));
        for (name, text) in &files {
            let mut all = forgeries(name, text, &mut rng);
            rng.shuffle(&mut all);
            for Forgery { file, place, text } in
                all.into_iter().take(scale * (3 + text.len() / 400))
            {
                let mut forged = files.clone();
                forged.insert(file.clone(), text);
                let sandbox = referee(&forged);
                let outcome = match sandbox.run(AUDIT).code {
                    Some(1 | 2) => "rejected",
                    Some(0) if report(&sandbox) == honest => "without effect",
                    Some(0) if is_trusted(&place) => "taken on trust",
                    code => {
                        panic!("{place} of {file} was forged, and the audit ended with {code:?}")
                    }
                };
                *outcomes.entry(outcome).or_default() += 1;
            }
        }
    }
    println!("{outcomes:?}");
    assert_eq!(outcomes.len(), 3, "{outcomes:?}");
}
