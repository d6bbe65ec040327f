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
    let (Verification { run_instance, check, claim, .. }, objective) =
        (&verification, verification.objective());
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
    let Some(objective) = objective else {
        return Err(Failure::Check(format!("{} is infeasible", path.display())));
    };
    match (*claim, run_instance.disproved_optimum(objective)) {
        (Some((claimed, own)), _) if verification.claim_holds() == Some(false) => {
            Err(Failure::Check(format!(
                "{} claims the objective {claimed}, but its true objective is {own}",
                path.display()
            )))
        }
        (_, Some(optimum)) => {
            Err(Failure::Check(format!("the solution beats the proven optimum {optimum}")))
        }
        (Some((_, own)), _) if !agree(objective, own) => {
            note(format_args!(
                "note: its values are worth {own} in the model; the solution that they stand for has {objective}"
            ));
            Ok(())
        }
        _ => Ok(()),
    }
}
