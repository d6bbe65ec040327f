//! Generated sets, model files, SCIP and the robust problems.

use crate::sandbox::Sandbox;

#[test]
fn a_generated_file_has_its_listed_checksum_and_optimum() {
    let sandbox = Sandbox::new();
    let listed = sandbox.run("list instances --json").json();
    let generated = listed.as_array().unwrap().iter().filter(|it| it["generated"] == true);
    assert_eq!(generated.count(), 270 + 405 + 7 + 100 + 96);
    for id in ["ds1-u/600x1000-7", "ds1-2012/1000x300-10", "ds1-c/500x500-2"] {
        sandbox.run(&format!("generate {id} --out made.cfl")).exits(0);
    }
    sandbox.run("solve made.cfl --algo exact --threads 2").exits(0).says("objective 106648.843");
    sandbox.run("generate orlib/cap41 --out made.cfl").exits(2).says("is a public file");
    sandbox.run("generate ds1-u/500x500-11 --out made.cfl").exits(2).says("did you mean");
}

#[test]
fn a_generated_instance_is_made_for_whichever_problem_asks_first() {
    for posed in [
        "ds1-u/500x500-1 --problem sscflp",
        "ds1-u/500x500-1 --problem cflp-box",
        "hj/20-3-25-1 --problem qkp",
    ] {
        Sandbox::new().run(&format!("solve {posed} --algo best --max-work 0")).exits(0);
    }
}

#[test]
fn every_problem_exports_its_model() {
    let sandbox = Sandbox::new();
    for problem in ["cflp", "sscflp", "cflp-box", "cflp-ellipsoid"] {
        for (file, end) in [("model.mps", "ENDATA"), ("model.LP", "End")] {
            sandbox.run(&format!("export town-1.cfl --problem {problem} --out {file}")).exits(0);
            let text = sandbox.read(file);
            assert!(
                text.trim_end().ends_with(end) && text.contains("serve_0_1"),
                "{problem} {file}"
            );
            assert_eq!(text.contains("surcharge"), problem == "cflp-ellipsoid");
        }
    }
    sandbox.run("export town-1.cfl --out model.txt").exits(2).says("must end in .mps or .lp");
}

#[test]
fn scip_agrees_with_the_native_solver_or_says_how_to_get_it() {
    let sandbox = Sandbox::new();
    for problem in ["cflp", "sscflp"] {
        let solve = |options: &str| {
            sandbox.run(&format!("solve town-2.cfl --problem {problem} --json {options}"))
        };
        let scip = solve("--algo mip --set solver=scip");
        if cfg!(feature = "scip") {
            let (theirs, ours) = (scip.exits(0).json(), solve("--algo exact").json());
            let difference =
                theirs["objective"].as_f64().unwrap() - ours["objective"].as_f64().unwrap();
            assert!(theirs["status"] == "optimal" && difference.abs() < 1e-6, "{theirs}");
        } else {
            scip.exits(2).says("this build has no SCIP").says("just scip");
        }
    }
}

#[cfg(feature = "scip")]
#[test]
#[ignore = "needs the public instances"]
fn scip_does_not_pass_an_early_incumbent_off_as_a_bound() {
    let sandbox = Sandbox::with_public_files();
    let solve = "solve avella-boccia/i300_1 --algo mip --set solver=scip --time-limit 5 --json";
    let result = sandbox.run(solve).exits(0).json();
    // At the limit it may have no bound, but the first node of an easier instance ends with one.
    assert!(result["bound"].as_f64().unwrap_or(0.0) < 16350.67, "{result}");
    let solve = "solve holmberg/p13 --algo mip --set solver=scip --max-work 1 --json";
    let optimum = sandbox.run("solve holmberg/p13 --algo exact --json").exits(0).json();
    let bound = sandbox.run(solve).exits(0).json()["bound"].as_f64().unwrap();
    assert!(bound <= optimum["objective"].as_f64().unwrap() + 1e-3, "{bound}");
}

#[test]
fn a_solution_is_verified_as_the_problem_that_is_named() {
    let sandbox = Sandbox::new();
    sandbox.run("solve town-1.cfl --problem sscflp --algo exact --solution whole.json").exits(0);
    sandbox.run("verify town-1.cfl whole.json --problem sscflp").exits(0);
    sandbox.run("solve town-1.cfl --algo exact --solution split.json").exits(0);
    sandbox.run("verify town-1.cfl split.json --problem sscflp").exits(2).says("site_of");
    sandbox
        .run("verify town-1.cfl split.json --problem cflp-box --deviation 0.9")
        .exits(1)
        .says("over its capacity");
    sandbox
        .run("solve town-1.cfl --algo exact --omega 2")
        .exits(2)
        .says("needs `--problem` cflp-box");
    sandbox
        .run("solve town-1.cfl --algo best --problem cflp-box --deviation 2")
        .exits(2)
        .says("from 0 to 1");
}

#[test]
fn protection_costs_and_ends_the_overloads() {
    let sandbox = Sandbox::new();
    let command =
        "robustness town-1.cfl --deviation 0.2 --levels 1,3 --time-limit 1 --out out --json";
    let found = sandbox.run(command).exits(0).json();
    for problem in ["cflp-box", "cflp-ellipsoid"] {
        let levels: Vec<_> = found["levels"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|it| it["problem"] == problem)
            .collect();
        let number = |place: usize, key: &str| levels[place][key].as_f64().unwrap();
        let last = levels.len() - 1;
        assert!(
            number(0, "overload_percent") > 30.0 && number(0, "price_percent").abs() < 1e-9,
            "{found}"
        );
        assert!(
            number(last, "overload_percent") == 0.0 && number(last, "price_percent") > 0.1,
            "{found}"
        );
    }
    assert!(sandbox.read("out/robustness.svg").contains("Price of robustness"));
}
