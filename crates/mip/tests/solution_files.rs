//! Solutions as solvers write them.

use matheur_mip::{AnyMip, Point};
use matheur_testing::loaded;

const SHOP: &str = "Maximize\n 5 chair#1 + 4 desk&co + 7 Constant\nSubject To\n wood: 2 chair#1 + 3 desk&co <= 9\nBounds\n Constant = 1\nEnd";

const FILES: [&str; 10] = [
    "# Solution for model shop\n# Objective value = 2.7e+01\nchair#1 4\ndesk&co 0",
    r#"{"SolutionInfo": {"ObjVal": "27"}, "Vars": [{"VarName": "chair#1", "X": 4}]}"#,
    "<?xml version = \"1.0\" encoding=\"UTF-8\"?>\n<CPLEXSolution>\n <header objectiveValue=\"27\"/>\n <variables>\n\
     <variable name=\"chair#1\" value=\"4\"/>\n<variable name=\"desk&amp;co\" value=\"0\"/></variables>\n</CPLEXSolution>",
    "solution status: optimal solution found\nobjective value:    27\nchair#1    4 \t(obj:5)",
    "=obj= 27\nchair#1 4",
    "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 27\nObjective_bound 28\n# Columns 2\nchair#1 4\ndesk&co 0\n# Rows 1\nwood 8",
    "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 27\n# Columns -1\nchair#1 4 0",
    "Columns\n Index Status Lower Upper Primal Dual Name\n 0 BS 0 inf 4 0 chair#1\nRows\n 0 UB -inf 9 8 1 wood\n\nObjective value: 27",
    "Optimal - objective value 27.00000000\n 0 wood 8 2.5\n 0 chair#1 4 0\n** 1 desk&co 0 -3.5",
    "Optimal - objective value -27.00000000\n 0 chair#1 4 0",
];

/// The values and the claim, or the error.
fn import(text: &str) -> String {
    match loaded::<AnyMip, _>(SHOP, |shop| shop.import(text)) {
        Some(Ok(it)) => {
            let point: Point = serde_json::from_value(it.solution.unwrap()).unwrap();
            format!("{:?} {:?}", point.values, it.claim)
        }
        Some(Err(error)) => error.to_string(),
        None => "unknown".to_owned(),
    }
}

#[test]
fn every_format_gives_the_same_values_and_claim() {
    for text in FILES.into_iter().flat_map(|it| [it.to_owned(), it.replace('\n', "\r\n")]) {
        assert_eq!(import(&text), "[4.0, 0.0, 1.0] Some((27.0, 27.0))", "{text}");
        assert_eq!(
            import(&text.replace("27", "29").replace("2.7", "2.9")).split(' ').nth(3),
            Some("Some((29.0,")
        );
    }
    assert_eq!(import("x0 4"), "[4.0, 0.0, 1.0] None");
}

#[test]
fn a_fault_is_named() {
    for (text, expected) in [
        ("chair#1 4\nstool 1", "line 2, column 1: the model has no column `stool`"),
        ("chair#1 4\nchair#1 3", "line 2, column 1: the column `chair#1` is there twice"),
        ("=obj= 27\nchair#1 4,5", "line 2, column 1: a column's name and its value"),
        ("solution status: infeasible\nno solution available", "has no solution"),
        (&FILES[2][..120], "damaged or cut short"),
        (FILES[5].split("desk").next().unwrap(), "cut short"),
        (&"<CPLEXSolution>".repeat(100_000), "nested more deeply"),
        ("Problem: shop\nRows: 1", "unknown"),
    ] {
        assert!(import(text).contains(expected), "{}", import(text));
    }
}
