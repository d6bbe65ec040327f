//! Places in any unit and direction, and block models as tables, against plain geometry.

use std::collections::BTreeSet;

use matheur_core::abilities::{Companions, Generated};
use matheur_core::{Problem, ReadOptions, Rng};
use matheur_pit::*;
use matheur_testing::cases;

use crate::{PLACES, PRECEDENCES, SMALL};

fn options(values: &[(&str, f64)]) -> ReadOptions {
    let values = values.iter().map(|&(name, value)| (name.to_owned(), value));
    ReadOptions { format: None, values: values.collect() }
}

/// A generated deposit as `cpit-p`, with each place moved.
fn deposit(moved: impl Fn([f64; 3]) -> [f64; 3], given: &[(&str, f64)]) -> Result<Mine, String> {
    let text = Cpit::generate("deposit/5x4x3-1").unwrap();
    let mine = Cpit::read(&text, &ReadOptions::default()).unwrap();
    let row = |block: usize| {
        let [x, y, z] = moved(mine.place(block).unwrap());
        format!("{block} {x} {y} {z}\n")
    };
    let (head, _) = text.split_once("PLACES:").unwrap();
    let text = format!("{head}PLACES:\n{}EOF", String::from_iter((0..mine.blocks()).map(row)));
    CpitP::read(&text, &options(given)).map_err(|error| error.to_string())
}

fn in_metres([x, y, z]: [f64; 3]) -> [f64; 3] {
    [24_000.0 + 10.0 * x, 500.0 + 10.0 * y, 3000.0 + 15.0 * z]
}

#[test]
fn metres_feet_and_depths_give_the_mine_in_blocks() {
    let expected = CpitP::write(&deposit(|place| place, &[]).unwrap());
    let in_feet = |place: [f64; 3]| place.map(|step| 3.81 + 7.62 * step);
    let in_depths = |[x, y, z]: [f64; 3]| [x, y, 100.0 - 12.0 * z];
    for moved in [in_metres, in_feet, in_depths] {
        assert_eq!(CpitP::write(&deposit(moved, &[]).unwrap()), expected);
    }
    let from_the_surface = deposit(|[x, y, z]| [x, y, 2.0 - z], &[]).unwrap();
    let [top, bottom] = [0, 59].map(|block| from_the_surface.place(block).unwrap()[2]);
    assert_eq!(top - bottom, 2.0);
}

#[test]
fn places_that_cones_cannot_use_are_refused() {
    let turned = |[x, y, z]: [f64; 3]| [8.0 * x - 6.0 * y, 6.0 * x + 8.0 * y, 10.0 * z];
    for (result, cause) in [
        (deposit(in_metres, &[("slope", 45.0)]), "measure 10 × 10 × 15"),
        (deposit(|[x, y, z]| [z, y, x], &[]), "cones need a vertical z"),
        (deposit(|[x, _, z]| [x, z, 0.0], &[]), "cones need a vertical z"),
        (deposit(|[x, y, z]| [x, y, 10.0 * z + z * z], &[]), "not on a regular grid"),
        (deposit(turned, &[]), "few of those touch"),
    ] {
        let error = result.unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_solution_names_the_cones_that_it_was_made_for() {
    let beside = [("prec", PRECEDENCES), ("blocks", PLACES)];
    let check = |slope: f64, cone: &str| {
        let mine = CpitP::read_with(SMALL, &beside, &options(&[("slope", slope)])).unwrap();
        let json = format!(r#"{{"phases": [[2]], "period_of": [0, 0, 1]{cone}}}"#);
        CpitP::check(&mine, &serde_json::from_str(&json).unwrap()).validate(None)
    };
    let cone = r#", "cone": {"radius": 2, "slope": 60}"#;
    assert_eq!([check(60.0, cone), check(60.0, "")], [Ok(5.0), Ok(5.0)]);
    assert!(check(45.0, cone).unwrap_err().contains("give `--radius 2` and `--slope 60`"));
}

#[test]
fn a_tables_block_needs_just_the_blocks_in_its_cone() {
    for seed in cases(40) {
        let mut rng = Rng::new(seed);
        let sizes = [[1.0; 3], [10.0, 10.0, 15.0], [5.0, 12.5, 7.5]][rng.below(3)];
        let (slope, holes) = ([20.0, 37.0, 45.0, 60.0, 90.0][rng.below(5)], 10 * rng.below(4));
        let cells = (0..7 * 6 * 6).map(|cell| [cell % 7, cell / 7 % 6, cell / 42]);
        let kept = cells.filter(|_| rng.below(100) >= holes);
        let mut places = Vec::from_iter(
            kept.map(|cell| [0, 1, 2].map(|it| 900.0 + sizes[it] * f64::from(cell[it]))),
        );
        rng.shuffle(&mut places);
        let rows = String::from_iter(places.iter().map(|[x, y, z]| format!("1,{z},{x},{y}\n")));
        let mine =
            Upit::read(&format!("Value,Z,X,Y\n{rows}"), &options(&[("slope", slope)])).unwrap();
        for (block, base) in places.iter().enumerate() {
            let is_in_cone = |&other: &usize| {
                let [east, north, up] = [0, 1, 2].map(|axis| places[other][axis] - base[axis]);
                up > 0.0 && up.atan2(east.hypot(north)).to_degrees() >= slope - 1e-9
            };
            let (mut needed, mut waiting) = (BTreeSet::new(), vec![block]);
            while let Some(next) = waiting.pop() {
                waiting.extend(mine.predecessors(next).filter(|&above| needed.insert(above)));
            }
            assert_eq!(needed, (0..places.len()).filter(is_in_cone).collect(), "seed {seed}");
        }
    }
}

#[test]
fn a_faulty_table_is_refused_with_its_cause() {
    let table = "x;y;depth;value\n0;0;5;-1,5\n0;0;15;4\n";
    let read = |text: &str, given| Upit::read(text, &options(given)).map_err(|it| it.to_string());
    let mine = read(table, &[("slope", 45.0)]).unwrap();
    assert_eq!((mine.value(0), Vec::from_iter(mine.predecessors(1))), (-1.5, vec![0]));
    assert!(read(table, &[]).unwrap_err().contains("give `--slope`"));
    for (old, new, cause) in [
        ("15", "5", "line 3, column 1: this block is at the place of line 2"),
        (";4", ";", "line 3, column 4: the value must be a number"),
        ("value", "grade", "just one of the columns value"),
    ] {
        let error = read(&table.replace(old, new), &[("slope", 45.0)]).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}
