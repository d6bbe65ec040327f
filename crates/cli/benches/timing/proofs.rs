//! Tables of the time to a proof.

use std::collections::BTreeMap;

use matheur_stats::{mean, shifted_geometric_mean};

use super::{Fallible, Instance, baseline, solve};

const SHIFT_SECONDS: f64 = 0.1;

/// `exact` alone.
pub(crate) fn by_class<'a>(
    instances: impl Iterator<Item = &'a Instance>,
    cutoff: f64,
    class: fn(&str) -> &str,
) -> Fallible<()> {
    let mut classes: BTreeMap<&str, Vec<(f64, bool)>> = BTreeMap::new();
    for instance in instances {
        let run = solve(instance, cutoff, "--algo exact")?;
        let runs = classes.entry(class(&instance.id)).or_default();
        runs.push((run.counted(instance, cutoff)?, run.proves(instance)?));
    }
    println!("\n| class | proved | mean, s | slowest, s |\n|---|--:|--:|--:|");
    for (class, runs) in classes {
        let (seconds, proved) =
            (Vec::from_iter(runs.iter().map(|it| it.0)), runs.iter().filter(|it| it.1).count());
        let (mean, slowest) =
            (mean(&seconds).unwrap_or(f64::NAN), seconds.iter().copied().fold(0.0, f64::max));
        println!("| {class} | {proved} of {} | {mean:.3} | {slowest:.2} |", runs.len());
    }
    Ok(())
}

/// `exact` against the fastest of the `solvers` on each instance. The first, third and so on are the half
/// that it may have been tuned on.
pub(crate) fn race<'a>(
    instances: impl Iterator<Item = &'a Instance>,
    cutoff: f64,
    solvers: &[&str],
) -> Fallible<()> {
    let mut all = Vec::new();
    for instance in instances {
        let mut theirs = cutoff;
        for solver in solvers {
            // Only the fastest counts, so a later one needs no more time than that.
            let limit = theirs.ceil();
            theirs = theirs.min(baseline(instance, solver, limit, "")?.counted(instance, limit)?);
        }
        all.push([solve(instance, cutoff, "--algo exact")?.counted(instance, cutoff)?, theirs]);
    }
    let peer = solvers.join(" or ");
    println!("\n| instances | exact, s (proofs) | {peer}, s (proofs) | faster by | least ratio |");
    println!("|---|--:|--:|--:|--:|");
    let half = |first: usize| Vec::from_iter(all.iter().copied().skip(first).step_by(2));
    let proved = Vec::from_iter(all.iter().copied().filter(|it| it[1] < cutoff));
    for (name, runs) in [("odd", half(0)), ("even", half(1)), ("proved by the peer", proved)] {
        let [(ours, own_proofs), (theirs, proofs)] = [0, 1].map(|side| {
            let seconds = Vec::from_iter(runs.iter().map(|it| it[side]));
            let proofs = seconds.iter().filter(|&&it| it < cutoff).count();
            (shifted_geometric_mean(&seconds, SHIFT_SECONDS).unwrap_or(f64::NAN), proofs)
        });
        let ratios = runs.iter().map(|it| (it[1] + SHIFT_SECONDS) / (it[0] + SHIFT_SECONDS));
        println!(
            "| {name}: {} | {ours:.3} ({own_proofs}) | {theirs:.2} ({proofs}) | {:.1} | {:.1} |",
            runs.len(),
            theirs / ours,
            ratios.fold(f64::INFINITY, f64::min)
        );
    }
    Ok(())
}
