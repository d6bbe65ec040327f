//! What a subset means: the binaries that are 1, or the candidates among which a solver selects.

use matheur_core::parameters;

use super::Pricing;
use crate::subproblems::restriction::SubsolverKind;

parameters! {
    /// How the hybrids of Cabrera et al. 2012 use their solver.
    pub struct Hybrid {
        /// Solver of the subproblems; the paper used Gurobi.
        subsolver: SubsolverKind = "native", Ours, Choice(SubsolverKind::NAMES);
        /// Let the solver choose among the subset's members, as the abstract has it; else it only allocates.
        solver_selects: bool = true, Paper, Switch;
        /// If the solver selects, a random subset has so many times the members that it needs.
        oversize: f64 = 1.0, Ours, Real(1.0, 1000.0);
        /// If the solver selects, the members that it leaves unused stay in the subset.
        keep_unused: bool = true, Ours, Switch;
        /// Screen the moves of a descent, which saves time and changes no step of the search.
        shortcuts: bool = true, Ours, Switch;
    }
}

/// The settings of any of the searches, as the subsets need them.
pub(super) struct Rules {
    /// Without one, allocation is greedy.
    pub(super) solver: Option<SubsolverKind>,
    pub(super) selects: bool,
    pub(super) oversize: f64,
    pub(super) keeps_unused: bool,
    pub(super) screens: bool,
}

impl From<Option<&Pricing>> for Rules {
    fn from(pricing: Option<&Pricing>) -> Self {
        Self {
            solver: pricing.map(|it| it.subsolver),
            selects: pricing.is_some_and(|it| it.solver_selects),
            oversize: 1.0,
            keeps_unused: false,
            screens: false,
        }
    }
}

impl From<&Hybrid> for Rules {
    fn from(hybrid: &Hybrid) -> Self {
        // Where every member is paid for, spare members would only be a burden.
        let selects = hybrid.solver_selects;
        Self {
            solver: Some(hybrid.subsolver),
            selects,
            oversize: if selects { hybrid.oversize } else { 1.0 },
            keeps_unused: selects && hybrid.keep_unused,
            screens: selects && hybrid.shortcuts,
        }
    }
}
