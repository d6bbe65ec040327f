//! Asking whether a subproblem can beat a value, which is far cheaper than solving it.

use matheur_core::{Run, Stop};

use super::Subsolver;

/// A relative gain below this is rounding noise. It is ten times the native solvers' tolerance.
const NOISE: f64 = matheur_core::tolerance::TIE;

pub(super) fn noise(objective: f64) -> f64 {
    NOISE * objective.abs().max(1.0)
}

/// Whether the subproblem has a solution that beats `value`. The caller may know of a binary that
/// is `needed` in any such solution.
pub(crate) fn may_beat<S: Clone>(
    subsolver: &mut dyn Subsolver<S>,
    forbidden: &[bool],
    needed: Option<usize>,
    value: f64,
    run: &mut Run<S>,
) -> Result<bool, Stop> {
    // Halfway into the noise, so that the subsolver's own tolerance hides no real gain.
    let cutoff = run.sense().worsen(value, -noise(value) / 2.0);
    let screen = |inner: &mut Run<S>| subsolver.screen(forbidden, needed, cutoff, inner);
    let (result, inner) = run.watch(run.inner(None).until(cutoff), screen);
    match result {
        Ok(()) | Err(Stop::Target) => Ok(inner.incumbent().is_some()),
        Err(stop) => Err(run.adopt(stop, &inner)),
    }
}
