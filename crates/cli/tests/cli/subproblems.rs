//! A subproblem's solutions reach the trace as they are found.

use serde_json::Value;

use crate::sandbox::Sandbox;

/// The work and objective of each incumbent.
fn steps(record: &Value) -> Vec<(u64, f64)> {
    let points = record["trace"].as_array().unwrap().iter();
    Vec::from_iter(
        points.filter_map(|point| point["work"].as_u64().zip(point["objective"].as_f64())),
    )
}

#[test]
fn one_corridor_has_several_steps_that_each_improve() {
    let sandbox = Sandbox::new();
    let solve =
        "solve town-1.cfl --problem sscflp --algo corridor --set width=1 --max-work 1 --json";
    let record = sandbox.run(solve).exits(0).json();
    let steps = steps(&record);
    assert!(
        steps.len() > 1 && steps.is_sorted_by(|earlier, later| earlier.1 > later.1),
        "{steps:?}"
    );
    assert_eq!(steps.last(), Some(&(1, record["objective"].as_f64().unwrap())));
}
