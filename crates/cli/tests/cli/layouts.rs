//! Files as other people lay them out, and what is said of those that cannot be read.

use matheur_core::abilities::Generated;

use crate::sandbox::Sandbox;

#[test]
fn a_block_model_is_read_with_its_slope() {
    let sandbox = Sandbox::new();
    let row = |block: usize| {
        let value = if block == 2 { 12 } else { -1 };
        format!("{},0,{},{value},1\n", 10 * (block % 5), 10 * (block / 5))
    };
    sandbox
        .write("mine.csv", format!("X,Y,Z,Value,Tonnes\n{}", String::from_iter((0..15).map(row))));
    // The ore lies under 3 and 5 blocks at 45°, and under 1 and 3 at 60°.
    for (slope, value) in [(45, 4.0), (60, 8.0)] {
        let solved = sandbox.run(&format!("solve mine.csv --slope {slope} --algo exact --json"));
        assert_eq!(solved.exits(0).says("15 blocks of 10 × ? × 10").json()["objective"], value);
    }
    let phases = "solve mine.csv --problem cpit-p --slope 45 --radius 0 --discount-rate 0.1 \
                  --tonnage-column 5 --mining-capacity 99 --algo best --max-work 5 --json";
    assert_eq!(
        sandbox.run(&format!("{phases} --solution plan.json")).exits(0).json()["objective"],
        4.0
    );
    assert!(sandbox.read("plan.json").contains("\"slope\""));
}

#[test]
fn a_file_of_no_known_format_is_called_so() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "four.tsp",
        "NAME: four\nTYPE: TSP\nDIMENSION: 2\nNODE_COORD_SECTION\n1 0 0\n2 3 0\nEOF\n",
    );
    sandbox.run("solve four.tsp --algo exact").exits(2).says("in no format that matheur reads");
}

#[test]
fn a_damaged_covering_file_is_not_taken_for_facility_location() {
    let (sandbox, text) = (Sandbox::new(), matheur::scp::Scp::stand_in(1));
    let in_costs = text.find('\n').unwrap() + 30;
    for damaged in [
        text[..in_costs].to_owned(),
        text[..text.len() - 30].to_owned(),
        format!("{} 7 {}", &text[..in_costs], &text[in_costs..]),
    ] {
        sandbox.write("cover.txt", damaged);
        let error = sandbox.run("solve cover.txt --algo exact").exits(2).err;
        assert!(["column ", "row"].iter().any(|word| error.contains(word)), "{error}");
        assert!(!error.contains("site") && !error.contains("--format"), "{error}");
    }
}

#[test]
fn a_stray_number_among_the_demands_is_refused() {
    let sandbox = Sandbox::new();
    let (items, demands) = ("1 1 1 1\n".repeat(16), "2 ".repeat(15));
    sandbox.write("lots.txt", format!("16 1\n1\n99\n{items}{demands}\n2 1\n"));
    sandbox.run("solve lots.txt --algo exact").exits(2).says("`1` is one word more");
}

#[test]
fn a_capacity_that_is_replaced_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("items.txt", "three\n3\n1 1 1\n0 0\n0\n0\n7\n5 4 3\n");
    let solve =
        |options: &str| sandbox.run(&format!("solve items.txt --algo exact --json {options}"));
    let shared = solve("--knapsacks 2").exits(0).says("each knapsack holds 4");
    assert_eq!(shared.json()["objective"], 2.0);
    assert_eq!(solve("--knapsacks 2 --capacity 7").exits(0).json()["objective"], 3.0);
}

#[test]
fn an_indicator_without_a_big_m_is_refused_by_its_name() {
    let sandbox = Sandbox::new();
    let solve = |row: &str| {
        sandbox.write(
            "m.lp",
            format!("Minimize\n x + b\nSubject To\n cap: {row}\nBinaries\n b\nEnd\n"),
        );
        sandbox.run("solve m.lp --algo mip")
    };
    solve("b=0->x+b>=0.5").exits(0).says("objective 0.500");
    solve("b = 1 -> x <= 2").exits(1).says("lacks the indicator constraint `cap`");
    solve("b = 1 <-> x <= 2").exits(2).says("line 4");
}

#[test]
fn the_objective_in_python_mips_solution_is_no_claim() {
    let sandbox = Sandbox::new();
    sandbox.write("m.lp", "Minimize\n 3 a + 5 b\nSubject To\n a + 2 b >= 3\nGenerals\n a b\nEnd\n");
    sandbox.write("m.sol", "Feasible solution - objective 0.0\n0 a 1.0 3.0\n1 b 1.0 5.0\n");
    assert_eq!(sandbox.run("verify m.lp m.sol --json").exits(0).json()["objective"], 8.0);
}
