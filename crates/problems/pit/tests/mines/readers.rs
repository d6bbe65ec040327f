//! MineLib's files, sound and faulty.

use matheur_core::abilities::Companions;
use matheur_core::{Problem, ReadOptions};
use matheur_pit::*;

use crate::{PLACES, PRECEDENCES, SMALL};

fn read(model: &str, precedences: &str) -> Result<Mine, String> {
    Cpit::read_with(model, &[("prec", precedences), ("blocks", PLACES)], &ReadOptions::default())
        .map_err(|it| it.to_string())
}

#[test]
fn a_written_mine_reads_back_without_companions() {
    let mine = read(SMALL, PRECEDENCES).unwrap();
    assert_eq!(
        (mine.value(2), mine.limits(0, 1).end(), mine.place(1)),
        (10.0, &2.0, Some([1.0, 0.0, 1.0]))
    );
    assert_eq!(Cpit::read(&Cpit::write(&mine), &ReadOptions::default()).unwrap(), mine);
}

#[test]
fn layout_comments_and_the_order_of_rows_change_nothing() {
    let messy = SMALL
        .replace("OBJECTIVE_FUNCTION", "% values\n\nObjective Function")
        .replace("EOF\n", "eof")
        .replace('\n', " \r\n");
    assert_eq!(read(&messy, "2\t2 0 1\r0 0\r1 0"), read(SMALL, PRECEDENCES));
}

#[test]
fn a_fault_is_named_with_its_line() {
    let in_precedences = [
        ("0 1 2\n1 0\n2 2 0 1\n", "line 3", "a cycle: block 2 needs 0 needs 2"),
        ("0 0\n1 1 1\n2 0\n", "line 2", "a cycle: block 1 needs 1"),
        ("0 0\n1 0\n2 2 0 7\n", "line 3", "a predecessor"),
        ("0 0\n1 0\n2 3 0 1\n", "line 3", "3 predecessors, but 2 follow"),
        ("0 0\n0 0\n2 0\n", "line 2", "block 0 is listed twice"),
        ("0 0\n2 0\n", "line 2", "block 1 has none"),
    ];
    let in_model = [
        ("NBLOCKS: 3", "NBLOCKS: 4", "line 11", "after 3 of the 4"),
        ("NBLOCKS: 3", "NBLOCKS: 2", "line 10", "the block"),
        ("NBLOCKS: 3", "NBLOCKS: 3000000000", "line 3", "the limit of"),
        ("0 1 L 2\n", "", "line 13", "resource 0 in period 1 has none"),
        ("1 -2", "1 nan", "line 9", "the block's value"),
        ("2 0 1", "2 1 1", "line 17", "the resource"),
        ("0 0 L 2", "0 0 I 3 2", "line 12", "no amount can meet"),
    ];
    let faults = in_precedences.map(|(text, line, cause)| (read(SMALL, text), line, cause));
    let more = in_model
        .map(|(old, new, line, cause)| (read(&SMALL.replace(old, new), PRECEDENCES), line, cause));
    for (result, line, cause) in faults.into_iter().chain(more) {
        let error = result.unwrap_err();
        assert!(error.contains(line) && error.contains(cause), "{line}, {cause}: {error}");
    }
}

#[test]
fn a_file_that_is_cut_anywhere_never_panics() {
    let amounts = SMALL.find("RESOURCE_CONSTRAINT_COEFFICIENTS").unwrap();
    for end in 0..SMALL.len() {
        assert!(read(&SMALL[..end], PRECEDENCES).is_err() || end > amounts);
    }
}

#[test]
fn the_slope_is_that_of_the_precedences_unless_it_is_given() {
    let cone = |keys: &str, precedences, places, option: Option<f64>| {
        let values = option.map(|it| ("slope".to_owned(), it)).into_iter().collect();
        let (model, beside) =
            (format!("{keys}{SMALL}"), [("prec", precedences), ("blocks", places)]);
        let mine =
            CpitP::read_with(&model, &beside, &ReadOptions { format: None, values }).unwrap();
        assert_eq!(CpitP::read(&CpitP::write(&mine), &ReadOptions::default()).unwrap(), mine);
        mine.cone().map(|(radius, slope)| (radius, (100.0 * slope).round() / 100.0)).unwrap()
    };
    // Three blocks aside in four benches, as in the mine kd.
    let steep = "0 1 0 3\n1 3 0 4\n2 0 0 0\n";
    assert_eq!(cone("", PRECEDENCES, steep, None), (2.0, 53.13));
    assert_eq!(cone("BASAL_RADIUS: 1\n", PRECEDENCES, steep, None), (1.0, 53.13));
    assert_eq!(cone("SLOPE: 30\n", PRECEDENCES, steep, None), (2.0, 30.0));
    assert_eq!(cone("SLOPE: 30\n", PRECEDENCES, steep, Some(60.0)), (2.0, 60.0));
    assert_eq!(cone("", "0 0\n1 0\n2 1 0\n", PLACES, None), (2.0, 90.0));
    assert_eq!(cone("", "0 0\n1 0\n2 0\n", PLACES, None), (2.0, 45.0));
}
