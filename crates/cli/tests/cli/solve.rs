use serde_json::json;

use crate::sandbox::Sandbox;

#[test]
fn solve_prints_the_contract_and_verify_agrees() {
    let sandbox = Sandbox::new();
    let output = sandbox.run("solve town-1.cfl --algo exact --json --solution best.json").exits(0);
    let result = output.json();
    for key in
        ["instance", "problem", "algorithm", "seed", "bound", "seconds", "seconds_to_best", "work"]
    {
        assert!(!result[key].is_null(), "{key}");
    }
    assert_eq!(result["status"], "optimal");
    let mip = sandbox
        .run("solve town-1.cfl --algo mip --problem cflp --format klose-goertz --json")
        .json();
    assert_eq!(
        (&mip["status"], &mip["solution"]["open"]),
        (&result["status"], &result["solution"]["open"])
    );

    sandbox.write("whole.json", &output.out);
    sandbox.write("open.json", format!("\u{feff}{}", json!({"open": result["solution"]["open"]})));
    sandbox.write("floats.json", sandbox.read("open.json").replace(',', ".0,"));
    for file in ["floats.json", "best.json", "whole.json", "open.json"] {
        let check = sandbox.run(&format!("verify town-1.cfl {file} --json")).exits(0).json();
        assert_eq!((&check["feasible"], &check["violations"]), (&json!(true), &json!([])));
        assert!(
            (check["objective"].as_f64().unwrap() - result["objective"].as_f64().unwrap()).abs()
                < 1e-6
        );
    }
    let mut tampered = result["solution"].clone();
    tampered["open"].as_array_mut().unwrap().pop();
    sandbox.write("tampered.json", tampered.to_string());
    sandbox.run("verify town-1.cfl tampered.json").exits(1).says("which is closed");
}

#[test]
fn only_a_given_target_stops_a_run_early() {
    let sandbox = Sandbox::new();
    let solve = |options: &str| {
        sandbox.run(&format!("solve town-2.cfl --algo swap --max-work 500 --json {options}")).json()
    };
    let full = solve("");
    assert_eq!((&full["stop"], &full["work"]), (&json!("work-limit"), &json!(500)));
    let stopped = solve(&format!("--target {}", full["trace"][2]["objective"]));
    assert_eq!((&stopped["stop"], &stopped["work"]), (&json!("target"), &full["trace"][2]["work"]));
}

#[test]
fn an_infeasible_instance_is_a_result() {
    let sandbox = Sandbox::new();
    sandbox.write("tight.txt", "2 1\n3 1\n3 1\n7\n1 1\n");
    for algorithm in ["exact", "mip", "best", "tabu"] {
        let result =
            sandbox.run(&format!("solve tight.txt --algo {algorithm} --json")).exits(0).json();
        assert!(
            result["status"] == "infeasible"
                && result["objective"].is_null()
                && result["solution"].is_null()
        );
    }
}

#[test]
fn bad_input_exits_2_and_says_where_and_why() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.txt", "2 1\n3 1\n3 x\n7\n1 1\n");
    sandbox.write("cut.json", "{\"open\": [1,");
    sandbox.write("other.json", "{\"tour\": [1]}");
    for (arguments, expected) in [
        (
            "solve bad.txt --algo exact",
            "bad.txt: line 3, column 3: the fixed cost of site 1 must be a number",
        ),
        ("solve orlib/capa-800 --algo exact", "did you mean `orlib/capa-8000`?"),
        ("solve town-1.cfl --algo tabuu", "did you mean `tabu`?"),
        ("solve town-1.cfl --algo tabu --set availble=1", "did you mean `available`?"),
        ("solve town-1.cfl --algo tabu --set available=30", "must be a number from 0 to 1"),
        ("solve town-1.cfl --algo tabu --time-limit -1", "above 0"),
        ("solve town-1.cfl --algo exact --format orlb", "did you mean `orlib`?"),
        ("solve . --algo exact", "is not a regular file"),
        ("verify town-1.cfl cut.json", "cut.json: is not JSON"),
        ("verify town-1.cfl other.json", "missing field `open`"),
        ("reproduce cabrera2071", "did you mean `cabrera2017`?"),
        ("fetch orlb", "did you mean `orlib`?"),
        ("report .", "has no plan.json"),
        ("replay cut.json", "is not a run record"),
    ] {
        assert_eq!(sandbox.run(arguments).exits(2).says(expected).out, "");
    }
}

#[test]
fn a_missing_public_file_says_where_to_put_it() {
    Sandbox::new()
        .run("solve orlib/cap41 --algo exact")
        .exits(1)
        .says("Put the file at")
        .says("cflp/orlib/cap41.txt");
}

#[test]
fn lists_come_as_text_and_as_json() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("list instances --json").json().as_array().unwrap().len(), 2735);
    assert_eq!(sandbox.run("list papers --json").json()[1]["id"], "cabrera2017");
    assert_eq!(sandbox.run("list algorithms --json").json()[1]["name"], "exact");
    sandbox.run("list algorithms TABU").exits(0).says("--set neighbours=10 (the paper's default;");
    let tours = sandbox.run("list algorithms --problem tsppdh").exits(0).says("tsppdh | gils");
    assert!(!tours.out.contains("cflp"));
    sandbox.run("list instances --problem tsp").exits(2).says("did you mean `tsppdh`?");
}

#[test]
fn the_solution_that_is_listed_for_each_problem_has_its_shape() {
    let (sandbox, registry) = (Sandbox::new(), matheur::registry());
    for listed in sandbox.run("list problems --json").json().as_array().unwrap() {
        let family = registry.family(listed["name"].as_str().unwrap()).unwrap();
        sandbox.write("instance", family.stand_in.unwrap()(1));
        let verify = |solution: &serde_json::Value| {
            sandbox.write("solution.json", solution.to_string());
            sandbox.run(&format!(
                "verify instance solution.json --problem {} --format {}",
                family.name, family.formats[0]
            ))
        };
        assert!(!verify(&listed["solution"]).err.contains("looks like"), "{listed}");
        verify(&serde_json::json!({"solution": 3})).exits(2).says(family.about.example);
    }
}
