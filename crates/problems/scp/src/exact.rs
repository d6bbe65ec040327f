//! Depth-first branch and bound on the Lagrangian bound, with fixing by reduced cost.

use matheur_core::{Algorithm, Conclusion, Run, Stop};

use crate::{Best, Instance, Scp, Solution, dual, greedy};

const HEURISTIC_ROUNDS: u64 = 2;

/// The algorithm `exact`.
pub struct Exact;

impl Algorithm<Scp> for Exact {
    const NAME: &'static str = "exact";
    const SUMMARY: &'static str = "Branch and bound on the Lagrangian bound";
    const WORK: &'static str = "nodes";
    const EXACT: bool = true;
    type Parameters = ();

    fn solve(instance: &Instance, _: &(), run: &mut Run<Solution>) -> Result<Conclusion, Stop> {
        if run
            .delegate(HEURISTIC_ROUNDS, true, |inner| Best::solve(instance, &(), inner).map(drop))?
        {
            return Ok(Conclusion::Proved);
        }
        let mut open = vec![(instance.clone(), dual::first_multipliers(instance))];
        while let Some((part, multipliers)) = open.pop() {
            run.spend()?;
            if part.rows() == 0 {
                part.offer(&[], run)?;
            } else if part.is_coverable() {
                branch(&part, multipliers, &mut open, run)?;
            }
        }
        instance.proves(f64::INFINITY, run);
        Ok(Conclusion::Proved)
    }
}

fn branch(
    part: &Instance,
    multipliers: Vec<f64>,
    open: &mut Vec<(Instance, Vec<f64>)>,
    run: &mut Run<Solution>,
) -> Result<(), Stop> {
    let dual = dual::climb(part, multipliers, 0.5, 0, run)?;
    if dual.bound > part.goal(run) {
        return Ok(());
    }
    part.offer(&greedy::cover(part, &dual.multipliers), run)?;
    let (reduced, slack) =
        (dual::reduced_costs(part, &dual.multipliers), part.goal(run) - dual.bound);
    let hopeful = || (0..reduced.len()).filter(|&it| reduced[it] <= slack);
    let mut taken = Vec::from_iter(hopeful().filter(|&it| -reduced[it] > slack));
    let mut add = |taken: &[usize], banned: Option<usize>| {
        let (child, rows) = part.part(taken, hopeful().filter(|&it| Some(it) != banned));
        open.push((child, rows.iter().map(|&it| dual.multipliers[it]).collect()));
    };
    // The row with the highest price, and its cheapest column.
    let row = (0..part.rows()).max_by(|&a, &b| dual.multipliers[a].total_cmp(&dual.multipliers[b]));
    let columns = row.into_iter().flat_map(|it| part.columns_of(it));
    let Some(column) =
        columns.min_by(|&a, &b| reduced[a].total_cmp(&reduced[b])).filter(|_| slack >= 0.0)
    else {
        return Ok(());
    };
    if !taken.contains(&column) {
        add(&taken, Some(column));
        taken.push(column);
    }
    add(&taken, None);
    Ok(())
}
