//! `matheur verify`

use matheur_core::tolerance::agree;
use matheur_suite::{Failure, Suite, Verification};

use crate::arguments::Verify;
use crate::console::{note, print};

/// `--json` gives all of them.
const VIOLATIONS_SHOWN: usize = 20;

pub(crate) fn run(suite: &Suite, arguments: &Verify) -> Result<(), Failure> {
    let path = &arguments.solution;
    let verification = suite.verify(&arguments.instance.name(), path)?;
    let (Verification { check, claim, .. }, objective) = (&verification, verification.objective());
    if arguments.json {
        print(verification.json())?;
    } else if let Some(objective) = objective {
        print(format_args!("feasible, with objective {objective:.3}"))?;
    } else {
        print(format_args!("infeasible, with {} violation(s):", check.violations.len()))?;
        check
            .violations
            .iter()
            .take(VIOLATIONS_SHOWN)
            .try_for_each(|it| print(format_args!("  {it}")))?;
    }
    // Its violations are on the screen already.
    if objective.is_none() {
        return Err(Failure::Check(format!("{} is infeasible", path.display())));
    }
    let objective = verification.sound_objective(path)?;
    if let Some((_, own)) = claim.filter(|it| !agree(objective, it.1)) {
        note(format_args!(
            "note: its values are worth {own} in the model; the solution that they stand for has {objective}"
        ));
    }
    Ok(())
}
