//! An algorithm in this process, through the registry and so through the checker.

pub mod magnitudes;

use std::ops::Range;

use matheur_core::{
    Algorithm, Budget, Event, Loaded, Outcome, Problem, ReadOptions, Registry, Request, Status,
};

/// How many random cases a test takes. `MATHEUR_TEST_SCALE=100` makes it a stress test.
pub fn cases(usual: u64) -> Range<u64> {
    0..usual
        * std::env::var("MATHEUR_TEST_SCALE")
            .map_or(1, |it| it.parse().expect("MATHEUR_TEST_SCALE must be a whole number"))
}

pub fn read<P: Problem>(text: &str) -> P::Instance {
    P::read(text, &ReadOptions::default()).unwrap_or_else(|error| panic!("{error} in\n{text}"))
}

/// Lends `task` the instance as the lab sees it, with its abilities.
pub fn loaded<P: Problem, T>(text: &str, task: impl FnOnce(&dyn Loaded) -> T) -> T {
    let registry = Registry::default().with_problem::<P>();
    let family = registry.family(P::NAME).expect("it was registered");
    task(&*family.load(text, &ReadOptions::default()).expect("a sound instance"))
}

/// The message with which a text is refused.
pub fn refusal<P: Problem>(text: &str) -> String {
    P::read(text, &ReadOptions::default()).err().map_or("accepted".to_owned(), |it| it.to_string())
}

/// How a sound run ends, and its objective. `settings` are `key=value` words.
pub fn outcome<P: Problem, A: Algorithm<P>>(
    text: &str,
    settings: &str,
    work: Option<u64>,
) -> (Outcome, Option<f64>) {
    let registry = Registry::default().with::<P, A>();
    let family = registry.family(P::NAME).expect("it was registered");
    let pairs = settings.split(' ').filter_map(|it| it.split_once('='));
    let settings = Vec::from_iter(pairs.map(|(name, value)| (name.to_owned(), value.to_owned())));
    let info = &family.algorithms[0];
    let request = Request::new(
        info,
        info.values(&settings).expect("sound settings"),
        1,
        Budget { seconds: None, work },
    );
    // Tiny instances fit several formats.
    let first = ReadOptions { format: Some(P::FORMATS[0].to_owned()), ..ReadOptions::default() };
    let instance = (family.load(text, &ReadOptions::default()))
        .or_else(|error| family.load(text, &first).map_err(|_| error))
        .unwrap_or_else(|error| panic!("{error} in\n{text}"));
    let mut best = None;
    let outcome = instance.run(&request, &mut |event| {
        if let Event::Incumbent { objective, .. } = event {
            best = Some(objective);
        }
    });
    assert_eq!(outcome.error, None, "{} on\n{text}", A::NAME);
    (outcome, best)
}

/// Whether it ends at `optimum`, or without a solution if there is none. Without `work` it must prove that.
pub fn reaches<P: Problem, A: Algorithm<P>>(
    text: &str,
    work: Option<u64>,
    optimum: Option<f64>,
) -> bool {
    let (outcome, found) = outcome::<P, A>(text, "", work);
    let is_equal = match (found, optimum) {
        (Some(found), Some(optimum)) => matheur_core::tolerance::agree(optimum, found),
        _ => found == optimum,
    };
    let is_proved = matches!(outcome.status, Status::Optimal | Status::Infeasible);
    assert!(is_equal || !is_proved, "{} proved {found:?}, not {optimum:?}, on\n{text}", A::NAME);
    is_equal && (is_proved || work.is_some())
}
