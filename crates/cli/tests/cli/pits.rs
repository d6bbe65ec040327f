//! Open-pit mines on the command line, and MineLib's own figures.

use std::path::Path;

use matheur_core::ReadOptions;
use matheur_core::abilities::Companions;
use matheur_pit::{Certificate, Cpit, Mine, certify};

use crate::sandbox::{ROOT, Sandbox};

#[test]
fn a_mine_by_path_takes_its_companions_and_names_the_one_at_fault() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "two.upit",
        "NAME: two\nTYPE: UPIT\nNBLOCKS: 2\nOBJECTIVE_FUNCTION:\n0 -1\n1 3\nEOF\n",
    );
    sandbox.run("solve two.upit --algo exact").exits(2).says("two.prec").says("is missing");
    sandbox.write("two.prec", "0 1 1\n1 1 0\n");
    sandbox
        .run("solve two.upit --algo exact")
        .exits(2)
        .says("two.prec")
        .says("line 2")
        .says("cycle");
    sandbox.write("two.prec", "0 0\n1 1 0\n");
    sandbox.run("solve two.upit --algo exact --solution s.json").exits(0).says("objective 2.000");
    sandbox.run("verify two.upit s.json").exits(0);
    sandbox.write("ore.sol", "1\n");
    sandbox.run("verify two.upit ore.sol").exits(1).says("its predecessor 0 is not");
}

#[test]
fn pga_gives_the_same_on_any_number_of_threads() {
    let sandbox = Sandbox::new();
    sandbox.run("generate deposit/14x14x6-5 --out mine.cpit").exits(0);
    let solve = |threads| {
        let command = format!(
            "solve mine.cpit --problem cpit-p --algo pga --max-work 3000 --threads {threads} --json"
        );
        let mut result = sandbox.run(&command).exits(0).json();
        (result["solution"].take(), result["work"].take())
    };
    assert!(solve(1) == solve(3) && solve(1).1 == 3000);
}

#[test]
#[ignore = "needs the public instances"]
fn the_published_solutions_have_the_published_values() {
    let sandbox = Sandbox::with_public_files();
    // They are not among the files that `fetch` brings.
    let mirror = std::env::var("MATHEUR_MIRROR").unwrap_or_default();
    let folder = Path::new(ROOT).join(mirror).join("minelib/solutions");
    if !folder.is_dir() {
        return eprintln!("SKIPPED: the mirror has no minelib/solutions");
    }
    for (mine, problem, value) in [
        ("newman1", "upit", 26_086_899.0),
        ("marvin", "upit", 1_415_655_436.0),
        ("newman1", "cpit", 23_483_671.0),
        ("zuck_small", "cpit", 788_652_600.0),
        ("kd", "cpit", 396_858_193.0),
        ("marvin", "cpit", 820_726_048.0),
        ("newman1", "pcpsp", 23_658_230.0),
        ("zuck_small", "pcpsp", 872_372_965.0),
        ("kd", "pcpsp", 406_871_206.0),
    ] {
        let file = folder.join(format!(
            "{mine}_{problem}{}.sol",
            if problem == "upit" { "" } else { "_gmunoz120723" }
        ));
        let result = sandbox.run(&format!("verify minelib/{mine} {file:?} --json")).exits(0).json();
        // A value is published as a whole number, and rounded shares are charged for what they overshoot.
        let miss = (result["objective"].as_f64().unwrap() - value).abs();
        assert!(miss <= 1.0 + 1e-9 * value, "{mine}: {result}");
    }
}

/// The value of the shares, which must be feasible.
fn primal(mine: &Mine, Certificate { mined_by, .. }: &Certificate) -> f64 {
    let mut value = 0.0;
    for period in 0..mine.periods() {
        let share = |block: usize| {
            mined_by[block][period] - period.checked_sub(1).map_or(0.0, |it| mined_by[block][it])
        };
        for (block, own) in mined_by.iter().enumerate() {
            assert!(share(block) >= -1e-9 && own[period] <= 1.0);
            assert!(mine.predecessors(block).all(|it| mined_by[it][period] >= own[period] - 1e-9));
            value +=
                share(block) * mine.value(block) / (1.0 + mine.discount_rate()).powi(period as i32);
        }
        for resource in 0..mine.resources() {
            let used: f64 =
                (0..mine.blocks()).map(|it| share(it) * mine.amount(resource, it)).sum();
            let limits = mine.limits(resource, period);
            assert!(*limits.start() <= used && used <= limits.end() * (1.0 + 1e-9));
        }
    }
    value
}

/// By weak duality, any prices and flows that are not negative give a bound.
fn dual(mine: &Mine, Certificate { prices, flows, .. }: &Certificate) -> f64 {
    let worth = |block: usize, period: usize| {
        prices.get(period).map_or(0.0, |prices| {
            let paid: f64 =
                prices.iter().enumerate().map(|(it, price)| price * mine.amount(it, block)).sum();
            mine.value(block) / (1.0 + mine.discount_rate()).powi(period as i32) - paid
        })
    };
    let gains = |block| {
        Vec::from_iter((0..mine.periods()).map(|it| worth(block, it) - worth(block, it + 1)))
    };
    let mut gains = Vec::from_iter((0..mine.blocks()).map(gains));
    for &([(block, period), to], flow) in flows {
        assert!(
            flow >= 0.0
                && (to == (block, period + 1)
                    || to.1 == period && mine.predecessors(block).any(|it| it == to.0))
        );
        gains[block][period] -= flow;
        gains[to.0][to.1] += flow;
    }
    let mut bound: f64 = gains.iter().flatten().map(|it| it.max(0.0)).sum();
    for (period, prices) in prices.iter().enumerate() {
        for (resource, &price) in prices.iter().enumerate().filter(|it| *it.1 != 0.0) {
            assert!(price > 0.0);
            bound += price * mine.limits(resource, period).end();
        }
    }
    bound
}

#[test]
#[ignore = "needs the public instances"]
fn a_primal_and_a_dual_solution_settle_each_lp_bound() {
    let sandbox = Sandbox::with_public_files();
    for (name, bound) in [
        ("newman1", 24_486_184.09),
        ("zuck_small", 854_190_257.63),
        ("kd", 409_511_619.27),
        ("marvin", 863_934_505.09),
    ] {
        let result =
            sandbox.run(&format!("solve minelib/{name} --algo lp-bound --json")).exits(0).json();
        let [model, precedences] =
            ["cpit", "prec"].map(|it| sandbox.read(&format!("cache/minelib/{name}.{it}")));
        let mine =
            Cpit::read_with(&model, &[("prec", &precedences)], &ReadOptions::default()).unwrap();
        let certificate = certify(&mine).unwrap();
        for value in [
            primal(&mine, &certificate),
            dual(&mine, &certificate),
            result["bound"].as_f64().unwrap(),
        ] {
            assert!((value / bound - 1.0).abs() < 1e-8, "{name}: {value}");
        }
    }
}

#[test]
#[ignore = "needs the public instances"]
fn the_smoke_profile_reads_table_4_1_off_the_files_and_draws_a_pit() {
    let sandbox = Sandbox::with_public_files();
    sandbox.run("reproduce rey-pit --profile smoke --out out").exits(0);
    assert!(sandbox.read("out/rey-pit/table4-1.csv").contains("matches"));
    assert!(!sandbox.read("out/rey-pit/table4-1.csv").contains("differs"));
    let page = sandbox.read("out/rey-pit/report.html");
    assert!(
        ["Section at y", "Plan of the bench", "tonnes mined"].iter().all(|it| page.contains(it))
    );
    let minelib = sandbox.read("out/rey-pit/table4-3-minelib.csv");
    assert_eq!(minelib.matches("matches").count(), 2, "{minelib}");
}

#[test]
#[ignore = "needs the public instances"]
fn cones_at_the_slope_of_the_precedences_keep_them_and_steeper_ones_do_not() {
    let sandbox = Sandbox::with_public_files();
    for (name, slope) in [("newman1", 45.0), ("zuck_small", 40.32), ("kd", 53.13)] {
        let facts = |more: &str| {
            let command = format!("solve minelib/{name} --algo pga --max-work 1 --json {more}");
            sandbox.run(&command).exits(0).json()["facts"].take()
        };
        let (own, steeper) = (facts(""), facts(&format!("--slope {}", slope + 5.0)));
        assert!((own["slope"].as_f64().unwrap() - slope).abs() < 0.01, "{name}: {own}");
        assert!(own["early_blocks"] == 0.0 && steeper["early_blocks"] != 0.0, "{name}");
    }
}
