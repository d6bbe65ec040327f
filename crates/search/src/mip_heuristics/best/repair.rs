//! From values that violate some rows to a solution: those rows get a slack, and subproblems around them
//! lessen it (after Fischetti and Lodi 2008).

use matheur_core::Stop;
use matheur_mip::{Emphasis, Model};

use super::neighbourhoods::{Neighbourhoods, favour_used};
use crate::mip_heuristics::explorer::Explorer;

/// The integer columns that are free at first, and the factor on them after a subproblem that was solved.
const FIRST_COUNT: f64 = 50.0;
const GROWTH: f64 = 1.4;
/// Subproblems that are too hard to gain anything, after which the repair ends.
const PATIENCE: u32 = 3;

/// Ends with an incumbent, or when it is stuck.
pub(super) fn repair(
    mut values: Vec<f64>,
    neighbourhoods: &Neighbourhoods,
    explorer: &mut Explorer,
) -> Result<(), Stop> {
    let (mut count, mut failures) = (FIRST_COUNT, 0);
    while failures < PATIENCE && count < 2.0 * explorer.integers.len() as f64 + FIRST_COUNT {
        let (whole, mut model) = (&explorer.model, Model::default());
        for column in whole.columns() {
            let (low, high) = whole.range(column);
            if whole.is_integer(column) {
                model.integer(0.0, low..=high)
            } else {
                model.continuous(0.0, low..=high)
            };
        }
        let (mut seeds, mut total) = (Vec::new(), 0.0);
        for (range, terms) in whole.rows() {
            let sum: f64 = terms.iter().map(|it| it.1 * it.0.value(&values)).sum();
            let lack = sum.max(*range.start()).min(*range.end()) - sum;
            let slack = (lack.abs() > 1e-7).then(|| {
                let size = terms.iter().map(|it| it.1.abs()).fold(1e-6, f64::max);
                seeds.push(terms);
                total += lack.abs() / size;
                (model.continuous(1.0, 0.0..=f64::INFINITY), size.copysign(lack))
            });
            model.row(range, terms.iter().copied().chain(slack));
        }
        if seeds.is_empty() {
            return explorer.adopt(values).map(drop);
        }
        let mut seeds = Vec::from_iter(seeds.into_iter().flatten().map(|it| it.0.index()));
        explorer.rng().shuffle(&mut seeds);
        seeds.truncate(count as usize / 2);
        let mut order = neighbourhoods.around(&seeds, explorer.rng());
        favour_used(&mut order, count as usize, &values);
        for column in order.into_iter().skip(count as usize) {
            model.fix(column, column.value(&values).round());
        }
        model.set_emphasis(Emphasis::Light);
        let explored = explorer.solve_aside(&model, Some(0.999 * total), false)?;
        count *= if explored.is_complete { GROWTH } else { 1.0 / GROWTH };
        match explored.found {
            Some(found) => values = found.values[..values.len()].to_vec(),
            None => failures += u32::from(!explored.is_complete),
        }
    }
    Ok(())
}
