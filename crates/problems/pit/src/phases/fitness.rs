//! Lines 5 to 13 of Algorithm 17, on bitsets. Bits run from the top of the mine down, so the fresh
//! blocks of a cone come in their order of mining. A cone is made once, when it is first needed.

use std::sync::OnceLock;

use super::order::Worth;
use super::{cone_test, from_the_top};
use crate::{Mine, Phases};

/// A cone's words that hold a block, each with its place in the bitset.
type Cone = Box<[(usize, u64)]>;

pub(super) struct Fitness<'a> {
    mine: &'a Mine,
    /// These three go by bit.
    blocks: Vec<usize>,
    places: Vec<[f64; 3]>,
    /// The value, and the amounts of the first two capacities, which are all that most mines have.
    numbers: Vec<[f64; 3]>,
    capacities: [f64; 2],
    further: Vec<(&'a [f64], f64)>,
    cones: Vec<OnceLock<Cone>>,
    worths: Vec<OnceLock<Worth>>,
}

impl<'a> Fitness<'a> {
    pub(super) fn new(mine: &'a Mine) -> Self {
        let (blocks, all) =
            (from_the_top(mine), Vec::from_iter(mine.capacities().map(|it| (it.1, it.2))));
        let amount = |index: usize, block: usize| all.get(index).map_or(0.0, |it| it.0[block]);
        Self {
            mine,
            places: blocks.iter().map(|&it| mine.places[it]).collect(),
            numbers: blocks
                .iter()
                .map(|&it| [mine.values[it], amount(0, it), amount(1, it)])
                .collect(),
            capacities: [0, 1].map(|index| all.get(index).map_or(0.0, |it| it.1)),
            further: all.iter().skip(2).copied().collect(),
            cones: blocks.iter().map(|_| OnceLock::new()).collect(),
            worths: blocks.iter().map(|_| OnceLock::new()).collect(),
            blocks,
        }
    }

    /// The net present value of mining these cones in turn.
    pub(super) fn value(&self, centroids: impl IntoIterator<Item = usize>) -> f64 {
        match self.further.is_empty() {
            true => self.mine(centroids, &[], |_, _| ()),
            false => self.mine(centroids, &self.further, |_, _| ()),
        }
    }

    pub(super) fn worth(&self, centroid: usize) -> Worth {
        *self.worths[centroid].get_or_init(|| {
            let mut blocks = Vec::new();
            self.mine([centroid], &[], |bit, _| blocks.push(self.blocks[bit]));
            let total = |amounts: &[f64]| blocks.iter().map(|&it| amounts[it]).sum::<f64>();
            let shares = self.mine.capacities().map(|(_, amounts, most)| total(amounts) / most);
            Worth { value: total(&self.mine.values), periods: shares.fold(0.0, f64::max) }
        })
    }

    pub(super) fn solution(&self, phases: Vec<Vec<usize>>) -> Phases {
        let mut period_of = vec![None; self.blocks.len()];
        self.mine(phases.iter().flatten().copied(), &self.further, |bit, period| {
            period_of[self.blocks[bit]] = Some(period)
        });
        Phases { phases, period_of, cone: self.mine.stated_cone() }
    }

    /// Inlined, so that the loop over no further `capacities` costs nothing.
    #[inline(always)]
    fn mine(
        &self,
        centroids: impl IntoIterator<Item = usize>,
        capacities: &[(&[f64], f64)],
        mut scheduled: impl FnMut(usize, usize),
    ) -> f64 {
        // Gathered first, without a branch: which words have fresh blocks cannot be foreseen.
        let (mut mined, mut fresh) = (vec![0_u64; self.blocks.len().div_ceil(64)], Vec::new());
        let mut count = 0;
        for centroid in centroids {
            let cone = self.cones[centroid].get_or_init(|| self.cone(centroid));
            fresh.resize(fresh.len().max(count + cone.len()), (0, 0));
            for &(word, bits) in cone {
                fresh[count] = (word, bits & !mined[word]);
                count += usize::from(bits & !mined[word] != 0);
                mined[word] |= bits;
            }
        }
        let (mut period, mut value, mut discount) = (0, 0.0, 1.0);
        let (mut earned, mut loads, mut further) = (0.0, [0.0; 2], vec![0.0; capacities.len()]);
        for &(word, mut bits) in &fresh[..count] {
            while bits != 0 {
                let bit = 64 * word + bits.trailing_zeros() as usize;
                let [own, first, second] = self.numbers[bit];
                let others =
                    || capacities.iter().map(|(amounts, most)| (amounts[self.blocks[bit]], most));
                if loads[0] + first > self.capacities[0]
                    || loads[1] + second > self.capacities[1]
                    || further
                        .iter()
                        .zip(others())
                        .any(|(load, (amount, most))| load + amount > *most)
                {
                    (period, value) = (period + 1, value + discount * earned);
                    (earned, loads, discount) =
                        (0.0, [0.0; 2], discount / (1.0 + self.mine.discount_rate));
                    further.fill(0.0);
                }
                (earned, loads) = (earned + own, [loads[0] + first, loads[1] + second]);
                further.iter_mut().zip(others()).for_each(|(load, (amount, _))| *load += amount);
                scheduled(bit, period);
                bits &= bits - 1;
            }
        }
        value + discount * earned
    }

    fn cone(&self, centroid: usize) -> Cone {
        let (is_in_cone, base) = (cone_test(self.mine), self.mine.places[centroid]);
        let not_below = &self.places[..self.places.partition_point(|it| it[2] >= base[2])];
        let word = |places: &[[f64; 3]]| {
            places.iter().rev().fold(0, |bits, it| bits << 1 | u64::from(is_in_cone(it, &base)))
        };
        not_below.chunks(64).map(word).enumerate().filter(|it| it.1 != 0).collect()
    }
}
