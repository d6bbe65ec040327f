//! A user's reference values: how their table is read, and what beats them.

use serde_json::json;

use crate::sandbox::Sandbox;

/// A model whose optimum is this, and a study of it with these keys.
fn with_optimum(optimum: f64, keys: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("m.lp", format!("min\n x\nst\n x <= 9000\nbounds\n x >= {optimum}\nend"));
    sandbox.write("study.toml", format!("{keys}\nwarmup = 0\n[[algorithm]]\nname = 'mip'\n"));
    sandbox
}

#[test]
fn a_table_of_references_is_read_under_the_headers_that_people_write() {
    let sandbox = with_optimum(18.0, "instances = ['m.lp']\nreferences = 'best.csv'");
    for table in [
        "Instance,BKS\nm,20",
        "Table 3\n\nName;n;Best-known value\nm.lp;7;20,0*",
        "| Problem | Opt. |\n| :-- | --: |\n| `m` | **20** |",
        "file\tbest\toptimal\n./m.lp\t\\textbf{20}\t0",
    ] {
        sandbox.write("best.csv", table);
        let findings = sandbox.run("run study.toml --json").json();
        let is_proved = table.contains("Opt.");
        let (gap, failed) = if is_proved { (json!(null), 1) } else { (json!(-10.0), 0) };
        let runs = sandbox.rows("results/study/runs.csv");
        assert_eq!(json!(runs[0]["gap_percent"].parse::<f64>().ok()), gap, "{table}");
        assert_eq!(findings["algorithms"][0]["failed"], failed, "{table}");
    }
    sandbox.write("best.csv", "instance,BKS,best known\nm,20,21");
    sandbox.run("run study.toml").exits(2).says("line 1, column 3: the columns `BKS` and");
}

#[test]
fn a_check_and_a_study_allow_a_written_optimum_the_same_rounding() {
    for (true_optimum, code) in [(0.509, 1), (0.491, 1), (0.50004, 0), (0.49996, 0)] {
        let sandbox = with_optimum(true_optimum, "instances = [{ file = 'm.lp', optimum = 0.5 }]");
        sandbox.write("optima.csv", "instance,optimum\nm.lp,0.5\n");
        sandbox.run("run study.toml").exits(code);
        sandbox.run("check --problem mip --algo mip --optima optima.csv").exits(code);
    }
}

#[test]
fn the_studys_tolerance_says_what_beats_an_optimum_and_runs_nothing_again() {
    let instances = "instances = [{ file = 'm.lp', optimum = 2590 }]";
    let sandbox = with_optimum(2589.58, instances);
    sandbox.run("run study.toml --out out").exits(1).says("beats the proven optimum 2590");
    let rejected = sandbox.records("out");
    sandbox.run("report out --tolerance 1e-3").exits(0).says("1 finished");
    sandbox.run("run study.toml --out out --tolerance 1e-3").exits(0).says("1 finished");
    assert!(sandbox.records("out") == rejected);

    let sandbox = with_optimum(2589.58, &format!("{instances}\ntolerance = 1e-3"));
    sandbox.run("check study.toml").exits(0);
    sandbox.run("run study.toml --out out").exits(0);
    sandbox.run("report out --tolerance 1e-5").exits(1).says("beats the proven optimum 2590");
}

#[test]
fn tiny_objectives_do_not_tie() {
    let program = |name: &str, value: u32| {
        let line = format!(r#"{{"solution": {{"values": [{value}]}}}}"#);
        format!("[[algorithm]]\nname = '{name}'\ncommand = ['sh', '-c', 'echo \"$0\"', '{line}']\n")
    };
    for instance in ["'m.lp'", "{ file = 'm.lp', optimum = 1e-8 }"] {
        let sandbox = Sandbox::new();
        sandbox.write("m.lp", "min\n 1e-8 x\nst\n x <= 9\nbounds\n x >= 1\nend");
        let keys = format!("instances = [{instance}]\ntime_limit = 60\nstop_at_optimum = true\n");
        sandbox.write("study.toml", keys + &program("near", 1) + &program("far", 3));
        let findings = sandbox.run("run study.toml --json").exits(0).json();
        let gap = findings["algorithms"][1]["mean_gap_percent"].as_f64().unwrap();
        assert_eq!((&findings["pairwise"][0]["wins"], gap.round()), (&json!(1), 200.0));
    }
}
