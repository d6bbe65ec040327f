//! Readers, checkers and algorithms against independent truth.

mod checkers;
mod magnitudes;
mod optima;
mod places;
mod readers;

use matheur_core::{Budget, Event, Outcome, ReadOptions, Registry, Request};
use matheur_pit::*;
use matheur_testing::cases;

/// Block 2 lies under blocks 0 and 1, and a period takes two tonnes.
const SMALL: &str = "\
NAME: small
TYPE: CPIT
NBLOCKS: 3
NPERIODS: 2
NRESOURCE_SIDE_CONSTRAINTS: 1
DISCOUNT_RATE: 0.25
OBJECTIVE_FUNCTION:
0 -1
1 -2
2 10
RESOURCE_CONSTRAINT_LIMITS:
0 0 L 2
0 1 L 2
RESOURCE_CONSTRAINT_COEFFICIENTS:
0 0 1
1 0 1
2 0 1
EOF
";
const PRECEDENCES: &str = "0 0\n1 0\n2 2 0 1\n";
const PLACES: &str = "0 0 0 1\n1 1 0 1\n2 0 0 0\n";

/// The outcome, and each incumbent's value. `algorithm` may go on with `key=value` words.
fn run(problem: &str, text: &str, algorithm: &str, work: Option<u64>) -> (Outcome, Vec<f64>) {
    let registry = (Registry::default().with::<Upit, Exact>().with::<Upit, Mip>())
        .with::<Cpit, Exact>()
        .with::<Cpit, Mip>()
        .with::<Cpit, Best>()
        .with::<Cpit, LpBound>()
        .with::<Cpit, Toposort>()
        .with::<CpitP, Pga>()
        .with::<CpitP, Best>();
    let (family, mut words) = (registry.family(problem).unwrap(), algorithm.split(' '));
    let info = family.algorithm(words.next().unwrap()).unwrap();
    let settings: Vec<_> =
        words.filter_map(|it| it.split_once('=')).map(|(a, b)| (a.into(), b.into())).collect();
    let request =
        Request::new(info, info.values(&settings).unwrap(), 1, Budget { seconds: None, work });
    let mut values = Vec::new();
    let outcome = family.load(text, &ReadOptions::default()).unwrap().run(&request, &mut |event| {
        if let Event::Incumbent { objective, .. } = event {
            values.push(objective);
        }
    });
    assert_eq!(outcome.error, None, "{algorithm} on\n{text}");
    (outcome, values)
}
