//! The TSP with pickups, deliveries and handling costs on the command line.

use crate::sandbox::Sandbox;

#[test]
fn the_published_tour_has_the_published_cost() {
    let sandbox = Sandbox::new();
    sandbox.write("s.json", r#"{"tour": [6,8,12,15,5,11,2,18,16,14,10,17,3,7,20,4,19,9,1,13]}"#);
    sandbox.run("generate tsppdh/20-1 --out own.txt").exits(0);
    for instance in ["tsppdh/20-1", "own.txt"] {
        assert_eq!(
            sandbox.run(&format!("verify {instance} s.json --json")).exits(0).json()["objective"],
            633.0
        );
    }
    sandbox.write("s.json", r#"{"tour": [1, 1]}"#);
    sandbox.run("verify own.txt s.json").exits(1).says("customer 1 is visited 2 times");
}

#[test]
fn the_smoke_profile_compares_only_the_instances_that_it_ran() {
    let sandbox = Sandbox::new();
    sandbox.run("reproduce rey-tsppdh --profile smoke --out out").exits(0);
    let claims = sandbox.rows("out/rey-tsppdh/claims.csv");
    assert!(claims.iter().any(|it| it["claim"] == "new-best-80" && it["verdict"] == "undecided"));
    let cells = sandbox.rows("out/rey-tsppdh/table2-4.csv");
    let mut rival = cells.iter().filter(|it| it["algorithm"] == "alns").peekable();
    assert!(rival.peek().is_some() && rival.all(|it| it["verdict"] == "not run"));
    assert!(cells.iter().any(|it| it["published"] == "633" && it["verdict"] == "consistent"));
}

#[test]
fn ils_f_notes_its_frequencies_and_its_temperature() {
    let command = "solve tsppdh/20-1 --algo ils-f --set improvement=sweep --set iterations=50 --set hot=16 --max-work 25 --json";
    let facts = Sandbox::new().run(command).exits(0).json()["facts"].take();
    let fact = |name: &str| facts[name].as_f64().unwrap();
    let shares = ["two_opt", "relocate", "swap"].map(|it| fact(&format!("{it}_frequency")));
    assert!((shares.iter().sum::<f64>() - 1.0).abs() < 1e-9 && shares[0] != shares[1], "{facts}");
    // Halfway from 16 to 1 is 4, unless a new best tour has reheated it.
    assert!(fact("temperature") > 4.0 - 1e-9, "{facts}");
    assert_eq!(fact("temperature") > 4.0 + 1e-9, fact("new_best_tours") > 0.0, "{facts}");
}
