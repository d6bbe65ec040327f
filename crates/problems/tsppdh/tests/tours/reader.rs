//! The file format, and the rule of the benchmark.

use matheur_core::abilities::Generated;
use matheur_core::{Problem, ReadOptions};
use matheur_tsppdh::*;

use crate::{awkward, read};

const FILE: &str = "CUSTOMERS: 2\nHANDLING: 0.5\nCAPACITY: 9\nSTOPS:\n0 0\n3 1\n2 4\nMATRIX:\n0 1 2\n3 0 4\n5 6 0\n";

#[test]
fn the_rule_gives_the_published_check_values() {
    let text = Tsppdh::generate("tsppdh/20-1").unwrap();
    assert!(text.contains("STOPS:\n0 0 19 28\n10 2 42 32\n9 5 71 98\n3 4 "), "{text}");
    let tour = vec![6, 8, 12, 15, 5, 11, 2, 18, 16, 14, 10, 17, 3, 7, 20, 4, 19, 9, 1, 13];
    assert_eq!(Tsppdh::check(&read(&text), &Solution { tour }).validate(None), Ok(633.0));
}

#[test]
fn a_written_instance_reads_back() {
    for instance in (0..30).map(|seed| read(&awkward(5, seed))) {
        assert_eq!(read(&Tsppdh::write(&instance)), instance);
    }
}

#[test]
fn case_comments_blanks_and_the_diagonal_change_nothing() {
    let messy = format!(
        "# Monday\nName: a: b\n\n{}",
        FILE.to_lowercase().replace("3 0 4", "3.0\t-  4 # one way")
    );
    assert_eq!(read(&messy.replace('\n', " \r\n")), read(FILE));
    assert_eq!((read(FILE).distance(1, 2), read(FILE).distance(2, 1)), (4.0, 6.0));
}

#[test]
fn a_fault_is_named_with_its_line() {
    for (old, new, line, cause) in [
        ("CUSTOMERS: 2", "CUSTOMERS: 3", 8, "the rows end after 3"),
        ("CUSTOMERS: 2", "CUSTOMERS: 1", 7, "more rows than CUSTOMERS says"),
        ("CUSTOMERS: 2", "CUSTOMERS: 2001", 1, "to 2000"),
        ("CUSTOMERS: 2", "", 4, "`CUSTOMERS:` must come first"),
        ("0.5", "0,5", 2, "decimal point"),
        ("0.5", "-1", 2, "must be from 0"),
        ("CAPACITY: 9", "CAPACITY: 4", 3, "take 5"),
        ("CAPACITY: 9", "DISTANCES: rounded", 11, "go together"),
        ("0 0\n3 1", "3 1\n0 0", 5, "the depot's"),
        ("3 1", "3.5 1", 6, "whole number"),
        ("3 0 4", "3 0", 10, "the distance from 1 to 2"),
        ("5 6 0", "5 6 0 7", 11, "one word more"),
    ] {
        let error =
            Tsppdh::read(&FILE.replace(old, new), &ReadOptions::default()).unwrap_err().to_string();
        assert!(error.contains(&format!("line {line}")) && error.contains(cause), "{new}: {error}");
    }
    assert!(
        (0..FILE.len() - 1).all(|end| Tsppdh::read(&FILE[..end], &ReadOptions::default()).is_err())
    );
}
