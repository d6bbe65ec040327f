use matheur_text::TomlFile;

use super::*;
use crate::paper::fixture::{Runs, quantity};
use crate::paper::quantity::Measure;

const NO_TABLE: &str = "value\n";
const A_IS_LOWEST: &str = "factor = 'algorithm'\nlevel = 'a'\nis = 'lowest'";

fn claim(keys: &str) -> Claim {
    TomlFile::new("", &format!("id = ''\nstatement = ''\nquantity = ''\n{keys}")).parse().unwrap()
}

fn bearing(keys: &str, runs: &Runs) -> Bearing {
    judge(&claim(keys), &quantity("", NO_TABLE), &runs.observed()).bearing
}

#[test]
fn levels_are_compared_on_the_instances_that_all_of_them_have() {
    let runs = Runs::new(&[
        ("a", "s/1", &[9.0]),
        ("a", "s/2", &[1.0]),
        ("b", "s/2", &[2.0]),
        ("a", "s/3", &[4.0]),
        ("b", "s/3", &[5.0]),
    ]);
    let claim = claim(&format!("{A_IS_LOWEST}\nvaries = 'instance'"));
    let judgement = judge(&claim, &quantity("", NO_TABLE), &runs.observed());
    assert_eq!(judgement.bearing, Bearing::For);
    assert_eq!(judgement.evidence(), "a: 2.5, b: 3.5. a minus b: -1.0 to -1.0 (95% interval).");
}

#[test]
fn stopping_sooner_after_the_limit_is_not_being_quicker() {
    let runs = Runs::new(&[("a", "s/1", &[10.0, 10.0]), ("b", "s/1", &[10.5, 10.5])]);
    let (mut seconds, mut observed) = (quantity("", NO_TABLE), runs.observed());
    seconds.measure = Measure::Seconds;
    observed.iter_mut().for_each(|it| it.time_limit = Some(10.0));
    let judgement = judge(&claim(A_IS_LOWEST), &seconds, &observed);
    assert!(judgement.bearing == Bearing::Neither && judgement.basis.depends_on_machine);
}

#[test]
fn many_times_lower_is_judged_by_the_ratio() {
    let runs = Runs::new(&[("a", "s/1", &[0.001, 0.1, 1.0]), ("b", "s/1", &[0.005, 0.51, 4.9])]);
    assert_eq!(bearing(A_IS_LOWEST, &runs), Bearing::Neither);
    assert_eq!(bearing(&format!("{A_IS_LOWEST}\ntimes = 4"), &runs), Bearing::For);
    assert_eq!(bearing(&format!("{A_IS_LOWEST}\ntimes = 6"), &runs), Bearing::Against);
}

#[test]
fn a_trend_follows_the_numbers_of_the_levels_and_not_their_order() {
    let runs = Runs::new(&[
        ("a", "s/10", &[3.0, 3.2]),
        ("a", "s/2", &[1.0, 1.1]),
        ("a", "s/5", &[2.0, 2.0]),
    ]);
    assert_eq!(bearing("factor = 'size'\nis = 'rising'", &runs), Bearing::For);
    assert_eq!(bearing("factor = 'size'\nis = 'falling'", &runs), Bearing::Against);
    assert_eq!(bearing("factor = 'algorithm'\nis = 'rising'", &runs), Bearing::Untested);
}

#[test]
fn a_stated_value_needs_the_whole_interval() {
    // The interval is 2 ± 0.248.
    let runs = Runs::new(&[("a", "s/1", &[1.9, 2.0, 2.1])]);
    for (keys, expected) in [
        ("is = 'below'\nvalue = 2.3", Bearing::For),
        ("is = 'below'\nvalue = 2.2", Bearing::Neither),
        ("is = 'above'\nvalue = 2.3", Bearing::Against),
        ("is = 'near'\nvalue = 2.1\nmargin = 0.4", Bearing::For),
        ("is = 'near'\nvalue = 2.1\nmargin = 0.1", Bearing::Neither),
        ("is = 'near'\nvalue = 1.0\nmargin = 0.5", Bearing::Against),
    ] {
        assert_eq!(bearing(keys, &runs), expected, "{keys}");
    }
}

#[test]
fn a_few_runs_that_miss_a_record_do_not_refute_the_best_of_many() {
    let runs = Runs::new(&[("a", "s/1", &[5.4, 5.5, 5.6, 5.5, 5.4, 5.6, 5.5, 5.5])]);
    let best = quantity("over_runs = 'least'", "instance,value\ns/1,5.2\n");
    let rule = |runs_of_paper: u32| {
        let claim = claim(&format!("is = 'below-published'\nruns = {runs_of_paper}"));
        judge(&claim, &best, &runs.observed()).bearing
    };
    assert_eq!([rule(2), rule(1000)], [Bearing::Against, Bearing::Neither]);
}

#[test]
fn a_tie_is_no_record_and_an_instance_that_was_not_run_may_be_one() {
    let runs = Runs::new(&[("a", "s/1", &[4.0, 4.0]), ("a", "s/2", &[4.96, 4.96])]);
    let best = quantity("over_runs = 'least'", "instance,value\ns/1,5.0\ns/2,5.0\ns/3,5.0\n");
    let rule = |count: usize| {
        let claim = claim(&format!("is = 'below-published'\ninstances = {count}"));
        judge(&claim, &best, &runs.observed()).bearing
    };
    assert_eq!([1, 2, 3].map(rule), [Bearing::For, Bearing::Neither, Bearing::Against]);
}

#[test]
fn a_claim_must_beat_every_rival() {
    let against = |rival: &[f64]| {
        let runs =
            [("a", "s/1", &[2.0; 3][..]), ("b", "s/1", &[3.0, 3.1, 2.9]), ("c", "s/1", rival)];
        bearing(A_IS_LOWEST, &Runs::new(&runs))
    };
    assert_eq!(against(&[4.0, 4.1, 3.9]), Bearing::For);
    assert_eq!(against(&[3.0, 1.5, 4.0]), Bearing::Neither);
    assert_eq!(against(&[1.0, 1.1, 0.9]), Bearing::Against);
}

#[test]
fn equal_needs_the_whole_interval_and_a_theorem_every_pair() {
    let keys = "factor = 'algorithm'\nlevel = 'a'\nis = 'equal'\nmargin = 0.5";
    let runs = |other| Runs::new(&[("a", "s/1", &[2.0; 3]), ("b", "s/1", other)]);
    assert_eq!(bearing(keys, &runs(&[2.1, 2.0, 1.9])), Bearing::For);
    assert_eq!(bearing(keys, &runs(&[2.4, 2.0, 1.6])), Bearing::Neither);
    let theorem = Claim { kind: Kind::Theorem, ..claim(keys) };
    let judgement = judge(&theorem, &quantity("", NO_TABLE), &runs(&[2.0, 2.0, 2.6]).observed());
    assert_eq!(judgement.bearing, Bearing::Against);
}

#[test]
fn a_claim_of_each_level_is_not_saved_by_their_mean() {
    let runs = Runs::new(&[
        ("a", "s/1", &[1.0, 1.1, 0.9]),
        ("b", "s/1", &[5.0; 3]),
        ("a", "s/2", &[3.0, 3.1, 2.9]),
        ("b", "s/2", &[2.0; 3]),
    ]);
    let keys = ["", "each = 'instance'", "each = 'instance'\nat_least = 1"];
    let bearings = keys.map(|keys| bearing(&format!("{A_IS_LOWEST}\n{keys}"), &runs));
    assert_eq!(bearings, [Bearing::For, Bearing::Against, Bearing::For]);
}

#[test]
fn a_lead_need_not_grow() {
    let growth = |leads: [f64; 4]| {
        let values = leads.map(|lead| [5.0 - lead]);
        let names = ["s/10-1", "s/20-1", "s/30-1", "s/40-1"].into_iter().zip(&values);
        let groups = names.flat_map(|(name, value)| [("a", name, &value[..]), ("b", name, &[5.0])]);
        let keys = format!("{A_IS_LOWEST}\nvaries = 'instance'\ngrows_with = 'size'");
        bearing(&keys, &Runs::new(&Vec::from_iter(groups)))
    };
    assert_eq!(growth([1.0, 2.1, 2.9, 4.0]), Bearing::For);
    assert_eq!(growth([4.0, 2.9, 2.1, 1.0]), Bearing::Against);
}

#[test]
fn other_authors_values_meet_ours_at_their_precision_and_never_in_seconds() {
    let table = "instance,algorithm,value\ns/1,b,2.0\ns/2,b,3.0\n";
    let mut quoted = quantity("apart = [{ kind = 'other-authors' }]", table);
    let claim = claim(&format!("{A_IS_LOWEST}\nvaries = 'instance'"));
    let bearing = |quantity: &Quantity, lead: f64| {
        let runs = Runs::new(&[("a", "s/1", &[2.0 - lead]), ("a", "s/2", &[3.0 - lead])]);
        judge(&claim, quantity, &runs.observed()).bearing
    };
    assert_eq!([0.5, 0.04].map(|lead| bearing(&quoted, lead)), [Bearing::For, Bearing::Neither]);
    quoted.measure = Measure::Seconds;
    assert_eq!(bearing(&quoted, 0.5), Bearing::Untested);
}

#[test]
fn a_rival_without_runs_is_not_passed_over() {
    let runs = Runs::new(&[("a", "s/1", &[1.0, 1.1, 0.9]), ("b", "s/1", &[5.0; 3])]);
    let keys = format!("{A_IS_LOWEST}\nwhere.algorithm = ['a', 'b', 'c']");
    assert_eq!(bearing(&keys, &runs), Bearing::Untested);
}

#[test]
fn a_named_level_without_runs_keeps_a_claim_of_each_open() {
    let runs = Runs::new(&[("a", "s/1", &[1.0, 1.1, 0.9])]);
    let keys = "is = 'below'\nvalue = 2\neach = 'algorithm'\nwhere.algorithm =";
    assert_eq!(bearing(&format!("{keys} ['a']"), &runs), Bearing::For);
    assert_eq!(bearing(&format!("{keys} ['a', 'b']"), &runs), Bearing::Untested);
}

#[test]
fn a_few_equal_repetitions_decide_nothing() {
    let below =
        |count| bearing("is = 'below'\nvalue = 2", &Runs::new(&[("a", "s/1", &vec![0.0; count])]));
    assert_eq!([5, 6].map(below), [Bearing::Neither, Bearing::For]);
}
