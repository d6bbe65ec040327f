//! Gurobi and CPLEX, within the limits of their free editions.

use serde_json::Value;

use crate::sandbox::{Output, Sandbox, needs, needs_modules};

const SOLVERS: [(&str, &str); 2] = [("gurobi", "Gurobi"), ("cplex", "CPLEX")];

fn sandbox() -> Sandbox {
    needs_modules(&["gurobipy", "cplex"]);
    Sandbox::new()
}

fn agree(first: &Value, second: &Value) -> bool {
    let [first, second] = [first, second].map(|it| it["objective"].as_f64().unwrap());
    (first - second).abs() <= 1e-6 * first.abs().max(1.0)
}

/// Cornuéjols and Dawande's market split, whose 50 binaries no solver settles in minutes.
fn market_split() -> String {
    let mut rng = matheur::Rng::new(1);
    let row = |row: usize| {
        let factors = Vec::from_iter((0..50).map(|_| rng.below(100)));
        let terms = factors.iter().enumerate().map(|(column, it)| format!("+ {it} x{column} "));
        format!("{} + s{row} = {}\n", String::from_iter(terms), factors.iter().sum::<usize>() / 2)
    };
    let rows = String::from_iter((0..6).map(row));
    let binaries = String::from_iter((0..50).map(|it| format!(" x{it}")));
    format!("Minimize\ns0 + s1 + s2 + s3 + s4 + s5\nSubject To\n{rows}Binary\n{binaries}\nEnd\n")
}

#[test]
#[ignore = "needs Gurobi and CPLEX"]
fn they_agree_with_highs_and_exact_on_every_problem_that_has_a_model() {
    let sandbox = sandbox();
    let registry = matheur::registry();
    for family in registry.families().filter(|it| it.algorithm("mip").is_ok()) {
        let problem = family.name;
        sandbox.write(
            "small.txt",
            SMALL
                .iter()
                .find(|it| it.0.contains(&problem))
                .map_or(family.stand_in.unwrap()(1), |it| it.1.to_owned()),
        );
        let solve = format!(
            "solve small.txt --problem {problem} --format {} --json --algo",
            family.formats[0]
        );
        let mut results = vec![sandbox.run(&format!("{solve} mip")).exits(0).json()];
        results.extend(
            family
                .algorithm("exact")
                .map(|_| sandbox.run(&format!("{solve} exact")).exits(0).json()),
        );
        for (solver, name) in SOLVERS {
            let own = sandbox.run(&format!("{solve} mip --set solver={solver}")).exits(0).json();
            assert!(own["solver"].as_str().unwrap().starts_with(name));
            assert!(
                own["status"] == "optimal" && results.iter().all(|it| agree(it, &own)),
                "{own}\n{results:?}"
            );
        }
    }
}

#[test]
#[ignore = "needs Gurobi and CPLEX"]
fn they_serve_every_algorithm_that_calls_a_mip_solver() {
    let sandbox = sandbox();
    sandbox.write("small.txt", SITES);
    let solve = |more: &str| {
        sandbox.run(&format!("solve small.txt --format orlib --json {more}")).exits(0).json()
    };
    let optimum = solve("--algo exact");
    for (solver, name) in SOLVERS {
        for algorithm in [
            "blind --set available=1",
            "corridor",
            "lagrangian --set width=1",
            "bees-mip",
            "rins",
            "local-branching",
        ] {
            let own = solve(&format!("--algo {algorithm} --set solver={solver} --max-work 30"));
            assert!(
                own["solver"].as_str().unwrap().starts_with(name) && agree(&own, &optimum),
                "{own}"
            );
        }
    }
}

#[test]
#[ignore = "needs Gurobi and CPLEX"]
fn they_take_a_quadratic_objective() {
    let sandbox = sandbox();
    sandbox.write("items.txt", KNAPSACKS);
    let optimum = sandbox.run("solve items.txt --algo exact --json").exits(0).json();
    for (solver, _) in SOLVERS {
        let solve = format!(
            "solve items.txt --json --algo mip --set formulation=quadratic --set solver={solver}"
        );
        let own = sandbox.run(&solve).exits(0).json();
        assert!(own["status"] == "optimal" && agree(&own, &optimum), "{own}");
    }
}

#[test]
#[ignore = "needs Gurobi and CPLEX"]
fn they_stream_their_progress_and_honour_limits_and_infeasibility() {
    let sandbox = sandbox();
    sandbox.write("hard.lp", market_split());
    sandbox.write("none.lp", "Minimize\nx\nSubject To\n2 x + 2 y = 3\nGeneral\nx y\nEnd\n");
    for (solver, _) in SOLVERS {
        let solve = |more: &str| {
            sandbox
                .run(&format!("solve {more} --algo mip --set solver={solver} --json"))
                .exits(0)
                .json()
        };
        assert_eq!(solve("none.lp")["status"], "infeasible");
        assert_eq!(solve("hard.lp --time-limit 1")["stop"], "time-limit");
        assert_eq!(solve("hard.lp --target 500")["stop"], "target");
        let [first, second] = [(); 2].map(|()| solve("hard.lp --max-work 300"));
        let trace = first["trace"].as_array().unwrap();
        assert!(trace.iter().filter(|it| it["objective"].is_number()).count() > 1, "{first}");
        assert!(trace.iter().any(|it| it["bound"].is_number()), "{first}");
        assert_eq!(
            (&first["stop"], &first["solution"]),
            (&"work-limit".into(), &second["solution"])
        );
    }
}

#[test]
#[ignore = "needs Gurobi and CPLEX"]
fn a_refusal_by_the_licence_is_called_that() {
    let sandbox = sandbox();
    for (solver, name) in SOLVERS {
        let output = sandbox.run(&format!(
            "solve ds1-u/500x500-1 --algo mip --set solver={solver} --time-limit 20"
        ));
        // A full licence takes the model.
        needs(output.code != Some(0), "the free edition");
        output.exits(1).says(&format!("{name}'s licence refuses this"));
    }
}

#[test]
fn a_missing_solver_is_named_with_the_way_to_get_it() {
    let sandbox = Sandbox::new();
    let solve = |solver: &str, library: &str| {
        let mut command =
            sandbox.command(&format!("solve town-1.cfl --algo tabu --set solver={solver}"));
        Output::of(command.env("MATHEUR_PYTHON", "false").env("MATHEUR_CPLEX_LIBRARY", library))
            .exits(2)
    };
    solve("gurobi", "").says("pip install gurobipy");
    solve("cplex", "").says("pip install cplex");
    solve("cplex", "./town-2.cfl").says("./town-2.cfl cannot be loaded as CPLEX");
}

const SITES: &str = "3 4\n9 5\n7 15\n8 7\n3\n1 9 4\n4\n6 1 8\n2\n5 5 1\n5\n7 2 3\n";
const KNAPSACKS: &str = "knapsacks 2\n4\n5 0 7 3\n4 0 9\n6 2\n8\n\n0\n7\n3 4 5 3\n";
const KNAPSACK: &str = "one\n4\n5 0 7 3\n4 0 9\n6 2\n8\n\n0\n7\n3 4 5 3\n";
const MINE: &str = "NAME: small\nTYPE: CPIT\nNBLOCKS: 4\nNPERIODS: 2\nNRESOURCE_SIDE_CONSTRAINTS: 1\nDISCOUNT_RATE: 0.1
OBJECTIVE_FUNCTION:\n0 -1\n1 -2\n2 9\n3 1\nRESOURCE_CONSTRAINT_LIMITS:\n0 0 L 2\n0 1 L 2
RESOURCE_CONSTRAINT_COEFFICIENTS:\n0 0 1\n1 0 1\n2 0 1\n3 0 1\nPRECEDENCES:\n0 0\n1 0\n2 2 0 1\n3 1 1\nEOF\n";
const TOUR: &str = "CUSTOMERS: 3\nHANDLING: 0.5 0.5\nCAPACITY: 9\nSTOPS:\n0 0\n3 4\n2 0\n4 3
MATRIX:\n0 2 5 3\n2 0 4 6\n5 4 0 1\n3 6 1 0\n";
/// Instances for the problems whose stand-ins are too large for a free edition.
const SMALL: [(&[&str], &str); 6] = [
    (&["qkp"], KNAPSACK),
    (&["brp"], "3 4\n2 1 4\n2 2 3\n0\n"),
    (&["tsppdh"], TOUR),
    (&["cpit"], MINE),
    (&["cflp", "sscflp", "uflp", "cflp-box", "cflp-ellipsoid"], SITES),
    (&["qmkp"], KNAPSACKS),
];

#[test]
fn a_cplex_studio_is_found_by_what_a_clusters_module_sets() {
    let sandbox = Sandbox::new();
    let programs = "Studio [22]/cplex/bin/x86-64_linux";
    std::fs::create_dir_all(sandbox.path(programs)).unwrap();
    for file in ["cplex", "libcplex2211.so", "libcplex2211mpi.so"] {
        sandbox.write(&format!("{programs}/{file}"), "");
    }
    for (variable, folder) in [
        ("CPLEX_STUDIO_DIR2211", "Studio [22]"),
        ("CPLEX_HOME", "Studio [22]/cplex"),
        ("CPLEXDIR", "Studio [22]/cplex"),
        ("PATH", programs),
        ("LD_LIBRARY_PATH", programs),
    ] {
        let mut command = sandbox.command("solve town-1.cfl --algo mip --set solver=cplex");
        let output = Output::of(command.env(variable, sandbox.path(folder)));
        output.exits(2).says("libcplex2211.so cannot be loaded as CPLEX");
    }
}

#[test]
#[ignore = "needs Gurobi and CPLEX"]
fn the_archived_runs_of_an_optional_solver_are_shown_without_it() {
    let sandbox = sandbox();
    std::fs::create_dir(sandbox.path("paper")).unwrap();
    sandbox.write(
        "paper/study.toml",
        "seed = 1\n[[experiment]]\nname = 'all'\ninstances = ['hj/20-10-25-1']\n\
         algorithms = [{ name = 'exact' }, { name = 'mip', label = 'licensed', set = { solver = 'cplex', formulation = 'quadratic' }, optional = true }]\n\
         profile.quick = { repetitions = 1 }\nprofile.full = { repetitions = 1, max_work = 1000 }\n",
    );
    sandbox.write(
        "paper/report.toml",
        "title = 'A paper'\ncitation = 'Made up'\n\
         quantity.profit = { label = 'Profit', experiment = 'all', measure = 'objective', decimals = 0 }\n\
         [[exhibit]]\nid = 'table'\ntitle = 'Profits'\nrows = ['label']\nquantities = ['profit']\n",
    );
    sandbox.run("archive paper").exits(0).says("all | 2 | 0");
    let without = |arguments: &str| {
        Output::of(sandbox.command(arguments).env("MATHEUR_CPLEX_LIBRARY", "./none.so")).exits(0)
    };
    without("archive paper").says("all | 2 | 0");
    without("reproduce paper --out out");
    let audit = &sandbox.read("out/summary.json").parse::<Value>().unwrap()["audit"];
    assert!(audit["rerun"] == 1 && sandbox.read("out/paper/report.md").contains("licensed"));
}
