//! Binarised observations: for each condition, the set of those that meet it.

use crate::{Condition, Instance, Observation, Pattern};

/// Of all literals together.
const MAX_BITS: usize = 4_000_000_000;

#[derive(Clone)]
pub(crate) struct Set(Vec<u64>);

impl Set {
    pub(crate) fn of(observations: &[&Observation], holds: impl Fn(&Observation) -> bool) -> Self {
        Self(
            observations
                .chunks(64)
                .map(|chunk| {
                    chunk.iter().rev().fold(0, |word, it| word << 1 | u64::from(holds(it)))
                })
                .collect(),
        )
    }

    pub(crate) fn has(&self, member: usize) -> bool {
        self.0[member / 64] >> (member % 64) & 1 == 1
    }

    pub(crate) fn keep(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word &= other);
    }

    pub(crate) fn shared(&self, other: &Self) -> usize {
        self.0.iter().zip(&other.0).map(|(word, other)| (word & other).count_ones() as usize).sum()
    }
}

impl Condition {
    pub(crate) fn holds(&self, observation: &Observation) -> bool {
        let value = observation.values[self.attribute];
        if self.is_above { value > self.cut } else { value < self.cut }
    }
}

pub(crate) type Literal = (Condition, Set);

/// Both sides of each cut.
pub(crate) fn literals(observations: &[&Observation], cuts: &[(usize, f64)]) -> Vec<Literal> {
    let conditions = cuts.iter().flat_map(|&(attribute, cut)| {
        [false, true].map(|is_above| Condition { attribute, is_above, cut })
    });
    conditions
        .map(|condition| (condition, Set::of(observations, |it| condition.holds(it))))
        .collect()
}

/// The search for a pattern around one observation.
pub(crate) struct Seed {
    pub(crate) class: usize,
    /// Those that the observation meets. Of one attribute and side, the looser comes first.
    pub(crate) literals: Vec<Literal>,
    pub(crate) all: Set,
    pub(crate) own: Set,
    pub(crate) others: Set,
    pub(crate) size: usize,
}

impl Seed {
    pub(crate) fn new(observations: &[&Observation], literals: &[Literal], seed: usize) -> Self {
        let (class, all) = (observations[seed].class, Set::of(observations, |_| true));
        let mut literals = Vec::from_iter(literals.iter().filter(|it| it.1.has(seed)).cloned());
        literals.sort_by_cached_key(|it| {
            (it.0.attribute, it.0.is_above, std::cmp::Reverse(it.1.shared(&all)))
        });
        let [own, others] =
            [true, false].map(|is_own| Set::of(observations, |it| (it.class == class) == is_own));
        Self { class, literals, all, own, others, size: observations.len() }
    }

    /// That of `lad-pattern`, with a cut at the value of each observation of the other class.
    pub(crate) fn first(instance: &Instance) -> Result<Self, String> {
        let (observations, mut cuts) = (Vec::from_iter(&instance.observations), Vec::new());
        for (attribute, own) in observations[0].values.iter().enumerate() {
            let mut values = Vec::from_iter(
                observations.iter().filter(|it| it.class == 1).map(|it| it.values[attribute]),
            );
            // Any condition leaves out a missing value.
            values.iter_mut().filter(|it| it.is_nan()).for_each(|it| *it = f64::MAX);
            values.sort_by(f64::total_cmp);
            values.dedup();
            cuts.extend(values.into_iter().filter(|it| it != own).map(|cut| (attribute, cut)));
        }
        match 2 * cuts.len() * observations.len() <= MAX_BITS {
            true => Ok(Self::new(&observations, &literals(&observations, &cuts), 0)),
            false => Err(format!("cuts times observations pass the limit of {}", MAX_BITS / 2)),
        }
    }

    pub(crate) fn cover(&self, members: impl IntoIterator<Item = usize>) -> Set {
        let mut cover = self.all.clone();
        members.into_iter().for_each(|it| cover.keep(&self.literals[it].1));
        cover
    }

    /// The literals that hold for all that the pattern covers. Together they cover no more of the other class.
    pub(crate) fn implied_by(&self, pattern: &Pattern, observations: &[Observation]) -> Vec<usize> {
        let is_covered = |observation: &Observation| {
            pattern.conditions.iter().all(|condition| condition.holds(observation))
        };
        let cover = Set::of(&Vec::from_iter(observations), is_covered);
        let count = cover.shared(&self.all);
        (0..self.literals.len()).filter(|&at| self.literals[at].1.shared(&cover) == count).collect()
    }

    /// With the observations of its class that it covers.
    pub(crate) fn pattern(&self, members: &[usize]) -> (f64, Pattern) {
        let conditions = members.iter().map(|&it| self.literals[it].0).collect();
        (
            self.cover(members.iter().copied()).shared(&self.own) as f64,
            Pattern { class: self.class, conditions },
        )
    }
}
