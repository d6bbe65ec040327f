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

/// The test of a claim, with what that needs.
#[derive(Clone, Copy)]
pub(crate) enum Test<'a> {
    /// Of one level against the others, or along them all.
    Levels {
        factor: &'a str,
    },
    Value(f64),
    Published,
}

impl Claim {
    /// Fails with what its kind needs and it lacks.
    pub(crate) fn test(&self) -> Result<Test<'_>, &'static str> {
        use Relation::{
            Above, AbovePublished, Below, BelowPublished, Equal, Falling, Highest, Lowest, Near,
            Rising,
        };
        let factor = self.factor.as_deref();
        let test = match self.is {
            Lowest | Highest | Equal => Test::Levels {
                factor: self.level.as_ref().and(factor).ok_or("needs a `factor` and a `level`")?,
            },
            Rising | Falling => Test::Levels { factor: factor.ok_or("needs a `factor`")? },
            Above | Below | Near => Test::Value(self.value.ok_or("needs a `value`")?),
            AbovePublished | BelowPublished => Test::Published,
        };
        let can_grow = matches!(self.is, Lowest | Highest) && self.varies.is_some();
        let faults = [
            (self.level.is_some() && factor.is_none(), "has a `level` but no `factor`"),
            (self.times.is_some_and(|times| times <= 0.0), "needs `times` above 0"),
            (self.at_least.is_some() && self.each.is_none(), "has `at_least` but no `each`"),
            (self.at_least == Some(0), "needs `at_least` above 0"),
            (
                self.grows_with.is_some() && !can_grow,
                "has `grows_with`, which needs `lowest` or `highest`, and `varies`",
            ),
        ];
        faults.into_iter().find(|&(is_so, _)| is_so).map_or(Ok(test), |(_, fault)| Err(fault))
    }

    /// Its filter, held at its level if it has one.
    fn own_filter(&self) -> Filter {
        let held = self.factor.as_ref().zip(self.level.as_ref());
        held.map_or(self.filter.clone(), |(factor, level)| self.filter.and(factor, level))
    }
}

pub(crate) fn judge(claim: &Claim, quantity: &Quantity, observations: &[Observation]) -> Judgement {
    let own = Vec::from_iter(observations.iter().filter(|it| it.counts_for(quantity)).cloned());
    each::judge(&Case::new(claim, quantity, Evidence::Runs(&own)))
}

/// The same test of the paper's own table, if that has the levels that the claim compares.
pub(crate) fn judge_table(claim: &Claim, quantity: &Quantity) -> Option<Judgement> {
    let judge = || each::judge(&Case::new(claim, quantity, Evidence::Table));
    matches!(claim.test(), Ok(Test::Levels { .. }))
        .then(judge)
        .filter(|judgement| !judgement.figures.is_empty())
}

fn judge_once(case: &Case) -> Judgement {
    match case.claim.test() {
        Ok(Test::Levels { factor }) => levels::judge(case, factor),
        Ok(Test::Value(value)) => value::judge(case, value),
        Ok(Test::Published) => published::judge(case),
        Err(fault) => Judgement::untested(&format!("the claim {fault}")),
    }
}
