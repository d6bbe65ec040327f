//! A paper's claims, and what the runs of one reading say of them.
//!
//! A claim is about the paper's instances, so these are fixed and the seeds are what varies. Each
//! repetition gives one mean. A claim about a generator names the instances as what `varies`.

mod case;
mod control;
mod each;
mod judgement;
mod levels;
mod published;
#[cfg(test)]
mod tests;
mod value;

use serde::Deserialize;

use case::{Case, Evidence};
pub(crate) use control::Control;
pub(crate) use judgement::{Bearing, Judgement, in_a_line};

use super::labels::Filter;
use super::observation::Observation;
use super::quantity::Quantity;

/// What a claim says of its quantity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Relation {
    /// Among the levels of the factor.
    Lowest,
    Highest,
    /// No other level differs by more than the margin.
    Equal,
    /// Along the levels of the factor, which are numbers.
    Rising,
    Falling,
    /// Against the claim's value.
    Above,
    Below,
    Near,
    /// Against the published value.
    AbovePublished,
    BelowPublished,
}

/// The list of `report.toml` in which it stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    #[default]
    Claim,
    /// What the paper proves, and so checks our code.
    Theorem,
    /// Our own, which the paper does not raise.
    Question,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Claim {
    pub(crate) id: String,
    pub(crate) statement: String,
    /// The paper's own words.
    pub(crate) quote: Option<String>,
    /// Where the paper makes it. A question of our own has none.
    pub(crate) section: Option<String>,
    pub(crate) quantity: String,
    pub(crate) factor: Option<String>,
    pub(super) level: Option<String>,
    is: Relation,
    value: Option<f64>,
    /// By how much the claim may be missed.
    #[serde(default)]
    margin: f64,
    /// The level is at least this many times lower or higher than each other.
    times: Option<f64>,
    /// The level's lead grows along this factor of the instances.
    pub(super) grows_with: Option<String>,
    /// It is tested at each level of this factor.
    pub(super) each: Option<String>,
    /// It need only be true at so many of these.
    at_least: Option<usize>,
    /// It need only be true of this many instances.
    instances: Option<usize>,
    /// The paper's figure is the best or the mean of this many runs.
    runs: Option<u32>,
    /// The factor whose levels are the sample, where the repetitions are not.
    pub(super) varies: Option<String>,
    /// With less effort than the paper's, it cannot even hold.
    #[serde(default)]
    pub(crate) needs_effort: bool,
    #[serde(default, rename = "where")]
    pub(super) filter: Filter,
    pub(crate) control: Option<Control>,
    #[serde(skip)]
    pub(crate) kind: Kind,
}

impl Claim {
    /// What its kind needs and it lacks.
    pub(crate) fn fault(&self) -> Option<&'static str> {
        use Relation::{Above, Below, Equal, Falling, Highest, Lowest, Near, Rising};
        let (has_factor, has_level) = (self.factor.is_some(), self.level.is_some());
        let can_grow = matches!(self.is, Lowest | Highest) && self.varies.is_some();
        match self.is {
            Lowest | Highest | Equal if !has_factor || !has_level => {
                Some("needs a `factor` and a `level`")
            }
            Rising | Falling if !has_factor => Some("needs a `factor`"),
            Above | Below | Near if self.value.is_none() => Some("needs a `value`"),
            _ if has_level && !has_factor => Some("has a `level` but no `factor`"),
            _ if self.times.is_some_and(|it| it <= 0.0) => Some("needs `times` above 0"),
            _ if self.at_least.is_some() && self.each.is_none() => {
                Some("has `at_least` but no `each`")
            }
            _ if self.at_least == Some(0) => Some("needs `at_least` above 0"),
            _ if self.grows_with.is_some() && !can_grow => {
                Some("has `grows_with`, which needs `lowest` or `highest`, and `varies`")
            }
            _ => None,
        }
    }

    /// Its filter, held at its level if it has one.
    fn own_filter(&self) -> Filter {
        let held = self.factor.as_ref().zip(self.level.as_ref());
        held.map_or(self.filter.clone(), |(factor, level)| self.filter.and(factor, level))
    }

    fn compares_levels(&self) -> bool {
        use Relation::{Equal, Falling, Highest, Lowest, Rising};
        matches!(self.is, Lowest | Highest | Equal | Rising | Falling)
    }
}

pub(crate) fn judge(claim: &Claim, quantity: &Quantity, observations: &[Observation]) -> Judgement {
    let own = Vec::from_iter(observations.iter().filter(|it| it.counts_for(quantity)).cloned());
    each::judge(&Case::new(claim, quantity, Evidence::Runs(&own)))
}

/// The same test of the paper's own table, if that has the levels that the claim compares.
pub(crate) fn judge_table(claim: &Claim, quantity: &Quantity) -> Option<Judgement> {
    let judge = || each::judge(&Case::new(claim, quantity, Evidence::Table));
    claim.compares_levels().then(judge).filter(|judgement| !judgement.figures.is_empty())
}

fn judge_once(case: &Case) -> Judgement {
    match case.claim.is {
        Relation::Above | Relation::Below | Relation::Near => value::judge(case),
        Relation::AbovePublished | Relation::BelowPublished => published::judge(case),
        _ => levels::judge(case),
    }
}
