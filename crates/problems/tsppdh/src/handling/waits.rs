//! A cost for each number of stops that a pickup may wait for the next reshuffle, as SIMD vectors.

use std::ops::{Add, Sub};

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use matheur_core::simd::{Block, LANES};

/// A pickup is charged for fewer than so many stops, which can only lower a bound.
pub(crate) const WAITS: usize = 2 * LANES;

/// [`Costs`] in memory.
pub(crate) type Row = [Block; 2];

/// For each wait, that many stops and `more`, up to the longest wait.
const fn stops(more: usize) -> Row {
    let (mut row, mut wait) = ([Block([(WAITS - 1) as f32; LANES]); 2], 0);
    while wait + more < WAITS {
        row[wait / LANES].0[wait % LANES] = (wait + more) as f32;
        wait += 1;
    }
    row
}

const ONLY_THE_LAST: Block = {
    let mut block = Block([f32::INFINITY; LANES]);
    block.0[LANES - 1] = 0.0;
    block
};

/// For each wait of the next stop's pickup: the short waits, and the long ones.
#[derive(Clone, Copy)]
pub(crate) struct Costs<S: Simd>(f32x16<S>, f32x16<S>);

impl<S: Simd> Costs<S> {
    #[inline(always)]
    pub(crate) fn load(simd: S, row: &Row) -> Self {
        Self(row[0].load(simd), row[1].load(simd))
    }

    #[inline(always)]
    pub(crate) fn store(self, row: &mut Row) {
        row[0].store(self.0);
        row[1].store(self.1);
    }

    #[inline(always)]
    pub(crate) fn least(self) -> f32 {
        self.0.min(self.1).reduce_min()
    }

    #[inline(always)]
    pub(crate) fn raised(self, by: f32) -> Self {
        Self(self.0 + by, self.1 + by)
    }

    /// A `share` of the way to `upper`.
    #[inline(always)]
    pub(crate) fn towards(self, upper: Self, share: f32) -> Self {
        Self(self.0 + (upper.0 - self.0) * share, self.1 + (upper.1 - self.1) * share)
    }

    /// Past a stop whose pickup costs `pickup` for each wait, and at which a reshuffle costs `reshuffle`.
    #[inline(always)]
    pub(crate) fn step(self, pickup: f32, reshuffle: f32) -> Self {
        let (Self(short, long), simd) = (self, self.0.simd);
        let stops = Self::load(simd, &const { stops(1) });
        let fresh = f32x16::splat(simd, short[0]) + reshuffle;
        Self(
            (short.slide::<1>(long) + stops.0 * pickup).min(fresh),
            (long.slide::<1>(long.reverse()) + stops.1 * pickup).min(fresh),
        )
    }

    /// The same step for the costs that are still to come, from after the stop to before it.
    #[inline(always)]
    pub(crate) fn step_back(self, pickup: f32, reshuffle: f32) -> Self {
        let (Self(short, long), simd) = (self, self.0.simd);
        let stops = Self::load(simd, &const { stops(0) });
        let fresh = f32x16::splat(simd, self.least() + reshuffle);
        let longest = long + ONLY_THE_LAST.load(simd);
        Self(
            fresh.slide::<{ LANES - 1 }>(short) + stops.0 * pickup,
            short.slide::<{ LANES - 1 }>(long).min(longest) + stops.1 * pickup,
        )
    }
}

impl<S: Simd> Add for Costs<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl<S: Simd> Sub for Costs<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }
}
