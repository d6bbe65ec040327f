//! Claims that compare the levels of a factor, in pairs on the same instances and seeds.

use std::collections::BTreeSet;

use matheur_core::tolerance;
use matheur_stats::{Estimate, Interval, mean};

use super::case::{Case, Evidence, Units};
use super::judgement::range;
use super::{Bearing, Judgement, Kind, Relation};
use crate::paper::grid::levels;
use crate::paper::labels::{Filter, instance_labels};
use crate::paper::sample::CONFIDENCE;

const TOO_FEW: &str = "one value gives no interval";
const LEFT_OUT: &str = "this profile leaves its runs out";

struct Level<'a> {
    name: &'a str,
    units: Units,
    /// Its values are other authors', as the paper prints them.
    is_quoted: bool,
    flaw: Option<&'static str>,
}

pub(super) fn judge(case: &Case, factor: &str) -> Judgement {
    let Case { claim, quantity, evidence, .. } = *case;
    let names =
        levels(claim.factor.as_slice(), quantity, &claim.filter, case.observations()).concat();
    let paired = paired(case, factor);
    let mut levels: Vec<Level> =
        names.iter().map(|name| level(case, name, &paired.and(factor, name))).collect();
    if !is_kind_of_instance(case) {
        keep_shared_units(&mut levels);
    }
    if levels.iter().any(|level| level.is_quoted) {
        let values = levels.iter_mut().flat_map(|level| level.units.values_mut());
        values.for_each(|value| *value = quantity.published.rounded(*value));
    }

    let decimals = quantity.decimals + 1;
    let figure = |level: &Level| {
        let printed = || quantity.published.value(&claim.filter.and(factor, level.name));
        let value = mean(&Vec::from_iter(level.units.values().copied()));
        let value = value.or_else(|| printed().filter(|_| matches!(evidence, Evidence::Table)))?;
        Some((level.name.to_owned(), format!("{value:.decimals$}")))
    };
    // A claim is tested against all the rivals that it names, or not at all.
    let absent = claim.filter.named_levels(factor).find(|level| !names.contains(level));
    let judgement = match (levels.iter().find_map(|level| level.flaw), claim.is) {
        _ if levels.is_empty() => Judgement::untested(LEFT_OUT),
        _ if let Some(level) = absent => {
            Judgement::untested(&format!("there are no values for {level}"))
        }
        (Some(flaw), _) => Judgement::untested(flaw),
        _ if levels.len() == 1 => Judgement::untested("there is nothing to compare it with"),
        (None, Relation::Rising | Relation::Falling) => trend(case, &levels),
        (None, _) => compare(case, &levels),
    };
    let figures = levels.iter().filter_map(figure).collect();
    Judgement { figures, basis: case.runs(&paired), ..judgement }
}

fn level<'a>(case: &Case, name: &'a str, filter: &Filter) -> Level<'a> {
    let Case { claim, quantity, evidence, .. } = *case;
    let level = |units, is_quoted, flaw| Level { name, units, is_quoted, flaw };
    let published = |factor: Option<&str>| {
        case.published_units(
            factor.unwrap_or_default(),
            &filter.without("data", quantity.published.labels()),
        )
    };
    match evidence {
        Evidence::Table => level(published(quantity.published.instance_factor()), false, None),
        Evidence::Runs(_)
            if !case.is_quoted(
                &claim.filter.and(claim.factor.as_deref().unwrap_or_default(), name),
            ) =>
        {
            level(case.our_units(filter), false, case.runs(filter).flaw())
        }
        Evidence::Runs(_) if quantity.is_time() => {
            let flaw = "seconds are compared only on one machine, and we do not run its rivals";
            level(Units::new(), true, Some(flaw))
        }
        Evidence::Runs(_) => level(published(claim.varies.as_deref()), true, None),
    }
}

fn is_kind_of_instance(case: &Case) -> bool {
    let is_of_instances =
        |factor: &String| instance_labels("", &Default::default()).contains_key(factor);
    let has_own_units = case.claim.varies.is_some() || matches!(case.evidence, Evidence::Table);
    has_own_units && case.claim.factor.as_ref().is_some_and(is_of_instances)
}

/// The claim's filter, narrowed to the instances that every level has, since a profile may give one
/// level more. Levels that are kinds of instance keep all of theirs.
fn paired(case: &Case, factor: &str) -> Filter {
    let filter = &case.claim.filter;
    if instance_labels("", &Default::default()).contains_key(factor)
        || matches!(case.evidence, Evidence::Table)
    {
        return filter.clone();
    }
    let instances = |level| BTreeSet::from_iter(case.levels("data", &filter.and(factor, level)));
    let shared = case.levels(factor, filter).into_iter().map(instances).reduce(|a, b| &a & &b);
    filter.among("data", shared.into_iter().flatten().map(str::to_owned).collect())
}

/// A level without values leaves the others' means to be shown.
fn keep_shared_units(levels: &mut [Level]) {
    let units = levels.iter().map(|level| BTreeSet::from_iter(level.units.keys().cloned()));
    let shared = units.filter(|units| !units.is_empty()).reduce(|a, b| &a & &b).unwrap_or_default();
    levels.iter_mut().for_each(|level| level.units.retain(|unit, _| shared.contains(unit)));
}

/// To be true, a claim must pass against every rival. To be false, one is enough.
fn compare(case: &Case, levels: &[Level]) -> Judgement {
    let (own, rivals): (Vec<&Level>, Vec<&Level>) =
        levels.iter().partition(|level| Some(level.name) == case.claim.level.as_deref());
    let Some(own) = own.first() else { return Judgement::untested(LEFT_OUT) };
    let case = Case { chances_against: case.chances_against * rivals.len(), ..*case };
    let tests = rivals.iter().map(|rival| against(&case, own, rival));
    // The rival that is worst for the claim speaks for it.
    let rank = |bearing| {
        [Bearing::For, Bearing::Neither, Bearing::Untested]
            .iter()
            .take_while(|&&it| it != bearing)
            .count()
    };
    let worst = tests.max_by(|(one, closeness), (other, other_closeness)| {
        rank(one.bearing).cmp(&rank(other.bearing)).then(closeness.total_cmp(other_closeness))
    });
    worst.map_or(Judgement::untested(LEFT_OUT), |(judgement, _)| judgement)
}

/// The test, and how close the rival comes to refuting the claim.
fn against(case: &Case, own: &Level, rival: &Level) -> (Judgement, f64) {
    let (claim, decimals) = (case.claim, case.quantity.decimals + 1);
    // Ratios are tested as logarithms.
    let scale = |value: f64| if claim.times.is_some() { value.max(1e-9).ln() } else { value };
    let difference = |(unit, &value): (&String, &f64)| {
        let other = *rival.units.get(unit)?;
        let is_tie = (value - other).abs() <= tolerance::margin(tolerance::TIE, value);
        Some((unit.clone(), if is_tie { 0.0 } else { scale(value) - scale(other) }))
    };
    let differences: Units = own.units.iter().filter_map(difference).collect();
    let values = Vec::from_iter(differences.values().copied());
    if claim.is == Relation::Equal && claim.kind == Kind::Theorem && !values.is_empty() {
        let widest = values.iter().fold(0.0, |widest, value| value.abs().max(widest));
        let bearing = if widest <= claim.margin { Bearing::For } else { Bearing::Against };
        let test = format!("The largest of {} differences is {widest:.decimals$}.", values.len());
        return (Judgement::new(bearing, test), widest);
    }

    let scaled = |level: &Level| Vec::from_iter(level.units.values().copied().map(scale));
    let estimate = match &claim.grows_with {
        Some(factor) => growth(case, factor, &differences),
        None if is_kind_of_instance(case) => Estimate::of_difference(&scaled(own), &scaled(rival)),
        None => Estimate::of_mean(&values),
    };
    let Some(estimate) = estimate else { return (Judgement::untested(TOO_FEW), 0.0) };
    let margin = claim.times.map_or(claim.margin, |times| -times.ln());
    let Interval { low, high } = estimate.interval(CONFIDENCE);
    let (limits, closeness) = match claim.is {
        Relation::Lowest => (Interval { low: f64::NEG_INFINITY, high: margin }, high),
        Relation::Highest => (Interval { low: -margin, high: f64::INFINITY }, -low),
        _ => {
            let margin = margin.abs().next_up();
            (Interval { low: -margin, high: margin }, high.max(-low))
        }
    };
    let (own, rival) = (
        own.name,
        format!("{}{}", if rival.is_quoted { "the published " } else { "" }, rival.name),
    );
    let test = match (&claim.grows_with, claim.times) {
        (Some(factor), _) => {
            let slope = range(Interval { low, high }, decimals + 1);
            format!("The slope of {own} minus {rival} along {factor}: {slope}.")
        }
        (None, Some(_)) if claim.is == Relation::Lowest => {
            let ratio = range(Interval { low: (-high).exp(), high: (-low).exp() }, 2);
            format!("{rival} over {own}, as a geometric mean: {ratio}.")
        }
        (None, Some(_)) => {
            let ratio = range(Interval { low: low.exp(), high: high.exp() }, 2);
            format!("{own} over {rival}, as a geometric mean: {ratio}.")
        }
        (None, None) => {
            format!("{own} minus {rival}: {}.", range(Interval { low, high }, decimals))
        }
    };
    (case.weigh(estimate, limits, test), closeness)
}

/// The slope of the instances' differences. A level that is no number has its place in the `where`.
fn growth(case: &Case, factor: &str, differences: &Units) -> Option<Estimate> {
    let place = |instance: &String| {
        let level = instance_labels(instance, &Default::default()).remove(factor)?;
        level.parse().ok().or_else(|| Some(case.claim.filter.place(factor, &level)? as f64))
    };
    let places: Vec<f64> = differences.keys().map(place).collect::<Option<_>>()?;
    Estimate::of_slope(&places, &Vec::from_iter(differences.values().copied()))
}

/// Each repetition or instance gives the slope of one least-squares line through the levels.
fn trend(case: &Case, levels: &[Level]) -> Judgement {
    let places: Option<Vec<f64>> = levels.iter().map(|level| level.name.parse().ok()).collect();
    let Some(places) = places else {
        return Judgement::untested("the levels of its factor are not numbers");
    };
    let centre = mean(&places).unwrap_or_default();
    let scatter: f64 = places.iter().map(|place| (place - centre).powi(2)).sum();
    let slope = |unit: &String| {
        let term = |(place, level): (&f64, &Level)| Some((place - centre) * level.units.get(unit)?);
        Some(places.iter().zip(levels).map(term).sum::<Option<f64>>()? / scatter)
    };
    let estimate = if is_kind_of_instance(case) {
        let points = places.iter().zip(levels);
        let points =
            points.flat_map(|(&place, level)| level.units.values().map(move |&it| (place, it)));
        let (places, values): (Vec<f64>, Vec<f64>) = points.unzip();
        Estimate::of_slope(&places, &values)
    } else {
        Estimate::of_mean(&Vec::from_iter(levels[0].units.keys().filter_map(slope)))
    };
    let Some(estimate) = estimate.filter(|_| scatter > 0.0) else {
        return Judgement::untested(TOO_FEW);
    };
    let limits = match case.claim.is {
        Relation::Rising => Interval { low: 0.0, high: f64::INFINITY },
        _ => Interval { low: f64::NEG_INFINITY, high: 0.0 },
    };
    let slope = range(estimate.interval(CONFIDENCE), case.quantity.decimals + 1);
    case.weigh(estimate, limits, format!("Its slope: {slope}."))
}
