//! `matheur check` on the suite's own algorithms. `.testing/outside` has the faulty ones.

use crate::sandbox::{Output, Sandbox};

#[test]
fn a_wrong_optimum_fails_and_blessing_does_not_cure_it() {
    let sandbox = Sandbox::new();
    let optimum =
        sandbox.run("solve town-1.cfl --algo mip --json").json()["objective"].as_f64().unwrap();
    for (shift, options, code, expected) in [
        (0.0, "--algo exact --algo best", 0, "0 failed"),
        (-0.05, "--algo exact", 1, "FAILED exact on town-1.cfl: the bound"),
        (0.05, "--algo best --bless", 1, "FAILED best on town-1.cfl: the checked solution"),
    ] {
        sandbox
            .write("optima.csv", format!("instance,optimum\ntown-1.cfl,{:.2}\n", optimum + shift));
        sandbox
            .run(&format!("check --problem cflp --optima optima.csv {options}"))
            .exits(code)
            .says(expected);
    }
}

#[test]
fn missing_instance_files_skip_their_cases_and_fail_only_in_ci() {
    let sandbox = Sandbox::new();
    let output = sandbox.run("check").exits(0).says(" 0 failed").says("lack their instance files");
    // Progress is logged only on a slow machine, and then must not count the skipped cases.
    let passed = output.out.rsplit("check: ").next().unwrap().split(' ').next().unwrap();
    assert!(passed.parse::<usize>().unwrap() > 300, "{}", output.out);
    for line in output.err.lines().filter(|it| it.ends_with(" left")) {
        assert!(line.contains(&format!("/{passed} runs")), "{line}");
    }
    let mut in_ci = sandbox.command("check --problem cflp --algo tabu");
    Output::of(in_ci.env("CI", "true")).exits(1).says("lack their instance files");
}
