//! The parts of a model: those that it was given, or else some that are found from its rows.

use matheur_core::{Rng, Stop, parameters};
use matheur_mip::{Column, Model, Solver};

use super::explorer::{Explorer, SubproblemLimits};

/// A model without parts of its own gets some of about so many integer columns, within these counts.
const USUAL_SIZE: usize = 40;
const FEWEST: usize = 6;
const MOST: usize = 60;

/// Each part has integer columns that are not fixed.
pub(super) type Parts = Vec<Vec<Column>>;

parameters! {
    pub struct Wanted {
        /// A decomposition's name, or a pattern of columns such as `setup_*_{}`, in which `{}` tells the part. A bar stands between two.
        parts: Option<String> = (), Ours, Text;
    }
}

parameters! {
    pub struct Windows {
        /// The parts of a subproblem.
        window: usize = 2, Ours, Integer(1, 1_000_000);
        /// Those that it shares with the next, if the window has more.
        overlap: usize = 1, Ours, Integer(0, 1_000_000);
        /// The limit of a subproblem: simplex iterations in HiGHS, and nodes in the other solvers.
        effort: u64 = 1000, Ours, Integer(1, 1_000_000_000);
        /// Solver of the subproblems.
        solver: Solver = "highs", Ours, Choice(Solver::NAMES);
    }
}

impl Windows {
    pub(super) fn limits(&self) -> SubproblemLimits {
        SubproblemLimits { nodes: self.effort, solver: self.solver }
    }

    /// How far a window of this width moves.
    pub(super) fn step(&self, window: usize) -> usize {
        window.saturating_sub(self.overlap).max(1)
    }
}

/// The decompositions that `wanted` asks for, or all that the model has.
pub(super) fn given(explorer: &mut Explorer, wanted: Option<&str>) -> Result<Vec<Parts>, Stop> {
    let decompositions =
        explorer.program.decompositions(wanted).map_err(|cause| explorer.fail(cause))?;
    let is_free = marks(&explorer.model, &explorer.integers);
    let mut all: Vec<Parts> =
        decompositions.into_iter().map(|decomposition| decomposition.parts).collect();
    for parts in &mut all {
        parts.iter_mut().for_each(|part| part.retain(|column| is_free[column.index()]));
        parts.retain(|part| !part.is_empty());
    }
    all.retain(|parts| !parts.is_empty());
    Ok(all)
}

/// For each column of the model, whether it is among these.
pub(super) fn marks<'a>(model: &Model, columns: impl IntoIterator<Item = &'a Column>) -> Vec<bool> {
    let mut marks = vec![false; model.columns().count()];
    columns.into_iter().for_each(|column| marks[column.index()] = true);
    marks
}

/// The columns of all `parts` that are in none of the `free` ones.
pub(super) fn outside<'a>(
    model: &Model,
    parts: &Parts,
    free: impl IntoIterator<Item = &'a Vec<Column>>,
) -> Vec<Column> {
    let is_free = marks(model, free.into_iter().flatten());
    parts.iter().flatten().copied().filter(|column| !is_free[column.index()]).collect()
}

/// Joins the columns of each row, the short rows first, unless that makes a group too large. The groups then fill the
/// parts, in the order of their columns or in a random one.
pub(super) fn found(model: &Model, integers: &[Column], mut rng: Option<&mut Rng>) -> Parts {
    let size = integers.len().div_ceil((integers.len() / USUAL_SIZE).clamp(FEWEST, MOST));
    let mut groups = Groups::new(marks(model, integers));
    let mut rows: Vec<&[(Column, f64)]> = model.rows().map(|(_, terms)| terms).collect();
    rng.iter_mut().for_each(|rng| rng.shuffle(&mut rows));
    rows.sort_by_key(|terms| terms.len());
    for terms in rows {
        groups.join(terms.iter().map(|(column, _)| column.index()), size);
    }
    let mut members: Parts = vec![Vec::new(); groups.sizes.len()];
    for &column in integers {
        members[groups.root(column.index())].push(column);
    }
    members.retain(|group| !group.is_empty());
    members.sort_by_key(|group| group[0].index());
    rng.iter_mut().for_each(|rng| rng.shuffle(&mut members));
    let mut parts: Parts = Vec::new();
    for group in members {
        match parts.last_mut() {
            Some(part) if part.len() + group.len() <= size => part.extend(group),
            _ => parts.push(group),
        }
    }
    parts
}

/// Disjoint sets of columns, each with its count of integer ones.
struct Groups {
    parents: Vec<usize>,
    sizes: Vec<usize>,
}

impl Groups {
    fn new(is_integer: Vec<bool>) -> Self {
        Self {
            parents: (0..is_integer.len()).collect(),
            sizes: is_integer.into_iter().map(usize::from).collect(),
        }
    }

    fn root(&mut self, mut column: usize) -> usize {
        while self.parents[column] != column {
            self.parents[column] = self.parents[self.parents[column]];
            column = self.parents[column];
        }
        column
    }

    fn join(&mut self, columns: impl Iterator<Item = usize>, largest: usize) {
        let mut roots: Vec<usize> = columns.map(|column| self.root(column)).collect();
        roots.sort_unstable();
        roots.dedup();
        let size = roots.iter().map(|&root| self.sizes[root]).sum();
        if let Some(&first) = roots.first().filter(|_| size <= largest) {
            roots.iter().for_each(|&root| self.parents[root] = first);
            self.sizes[first] = size;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_assignment_falls_into_parts_of_whole_jobs() {
        let mut model = Model::default();
        let by_agent: Parts =
            (0..4).map(|_| (0..30).map(|_| model.binary(1.0)).collect()).collect();
        for jobs in &by_agent {
            model.row(0.0..=9.0, jobs.iter().map(|&column| (column, 1.0)));
        }
        for job in 0..30 {
            model.row(1.0..=1.0, by_agent.iter().map(|jobs| (jobs[job], 1.0)));
        }
        let parts = found(&model, &by_agent.concat(), None);
        let jobs = |part: &Vec<Column>| part.iter().map(|column| column.index() % 30 / 5).collect();
        let expected: Vec<Vec<usize>> = (0..6).map(|part| vec![part; 20]).collect();
        assert_eq!(parts.iter().map(jobs).collect::<Vec<Vec<usize>>>(), expected);
    }
}
