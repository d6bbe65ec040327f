//! What sites' rules do to a study, with mock commands in place of Slurm's.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::sandbox::{Output, Sandbox};

/// Runs an array's tasks at once, after `$RULE`, which may refuse the array. `$last` is its last task.
const SBATCH: &str = r#"for word; do case $word in --array=*) last=${word#--array=0-}; last=${last%%%*};; esac; done
echo "$*" >>"$SITE/submitted"
eval "$RULE"
for task in $(seq 0 "$last"); do SLURM_ARRAY_TASK_ID=$task sh job.sh >"$task.log" 2>&1; done
echo 7"#;
const SWAP: &str = "[[algorithm]]\nname = 'swap'\n";

fn site(study: &str, squeue: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("study.toml", format!("instances = ['town-1.cfl']\nwarmup = 0\n{study}"));
    let scontrol = "echo 'ClusterName = mock'; echo 'MaxArraySize = 1001'";
    for (name, script) in [("sbatch", SBATCH), ("squeue", squeue), ("scontrol", scontrol)] {
        sandbox.write(name, format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(sandbox.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    sandbox
}

fn submit(sandbox: &Sandbox, options: &str, rule: &str) -> Output {
    let site = sandbox.path("");
    let path = format!("{}:{}", site.display(), std::env::var("PATH").unwrap());
    let mut command =
        sandbox.command(&format!("run study.toml --executor slurm --out out {options}"));
    Output::of(command.env("PATH", path).env("SITE", site).env("RULE", rule))
}

#[test]
fn an_array_is_halved_until_the_site_takes_it() {
    let sandbox = site(&format!("max_work = 2\nrepetitions = 5\n{SWAP}"), "");
    let limit = |tasks: u32| {
        format!("[ $last -lt {tasks} ] || {{ echo QOSMaxSubmitJobPerUserLimit >&2; exit 1; }}")
    };
    submit(&sandbox, "--pack 1", &limit(0)).exits(2).says("refuses even one task");
    sandbox.write("submitted", "");
    submit(&sandbox, "--pack 1", &limit(2)).exits(0).says("5 runs, by how they ended");
    let submitted = sandbox.read("submitted");
    let arrays = submitted.split_whitespace().filter_map(|word| word.strip_prefix("--array="));
    assert_eq!(Vec::from_iter(arrays), ["0-4%200", "0-1%200", "0-1%200", "0-0%200"]);
}

#[test]
fn a_task_asks_for_the_studys_memory_and_says_whose_time_it_gets() {
    for (options, asked) in [("", "--mem=10256M"), ("--task-memory 9G --task-time 7", "--mem=9G")] {
        let sandbox = site(&format!("max_work = 2\nmemory_limit_mb = 8000\n{SWAP}"), "");
        let output = submit(&sandbox, options, "").exits(0);
        assert!(sandbox.read("submitted").contains(asked));
        assert_eq!(output.err.contains("the site's default time"), options.is_empty());
    }
}

#[test]
fn a_controller_may_be_away_for_a_while() {
    let squeue = r#"echo >>"$SITE/asked"; [ "$(wc -l <"$SITE/asked")" -gt 5 ] || { echo timed out >&2; exit 1; }"#;
    let sandbox = site(&format!("max_work = 2\n{SWAP}"), squeue);
    submit(&sandbox, "", "").exits(0).says("squeue failed: timed out. We ask again");
}

#[test]
fn a_run_that_is_killed_from_outside_is_still_to_do_and_holds_up_no_other() {
    // As a cgroup would: the program, and the worker that is its parent.
    for victim in ["$$", "$PPID"] {
        let hungry =
            format!("[[algorithm]]\nname = 'hungry'\ncommand = ['sh', '-c', 'kill -9 {victim}']\n");
        let sandbox = site(&format!("max_work = 2\n{hungry}{SWAP}"), "");
        submit(&sandbox, "", "").exits(2).says("1 run(s) are still to do").says("--task-memory");
        let stored = sandbox.records("out").into_values();
        let algorithms =
            Vec::from_iter(stored.map(|record| record["request"]["algorithm"].clone()));
        assert_eq!(algorithms, ["swap"], "{victim}");
    }
}
