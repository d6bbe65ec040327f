//! Shards, and the Slurm that `ci/slurm` starts.

use std::process::Command;

use crate::sandbox::{Output, Sandbox, needs, wait_until};

const STUDY: &str =
    "compare --set-of town-?.cfl --algo tabu --algo swap --max-work 5 --repetitions 2";
/// Twelve runs of a second, in two tasks.
const SLOW: &str = "compare --set-of srp/8-1 --algo tabu --algo cross-entropy --time-limit 1 --repetitions 6 --measure time-to-proof \
    --executor slurm --pack 9 --out out";

/// Never the cluster that this machine may belong to.
pub(crate) fn with_slurm() -> Sandbox {
    needs(
        std::env::var_os("MATHEUR_TEST_SLURM").is_some(),
        "Slurm; run `ci/slurm just test -- --include-ignored`",
    );
    Sandbox::new()
}

fn done(sandbox: &Sandbox) -> usize {
    let output = sandbox.run("status out");
    output
        .out
        .lines()
        .find(|it| it.contains("Comparison"))
        .map_or(0, |it| it.rsplit('|').nth(1).unwrap().trim().parse().unwrap())
}

#[test]
fn merged_shards_are_the_whole_study() {
    let sandbox = Sandbox::new();
    let whole = sandbox.run(&format!("{STUDY} --out whole --json")).exits(0).json();
    (1..=3).for_each(|it| {
        drop(sandbox.run(&format!("{STUDY} --shard {it}/3 --out part{it}")).exits(0))
    });
    let sizes = [1, 2, 3].map(|it| sandbox.records(&format!("part{it}")).len());
    assert!(sizes.iter().sum::<usize>() == 32 && !sizes.contains(&0), "{sizes:?}");
    sandbox.run("merge part1 part2 --out merged").exits(0).says("runs are in no shard");
    sandbox
        .run("merge part1 part2 part3 part1 --out merged")
        .exits(0)
        .says(whole["verdict"].as_str().unwrap());
    assert!(sandbox.timeless_records("merged") == sandbox.timeless_records("whole"));
    sandbox.run(&format!("{STUDY} --out merged --dry-run")).exits(0).says("| 32 | 32 | 0 |");
    sandbox.run(&format!("{STUDY} --seed 2 --shard 1/3 --out other")).exits(0);
    sandbox.run("merge part1 other --out merged").exits(2).says("a shard of another study");
    sandbox.run(&format!("{STUDY} --shard 0/3")).exits(2).says("K from 1 to N");
}

#[test]
fn a_papers_shards_leave_nothing_to_run() {
    let (sandbox, smoke) = (Sandbox::new(), "reproduce cabrera2012 rey-tsppdh --profile smoke");
    (1..=2).for_each(|it| {
        drop(sandbox.run(&format!("{smoke} --shard {it}/2 --out part{it}")).exits(0))
    });
    let output = sandbox.run("merge part1 part2 --out whole").exits(0).says("What reproduces");
    assert!(
        !output.err.contains("in no shard")
            && sandbox.read("whole/report.md").contains("rey-tsppdh")
    );
    let usages = || -> Vec<_> {
        sandbox.records("whole").into_values().map(|record| record["usage"].clone()).collect()
    };
    let before = usages();
    sandbox.run(&format!("{smoke} --out whole")).exits(0).says("What reproduces");
    assert!(usages() == before && !before.is_empty());
}

#[test]
#[ignore = "needs Slurm"]
fn slurm_gives_the_local_records_within_the_sites_array_limit() {
    let sandbox = with_slurm();
    let (out, slurm) = (
        "it's 100% $(touch gotcha)",
        "--executor slurm --partition main --task-time 5 --task-memory 100M",
    );
    sandbox.run(&format!("{STUDY} --out local")).exits(0);
    let output = sandbox.run(&format!("{STUDY} {slurm} --pack 250 --out \"{out}\"")).exits(0);
    output
        .says("24 run(s) in 3 task(s)")
        .says("8 run(s) in 1 task(s)")
        .says("the Slurm cluster test; the runs took place on");
    assert!(
        sandbox.timeless_records(out) == sandbox.timeless_records("local")
            && !sandbox.path("gotcha").exists()
    );
    let tune = "tune --algo tabu --set-of srp/8-? --method random --budget 30 --max-work 99 --repetitions 1 --json --out";
    let [here, there] = ["here", "there --executor slurm"]
        .map(|it| sandbox.run(&format!("{tune} {it}")).exits(0).json()["tuning"].clone());
    assert_eq!(here, there);
    sandbox
        .run(&format!("{STUDY} --executor slurm --partition none --out bad"))
        .exits(2)
        .says("nvalid partition");
}

#[test]
#[ignore = "needs Slurm"]
fn a_submitter_may_die_and_only_what_a_lost_task_leaves_is_submitted_again() {
    let sandbox = with_slurm();
    let mut submitter = sandbox.spawn(SLOW);
    wait_until(|| done(&sandbox) >= 1);
    submitter.kill().and_then(|()| submitter.wait()).unwrap();
    sandbox.run("status out").exits(0).says("running");
    // As a preemption would.
    let queue =
        Output::of(Command::new("squeue").args(["--noheader", "--array", "--format=%i %Z"])).out;
    let task = queue.lines().find(|it| it.contains(sandbox.path("out").to_str().unwrap())).unwrap();
    Output::of(Command::new("scancel").arg(task.split(' ').next().unwrap())).exits(0);
    let output = sandbox
        .run(SLOW)
        .exits(0)
        .says("12 runs, by how they ended: 12 time-limit")
        .says("in 1 task(s)");
    assert!(
        output.err.matches("Slurm job").count() == 1 && sandbox.records("out").len() == 12,
        "{}",
        output.err
    );
}

#[test]
#[ignore = "needs Slurm"]
fn cancel_ends_the_tasks_and_their_submitter() {
    let sandbox = with_slurm();
    let mut submitter = sandbox.spawn(SLOW);
    wait_until(|| done(&sandbox) >= 1);
    sandbox.run("cancel out").exits(0);
    assert_eq!(submitter.wait().unwrap().code(), Some(130));
    wait_until(|| sandbox.run("status out").out.contains("queue: none"));
    assert!((1..12).contains(&done(&sandbox)));
}

#[test]
#[ignore = "needs Slurm"]
fn a_task_that_cannot_start_is_shown_and_cancelled_whatever_the_users_filters() {
    let sandbox = with_slurm();
    let filtered = |arguments: &str| {
        let mut command = sandbox.command(arguments);
        Output::of(command.env("SQUEUE_PARTITION", "main").env("SCANCEL_PARTITION", "main"))
    };
    let mut submitter = sandbox.spawn(&format!("{SLOW} --partition short"));
    wait_until(|| filtered("status out").out.contains("pending (PartitionTimeLimit)"));
    filtered("cancel out").exits(0);
    submitter.wait().unwrap();
    wait_until(|| sandbox.run("status out").out.contains("queue: none"));

    let short = SLOW.replace("--time-limit 1", "--time-limit 0.01") + " --partition short";
    Output::of(sandbox.command(&short).env("SBATCH_TIMELIMIT", "4")).exits(0).says("12 runs, by");
}
