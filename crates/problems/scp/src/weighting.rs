//! Local search that makes a row heavier while it is bare (after Gao, Yao, Weise and Li 2015,
//! doi:10.1016/j.ejor.2015.05.038), here for columns with costs.

use matheur_core::{Run, Stop};

use crate::{Instance, Solution};

#[derive(Clone, Copy, Default)]
struct Column {
    /// The weight that it would cover, or if it is chosen, that it alone covers.
    score: i64,
    per_cost: f64,
    changed: usize,
    /// A dropped column returns only after one of its rows has changed.
    is_asleep: bool,
}

#[derive(Clone, Copy, Default)]
struct Row {
    weight: i64,
    covers: u32,
    /// The exclusive or of its chosen columns, which is the column if there is one.
    owner: usize,
}

struct Search<'a> {
    instance: &'a Instance,
    columns: Vec<Column>,
    rows: Vec<Row>,
    chosen: Vec<usize>,
    bare: Vec<usize>,
    cost: f64,
    now: usize,
}

/// Takes so many steps from the `start`, always below the incumbent's cost, until that meets the `bound`.
pub(crate) fn search(
    instance: &Instance,
    start: &[usize],
    weights: &[i64],
    steps: usize,
    bound: f64,
    run: &mut Run<Solution>,
) -> Result<(), Stop> {
    let column = |it: usize| Column {
        score: instance.rows_of(it).map(|row| weights[row]).sum(),
        per_cost: 1.0 / instance.costs[it].max(1e-9),
        ..Column::default()
    };
    let mut search = Search {
        instance,
        columns: (0..instance.costs.len()).map(column).collect(),
        rows: weights.iter().map(|&weight| Row { weight, ..Row::default() }).collect(),
        chosen: Vec::new(),
        bare: (0..instance.rows()).collect(),
        cost: instance.granted_cost,
        now: 0,
    };
    start.iter().for_each(|&it| search.add(it));
    let (mut goal, mut newest) = (instance.goal(run), usize::MAX);
    for now in 1..=steps {
        search.now = now;
        while search.cost > goal && search.drop_one(newest) {}
        if search.bare.is_empty() {
            instance.offer(&search.chosen, run)?;
            goal = instance.goal(run);
            if bound > goal {
                break;
            }
            continue;
        } else if now % 1024 == 0 {
            run.poll()?;
        }
        for &row in &search.bare {
            search.rows[row].weight += 1;
            instance.columns_of(row).for_each(|it| search.columns[it].score += 1);
        }
        newest = search.best_for(search.bare[run.rng().below(search.bare.len())]);
        search.add(newest);
    }
    Ok(())
}

impl Search<'_> {
    fn best_for(&self, row: usize) -> usize {
        let (mut best, mut most) = (0, (-1.0, 0));
        for index in self.instance.columns_of(row) {
            let column = &self.columns[index];
            let worth = if column.is_asleep { 0.0 } else { column.score as f64 * column.per_cost };
            if worth > most.0 || worth == most.0 && column.changed < most.1 {
                (best, most) = (index, (worth, column.changed));
            }
        }
        best
    }

    fn add(&mut self, column: usize) {
        let score = self.columns[column].score;
        for index in self.instance.rows_of(column) {
            let row = &mut self.rows[index];
            match row.covers {
                0 => self
                    .instance
                    .columns_of(index)
                    .for_each(|it| self.columns[it].score -= row.weight),
                1 => self.columns[row.owner].score -= row.weight,
                _ => {}
            }
            (row.covers, row.owner) = (row.covers + 1, row.owner ^ column);
        }
        self.bare.retain(|&it| self.rows[it].covers == 0);
        self.columns[column] = Column { score, changed: self.now, ..self.columns[column] };
        self.chosen.push(column);
        self.cost += self.instance.costs[column];
    }

    /// Drops the column that is missed least, and the `newest` last. Says whether there was one.
    fn drop_one(&mut self, newest: usize) -> bool {
        let (mut place, mut least) = (0, f64::INFINITY);
        for (at, &it) in self.chosen.iter().enumerate() {
            let loss = self.columns[it].score as f64 * self.columns[it].per_cost;
            if loss < least && it != newest {
                (place, least) = (at, loss);
            }
        }
        if self.chosen.is_empty() {
            return false;
        }
        let column = self.chosen.remove(place);
        let score = self.columns[column].score;
        for index in self.instance.rows_of(column) {
            let row = &mut self.rows[index];
            (row.covers, row.owner) = (row.covers - 1, row.owner ^ column);
            if row.covers == 1 {
                self.columns[row.owner].score += row.weight;
            } else if row.covers == 0 {
                self.bare.push(index);
                for it in self.instance.columns_of(index) {
                    (self.columns[it].score, self.columns[it].is_asleep) =
                        (self.columns[it].score + row.weight, false);
                }
            }
        }
        self.columns[column] =
            Column { score, changed: self.now, is_asleep: true, ..self.columns[column] };
        self.cost -= self.instance.costs[column];
        true
    }
}
