//! Cross entropy with normalisation and projection: section 2.2.3 of Caserta's survey, after Caserta and
//! Cabo Nodar 2009 (doi:10.1007/s10732-008-9074-2).

use matheur_core::{Algorithm, Conclusion, Rng, Run, Stop, parameters};
use matheur_search::metaheuristics::cross_entropy::{Learning, Sample, draw};
use serde::Deserialize;

use crate::design::Design;
use crate::{Instance, Reliability, Solution};

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Feedback {
    Projected,
    Drawn,
}

parameters! {
    pub struct Scheme {
        /// What the probabilities learn from: a sample as drawn (equation 7), or after its projection (section 2.2.6).
        feedback: Feedback = "drawn", Paper, Choice(&["drawn", "projected"]);
        /// Generations without a gain before it starts afresh. At 0 it waits until the probabilities converge.
        patience: usize = 0, Paper, Integer(0, 1_000_000);
    }
}

/// The algorithm `cross-entropy`.
pub struct CrossEntropy;

impl<const SOFTWARE: bool> Algorithm<Reliability<SOFTWARE>> for CrossEntropy {
    const NAME: &'static str = "cross-entropy";
    const SUMMARY: &'static str =
        "Cross entropy with normalisation and projection (Caserta's survey, 2.2.3)";
    const WORK: &'static str = "samples";
    const CHECK_WORK: u64 = 2000;
    type Parameters = (Scheme, Learning);

    fn solve(
        instance: &Instance,
        (scheme, learning): &Self::Parameters,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        let mut design = Design::new(instance);
        // At first a sample takes twice the budgets on average, since the projection can only remove.
        let budgets = instance.budgets.iter().filter(|&&it| it > 0).count() as f64;
        let chance = (2.0 * budgets
            / (0..design.bits.len()).map(|it| design.burden(it)).sum::<f64>())
        .min(0.5);
        let patience = if scheme.patience == 0 { usize::MAX } else { scheme.patience };
        let mut affordable = 0;
        loop {
            learning.learn(
                vec![chance; design.bits.len()],
                patience,
                &mut |probabilities: &[f64]| {
                    run.spend()?;
                    let drawn = fill(&mut design, probabilities, run.rng());
                    affordable += u64::from(design.is_affordable());
                    run.note("feasible_share", affordable as f64 / run.work() as f64);
                    price(&mut design, drawn, scheme.feedback, run)
                },
            )?;
        }
    }
}

/// Draws a new design, in which each subsystem has a component. Returns the binaries that were drawn.
fn fill(design: &mut Design, probabilities: &[f64], rng: &mut Rng) -> Vec<usize> {
    Vec::from_iter(design.ones()).into_iter().for_each(|it| design.toggle(it));
    let mut drawn = draw(probabilities, rng);
    rng.shuffle(&mut drawn);
    for &binary in &drawn {
        if !design.is_full(design.binaries[binary].0) {
            design.toggle(binary);
        }
    }
    for subsystem in 0..design.sizes.len() {
        if design.sizes[subsystem] == 0 {
            let span = design.spans[subsystem].clone();
            let binary = span.start + rng.roulette(&probabilities[span]);
            design.toggle(binary);
            drawn.push(binary);
        }
    }
    drawn
}

fn price(
    design: &mut Design,
    drawn: Vec<usize>,
    feedback: Feedback,
    run: &mut Run<Solution>,
) -> Result<Sample, Stop> {
    design.project();
    let reliability = design.reliability();
    if let Some(reliability) =
        reliability.filter(|&new| run.incumbent().is_none_or(|it| new > it.0))
    {
        run.offer(reliability, design.counts())?;
    }
    let members = match feedback {
        Feedback::Projected => design.first_copies(),
        Feedback::Drawn => drawn,
    };
    Ok(Sample { members, cost: -reliability.unwrap_or(0.0) })
}
