//! One line of the protocol: a solution, a bound, a claim, or several of these.

use matheur_core::{Facts, Stop};
use serde_json::{Map, Value};

/// Solvers give a bound of this size where they have none.
const NO_BOUND: f64 = 1e20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Claim {
    Optimal,
    Infeasible,
}

pub(super) struct Statement {
    pub(super) solution: Option<Value>,
    pub(super) objective: Option<f64>,
    pub(super) work: Option<u64>,
    pub(super) bound: Option<f64>,
    pub(super) claim: Option<Claim>,
    /// Whether a solver has found all this in a model of the problem.
    pub(super) is_of_model: bool,
    /// The model's objective for the solution, where that is worse than the checker's.
    pub(super) model_objective: Option<f64>,
    /// The figures of its search. Anything else under that key is passed over.
    pub(super) notes: Facts,
    /// The limit at which the program says that it ends.
    pub(super) limit: Option<Stop>,
}

/// Where a statement starts in a line. A solver may have left its own line open before it.
pub(super) fn start(line: &[u8]) -> Option<usize> {
    let text = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii_start();
    if text.starts_with(b"{") {
        return Some(line.len() - text.len());
    }
    let start = line.windows(2).position(|it| it == b"{\"")?;
    let fields: Map<String, Value> = serde_json::from_slice(&line[start..]).ok()?;
    fields.contains_key("solution").then_some(start)
}

impl Statement {
    pub(super) fn parse(line: &str) -> Result<Self, String> {
        let mut fields: Map<String, Value> = serde_json::from_str(line)
            .or_else(|_| serde_json::from_str(&without_infinite_bound(line)))
            .map_err(|it| it.to_string())?;
        let solution = fields.remove("solution").filter(|it| !it.is_null());
        if solution.is_none()
            && !["bound", "optimal", "status", "notes"].iter().any(|it| fields.contains_key(*it))
        {
            return Err("it has no `solution`".to_owned());
        }
        let number = |key: &str| match fields.get(key) {
            None | Some(Value::Null) => Ok(None),
            Some(value) => value.as_f64().map(Some).ok_or(format!("`{key}` is not a number")),
        };
        let status = fields.get("status").and_then(Value::as_str).map(str::to_lowercase);
        let claim = match status.as_deref() {
            Some("optimal") => Some(Claim::Optimal),
            Some("infeasible") => Some(Claim::Infeasible),
            _ => (fields.get("optimal") == Some(&Value::Bool(true))).then_some(Claim::Optimal),
        };
        let limit = match status.as_deref() {
            Some("time-limit") => Some(Stop::TimeLimit),
            Some("work-limit") => Some(Stop::WorkLimit),
            _ => None,
        };
        let notes = fields.get("notes").and_then(Value::as_object).into_iter().flatten();
        Ok(Self {
            notes: notes
                .filter_map(|(name, value)| Some((name.clone(), value.as_f64()?)))
                .collect(),
            limit,
            is_of_model: fields.get("model") == Some(&Value::Bool(true)),
            solution,
            model_objective: number("model_objective")?,
            objective: number("objective")?,
            work: number("work")?.map(|it| it as u64),
            bound: number("bound")?.filter(|bound| bound.abs() < NO_BOUND),
            claim,
        })
    }
}

/// Python writes such words into JSON.
fn without_infinite_bound(line: &str) -> String {
    let words = [" -Infinity", " Infinity", " NaN", "-Infinity", "Infinity", "NaN"];
    words.iter().fold(line.to_owned(), |line, it| {
        line.replace(&format!("\"bound\":{it}"), "\"bound\":null")
    })
}
