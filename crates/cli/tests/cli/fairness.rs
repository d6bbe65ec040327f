//! The same seeds and the same rule at the time limit for all, and no loss that is the machine's.

use std::collections::BTreeSet;
use std::fs;

use crate::sandbox::{Output, Sandbox, wait_until};

/// Opening site k alone costs 10 k + 11.
const SITES: &str = "3 1\n5 10\n5 20\n5 30\n1\n1 1 1\n";

fn open(site: usize) -> String {
    format!(r#"echo '{{"solution": {{"open": [{site}]}}}}'"#)
}

fn with_script(script: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("sites.txt", SITES);
    sandbox.write("a.sh", script);
    sandbox
}

#[test]
fn a_files_seeds_follow_from_its_content_and_options_alone() {
    let sandbox = with_script("");
    fs::create_dir(sandbox.path("other")).unwrap();
    sandbox.write("other/copy.txt", SITES);
    sandbox.write("open.txt", SITES.replace("5 ", "capacity "));
    let seeds = |entries: &[&str]| -> BTreeSet<String> {
        let seed = |entry: &&str| {
            sandbox.write("study.toml", format!("instances = [{entry}]\nalgorithms = ['exact']"));
            sandbox.run("run study.toml").exits(0);
            sandbox.rows("results/study/runs.csv")[0]["seed"].clone()
        };
        entries.iter().map(seed).collect()
    };
    let absolute = format!("{:?}", sandbox.path("sites.txt"));
    let labelled = "{ file = 'sites.txt', label = 'Three sites', format = 'orlib' }";
    assert_eq!(
        seeds(&["'sites.txt'", "'./sites.txt'", "'other/copy.txt'", &absolute, labelled]).len(),
        1
    );
    let capacities = ["{ file = 'open.txt', capacity = 5 }", "{ file = 'open.txt', capacity = 6 }"];
    assert_eq!(seeds(&["'sites.txt'", capacities[0], capacities[1]]).len(), 3);
}

#[test]
fn a_late_answer_counts_only_if_the_program_then_ends_by_itself() {
    for (ending, stop, objective) in [("exit", "time-limit", 11.0), ("sleep 60", "killed", 31.0)] {
        let sandbox = with_script(&format!("{}; sleep 1.01; {}; {ending}", open(2), open(0)));
        let result =
            sandbox.run("solve sites.txt --algo a.sh --time-limit 1 --json").exits(0).json();
        assert_eq!((&result["stop"], &result["objective"]), (&stop.into(), &objective.into()));
    }
}

#[test]
fn a_run_that_is_killed_from_outside_is_still_to_do() {
    // The first kills the program, and the second its worker.
    for victim in ["$$", "$PPID"] {
        let kill = format!(
            "[ -e .spared ] || {{ setsid sleep 600 & echo $! > .child; kill -9 {victim}; sleep 600; }}"
        );
        let sandbox = with_script(&format!("{kill}; {}", open(0)));
        let command = "compare --set-of sites.txt --algo a.sh --algo exact --max-work 9 --repetitions 1 --out out";
        sandbox
            .run(command)
            .exits(1)
            .says("1 run(s) could not take place")
            .says("killed from outside");
        assert_eq!(sandbox.records("out").len(), 1);
        let status = format!("/proc/{}/stat", sandbox.read(".child").trim());
        wait_until(|| fs::read_to_string(&status).map_or(true, |text| text.contains(") Z ")));

        sandbox.write(".spared", "");
        sandbox.run(command).exits(0).says("| 2 | 1 | 1 |");
    }
}

/// Gurobi, but its licence takes a second to get, and is refused while the file `busy` is there.
const SLOW_LICENCE: &str = r#"
import os, time, gurobipy
class Env(gurobipy.Env):
    def __init__(self, *arguments, **options):
        if os.path.exists("busy"):
            raise gurobipy.GurobiError(10030, "Too many sessions")
        time.sleep(1)
        super().__init__(*arguments, **options)
    def dispose(self):
        print(file=open("returned", "a"))
        super().dispose()
gurobipy.Env = Env
"#;

#[test]
#[ignore = "needs Gurobi"]
fn a_licence_is_not_on_the_clock_and_its_refusal_is_no_loss() {
    let sandbox = with_script("");
    fs::create_dir(sandbox.path("mock")).unwrap();
    sandbox.write("mock/sitecustomize.py", SLOW_LICENCE);
    sandbox.write("study.toml", "instances = ['sites.txt']\ntime_limit = 0.8\nwarmup = 0\n[[algorithm]]\nname = 'mip'\nset.solver = 'gurobi'");
    let run = || {
        Output::of(
            sandbox.command("run study.toml --out out").env("PYTHONPATH", sandbox.path("mock")),
        )
    };
    sandbox.write("busy", "");
    run().exits(1).says("could not take place").says("Too many sessions");
    assert!(sandbox.records("out").is_empty());

    fs::remove_file(sandbox.path("busy")).unwrap();
    sandbox.write("gurobi.env", "Cutoff 0\n");
    run().exits(0);
    let record = sandbox.records("out").pop_first().unwrap().1;
    assert_eq!((&record["status"], &record["objective"]), (&"optimal".into(), &11.0.into()));
    assert_eq!(sandbox.read("returned"), "\n");
}
