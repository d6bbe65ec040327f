//! A program's stored run is reused when nothing that it used has changed, and only then.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::sandbox::{Output, Sandbox};

/// Opening site k alone costs 10 k + 11.
const SITES: &str = "3 1\n5 10\n5 20\n5 30\n1\n1 1 1\n";
const OPEN_SITE: &str = r#"echo "{\"solution\": {\"open\": [$site]}}""#;

fn study(algorithm: &str, repetitions: u32) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("sites.txt", SITES);
    let head =
        format!("instances = ['sites.txt']\nmax_work = 5\nwarmup = 0\nrepetitions = {repetitions}");
    sandbox.write("study.toml", format!("{head}\n[[algorithm]]\nname = 'mine'\n{algorithm}\n"));
    sandbox
}

fn executable(sandbox: &Sandbox, name: &str, text: &str) {
    fs::create_dir_all(sandbox.path(name).parent().unwrap()).unwrap();
    sandbox.write(name, text);
    fs::set_permissions(sandbox.path(name), fs::Permissions::from_mode(0o755)).unwrap();
}

fn run(sandbox: &Sandbox, options: &str) -> Output {
    let path = format!("{}:{}", sandbox.path(".tools").display(), std::env::var("PATH").unwrap());
    let mut command = sandbox.command(&format!("run study.toml --out out --jobs 1 {options}"));
    Output::of(command.env("PATH", path)).exits(0)
}

fn objectives(sandbox: &Sandbox) -> Vec<String> {
    sandbox.rows("out/runs.csv").into_iter().map(|row| row["objective"].clone()).collect()
}

#[test]
fn an_edit_of_whatever_a_program_may_have_used_is_named_and_shows() {
    let solver = format!("#!/bin/sh\nsite=SITE; {OPEN_SITE}");
    let line = r#"LINE = '{"solution": {"open": [SITE]}}'"#;
    for (command, file, content) in [
        ("read.sh", "data/site", "SITE"),
        ("wrap.sh", "build/solver", &solver),
        ("solver", ".tools/solver", &solver),
        ("./mine", "helper.py", line),
        ("python3 -I main.py", "line", &line[8..line.len() - 1]),
    ] {
        let sandbox = study(&format!("command = '{command}'"), 1);
        sandbox.write(".gitignore", "build\n");
        sandbox.write("read.sh", format!("site=$(cat data/site); {OPEN_SITE}"));
        sandbox.write("wrap.sh", "exec build/solver");
        sandbox.write("main.py", "print(open('li' + 'ne').read())");
        executable(&sandbox, "mine", "#!/usr/bin/env python3\nimport helper\nprint(helper.LINE)");
        executable(&sandbox, file, &content.replace("SITE", "1"));
        run(&sandbox, "");
        run(&sandbox, "").says("| 1 | 1 | 0 |");
        executable(&sandbox, file, &content.replace("SITE", "2"));
        let name = file.trim_start_matches(".tools/");
        run(&sandbox, "--dry-run").says(&format!("{name} has changed (1 run(s))"));
        run(&sandbox, "");
        assert_eq!(objectives(&sandbox), ["31"], "{command}");
    }
}

#[test]
fn results_instances_ignored_files_its_own_output_and_a_move_leave_a_run_alone() {
    for repetitions in [1, 4] {
        let sandbox = study("command = 'a.sh'", repetitions);
        sandbox
            .write("a.sh", format!("date +%N >> trace; date +%N > last-$4; site=1; {OPEN_SITE}"));
        sandbox.write("trace", "from an earlier try\n");
        sandbox.write(".gitignore", "*.tmp\n");
        run(&sandbox, "");
        let trace = sandbox.read("trace");
        sandbox.run("pack out").exits(0);
        sandbox.run("audit out.zip").exits(1);
        sandbox.write("notes.tmp", "");
        sandbox.write("nohup.out", "");
        sandbox.write("study.toml", format!("title = 'New'\n{}", sandbox.read("study.toml")));

        let moved = Sandbox::new();
        fs::rename(sandbox.path(""), moved.path("project")).unwrap();
        moved.run("run project/study.toml --out project/out").exits(0);
        assert_eq!(moved.read("project/trace"), trace);
        moved.run("pack project/out").exits(0);
    }
}

#[test]
fn sources_narrow_what_is_assumed_and_a_new_file_counts_without_them() {
    let script = format!("site=$(cat site extra 2> /dev/null | tail -1); {OPEN_SITE}");
    for (sources, after_extra) in [("", "31"), ("sources = ['site']", "21")] {
        let sandbox = study(&format!("command = 'a.sh'\n{sources}"), 1);
        sandbox.write("a.sh", &script);
        sandbox.write("site", "1\n");
        run(&sandbox, "");
        sandbox.write("extra", "2\n");
        run(&sandbox, "");
        assert_eq!(objectives(&sandbox), [after_extra]);
    }
}

#[test]
fn an_edit_during_a_study_leaves_no_run_of_the_earlier_code() {
    let shell = format!(
        "site=$(cat site); echo >> calls.log; [ $(wc -l < calls.log) = 2 ] && echo 2 > site; {OPEN_SITE}"
    );
    let python = "import os, json\nsite = int(open('site').read())\nprint(file=open('calls.log', 'a'))\n\
        if os.path.getsize('calls.log') == 2: os.system('echo 2 > site')\n\
        print(json.dumps({'solution': {'open': [site]}}))";
    for (name, script) in [("a.sh", &*shell), ("a.py", python)] {
        let sandbox = study(&format!("command = '{name}'"), 4);
        sandbox.write(name, script);
        sandbox.write("site", "1\n");
        run(&sandbox, "").says("site changed during a run");
        assert_eq!(objectives(&sandbox), ["31"; 4], "{name}");
    }
}

#[test]
fn a_script_that_changes_during_every_run_stops_the_study() {
    let sandbox = study("command = 'a.sh'", 1);
    sandbox.write("a.sh", format!("echo >> b.sh; site=1; {OPEN_SITE}"));
    sandbox.run("run study.toml").exits(2).says("b.sh changed during a run");
}

#[test]
fn the_user_may_vouch_for_a_change_and_the_report_says_so() {
    let sandbox = study("command = 'a.sh'", 2);
    sandbox.write("a.sh", format!("site=1; {OPEN_SITE}"));
    run(&sandbox, "");
    sandbox.write("a.sh", format!("site=2; {OPEN_SITE}"));
    run(&sandbox, "--dry-run --vouch b.sh").says("| 2 | 0 | 2 |");
    let sentence = "The author vouches that a change to a.sh is harmless. 2 runs of mine took place before it.";
    run(&sandbox, "--vouch a.sh").says(sentence);
    run(&sandbox, "").says(sentence);
    assert_eq!(objectives(&sandbox), ["21"; 2]);
}

#[test]
fn settings_that_git_ignores_and_variables_that_a_script_names_count() {
    let sandbox = study("command = 'read.sh'", 1);
    sandbox.write(".gitignore", "local.cfg\n");
    let sum = "site=$((HIDDEN + $(cat local.cfg) + ${MY_SITE:-0}))";
    sandbox.write("read.sh", format!(". ./.env; {sum}; {OPEN_SITE}"));
    let objective = |hidden: u8, local: u8, variables: &[(&str, &str)]| {
        sandbox.write(".env", format!("HIDDEN={hidden}"));
        sandbox.write("local.cfg", local.to_string());
        let mut command = sandbox.command("run study.toml --out out");
        (
            Output::of(command.envs(variables.iter().copied())).exits(0),
            objectives(&sandbox).remove(0),
        )
    };
    assert_eq!(objective(0, 0, &[]).1, "11");
    objective(0, 0, &[("UNRELATED", "1")]).0.says("| 1 | 1 | 0 |");
    assert_eq!(objective(1, 0, &[]).1, "21");
    assert_eq!(objective(1, 1, &[]).1, "31");
    assert_eq!(objective(0, 0, &[("MY_SITE", "2")]).1, "31");
}

#[test]
fn a_file_that_the_user_makes_during_a_run_is_no_output() {
    let sandbox = study("command = 'read.sh'", 1);
    let user = "[ -e site ] || echo 1 > site";
    sandbox.write("read.sh", format!("site=$(cat site || echo 0); {user}; {OPEN_SITE}"));
    run(&sandbox, "");
    assert_eq!(objectives(&sandbox), ["21"]);
    sandbox.write("site", "2");
    run(&sandbox, "");
    assert_eq!(objectives(&sandbox), ["31"]);
}

#[test]
fn files_with_a_new_name_in_each_run_are_outputs() {
    let sandbox = study("command = 'write.sh'", 6);
    sandbox.write("write.sh", format!("site=0; date > solution-$$; {OPEN_SITE}"));
    run(&sandbox, "");
    run(&sandbox, "").says("| 6 | 6 | 0 |");
}

#[test]
fn a_pack_gives_no_key_and_no_secret_away() {
    let sandbox = study("command = 'tell.sh'", 1);
    sandbox.write("tell.sh", format!("site=0; echo $MY_TOKEN >&2; {OPEN_SITE}"));
    for name in ["id_rsa", "credentials.json", "gurobi.lic.bak", ".env"] {
        sandbox.write(name, "secret");
    }
    let with_token = |command| Output::of(sandbox.command(command).env("MY_TOKEN", "abcd-1234"));
    with_token("run study.toml --out told").exits(0);
    with_token("pack told").exits(2).says("would give away the value of MY_TOKEN");
    run(&sandbox, "");
    let listing = sandbox.run("pack out").exits(0).says("sources/tell.sh").out;
    assert!(
        ["id_rsa", "credentials", ".lic", ".env", "cache"].iter().all(|it| !listing.contains(it))
    );
    sandbox.run("audit out.zip --all --run-programs").exits(0);
}

#[test]
fn the_watcher_keeps_its_bytecode_where_python_writes_none() {
    let sandbox = study("command = 'mine.py'", 1);
    sandbox.write("helper.py", "");
    sandbox.write("mine.py", "import helper\nprint('{\"solution\": {\"open\": [0]}}')");
    let mut command = sandbox.command("run study.toml --out out");
    Output::of(command.env("PYTHONDONTWRITEBYTECODE", "1").env_remove("PYTHONPYCACHEPREFIX"))
        .exits(0);
    let watcher = fs::read_dir(sandbox.path("cache/matheur-watcher")).unwrap().next().unwrap();
    assert!(watcher.unwrap().path().join("__pycache__").exists());
    assert!(!sandbox.path("__pycache__").exists());
}
