//! The Lagrangian dual of the rows, climbed on a core of columns that is priced anew now and then.

use matheur_core::tolerance::ROUNDING;
use matheur_core::{Run, Stop};
use matheur_search::exact::subgradient::Subgradient;

use crate::{Instance, Solution};

/// The climb ends at this factor on its step.
const SETTLED: f64 = 2e-3;
/// The steps between two pricings.
const SHORTEST_SPELL: usize = 10;
const LONGEST_SPELL: usize = 60;
const DRIFT: f64 = 0.01;

/// Multipliers with their bound, which counts the granted columns.
pub(crate) struct Dual {
    pub(crate) multipliers: Vec<f64>,
    pub(crate) bound: f64,
}

/// Each row's least cost for a row of any of its columns.
pub(crate) fn first_multipliers(instance: &Instance) -> Vec<f64> {
    let share = |column: usize| instance.costs[column] / instance.rows_of(column).len() as f64;
    (0..instance.rows())
        .map(|row| instance.columns_of(row).map(share).fold(f64::INFINITY, f64::min))
        .collect()
}

#[inline]
fn reduced_cost(instance: &Instance, multipliers: &[f64], column: usize) -> f64 {
    instance.costs[column] - instance.rows_of(column).map(|row| multipliers[row]).sum::<f64>()
}

pub(crate) fn reduced_costs(instance: &Instance, multipliers: &[f64]) -> Vec<f64> {
    (0..instance.costs.len()).map(|it| reduced_cost(instance, multipliers, it)).collect()
}

/// Solves the relaxation, and takes a step toward the incumbent's cost.
pub(crate) fn step(instance: &Instance, ascent: &mut Subgradient, run: &Run<Solution>) {
    let (mut value, mut slope) = (
        instance.granted_cost + ascent.multipliers.iter().sum::<f64>(),
        vec![1.0; instance.rows()],
    );
    for column in 0..instance.costs.len() {
        let cost = reduced_cost(instance, &ascent.multipliers, column);
        if cost < 0.0 {
            value += cost;
            instance.rows_of(column).for_each(|row| slope[row] -= 1.0);
        }
    }
    ascent.step(value, &slope, run.incumbent().map_or(1.1 * value, |it| it.0));
}

/// For each row so many columns of least reduced cost, in order.
pub(crate) fn core(instance: &Instance, reduced: &[f64], per_row: usize) -> Vec<usize> {
    let (mut is_core, mut least) = (vec![false; reduced.len()], Vec::<usize>::new());
    for row in 0..instance.rows() {
        let mut worst = f64::INFINITY;
        for column in instance.columns_of(row) {
            if reduced[column] < worst {
                least.insert(least.partition_point(|&it| reduced[it] <= reduced[column]), column);
                least.truncate(per_row);
                worst = least.get(per_row - 1).map_or(worst, |&it| reduced[it]);
            }
        }
        least.drain(..).for_each(|it| is_core[it] = true);
    }
    (0..reduced.len()).filter(|&it| is_core[it] || reduced[it] < 0.0).collect()
}

/// The columns of a `cover`, and those of the core that the `bound` lets into a better one, in order.
pub(crate) fn core_around(
    instance: &Instance,
    cover: &[usize],
    bound: f64,
    reduced: &[f64],
    per_row: usize,
    run: &Run<Solution>,
) -> Vec<usize> {
    let mut columns = core(instance, reduced, per_row);
    columns.retain(|&column| bound + reduced[column] <= instance.goal(run));
    columns.extend(cover);
    columns.sort_unstable();
    columns.dedup();
    columns
}

/// Climbs from `multipliers` with steps of `factor` at first, on cores of `per_row` columns for a row, or
/// at 0 on all. It ends early once no better solution can be in the instance.
pub(crate) fn climb(
    instance: &Instance,
    multipliers: Vec<f64>,
    factor: f64,
    per_row: usize,
    run: &mut Run<Solution>,
) -> Result<Dual, Stop> {
    let mut best = Dual { multipliers: multipliers.clone(), bound: f64::NEG_INFINITY };
    let (mut ascent, mut spell) = (Subgradient::new(multipliers, factor), SHORTEST_SPELL);
    let mut is_core = vec![false; instance.costs.len()];
    for _ in 0..200 {
        run.poll()?;
        let reduced = reduced_costs(instance, &ascent.best);
        let bound = instance.granted_cost
            + ascent.best.iter().sum::<f64>()
            + reduced.iter().map(|it| it.min(0.0)).sum::<f64>();
        // Beside a huge cost, rounding could lift the bound over the optimum.
        let gainers = reduced.iter().zip(&instance.costs).filter(|it| *it.0 <= ROUNDING * it.1);
        let size = bound.abs() + 2.0 * gainers.map(|(reduced, cost)| cost - reduced).sum::<f64>();
        let safe = bound - (instance.rows() + 8) as f64 * f64::EPSILON * size;
        if safe > best.bound {
            best = Dual { multipliers: ascent.best.clone(), bound: safe };
        }
        // A core that promised much more than there is must be priced again soon, and has settled nothing.
        if ascent.value - bound > DRIFT * bound.abs() {
            (spell, ascent.factor) = (SHORTEST_SPELL, ascent.factor.max(factor / 8.0));
        }
        if ascent.factor < SETTLED || best.bound > instance.goal(run) {
            break;
        }
        // Columns stay in the core, or the multipliers would swing between what it lacks.
        if per_row > 0 {
            core(instance, &reduced, per_row).into_iter().for_each(|it| is_core[it] = true);
        }
        let core = (per_row > 0)
            .then(|| instance.part(&[], (0..reduced.len()).filter(|&it| is_core[it])).0);
        ascent.value = bound;
        (0..spell).for_each(|_| step(core.as_ref().unwrap_or(instance), &mut ascent, run));
        spell = LONGEST_SPELL.min(spell + SHORTEST_SPELL);
    }
    Ok(best)
}
