//! The search tree: bound a node, try its sites as a solution, fix what the bound allows, branch.

use std::collections::HashSet;

use matheur_core::simd::Block;
use matheur_core::{Run, Stop};
use matheur_search::exact::tree::{self, Brancher};
use matheur_search::exact::volume::{StepRule, Volume};
use matheur_search::subproblems::corridor::Hamming;

use super::certificate::Certificate;
use super::region::Regions;
use super::relaxation::Relaxation;
use super::transport::Transport;
use super::{Fixing, OPTIMALITY_GAP};
use crate::{Instance, Solution};
use matheur_search::exact::pseudocosts::{Decision, Pseudocosts};

/// The memory of tried site sets is emptied at this size.
const MAX_TRIED: usize = 50_000;

// These set the speed, never the answer.
/// Fixings that move the primal estimate by this many sites earn a node another ascent.
const DISTURBANCE: f32 = 2.0;
/// After so many nodes, regions find most solutions, and only each so-manieth node is rounded.
const ROUNDED_NODES: (u64, u64) = (100, 8);

/// Where the root's ascent begins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Start {
    /// From nothing, so that the answer depends on the arguments alone.
    Cold,
    /// From the last root's multipliers.
    Warm,
}

/// A site that the root did not close.
#[derive(Clone, Copy)]
pub(crate) struct Prospect {
    pub(crate) site: usize,
    /// No solution that opens the site and beats the root's incumbent costs less.
    pub(crate) bound: f64,
}

#[derive(Clone)]
pub(crate) struct Node {
    bound: f64,
    is_root: bool,
    decision: Option<Decision>,
    fixings: Vec<Fixing>,
    /// Where its ascent starts.
    multipliers: Vec<Block>,
}

impl tree::Node for Node {
    fn bound(&self) -> f64 {
        self.bound
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.multipliers[..]) + self.fixings.len()
    }
}

/// A solver that can be reused for many restrictions of one instance.
#[derive(Clone)]
pub(crate) struct BranchAndBound<'a> {
    instance: &'a Instance,
    relaxation: Relaxation<'a>,
    volume: Volume,
    transport: Transport<'a>,
    /// Only solutions in it are sought.
    pub(crate) corridor: Option<Hamming>,
    /// A site that the root holds open.
    pub(crate) needed: Option<usize>,
    /// Sites that every solution opens and pays for, even if they serve nobody.
    pub(crate) forced: Vec<usize>,
    /// The cost to beat.
    upper: f64,
    tried: HashSet<Vec<usize>>,
    pseudocosts: Pseudocosts,
    /// The sites of the best solution.
    open: Vec<usize>,
    /// Absent while one of them is searched.
    regions: Option<Regions>,
    nodes: u64,
    root_multipliers: Vec<Block>,
    root_ranking: Vec<Prospect>,
}

impl<'a> BranchAndBound<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        let relaxation = Relaxation::new(instance);
        Self {
            instance,
            volume: Volume::new(relaxation.layout.spreads.clone(), relaxation.level),
            relaxation,
            transport: Transport::new(instance),
            corridor: None,
            needed: None,
            forced: Vec::new(),
            upper: f64::INFINITY,
            tried: HashSet::new(),
            pseudocosts: Pseudocosts::default(),
            open: Vec::new(),
            regions: Some(Regions::new(0)),
            nodes: 0,
            root_multipliers: Vec::new(),
            root_ranking: Vec::new(),
        }
    }

    /// Offers `run` ever better solutions that avoid the `forbidden` sites and cost less than
    /// `cutoff`. On success there is none better than the last.
    pub(crate) fn solve(
        &mut self,
        forbidden: &[bool],
        cutoff: Option<f64>,
        start: Start,
        run: &mut Run<Solution>,
    ) -> Result<(), Stop> {
        self.upper = cutoff.unwrap_or(f64::INFINITY);
        self.tried.clear();
        self.pseudocosts = Pseudocosts::new(forbidden.len());
        (self.relaxation.effort, self.nodes) = (0, 0);
        self.regions = self.corridor.is_none().then(|| Regions::new(0));
        self.open.clear();
        let root = self.root(forbidden, start);
        tree::search(self, root, run.threads(), run)
    }

    /// The sites that the last root to branch left in play, most promising first.
    pub(crate) fn root_ranking(&self) -> &[Prospect] {
        &self.root_ranking
    }

    /// Searches the next of the `regions` around the best solution, for a few nodes.
    pub(crate) fn search_region(
        &mut self,
        regions: &mut Regions,
        run: &mut Run<Solution>,
    ) -> Result<(), Stop> {
        let hopeful = self.root_ranking.iter().filter(|it| it.bound < self.upper);
        let hopeful: Vec<usize> = hopeful.map(|it| it.site).collect();
        let fixings = regions.draw(self.instance, &self.open, &hopeful, self.relaxation.effort);
        let multipliers = self.root_multipliers.clone();
        let node = Node { bound: 0.0, is_root: false, decision: None, fixings, multipliers };
        let pseudocosts =
            std::mem::replace(&mut self.pseudocosts, Pseudocosts::new(self.instance.sites()));
        let (own, before) = (self.regions.take(), self.relaxation.effort);
        let result =
            run.delegate(Regions::NODES, false, |inner| tree::search(self, node, 1, inner));
        (self.pseudocosts, self.regions) = (pseudocosts, own);
        regions.note(result?, self.open.len(), self.relaxation.effort - before);
        Ok(())
    }

    fn root(&mut self, forbidden: &[bool], start: Start) -> Node {
        let fixing = |(&is_forbidden, &fixed_cost): (&bool, &f64)| match is_forbidden {
            true => Fixing::Closed,
            // Such a site never hurts, and leaving it free would only breed ties.
            false if fixed_cost == 0.0 && self.corridor.is_none() => Fixing::Open,
            false => Fixing::Free,
        };
        let mut fixings: Vec<Fixing> =
            forbidden.iter().zip(&self.instance.fixed_costs).map(fixing).collect();
        for &site in self.needed.iter().chain(&self.forced) {
            fixings[site] = Fixing::Open;
        }
        if start == Start::Cold || self.root_multipliers.is_empty() {
            self.relaxation.reset();
            self.relaxation.fix(&fixings);
            self.root_multipliers = self.relaxation.first_multipliers();
        }
        Node {
            bound: 0.0,
            is_root: true,
            decision: None,
            fixings,
            multipliers: self.root_multipliers.clone(),
        }
    }

    /// Bounds the node and fixes sites, for as long as that pays. Returns nothing if that settles
    /// the node.
    fn tighten(
        &mut self,
        node: &mut Node,
        run: &mut Run<Solution>,
    ) -> Result<Option<Certificate>, Stop> {
        loop {
            if !Fixing::confine(&mut node.fixings, self.corridor.as_ref()) {
                return Ok(None);
            }
            self.relaxation.fix(&node.fixings);
            let free = Fixing::Free.sites(&node.fixings);
            if free.is_empty() {
                self.try_sites(Fixing::Open.sites(&node.fixings), run)?;
                return Ok(None);
            }
            let pace = if node.is_root { StepRule::THOROUGH } else { StepRule::BRISK };
            self.volume.climb(&mut self.relaxation, &node.multipliers, self.upper, pace, run)?;
            node.multipliers.copy_from_slice(self.volume.multipliers());
            let cutoff = self.cutoff();
            let certificate =
                Certificate::new(self.instance, &mut self.relaxation, &node.multipliers, cutoff);
            node.bound = node.bound.max(certificate.bound);
            if node.bound >= cutoff {
                return Ok(None);
            }
            if self.regions.is_none()
                || self.nodes < ROUNDED_NODES.0
                || self.nodes.is_multiple_of(ROUNDED_NODES.1)
            {
                self.round(&certificate, run)?;
            }
            if node.bound >= self.cutoff() {
                return Ok(None);
            }
            let mut disturbance = 0.0;
            let mut fixed = 0;
            for &site in free.iter().filter(|&&site| certificate.flips[site] >= self.cutoff()) {
                let is_chosen = certificate.chosen[site];
                node.fixings[site] = Fixing::at(is_chosen);
                disturbance += (f32::from(is_chosen) - self.relaxation.openness[site]).abs();
                fixed += 1;
            }
            if fixed < free.len() && disturbance < DISTURBANCE {
                return Ok(Some(certificate));
            }
        }
    }

    /// Tries the relaxation's sites, and those that it opened most often, as solutions.
    fn round(&mut self, certificate: &Certificate, run: &mut Run<Solution>) -> Result<(), Stop> {
        let Relaxation { fixings, openness, .. } = &self.relaxation;
        let mut active: Vec<usize> =
            (0..fixings.len()).filter(|&site| fixings[site] != Fixing::Closed).collect();
        let chosen = active.iter().copied().filter(|&site| certificate.chosen[site]).collect();
        active.sort_by(|&a, &b| openness[b].total_cmp(&openness[a]));
        let mut missing = self.instance.capacity_needed();
        active.retain(|&site| {
            let is_wanted = missing > 0.0 || openness[site] > 0.5;
            missing -= self.instance.capacities[site];
            is_wanted
        });
        active.sort_unstable();
        self.try_sites(active, run)?;
        self.try_sites(chosen, run)
    }

    fn try_sites(&mut self, open: Vec<usize>, run: &mut Run<Solution>) -> Result<(), Stop> {
        if self.tried.contains(&open)
            || self.corridor.as_ref().is_some_and(|it| !it.contains(&open))
        {
            return Ok(());
        }
        // At a time limit these flows may still be the only solution, so they are finished.
        let mut is_interrupted = || run.poll() == Err(Stop::Interrupted);
        let price = |site: usize| self.relaxation.price(site);
        let found = self.transport.solve_until(&open, price, self.upper, &mut is_interrupted);
        if found.is_none() && is_interrupted() {
            return Err(Stop::Interrupted);
        }
        if self.tried.len() == MAX_TRIED {
            self.tried.clear();
        }
        self.tried.insert(open);
        match found.map(|it| self.with_forced(it)) {
            Some((cost, solution)) if cost < self.upper => {
                self.note_solution(cost, &solution);
                run.offer(cost, solution)
            }
            _ => Ok(()),
        }
    }

    fn with_forced(&self, (mut cost, mut solution): (f64, Solution)) -> (f64, Solution) {
        for &site in &self.forced {
            if let Err(place) = solution.open.binary_search(&site) {
                solution.open.insert(place, site);
                cost += self.instance.fixed_costs[site];
            }
        }
        (cost, solution)
    }

    fn branch(&self, node: &Node, certificate: &Certificate) -> Option<[Node; 2]> {
        let openness = &self.relaxation.openness;
        let score = |site: usize| self.pseudocosts.score(site, openness[site]);
        let free = Fixing::Free.sites(&node.fixings);
        let &site = free.iter().max_by(|&&a, &&b| score(a).total_cmp(&score(b)))?;
        let [mut open, mut closed] = [true, false].map(|is_up| {
            let decision =
                Decision { variable: site, is_up, value: openness[site], parent_bound: node.bound };
            Node { is_root: false, decision: Some(decision), ..node.clone() }
        });
        open.fixings[site] = Fixing::Open;
        // A solution that opens a twin in place of the site has its mirror in the other child.
        for &twin in free.iter().filter(|&&other| self.are_twins(site, other)) {
            closed.fixings[twin] = Fixing::Closed;
        }
        let flipped = if certificate.chosen[site] { &mut closed } else { &mut open };
        flipped.bound = flipped.bound.max(certificate.flips[site]);
        Some([open, closed])
    }

    fn are_twins(&self, a: usize, b: usize) -> bool {
        let Instance { capacities, fixed_costs, .. } = self.instance;
        let is_central = |site: usize| self.corridor.as_ref().map(|it| it.centre[site]);
        (capacities[a], fixed_costs[a], is_central(a))
            == (capacities[b], fixed_costs[b], is_central(b))
            && self.instance.costs(a) == self.instance.costs(b)
    }

    fn rank(&mut self, root: &Node, certificate: &Certificate) {
        let in_play = (0..root.fixings.len()).filter(|&site| root.fixings[site] != Fixing::Closed);
        let prospect = |site: usize| Prospect {
            site,
            bound: if certificate.chosen[site] {
                certificate.bound
            } else {
                certificate.flips[site]
            },
        };
        self.root_ranking = in_play.map(prospect).collect();
        // Openness below a percent is only a trace of the ascent's early steps.
        let openness = |it: &Prospect| self.relaxation.openness[it.site].max(0.01);
        (self.root_ranking)
            .sort_by(|a, b| openness(b).total_cmp(&openness(a)).then(a.bound.total_cmp(&b.bound)));
    }
}

impl Brancher for BranchAndBound<'_> {
    type Node = Node;
    type Solution = Solution;

    fn upper(&self) -> f64 {
        self.upper
    }

    fn note_solution(&mut self, cost: f64, solution: &Solution) {
        if cost < self.upper {
            self.upper = cost;
            self.open.clone_from(&solution.open);
        }
    }

    fn cutoff(&self) -> f64 {
        self.upper * (1.0 - OPTIMALITY_GAP)
    }

    fn effort(&self) -> u64 {
        self.relaxation.effort
    }

    fn merge(&mut self, clones: Vec<&mut Self>) {
        self.pseudocosts.merge(clones.into_iter().map(|it| &mut it.pseudocosts).collect());
    }

    fn expand(
        &mut self,
        node: &mut Node,
        run: &mut Run<Solution>,
    ) -> Result<Option<[Node; 2]>, Stop> {
        self.nodes += u64::from(self.regions.is_some());
        let (nodes, has_solution) = (self.nodes, !self.open.is_empty());
        while has_solution
            && let Some(mut regions) =
                self.regions.take_if(|it| it.is_due(nodes, self.relaxation.effort, self.upper))
        {
            let result = self.search_region(&mut regions, run);
            self.regions = Some(regions);
            result?;
        }
        let result = self.tighten(node, run);
        if node.is_root {
            self.root_multipliers.clone_from(&node.multipliers);
        }
        if let Some(decision) = node.decision {
            let is_settled = matches!(result, Ok(None));
            self.pseudocosts.note(decision, if is_settled { self.upper } else { node.bound });
        }
        let Some(certificate) = result? else { return Ok(None) };
        if node.is_root {
            self.rank(node, &certificate);
        }
        Ok(self.branch(node, &certificate))
    }
}
