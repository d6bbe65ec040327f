//! Holding a solution against the checker, and against what it claims.

use std::path::Path;

use matheur_core::abilities::Imported;
use matheur_core::tolerance::agree;
use matheur_core::{Check, Loaded};
use matheur_lab::{LabError, RunInstance};
use matheur_text::{ReadError, decode, read_bytes};
use serde_json::{Value, json};

use crate::{Failure, InstanceName, Suite};

pub struct Verification {
    pub run_instance: RunInstance,
    pub check: Check,
    /// The objective that the file states, and the true one.
    pub claim: Option<(f64, f64)>,
    /// In the problem's JSON form.
    pub(crate) solution: Option<Value>,
}

impl Suite {
    pub fn verify(
        &self,
        instance: &InstanceName,
        solution: &Path,
    ) -> Result<Verification, Failure> {
        let verification = check_as_any(self, instance, solution, &Verification::read(solution)?)?;
        self.note_reading(&verification.run_instance);
        Ok(verification)
    }
}

impl Verification {
    /// The text of a solution's file.
    pub fn read(path: &Path) -> Result<String, LabError> {
        let bytes = read_bytes(path).map_err(|error| LabError::file(path, error))?;
        Ok(decode(&bytes).map_err(|error| LabError::file(path, error))?.into_owned())
    }

    /// For an instance in memory. Errors name `path` as the source of the solution's `text`.
    pub fn of_loaded(
        instance: &dyn Loaded,
        run_instance: RunInstance,
        path: &Path,
        text: &str,
    ) -> Result<Self, Failure> {
        let (Imported { solution, claim }, stated) =
            read(instance, text).map_err(|it| LabError::file(path, it))?;
        let check = match &solution {
            Ok(solution) => instance.verify(solution).map_err(|error| {
                LabError::file(
                    path,
                    format!("is not a {} solution: {error}", run_instance.tag.problem),
                )
            })?,
            Err(violations) => Check { objective: None, violations: violations.clone() },
        };
        Ok(Self {
            claim: claim.or(stated.zip(check.objective)),
            run_instance,
            check,
            solution: solution.ok(),
        })
    }

    /// Of a feasible solution.
    pub fn objective(&self) -> Option<f64> {
        self.check.objective.filter(|_| self.check.is_feasible())
    }

    pub fn claim_holds(&self) -> Option<bool> {
        let (claimed, own) = self.claim?;
        Some(agree(own, claimed) || self.objective().is_some_and(|it| agree(it, claimed)))
    }

    /// Fails if the solution in `path` is infeasible, claims a wrong objective, or beats a proven optimum.
    pub fn sound_objective(&self, path: &Path) -> Result<f64, Failure> {
        let fault = match (self.objective(), self.claim) {
            (None, _) => {
                format!("is infeasible: {}", self.check.violations.first().map_or("", |it| it))
            }
            (_, Some((claimed, own))) if self.claim_holds() == Some(false) => {
                format!("claims the objective {claimed}, but its true objective is {own}")
            }
            (Some(own), _) => match self.run_instance.disproved_optimum(own) {
                Some(optimum) => format!("beats the proven optimum {optimum}"),
                None => return Ok(own),
            },
        };
        Err(Failure::Check(format!("{} {fault}", path.display())))
    }

    pub fn json(&self) -> String {
        let Self { run_instance, check, claim, .. } = self;
        json!({
            "feasible": check.is_feasible(), "objective": check.objective, "violations": check.violations,
            "claimed_objective": claim.map(|it| it.0), "claim_holds": self.claim_holds(),
            "notes": run_instance.notes,
        })
        .to_string()
    }
}

/// Of an id with several problems, the first is meant that the file is a solution of. A file that
/// names its problem, as a run does and as MineLib's do in their names, is taken at its word.
fn check_as_any(
    suite: &Suite,
    instance: &InstanceName,
    path: &Path,
    text: &str,
) -> Result<Verification, Failure> {
    let (open, file) = (suite.open_problems(instance), text.parse::<Value>().unwrap_or_default());
    if let Some(run_instance) = suite.own_run_instance(instance)? {
        return check_outside(run_instance, path, text);
    }
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let stated = file.get("problem").or(file.pointer("/instance/problem")).and_then(Value::as_str);
    let is_named = |problem: &str| match stated {
        Some(stated) => stated == problem,
        None => name.split(['_', '.']).any(|it| it == problem),
    };
    if let Some(named) = open.iter().find(|it| is_named(it.name)) {
        return check(suite, &instance.as_problem(named.name), path, text);
    }
    let mut results = open.iter().map(|it| check(suite, &instance.as_problem(it.name), path, text));
    match results.find(Result::is_ok) {
        Some(found) => found,
        None => check(suite, instance, path, text),
    }
}

/// The file has a solution, or a line or a record with one.
fn check_outside(
    run_instance: RunInstance,
    path: &Path,
    text: &str,
) -> Result<Verification, Failure> {
    let file: Value =
        text.parse().map_err(|it| LabError::file(path, format!("is not JSON: {it}")))?;
    let (solution, stated) =
        file.get("solution").map_or((&file, None), |it| (it, file["objective"].as_f64()));
    let checks = run_instance
        .tag
        .own_problem
        .iter()
        .map(|it| it.check(&run_instance.path, vec![solution.to_string()]));
    let check = checks.collect::<Result<Vec<_>, _>>().map_err(Failure::Usage)?.concat().remove(0);
    Ok(Verification {
        claim: stated.zip(check.objective),
        run_instance,
        check,
        solution: Some(solution.clone()),
    })
}

fn check(
    suite: &Suite,
    given: &InstanceName,
    path: &Path,
    text: &str,
) -> Result<Verification, Failure> {
    let (run_instance, family) = suite.run_instance(given)?;
    Verification::of_loaded(&*run_instance.load(family)?, run_instance, path, text)
}

/// The solution in any format, and the `objective` beside one in JSON.
fn read(instance: &dyn Loaded, text: &str) -> Result<(Imported<Value>, Option<f64>), ReadError> {
    let plain = |solution| Imported { solution: Ok(solution), claim: None };
    if text.is_empty() {
        Err(ReadError::new("is empty"))
    } else if let Some(imported) = instance.import(text) {
        Ok((imported?, None))
    } else if text.trim_start().starts_with(['{', '[']) {
        let file: Value =
            text.parse().map_err(|error| ReadError::new(format!("is not JSON: {error}")))?;
        Ok((plain(file.get("solution").unwrap_or(&file).clone()), file["objective"].as_f64()))
    } else if let Some(own) = instance.read_solution(text) {
        Ok((plain(own?), None))
    } else {
        Err(ReadError::new(
            "is in an unknown format: it is not JSON, nor a solution file of Gurobi, CPLEX, SCIP, HiGHS, CBC or MIPLIB",
        ))
    }
}
