//! Matheuristics that search over restrictions of a MIP: a heuristic forbids a share of the binary
//! variables, and an exact solver takes the subproblem that is left.
//!
//! Cabrera-Guerrero et al. 2017, section 2, doi:10.1155/2017/1702506. The choices that the paper
//! leaves open are listed in `baselines/cabrera2017/README.md`.

mod blind;
mod descent;
pub(crate) mod screening;
mod space;
mod subproblems;
mod tabu;

use matheur_core::{Problem, Run, Stop, parameters};
use matheur_mip::Solver;
use serde::Deserialize;

pub use blind::Blind;
pub use descent::{NextDescent, SteepestDescent};
pub use tabu::Tabu;

const WORK: &str = "subproblems, whether solved, screened out or remembered";

/// A problem whose binaries can be forbidden. Implementing it makes the four searches available.
pub trait Restrictable: Problem {
    /// See [`Algorithm::CHECK_WORK`](matheur_core::Algorithm::CHECK_WORK).
    const CHECK_WORK: u64 = 100;

    fn subsolver(
        instance: &Self::Instance,
        kind: SubsolverKind,
    ) -> Box<dyn Subsolver<Self::Solution> + '_>;
}

/// An exact solver for "this instance, with these binaries held at 0".
pub trait Subsolver<S> {
    fn binaries(&self) -> usize;

    /// The binaries that are 1 in `solution`, in ascending order.
    fn used(&self, solution: &S) -> Vec<usize>;

    /// Whether a quick test shows that too much is forbidden for any solution to exist.
    fn is_too_tight(&self, forbidden: &[bool]) -> bool;

    /// Solves the subproblem to optimality, offering its solutions to `run`.
    ///
    /// Without a cutoff, the answer must depend on `forbidden` alone, even among equal optima.
    /// With one, solutions that do not beat it are ignored, and all that the caller learns is
    /// whether another exists; so this call may start from whatever earlier calls left behind.
    fn solve(
        &mut self,
        forbidden: &[bool],
        cutoff: Option<f64>,
        run: &mut Run<S>,
    ) -> Result<(), Stop>;

    /// As `solve` with a cutoff. Every solution that beats it uses the `needed` binary, which a
    /// solver may hold at 1 to save time.
    fn screen(
        &mut self,
        forbidden: &[bool],
        _needed: Option<usize>,
        cutoff: f64,
        run: &mut Run<S>,
    ) -> Result<(), Stop> {
        self.solve(forbidden, Some(cutoff), run)
    }
}

/// Who solves the subproblems.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub enum SubsolverKind {
    Native,
    Mip(Solver),
}

impl SubsolverKind {
    pub(crate) const NAMES: &[&str] = &["native", "highs", "scip", "gurobi", "cplex"];

    /// HiGHS stands in where a problem has no native solver.
    pub fn mip_solver(self) -> Solver {
        match self {
            Self::Native => Solver::Highs,
            Self::Mip(solver) => solver,
        }
    }
}

impl TryFrom<String> for SubsolverKind {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        if name == "native" { Ok(Self::Native) } else { name.try_into().map(Self::Mip) }
    }
}

parameters! {
    /// What all four searches take.
    pub struct Sizing {
        /// Share of the binaries that a subproblem may use: the paper's 1 − α.
        available: f64 = 0.3, Paper, Real(0.0, 1.0);
        /// Solver of the subproblems; the paper used Gurobi.
        subsolver: SubsolverKind = "native", Ours, Choice(SubsolverKind::NAMES);
        /// Remember and screen subproblems, which saves time and changes no step of the search.
        shortcuts: bool = true, Ours, Switch;
    }
}

parameters! {
    /// What the three local searches take.
    pub struct Neighbourhood {
        /// Neighbours drawn in each iteration: the paper's ns.
        neighbours: usize = 10, Paper, Integer(1, 10_000);
        /// The neighbours of a solution that uses all available binaries: none, itself, or itself with one more binary.
        when_full: WhenFull = "none", Ours, Choice(&["none", "same", "one-more"]);
    }
}

/// Readings of equation 3 where a solution leaves fewer binaries unused than must be forbidden.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum WhenFull {
    None,
    Same,
    OneMore,
}
