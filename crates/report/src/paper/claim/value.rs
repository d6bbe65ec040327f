//! Claims that a mean lies above, below or near a number that the paper states.

use matheur_stats::{Estimate, Interval, mean};

use super::case::Case;
use super::judgement::{figures, range};
use super::{Judgement, Relation};
use crate::paper::sample::CONFIDENCE;

pub(super) fn judge(case: &Case, value: f64) -> Judgement {
    let (claim, decimals) = (case.claim, case.quantity.decimals + 1);
    let filter = claim.own_filter();
    let (basis, values) =
        (case.runs(&filter), Vec::from_iter(case.our_units(&filter).into_values()));
    // The stated value itself passes.
    let low = if claim.is == Relation::Below { f64::NEG_INFINITY } else { value - claim.margin };
    let high = if claim.is == Relation::Above { f64::INFINITY } else { value + claim.margin };
    let limits = Interval { low: low.next_down(), high: high.next_up() };
    let is_exact = case.quantity.is_exact() && claim.varies.is_none();
    let exact = mean(&values).filter(|_| is_exact).map(Estimate::exact);
    let judgement = match (basis.flaw(), exact.or(Estimate::of_mean(&values))) {
        (Some(flaw), _) => Judgement::untested(flaw),
        (None, None) => Judgement::untested("one value gives no interval"),
        (None, Some(estimate)) => {
            let margin = Some(claim.margin).filter(|&it| it > 0.0);
            let margin = margin.map(|it| format!(", give or take {it}")).unwrap_or_default();
            let range = range(estimate.interval(CONFIDENCE), decimals);
            case.weigh(estimate, limits, format!("{range}, against {value}{margin}."))
        }
    };
    let shown = mean(&values).map(|ours| figures([("mean", format!("{ours:.decimals$}"))]));
    Judgement { figures: shown.unwrap_or_default(), basis, ..judgement }
}
