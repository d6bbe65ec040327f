//! What a stranger meets first: the version, help, completions, pipes and citations.

use std::process::Stdio;

use crate::sandbox::{Output, Sandbox};

#[test]
fn the_version_names_the_solver_and_each_command_has_an_example_and_a_completion() {
    let sandbox = Sandbox::new();
    sandbox.run("--version").exits(0).says("build").says("with HiGHS 1.");
    let (help, script) = (sandbox.run("--help").out, sandbox.run("completions bash").exits(0).out);
    let lines =
        help.lines().skip_while(|it| *it != "Commands:").skip(1).take_while(|it| !it.is_empty());
    let commands = Vec::from_iter(
        lines
            .filter_map(|it| it.get(2..)?.split(' ').next())
            .filter(|it| !["", "help"].contains(it)),
    );
    assert!(commands.len() > 15, "{help}");
    for command in commands {
        sandbox
            .run(&format!("{command} --help"))
            .exits(0)
            .says("Example")
            .says(&format!("matheur {command}"));
        assert!(script.contains(command));
    }
}

#[test]
fn a_pipe_gets_no_colour_and_may_close_early() {
    let sandbox = Sandbox::new();
    let output = Output::of(
        sandbox
            .command("compare --set-of town-1.cfl --algo swap --algo tabu --max-work 2")
            .env("NO_COLOR", "1"),
    )
    .exits(0);
    assert!(!(output.out + &output.err).contains(['\x1b', '\r']));
    for arguments in ["list instances", "completions zsh", "cite"] {
        let mut child = sandbox
            .command(arguments)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty());
    }
}

#[test]
fn cite_lists_what_a_study_used_and_knows_only_real_names() {
    let sandbox = Sandbox::new();
    sandbox.run("compare --set-of rap/fyffe-w159 --algo exact --algo rins --max-work 20 --repetitions 1 --out out").exits(0);
    let cited = sandbox.run("cite out").exits(0).out;
    let keys = cited.lines().filter_map(|it| it.strip_prefix('@')?.split(['{', ',']).nth(1));
    assert_eq!(Vec::from_iter(keys), ["matheur", "fyffe1968", "huangfu2018", "danna2005"]);
    let [algorithms, instances] = ["algorithms", "instances"]
        .map(|it| sandbox.run(&format!("list {it} --json")).json().as_array().unwrap().clone());
    for (kind, name) in include_str!("../../../../references.bib")
        .split([' ', ',', '{', '}'])
        .filter_map(|it| it.split_once(':'))
    {
        let (problem, algorithm) = name.split_once('/').unwrap_or(("", name));
        assert!(
            kind != "algo"
                || algorithms.iter().any(|it| it["name"] == algorithm
                    && (problem.is_empty() || it["problem"] == problem)),
            "{name}"
        );
        assert!(
            kind != "set"
                || instances
                    .iter()
                    .any(|it| it["id"].as_str().unwrap().starts_with(&format!("{name}/"))),
            "{name}"
        );
    }
}
