//! Feasibility jump (Luteberget and Sartor 2023): a column jumps to the value at which the weighted
//! violations are least, and the weights of the violated rows rise when no jump gains. It needs no LP.
//! Here the jumps are sampled from a violated row, and the objective has a weight too.

use matheur_core::Rng;
use matheur_mip::Model;

/// A smaller violation counts as none.
const SLACK: f64 = 1e-9;
/// The columns that a step tries.
const SAMPLE: usize = 30;
/// What the weight of the objective rises by, when no jump from a solution gains.
const COST_STEP: f64 = 0.1;
const NOWHERE: usize = usize::MAX;

#[derive(Clone)]
struct Variable {
    range: (f64, f64),
    is_integer: bool,
    /// In a mean cost.
    cost: f64,
    /// Its rows, and its factors in them.
    terms: Vec<(usize, f64)>,
    value: f64,
    /// The step from which it may jump again.
    free_from: u64,
}

#[derive(Clone)]
struct Row {
    range: (f64, f64),
    sum: f64,
    weight: f64,
    /// What its weight rises by, which is more for small factors.
    rise: f64,
    /// Among the violated rows.
    place: usize,
}

impl Row {
    fn violation(&self, change: f64) -> f64 {
        (self.range.0 - self.sum - change).max(self.sum + change - self.range.1).max(0.0)
    }
}

#[derive(Clone)]
pub(super) struct Jump {
    variables: Vec<Variable>,
    rows: Vec<Row>,
    members: Vec<Vec<usize>>,
    /// The columns that have a cost.
    priced: Vec<usize>,
    violated: Vec<usize>,
    cost: f64,
    cost_weight: f64,
    steps: u64,
    /// The terms that were visited.
    effort: u64,
    kinks: Vec<(f64, f64)>,
}

impl Jump {
    /// Starts with each column as near to zero as it can be.
    pub(super) fn new(model: &Model) -> Self {
        let priced = Vec::from_iter(model.columns().filter(|&it| model.cost(it) != 0.0));
        let mean = priced.iter().map(|&it| model.cost(it).abs()).sum::<f64>() / priced.len() as f64;
        let variable = |column| {
            let (is_integer, (low, high)) = (model.is_integer(column), model.range(column));
            let range = if is_integer { (low.ceil(), high.floor()) } else { (low, high) };
            let cost = if mean > 0.0 { model.cost(column) / mean } else { 0.0 };
            Variable { range, is_integer, cost, terms: Vec::new(), value: 0.0, free_from: 0 }
        };
        let mut variables = Vec::from_iter(model.columns().map(variable));
        let (mut rows, mut members) = (Vec::new(), Vec::new());
        for (range, terms) in model.rows().filter(|it| !it.1.is_empty()) {
            terms.iter().for_each(|it| variables[it.0.index()].terms.push((rows.len(), it.1)));
            let rise = terms.len() as f64 / terms.iter().map(|it| it.1.abs()).sum::<f64>();
            rows.push(Row {
                range: range.into_inner(),
                sum: 0.0,
                weight: rise,
                rise,
                place: NOWHERE,
            });
            members.push(Vec::from_iter(terms.iter().map(|it| it.0.index())));
        }
        let priced = priced.into_iter().map(|it| it.index()).collect();
        let (violated, kinks) = (Vec::new(), Vec::new());
        let mut jump = Self {
            variables,
            rows,
            members,
            priced,
            violated,
            cost: 0.0,
            cost_weight: COST_STEP,
            steps: 0,
            effort: 0,
            kinks,
        };
        (0..jump.rows.len()).for_each(|row| jump.file(row));
        jump.go_to(&vec![0.0; jump.variables.len()]);
        jump
    }

    /// Keeps the weights.
    pub(super) fn go_to(&mut self, values: &[f64]) {
        for (index, &value) in values.iter().enumerate() {
            let Variable { range: (low, high), is_integer, .. } = self.variables[index];
            self.set(index, if is_integer { value.round() } else { value }.max(low).min(high));
        }
    }

    /// The values with the fewest violated rows that so much effort meets.
    pub(super) fn nearly_feasible(&mut self, effort: u64, rng: &mut Rng) -> Vec<f64> {
        let (end, mut best) = (self.effort + effort, (usize::MAX, Vec::new()));
        while self.effort < end {
            if self.violated.len() < best.0 {
                best = (self.violated.len(), self.variables.iter().map(|it| it.value).collect());
            }
            self.step(rng);
        }
        best.1
    }

    /// The cheapest solution that so much effort meets.
    pub(super) fn search(&mut self, effort: u64, rng: &mut Rng) -> Option<Vec<f64>> {
        let (end, mut best) = (self.effort + effort, (f64::INFINITY, None));
        while self.effort < end {
            if self.violated.is_empty() && self.cost < best.0 {
                self.effort += self.variables.len() as u64 / 8;
                best = (self.cost, Some(self.variables.iter().map(|it| it.value).collect()));
            }
            self.step(rng);
        }
        best.1
    }

    fn step(&mut self, rng: &mut Rng) {
        (self.steps, self.effort) = (self.steps + 1, self.effort + 10);
        let row =
            (!self.violated.is_empty()).then(|| self.violated[rng.below(self.violated.len())]);
        let count = row.map_or(self.priced.len(), |it| self.members[it].len());
        let mut best = (0.0, None);
        for place in 0..count.min(SAMPLE) {
            let place = if count > SAMPLE { rng.below(count) } else { place };
            let index = row.map_or_else(|| self.priced[place], |it| self.members[it][place]);
            if self.variables[index].free_from <= self.steps {
                let (value, gain) = self.jump(index);
                best = if gain > best.0 + SLACK { (gain, Some((index, value))) } else { best };
            }
        }
        match (best.1, row) {
            (Some((index, value)), _) => {
                self.set(index, value);
                self.variables[index].free_from = self.steps + 2 + rng.below(5) as u64;
            }
            (None, Some(row)) => self.rows[row].weight += self.rows[row].rise,
            (None, None) => self.cost_weight += COST_STEP,
        }
    }

    /// A column's best value other than its own, and what that gains.
    fn jump(&mut self, index: usize) -> (f64, f64) {
        let Variable { range: (low, high), is_integer, cost, ref terms, value, .. } =
            self.variables[index];
        self.effort += 4 + terms.len() as u64;
        let gain = |to: f64| {
            let relief = |&(row, factor): &(usize, f64)| {
                let row = &self.rows[row];
                row.weight * (row.violation(0.0) - row.violation(factor * (to - value)))
            };
            (to, terms.iter().map(relief).sum::<f64>() - self.cost_weight * cost * (to - value))
        };
        if is_integer && high - low == 1.0 {
            return gain(low + high - value);
        }
        // The weighted violation is convex, and bends where a row meets an end of its range.
        self.effort += 8 * terms.len() as u64;
        self.kinks.clear();
        let mut slope = self.cost_weight * cost;
        for &(row, factor) in terms {
            let Row { range, sum, weight, .. } = self.rows[row];
            let [a, b] = [range.0, range.1].map(|end| value + (end - sum) / factor);
            let rise = weight * factor.abs();
            slope -= if a.min(b).is_finite() { rise } else { 0.0 };
            self.kinks.extend([a, b].into_iter().filter(|it| it.is_finite()).map(|it| (it, rise)));
        }
        self.kinks.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let mut lowest = f64::NEG_INFINITY;
        for &(kink, rise) in self.kinks.iter().chain(&[(f64::INFINITY, 0.0)]) {
            if slope < 0.0 || slope == 0.0 && lowest == f64::NEG_INFINITY {
                (lowest, slope) = (kink, slope + rise);
            }
        }
        let within = |it: f64| it.max(low).min(high);
        let near = if is_integer { [lowest.floor(), lowest.ceil()] } else { [lowest; 2] };
        let others = near.map(within).into_iter().filter(|it| it.abs() < 1e12 && *it != value);
        others.map(gain).fold((value, 0.0), |best, it| if it.1 > best.1 { it } else { best })
    }

    fn set(&mut self, index: usize, value: f64) {
        let change = value - std::mem::replace(&mut self.variables[index].value, value);
        self.cost += self.variables[index].cost * change;
        for place in 0..self.variables[index].terms.len() {
            let (row, factor) = self.variables[index].terms[place];
            self.rows[row].sum += factor * change;
            self.file(row);
        }
        self.effort += 2 * self.variables[index].terms.len() as u64;
    }

    /// Puts a row among the violated ones, or takes it out.
    fn file(&mut self, index: usize) {
        let row = &mut self.rows[index];
        let is_violated = row.violation(0.0) > SLACK * row.sum.abs().max(1.0);
        if is_violated && row.place == NOWHERE {
            row.place = self.violated.len();
            self.violated.push(index);
        } else if !is_violated && row.place != NOWHERE {
            let place = std::mem::replace(&mut row.place, NOWHERE);
            self.violated.swap_remove(place);
            self.violated.get(place).into_iter().for_each(|&it| self.rows[it].place = place);
        }
    }
}
