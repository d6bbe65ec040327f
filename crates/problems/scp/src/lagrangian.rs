//! The Lagrangian heuristic with a core problem and fixing: section 2.4 of Caserta's survey, in the form
//! of Caprara, Fischetti and Toth 1999 (doi:10.1287/opre.47.5.730).

use matheur_core::{Algorithm, Conclusion, Run, Stop, parameters};
use matheur_search::exact::subgradient::Subgradient;

use crate::dual::{self, Dual};
use crate::{Instance, Scp, Solution, greedy};

/// The share of the rows that a refinement covers with columns of the incumbent, and its growth.
const LEAST_SHARE: f64 = 0.3;
const GROWTH: f64 = 1.1;
/// A dive fixes one more greedy column for so many rows.
const ROWS_FOR_A_COLUMN: usize = 200;

parameters! {
    pub struct Settings {
        /// The core's columns for each row; at 0 all columns are in it.
        core: usize = 5, Paper, Integer(0, 1000);
        /// Greedy covers, each after a subgradient step, between two fixings.
        covers: usize = 50, Ours, Integer(1, 100_000);
        /// Fix columns, in dives and refinements.
        fixing: bool = true, Ours, Switch;
    }
}

/// The algorithm `lagrangian`.
pub struct Lagrangian;

impl Algorithm<Scp> for Lagrangian {
    const NAME: &'static str = "lagrangian";
    const SUMMARY: &'static str =
        "Lagrangian heuristic with a core problem and fixing (Caserta's survey, 2.4)";
    const WORK: &'static str = "dives";
    const CHECK_WORK: u64 = 2;
    type Parameters = Settings;

    fn solve(
        instance: &Instance,
        settings: &Settings,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        let Some(root) = root(instance, settings.core, run)? else { return Ok(Conclusion::Proved) };
        let mut share = 0.0;
        while !instance.proves(root.bound, run) {
            run.spend()?;
            let before = instance.goal(run);
            settings.dive(instance, &root, if settings.fixing { share } else { 0.0 }, run)?;
            share = match share * GROWTH {
                1.0.. => 0.0,
                grown if instance.goal(run) == before => grown.max(LEAST_SHARE),
                _ => LEAST_SHARE,
            };
        }
        Ok(Conclusion::Proved)
    }
}

/// Offers a first cover, and climbs the dual; nothing if there is no cover.
pub(crate) fn root(
    instance: &Instance,
    core: usize,
    run: &mut Run<Solution>,
) -> Result<Option<Dual>, Stop> {
    if !instance.is_coverable() {
        return Ok(None);
    }
    let multipliers = dual::first_multipliers(instance);
    instance.offer(&greedy::cover(instance, &vec![0.0; instance.rows()]), run)?;
    let dual = dual::climb(instance, multipliers, 1.0, core, run)?;
    instance.offer(&greedy::cover(instance, &dual.multipliers), run).map(|()| Some(dual))
}

impl Settings {
    /// Takes the incumbent's soundest columns for a `share` of the rows. Then it climbs, covers and
    /// fixes in turn, until what is left can hold no better solution.
    pub(crate) fn dive(
        &self,
        whole: &Instance,
        root: &Dual,
        share: f64,
        run: &mut Run<Solution>,
    ) -> Result<(), Stop> {
        let reduced = dual::reduced_costs(whole, &root.multipliers);
        let hopeful = (0..reduced.len()).filter(|&it| root.bound + reduced[it] <= whole.goal(run));
        let (mut part, rows) = whole.part(&soundest(whole, root, &reduced, share, run), hopeful);
        let mut multipliers = Vec::from_iter(
            rows.iter().map(|&it| root.multipliers[it] * run.rng().between(0.9, 1.1)),
        );
        while part.is_coverable() && part.rows() > 0 {
            let dual = dual::climb(&part, multipliers, 0.1, self.core, run)?;
            if dual.bound > part.goal(run) {
                return Ok(());
            }
            let reduced = dual::reduced_costs(&part, &dual.multipliers);
            let columns = if self.core == 0 {
                (0..reduced.len()).collect()
            } else {
                dual::core(&part, &reduced, self.core)
            };
            let (core, mut ascent) = (
                part.part(&[], columns.iter().copied()).0,
                Subgradient::new(dual.multipliers.clone(), 0.1),
            );
            for _ in 0..self.covers {
                run.poll()?;
                core.offer(&greedy::cover(&core, &ascent.multipliers), run)?;
                dual::step(&core, &mut ascent, run);
            }
            if !self.fixing {
                return Ok(());
            }
            let mut taken = alone_in_their_rows(&part, &reduced);
            let first = greedy::cover(&core, &dual.multipliers)
                .into_iter()
                .map(|it| columns[it])
                .filter(|it| !taken.contains(it));
            taken.extend(Vec::from_iter(first.take((whole.rows() / ROWS_FOR_A_COLUMN).max(1))));
            let (smaller, rows) = part.part(
                &taken,
                (0..reduced.len()).filter(|&it| dual.bound + reduced[it] <= part.goal(run)),
            );
            (part, multipliers) = (smaller, rows.iter().map(|&it| dual.multipliers[it]).collect());
        }
        if part.rows() == 0 { part.offer(&[], run) } else { Ok(()) }
    }
}

/// The columns of negative reduced cost that share no row with another such.
fn alone_in_their_rows(instance: &Instance, reduced: &[f64]) -> Vec<usize> {
    let (negative, mut covers) = (
        Vec::from_iter((0..reduced.len()).filter(|&it| reduced[it] < -1e-3)),
        vec![0; instance.rows()],
    );
    negative.iter().flat_map(|&it| instance.rows_of(it)).for_each(|row| covers[row] += 1);
    negative.into_iter().filter(|&it| instance.rows_of(it).all(|row| covers[row] == 1)).collect()
}

/// The incumbent's columns that add least to its gap, until they cover a `share` of the rows.
fn soundest(
    instance: &Instance,
    root: &Dual,
    reduced: &[f64],
    share: f64,
    run: &Run<Solution>,
) -> Vec<usize> {
    let (mut columns, mut covers) = (
        run.incumbent().map_or(Vec::new(), |it| instance.places(&it.1)),
        vec![0.0; instance.rows()],
    );
    columns.iter().flat_map(|&it| instance.rows_of(it)).for_each(|row| covers[row] += 1.0);
    let gap = |it: usize| {
        reduced[it].max(0.0)
            + instance
                .rows_of(it)
                .map(|row| root.multipliers[row] * (1.0 - 1.0 / covers[row]))
                .sum::<f64>()
    };
    columns.sort_by(|&a, &b| gap(a).total_cmp(&gap(b)));
    let mut covered = 0.0;
    columns.retain(|&it| {
        covered +=
            instance.rows_of(it).filter(|&row| std::mem::take(&mut covers[row]) > 0.0).count()
                as f64;
        covered <= share * instance.rows() as f64
    });
    columns
}
