//! POPMUSIC (Taillard and Voß 2002, doi:10.1007/978-1-4615-1507-4_27). The integer columns fall into parts,
//! and columns are near if few and short rows lead from one to the other.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use matheur_core::{Algorithm, Conclusion, Run, Start, Stop, parameters};
use matheur_mip::{AnyMip, Column, Model, Point, Program};

use super::explorer::{Explorer, SubproblemLimits};
use super::parts;
use super::structure::fix;

parameters! {
    pub struct Settings {
        /// Into how many parts the integer columns fall.
        parts: usize = 20, Ours, Integer(1, 1_000_000);
        /// Decompositions to go through first, as the `parts` of `fix-and-optimize`. Without it, all that the model has.
        decomposition: Option<String> = (), Ours, Text;
        /// The parts of a subproblem: the paper's r.
        size: usize = 6, Ours, Integer(1, 1_000_000);
    }
}

/// The algorithm `popmusic`.
pub struct Popmusic;

impl Algorithm<AnyMip> for Popmusic {
    const NAME: &'static str = "popmusic";
    const SUMMARY: &'static str =
        "Partial optimisation of neighbouring parts (Taillard and Voß 2002)";
    const WORK: &'static str = "subproblems";
    const FINITE: bool = true;
    const CHECK_WORK: u64 = 4;
    type Parameters = ((Settings, SubproblemLimits), Start);

    fn solve(
        program: &Program,
        ((settings, limits), _): &Self::Parameters,
        run: &mut Run<Point>,
    ) -> Result<Conclusion, Stop> {
        Explorer::lend(program, limits, run, |explorer| search(explorer, settings))
    }
}

fn search(explorer: &mut Explorer, settings: &Settings) -> Result<(), Stop> {
    explorer.incumbent()?;
    let (whole, integers) = (explorer.model.clone(), explorer.integers.clone());
    let (graph, part_size) = (Graph::new(&whole), integers.len().div_ceil(settings.parts));
    let mut ties = Vec::from_iter(whole.columns().map(Column::index));
    explorer.rng().shuffle(&mut ties);
    for parts in parts::given(explorer, settings.decomposition.as_deref())? {
        let (mut part_of, mut nearest) = (vec![None; ties.len()], Vec::new());
        for part in parts {
            explorer.rng().shuffle(&mut ties);
            part.iter().for_each(|column| part_of[column.index()] = Some(nearest.len()));
            nearest.push(graph.by_distance(part[0], &integers, &ties));
        }
        optimise(explorer, &part_of, &nearest, settings.size)?;
    }

    // Each part grows from a seed, and lists all parts by their distance from it.
    let (mut part_of, mut nearest) = (vec![None; ties.len()], Vec::new());
    while let Some(&seed) =
        integers.iter().filter(|it| part_of[it.index()].is_none()).min_by_key(|it| ties[it.index()])
    {
        // With one order of ties, a dense model's parts would all have the same neighbours.
        explorer.rng().shuffle(&mut ties);
        let order = graph.by_distance(seed, &integers, &ties);
        let members =
            Vec::from_iter(order.iter().filter(|it| part_of[it.index()].is_none()).take(part_size));
        members.into_iter().for_each(|it| part_of[it.index()] = Some(nearest.len()));
        nearest.push(order);
    }
    optimise(explorer, &part_of, &nearest, settings.size)
}

/// `nearest` has for each part all integer columns, by their distance from it.
fn optimise(
    explorer: &mut Explorer,
    part_of: &[Option<usize>],
    nearest: &[Vec<Column>],
    size: usize,
) -> Result<(), Stop> {
    let (mut best, integers) = (explorer.incumbent()?, explorer.integers.clone());
    let mut is_done = vec![false; nearest.len()];
    while let Some(seed) = is_done.iter().position(|it| !it) {
        let (mut is_free, mut count) = (vec![false; nearest.len()], 0);
        for part in nearest[seed].iter().filter_map(|it| part_of[it.index()]) {
            if count < size && !is_free[part] {
                (is_free[part], count) = (true, count + 1);
            }
        }
        let mut model = explorer.model.clone();
        fix(
            &mut model,
            integers
                .iter()
                .copied()
                .filter(|it| part_of[it.index()].is_some_and(|it| !is_free[it])),
            &best.values,
        );
        if let Some(found) = explorer.improve(&model)?.found {
            best = found;
            is_done.iter_mut().zip(is_free).for_each(|(is_done, is_free)| *is_done &= !is_free);
        } else {
            is_done[seed] = true;
        }
    }
    Ok(())
}

struct Graph<'a> {
    rows: Vec<&'a [(Column, f64)]>,
    rows_of: Vec<Vec<usize>>,
}

impl<'a> Graph<'a> {
    fn new(model: &'a Model) -> Self {
        let (rows, mut rows_of) = (
            Vec::from_iter(model.rows().map(|it| it.1)),
            vec![Vec::new(); model.columns().count()],
        );
        for (row, terms) in rows.iter().enumerate() {
            terms.iter().for_each(|it| rows_of[it.0.index()].push(row));
        }
        Self { rows, rows_of }
    }

    /// The `columns` by their distance from `seed`, where a row is as long as it has terms.
    fn by_distance(&self, seed: Column, columns: &[Column], ties: &[usize]) -> Vec<Column> {
        let (mut distances, mut is_crossed) =
            (vec![usize::MAX; self.rows_of.len()], vec![false; self.rows.len()]);
        let mut queue = BinaryHeap::from([Reverse((0, seed.index()))]);
        while let Some(Reverse((distance, column))) = queue.pop() {
            distances[column] = distances[column].min(distance);
            for &row in self.rows_of[column]
                .iter()
                .filter(|&&row| !std::mem::replace(&mut is_crossed[row], true))
            {
                let open = self.rows[row]
                    .iter()
                    .map(|it| it.0.index())
                    .filter(|&it| distances[it] == usize::MAX);
                queue.extend(open.map(|it| Reverse((distance + self.rows[row].len(), it))));
            }
        }
        let mut order = columns.to_vec();
        order.sort_by_key(|it| (distances[it.index()], ties[it.index()]));
        order
    }
}
