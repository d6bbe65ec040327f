//! Claims that a method's figure lies above or below one that others published.

use std::collections::BTreeSet;

use matheur_stats::{Interval, mean_interval};

use super::{Case, ClaimVerdict, Figures, Judgement, Relation, figures, no_verdict, range};
use crate::page::number::counted;
use crate::paper::labels::Filter;
use crate::paper::quantity::Summary;
use crate::paper::sample::{CONFIDENCE, statistic};

pub(super) fn judge(case: &Case) -> Judgement {
    let filter = case.claim.own_filter();
    let basis = case.runs(&filter);
    let ((claim_verdict, test), figures) = match (basis.flaw(), case.claim.instances) {
        (Some(flaw), _) => (no_verdict(flaw), Vec::new()),
        (None, Some(count)) => on_enough_instances(case, &filter, count),
        (None, None) => {
            let ((claim_verdict, test), figures) = on_their_mean(case, &filter);
            let count = counted(case.levels("data", &filter).len(), "instance");
            ((claim_verdict, format!("{test} On {count}.").trim_start().to_owned()), figures)
        }
    };
    Judgement { claim_verdict, figures, test, published: Vec::new(), basis }
}

/// The verdict with its test, and the figures.
type Outcome = ((ClaimVerdict, String), Figures);

/// The factor by which the published rows name their instances, if they do.
fn instance_factor(case: &Case) -> Option<&'static str> {
    let is_used = |name: &&str| case.quantity.published.labels().any(|it| it.contains_key(*name));
    ["instance", "data"].into_iter().find(is_used)
}

/// An instance that the profile leaves out may still bear the claim out.
fn on_enough_instances(case: &Case, filter: &Filter, wanted: usize) -> Outcome {
    let Some(factor) = instance_factor(case) else {
        return (no_verdict("the published values are not by instance"), Vec::new());
    };
    let rows = case.quantity.published.labels().filter(|it| filter.passes_row(it));
    let instances = BTreeSet::from_iter(rows.filter_map(|it| it.get(factor)));
    let claim_verdicts =
        Vec::from_iter(instances.iter().map(|it| on_their_mean(case, &filter.and(factor, it)).0.0));
    let [holds, fails, open] =
        [ClaimVerdict::Holds, ClaimVerdict::DoesNotHold, ClaimVerdict::Undecided]
            .map(|kind| claim_verdicts.iter().filter(|&&it| it == kind).count());
    let claim_verdict = match wanted {
        _ if holds >= wanted => ClaimVerdict::Holds,
        _ if holds + open < wanted => ClaimVerdict::DoesNotHold,
        _ => ClaimVerdict::Undecided,
    };
    let all = counted(instances.len(), "instance");
    let counts = [("true of", holds), ("false of", fails), ("open or not run", open)];
    (
        (claim_verdict, format!("It takes {wanted} of {all}.")),
        figures(counts.map(|it| (it.0, it.1.to_string()))),
    )
}

fn on_their_mean(case: &Case, filter: &Filter) -> Outcome {
    let (quantity, own) = (case.quantity, case.runs(filter));
    // A profile may leave instances out, and then the published mean must too.
    let ran =
        instance_factor(case).map(|it| filter.among(it, Vec::from_iter(own.instances.clone())));
    let published = quantity.published.value(ran.as_ref().unwrap_or(filter));
    let (None, Some(ours), Some(published)) = (own.flaw(), own.figure(quantity), published) else {
        return (no_verdict(own.flaw().unwrap_or("there is no published value")), Vec::new());
    };
    let is_above = case.claim.is == Relation::AbovePublished;
    let sign = if is_above { 1.0 } else { -1.0 };
    let is_beyond = |it: f64| sign * (it - published) > quantity.published.rounding();
    let ends_beyond = |it: Option<Interval>| it.map(|it| [it.low, it.high].map(is_beyond));

    let runs =
        case.claim.runs.unwrap_or(quantity.published.repetitions.max(own.values.len() as u32));
    let expected = own.expected(quantity, runs);
    // A best value that we found is a fact, which more runs can only push further.
    let (is_shown, is_refuted) = match (statistic(quantity), is_above) {
        _ if quantity.is_exact() => (is_beyond(ours), !is_beyond(ours)),
        (Summary::Most, true) | (Summary::Least, false) => {
            (is_beyond(ours), ends_beyond(expected) == Some([false; 2]))
        }
        (Summary::Most | Summary::Least, _) => (
            ends_beyond(expected) == Some([true; 2]),
            !is_beyond(ours) && ends_beyond(expected) == Some([false; 2]),
        ),
        _ => (
            ends_beyond(mean_interval(&own.values, CONFIDENCE)) == Some([true; 2]),
            ends_beyond(expected) == Some([false; 2]),
        ),
    };
    let claim_verdict = match (is_shown, is_refuted) {
        (true, _) => ClaimVerdict::Holds,
        (_, true) => ClaimVerdict::DoesNotHold,
        _ => ClaimVerdict::Undecided,
    };
    let (decimals, share) = (quantity.decimals, 100.0 * (ours - published) / published.abs());
    let further = counted(runs as usize, "further run");
    let expected = expected.map(|it| format!("{further} would give {}.", range(it, decimals)));
    let shown = figures([
        ("ours", format!("{ours:.decimals$}")),
        ("published", format!("{published:.decimals$}")),
        ("difference", format!("{share:+.2}%")),
    ]);
    ((claim_verdict, expected.unwrap_or_default()), shown)
}
