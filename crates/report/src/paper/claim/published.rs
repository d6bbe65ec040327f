//! Claims that a method's figure lies above or below one that others published.

use std::collections::BTreeSet;

use matheur_stats::{Interval, mean_interval};

use super::case::Case;
use super::judgement::{figures, range};
use super::{Bearing, Judgement, Relation};
use crate::page::number::counted;
use crate::paper::labels::Filter;
use crate::paper::quantity::Summary;
use crate::paper::sample::{CONFIDENCE, statistic};

pub(super) fn judge(case: &Case) -> Judgement {
    let filter = case.claim.own_filter();
    let basis = case.runs(&filter);
    let judgement = match (basis.flaw(), case.claim.instances) {
        (Some(flaw), _) => Judgement::untested(flaw),
        (None, Some(count)) => on_enough_instances(case, &filter, count),
        (None, None) => {
            let judgement = on_their_mean(case, &filter);
            let count = counted(case.levels("data", &filter).len(), "instance");
            let test = format!("{} On {count}.", judgement.test).trim_start().to_owned();
            Judgement { test, ..judgement }
        }
    };
    Judgement { basis, ..judgement }
}

/// The published values stand beside every level of a factor that they do not have.
fn for_rows(case: &Case, filter: &Filter) -> Filter {
    let factor = case.claim.factor.as_deref().unwrap_or_default();
    filter.without(factor, case.quantity.published.labels())
}

/// An instance that the profile leaves out may still bear the claim out.
fn on_enough_instances(case: &Case, filter: &Filter, wanted: usize) -> Judgement {
    let Some(factor) = case.quantity.published.instance_factor() else {
        return Judgement::untested("the published values are not by instance");
    };
    let row_filter = for_rows(case, filter);
    let rows = case.quantity.published.labels().filter(|it| row_filter.passes_row(it));
    let instances = BTreeSet::from_iter(rows.filter_map(|it| it.get(factor)));
    let bearing = |instance: &&String| on_their_mean(case, &filter.and(factor, instance)).bearing;
    let bearings: Vec<Bearing> = instances.iter().map(bearing).collect();
    let [holds, fails] = [Bearing::For, Bearing::Against]
        .map(|kind| bearings.iter().filter(|&&bearing| bearing == kind).count());
    let open = bearings.len() - holds - fails;
    let bearing = match wanted {
        _ if holds >= wanted => Bearing::For,
        _ if holds + open < wanted => Bearing::Against,
        _ => Bearing::Neither,
    };
    let all = counted(instances.len(), "instance");
    let counts = [("true of", holds), ("false of", fails), ("open or not run", open)];
    let lacking = || format!("It would take {} of the open ones.", wanted - holds);
    Judgement {
        figures: figures(counts.map(|(name, count)| (name, count.to_string()))),
        wanted: (bearing == Bearing::Neither).then(lacking),
        ..Judgement::new(bearing, format!("It takes {wanted} of {all}."))
    }
}

fn on_their_mean(case: &Case, filter: &Filter) -> Judgement {
    let (claim, quantity, own) = (case.claim, case.quantity, case.runs(filter));
    // A profile may leave instances out, and then the published mean must too.
    let has_run = |name: &&str| ["instance", "data"].contains(name);
    let factor = quantity.published.instance_factor().filter(has_run);
    let ran = factor.map(|factor| filter.among(factor, Vec::from_iter(own.instances.clone())));
    let published = quantity.published.value(&for_rows(case, ran.as_ref().unwrap_or(filter)));
    let (None, Some(ours), Some(published)) = (own.flaw(), own.figure(quantity), published) else {
        return Judgement::untested(own.flaw().unwrap_or("there is no published value"));
    };
    let is_above = claim.is == Relation::AbovePublished;
    let sign = if is_above { 1.0 } else { -1.0 };
    let limit = published * claim.times.unwrap_or(1.0).powf(sign);
    let is_beyond = |it: f64| sign * (it - limit) + claim.margin > quantity.published.rounding();
    let ends_beyond = |it: Option<Interval>| it.map(|it| [it.low, it.high].map(is_beyond));

    let runs = claim.runs.unwrap_or(quantity.published.repetitions.max(own.values.len() as u32));
    let expected = own.expected(quantity, runs);
    // With the paper's number of runs, a best that stays short needs no extrapolation. A record that we
    // miss may still be luck.
    let has_all_runs = own.values.len() >= runs as usize;
    let would_miss = ends_beyond(expected) == Some([false; 2]);
    let would_pass = has_all_runs || ends_beyond(expected) == Some([true; 2]);
    // A best value that we found is a fact, which more runs can only push further.
    let (is_shown, is_refuted) = match (statistic(quantity), is_above) {
        _ if quantity.is_exact() => (is_beyond(ours), !is_beyond(ours)),
        (Summary::Most, true) | (Summary::Least, false) => (is_beyond(ours), would_miss),
        (Summary::Most | Summary::Least, _) => (is_beyond(ours) && would_pass, !is_beyond(ours)),
        _ => (
            ends_beyond(mean_interval(&own.values, CONFIDENCE)) == Some([true; 2]),
            ends_beyond(expected) == Some([false; 2]),
        ),
    };
    let bearing = match (is_shown, is_refuted) {
        (true, _) => Bearing::For,
        (_, true) => Bearing::Against,
        _ => Bearing::Neither,
    };
    let (decimals, share) = (quantity.decimals, 100.0 * (ours - published) / published.abs());
    let is_best = matches!(statistic(quantity), Summary::Most | Summary::Least);
    let (made, further) = (counted(own.values.len(), "run"), counted(runs as usize, "further run"));
    let test = match expected {
        _ if is_best && has_all_runs && is_shown => format!("Ours is the best of {made}."),
        Some(interval) => format!("{further} would give {}.", range(interval, decimals)),
        None => String::new(),
    };
    let lacking = || match (runs as usize).checked_sub(own.values.len()) {
        Some(count @ 1..) => format!("It would take at least {}.", counted(count, "more run")),
        _ => "Our runs vary so much that as many others might bear it out.".to_owned(),
    };
    Judgement {
        figures: figures([
            ("ours", format!("{ours:.decimals$}")),
            ("published", format!("{published:.decimals$}")),
            ("difference", format!("{share:+.2}%")),
        ]),
        wanted: (bearing == Bearing::Neither).then(lacking),
        ..Judgement::new(bearing, test)
    }
}
