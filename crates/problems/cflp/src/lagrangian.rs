//! Section 2.4 of Caserta's survey: relax the capacities, fix the variables of high Lagrangian cost
//! to zero, and let a MIP solver search a corridor around the relaxed solution.

use std::collections::HashSet;

use matheur_core::{Algorithm, Conclusion, Run, Stop, parameters};
use matheur_mip::Solver;
use matheur_search::exact::subgradient::Subgradient;
use matheur_search::subproblems::corridor::Hamming;

use crate::exact::{Cover, Fixing, OPTIMALITY_GAP};
use crate::formulation::{Formulation, Shape};
use crate::{Cflp, Instance, Solution};

/// The factor on the width of a corridor that holds no solution.
const WIDENING: f64 = 1.1;
/// The search ends when so many core problems in a row were met before.
const MAX_REPEATS: usize = 100;

parameters! {
    pub struct Core {
        /// Share of the sites that may differ from the Lagrangian solution: the survey's γ.
        width: f64 = 0.1, Ours, Real(1e-6, 1.0);
        /// Subgradient steps before each corridor.
        steps: usize = 30, Ours, Integer(1, 100_000);
        /// Share of the closed sites that are fixed to zero, the dearest first.
        site_fixing: f64 = 0.25, Ours, Real(0.0, 0.99);
        /// Share of each customer's remaining sites that may not serve it, the dearest first.
        pair_fixing: f64 = 0.5, Ours, Real(0.0, 0.99);
        /// Nodes for one corridor; the limit doubles each time that it is hit with no solution.
        nodes: u64 = 200, Ours, Integer(1, 1_000_000_000);
        /// Solver of the corridors.
        solver: Solver = "highs", Ours, Choice(Solver::NAMES);
    }
}

/// The algorithm `lagrangian`.
pub struct Lagrangian;

impl Algorithm<Cflp> for Lagrangian {
    const NAME: &'static str = "lagrangian";
    const SUMMARY: &'static str =
        "Relaxed capacities, fixing and a corridor in a MIP solver (Caserta's survey, 2.4)";
    const WORK: &'static str = "core problems, whether searched or met before";
    const CHECK_WORK: u64 = 2;
    type Parameters = Core;

    fn solve(
        instance: &Instance,
        settings: &Core,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        let mut relaxation = Relaxation::new(instance);
        let mut ascent = Subgradient::new(vec![0.0; instance.sites()], 2.0);
        if relaxation.solve(&ascent.multipliers).is_infinite() {
            return Ok(Conclusion::Proved);
        }
        // The first steps need an upper bound, and the relaxed sites hold the demand.
        if let Some((cost, solution)) = instance.serve_from(&relaxation.open()) {
            run.offer(cost, solution)?;
        }
        let (mut settings, mut met, mut repeats) = (Core { ..*settings }, HashSet::new(), 0);
        let mut bound = f64::NEG_INFINITY;
        while repeats < MAX_REPEATS {
            run.spend()?;
            let upper = run.incumbent().map_or(f64::MAX, |it| it.0);
            for _ in 0..settings.steps {
                run.poll()?;
                let value = relaxation.solve(&ascent.multipliers);
                bound = bound.max(value - relaxation.rounding(value));
                // The survey's step is by the distance from the best bound, not from this value.
                let goal = value + upper - ascent.value.max(value);
                ascent.step(value, &relaxation.excess, goal);
            }
            run.prove_bound(bound.min(upper));
            if bound >= upper - OPTIMALITY_GAP * upper.abs() {
                return Ok(Conclusion::Proved);
            }
            let key = (relaxation.cover.chosen.clone(), relaxation.core(&settings));
            repeats = if met.insert(key) { 0 } else { repeats + 1 };
            if repeats == 0 && explore(&relaxation, &mut settings, run)? {
                return Ok(run.completed());
            }
        }
        Ok(Conclusion::Unproved)
    }
}

/// Searches the core problem, loosening `settings` for good until it holds a solution. Tells
/// whether that solved the whole problem.
fn explore(
    relaxation: &Relaxation,
    settings: &mut Core,
    run: &mut Run<Solution>,
) -> Result<bool, Stop> {
    let (instance, chosen) = (relaxation.instance, &relaxation.cover.chosen);
    loop {
        let core = relaxation.core(settings);
        let allows = |site: usize, customer: usize| core[customer * instance.sites() + site];
        let (mut model, columns) = Formulation::new(instance, Shape::Split, allows);
        let radius = (settings.width.min(1.0) * instance.sites() as f64 + 1e-9) as usize;
        // A site that may serve nobody has no column, and so does not count as a change.
        let centre = columns.opened.iter().map(|it| chosen[it.0]).collect();
        Hamming { centre, radius }.confine(&mut model, columns.opened.iter().map(|it| it.1));
        let (is_whole, mut is_empty) = (radius == instance.sites() && !core.contains(&false), true);
        let is_complete = run.delegate(settings.nodes, is_whole, |inner| {
            let mut decode = |values: &[f64]| columns.decode::<Cflp>(instance, values);
            let result = settings.solver.solve(&model, None, inner, &mut decode);
            is_empty = inner.incumbent().is_none();
            result.map(drop)
        })?;
        match (is_complete, is_empty) {
            (true, _) if is_whole => return Ok(true),
            (_, false) => return Ok(false),
            (false, true) => settings.nodes = settings.nodes.saturating_mul(2),
            // The relaxed sites hold the demand, so it is the fixing that leaves no solution.
            (true, true) => {
                settings.width *= WIDENING;
                settings.pair_fixing /= 2.0;
            }
        }
        run.spend()?;
    }
}

/// Problem L(λ), equations 31 to 35. It falls apart into a knapsack over the sites, and the
/// cheapest site for each customer.
struct Relaxation<'a> {
    instance: &'a Instance,
    cover: Cover,
    multipliers: Vec<f64>,
    /// Equation 29.
    site_costs: Vec<f64>,
    /// Each site's load less its open capacity: the subgradient.
    excess: Vec<f64>,
}

impl<'a> Relaxation<'a> {
    fn new(instance: &'a Instance) -> Self {
        let zeros = vec![0.0; instance.sites()];
        Self {
            instance,
            cover: Cover::new(instance.capacities.clone(), instance.capacity_needed()),
            multipliers: zeros.clone(),
            site_costs: zeros.clone(),
            excess: zeros,
        }
    }

    /// Its value, which is infinite if the sites cannot hold the demand.
    fn solve(&mut self, multipliers: &[f64]) -> f64 {
        let (instance, sites) = (self.instance, 0..self.instance.sites());
        self.multipliers.copy_from_slice(multipliers);
        // No site can use more than the total demand, and a huge capacity would swamp the steps.
        let most = instance.total_demand();
        let capacity = |site: usize| instance.capacities[site].min(most);
        for site in sites.clone() {
            self.site_costs[site] = instance.fixed_costs[site] - multipliers[site] * capacity(site);
        }
        let mut value = self.cover.solve(&self.site_costs, &vec![Fixing::Free; sites.len()]);
        for site in sites.clone() {
            self.excess[site] = if self.cover.chosen[site] { -capacity(site) } else { 0.0 };
        }
        for (customer, demand) in instance.demands.iter().enumerate() {
            let offers = sites.clone().map(|site| (self.pair_cost(site, customer), site));
            if let Some((cost, site)) = offers.min_by(|a, b| a.0.total_cmp(&b.0)) {
                value += cost;
                self.excess[site] += demand;
            }
        }
        value
    }

    /// How far rounding may have raised the last value, in which large multipliers cancel.
    fn rounding(&self, value: f64) -> f64 {
        let terms = (self.instance.sites() + self.instance.customers() + 2) as f64;
        let priced = self.multipliers.iter().zip(&self.instance.capacities);
        let most = self.instance.total_demand();
        let cancelled: f64 = priced.map(|(price, capacity)| price * capacity.min(most)).sum();
        terms * f64::EPSILON * (value.abs() + 2.0 * cancelled)
    }

    /// Equation 30.
    fn pair_cost(&self, site: usize, customer: usize) -> f64 {
        self.instance.costs(site)[customer]
            + self.multipliers[site] * self.instance.demands[customer]
    }

    fn open(&self) -> Vec<usize> {
        (0..self.instance.sites()).filter(|&site| self.cover.chosen[site]).collect()
    }

    /// For each customer in turn, whether each site may still serve it.
    fn core(&self, settings: &Core) -> Vec<bool> {
        let sites = self.instance.sites();
        let cheapest = |mut items: Vec<usize>, fixed: f64, cost: &dyn Fn(usize) -> f64| {
            items.sort_by(|&a, &b| cost(a).total_cmp(&cost(b)));
            items.truncate(items.len() - (fixed * items.len() as f64) as usize);
            items
        };
        let closed = (0..sites).filter(|&site| !self.cover.chosen[site]).collect();
        let spare = cheapest(closed, settings.site_fixing, &|site| self.site_costs[site]);
        let kept = [self.open(), spare].concat();
        let mut core = vec![false; sites * self.instance.customers()];
        for (customer, allowed) in core.chunks_mut(sites).enumerate() {
            let near =
                cheapest(kept.clone(), settings.pair_fixing, &|it| self.pair_cost(it, customer));
            near.into_iter().for_each(|site| allowed[site] = true);
        }
        core
    }
}

#[cfg(test)]
mod tests {
    use matheur_core::Rng;

    use super::*;

    #[test]
    fn the_relaxation_is_the_least_over_all_sets_that_hold_the_demand() {
        for seed in 0..20 {
            let (instance, mut rng) = (crate::generate(6, 9, 2.5, seed), Rng::new(seed));
            let prices = Vec::from_iter((0..6).map(|_| rng.between(0.0, 20.0)));
            let sum = |set: usize, term: &dyn Fn(usize) -> f64| -> f64 {
                (0..6).filter(|site| set >> site & 1 == 1).map(term).sum()
            };
            let capacity = |site: usize| instance.capacities[site].min(instance.total_demand());
            let sets = (0..64).filter(|&set| sum(set, &capacity) >= instance.total_demand());
            let net = |site: usize| instance.fixed_costs[site] - prices[site] * capacity(site);
            let opening = sets.map(|set| sum(set, &net)).fold(f64::INFINITY, f64::min);
            let serving = (0..9).map(|customer| {
                let cost = |it: usize| {
                    instance.costs(it)[customer] + prices[it] * instance.demands[customer]
                };
                (0..6).map(cost).fold(f64::INFINITY, f64::min)
            });
            let expected = opening + serving.sum::<f64>();
            assert!((Relaxation::new(&instance).solve(&prices) - expected).abs() < 1e-6, "{seed}");
        }
    }
}
