//! A memetic search. A child takes whole knapsacks from two parents, those
//! first that are worth most at the prices of the set-packing LP, and is then annealed briefly.

use matheur_core::{Rng, Run, Stop, parameters};

use crate::annealing::Annealer;
use crate::branch_and_price::{self, Column};
use crate::packing::Packing;
use crate::penalty_annealing::PenaltyAnnealer;
use crate::{Instance, Solution};

/// The shares of the full heat from which a first member and a child are annealed, without and with penalties.
const HEATS: [f32; 2] = [1.0, 0.8];
const PENALTY_HEATS: [f32; 2] = [0.9, 0.6];
/// Runs with penalties gain from length. Theirs grows steadily, in multiples of the parameter `sweeps`.
const SHORTEST: u64 = 3;
const LONGEST: u64 = 15;
const RUNS_PER_LENGTH: u64 = 10;
/// Their population is half the size, and has so many times the patience.
const PENALTY_PATIENCE: usize = 5;
/// Two solutions are alike if at most this share of the items must move to make them equal.
const ALIKE: f64 = 0.1;
/// A knapsack's worth is blurred by up to this share of its usual profit.
const BLUR: f64 = 0.05;
/// Beyond so many items the LP takes longer than its prices save, and annealing needs penalties.
const MAX_LP_ITEMS: usize = 120;

parameters! {
    pub struct Breeding {
        /// Solutions that are kept.
        population: usize = 25, Ours, Integer(2, 10_000);
        /// Sweeps of all moves in one annealing run.
        sweeps: u32 = 100, Ours, Integer(1, 1_000_000_000);
        /// Children in a row that do not lead their population, before it is replaced.
        patience: u32 = 200, Ours, Integer(1, 1_000_000_000);
    }
}

/// For the first incumbent of an exact method.
pub(crate) const BRIEF: Breeding = Breeding { population: 15, sweeps: 100, patience: 100 };

/// A solution's profit and knapsacks.
type Member = (i64, Vec<Vec<usize>>);

/// Ends only when the run does.
pub(crate) fn breed(
    instance: &Instance,
    breeding: &Breeding,
    run: &mut Run<Solution>,
) -> Result<(), Stop> {
    let (mut annealer, mut prices) = (Annealer::new(instance, run.rng()), None);
    let is_large = instance.items() > MAX_LP_ITEMS && instance.knapsacks > 1;
    let mut penalised = is_large.then(|| PenaltyAnnealer::new(instance, run.rng()));
    let mut anneal = |start: &[Vec<usize>], run: &mut Run<Solution>| -> Result<Member, Stop> {
        run.spend()?;
        let is_child = usize::from(!start.is_empty());
        if let Some(penalised) = &mut penalised {
            let length = (SHORTEST + run.work() / RUNS_PER_LENGTH).min(LONGEST) as u32;
            let sweeps = breeding.sweeps.saturating_mul(length);
            return penalised.cool(start, PENALTY_HEATS[is_child], sweeps, run);
        }
        let start = Packing::new(instance, start);
        let found = annealer.cool(start, HEATS[is_child], breeding.sweeps, run)?;
        Ok((found.profit, found.solution().contents()))
    };
    let (mut size, mut patience) = (breeding.population, breeding.patience as usize);
    if is_large {
        (size, patience) = ((size / 2).max(2), PENALTY_PATIENCE * patience);
    }
    loop {
        let mut members = Vec::new();
        for _ in 0..size {
            admit(anneal(&[], run)?, &mut members, size, instance);
        }
        if prices.is_none() {
            prices = Some(item_prices(instance, &members, run)?);
        }
        let mut idle = 0;
        while let Some(prices) = prices.as_ref().filter(|_| members.len() > 1 && idle < patience) {
            let first = run.rng().below(members.len());
            let second = (first + 1 + run.rng().below(members.len() - 1)) % members.len();
            let parts = [members[first].1.clone(), members[second].1.clone()].concat();
            let child = anneal(&cross(instance, parts, prices, run.rng()), run)?;
            idle = if child.0 > members[0].0 { 0 } else { idle + 1 };
            admit(child, &mut members, size, instance);
        }
    }
}

fn item_prices(
    instance: &Instance,
    members: &[Member],
    run: &mut Run<Solution>,
) -> Result<Vec<f64>, Stop> {
    let knapsacks = members.iter().flat_map(|it| &it.1);
    if instance.knapsacks > 1 && instance.items() <= MAX_LP_ITEMS {
        return branch_and_price::root_prices(
            instance,
            knapsacks.map(|items| Column::new(instance, items.clone())),
            run,
        );
    }
    // Each item's mean share of the profit.
    let mut prices = vec![0.0; instance.items()];
    for (item, items) in knapsacks.flat_map(|items| items.iter().map(move |&item| (item, items))) {
        let pairs: i32 = items.iter().map(|&other| instance.pairs(item)[other]).sum();
        prices[item] +=
            (f64::from(instance.profits[item]) + 0.5 * f64::from(pairs)) / members.len() as f64;
    }
    Ok(prices)
}

/// Keeps the best so many members, in order, and only the better of two that are alike.
fn admit(child: Member, members: &mut Vec<Member>, size: usize, instance: &Instance) {
    let is_alike = |other: &Member| {
        let shared = |items: &Vec<usize>, with: &Vec<usize>| {
            with.iter().filter(|it| items.contains(it)).count()
        };
        let moved = |items| {
            other
                .1
                .iter()
                .map(|it| shared(items, it))
                .max()
                .map_or(items.len(), |it| items.len() - it)
        };
        child.1.iter().map(moved).sum::<usize>() as f64 <= ALIKE * instance.items() as f64
    };
    if !members.iter().any(|it| it.0 >= child.0 && is_alike(it)) {
        members.retain(|it| !is_alike(it));
        members.insert(members.partition_point(|it| it.0 >= child.0), child);
        members.truncate(size);
    }
}

/// Picks knapsacks from `parts` by their blurred worth. The others lose the items of each pick.
fn cross(
    instance: &Instance,
    mut parts: Vec<Vec<usize>>,
    prices: &[f64],
    rng: &mut Rng,
) -> Vec<Vec<usize>> {
    let blur =
        BLUR * parts.iter().map(|it| instance.profit(it) as f64).sum::<f64>() / parts.len() as f64;
    let mut picked = Vec::new();
    while picked.len() < instance.knapsacks {
        let mut worth = |items: &[usize]| {
            instance.profit(items) as f64 - items.iter().map(|&it| prices[it]).sum::<f64>()
                + rng.between(0.0, blur)
        };
        let worths = parts.iter().enumerate().map(|(place, items)| (worth(items), place));
        let Some((_, place)) = worths.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        let pick = parts.swap_remove(place);
        parts.iter_mut().for_each(|items| items.retain(|item| !pick.contains(item)));
        parts.retain(|items| !items.is_empty());
        picked.push(pick);
    }
    picked
}
