//! The suite's own heuristic: a round of cross entropy, and then the heuristic for any MIP on the model.

use matheur_core::{Algorithm, Conclusion, Parameters, Run, Stop, Values};
use matheur_mip::ViaModel;
use matheur_search::mip_heuristics;

use crate::mip::Formulation;
use crate::{Clsp, CrossEntropy, Instance, Solution};

const SAMPLES: u64 = 4000;
const LEARNING: [(&str, &str); 4] =
    [("population", "100"), ("smoothing", "0.4"), ("doubt", "0.001"), ("local_search", "true")];

type OnModel = ViaModel<mip_heuristics::Best>;

/// The algorithm `best`.
pub struct Best;

impl Algorithm<Clsp> for Best {
    const NAME: &'static str = "best";
    const SUMMARY: &'static str =
        "Cross entropy, and then `best` for any MIP, by periods and items";
    const WORK: &'static str = <OnModel as Algorithm<Clsp>>::WORK;
    const CHECK_WORK: u64 = 20;
    const THREADED: bool = true;
    type Parameters = ();

    fn solve(instance: &Instance, (): &(), run: &mut Run<Solution>) -> Result<Conclusion, Stop> {
        let learning = parameters(&LEARNING, run)?;
        if !Formulation::fits(instance) {
            return CrossEntropy::solve(instance, &learning, run);
        }
        let rng = run.rng().clone();
        let entropy = |inner: &mut Run<Solution>| {
            *inner.rng() = rng;
            CrossEntropy::solve(instance, &learning, inner).map(drop)
        };
        if run.delegate(SAMPLES, true, entropy)? {
            return Ok(Conclusion::Proved);
        }
        <OnModel as Algorithm<Clsp>>::solve(instance, &parameters(&[], run)?, run)
    }
}

fn parameters<P: Parameters>(
    settings: &[(&str, &str)],
    run: &mut Run<Solution>,
) -> Result<P, Stop> {
    let settings: Vec<(String, String)> =
        settings.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect();
    let values = Values::resolve(&P::declared(), &settings);
    values.and_then(|values| P::from_values(&values)).map_err(|error| run.fail(error.to_string()))
}
