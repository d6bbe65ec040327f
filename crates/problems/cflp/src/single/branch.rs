//! A branch and bound that decides the sites first, and then who is served where.

use matheur_core::simd::Block;
use matheur_core::{Algorithm, Conclusion, Run, Stop};
use matheur_search::exact::tree::{self, Brancher};
use matheur_search::exact::volume::{StepRule, Volume};

use super::master::{MAX_ROWS, Master};
use super::node::{Node, Stage};
use super::relaxation::{Certificate, Relaxation};
use super::repair::Repair;
use super::{Assignment, Sscflp};
use crate::exact::{Fixing, OPTIMALITY_GAP, spreads};
use crate::{Exact, Instance};
use matheur_search::exact::pseudocosts::Pseudocosts;
use matheur_search::subproblems::corridor::Hamming;

// These set the speed, never the answer.
/// The effort for repairs, as a share of that for bounds.
const REPAIR_SHARE: f64 = 0.4;
const DESCENTS: usize = 15;
/// The first price of overload is the site's own, and this share of the usual cost of a move.
const LEAST_PENALTY: f64 = 0.3;
/// Reductions that move the primal estimate this far earn a node another ascent.
const DISTURBANCE: f64 = 0.3;

impl Algorithm<Sscflp> for Exact {
    const NAME: &'static str = "exact";
    const SUMMARY: &'static str = "Native Lagrangian branch and bound over 0-1 knapsacks";
    const WORK: &'static str = "branch-and-bound nodes";
    const EXACT: bool = true;
    const THREADED: bool = true;
    type Parameters = ();

    fn solve(instance: &Instance, (): &(), run: &mut Run<Assignment>) -> Result<Conclusion, Stop> {
        solve(instance, None, run).map(|()| Conclusion::Proved)
    }
}

/// Solves the instance, or the part of it in a corridor.
pub(crate) fn solve(
    instance: &Instance,
    corridor: Option<Hamming>,
    run: &mut Run<Assignment>,
) -> Result<(), Stop> {
    let mut solver = BranchAndBound { corridor, ..BranchAndBound::new(instance) };
    solver.root(run)?.map_or(Ok(()), |root| tree::search(&mut solver, root, run.threads(), run))
}

#[derive(Clone)]
pub(super) struct BranchAndBound<'a> {
    pub(super) instance: &'a Instance,
    pub(super) relaxation: Relaxation<'a>,
    volume: Volume,
    first_multipliers: Vec<Block>,
    /// The cost of the best solution, or more than any can cost.
    upper: f64,
    is_solved: bool,
    /// Only solutions in it are sought.
    corridor: Option<Hamming>,
    pub(super) site_history: Pseudocosts,
    pub(super) customer_history: Pseudocosts,
    /// Every cost is a multiple of this; 0 if nothing is known.
    pub(super) grain: f64,
    /// The mean extra cost of moving a unit of demand.
    unit_spread: f64,
    repair_effort: u64,
}

impl<'a> BranchAndBound<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        let (floors, spreads) = spreads(instance);
        let rate = |site: usize| instance.fixed_costs[site] / instance.capacities[site].max(1e-9);
        let first = |(customer, demand): (usize, &f64)| {
            let cost = |site| instance.costs(site)[customer] + rate(site) * demand;
            ((0..instance.sites()).map(cost).fold(f64::INFINITY, f64::min) - floors[customer])
                as f32
        };
        let first_multipliers = Block::pack(instance.demands.iter().enumerate().map(first), 0.0);
        let dearest = |customer| {
            (0..instance.sites()).map(|it| instance.costs(it)[customer]).fold(0.0, f64::max)
        };
        let most =
            instance.fixed_costs.iter().copied().chain((0..instance.customers()).map(dearest));
        let scale = Block::pack(spreads.iter().map(|&it| it as f32), 0.0);
        Self {
            instance,
            volume: Volume::new(scale, matheur_core::simd::current().1),
            first_multipliers,
            upper: 1.01 * most.sum::<f64>() + 1.0,
            is_solved: false,
            corridor: None,
            site_history: Pseudocosts::new(instance.sites()),
            customer_history: Pseudocosts::new(instance.customers()),
            grain: grain(instance),
            unit_spread: spreads.iter().sum::<f64>() / instance.total_demand().max(1e-9),
            repair_effort: 0,
            relaxation: Relaxation::new(instance, floors),
        }
    }

    /// Bounds the whole instance with care, and returns what is left of it.
    pub(super) fn root(&mut self, run: &mut Run<Assignment>) -> Result<Option<Node>, Stop> {
        run.spend()?;
        let mut root = Node::new(self.instance, self.first_multipliers.clone(), |_, _| true);
        if self.corridor.is_some() {
            root.fixings.fill(Fixing::Free);
        }
        let result = self.tighten(&mut root, true, run);
        let is_settled = matches!(result, Ok(None));
        run.prove_bound(if is_settled { self.upper } else { root.bound.min(self.upper) });
        Ok(result?.map(|_| root))
    }

    /// The least cost from `bound` on that a solution can have.
    fn rounded_up(&self, bound: f64) -> f64 {
        match self.grain {
            0.0 => bound,
            grain => bound.max((bound / grain - 1e-3).ceil() * grain),
        }
    }

    /// The bound at which the node, or a part of it, is pruned.
    pub(super) fn limit(&self, node: &Node) -> f64 {
        match node.stage {
            Stage::Below(ceiling) => self.cutoff().min(ceiling - 0.99 * self.grain),
            _ => self.cutoff(),
        }
    }

    /// Bounds the node and drops sites and pairs, for as long as that pays. Returns nothing if that
    /// settles the node.
    fn tighten(
        &mut self,
        node: &mut Node,
        is_root: bool,
        run: &mut Run<Assignment>,
    ) -> Result<Option<Certificate>, Stop> {
        // Without a parent's loads, the volume algorithm first makes the LP smaller.
        let mut is_ready = !node.loads.is_empty();
        while node.bound < self.limit(node) {
            let is_inside = Fixing::confine(&mut node.fixings, self.corridor.as_ref());
            let Some(settled) = node.settle(self.instance).filter(|_| is_inside) else {
                return Ok(None);
            };
            self.relaxation.fix(node, &settled);
            if self.relaxation.links.is_empty() {
                self.try_assignment(
                    self.relaxation.assigned.iter().flatten().copied().collect(),
                    run,
                )?;
                return Ok(None);
            }
            let (customers, sites) = self.relaxation.undecided();
            let suits_lp =
                matches!(node.stage, Stage::Below(_)) && customers.len() + sites.len() <= MAX_ROWS;
            if suits_lp && is_ready {
                self.generate_columns(node, run)?;
            } else {
                let (goal, pace) =
                    (self.limit(node), if is_root { StepRule::THOROUGH } else { StepRule::BRISK });
                self.volume.climb(&mut self.relaxation, &node.multipliers, goal, pace, run)?;
                node.multipliers.copy_from_slice(self.volume.multipliers());
            }
            if let Some(site_of) = self.relaxation.complete.take() {
                self.try_assignment(site_of, run)?;
            }
            let certificate = self.relaxation.certify(&node.multipliers, self.limit(node));
            node.bound = node.bound.max(self.rounded_up(certificate.bound));
            if node.bound < self.limit(node)
                && (is_root
                    || (self.repair_effort as f64) < REPAIR_SHARE * self.relaxation.effort as f64)
            {
                self.repair(&certificate, if is_root { 2 * DESCENTS } else { DESCENTS }, run)?;
            }
            if node.bound < self.limit(node) && self.reduce(node, &certificate) < DISTURBANCE {
                if is_ready || !suits_lp {
                    return Ok(Some(certificate));
                }
                is_ready = true;
            }
        }
        Ok(None)
    }

    /// Solves the node's master LP, whose solution is often a whole assignment.
    fn generate_columns(&mut self, node: &mut Node, run: &mut Run<Assignment>) -> Result<(), Stop> {
        let goal = self.limit(node);
        let mut master = Master::new(&mut self.relaxation, &node.loads);
        master.climb(&mut node.multipliers, goal, run)?;
        node.loads = master.finish().into();
        let mut site_of = self.relaxation.assigned.clone();
        for link in self.relaxation.links.iter().filter(|it| self.relaxation.share(it) > 0.5) {
            site_of[link.customer] = Some(link.site);
        }
        site_of.into_iter().collect::<Option<_>>().map_or(Ok(()), |it| self.try_assignment(it, run))
    }

    /// Drops what the certificate rules out, and returns how far that moves the primal estimate.
    fn reduce(&self, node: &mut Node, certificate: &Certificate) -> f64 {
        let (relaxation, cutoff) = (&self.relaxation, self.limit(node));
        let mut disturbance = 0.0;
        for (site, fixing) in node.fixings.iter_mut().enumerate() {
            if *fixing == Fixing::Free && certificate.flips[site] >= cutoff {
                let is_chosen = certificate.chosen[site];
                *fixing = if is_chosen { Fixing::Open } else { Fixing::Closed };
                disturbance += f64::from(f32::from(is_chosen) - relaxation.openness[site]).abs();
            }
        }
        let mut links = relaxation.links.iter().zip(&certificate.forced);
        node.pairs.retain(|pair| {
            let is_waiting = relaxation.assigned[pair.customer as usize].is_none();
            let ruled_out = is_waiting.then(|| links.next()).flatten().filter(|it| *it.1 >= cutoff);
            disturbance += ruled_out.map_or(0.0, |(link, _)| relaxation.share(link));
            ruled_out.is_none()
        });
        disturbance
    }

    /// Rounds the primal estimate, and repairs it. Until there is a solution, more sites are opened.
    fn repair(
        &mut self,
        certificate: &Certificate,
        descents: usize,
        run: &mut Run<Assignment>,
    ) -> Result<(), Stop> {
        let (instance, relaxation) = (self.instance, &self.relaxation);
        let mut start: Vec<(f64, usize)> =
            relaxation.assigned.iter().map(|it| (0.0, it.unwrap_or(usize::MAX))).collect();
        for link in relaxation.links.iter().filter(|link| certificate.chosen[link.site]) {
            if relaxation.share(link) > start[link.customer].0 {
                start[link.customer] = (relaxation.share(link), link.site);
            }
        }
        let start: Vec<usize> = start.into_iter().map(|it| it.1).collect();
        let (mut open, mut spare): (Vec<usize>, Vec<usize>) =
            (0..instance.sites()).partition(|&site| certificate.chosen[site]);
        spare.sort_by(|&a, &b| certificate.flips[b].total_cmp(&certificate.flips[a]));
        for added in 0.. {
            if !open.is_empty() {
                let prices = |site| self.relaxation.price(site);
                let mut repair =
                    Repair::new(instance, &open, &start, prices, LEAST_PENALTY * self.unit_spread);
                let found = repair.search(descents, run)?;
                self.repair_effort += repair.effort;
                if let Some((_, solution)) = found {
                    return self.try_assignment(solution.site_of, run);
                }
            }
            if spare.is_empty() || self.is_solved {
                break;
            }
            open.extend(spare.drain(spare.len().saturating_sub(1 << added)..));
        }
        Ok(())
    }

    fn try_assignment(
        &mut self,
        site_of: Vec<usize>,
        run: &mut Run<Assignment>,
    ) -> Result<(), Stop> {
        match Assignment::priced(self.instance, site_of) {
            Some((cost, solution))
                if cost < self.upper
                    && self.corridor.as_ref().is_none_or(|it| it.contains(&solution.open)) =>
            {
                self.note_solution(cost, &solution);
                run.offer(cost, solution)
            }
            _ => Ok(()),
        }
    }
}

impl Brancher for BranchAndBound<'_> {
    type Node = Node;
    type Solution = Assignment;

    fn upper(&self) -> f64 {
        self.upper
    }

    fn note_solution(&mut self, cost: f64, _: &Assignment) {
        (self.upper, self.is_solved) = (self.upper.min(cost), true);
    }

    fn cutoff(&self) -> f64 {
        self.upper - (0.99 * self.grain).max(OPTIMALITY_GAP * self.upper)
    }

    fn effort(&self) -> u64 {
        self.relaxation.effort + self.repair_effort
    }

    fn merge(&mut self, clones: Vec<&mut Self>) {
        let (sites, customers) =
            clones.into_iter().map(|it| (&mut it.site_history, &mut it.customer_history)).unzip();
        self.site_history.merge(sites);
        self.customer_history.merge(customers);
    }

    fn expand(
        &mut self,
        node: &mut Node,
        run: &mut Run<Assignment>,
    ) -> Result<Option<[Node; 2]>, Stop> {
        if let Stage::Beyond(reach) = node.stage {
            return Ok(Some(self.split_cost(node, reach)));
        }
        let certificate = self.tighten(node, false, run)?;
        let (limit, is_below) = (self.limit(node), matches!(node.stage, Stage::Below(_)));
        if let Some(decision) = node.decision {
            let pseudocosts =
                if is_below { &mut self.customer_history } else { &mut self.site_history };
            pseudocosts.note(decision, certificate.as_ref().map_or(limit, |it| it.bound));
        }
        Ok(certificate.and_then(|it| match is_below {
            true => self.split_pair(node, &it),
            false => self.split_site(node, &it).or_else(|| Some(self.split_cost(node, 0.0))),
        }))
    }
}

/// The largest of 1, 0.1, 0.01 and 0.001 that divides every cost, or else 0.
fn grain(instance: &Instance) -> f64 {
    let divides = |&parts: &f64| {
        let is_whole = |cost: &f64| cost * parts < 1e9 && (cost * parts).round() / parts == *cost;
        instance.fixed_costs.iter().chain(&instance.costs).all(is_whole)
    };
    [1.0, 10.0, 100.0, 1000.0].into_iter().find(divides).map_or(0.0, |parts| 1.0 / parts)
}
