//! The corridor method (Sniedovich and Voß 2006) around a Lagrangian solution: Algorithms 1 and 2 in
//! section 2.3 of Caserta's survey. `docs/problems/survey.md` lists our choices.

use std::collections::HashSet;

use matheur_core::{Algorithm, Conclusion, Problem, Run, Stop, parameters};
use matheur_mip::{Column, Model};

use crate::subproblems::restriction::SubsolverKind;

/// The factor on the width of a corridor that holds no solution.
const WIDENING: f64 = 1.1;
/// The search ends when so many centres in a row were met before.
const MAX_REPEATS: usize = 100;

/// A problem with a Lagrangian relaxation that sets its binaries. Implementing it makes `corridor`
/// available.
pub trait Guided: Problem {
    fn guide(instance: &Self::Instance, kind: SubsolverKind)
    -> Box<dyn Guide<Self::Solution> + '_>;
}

/// The survey's incumbent generator and its method M.
pub trait Guide<S> {
    /// Updates the multipliers so many times, and returns the relaxed problem's binaries.
    fn centre(&mut self, steps: usize, incumbent: Option<f64>) -> Vec<bool>;

    /// Solves the problem within the corridor, offering its solutions to `run`.
    fn explore(&mut self, corridor: &Hamming, run: &mut Run<S>) -> Result<(), Stop>;
}

/// The binary vectors that differ from `centre` in at most `radius` places: equation 20.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Hamming {
    pub centre: Vec<bool>,
    pub radius: usize,
}

impl Hamming {
    /// Whether it holds the vector with just these binaries at 1.
    pub fn contains(&self, ones: &[usize]) -> bool {
        let shared = ones.iter().filter(|&&binary| self.centre[binary]).count();
        ones.len() + self.centre.iter().filter(|&&it| it).count() - 2 * shared <= self.radius
    }

    /// Adds it to a model, given a column for each binary.
    pub fn confine(&self, model: &mut Model, columns: impl Iterator<Item = Column>) {
        let ones = self.centre.iter().filter(|&&it| it).count();
        let terms =
            columns.zip(&self.centre).map(|(it, &is_one)| (it, if is_one { -1.0 } else { 1.0 }));
        model.row(f64::NEG_INFINITY..=self.radius as f64 - ones as f64, terms);
    }
}

parameters! {
    pub struct Width {
        /// Share of the binaries that may differ from the Lagrangian solution: the survey's γ.
        width: f64 = 0.1, Ours, Real(1e-6, 1.0);
        /// Subgradient steps before each corridor.
        steps: usize = 30, Ours, Integer(1, 100_000);
        /// Nodes for one corridor; the limit doubles each time that it is hit with no solution.
        nodes: u64 = 200, Ours, Integer(1, 1_000_000_000);
        /// Solver of the corridors; the survey uses a MIP solver.
        subsolver: SubsolverKind = "native", Ours, Choice(SubsolverKind::NAMES);
    }
}

/// The algorithm `corridor`.
pub struct Corridor;

impl<P: Guided> Algorithm<P> for Corridor {
    const NAME: &'static str = "corridor";
    const SUMMARY: &'static str =
        "Corridor method from a Lagrangian start (Caserta's survey, 2.3.2)";
    const WORK: &'static str = "corridors, whether searched or met before";
    const CHECK_WORK: u64 = 5;
    type Parameters = Width;

    fn solve(
        instance: &P::Instance,
        settings: &Width,
        run: &mut Run<P::Solution>,
    ) -> Result<Conclusion, Stop> {
        let mut guide = P::guide(instance, settings.subsolver);
        let (mut width, mut nodes) = (settings.width, settings.nodes);
        let (mut met, mut repeats) = (HashSet::new(), 0);
        while repeats < MAX_REPEATS {
            let centre = guide.centre(settings.steps, run.incumbent().map(|it| it.0));
            let radius = |width: f64| (width.min(1.0) * centre.len() as f64 + 1e-9) as usize;
            repeats = if met.insert(centre.clone()) { 0 } else { repeats + 1 };
            run.spend()?;
            if repeats > 0 {
                continue;
            }
            loop {
                let corridor = Hamming { centre: centre.clone(), radius: radius(width) };
                let (is_whole, mut is_empty) = (corridor.radius == centre.len(), true);
                let is_complete = run.delegate(nodes, is_whole, |inner| {
                    let result = guide.explore(&corridor, inner);
                    is_empty = inner.incumbent().is_none();
                    result
                })?;
                match (is_complete, is_empty) {
                    (true, _) if is_whole => return Ok(run.completed()),
                    (_, false) => break,
                    (false, true) => nodes = nodes.saturating_mul(2),
                    (true, true) => {
                        while radius(width) == corridor.radius {
                            width *= WIDENING;
                        }
                    }
                }
                run.spend()?;
            }
        }
        Ok(Conclusion::Unproved)
    }
}
