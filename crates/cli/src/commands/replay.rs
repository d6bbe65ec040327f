//! `matheur replay`

use matheur_lab::repeat::Fact;
use matheur_report::text_table;
use matheur_suite::{Failure, Replayed, Suite, printable};
use serde_json::json;

use crate::arguments::Replay;
use crate::console::print;

pub(crate) fn run(suite: &Suite, arguments: &Replay) -> Result<(), Failure> {
    let replayed = suite.replay(&arguments.record, arguments.run_programs)?;
    let Replayed { facts, changes, depends_on_clock: is_timed, shared_steps: shared, faults } =
        &replayed;
    let (environment, result) = (replayed.other_environment(), replayed.other_result());
    let changes: Vec<String> = changes.iter().map(ToString::to_string).collect();
    if arguments.json {
        print(json!({
            "same_result": result.is_empty(), "same_environment": environment.is_empty(),
            "depends_on_clock": is_timed, "shared_steps": shared, "facts": facts,
            "changes": changes, "faults": faults,
        }))?;
    } else {
        let row = |it: &Fact| {
            [it.name, &it.recorded, &it.now, if it.differs { "differs" } else { "" }]
                .map(str::to_owned)
                .to_vec()
        };
        print(text_table(&["", "recorded", "now", ""], &Vec::from_iter(facts.iter().map(row))))?;
        let sum_up = |what: &str, names: &[&str]| match names {
            [] => format!("The {what} is the same."),
            _ => format!("The {what} differs in: {}.", names.join(", ")),
        };
        print(format_args!(
            "\n{} {}",
            sum_up("result", &result),
            sum_up("environment", &environment)
        ))?;
        changes.iter().try_for_each(|change| print(format_args!("  {}", printable(change))))?;
        if *is_timed && !result.is_empty() {
            print(format_args!(
                "The clock ends this run, so that is to be expected. The first {shared} incumbent(s) agree."
            ))?;
        }
    }
    replayed.verdict()
}
