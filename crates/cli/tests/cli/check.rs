//! `matheur check` on the suite's own algorithms. `.testing/outside` has the faulty ones.

use crate::sandbox::{Output, Sandbox};

#[test]
fn a_wrong_optimum_fails_and_blessing_does_not_cure_it() {
    let sandbox = Sandbox::new();
    let optimum =
        sandbox.run("solve town-1.cfl --algo mip --json").json()["objective"].as_f64().unwrap();
    for (shift, options, code, expected) in [
        (0.0, "", 0, "0 failed"),
        (-0.05, "", 1, "FAILED exact on town-1.cfl: the bound"),
        (0.05, "--bless", 1, "FAILED mip on town-1.cfl: the checked solution"),
    ] {
        sandbox
            .write("optima.csv", format!("instance,optimum\ntown-1.cfl,{:.2}\n", optimum + shift));
        sandbox
            .run(&format!("check --problem cflp --optima optima.csv {options}"))
            .exits(code)
            .says(expected);
    }
    let mut in_ci = sandbox.command("check --problem cflp --optima optima.csv");
    sandbox.write("optima.csv", format!("instance,optimum\ntown-1.cfl,{optimum:.2}\n"));
    Output::of(in_ci.env("CI", "true")).exits(1).says("lack their instance files");
}
