//! A study is packed in one folder, and audited in another, where its files are not.

use std::fs::{self, File};
use std::io::{Read, Write};

use matheur_text::files::sha256;

use crate::sandbox::Sandbox;

/// A study of bin packing, whose checker and algorithms are programs.
fn packed_programs() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run("new problem work").exits(0);
    let study = sandbox.read("work/study.toml");
    let lines =
        study.lines().map(|it| if it.starts_with("repetitions") { "repetitions = 1" } else { it });
    sandbox.write("work/study.toml", Vec::from_iter(lines).join("\n"));
    sandbox.run("run work/study.toml --out out").exits(0);
    sandbox.run("pack out").exits(0).says("sources/check.py").says("sources/optima.csv");
    sandbox
}

fn packed_towns() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run("compare --set-of '*.cfl' --algo swap --algo tabu --max-work 9 --repetitions 1 --out out").exits(0);
    sandbox.run("pack out").exits(0).says("out.zip has 16 run(s), and 9 file(s) of yours");
    sandbox
}

/// A new folder with the pack alone, after the author's is gone.
fn sent(author: Sandbox) -> Sandbox {
    let referee = Sandbox::new();
    fs::copy(author.path("out.zip"), referee.path("out.zip")).unwrap();
    referee
}

/// Writes `edited.zip`, in which `edit` has had each file, and perhaps the checksums fit again.
fn rewrite(
    sandbox: &Sandbox,
    renews_checksums: bool,
    edit: impl Fn(&str, String) -> (String, String),
) {
    let mut old = zip::ZipArchive::new(File::open(sandbox.path("out.zip")).unwrap()).unwrap();
    let mut new = zip::ZipWriter::new(File::create(sandbox.path("edited.zip")).unwrap());
    let mut checksums = String::new();
    for index in 0..old.len() {
        let (mut entry, mut text) = (old.by_index(index).unwrap(), String::new());
        entry.read_to_string(&mut text).unwrap();
        let (name, text) = match &*entry.name().unwrap() {
            "SHA256SUMS" if renews_checksums => ("SHA256SUMS".to_owned(), checksums.clone()),
            name => edit(name, text),
        };
        checksums += &format!("{}  {name}\n", sha256(text.as_bytes()));
        new.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        new.write_all(text.as_bytes()).unwrap();
    }
    new.finish().unwrap();
}

#[test]
fn a_referee_gets_the_same_report_and_the_same_runs() {
    let author = packed_towns();
    let findings = author.read("out/comparison.json");
    let referee = sent(author);
    referee.run("report out.zip").exits(0);
    assert_eq!(referee.read("out.unpacked/results/comparison.json"), findings);
    let audit = referee.run("audit out.zip --all --json").exits(0).json();
    assert_eq!([&audit["checked"], &audit["rerun"], &audit["identical"]], [16, 16, 16]);
    referee.run("run out.unpacked/sources/made-up-study.toml").exits(0).says("16 runs");
}

#[test]
fn a_packs_programs_start_only_when_the_referee_says_so() {
    let referee = sent(packed_programs());
    let audit = referee.run("audit out.zip --json").exits(1).says("--run-programs").json();
    assert!(audit["need_programs"] == audit["runs"] && audit["checked"] == 0);
    let audit = referee.run("audit out.zip --json --run-programs --reruns 1").exits(0).json();
    assert!(audit["checked"] == audit["runs"] && audit["identical"] == 2, "{audit}");
}

#[test]
fn an_edit_fails_its_checksum_and_a_forgery_fails_the_checker_or_the_rerun() {
    let referee = sent(packed_towns());
    let with = |key: &'static str| {
        move |name: &str, text: String| match name.contains("/runs/") {
            true => {
                let mut record: serde_json::Value = text.parse().unwrap();
                record[key] = 1.into();
                (name.to_owned(), record.to_string())
            }
            false => (name.to_owned(), text),
        }
    };
    rewrite(&referee, false, with("objective"));
    referee.run("audit edited.zip").exits(1).says("has not its checksum");
    assert!(!referee.path("edited.unpacked").exists());
    rewrite(&referee, true, with("objective"));
    referee
        .run("audit edited.zip --reruns 0")
        .exits(1)
        .says("claimed objective 1, but the checker finds");
    rewrite(&referee, true, with("work"));
    referee.run("audit edited.zip").exits(2).says("would be replaced");
    referee.run("audit edited.zip --out other").exits(1).says("a rerun differs in work");
}

#[test]
fn a_pack_writes_nothing_outside_its_folder_and_a_wrong_file_is_named() {
    let referee = sent(packed_towns());
    rewrite(&referee, true, |name, text| (name.replace("sources/town-1", "../escaped"), text));
    referee.run("audit edited.zip").exits(2).says("a name inside the pack");
    assert!(!referee.path("escaped.cfl").exists());
    referee
        .run("audit town-1.cfl")
        .exits(2)
        .says("town-1.cfl: is no file that `matheur pack` wrote");
}

#[test]
fn sources_that_changed_since_the_runs_are_not_packed() {
    let author = packed_programs();
    author.write("work/check.py", author.read("work/check.py") + "edited = True\n");
    author.run("pack out").exits(2).says("check.py has changed since these runs");
    let author = packed_towns();
    author.write("town-1.cfl", author.read("town-2.cfl"));
    author.run("pack out").exits(2).says("the instance town-1.cfl has changed");
}
