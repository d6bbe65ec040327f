//! Something of which a claim is false. A test that passes it shows nothing.

use serde::Deserialize;

use super::{Claim, Relation};
use crate::paper::labels::Filter;

/// Each key takes the place of the claim's own.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Control {
    pub(crate) name: String,
    quantity: Option<String>,
    level: Option<String>,
    is: Option<Relation>,
    /// The reading whose runs it takes.
    pub(crate) reading: Option<String>,
    #[serde(default, rename = "where")]
    filter: Filter,
}

impl Control {
    /// The same test, of the control. A level that is no rival takes the place of the claim's own.
    pub(crate) fn test_of(&self, claim: &Claim) -> Claim {
        let mut filter = claim.filter.clone();
        if let (Some(factor), Some(own), Some(other)) = (&claim.factor, &claim.level, &self.level)
            && !filter.allows(factor, other)
        {
            filter = filter.replacing(factor, own, other);
        }
        Claim {
            quantity: self.quantity.clone().unwrap_or(claim.quantity.clone()),
            level: self.level.clone().or(claim.level.clone()),
            is: self.is.unwrap_or(claim.is),
            filter: filter.overlaid(&self.filter),
            control: None,
            ..claim.clone()
        }
    }
}
