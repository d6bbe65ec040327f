//! Exact solvers that a caller keeps for many subproblems of one instance. Sites must be in range.

use matheur_core::tolerance::{TIE, margin};
use matheur_core::{Run, Stop};

use crate::exact::{BranchAndBound, Start, Transport};
use crate::{Instance, Solution};

/// The branch and bound. Each root starts from the multipliers of the one before.
pub struct SiteSolver<'a> {
    instance: &'a Instance,
    tree: BranchAndBound<'a>,
}

impl<'a> SiteSolver<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, tree: BranchAndBound::new(instance) }
    }

    /// The cheapest solution that opens all `forced` sites and no `forbidden` one, if any costs less than `cutoff`.
    pub fn solve(
        &mut self,
        forbidden: &[bool],
        forced: &[bool],
        cutoff: Option<f64>,
        run: &mut Run<Solution>,
    ) -> Result<Option<(f64, Solution)>, Stop> {
        self.tree.forced = Vec::from_iter((0..forced.len()).filter(|&site| forced[site]));
        if self.instance.capacity_without(forbidden) < self.instance.capacity_needed()
            || self.tree.forced.iter().any(|&site| forbidden[site])
            || cutoff.is_some_and(|it| it <= 0.0)
        {
            return Ok(None);
        }
        // A tie that differs by rounding must not pass for a gain.
        let cutoff = cutoff.filter(|it| it.is_finite()).map(|it| it - margin(TIE, it));
        // The ascent aims at the cutoff, so old multipliers help only where there is one.
        let start = if cutoff.is_some() { Start::Warm } else { Start::Cold };
        self.tree.solve(forbidden, cutoff, start, run)?;
        Ok(run.take_incumbent())
    }
}

/// The transportation problem. Each solve starts from the sites' last prices.
pub struct FlowSolver<'a> {
    transport: Transport<'a>,
    prices: Vec<f64>,
}

impl<'a> FlowSolver<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        Self { transport: Transport::new(instance), prices: vec![0.0; instance.sites()] }
    }

    /// As [`Instance::serve_from`], for distinct sites.
    pub fn solve(
        &mut self,
        open: &[usize],
        run: &mut Run<()>,
    ) -> Result<Option<(f64, Solution)>, Stop> {
        let (price, must_stop) = (|site: usize| self.prices[site], || run.poll().is_err());
        let found = self.transport.solve_until(open, price, f64::INFINITY, must_stop);
        run.poll()?;
        if found.is_some() {
            for (&site, price) in open.iter().zip(self.transport.prices()) {
                self.prices[site] = price;
            }
        }
        Ok(found)
    }
}

impl Instance {
    /// The cheapest solution that uses only the sites in `open`, with its cost; none if their
    /// capacity is too small. A site that would serve nobody is left closed.
    pub fn serve_from(&self, open: &[usize]) -> Option<(f64, Solution)> {
        let mut sites = open.to_vec();
        sites.sort_unstable();
        sites.dedup();
        Transport::new(self).solve(&sites, |_| 0.0, f64::INFINITY)
    }
}
