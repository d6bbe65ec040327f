//! A model that belongs to no solver.

use std::ops::RangeInclusive;

use matheur_core::tolerance::Sum;

/// A variable of a [`Model`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Column(pub(crate) usize);

impl Column {
    pub fn index(self) -> usize {
        self.0
    }

    /// This variable's entry among a solution's column values.
    pub fn value(self, values: &[f64]) -> f64 {
        values[self.0]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub(crate) cost: f64,
    pub(crate) range: RangeInclusive<f64>,
    pub(crate) is_integer: bool,
    /// A stem and up to two indices, for files.
    pub(crate) name: Option<(&'static str, [Option<u32>; 2])>,
}

/// `head` is at least the Euclidean norm of the terms in `tail`.
#[derive(Clone, Debug)]
pub(crate) struct Cone {
    pub(crate) head: Column,
    pub(crate) tail: Vec<(Column, f64)>,
}

/// What a model asks for besides its rows. An LP relaxation leaves it out.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    /// That of the set, the column or the row.
    pub(crate) name: String,
    pub(crate) rule: Rule,
}

#[derive(Clone, Debug)]
pub(crate) enum Rule {
    /// At most `width` of the columns are not 0, and those are neighbours.
    Set { width: usize, columns: Vec<Column> },
    /// The column is 0 or within this range. Its own range spans both.
    Semi { column: Column, low: f64, high: f64 },
    /// The row holds if the binary has this value. It is an equation, or has one open end.
    Indicator { switch: Column, value: bool, low: f64, high: f64, terms: Vec<(Column, f64)> },
}

/// A linear objective, linear rows and second-order cones. Infinite ends of a range are open.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub(crate) variables: Vec<Variable>,
    /// Each row's range, and where its terms end.
    rows: Vec<(RangeInclusive<f64>, usize)>,
    terms: Vec<(Column, f64)>,
    pub(crate) cones: Vec<Cone>,
    pub(crate) conditions: Vec<Condition>,
    /// Quadratic terms of the objective.
    pub(crate) products: Vec<(Column, Column, f64)>,
    pub(crate) start: Vec<f64>,
    meaning: Option<fn(f64) -> f64>,
    /// Asks for the solver's tightest tolerances, and no presolve.
    pub(crate) is_strict: bool,
    /// A solver in numerical trouble ends without a proof, and not with an error.
    pub(crate) may_give_up: bool,
    pub(crate) is_light: bool,
    /// Whether its LP takes less time than a heuristic that does without one.
    pub(crate) is_tiny: bool,
}

impl Model {
    pub fn binary(&mut self, cost: f64) -> Column {
        self.add(Variable { cost, range: 0.0..=1.0, is_integer: true, name: None })
    }

    pub fn integer(&mut self, cost: f64, range: RangeInclusive<f64>) -> Column {
        self.add(Variable { cost, range, is_integer: true, name: None })
    }

    pub fn continuous(&mut self, cost: f64, range: RangeInclusive<f64>) -> Column {
        self.add(Variable { cost, range, is_integer: false, name: None })
    }

    /// Names a column for files, as in `serve_3_17`, and returns it.
    pub fn name(&mut self, column: Column, stem: &'static str, indices: &[usize]) -> Column {
        let index = |place: usize| indices.get(place).map(|&it| it as u32);
        self.variables[column.0].name = Some((stem, [index(0), index(1)]));
        column
    }

    /// Holds a column at `value`, as a continuous one.
    pub fn fix(&mut self, column: Column, value: f64) {
        let variable = &mut self.variables[column.0];
        (variable.range, variable.is_integer) = (value..=value, false);
    }

    pub fn narrow(&mut self, column: Column, range: RangeInclusive<f64>) {
        self.variables[column.0].range = range;
    }

    /// Lets an integer column take any value in its range.
    pub fn relax(&mut self, column: Column) {
        self.variables[column.0].is_integer = false;
    }

    pub fn set_cost(&mut self, column: Column, cost: f64) {
        self.variables[column.0].cost = cost;
    }

    /// Says that the problem's objective is this rising function of the model's.
    pub fn set_meaning(&mut self, meaning: fn(f64) -> f64) {
        self.meaning = Some(meaning);
    }

    /// Lets a solver in numerical trouble end without a proof, and not with an error.
    pub fn allow_giving_up(&mut self) {
        self.may_give_up = true;
    }

    /// Has HiGHS do without restarts, strong branching or its own searches of neighbourhoods. Its work is then
    /// simplex iterations, and not nodes.
    pub fn search_lightly(&mut self) {
        (self.is_light, self.may_give_up) = (true, true);
    }

    pub fn cost(&self, column: Column) -> f64 {
        self.variables[column.0].cost
    }

    pub(crate) fn has_meaning(&self) -> bool {
        self.meaning.is_some()
    }

    pub(crate) fn meaning(&self) -> fn(f64) -> f64 {
        self.meaning.unwrap_or(|it| it)
    }

    pub fn columns(&self) -> impl Iterator<Item = Column> + use<> {
        (0..self.variables.len()).map(Column)
    }

    pub fn range(&self, column: Column) -> (f64, f64) {
        self.variables[column.0].range.clone().into_inner()
    }

    pub fn is_integer(&self, column: Column) -> bool {
        self.variables[column.0].is_integer
    }

    pub fn objective(&self, values: &[f64]) -> f64 {
        Sum::of(self.variables.iter().zip(values).map(|(variable, value)| variable.cost * value))
    }

    /// The same with each cost times `factor`.
    #[must_use]
    pub fn scaled(mut self, factor: f64) -> Self {
        self.variables.iter_mut().for_each(|it| it.cost *= factor);
        self
    }

    /// Makes `head` at least the Euclidean norm of the terms, none of which may be negative.
    pub fn cone(&mut self, head: Column, tail: impl IntoIterator<Item = (Column, f64)>) {
        let tail: Vec<_> = tail.into_iter().filter(|(_, factor)| *factor != 0.0).collect();
        if !tail.is_empty() {
            self.cones.push(Cone { head, tail });
        }
    }

    /// Adds the product of two columns to the objective. Neither HiGHS nor a file takes such a model.
    pub fn product(&mut self, first: Column, second: Column, cost: f64) {
        self.products.extend((cost != 0.0).then_some((first, second, cost)));
    }

    pub(crate) fn has_empty_range(&self) -> bool {
        self.variables
            .iter()
            .map(|it| &it.range)
            .chain(self.rows.iter().map(|it| &it.0))
            .any(|it| it.is_empty())
    }

    /// Whether its rows and its costs say all, and a solver would keep each of their numbers.
    pub fn is_plain(&self) -> bool {
        let is_linear =
            self.cones.is_empty() && self.products.is_empty() && self.conditions.is_empty();
        is_linear && self.row_with_lost_coefficient().is_none()
    }

    /// Solvers drop a coefficient this small, and would then prove something about another model.
    pub(crate) fn row_with_lost_coefficient(&self) -> Option<usize> {
        let matters = |&(column, factor): &(Column, f64)| {
            let (low, high) = self.range(column);
            factor.abs() <= 1e-9 && factor.abs() * low.abs().max(high.abs()) > 1e-6
        };
        self.rows().position(|(_, terms)| terms.iter().any(matters))
    }

    /// Tells the solver of a solution, with a value for each column. SCIP ignores it.
    pub fn start_from(&mut self, values: Vec<f64>) {
        self.start = values;
    }

    /// Adds a row, in which a column may appear once.
    pub fn row(
        &mut self,
        range: RangeInclusive<f64>,
        terms: impl IntoIterator<Item = (Column, f64)>,
    ) {
        self.terms.extend(terms.into_iter().filter(|(_, factor)| *factor != 0.0));
        self.rows.push((range, self.terms.len()));
    }

    pub fn rows(&self) -> impl Iterator<Item = (RangeInclusive<f64>, &[(Column, f64)])> {
        let mut start = 0;
        self.rows.iter().map(move |(range, end)| {
            (range.clone(), &self.terms[std::mem::replace(&mut start, *end)..*end])
        })
    }

    /// Moves both ends of each row outwards by what `slack` gives for its terms. Says whether any moved.
    pub(crate) fn widen_rows(&mut self, slack: impl Fn(&[(Column, f64)]) -> f64) -> bool {
        let (mut start, mut has_moved) = (0, false);
        for (range, end) in &mut self.rows {
            let slack = slack(&self.terms[std::mem::replace(&mut start, *end)..*end]);
            let wider = range.start() - slack..=range.end() + slack;
            has_moved |= wider != *range;
            *range = wider;
        }
        has_moved
    }

    fn add(&mut self, variable: Variable) -> Column {
        self.variables.push(variable);
        Column(self.variables.len() - 1)
    }
}
