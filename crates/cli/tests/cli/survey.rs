//! Any MIP, and the survey's problems, on the command line.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::sandbox::Sandbox;

#[test]
fn a_gzipped_model_is_solved_verified_and_compared_in_its_own_sense() {
    let sandbox = Sandbox::new();
    sandbox.run("export ikps/50-1 --out k.lp").exits(0);
    let mut gzip =
        Command::new("gzip").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    gzip.stdin.take().unwrap().write_all(sandbox.read("k.lp").as_bytes()).unwrap();
    sandbox.write("k.lp.gz", gzip.wait_with_output().unwrap().stdout);
    let optimum =
        sandbox.run("solve ikps/50-1 --algo exact --json").json()["objective"].as_f64().unwrap();
    for instance in ["k.lp.gz --solution s.json", "ikps/50-1 --problem mip"] {
        let run = sandbox
            .run(&format!("solve {instance} --algo vnds --max-work 999 --json"))
            .exits(0)
            .json();
        assert!(
            run["problem"] == "mip"
                && run["status"] == "optimal"
                && (run["objective"].as_f64().unwrap() - optimum).abs() < 1e-3
        );
    }
    sandbox.run("verify k.lp s.json").exits(0);
    sandbox.write("s.sol", "=obj= 0\nx1 0.5\n");
    sandbox.run("verify k.lp s.sol").exits(1).says("column x1 is 0.5, which is not a whole number");
    sandbox.run("solve k.lp --algo mip --target 1").exits(0).says("(target)");
    sandbox.write("study.toml", "instances = ['k.lp']\nrepetitions = 1\nalgorithms = [{ name = 'mip' }, { name = 'rins', max_work = 1 }]");
    sandbox.run("run study.toml --out out").exits(0);
    assert!(sandbox.read("out/plan.json").contains("maximise"));
    sandbox.write(
        "study.toml",
        "instances = [{ name = 'ikps/50-1', problem = 'mip' }]\nalgorithms = [{ name = 'mip' }]",
    );
    sandbox.run("run study.toml --out posed").exits(0);
    assert!(
        sandbox
            .read("posed/report.html")
            .contains("matheur solve ikps/50-1 --algo mip --problem mip")
    );
    let record = sandbox.records("posed").into_keys().next().unwrap();
    assert_eq!(
        sandbox.run(&format!("replay {record:?} --json")).exits(0).json()["same_result"],
        true
    );
}

#[test]
fn the_general_methods_run_on_every_problem_with_a_model() {
    let sandbox = Sandbox::new();
    sandbox.write("cover.txt", matheur_scp::generate(20, 40, 3, 1));
    sandbox.write("bay.txt", matheur_brp::generate(2, 3, 1));
    sandbox.write("lots.txt", matheur_clsp::generate(2, 5, 1));
    sandbox.write("rows.csv", matheur_lad::generate(30, 2, 1));
    sandbox.write("oligos.txt", matheur_sbh::generate(6, 4, 1));
    sandbox.write("three.txt", "r_3\n3\n1 3 1\n4 2\n2\n\n0\n8\n2 8 5\n");
    sandbox.write("sites.txt", "2 2\n9 5\n9 6\n4\n1 2\n4\n3 1\n");
    for (id, file) in [
        ("tsppdh/4-1", "tour.txt"),
        ("srp/3-1", "system.txt"),
        ("ikps/6-1", "items.txt"),
        ("deposit/3x3x2-1", "mine.cpit"),
    ] {
        sandbox.run(&format!("generate {id} --out {file}")).exits(0);
    }
    let facilities = ["cflp", "sscflp", "cflp-box", "cflp-ellipsoid"]
        .map(|it| format!("sites.txt --format orlib --problem {it}"));
    let others = [
        "cover.txt",
        "bay.txt",
        "lots.txt",
        "rows.csv --problem lad-pattern",
        "oligos.txt",
        "three.txt",
        "three.txt --knapsacks 2",
        "tour.txt",
        "system.txt",
        "items.txt",
        "mine.cpit",
        "mine.cpit --problem upit",
        "rap/fyffe-w159",
    ];
    for instance in others.into_iter().chain(facilities.iter().map(String::as_str)) {
        let solve = |options: &str| {
            sandbox.run(&format!("solve {instance} --json --algo {options}")).exits(0).json()
        };
        let (optimum, branched) =
            (solve("mip")["objective"].as_f64().unwrap(), solve("local-branching --max-work 999"));
        assert!(
            branched["status"] == "optimal"
                && (branched["objective"].as_f64().unwrap() - optimum).abs()
                    <= 1e-5 * optimum.abs(),
            "{branched}"
        );
        // The model must admit a solution that was found without it.
        let started = solve("proximity-search --max-work 999 --set start=best");
        assert!((started["objective"].as_f64().unwrap() - optimum).abs() <= 1e-3 * optimum.abs());
        for algorithm in ["kernel-search", "popmusic", "next-descent"] {
            assert!(
                solve(&format!("{algorithm} --max-work 9"))["objective"].is_number(),
                "{algorithm} on {instance}"
            );
        }
    }
}

#[test]
#[ignore = "needs the public instances"]
fn the_smoke_profile_matches_the_published_optima() {
    let sandbox = Sandbox::with_public_files();
    sandbox.run("reproduce caserta --profile smoke --out out").exits(0);
    let cells = sandbox.rows("out/caserta/rap.csv");
    assert!(
        cells.iter().any(|it| it["verdict"] == "matches")
            && cells.iter().all(|it| it["verdict"] != "differs")
    );
    sandbox.run("fetch lotsizing scp/rail516").exits(0);
    for (file, problem) in [("lotsizing/G73.DAT", "(clsp)"), ("scp/rail516", "(scp)")] {
        sandbox.write("copy", sandbox.read(&format!("cache/{file}")).replace('\n', "\r\n"));
        sandbox.run("solve copy --algo best --time-limit 0.1").exits(0).says(problem);
    }
}

#[test]
fn a_coefficient_that_solvers_drop_gives_no_false_proof() {
    let sandbox = Sandbox::new();
    for (model, code) in [
        ("min\n x\nst\n 1e-10 x >= 1\nend\n", 1),
        ("max\n y\nst\n y - 1e-9 x <= 1\nbounds\n x <= 1e10\ngeneral\n y\nend\n", 1),
        ("max\n y\nst\n y - 1e-12 x <= 1\nbounds\n x <= 1\nend\n", 0),
    ] {
        sandbox.write("small.lp", model);
        let output = sandbox.run("solve small.lp --algo mip --json").exits(code);
        assert_eq!(output.json()["status"], ["optimal", "unknown"][code as usize]);
        assert_eq!(output.err.contains("row 1 of the model"), code == 1);
    }
}
