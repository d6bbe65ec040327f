//! The data of an instance.

/// Sites and customers, counted from 0. No number is negative.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    pub(crate) capacities: Vec<f64>,
    pub(crate) fixed_costs: Vec<f64>,
    pub(crate) demands: Vec<f64>,
    /// One row for each site.
    pub(crate) costs: Vec<f64>,
    /// Only for pictures, and only some formats give it.
    pub(crate) map: Option<Map>,
}

pub(crate) type Point = (f64, f64);

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Map {
    pub(crate) sites: Vec<Point>,
    pub(crate) customers: Vec<Point>,
}

impl Instance {
    pub fn sites(&self) -> usize {
        self.capacities.len()
    }

    pub fn customers(&self) -> usize {
        self.demands.len()
    }

    pub fn capacities(&self) -> &[f64] {
        &self.capacities
    }

    pub fn fixed_costs(&self) -> &[f64] {
        &self.fixed_costs
    }

    pub fn demands(&self) -> &[f64] {
        &self.demands
    }

    /// For each customer, the cost of serving its whole demand from `site`.
    pub fn costs(&self, site: usize) -> &[f64] {
        &self.costs[site * self.customers()..][..self.customers()]
    }

    pub fn total_demand(&self) -> f64 {
        self.demands.iter().sum()
    }

    pub(crate) fn capacity_without(&self, forbidden: &[bool]) -> f64 {
        self.capacities.iter().zip(forbidden).filter(|it| !*it.1).map(|it| it.0).sum()
    }

    /// The capacity that the open sites must have: the total demand, less what rounding may have
    /// added to it, so that 0.1 + 0.2 fits in 0.3.
    pub(crate) fn capacity_needed(&self) -> f64 {
        let demand = self.total_demand();
        demand - 0.5 * matheur_core::tolerance::rounding(demand)
    }
}
