//! The Lagrangian relaxation of the demand constraints, in single precision.
//!
//! Each site is a continuous knapsack, solved through its dual: for any price on capacity, the
//! gains at that price less the price of the whole capacity bound the site's value from below. So
//! one pass at the last price suffices for a site that stays closed, and only the sites that the
//! 0-1 knapsack chooses have their price refined.

use std::sync::Arc;

use fearless_simd::{Simd, dispatch};
use matheur_core::simd::{self, Block, LANES, Level};
use matheur_search::exact::volume;

use super::Fixing;
use super::cover::Cover;
use super::kernels::{self, Pricing};
use super::layout::Layout;
use crate::Instance;

/// How far a multiplier may rise, in its own spreads, before the candidate lists are rebuilt.
const HEADROOM: f32 = 0.05;
/// The error allowed in a site's value, as a share of the gap.
const PRICE_TOLERANCE: f64 = 0.002;
/// The knapsack's tolerance, as a multiple of one site's.
const COVER_SLACK: f64 = 6.0;

/// A site's dual function at one price of capacity.
#[derive(Clone, Copy, Default)]
struct Point {
    price: f32,
    value: f32,
    /// Load less capacity, which is the slope.
    overload: f32,
}

#[derive(Clone, Default)]
struct Site {
    candidates: Vec<u32>,
    /// The best price so far.
    point: Point,
    /// Prices on both sides of the optimal one; absent until refined for these multipliers.
    bracket: Option<(Point, Point)>,
    /// The rise in price that sheds one unit of load, as last seen.
    stiffness: f32,
}

#[derive(Clone)]
pub(super) struct Relaxation<'a> {
    instance: &'a Instance,
    /// Threads share it.
    pub(super) layout: Arc<Layout>,
    pub(super) cover: Cover,
    pub(super) fixings: Vec<Fixing>,
    /// How often each site was open in recent solutions, from 0 to 1.
    pub(super) openness: Vec<f32>,
    /// How exact each chosen site's value must be.
    tolerance: f32,
    pub(super) level: Level,
    sites: Vec<Site>,
    /// The sites that are not closed.
    active: Vec<usize>,
    values: Vec<f64>,
    /// The candidate lists hold for multipliers up to these.
    ceilings: Vec<Block>,
    floor_total: f64,
    pub(super) effort: u64,
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        let layout = Arc::new(Layout::new(instance));
        Self {
            instance,
            cover: Cover::new(layout.capacities.clone(), instance.capacity_needed()),
            fixings: vec![Fixing::Free; instance.sites()],
            openness: vec![0.0; instance.sites()],
            tolerance: 0.0,
            level: simd::current().1,
            sites: vec![Site::default(); instance.sites()],
            active: Vec::new(),
            values: vec![0.0; instance.sites()],
            ceilings: layout.demands.clone(),
            floor_total: layout.floors.iter().sum(),
            layout,
            effort: 0,
        }
    }

    /// Forgets the prices that earlier evaluations found.
    pub(super) fn reset(&mut self) {
        let total = |blocks: &[Block]| blocks.iter().flat_map(|it| it.0).sum::<f32>();
        let unit_spread = total(&self.layout.spreads) / total(&self.layout.demands).max(1e-9);
        for (site, &capacity) in self.sites.iter_mut().zip(&self.layout.capacities) {
            site.point = Point::default();
            site.stiffness = 0.2 * unit_spread / (capacity as f32).max(1e-9);
        }
        self.openness.fill(0.0);
        self.cover.chosen.fill(false);
        self.tolerance = 0.0;
        self.invalidate();
    }

    /// Moves to a node with these fixings.
    pub(super) fn fix(&mut self, fixings: &[Fixing]) {
        let reopens = |site: usize| self.active.binary_search(&site).is_err();
        let active: Vec<usize> =
            (0..fixings.len()).filter(|&site| fixings[site] != Fixing::Closed).collect();
        if active.iter().copied().any(reopens) {
            self.invalidate();
        }
        self.fixings.copy_from_slice(fixings);
        self.active = active;
    }

    /// Makes the next evaluation rebuild the candidate lists.
    fn invalidate(&mut self) {
        self.ceilings.fill(Block([-1.0; LANES]));
    }

    /// The multipliers of the weak LP relaxation, in which a site's fixed cost is spread over its
    /// capacity.
    pub(super) fn first_multipliers(&self) -> Vec<Block> {
        let mut multipliers = vec![Block([f32::INFINITY; LANES]); self.layout.demands.len()];
        for &site in &self.active {
            let rate = self.instance.fixed_costs[site] / self.layout.capacities[site].max(1e-9);
            let blocks = self.layout.costs(site).iter().zip(&self.layout.demands);
            for (least, (cost, demand)) in multipliers.iter_mut().zip(blocks) {
                for lane in 0..LANES {
                    least.0[lane] = least.0[lane].min(cost.0[lane] + rate as f32 * demand.0[lane]);
                }
            }
        }
        let padding = multipliers.iter_mut().flat_map(|block| &mut block.0);
        padding.filter(|it| !it.is_finite()).for_each(|it| *it = 0.0);
        multipliers
    }

    /// The site's price of a unit of capacity.
    pub(super) fn price(&self, site: usize) -> f64 {
        let price = self.sites[site].point.price;
        if price.is_finite() { f64::from(price) } else { 0.0 }
    }

    /// Refines the price of every site that is not closed.
    pub(super) fn refine_all(&mut self, multipliers: &[Block]) {
        self.probe_all(multipliers);
        dispatch!(self.level, simd => for index in 0..self.active.len() {
            self.refine(simd, self.active[index], multipliers);
        });
    }

    /// Bounds every site's value at its last price, and returns the sum of the multipliers.
    fn probe_all(&mut self, multipliers: &[Block]) -> f64 {
        let (sum, overflow) = kernels::sum_and_overflow(self.level, multipliers, &self.ceilings);
        if overflow {
            self.list_candidates(multipliers);
        }
        dispatch!(self.level, simd => for &site in &self.active {
            let point = self.probe(simd, site, multipliers, self.sites[site].point.price);
            (self.sites[site].point, self.sites[site].bracket) = (point, None);
            self.values[site] = self.instance.fixed_costs[site] + f64::from(point.value);
        });
        self.floor_total + f64::from(sum)
    }

    fn list_candidates(&mut self, multipliers: &[Block]) {
        let blocks = multipliers.iter().zip(&self.layout.spreads);
        for (ceiling, (multiplier, spread)) in self.ceilings.iter_mut().zip(blocks) {
            ceiling.0 = std::array::from_fn(|lane| multiplier.0[lane] + HEADROOM * spread.0[lane]);
        }
        for &site in &self.active {
            let candidates = &mut self.sites[site].candidates;
            kernels::blocks_below(self.level, self.layout.costs(site), &self.ceilings, candidates);
        }
    }

    #[inline(always)]
    fn pricing<'b>(&'b self, site: usize, multipliers: &'b [Block]) -> Pricing<'b> {
        Pricing {
            costs: self.layout.costs(site),
            demands: &self.layout.demands,
            multipliers,
            candidates: &self.sites[site].candidates,
            level: self.level,
        }
    }

    #[inline(always)]
    fn probe<S: Simd>(&self, simd: S, site: usize, multipliers: &[Block], price: f32) -> Point {
        let capacity = self.layout.capacities[site] as f32;
        let (gain, load) = self.pricing(site, multipliers).probe_with(simd, price);
        Point { price, value: gain - price * capacity, overload: load - capacity }
    }

    /// Maximises the site's concave dual function: steps out until the slope changes sign, then
    /// cuts the bracket where the two tangents meet.
    #[inline(always)]
    fn refine<S: Simd>(&mut self, simd: S, site: usize, multipliers: &[Block]) {
        let Site { point: mut last, mut stiffness, .. } = self.sites[site];
        let mut step = (1.5 * stiffness * last.overload.abs()).max(1e-4 * last.price).max(1e-30);
        let (mut low, mut high) = loop {
            let is_overloaded = last.overload > 0.0;
            if !is_overloaded && (last.price == 0.0 || last.overload == 0.0) {
                break (last, last);
            }
            let price =
                if is_overloaded { last.price + step } else { (last.price - step).max(0.0) };
            let next = self.probe(simd, site, multipliers, price);
            if (next.overload > 0.0) != is_overloaded {
                let seen = (next.price - last.price) / (last.overload - next.overload);
                stiffness += 0.25 * (seen - stiffness);
                break if is_overloaded { (last, next) } else { (next, last) };
            }
            (last, step) = (next, 3.0 * step);
        };
        for _ in 0..30 {
            let rise = high.value - low.value - high.overload * (high.price - low.price);
            let run = rise / (low.overload - high.overload);
            let (price, peak) = (low.price + run, low.value + low.overload * run);
            let is_inside = low.price < price && price < high.price;
            if !is_inside || peak - low.value.max(high.value) <= self.tolerance {
                break;
            }
            let next = self.probe(simd, site, multipliers, price);
            *if next.overload > 0.0 { &mut low } else { &mut high } = next;
        }
        let point = if low.value > high.value { low } else { high };
        let state = &mut self.sites[site];
        (state.point, state.bracket, state.stiffness) = (point, Some((low, high)), stiffness);
        self.values[site] = self.instance.fixed_costs[site] + f64::from(point.value);
    }

    /// Refines the chosen sites that need it, and says whether there were any.
    fn refine_chosen(&mut self, multipliers: &[Block]) -> bool {
        let mut refined = false;
        dispatch!(self.level, simd => for index in 0..self.active.len() {
            let site = self.active[index];
            if self.cover.chosen[site] && self.sites[site].bracket.is_none() {
                let before = self.values[site];
                self.refine(simd, site, multipliers);
                refined |= self.values[site] > before;
            }
        });
        refined
    }
}

impl volume::Relaxation for Relaxation<'_> {
    fn evaluate(&mut self, multipliers: &[Block], subgradient: &mut [Block]) -> f64 {
        self.effort += (self.active.len() + multipliers.len()) as u64;
        let constant = self.probe_all(multipliers);
        // The last choice is the best guess at the next.
        self.refine_chosen(multipliers);
        let value = loop {
            let value = self.cover.estimate(
                &self.values,
                &self.fixings,
                COVER_SLACK * f64::from(self.tolerance),
            );
            if !self.refine_chosen(multipliers) {
                break value;
            }
        };
        subgradient.fill(Block([1.0; LANES]));
        for &site in self.active.iter().filter(|&&site| self.cover.chosen[site]) {
            let Some((low, high)) = self.sites[site].bracket else { continue };
            // The customers between the two prices share what capacity is left.
            let share = if low.overload > 0.0 {
                high.overload / (high.overload - low.overload)
            } else {
                0.0
            };
            self.pricing(site, multipliers).serve(low.price, high.price, share, subgradient);
        }
        constant + value
    }

    fn expect(&mut self, gap: f64) {
        self.tolerance = (PRICE_TOLERANCE * gap) as f32;
    }

    fn blend(&mut self, weight: f32) {
        for &site in &self.active {
            let openness = &mut self.openness[site];
            *openness += weight * (f32::from(self.cover.chosen[site]) - *openness);
        }
    }
}
