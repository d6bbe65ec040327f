//! Branch and price on the set-packing model, whose columns are knapsacks.

mod branch;
mod master;
mod node;
mod pricing;

pub(crate) use branch::{pack, solve};
pub(crate) use master::Column;
pub(crate) use pricing::root_prices;
