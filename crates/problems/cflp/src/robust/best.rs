//! Our strongest heuristic for the ellipsoid. The native solver picks sites for a plain instance
//! whose capacities keep a guessed margin, and flows are fitted to the true margins. Then the MIP
//! solver takes a growing kernel of sites.

use matheur_core::{Algorithm, Conclusion, Run, Stop};
use matheur_mip::Choice;

use super::{EllipsoidCflp, Uncertain, loads, priced};
use crate::exact::{BranchAndBound, Start};
use crate::{Best, Instance, Solution, mip};

/// The guessed margin is tried at these multiples.
const GUESSES: [f64; 5] = [1.0, 0.9, 1.15, 0.7, 1.5];
const NODES: u64 = 300;
const MAX_FITS: usize = 60;

impl Algorithm<EllipsoidCflp> for Best {
    const NAME: &'static str = "best";
    const SUMMARY: &'static str =
        "Guessed margins, then a kernel search, the suite's own strongest heuristic";
    const WORK: &'static str = "guesses, and then kernels";
    const CHECK_WORK: u64 = 5;
    type Parameters = Choice;

    fn solve(
        instance: &Uncertain,
        choice: &Choice,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        let (data, mut ranking) = (&instance.nominal, Vec::new());
        for guess in GUESSES {
            run.spend()?;
            let plain = with_margins(data, guess * instance.radius());
            let (mut solver, mut inner) = (BranchAndBound::new(&plain), run.inner(Some(NODES)));
            let result = solver.solve(&vec![false; data.sites()], None, Start::Cold, &mut inner);
            let found =
                inner.take_incumbent().and_then(|it| fit(data, instance.radius(), &it.1.open));
            if let Some((cost, solution)) = found {
                run.offer(cost, solution)?;
            }
            if let Err(stop) = result
                && stop != Stop::WorkLimit
            {
                return Err(run.adopt(stop, &inner));
            }
            ranking.extend(solver.root_ranking().iter().map(|it| it.site).enumerate());
        }
        ranking.sort_unstable();
        let mut extra = 0;
        loop {
            run.spend()?;
            let (cutoff, mut kernel) = match run.incumbent() {
                Some((cost, solution)) => (Some(*cost), solution.open.clone()),
                None => (None, Vec::new()),
            };
            let size = (kernel.len() + extra).min(data.sites());
            for site in ranking.iter().map(|it| it.1).chain(0..data.sites()) {
                if kernel.len() < size && !kernel.contains(&site) {
                    kernel.push(site);
                }
            }
            let (is_whole, available) = (size == data.sites(), |site| kernel.contains(&site));
            let mut conclusion = Conclusion::Unproved;
            run.delegate(u64::MAX, is_whole, |inner| {
                let solver = choice.solver();
                conclusion =
                    mip::solve::<EllipsoidCflp>(solver, instance, available, cutoff, inner)?;
                Ok(())
            })?;
            if is_whole && conclusion == Conclusion::Unproved {
                return Ok(conclusion);
            } else if is_whole {
                // With no uncertainty the model is linear, and a solver that is cut off gives no bound.
                run.prove_bound(run.incumbent().map_or(f64::INFINITY, |it| it.0));
                return Ok(Conclusion::Proved);
            }
            extra = 2 * extra + 2;
        }
    }
}

/// The plain instance whose sites keep the margin that typical customers would need.
fn with_margins(data: &Instance, radius: f64) -> Instance {
    let typical =
        data.demands.iter().map(|it| it * it).sum::<f64>() / data.total_demand().max(1e-9);
    let half = 0.5 * radius * typical.sqrt();
    let mut plain = data.clone();
    for capacity in &mut plain.capacities {
        // The load L with L + radius·√(L·typical) = capacity.
        let root = (half * half + *capacity).sqrt() - half;
        *capacity = if radius > 0.0 { root * root } else { *capacity };
    }
    plain
}

/// The best feasible flows that are met as the sites' margins are set to those of the last flows.
fn fit(data: &Instance, radius: f64, open: &[usize]) -> Option<(f64, Solution)> {
    let (mut plain, mut best) = (with_margins(data, radius), None::<(f64, Solution)>);
    for round in 0..MAX_FITS {
        let Some(flows) = plain.serve_from(open).and_then(|it| it.1.flows) else { break };
        for (site, (_, margin)) in loads(data, radius, &flows).into_iter().enumerate() {
            let room = (data.capacities[site] - margin).max(0.0);
            // At last margins only grow, so that they cannot swing for ever.
            plain.capacities[site] =
                if round < MAX_FITS / 2 { room } else { room.min(plain.capacities[site]) };
        }
        best = priced(data, radius, flows)
            .filter(|it| best.as_ref().is_none_or(|best| it.0 < best.0))
            .or(best);
    }
    best
}
