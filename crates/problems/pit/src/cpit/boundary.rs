//! The best pit that can be dug by the end of one period: a knapsack problem with precedences, whose
//! capacity is that of all periods so far.
//!
//! The LP mines a share of one shell, which may have thousands of blocks. A branch on a block in the
//! middle of that shell cuts it in two, so some tens of nodes leave only a few blocks split.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;

use matheur_core::{Rng, Run, Stop};

use super::critical::{self, NOISE};
use super::reserve::Reserve;
use super::{Period, Prices, Windows};

/// A shell that takes no more than so many of the largest blocks is not branched on.
const SMALL_SHELL: f64 = 2.0;
/// After so many LPs, a search settles for the rounding of the last one.
const MAX_LPS: usize = 400;

/// Anything with an upper bound, in the order of that bound.
#[derive(Clone)]
pub(super) struct Bounded<T>(pub(super) f64, pub(super) T);

impl<T> Ord for Bounded<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl<T> PartialOrd for Bounded<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Bounded<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Bounded<T> {}

/// A block, a period, and whether the block is mined by then.
pub(super) type Decision = (usize, usize, bool);

#[derive(Clone, Default)]
struct Leaf {
    decisions: Vec<Decision>,
    outcome: Outcome,
}

/// What a leaf's LP gave.
#[derive(Clone, Default)]
enum Outcome {
    #[default]
    Unsolved,
    /// Its rounded solution, which needs no branch.
    Pit(Rc<[bool]>),
    /// The block to branch on, with the windows of that round.
    Split { block: usize, round: usize },
}

/// The leaves of one period's tree. Their bounds still hold when the windows narrow.
#[derive(Clone)]
pub(super) struct Frontier {
    leaves: BinaryHeap<Bounded<Leaf>>,
    /// For each block, whether the best leaf mines it. It may pass the capacity a little.
    pub(super) pit: Rc<[bool]>,
    /// How often it has been searched.
    rounds: usize,
}

impl Frontier {
    pub(super) fn root() -> Self {
        let leaves = [Bounded(f64::INFINITY, Leaf::default())].into();
        Self { leaves, pit: Rc::default(), rounds: 0 }
    }

    pub(super) fn bound(&self) -> f64 {
        self.leaves.peek().map_or(f64::NEG_INFINITY, |it| it.0)
    }
}

/// The dearest resource of the period is the knapsack's, and the others are paid for at their prices.
/// So the knapsacks of all periods add up to a Lagrangian relaxation of the schedule.
pub(super) struct Boundary<'a> {
    reserve: &'a Reserve,
    period: usize,
    /// What each block gains from being mined by this period, and not only by the next.
    values: Vec<f64>,
    amounts: &'a [f64],
    capacity: f64,
    /// The LP's price of that capacity, which is a good first guess in any node.
    price: f64,
    /// What the other capacities are worth, and a margin for rounding.
    constant: f64,
    small_shell: f64,
}

impl<'a> Boundary<'a> {
    /// The reserve must have capacities, and no other limits.
    pub(super) fn new(reserve: &'a Reserve, prices: &Prices, period: usize) -> Self {
        let (mine, discounts) = (&reserve.mine, reserve.mine.discounts());
        let limits = Vec::from_iter(mine.resources.iter().enumerate().map(|(index, it)| {
            let allowed = it.limits[..=period].iter().map(|it| it.loose_most());
            let capacity = allowed.sum::<f64>().min(it.amounts.iter().sum::<f64>() * 2.0);
            (capacity, (prices.of(period)[index] - prices.of(period + 1)[index]).max(0.0))
        }));
        let rent = |index: usize| limits[index].0 * limits[index].1;
        let kept = (0..limits.len()).max_by(|&a, &b| rent(a).total_cmp(&rent(b))).unwrap_or(0);
        let others = || (0..limits.len()).filter(|&it| it != kept);
        let earned =
            |block: usize| (discounts[period] - discounts[period + 1]) * mine.values[block];
        let paid = |block: usize| -> f64 {
            others().map(|it| limits[it].1 * mine.resources[it].amounts[block]).sum()
        };
        let rents: f64 = others().map(rent).sum();
        let size: f64 = (0..mine.blocks()).map(|it| earned(it).abs() + paid(it)).sum();
        let (amounts, (capacity, price)) = (&mine.resources[kept].amounts, limits[kept]);
        Self {
            reserve,
            period,
            values: (0..mine.blocks()).map(|it| earned(it) - paid(it)).collect(),
            amounts,
            capacity,
            price,
            constant: rents + 2.0 * NOISE * (size + rents),
            small_shell: SMALL_SHELL * amounts.iter().copied().fold(0.0, f64::max),
        }
    }

    /// Branches until the best leaf has a pit within the windows. Returns how many LPs that took.
    pub(super) fn search<S>(
        &self,
        frontier: &mut Frontier,
        windows: &Windows,
        run: &mut Run<S>,
    ) -> Result<usize, Stop> {
        let (mut solved, round) = (0, frontier.rounds + 1);
        frontier.rounds = round;
        while let Some(Bounded(former, mut leaf)) = frontier.leaves.pop() {
            match &leaf.outcome {
                Outcome::Pit(pit) if self.allows(windows, pit) => frontier.pit = pit.clone(),
                _ if solved >= MAX_LPS && self.allows(windows, &frontier.pit) => {}
                &Outcome::Split { block, round: then } if then == round => {
                    frontier.leaves.extend([true, false].map(|is_mined| {
                        let decisions = [&leaf.decisions[..], &[(block, self.period, is_mined)]];
                        Bounded(former, Leaf { decisions: decisions.concat(), ..Leaf::default() })
                    }));
                    continue;
                }
                _ => {
                    solved += 1;
                    let narrowed = narrow(self.reserve, windows, &leaf.decisions);
                    let relaxed = narrowed.map(|it| self.relax(&it, run)).transpose()?;
                    if let Some((bound, pit, shell)) = relaxed.flatten() {
                        frontier.pit = pit.into();
                        leaf.outcome = match shell.is_empty() {
                            true => Outcome::Pit(frontier.pit.clone()),
                            false => Outcome::Split {
                                block: middle(self.reserve, &shell, run.rng()),
                                round,
                            },
                        };
                        frontier.leaves.push(Bounded(bound.min(former), leaf));
                    }
                    continue;
                }
            }
            frontier.leaves.push(Bounded(former, leaf));
            break;
        }
        Ok(solved)
    }

    fn allows(&self, windows: &Windows, pit: &[bool]) -> bool {
        pit.iter().enumerate().all(|(block, &is_mined)| match is_mined {
            true => windows.open(block).start <= self.period,
            false => windows.open(block).end > self.period,
        })
    }

    /// The LP's value, its solution rounded, and the shell that it splits unless that is small.
    fn relax<S>(&self, windows: &Windows, run: &mut Run<S>) -> Result<Option<Relaxed>, Stop> {
        let blocks = || 0..self.values.len() as u32;
        let sum = |numbers: &[f64], of: &[u32]| of.iter().map(|&it| numbers[it as usize]).sum();
        let open = |block: &u32| windows.open(*block as usize);
        let mut taken = Vec::from_iter(blocks().filter(|it| open(it).end <= self.period));
        let mut shell = Vec::from_iter(blocks().filter(|it| open(it).contains(&self.period)));
        let (mut room, mut guess) = (self.capacity - sum(self.amounts, &taken), Some(self.price));
        if room < 0.0 {
            return Ok(None);
        }
        let (value, amount) = loop {
            let (value, amount): (f64, f64) =
                (sum(&self.values, &shell), sum(self.amounts, &shell));
            let price = guess.unwrap_or(if amount > room { value.max(0.0) / amount } else { 0.0 });
            let needs = &self.reserve.mine.needs;
            match critical::split(needs, &self.values, self.amounts, &shell, price, run)? {
                Some([richer, _]) if sum(self.amounts, &richer) > room => shell = richer,
                Some([richer, poorer]) => {
                    room -= sum(self.amounts, &richer);
                    taken.extend(richer);
                    shell = poorer;
                }
                None if guess.is_none() => break (value, amount),
                None => {}
            }
            guess = None;
        };
        let share = if amount > room { room / amount } else { 1.0 };
        let bound = self.constant + sum(&self.values, &taken) + share * value.max(0.0);
        let mut pit = vec![false; self.values.len()];
        let rounded = shell.iter().filter(|_| value > 0.0 && share >= 0.5);
        taken.iter().chain(rounded).for_each(|&it| pit[it as usize] = true);
        if value <= 0.0 || amount <= room.max(self.small_shell) {
            shell.clear();
        }
        Ok(Some((bound, pit, shell)))
    }
}

type Relaxed = (f64, Vec<bool>, Vec<u32>);

/// The windows after these decisions, unless a block has no period left.
pub(super) fn narrow(
    reserve: &Reserve,
    windows: &Windows,
    decisions: &[Decision],
) -> Option<Windows> {
    let mut windows = windows.clone();
    for &(block, period, is_mined) in decisions {
        match is_mined {
            true => windows.latest[block] = windows.latest[block].min(period as Period),
            false => windows.earliest[block] = windows.earliest[block].max(period as Period + 1),
        }
    }
    windows.propagate(&reserve.mine).then_some(windows)
}

/// Of 64 random ones of `blocks`, which are in order, the one with the most others both above and below it.
pub(super) fn middle(reserve: &Reserve, blocks: &[u32], rng: &mut Rng) -> usize {
    let sample: [u32; 64] = std::array::from_fn(|_| blocks[rng.below(blocks.len())]);
    let reach = |arcs: &crate::graph::Graph, order: &mut dyn Iterator<Item = &u32>| {
        let (mut met, mut counts) = (vec![0_u64; arcs.nodes()], [0_u64; 64]);
        sample.iter().enumerate().for_each(|(bit, &it)| met[it as usize] |= 1 << bit);
        for block in order.map(|&it| it as usize) {
            met[block] = arcs.of(block).iter().fold(met[block], |all, &it| all | met[it as usize]);
            counts.iter_mut().enumerate().for_each(|(bit, it)| *it += met[block] >> bit & 1);
        }
        counts
    };
    let below = reach(&reserve.mine.needs, &mut blocks.iter());
    let above = reach(&reserve.frees, &mut blocks.iter().rev());
    sample[(0..64).max_by_key(|&it| above[it] * below[it]).unwrap_or(0)] as usize
}
