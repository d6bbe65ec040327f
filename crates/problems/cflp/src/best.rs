//! Our strongest heuristic: a kernel search guided by the Lagrangian relaxation.
//!
//! The root relaxation ranks the sites and rules some out. Each round then frees the incumbent's
//! sites and a randomised choice of well-ranked others, and gives that kernel a short branch and
//! bound. The kernel grows while it is searched completely, and shrinks when it is not. Between
//! kernels, small regions around the incumbent are searched. Without capacities, a tabu search comes before
//! the root and each kernel.

use matheur_core::{Algorithm, Conclusion, Run, Stop, parameters};
use matheur_search::exact::tree::Brancher;

use crate::Solution;
use crate::exact::{BranchAndBound, Regions, Start};
use crate::formulation::Plain;
use crate::uncapacitated::Tabu;

/// The tabu search ends after so many steps for each site that gain nothing, or after the second number.
const PATIENCE: u64 = 100;
const MOST_PATIENCE: u64 = 75_000;

parameters! {
    pub struct Kernel {
        /// Sites in the first kernel besides the incumbent's.
        extra_sites: usize = 8, Ours, Integer(1, 10_000);
        /// Nodes for the first kernel; the limit grows each time that it is hit.
        nodes: u64 = 50, Ours, Integer(1, 1_000_000_000);
        /// Regions in a row that fail before the next kernel, for each open site.
        regions: usize = 2, Ours, Integer(0, 10_000);
    }
}

/// The algorithm `best`.
pub struct Best;

impl<P: Plain> Algorithm<P> for Best {
    const NAME: &'static str = "best";
    const SUMMARY: &'static str = "Lagrangian kernel search, the suite's own strongest heuristic";
    const WORK: &'static str = "kernels and regions searched, the root among them";
    type Parameters = Kernel;

    fn solve(
        instance: &P::Instance,
        kernel: &Kernel,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        let instance = P::plain(instance);
        let mut tabu = (!P::HAS_CAPACITIES).then(|| Tabu::new(instance));
        let patience = MOST_PATIENCE.min(PATIENCE * instance.sites() as u64);
        tabu.iter_mut().try_for_each(|tabu| tabu.search(patience, run))?;
        let mut solver = BranchAndBound::new(instance);
        if round(&mut solver, &vec![false; instance.sites()], 1, true, run)? {
            return Ok(Conclusion::Proved);
        }
        let ranking = solver.root_ranking().to_vec();
        let (mut local, mut regions) =
            (solver.clone(), Regions::new(run.rng().below(usize::MAX) as u64));
        let (mut extra, mut nodes) = (kernel.extra_sites, kernel.nodes);
        loop {
            // It keeps pace with the kernels.
            let patience = patience.saturating_mul(nodes / kernel.nodes);
            tabu.iter_mut().try_for_each(|tabu| tabu.search(patience, run))?;
            let (cutoff, open) = match run.incumbent() {
                Some((objective, solution)) => (*objective, solution.open.clone()),
                None => (f64::INFINITY, Vec::new()),
            };
            let hopeful = ranking.iter().filter(|it| it.bound < cutoff && !open.contains(&it.site));
            // Each rank is blurred by a random factor, so that kernels differ.
            let mut others: Vec<(f64, usize)> = (hopeful.enumerate())
                .map(|(rank, it)| ((rank + 1) as f64 * run.rng().between(0.3, 1.0), it.site))
                .collect();
            others.sort_by(|a, b| a.0.total_cmp(&b.0));

            let mut forbidden = vec![true; instance.sites()];
            for site in others.iter().take(extra).map(|it| it.1).chain(open) {
                forbidden[site] = false;
            }
            let is_whole = extra >= others.len();
            if !round(&mut solver, &forbidden, nodes, is_whole, run)? {
                extra = (extra.min(others.len()) * 3 / 4).max(1);
                nodes = nodes.saturating_add(nodes.div_ceil(4));
            } else if is_whole {
                return Ok(Conclusion::Proved);
            } else {
                extra += extra.div_ceil(2);
            }
            polish(&mut local, &mut regions, kernel.regions, run)?;
        }
    }
}

/// Searches regions around the incumbent, until `patience` for each open site have failed in a row.
fn polish(
    solver: &mut BranchAndBound,
    regions: &mut Regions,
    patience: usize,
    run: &mut Run<Solution>,
) -> Result<(), Stop> {
    let Some((cost, solution)) = run.incumbent() else { return Ok(()) };
    solver.note_solution(*cost, solution);
    let (limit, mut failures) = (patience * solution.open.len(), 0);
    while failures < limit {
        run.spend()?;
        let before = solver.upper();
        solver.search_region(regions, run)?;
        failures = if solver.upper() < before { 0 } else { failures + 1 };
    }
    Ok(())
}

/// Searches one kernel for a better solution, and says whether the search was complete. Its bound
/// holds for the instance if the kernel `is_whole`: no better solution uses a site outside it.
fn round(
    solver: &mut BranchAndBound,
    forbidden: &[bool],
    nodes: u64,
    is_whole: bool,
    run: &mut Run<Solution>,
) -> Result<bool, Stop> {
    run.spend()?;
    let cutoff = run.incumbent().map(|(objective, _)| *objective);
    run.delegate(nodes, is_whole, |inner| solver.solve(forbidden, cutoff, Start::Warm, inner))
}
