//! Lagrangian upper planes. Each pair's profit is split between its two items, and an item is worth at
//! most its gain and the best shares of partners that fit beside it. The volume algorithm seeks the
//! split that makes the knapsack of those worths smallest. It only guides: any split is valid.

use matheur_core::simd::{self, Block, LANES, Level};
use matheur_core::{Run, Stop};
use matheur_search::exact::volume::{self, Volume};

use super::part::{Matrix, Part, lane};
use super::{Knapsack, kernels};

/// The ascent ends after so many spells in a row that each close less than this share of the gap.
const PATIENCE: u32 = 3;
const PROGRESS: f64 = 0.03;
const SPELL_STEPS: usize = 10;

/// What an ascent found.
pub(super) struct Estimate {
    /// The price of a unit of room.
    pub(super) price: f32,
    /// How often each item was taken, from 0 to 1.
    pub(super) uses: Vec<f32>,
    pub(super) steps: usize,
}

struct Splitting<'a> {
    part: &'a Part,
    weights: Vec<f32>,
    rooms: Vec<Block>,
    pairs: Matrix,
    shares: Matrix,
    used: Matrix,
    taken: Vec<f32>,
    estimate: Estimate,
    level: Level,
}

/// Improves the part's split, until its bound falls below `least` or stalls.
pub(super) fn improve<S>(
    part: &mut Part,
    knapsack: &Knapsack,
    least: f64,
    run: &mut Run<S>,
) -> Result<Estimate, Stop> {
    let (weights, pairs, level) = (part.weights(knapsack), part.pairs(knapsack), simd::current().1);
    let size = weights.len();
    // Shifted by the pair's profit, so that the volume algorithm's floor of 0 does not bend the steps.
    let start = Matrix::new(size, |row, column| {
        let pair = pairs.at(row, column);
        pair + part.shares.at(row, column).min(pair)
    });
    let mut volume = Volume::new(pairs.blocks.clone(), level);
    let mut splitting = Splitting {
        part,
        rooms: Block::pack(weights.iter().map(|weight| part.room as f32 - weight), 0.0),
        shares: pairs.clone(),
        used: pairs.clone(),
        taken: vec![0.0; size],
        estimate: Estimate { price: 0.0, uses: vec![0.0; size], steps: 0 },
        weights,
        pairs,
        level,
    };
    volume.start(&mut splitting, &start.blocks);
    let (mut slow, gap) = (0, |volume: &Volume| -least - volume.value());
    while slow < PATIENCE && gap(&volume) > 0.0 && splitting.estimate.steps < 3000 {
        run.poll()?;
        let before = gap(&volume);
        for _ in 0..SPELL_STEPS {
            volume.step(&mut splitting, gap(&volume).max(0.3 * before));
            splitting.estimate.steps += 1;
        }
        slow = if gap(&volume) < (1.0 - PROGRESS) * before { 0 } else { slow + 1 };
    }
    splitting.set_shares(volume.multipliers());
    let Splitting { shares, pairs, estimate, .. } = splitting;
    let share = |row: usize, column: usize| match row < column {
        true => shares.at(row, column),
        false => pairs.at(row, column) - shares.at(column, row),
    };
    part.shares = Matrix::new(size, share);
    Ok(estimate)
}

impl Splitting<'_> {
    fn set_shares(&mut self, multipliers: &[Block]) {
        for ((share, pair), multiplier) in
            self.shares.blocks.iter_mut().zip(&self.pairs.blocks).zip(multipliers)
        {
            share.0 = std::array::from_fn(|lane| {
                let (share, pair) = (multiplier.0[lane] - pair.0[lane], pair.0[lane]);
                let share = if share > 0.0 { share } else { 0.0 };
                if share < pair { share } else { pair }
            });
        }
    }

    /// The continuous knapsack of the items' worths.
    fn take_best(&mut self, sums: &[Block]) -> f64 {
        let worth = |place: usize| self.part.gains[place] as f32 + lane(sums, place);
        let rate = |place: usize| (worth(place) / self.weights[place], place);
        let mut order: Vec<(f32, usize)> =
            (0..self.weights.len()).filter(|&it| worth(it) > 0.0).map(rate).collect();
        order.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let (mut room, mut value) = (self.part.room as f32, self.part.value);
        self.taken.fill(0.0);
        self.estimate.price = 0.0;
        for (rate, place) in order {
            let fits = self.weights[place] <= room;
            self.taken[place] = if fits { 1.0 } else { room / self.weights[place] };
            value += f64::from(self.taken[place] * worth(place));
            room -= self.weights[place];
            if !fits {
                self.estimate.price = rate;
                break;
            }
        }
        value
    }
}

/// The bound is negated, since the volume algorithm climbs.
impl volume::Relaxation for Splitting<'_> {
    fn evaluate(&mut self, multipliers: &[Block], subgradient: &mut [Block]) -> f64 {
        self.set_shares(multipliers);
        let fill = |(block, rooms)| {
            kernels::fill(self.level, &self.shares, block, &self.weights, rooms, &mut self.used)
        };
        let sums: Vec<Block> = self.rooms.iter().enumerate().map(fill).collect();
        let value = self.take_best(&sums);
        subgradient.fill(Block::default());
        let width = self.used.width;
        for (owner, &taken) in self.taken.iter().enumerate().filter(|it| *it.1 > 0.0) {
            for partner in 0..self.taken.len() {
                let used = taken * self.used.at(partner, owner);
                subgradient[partner * width + owner / LANES].0[owner % LANES] -= used;
                subgradient[owner * width + partner / LANES].0[partner % LANES] += used;
            }
        }
        -value
    }

    fn blend(&mut self, weight: f32) {
        self.estimate
            .uses
            .iter_mut()
            .zip(&self.taken)
            .for_each(|(uses, taken)| *uses += weight * (taken - *uses));
    }
}
