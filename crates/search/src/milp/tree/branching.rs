//! Which fractional column a node branches on, and which child comes first (see Berthold 2006).

use matheur_core::Rng;

use super::order::Order;
use crate::exact::pseudocosts::Pseudocosts;
use crate::milp::Matrix;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rule {
    /// Rounds up the largest fraction of a binary, and other columns to the nearest whole number.
    Up,
    /// The same, until only small fractions are left. It rounds those down.
    Nearest,
    /// Rounds up what costs least for each of its rows.
    VectorLength,
    /// Rounds the value that is nearest to the guide's, towards that. Rounding up settles more, and so comes first.
    Guided,
    Pseudocost,
    /// Takes the column of the most conflicts.
    Activity,
}

pub(super) struct Branching {
    pub(super) rule: Rule,
    pub(super) pseudocosts: Pseudocosts,
    /// For each column, how many rows can fail as it falls, and as it rises.
    pub(super) locks: Vec<[u32; 2]>,
}

pub(super) struct Rating {
    pub(super) score: f64,
    pub(super) is_up: bool,
}

impl Rule {
    pub(super) fn dive(rng: &mut Rng) -> Self {
        [Self::Up, Self::Nearest, Self::VectorLength, Self::Guided][rng.below(4)]
    }
}

impl Branching {
    pub(super) fn new(matrix: &Matrix, rule: Rule) -> Self {
        let mut locks = vec![[0; 2]; matrix.variables.len()];
        for (terms, side) in matrix.rows.iter().zip(&matrix.sides) {
            for term in terms {
                let is_negative = usize::from(term.factor < 0.0);
                locks[term.index][is_negative] += u32::from(side.low.is_finite());
                locks[term.index][1 - is_negative] += u32::from(side.high.is_finite());
            }
        }
        Self { rule, pseudocosts: Pseudocosts::new(locks.len()), locks }
    }

    pub(super) fn rate(
        &self,
        column: usize,
        value: f64,
        guide: f64,
        matrix: &Matrix,
        order: &Order,
    ) -> Rating {
        let fraction = value - value.floor();
        let (score, is_up) = match self.rule {
            Rule::Up | Rule::Nearest if matrix.variables[column].range.width() > 1.0 => {
                ((fraction - 0.5).abs() + 0.5, fraction > 0.5)
            }
            Rule::Up => (fraction, true),
            Rule::Nearest if fraction > 0.3 => (fraction, true),
            Rule::Nearest => (-fraction, false),
            Rule::VectorLength => {
                let cost = matrix.variables[column].cost;
                let distance = if cost >= 0.0 { 1.0 - fraction } else { fraction };
                (
                    -(cost.abs() + 1e-6) * distance / (matrix.columns[column].len() + 1) as f64,
                    cost >= 0.0,
                )
            }
            Rule::Guided => (f64::from(guide > value) - (value - guide).abs(), guide > value),
            Rule::Pseudocost => {
                let score = self.pseudocosts.score(column, fraction as f32);
                (
                    score * (1.0 + order.activity(column)),
                    fraction > if guide > value { 0.2 } else { 0.5 },
                )
            }
            Rule::Activity => (order.activity(column) + 1e-3 * fraction, guide > value),
        };
        Rating { score, is_up }
    }
}
