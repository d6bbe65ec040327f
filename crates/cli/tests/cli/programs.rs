//! Outside programs, well and badly behaved.

use std::path::Path;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::sandbox::{ROOT, Sandbox, wait_until};

/// Opening site 0 alone costs 12.
const INSTANCE: &str = "2 2\ncapacity 5\ncapacity 15\n1\n1 9\n1\n6 1\n";
const GOOD: &str =
    r#"echo '{"objective": 12, "solution": {"open": [0], "flows": [[0,0,1],[1,0,1]]}}'"#;

fn sandbox(script: &str, time_limit: f64) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("secret-name.txt", INSTANCE);
    sandbox.write("script.sh", script);
    let study = format!(
        "instances = [{{file = 'secret-name.txt', capacity = 9}}]\ntime_limit = {time_limit}\nwarmup = 0\nmemory_limit_mb = 200\n\
         [[algorithm]]\nname = 'mine'\ncommand = ['sh', 'script.sh', '$(touch hacked)']\nset.note = 'a b; c'\n"
    );
    sandbox.write("study.toml", study);
    sandbox
}

fn record(sandbox: &Sandbox) -> Value {
    sandbox.records("results/study").pop_first().unwrap().1
}

fn has_ended(sandbox: &Sandbox, pid_file: &str) -> bool {
    let status = std::fs::read_to_string(format!("/proc/{}/stat", sandbox.read(pid_file).trim()));
    status.map_or(true, |it| it.contains(") Z "))
}

#[test]
fn a_program_gets_plain_arguments_and_a_nameless_complete_instance() {
    let sandbox =
        sandbox(&format!("printf '%s\\n' \"$@\" > arguments; cp \"$3\" copy; {GOOD}"), 30.0);
    sandbox.run("run study.toml").exits(0).says("1 finished");
    let (arguments, record) = (sandbox.read("arguments"), record(&sandbox));
    let arguments: Vec<&str> = arguments.lines().collect();
    let seed = record["request"]["seed"].to_string();
    assert_eq!(arguments[..2], ["$(touch hacked)", "--instance"]);
    assert_eq!(arguments[3..], ["--seed", &seed, "--time-limit", "30", "--set", "note=a b; c"]);
    assert!(
        !arguments[2].contains("secret")
            && !Path::new(arguments[2]).exists()
            && !sandbox.path("hacked").exists()
    );
    assert_eq!(sandbox.read("copy"), INSTANCE.replace("capacity", "9"));
    assert_eq!((&record["objective"], &record["status"]), (&json!(12.0), &json!("feasible")));

    sandbox.run("run study.toml").exits(0).says("| 1 | 1 | 0 |");
    sandbox.write("script.sh", GOOD);
    sandbox.run("run study.toml").exits(0).says("| 1 | 0 | 1 |");
}

#[test]
fn each_kind_of_misbehaviour_is_a_visible_failed_run() {
    let flood = GOOD.replace("echo", "yes");
    for (script, code, stop, cause) in [
        (
            &*GOOD.replace("12", "11"),
            1,
            "rejected",
            "claimed objective 11, but the checker finds 12",
        ),
        (&format!("{GOOD}; {}", GOOD.replace("12", "99")), 1, "rejected", "line 2 of its output"),
        (&GOOD.replace("[0],", "[1],"), 1, "rejected", "infeasible solution"),
        ("echo '{hello'", 0, "failed", "`{hello` is not a solution in JSON"),
        ("echo hello", 0, "failed", "the end of its error output: hello"),
        ("echo '{\"solution\": 3}'", 0, "failed", "is not a solution in JSON"),
        (&flood, 0, "failed", "flooded its output: 10,000 lines"),
        ("cat /dev/zero", 0, "failed", "flooded its output: a line of over"),
        ("cat /dev/zero >&2", 0, "failed", "on standard error"),
        ("true", 0, "failed", "ended without printing a solution"),
        (
            &format!("{GOOD}; echo 'out of luck' >&2; exit 3"),
            0,
            "crashed",
            "the end of its error output: out of luck",
        ),
        ("kill -SEGV $$", 0, "crashed", "SIGSEGV"),
        (
            "head -c 400000000 /dev/zero | tail -c 400000000 | sleep 30",
            0,
            "memory-limit",
            "over its limit of 200 MB",
        ),
    ] {
        let sandbox = sandbox(script, 30.0);
        sandbox
            .run("run study.toml")
            .exits(code)
            .says("1 run of mine(note=a b; c) failed")
            .says(cause);
        assert_eq!(record(&sandbox)["stop"], stop, "{script}");
    }
}

#[test]
fn every_descendant_ends_at_the_limit() {
    let hang =
        "trap '' TERM INT; (setsid sleep 600 & echo $! > child); echo $$ > parent; sleep 600";
    for (script, stop, shown) in [
        (hang.to_owned(), "failed", "no solution within its time limit"),
        (format!("{GOOD}; {hang}"), "killed", "had to be killed"),
    ] {
        let sandbox = sandbox(&script, 1.0);
        sandbox.run("run study.toml").exits(0).says(shown);
        assert_eq!(record(&sandbox)["stop"], stop);
        wait_until(|| has_ended(&sandbox, "child") && has_ended(&sandbox, "parent"));
    }
}

#[test]
fn no_process_outlives_a_killed_runner_or_a_finished_program() {
    let background = "setsid sleep 600 & echo $! > new; mv new child";
    let finished = sandbox(&format!("{background}; {GOOD}"), 600.0);
    finished.run("run study.toml").exits(0).says("1 finished");
    wait_until(|| has_ended(&finished, "child"));

    let killed = sandbox(&format!("{background}; wait"), 600.0);
    let mut runner = killed.command("run study.toml").stderr(Stdio::null()).spawn().unwrap();
    wait_until(|| killed.path("child").exists());
    runner.kill().unwrap();
    runner.wait().unwrap();
    wait_until(|| has_ended(&killed, "child"));
}

#[test]
fn a_daemons_memory_counts_and_a_script_may_kill_its_own_group() {
    let hoard = "head -c 400000000 /dev/zero | tail -c 400000000 | sleep 30";
    let daemon = sandbox(&format!("(setsid sh -c '{hoard}' &); {GOOD}; sleep 30"), 60.0);
    daemon.run("run study.toml").exits(0).says("over its limit of 200 MB");
    assert_eq!(record(&daemon)["objective"], 12.0);

    let tidy = sandbox(&format!("trap '' TERM; {GOOD}; kill 0"), 30.0);
    tidy.run("run study.toml").exits(0).says("1 finished");
}

#[test]
fn a_study_of_failures_says_so_last_and_again_when_they_are_stored() {
    let sandbox = sandbox("exit 3", 30.0);
    let first = sandbox.run("run study.toml").exits(0).says("a budget of 30 s, within 200 MB.");
    assert!(
        [&first.out, &first.err].iter().all(|it| it.trim_end().ends_with("this compares nothing.")),
        "{}",
        first.out
    );
    assert!(!first.err.contains("--retry-failed"));
    sandbox
        .run("run study.toml --strict")
        .exits(1)
        .says("1 stored run(s) had failed")
        .says("--retry-failed");
    sandbox.write("script.sh", GOOD);
    sandbox.run("run study.toml --strict").exits(0);
}

#[test]
fn cpu_time_on_more_cores_than_allowed_is_warned_of() {
    let sandbox = sandbox(GOOD, 30.0);
    assert!(!sandbox.run("run study.toml").out.contains("more cores"));
    // Two busy processes would not get two cores on a busy machine, so the record is given their times.
    let (path, mut record) = sandbox.records("results/study").pop_first().unwrap();
    (record["usage"]["process_seconds"], record["usage"]["cpu_seconds"]) = (json!(2.0), json!(3.0));
    std::fs::write(path, record.to_string()).unwrap();
    sandbox.run("report results/study").says("used more cores than the one that is allowed");
}

#[test]
fn a_command_that_cannot_start_stops_the_study_and_stores_nothing() {
    let sandbox = sandbox("", 1.0);
    sandbox.write("study.toml", sandbox.read("study.toml").replace("'sh'", "'./absent'"));
    sandbox.run("run study.toml").exits(2).says("cannot start the command of `mine`");
    assert!(sandbox.records("results/study").is_empty());
}

#[test]
fn the_python_example_runs_and_replays() {
    let sandbox = Sandbox::new();
    // A work budget with time to spare, so that a busy machine cannot fail the test.
    let study = std::fs::read_to_string(format!("{ROOT}/examples/python/study.toml")).unwrap();
    sandbox.write(
        "study.toml",
        study
            .replace("time_limit = 1", "time_limit = 60\nmax_work = 60")
            .replace("../instances/", ""),
    );
    sandbox.write("greedy.py", std::fs::read(format!("{ROOT}/examples/python/greedy.py")).unwrap());
    let findings = sandbox.run("run study.toml --out out --json").exits(0).json();
    let greedy = &findings["algorithms"][0];
    assert!(
        greedy["failed"] == 0 && greedy["runs"] == 16 && greedy["mean"].as_f64().unwrap() > 0.0,
        "{greedy}"
    );
    let (path, _) =
        sandbox.records("out").into_iter().find(|it| it.1["program"].is_object()).unwrap();
    sandbox
        .run(&format!("replay {path:?} --run-programs"))
        .exits(0)
        .says("The result is the same.");
}
