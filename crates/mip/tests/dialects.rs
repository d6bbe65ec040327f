//! Models as solvers and modelling tools write them.

use matheur_core::abilities::Described;
use matheur_mip::{AnyMip, Mip};
use matheur_testing::{outcome, read, refusal};

/// Asserts the optimum, and a note that has the words; or none if there are no words.
#[track_caller]
fn assert_read(text: &str, optimum: f64, note: &str) {
    assert_eq!(outcome::<AnyMip, Mip>(text, "", None).1, Some(optimum), "{text}");
    let notes = AnyMip::notes(&read::<AnyMip>(text)).join("\n");
    assert!(notes.contains(note) && notes.is_empty() == note.is_empty(), "`{notes}` on\n{text}");
}

/// It needs at least 2 of x, at 3 each.
const MPS: &str = "NAME\nROWS\n N cost\n G need\nCOLUMNS\n x cost 3 need 1\nRHS\n a need 2\nENDATA";

#[test]
fn mps_dialects_have_their_optima_and_their_notes() {
    for (old, new, optimum, note) in [
        ("ENDATA", " b need 9\nENDATA", 6.0, "RHS has several vectors; the first, `a`"),
        ("ENDATA", "BOUNDS\n LO a x 4\n LO b x 5\nENDATA", 12.0, "BOUNDS has several"),
        (
            "ENDATA",
            "RANGES\n a need 1\n b need 7\nOBJSENSE\n MAX\nENDATA",
            9.0,
            "RANGES has several",
        ),
        ("ENDATA", " a need 3\nENDATA", 9.0, "has the row `need` twice"),
        ("ENDATA", "BOUNDS\n UP a y 4 $ spare\nENDATA", 6.0, "`y` is in BOUNDS but not"),
        ("RHS", " y need 0 $ empty column\n z $ empty column\nRHS", 6.0, ""),
        ("RHS", " x need 1\nRHS", 3.0, "is in the row `need` twice"),
        (
            "RHS\n",
            " y cost -1\nRHS\n a need 2\nBOUNDS\n UP a y -1\nRANGES\n",
            7.0,
            "negative upper bound",
        ),
        ("RHS", " m 'MARKER' 'INTORG'\n y cost -1\nRHS", 5.0, "are binary here"),
        ("COLUMNS", "LAZYCONS\n L late\nCOLUMNS\n y cost -1 late 1", 6.0, ""),
        ("COLUMNS", "USERCUTS\n L cut\nCOLUMNS\n y need 1 cut 1", 0.0, "user cuts are left out"),
    ] {
        assert_read(&MPS.replace(old, new), optimum, note);
    }
    let capped = MPS.replace(" G ", " L ");
    assert_read(&format!("*SENSE:Maximize\n{capped}"), 6.0, "other readers ignore its sense");
    assert_read(&format!("*SENSE:Minimize\n{capped}"), 0.0, "");
    let constant = MPS.replace("need 2", "need 2 cost 1");
    assert_read(&constant, 5.0, "");
    assert_read(&format!("* Non-zeros:  2\n{constant}"), 7.0, "GLPK writes no sense");
}

#[test]
fn a_hyphen_is_part_of_a_name_where_the_file_shows_that() {
    let pair = |a: &str, b: &str| {
        format!("Minimize\n 4 {a} + 3 {b}\nSubject To\n a-1[x-y]: {a} + {b} >= 5\n")
    };
    for (text, note) in [
        (pair("haul[north-east]", "haul[north-west]"), ""),
        (pair("pick#1", "x[a:b,1e-3]"), ""),
        (pair("north-east", "north-west"), "`north-east` is read as one name"),
        (pair("x", "x-2") + "Generals\n x-2\n", ""),
        (pair("x", "2nd") + "Bounds\n 0 <= 2nd <= 9\n", ""),
        (format!("\\ LP format - for model browsing.\n{}", pair("x", "x+y-1")), ""),
        (format!("\\ SCIP STATISTICS\n{}", pair("x", "x-y")), ""),
    ] {
        assert_read(&(text + "End"), 15.0, note);
    }
    assert_read(
        "min\n x + 2 y\nst\n x-y >= 1\n y >= 3\nend",
        10.0,
        "`x-y` is read as a difference",
    );
    assert_read("min\n 3x[1]+2x[2]\nst\n x[1]+x[2]>=1\nend", 2.0, "");
}

#[test]
fn lp_sections_and_comments_of_other_tools_are_read() {
    let shop = |rest: &str| {
        format!("Maximize\n 5 chairs\nSubject To\n wood: 2 chairs <= 8\n empty: <= 1\n{rest}\nEnd")
    };
    assert_read(&shop("Lazy Constraints\n space: chairs <= 3"), 15.0, "");
    assert_read(&shop("Lazy Constraints 2\n space: chairs <= 3"), 15.0, "");
    assert_read(&shop("User Cuts\n cut: chairs <= 3"), 20.0, "user cuts are left out");
    assert_read(&shop("\\* constant term = -7 *\\"), 13.0, "the constant -7");
    assert_read(&shop("bounds\n 1 <= idle <= 2\nbin\ngen\n chairs\nsemi"), 20.0, "");
    for text in ["max: 5 a;\nwood: 2 a <= 9;\nint a;", "/* Objective function */\nmin: ;"] {
        assert!(refusal::<AnyMip>(text).contains("lp_solve's LP format"));
    }
}
