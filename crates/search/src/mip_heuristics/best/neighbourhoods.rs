//! Which integer columns a subproblem leaves free.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use matheur_core::Rng;
use matheur_core::tolerance::SOLVER;

use super::pool::Pool;
use crate::milp::{Matrix, Range, Relaxation};

/// The columns that a core has for each row.
const CORE: usize = 4;

/// The integer columns of each part.
pub(super) type Parts = Vec<Vec<usize>>;

/// The columns of which a share is free. Those outside it are all free.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Scope {
    All,
    /// Those that are in use. Whatever could take their places is free.
    Used,
    Unused,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rule {
    /// Random columns (Rothberg 2007).
    Mutation(Scope),
    /// Those that short rows lead to from a random column, as in POPMUSIC.
    Related(Scope),
    /// Those on which the incumbent and the relaxation differ, as in RINS, and then those of low reduced
    /// cost, as in kernel search.
    Relaxation,
    /// Those on which it differs from earlier incumbents (Rothberg 2007), and their neighbours.
    Crossover,
    /// Columns that stand together in the model, where they often mean one period or one machine.
    Stretch,
    /// Some parts of this decomposition.
    Parts(usize),
}

impl Rule {
    pub(super) fn all(decompositions: usize) -> Vec<Self> {
        let scoped = [Scope::All, Scope::Used, Scope::Unused]
            .into_iter()
            .flat_map(|scope| [Self::Related(scope), Self::Mutation(scope)]);
        scoped
            .chain([Self::Relaxation, Self::Crossover, Self::Stretch])
            .chain((0..decompositions).map(Self::Parts))
            .collect()
    }

    pub(super) fn is_ready(self, pool: &Pool) -> bool {
        match self {
            Self::Relaxation => pool.relaxation.is_some(),
            Self::Crossover => !pool.earlier.is_empty(),
            _ => true,
        }
    }
}

pub(super) struct Neighbourhood<'a> {
    pub(super) pool: &'a Pool,
    /// The values of the columns that are fixed.
    pub(super) centre: &'a [f64],
    /// Of the scope.
    pub(super) share: f64,
    pub(super) rng: &'a mut Rng,
    pub(super) effort: u64,
}

impl Neighbourhood<'_> {
    pub(super) fn ranges(&mut self, rule: Rule, decompositions: &[Parts]) -> Vec<Range> {
        let matrix = &*self.pool.matrix;
        let is_in_scope = |&column: &usize| match rule {
            Rule::Mutation(scope) | Rule::Related(scope) if scope != Scope::All => {
                self.is_used(column) == (scope == Scope::Used)
            }
            _ => true,
        };
        let scope: Vec<usize> = match rule {
            Rule::Parts(place) => decompositions[place].concat(),
            _ => matrix.integers().filter(is_in_scope).collect(),
        };
        let count = ((self.share * scope.len() as f64).ceil() as usize).min(scope.len());
        let free = match (rule, &self.pool.relaxation) {
            _ if scope.is_empty() => Vec::new(),
            (Rule::Related(_), _) => {
                let seed = self.seed(&scope);
                self.around(vec![seed], &scope, count)
            }
            (Rule::Crossover, _) => {
                let seeds = self.differences(&scope, count / 2 + 1);
                self.around(seeds, &scope, count)
            }
            (Rule::Stretch, _) => scope
                .iter()
                .cycle()
                .skip(self.rng.below(scope.len()))
                .take(count)
                .copied()
                .collect(),
            (Rule::Parts(place), _) => self.some_parts(&decompositions[place]),
            (Rule::Relaxation, Some(relaxation)) => self.promising(relaxation, &scope, count),
            _ => self.drawn(scope.clone(), count),
        };
        let mut ranges = self.fixing(&scope, free);
        if self.rng.below(3) > 0 {
            self.confine_to_core(&mut ranges);
        }
        ranges
    }

    /// Frees the columns that are fractional in the `relaxation`, and `extra` others for each of those.
    pub(super) fn kernel(&mut self, relaxation: &Relaxation, extra: f64) -> Vec<Range> {
        let matrix = &*self.pool.matrix;
        let is_whole = |&column: &usize| {
            let value = relaxation.values[column];
            (value - value.round()).abs() < if relaxation.is_exact { SOLVER } else { 0.02 }
        };
        let whole: Vec<usize> = matrix.integers().filter(is_whole).collect();
        let count = (extra * (matrix.integers().count() - whole.len() + 10) as f64) as usize;
        let free = self.promising(relaxation, &whole, count.min(whole.len()));
        self.fixing(&whole, free)
    }

    fn fixing(&mut self, scope: &[usize], free: Vec<usize>) -> Vec<Range> {
        let mut ranges = self.pool.matrix.ranges();
        self.fix_all_but(scope, free, &mut ranges);
        self.effort += 15 * ranges.len() as u64;
        ranges
    }

    fn fix_all_but(&self, scope: &[usize], free: Vec<usize>, ranges: &mut [Range]) {
        let variables = &self.pool.matrix.variables;
        for &column in scope {
            ranges[column] = Range::point(variables[column].rounded(self.centre[column]));
        }
        free.into_iter().for_each(|column| ranges[column] = variables[column].range);
    }

    /// Where there are far more free columns than rows, those of high reduced cost stay unused.
    fn confine_to_core(&mut self, ranges: &mut [Range]) {
        let (matrix, core) = (&*self.pool.matrix, CORE * self.pool.matrix.sides.len());
        let unused: Vec<usize> = matrix
            .integers()
            .filter(|&column| ranges[column].width() > 0.0 && !self.is_used(column))
            .collect();
        if let Some(relaxation) = self.pool.relaxation.as_ref().filter(|_| unused.len() > 2 * core)
        {
            let free = self.promising(relaxation, &unused, core);
            self.fix_all_but(&unused, free, ranges);
        }
    }

    fn is_used(&self, column: usize) -> bool {
        (self.centre[column] - self.pool.matrix.variables[column].range.nearest(0.0)).abs() > SOLVER
    }

    fn drawn(&mut self, mut columns: Vec<usize>, count: usize) -> Vec<usize> {
        for place in 0..count.min(columns.len()) {
            let other = place + self.rng.below(columns.len() - place);
            columns.swap(place, other);
        }
        columns.truncate(count);
        columns
    }

    /// A column that adds to the cost, or one that is in use.
    fn seed(&mut self, scope: &[usize]) -> usize {
        let variables = &self.pool.matrix.variables;
        let is_costly = |&column: &usize| {
            let variable = variables[column];
            variable.cost != 0.0 && (self.centre[column] - variable.cheaper_end()).abs() > SOLVER
        };
        let seeds: Vec<usize> = if self.rng.below(3) > 0 {
            (0..variables.len()).filter(is_costly).collect()
        } else {
            (0..variables.len()).filter(|&column| self.is_used(column)).collect()
        };
        let seeds = if seeds.is_empty() { scope } else { &seeds };
        seeds[self.rng.below(seeds.len())]
    }

    fn differences(&mut self, scope: &[usize], most: usize) -> Vec<usize> {
        let others = [(); 2].map(|()| &self.pool.earlier[self.rng.below(self.pool.earlier.len())]);
        let differs = |&column: &usize| {
            others.iter().any(|other| (other.values[column] - self.centre[column]).abs() > 0.5)
        };
        self.drawn(scope.iter().copied().filter(differs).collect(), most)
    }

    /// They are neighbours, or else drawn at random.
    fn some_parts(&mut self, parts: &Parts) -> Vec<usize> {
        let mut order: Vec<&Vec<usize>> = parts.iter().collect();
        order.rotate_left(self.rng.below(parts.len()));
        if self.rng.below(2) == 0 {
            self.rng.shuffle(&mut order);
        }
        let count = (self.share * parts.len() as f64 + self.rng.between(0.0, 1.0)) as usize;
        order.into_iter().take(count.max(1)).flatten().copied().collect()
    }

    fn promising(&mut self, relaxation: &Relaxation, scope: &[usize], count: usize) -> Vec<usize> {
        let price = |column: usize| relaxation.reduced_costs[column].abs();
        let mean_price =
            scope.iter().map(|&column| price(column)).sum::<f64>() / scope.len() as f64 + 1e-9;
        let mut key = |column: usize| {
            let rounded = self.pool.matrix.variables[column].rounded(self.centre[column]);
            let distance = (relaxation.values[column] - rounded).abs().min(1.0);
            let noise = self.rng.between(0.2, 1.0);
            if distance > 0.01 {
                -(0.2 + distance) * noise
            } else {
                (price(column) / mean_price + 0.01) * noise
            }
        };
        let mut keyed: Vec<(f64, usize)> =
            scope.iter().map(|&column| (key(column), column)).collect();
        if count < keyed.len() {
            keyed.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        }
        self.effort += 20 * scope.len() as u64;
        keyed[..count].iter().map(|&(_, column)| column).collect()
    }

    /// The columns of the `scope` that are nearest to the seeds, where a row is about as long as it has
    /// terms.
    fn around(&mut self, mut reached: Vec<usize>, scope: &[usize], count: usize) -> Vec<usize> {
        let Matrix { rows, columns, .. } = &*self.pool.matrix;
        let (mut is_wanted, mut is_reached) =
            (vec![false; columns.len()], vec![false; columns.len()]);
        scope.iter().for_each(|&column| is_wanted[column] = true);
        let (mut is_met, mut queue, mut distance) = (vec![false; rows.len()], BinaryHeap::new(), 0);
        let mut free = Vec::new();
        while free.len() < count {
            let Some(column) = reached.pop() else {
                if let Some(Reverse((next, row))) = queue.pop() {
                    distance = next;
                    reached.extend(
                        rows[row]
                            .iter()
                            .map(|term| term.index)
                            .filter(|&column| !is_reached[column]),
                    );
                    self.rng.shuffle(&mut reached);
                    // A column that is in use and stays fixed holds many free ones at 0.
                    reached.sort_by_key(|&column| self.is_used(column));
                    self.effort += 80 + 8 * rows[row].len() as u64;
                } else {
                    reached.push(scope[self.rng.below(scope.len())]);
                }
                continue;
            };
            if std::mem::replace(&mut is_reached[column], true) {
                continue;
            }
            free.extend(is_wanted[column].then_some(column));
            for term in columns[column]
                .iter()
                .filter(|term| !std::mem::replace(&mut is_met[term.index], true))
            {
                let length = 8 * rows[term.index].len();
                queue.push(Reverse((distance + length + self.rng.below(2 * length), term.index)));
                self.effort += 25;
            }
        }
        free
    }
}
