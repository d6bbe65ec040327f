//! Tabu search on flips. When it stalls, it closes a few sites.

use fearless_simd::dispatch;
use matheur_core::simd;
use matheur_core::{Rng, Run, Stop};

use super::flips::Flips;
use crate::{Flow, Instance, Solution};

/// Added to the change of a tabu site.
const PENALTY: i32 = 1 << 30;
/// A site stays tabu for two steps, and at most so many more.
const TENURE: usize = 20;
/// After so many steps without a gain, it closes so many sites.
const STALL: u64 = 100;
const KICK: u64 = 5;
/// The steps between two offers.
const BATCH: u64 = 100;

pub(crate) struct Tabu<'a> {
    instance: &'a Instance,
    flips: Flips,
    penalties: Vec<i32>,
    /// The tabu sites, with the step at which each is free again.
    tabu: Vec<(usize, u64)>,
    steps: u64,
    last_gain: u64,
    best_cost: i64,
}

impl<'a> Tabu<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        let (flips, penalties) =
            (dispatch!(simd::current().1, _ => Flips::new(instance)), vec![0; instance.sites()]);
        Self {
            instance,
            flips,
            penalties,
            tabu: Vec::new(),
            steps: 0,
            last_gain: 0,
            best_cost: i64::MAX,
        }
    }

    /// Goes on until so many steps in a row have gained nothing.
    pub(crate) fn search(&mut self, patience: u64, run: &mut Run<Solution>) -> Result<(), Stop> {
        run.spend()?;
        let mut end = self.steps.saturating_add(patience);
        while self.steps < end {
            if let Some(open) = dispatch!(simd::current().1, _ => self.batch(run.rng())) {
                let (cost, solution) = self.served_from(&open);
                run.offer(cost, solution)?;
                end = self.steps.saturating_add(patience);
            }
            run.poll()?;
        }
        Ok(())
    }

    /// By the true costs.
    fn served_from(&self, open: &[usize]) -> (f64, Solution) {
        let mut nearest = vec![(f64::INFINITY, 0); self.instance.customers()];
        for &site in open {
            for (nearest, &cost) in nearest.iter_mut().zip(self.instance.costs(site)) {
                *nearest = if cost < nearest.0 { (cost, site) } else { *nearest };
            }
        }
        let flows =
            nearest.iter().enumerate().map(|(customer, &(_, site))| Flow(customer, site, 1.0));
        Solution::priced(self.instance, flows.collect())
    }

    /// The best open sites that it meets, if they beat all before them.
    #[inline(always)]
    fn batch(&mut self, rng: &mut Rng) -> Option<Vec<usize>> {
        let mut best = None;
        for _ in 0..BATCH {
            self.step(rng);
            if self.flips.cost < self.best_cost && !self.flips.open.is_empty() {
                (self.best_cost, self.last_gain) = (self.flips.cost, self.steps);
                best = Some(self.flips.open.clone());
            }
        }
        best
    }

    #[inline(always)]
    fn step(&mut self, rng: &mut Rng) {
        self.steps += 1;
        for (site, _) in self.tabu.extract_if(.., |&mut (_, free_from)| free_from <= self.steps) {
            self.penalties[site] = 0;
        }
        let (open, stall) = (&self.flips.open, self.steps - self.last_gain);
        let is_kick = stall >= STALL && !open.is_empty();
        let site = if is_kick { open[rng.below(open.len())] } else { self.best_flip() };
        if stall + 1 >= STALL + KICK {
            self.last_gain = self.steps;
        }
        self.flips.flip(site);
        self.tabu.retain(|&(other, _)| other != site);
        self.tabu.push((site, self.steps + 2 + rng.below(TENURE) as u64));
        self.penalties[site] = PENALTY;
    }

    /// A tabu one counts if it beats the best set.
    #[inline(always)]
    fn best_flip(&self) -> usize {
        let changes = self.flips.changes();
        let least_of = |changes: &[i32], penalties: &[i32]| {
            changes
                .iter()
                .zip(penalties)
                .fold(i32::MAX, |least, (change, penalty)| least.min(change + penalty))
        };
        let (mut least, mut first) = (i32::MAX, 0);
        for (block, (changes, penalties)) in
            changes.chunks(64).zip(self.penalties.chunks(64)).enumerate()
        {
            let own = least_of(changes, penalties);
            if own < least {
                (least, first) = (own, 64 * block);
            }
        }
        let aspires = |&site: &usize| {
            changes[site] < least && self.flips.cost + i64::from(changes[site]) < self.best_cost
        };
        let aspirant = self.tabu.iter().map(|&(site, _)| site).find(aspires);
        aspirant
            .or((first..changes.len()).find(|&site| changes[site] + self.penalties[site] == least))
            .unwrap_or(0)
    }
}
