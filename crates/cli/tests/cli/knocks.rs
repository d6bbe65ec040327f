//! Kills, a full disk, damaged files, and the store of the first release.

use std::process::Command;
use std::time::Duration;

use matheur_core::abilities::ModelFormat;
use matheur_core::{ReadOptions, Rng};
use matheur_testing::cases;

use crate::sandbox::{Output, Sandbox, wait_until};

const STUDY: &str = "compare --set-of srp --algo tabu --algo cross-entropy --max-work 400 --repetitions 12 --retry-failed --jobs 2";

/// The processes that work in the sandbox.
fn processes(sandbox: &Sandbox) -> Vec<i32> {
    let home = sandbox.path("").canonicalize().unwrap();
    let all = std::fs::read_dir("/proc").into_iter().flatten().flatten();
    all.filter(|it| it.path().join("cwd").read_link().is_ok_and(|it| it == home))
        .filter_map(|it| it.file_name().to_str()?.parse().ok())
        .collect()
}

#[test]
fn a_hundred_kills_lose_no_run_count_none_twice_and_leave_no_process() {
    let (sandbox, mut rng, mut finished) = (Sandbox::new(), Rng::new(1), Default::default());
    for kill in 0..100 {
        let mut runner = sandbox.spawn(&format!("{STUDY} --out out"));
        wait_until(|| processes(&sandbox).len() > 1 || runner.try_wait().unwrap().is_some());
        std::thread::sleep(Duration::from_millis(rng.below(40) as u64));
        if let Some(worker) =
            processes(&sandbox).into_iter().find(|&it| kill % 2 == 0 && it != runner.id() as i32)
        {
            // SAFETY: it only sends a signal, to a worker of this test.
            unsafe { libc::kill(worker, libc::SIGKILL) };
            std::thread::sleep(Duration::from_millis(10));
        }
        runner.kill().and_then(|()| runner.wait()).unwrap();
        let mut now = sandbox.records("out");
        now.retain(|_, it| it["stop"] != "crashed");
        assert!(
            std::mem::replace(&mut finished, now.clone())
                .into_iter()
                .all(|(path, record)| now[&path] == record)
        );
        wait_until(|| processes(&sandbox).is_empty());
    }
    assert!(!finished.is_empty());
    ["out", "calm"].into_iter().for_each(|out| {
        drop(sandbox.run(&format!("{STUDY} --out {out}")).exits(0).says("360 runs, by how"))
    });
    assert!(sandbox.timeless_records("out") == sandbox.timeless_records("calm"));
}

/// Runs the program under a shell's `ulimit`.
fn limited(sandbox: &Sandbox, limit: &str, arguments: &str) -> Output {
    let (plain, mut shell) = (sandbox.command(arguments), Command::new("sh"));
    shell
        .args(["-c", &format!("trap '' XFSZ; ulimit {limit}; exec \"$@\""), "sh"])
        .arg(plain.get_program())
        .args(plain.get_args());
    Output::of(
        shell
            .current_dir(sandbox.path(""))
            .envs(plain.get_envs().filter_map(|(name, it)| Some((name, it?)))),
    )
}

#[test]
fn a_disk_that_takes_no_more_is_named_and_loses_nothing() {
    let (sandbox, study) = (
        Sandbox::new(),
        "compare --set-of town-1.cfl --algo swap --algo tabu --max-work 5 --out out --repetitions",
    );
    sandbox.run(&format!("{study} 1")).exits(0);
    let (records, page) = (sandbox.records("out"), sandbox.read("out/report.html"));
    limited(&sandbox, "-f 1", &format!("{study} 2"))
        .exits(2)
        .says("error: out/")
        .says("File too large");
    assert!(sandbox.records("out") == records && sandbox.read("out/report.html") == page);
    sandbox.run(&format!("{study} 2")).exits(0).says("| 4 | 2 | 2 |");
}

#[test]
fn a_header_that_claims_a_billion_is_refused_in_little_memory() {
    let sandbox = Sandbox::new();
    for (problem, text) in [
        ("cflp", "N N\n1 1\n"),
        ("scp", "N N\n1\n"),
        ("brp", "N N\n1 1\n"),
        ("clsp", "N N\n1\n9\n"),
        ("qkp", "r\nN\n1\n"),
        ("tsppdh", "CUSTOMERS: N\n"),
        ("ikps", "ITEMS: N\n"),
        ("rap", "SUBSYSTEMS: N\n"),
        ("sbh", "LENGTH: N\nA\n"),
        ("upit", "NAME: a\nTYPE: UPIT\nNBLOCKS: N\nOBJECTIVE_FUNCTION:\n0 1\n"),
    ] {
        sandbox.write(
            "huge.txt",
            text.replace("N N", "1000000000 1000000000")
                .replace("N\n1", "1000000000\n1")
                .replace(": N\n", ": 1000000000\n"),
        );
        limited(&sandbox, "-v 1000000", &format!("solve huge.txt --problem {problem} --algo best"))
            .exits(2)
            .says("huge.txt: line ");
    }
}

#[test]
fn no_damage_to_a_file_makes_a_reader_panic() {
    const WORDS: [&str; 18] = [
        "",
        "0",
        "-1",
        "1",
        "2",
        "0.5",
        "NaN",
        "inf",
        "1e308",
        "99999",
        "18446744073709551616",
        "é",
        "\n",
        ":",
        ",",
        "<=",
        "END",
        "\"",
    ];
    let (registry, options) = (matheur::registry(), ReadOptions::default());
    for family in registry.families() {
        let sound = family.stand_in.unwrap()(1);
        let other_form = (family.name == "mip")
            .then(|| family.load(&sound, &options).unwrap().export(ModelFormat::Lp).unwrap());
        for (text, seed) in [sound.clone()]
            .iter()
            .chain(&other_form)
            .flat_map(|it| cases(300).map(move |seed| (it, seed)))
        {
            let (mut words, mut rng) = (
                Vec::from_iter(text.split_inclusive([' ', '\n', ',']).map(str::to_owned)),
                Rng::new(seed),
            );
            for _ in 0..1 + rng.below(3) {
                // Headers decide most.
                let reach = [12, 60, usize::MAX][rng.below(3)].min(words.len());
                let (place, word) = (rng.below(reach), WORDS[rng.below(WORDS.len())]);
                match rng.below(8) {
                    0 => words.truncate(place + 1),
                    1 => words.insert(place, format!("{word} ")),
                    _ => {
                        words[place] =
                            format!("{word}{}", words[place].chars().last().unwrap_or(' '))
                    }
                }
            }
            let damaged = words.concat();
            let read = || {
                (
                    (family.is_implied)(&damaged, &options),
                    family.load(&damaged, &options).map(|it| it.write()).is_ok(),
                )
            };
            assert!(
                std::panic::catch_unwind(std::panic::AssertUnwindSafe(read)).is_ok(),
                "{} with seed {seed}",
                family.name
            );
        }
    }
}
