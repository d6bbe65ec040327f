use matheur_core::Rng;
use matheur_text::TomlFile;

use super::*;
use crate::paper::fixture::{Runs, quantity};

const INSTANCES: usize = 30;
const COST: &str = "is_cost = true";

/// The means of ten runs on each instance, of an algorithm that is so many percent above a base.
fn runs(excess: f64, rng: &mut Rng) -> Vec<Vec<f64>> {
    let mut run = |instance: usize| {
        (1000.0 + 50.0 * instance as f64) * (1.0 + (excess + rng.between(-0.5, 0.5)) / 100.0)
    };
    (0..INSTANCES).map(|instance| (0..10).map(|_| run(instance)).collect()).collect()
}

fn means(runs: &[Vec<f64>]) -> Vec<f64> {
    runs.iter().map(|values| mean(values).unwrap()).collect()
}

/// The column of our runs of `a`, where the paper prints these columns for `a` and `b`.
fn column(keys: &str, ours: &[Vec<f64>], published: [&[f64]; 2]) -> Option<Column> {
    let mut table = "instance,algorithm,value\n".to_owned();
    for (algorithm, values) in ["a", "b"].iter().zip(published) {
        table.extend(
            values
                .iter()
                .enumerate()
                .map(|(row, value)| format!("s/{row},{algorithm},{value:.1}\n")),
        );
    }
    let names: Vec<String> = (0..ours.len()).map(|row| format!("s/{row}")).collect();
    let groups = names.iter().zip(ours).map(|(name, values)| ("a", name.as_str(), &values[..]));
    let (runs, quantity) = (Runs::new(&Vec::from_iter(groups)), quantity(keys, table.leak()));
    let exhibit =
        "id = 't'\ntitle = ''\nquantities = []\nrows = ['instance']\nacross = 'algorithm'";
    let (exhibit, observed) = (TomlFile::new("", exhibit).parse().unwrap(), runs.observed());
    let grid = Grid::new(&exhibit, "cost", &quantity, &observed);
    Tested::default().columns(&exhibit, &grid, &observed).pop()
}

#[test]
fn a_column_that_is_moved_or_exchanged_with_its_neighbour_no_longer_agrees() {
    let mut rng = Rng::new(1);
    for distance in [0.4, 1.0, 30.0] {
        let ours = runs(0.0, &mut rng);
        let (own, neighbour) = (means(&runs(0.0, &mut rng)), means(&runs(distance, &mut rng)));
        let agreement = |published| column(COST, &ours, published).unwrap().agreement;
        let moved = [0.985, 1.015].map(|factor| Vec::from_iter(own.iter().map(|it| it * factor)));
        assert_eq!(agreement([&own, &neighbour]), Agreement::Agrees);
        assert_eq!(agreement([&neighbour, &own]), Agreement::Differs);
        assert!(moved.iter().all(|moved| agreement([moved, &neighbour]) == Agreement::Differs));
    }
}

#[test]
fn independent_runs_of_one_algorithm_differ_in_at_most_one_column_of_twenty() {
    let mut rng = Rng::new(2);
    // Without a neighbour the margin is the rounding, which is the hardest case.
    let mut differs = |_: &usize| {
        let (ours, theirs) = (runs(0.0, &mut rng), means(&runs(0.0, &mut rng)));
        column(COST, &ours, [&theirs, &[]]).unwrap().agreement == Agreement::Differs
    };
    let count = (0..400).filter(&mut differs).count();
    assert!((1..=20).contains(&count), "{count}");
}

#[test]
fn zero_against_zero_is_no_agreement() {
    let ours = [[0.0].to_vec(), [0.0].to_vec(), [0.0].to_vec(), [4.0].to_vec(), [6.0].to_vec()];
    let tested = column(COST, &ours, [&[0.0, 0.0, 0.0, 2.0, 3.0], &[]]).unwrap();
    assert_eq!((tested.rows, tested.both_zero, tested.agreement), (2, 3, Agreement::Differs));
    assert!(column(COST, &ours[..3], [&[0.0; 3], &[]]).is_none());
}

#[test]
fn errors_in_exact_values_do_not_cancel() {
    let ours = [[10.0].to_vec(), [10.0].to_vec(), [10.0].to_vec()];
    let agreement =
        |published| column("tolerance = 0.01", &ours, [published, &[]]).unwrap().agreement;
    assert_eq!(agreement(&[10.0; 3]), Agreement::Agrees);
    assert_eq!(agreement(&[9.0, 10.0, 11.0]), Agreement::Differs);
}

#[test]
fn the_rows_that_are_left_after_a_failure_do_not_agree_for_the_column() {
    let verdict = |last: f64| {
        let ours = [10.0, 20.0, last].map(|value| vec![value]);
        let tested = column(COST, &ours, [&[10.0, 20.0, 30.0], &[]]).unwrap();
        (tested.failed, tested.agreement)
    };
    assert_eq!(
        [30.0, f64::NAN].map(verdict),
        [(0, Agreement::Agrees), (1, Agreement::Inconclusive)]
    );
}
