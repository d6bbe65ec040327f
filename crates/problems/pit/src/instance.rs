//! A block model with its precedences, periods and resources.

use serde::{Deserialize, Serialize};

use crate::graph::Graph;

/// A value this low marks a block, or a destination of it, as not possible.
pub(crate) const IMPOSSIBLE: f64 = -1e15;

/// The data of every problem here. One of `upit` has a single period and no resource.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mine {
    /// By block, and within it by destination.
    pub(crate) values: Vec<f64>,
    pub(crate) destinations: usize,
    /// From each block to its predecessors. It has no cycle.
    pub(crate) needs: Graph,
    /// The blocks, each after its predecessors.
    pub(crate) order: Vec<u32>,
    /// Each block's x, y and z, where z points up. Empty if they are not known.
    pub(crate) places: Vec<[f64; 3]>,
    /// None are known of a `cpit-p` mine that was put together from a `.upit` file.
    pub(crate) periods: usize,
    pub(crate) discount_rate: f64,
    pub(crate) resources: Vec<Resource>,
    pub(crate) side_rows: Vec<SideRow>,
    pub(crate) cone: Option<Cone>,
    pub(crate) has_default_cone: bool,
    /// What the reader made of the places.
    pub(crate) notes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Resource {
    /// Laid out as the values are.
    pub(crate) amounts: Vec<f64>,
    /// For each period, and for one at least.
    pub(crate) limits: Vec<Limit>,
}

/// An infinite end is open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Limit {
    pub(crate) least: f64,
    pub(crate) most: f64,
}

impl Limit {
    /// A little above `most`, so that rounding in a sum of loads cuts off no schedule.
    pub(crate) fn loose_most(&self) -> f64 {
        self.most + 1e-9 * self.most.abs().max(1.0)
    }
}

/// A general side constraint of `pcpsp`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SideRow {
    /// Block, destination and period, with the coefficient.
    pub(crate) terms: Vec<([usize; 3], f64)>,
    pub(crate) limit: Limit,
}

/// The shape of the truncated cones of `cpit-p`, with blocks taken as unit cubes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cone {
    pub radius: f64,
    /// In degrees.
    pub slope: f64,
}

impl Mine {
    pub fn blocks(&self) -> usize {
        self.needs.nodes()
    }

    pub fn periods(&self) -> usize {
        self.periods
    }

    pub fn resources(&self) -> usize {
        self.resources.len()
    }

    pub fn discount_rate(&self) -> f64 {
        self.discount_rate
    }

    /// What the block earns in the first period.
    pub fn value(&self, block: usize) -> f64 {
        self.values[block]
    }

    pub fn predecessors(&self, block: usize) -> impl Iterator<Item = usize> {
        self.needs.of(block).iter().map(|&it| it as usize)
    }

    /// The block's x, y and z, where z points up.
    pub fn place(&self, block: usize) -> Option<[f64; 3]> {
        self.places.get(block).copied()
    }

    /// What the block takes of a resource.
    pub fn amount(&self, resource: usize, block: usize) -> f64 {
        self.resources[resource].amounts[block]
    }

    /// How much of a resource a period may use. In `cpit-p`, the first period's most holds for all.
    pub fn limits(&self, resource: usize, period: usize) -> std::ops::RangeInclusive<f64> {
        let Limit { least, most } = self.resources[resource].limits[period];
        least..=most
    }

    /// The basal radius and the slope in degrees of the cones of `cpit-p`.
    pub fn cone(&self) -> Option<(f64, f64)> {
        self.cone.map(|it| (it.radius, it.slope))
    }

    /// What a solution of `cpit-p` says of its cones.
    pub(crate) fn stated_cone(&self) -> Option<Cone> {
        self.cone.filter(|_| !self.has_default_cone)
    }

    /// The steepest slope, in degrees and at least 1, at which the cone over each block holds its
    /// predecessors on higher benches. None if no block has any, or their places are not known.
    pub(crate) fn slope(&self) -> Option<f64> {
        let widenings = self.places.iter().enumerate().flat_map(|(block, base)| {
            self.predecessors(block).filter_map(move |above| {
                let [east, north, up] = [0, 1, 2].map(|it| self.places[above][it] - base[it]);
                (up > 0.0).then(|| (east * east + north * north).sqrt() / up)
            })
        });
        widenings.reduce(f64::max).map(|it| libm::atan2(1.0, it).to_degrees().max(1.0))
    }

    /// What a unit of value is worth in each period, and last the 0 of never mining it.
    pub(crate) fn discounts(&self) -> Vec<f64> {
        let worths = std::iter::successors(Some(1.0), |it| Some(it / (1.0 + self.discount_rate)));
        worths.take(self.periods).chain([0.0]).collect()
    }

    /// Whether leaving blocks out can never break a limit.
    pub(crate) fn has_only_capacities(&self) -> bool {
        self.resources.iter().all(|it| {
            it.amounts.iter().all(|&amount| amount >= 0.0)
                && it.limits.iter().all(|limit| limit.least <= 0.0 && limit.most >= 0.0)
        })
    }

    /// The resources that limit a period of `cpit-p`, with their capacities.
    pub(crate) fn capacities(&self) -> impl Iterator<Item = (usize, &[f64], f64)> {
        let all = self.resources.iter().enumerate();
        all.map(|(index, it)| (index, &it.amounts[..], it.limits[0].most))
            .filter(|(_, amounts, most)| most.is_finite() && amounts.iter().all(|&it| it >= 0.0))
    }

    /// Whether a resource is tonnes mined, which waste takes too, and not tonnes processed.
    pub(crate) fn is_mining(&self, resource: usize) -> bool {
        let mut blocks = self.values.iter().zip(&self.resources[resource].amounts);
        blocks.all(|(&value, &amount)| value == 0.0 || amount > 0.0)
    }
}
