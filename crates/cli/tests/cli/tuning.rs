//! `matheur tune`, its parameter files, and irace.

use std::process::Command;

use crate::sandbox::{Output, Sandbox, needs, tool, wait_until};

const TUNE: &str =
    "tune --algo tabu --set-of srp --max-work 300 --repetitions 1 --budget 90 --json";

#[test]
#[ignore = "needs LaTeX"]
fn each_method_gives_the_same_answer_after_a_kill_and_on_any_number_of_jobs() {
    let sandbox = Sandbox::new();
    for method in ["race", "brkga", "rsm", "random"] {
        let tune = |out: &str, jobs: u32| {
            format!("{TUNE} --method {method} --out {method}-{out} --jobs {jobs}")
        };
        let mut child = sandbox.spawn(&tune("cut", 1));
        wait_until(|| sandbox.records(&format!("{method}-cut")).len() >= 20);
        child.kill().unwrap();
        assert!(!child.wait().unwrap().success());
        let [resumed, whole] = [tune("cut", 1), tune("whole", 2)]
            .map(|it| sandbox.run(&it).exits(0).json()["tuning"].clone());
        assert!(resumed == whole && whole["runs"].as_u64().unwrap() <= 90, "{resumed} {whole}");
        assert!(
            whole["test"]
                .as_array()
                .unwrap()
                .iter()
                .all(|it| !whole["training"].as_array().unwrap().contains(it))
        );
    }
    let page = sandbox.read("rsm-whole/report.html");
    sandbox.run("report rsm-whole").exits(0).says("sum of squares");
    assert!(
        page == sandbox.read("rsm-whole/report.html")
            && sandbox.path("rsm-whole/surface.svg").exists()
    );
    crate::pages::compile_latex(&sandbox, "rsm-whole");
}

#[test]
fn a_parameter_file_is_taken_and_its_training_instances_are_remembered() {
    let sandbox = Sandbox::new();
    let tuning =
        sandbox.run(&format!("{TUNE} --set elite=false --out t")).exits(0).json()["tuning"].clone();
    let run = sandbox.run("solve srp/8-1 --algo tabu --parameters t/tuned.toml --set patience=7 --max-work 9 --json").exits(0).json();
    let used = &run["parameters"];
    assert!(
        used["tenure"].as_u64() == tuning["parameters"]["tenure"].as_str().unwrap().parse().ok()
            && used["patience"] == 7
            && used["elite"] == false
    );
    sandbox
        .run("solve srp/8-1 --algo best --parameters t/tuned.toml")
        .exits(2)
        .says("has the parameters of `tabu`");
    // A copy under another name is still the same instance.
    sandbox.run(&format!("generate {} --out copy.txt", tuning["training"][0])).exits(0);
    let compare = |set: &str| {
        sandbox
            .run(&format!(
                "compare --set-of {set} --algo tabu --algo tabu@t/tuned.toml --max-work 50"
            ))
            .exits(0)
    };
    compare("copy.txt").says("tabu@t/tuned.toml is judged on 1 instance that it was tuned on");
    assert!(!compare(&tuning["test"][0].to_string()).out.contains("tuned on"));
    sandbox
        .run(&format!("{TUNE} --test-on copy.txt"))
        .exits(2)
        .says("also among those for training");
    sandbox.write("space.toml", "[parameters]\ntenur = { range = [0, 9] }");
    sandbox.run(&format!("{TUNE} --space space.toml")).exits(2).says("did you mean `tenure`?");
}

#[test]
fn an_outside_program_is_tuned_toward_its_optimum() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("own")).unwrap();
    sandbox.write(
        "own/guess.sh",
        "for last; do :; done\necho \"{\\\"solution\\\": {\\\"point\\\": [${last#x=}, 0]}}\"\n",
    );
    sandbox.write(
        "own/space.toml",
        "command = ['sh', 'guess.sh']\n[parameters]\nx = { range = [-10.0, 10.0], default = -5 }",
    );
    (0..4).for_each(|it| {
        sandbox.write(&format!("f{it}.txt"), format!("FUNCTION: sphere\nSHIFT: 3 {}", 1 + it))
    });
    let found = sandbox.run("tune --algo guess --space own/space.toml --set-of f?.txt --method race --budget 150 --json").exits(0).json();
    assert!(
        (found["tuning"]["parameters"]["x"].as_str().unwrap().parse::<f64>().unwrap() - 3.0).abs()
            < 1.0,
        "{found}"
    );
}

#[test]
#[ignore = "needs irace"]
fn irace_runs_an_exported_scenario() {
    let r = tool(&["Rscript"]);
    needs(Output::of(Command::new(&r).args(["-e", "library(irace)"])).code == Some(0), "irace");
    let (sandbox, tune) = (Sandbox::new(), TUNE.replace("90", "100"));
    sandbox.run(&format!("{tune} --set elite=true --export-irace \"it's here\"")).exits(0);
    let cost = |arguments: &[&str]| {
        let mut runner = Command::new(sandbox.path("it's here/target-runner"));
        Output::of(runner.args(arguments).env("MATHEUR_CACHE", sandbox.path("cache"))).exits(0)
    };
    let (output, again) = (
        cost(&["1", "1", "77", "0", "tenure=2", "patience=1e+02"]),
        cost(&["2", "1", "77", "0", "patience=100", "tenure=2"]),
    );
    assert!(
        output.out.trim().parse::<f64>().unwrap() > -1e-4
            && output.err.is_empty()
            && again.out == output.out
    );
    let found = sandbox
        .run(&format!("{tune} --set elite=true --set active_list=true --method irace --out r"))
        .exits(0)
        .json();
    assert!(sandbox.read("r/irace/output.txt").contains(&format!(
        "tenure={}",
        found["tuning"]["parameters"]["tenure"].as_str().unwrap()
    )));
    assert!(sandbox.records("r").len() > 60);
}

const CONDITIONAL: &str = "rule \"--rule \" c (fixed, moved)\nx \"--x \" r (0, 6) | rule == \"moved\"\n\
                           y \"--y \" i (0, 3)\n[forbidden]\nx > 2 & y == 1\n";

/// The best point is (3, 1), which is forbidden.
fn tune_conditional_space(method: &str) {
    let sandbox = Sandbox::new();
    let script = "x=0; for word; do case $word in [xy]=*) eval $word;; esac; done\n\
                  echo \"{\\\"solution\\\": {\\\"point\\\": [$x, ${y:-0}]}}\"\n";
    sandbox.write("guess.sh", script);
    sandbox.write("parameters.txt", CONDITIONAL);
    for shift in 0..2 {
        sandbox.write(&format!("f{shift}.txt"), format!("FUNCTION: sphere\nSHIFT: 3.0{shift} 1"));
    }
    let tune = "tune --algo guess.sh --space parameters.txt --set-of f?.txt --budget 100 --out t";
    let found = sandbox.run(&format!("{tune} --method {method} --json")).exits(0).json();
    assert_eq!(found["tuning"]["parameters"]["rule"], "moved", "{found}");
    let (mut fixed, mut moved) = (0, 0);
    for record in sandbox.records("t").values() {
        let given = &record["request"]["parameters"];
        let x = given["x"].as_str().map(|text| text.parse::<f64>().unwrap());
        assert_eq!(x.is_some(), given["rule"] == "moved", "{given}");
        assert!(!(x > Some(2.0) && given["y"] == "1"), "{given}");
        *if x.is_some() { &mut moved } else { &mut fixed } += 1;
    }
    assert!(fixed > 0 && moved > 0);
}

#[test]
fn no_method_passes_an_inactive_parameter_or_a_forbidden_combination() {
    ["race", "brkga", "rsm", "random"].into_iter().for_each(tune_conditional_space);
}

#[test]
#[ignore = "needs irace"]
fn irace_keeps_to_the_exported_conditions() {
    tune_conditional_space("irace");
}
