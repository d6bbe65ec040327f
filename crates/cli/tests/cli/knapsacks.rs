//! Quadratic knapsacks on the command line.

use crate::sandbox::Sandbox;

const FILE: &str = "r_3\n3\n1 3 1\n4 2\n2\n\n0\n8\n2 8 5\n\nComments\n";

#[test]
fn a_file_is_one_knapsack_unless_a_count_is_given() {
    let sandbox = Sandbox::new();
    sandbox.write("three.txt", FILE);
    let single = sandbox.run("solve three.txt --algo exact --json").exits(0).json();
    assert!(single["problem"] == "qkp" && single["objective"] == 4.0, "{single}");
    // Two knapsacks of 6 take the two light items, one each.
    let many = sandbox
        .run("solve three.txt --algo exact --knapsacks 2 --json --solution s.json")
        .exits(0)
        .json();
    assert!(
        many["problem"] == "qmkp"
            && many["objective"] == 2.0
            && many["solution"]["knapsack_of"][1].is_null()
    );
    sandbox.run("verify three.txt s.json --knapsacks 2").exits(0);
    sandbox.run("solve three.txt --algo exact --problem qmkp").exits(2).says("give `--knapsacks`");
    sandbox.run("solve three.txt --algo exact --knapsacks 2.5").exits(2).says("a whole number");
}

#[test]
fn two_threads_prove_the_same_optimum() {
    let sandbox = Sandbox::new();
    let solve = |threads| {
        sandbox
            .run(&format!("solve hj/45-5-50-1 --algo exact --threads {threads} --json"))
            .exits(0)
            .json()
    };
    let (one, two) = (solve(1), solve(2));
    assert!(
        one["work"].as_u64() > Some(20)
            && two["status"] == "optimal"
            && two["objective"] == one["objective"],
        "{one}"
    );
}

#[test]
fn the_quadratic_model_needs_scip() {
    let (sandbox, solve) = (Sandbox::new(), "solve hj/20-10-25-1 --json --algo");
    sandbox
        .run(&format!("{solve} mip --set formulation=quadratic"))
        .exits(1)
        .says("`solver` to scip");
    if cfg!(feature = "scip") {
        let theirs = sandbox
            .run(&format!("{solve} mip --set formulation=quadratic --set solver=scip"))
            .exits(0)
            .json();
        assert!(
            theirs["status"] == "optimal"
                && theirs["objective"]
                    == sandbox.run(&format!("{solve} exact")).json()["objective"]
        );
        sandbox.write(
            "six.txt",
            "knapsacks 2\n6\n5 9 4 7 3 8\n2 0 6 1 0 4 3 0 5 7 0 2 1 6 3\n0\n9\n3 4 2 5 3 4\n",
        );
        let bound = |way: &str| {
            let command = format!(
                "solve six.txt --json --algo lagrangian --set solver=scip --set subproblem={way}"
            );
            sandbox.run(&command).exits(0).json()["bound"].as_f64().unwrap()
        };
        for way in ["quadratic", "unseparated"] {
            assert!((bound(way) / bound("native") - 1.0).abs() < 1e-4, "{way}");
        }
    }
}

#[test]
#[ignore = "needs the public instances"]
fn the_smoke_profile_judges_the_bounds_and_repeats_the_published_tests() {
    let sandbox = Sandbox::with_public_files();
    // The p-values of Tables B.2 and B.4, from the gaps as we transcribed them.
    let output = sandbox.run("reproduce rey-qmkp --profile smoke --out out").exits(0);
    output.says("1.64e-7").says("8.01e-8").says("4.71e-7").says("2.69e-5");
    let claims = sandbox.rows("out/rey-qmkp/claims.csv");
    assert!(
        claims
            .iter()
            .all(|it| it["claim"].starts_with("drlt1-is") || it["verdict"] != "does-not-hold")
    );
    let theorems = sandbox.rows("out/rey-qmkp/theorems.csv");
    assert!(theorems.iter().any(|it| it["claim"] == "corollary-2" && it["verdict"] == "holds"));
    let cells = sandbox.rows("out/rey-qmkp/table3-3.csv");
    let cell =
        cells.iter().find(|it| it["class"] == "20-3-50" && it["label"] == "surrogate").unwrap();
    let run = sandbox.run("solve hj/20-3-50-1 --algo surrogate --json").json();
    let optimum =
        sandbox.run("solve hj/20-3-50-1 --algo exact --json").json()["objective"].as_f64().unwrap();
    let gap = 100.0 * (run["bound"].as_f64().unwrap() / optimum - 1.0);
    assert!(
        cell["published"] == "62.53" && (cell["ours"].parse::<f64>().unwrap() - gap).abs() < 1e-6
    );
}
