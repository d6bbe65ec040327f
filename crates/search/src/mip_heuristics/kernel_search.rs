//! Kernel search (Angelelli, Mansini and Speranza 2010, doi:10.1016/j.cor.2010.02.002), with the general
//! integers and the first feasible kernel of Guastaroba, Savelsbergh and Speranza 2017.

use matheur_core::{Algorithm, Conclusion, Run, Start, Stop, parameters};
use matheur_mip::{AnyMip, Column, Point, Program};

use super::explorer::{Explorer, SubproblemLimits};

const USED: f64 = 1e-6;

parameters! {
    pub struct Settings {
        /// The size of a bucket, as a share of the first kernel.
        bucket: f64 = 1.0, Paper, Real(1e-3, 1e3);
    }
}

/// The algorithm `kernel-search`.
pub struct KernelSearch;

impl Algorithm<AnyMip> for KernelSearch {
    const NAME: &'static str = "kernel-search";
    const SUMMARY: &'static str = "Kernel search (Angelelli et al. 2010)";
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
    let (root, whole) = (explorer.root()?, explorer.model.clone());
    let low = |column: Column| whole.range(column).0.ceil();
    let is_unused =
        |column: Column, values: &[f64]| (column.value(values) - low(column)).abs() < USED;
    // The kernel is all that is not `outside`.
    let mut outside =
        Vec::from_iter(explorer.integers.iter().copied().filter(|&it| is_unused(it, &root.values)));
    if let Some(start) = &explorer.best {
        outside.retain(|&column| is_unused(column, &start.values));
    }
    outside.sort_by(|a, b| a.value(&root.reduced_costs).total_cmp(&b.value(&root.reduced_costs)));
    let size = ((settings.bucket * (explorer.integers.len() - outside.len()) as f64).ceil()
        as usize)
        .max(1);
    let without = |columns: &mut dyn Iterator<Item = &Column>| {
        let mut model = whole.clone();
        columns.for_each(|&it| model.narrow(it, low(it)..=low(it)));
        model
    };
    let mut growth = size;
    while explorer.improve(&without(&mut outside.iter()))?.found.is_none()
        && explorer.best.is_none()
    {
        if outside.is_empty() {
            return explorer.finish();
        }
        outside.drain(..growth.min(outside.len()));
        growth *= 2;
    }
    let mut rejected = Vec::new();
    while !outside.is_empty() {
        let bucket = Vec::from_iter(outside.drain(..size.min(outside.len())));
        let mut model = without(&mut outside.iter().chain(&rejected));
        model.row(
            1.0 + bucket.iter().map(|&it| low(it)).sum::<f64>()..=f64::INFINITY,
            bucket.iter().map(|&it| (it, 1.0)),
        );
        let found = explorer.improve(&model)?.found;
        rejected.extend(
            bucket
                .into_iter()
                .filter(|&column| found.as_ref().is_none_or(|it| is_unused(column, &it.values))),
        );
    }
    Ok(())
}
