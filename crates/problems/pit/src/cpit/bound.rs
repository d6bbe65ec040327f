//! The algorithm `lp-bound`, and the proof of its value.

use matheur_core::{Algorithm, Budget, Conclusion, Run, Sense, Stop};

use super::expansion::Expansion;
use super::master::Partition;
use super::reserve::Reserve;
use super::{Prices, Relaxation, Timetable, cones, critical, decomposition};
use crate::closure::Closure;
use crate::{Cpit, Mine, Schedule};

/// The algorithm `lp-bound`.
pub struct LpBound;

impl Algorithm<Cpit> for LpBound {
    const NAME: &'static str = "lp-bound";
    const SUMMARY: &'static str = "The LP relaxation, by critical multipliers or Bienstock-Zuckerberg; its solution mines nothing";
    const WORK: &'static str = "Bienstock-Zuckerberg steps";
    const FINITE: bool = true;
    type Parameters = ();

    fn solve(mine: &Mine, _: &(), run: &mut Run<Schedule>) -> Result<Conclusion, Stop> {
        let reserve = Reserve::new(mine, run)?;
        reserve.offer(&Timetable::empty(&reserve.mine), run)?;
        Ok(relax(&reserve, run)?.map_or(Conclusion::Proved, |_| Conclusion::Unproved))
    }
}

/// Solves the relaxation and reports its bound; none if it is infeasible.
pub(super) fn relax<S>(reserve: &Reserve, run: &mut Run<S>) -> Result<Option<Relaxation>, Stop> {
    let (mine, mut singles) = (&reserve.mine, Vec::new());
    for resource in (0..mine.resources.len()).filter(|_| reserve.is_pit) {
        let single = critical::solve(mine, resource, run)?;
        run.prove_bound(single.bound);
        if keeps_capacities(mine, &single.mined_by) {
            return Ok(Some(single));
        }
        singles.push(single);
    }
    // The shells of each single capacity are a good first guess at the parts.
    let expansion = Expansion::new(mine, &reserve.windows);
    let mut partition = Partition::by(expansion.nodes().map(|(_, period)| period));
    for Relaxation { mined_by, .. } in &singles {
        let shares = expansion
            .nodes()
            .map(|(block, period)| mined_by[block * mine.periods + period].to_bits());
        partition = Partition::by(partition.part_of.iter().zip(shares));
    }
    decompose(&expansion, partition, None, run)
}

/// Closes the periods in which a block's cone cannot fit, and solves the relaxation again if that cuts its
/// solution off.
pub(super) fn tighten<S>(
    reserve: &mut Reserve,
    relaxation: Relaxation,
    run: &mut Run<S>,
) -> Result<Option<Relaxation>, Stop> {
    let Reserve { mine, windows, .. } = reserve;
    cones::cones(mine).iter().for_each(|it| cones::postpone(mine, it, windows));
    windows.propagate(mine);
    let share = |block: usize, period: usize| relaxation.mined_by[block * mine.periods + period];
    let is_early = |block: usize| {
        windows.open(block).start.checked_sub(1).is_some_and(|it| share(block, it) > 0.0)
    };
    if !(0..mine.blocks()).any(is_early) {
        return Ok(Some(relaxation));
    }
    let expansion = Expansion::new(mine, windows);
    let partition = Partition::by(expansion.nodes().map(|it| (it.1, share(it.0, it.1).to_bits())));
    decompose(&expansion, partition, Some(relaxation.prices), run)
}

fn decompose<S>(
    expansion: &Expansion,
    partition: Partition,
    prices: Option<Prices>,
    run: &mut Run<S>,
) -> Result<Option<Relaxation>, Stop> {
    let step = |run: &mut Run<S>, bound| {
        run.prove_bound(bound);
        run.spend()
    };
    let relaxation =
        decomposition::solve(expansion, partition, prices, f64::NEG_INFINITY, run, step)?;
    run.prove_bound(relaxation.bound);
    Ok(Some(relaxation).filter(|it| it.bound.is_finite()))
}

fn keeps_capacities(mine: &Mine, mined_by: &[f64]) -> bool {
    mine.resources.iter().all(|resource| {
        let mut used_by = vec![0.0; mine.periods + 1];
        for (shares, amount) in mined_by.chunks(mine.periods).zip(&resource.amounts) {
            used_by[1..].iter_mut().zip(shares).for_each(|(used, share)| *used += share * amount);
        }
        used_by
            .windows(2)
            .zip(&resource.limits)
            .all(|(used, it)| used[1] - used[0] <= it.most * (1.0 + 1e-10))
    })
}

/// A solution of the LP relaxation and one of its dual, which can be checked with plain sums.
pub struct Certificate {
    /// For each block and period, the share that is mined by then.
    pub mined_by: Vec<Vec<f64>>,
    /// For each period and resource.
    pub prices: Vec<Vec<f64>>,
    /// The multipliers of the rows "this block and period is mined no more than that".
    pub flows: Vec<([(usize, usize); 2], f64)>,
}

/// The dual covers the whole mine, and not only its ultimate pit.
pub fn certify(mine: &Mine) -> Option<Certificate> {
    let run = &mut Run::<()>::new(Sense::Maximise, Budget::default(), 0);
    let reserve = Reserve::new(mine, run).ok()?;
    let relaxation = relax(&reserve, run).ok()??;
    let mut mined_by = vec![vec![0.0; mine.periods]; mine.blocks()];
    for (&block, shares) in reserve.blocks.iter().zip(relaxation.mined_by.chunks(mine.periods)) {
        mined_by[block as usize] = shares.to_vec();
    }
    let windows = super::Windows::widest(mine).ok()?;
    let expansion = Expansion::new(mine, &windows);
    let (mut closure, nodes) = (Closure::new(&expansion.graph), Vec::from_iter(expansion.nodes()));
    closure.solve(&expansion.weights(&relaxation.prices).1, run).ok()?;
    Some(Certificate {
        mined_by,
        prices: (0..mine.periods).map(|period| relaxation.prices.of(period).to_vec()).collect(),
        flows: closure.flows().map(|(from, to, flow)| ([nodes[from], nodes[to]], flow)).collect(),
    })
}
