//! `matheur compare`

use std::collections::HashSet;
use std::path::Path;

use matheur_lab::{AlgorithmEntry, Comparison, LabError, Selector, Study, Tolerance};
use matheur_report::{Doubt, ImportError, Report, Results};
use matheur_suite::{Failure, Suite, judge};

use crate::arguments::Compare;
use crate::console::note;
use crate::presentation::present;

pub(crate) fn run(suite: &Suite, arguments: &Compare) -> Result<(), Failure> {
    if arguments.csv.is_empty() {
        return super::run::carry_out(
            suite,
            &Study::new(comparison(arguments).completed()?)?,
            Path::new("results/compare"),
            &arguments.execution,
            arguments.json,
        );
    }
    let mut results = match Results::imported(&arguments.csv, &arguments.tables.columns()) {
        Ok(results) => results,
        Err(ImportError::Unreadable(error)) => return Err(error.into()),
        Err(ImportError::Open(doubts)) => return Err(Failure::Usage(question(&doubts))),
    };
    results.set_tolerance(arguments.tolerance.map(Tolerance::get));
    for (path, encoding) in &results.guessed_encodings {
        note(format_args!(
            "warning: {} was read as {encoding}; if names look wrong, save it as UTF-8",
            path.display()
        ));
    }
    let out = arguments.execution.out.as_deref();
    for path in arguments.csv.iter().filter(|it| Report::writes(it)) {
        let folder_of_input = path.canonicalize().ok().and_then(|it| Some(it.parent()?.to_owned()));
        if out.is_some_and(|out| out.canonicalize().ok() == folder_of_input) {
            return Err(LabError::file(
                path,
                "would be overwritten by the report; choose another `--out`",
            )
            .into());
        }
    }
    // The report has them too, but whoever asks for JSON does not read that.
    results.notes.iter().filter(|_| arguments.json).for_each(|it| note(format_args!("note: {it}")));
    let report = Report::of_comparison(results)?;
    present(suite, &report, out, arguments.json)?;
    judge(suite, &report, arguments.execution.strict)
}

/// What is open, and the user's own command with the likeliest answers.
fn question(doubts: &[Doubt]) -> String {
    let tame = |doubt: &Doubt| doubt.cause.replace(char::is_control, " ");
    let causes = Vec::from_iter(doubts.iter().map(tame)).join(".\n");
    let typed = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
    let mut words: Vec<String> = ["matheur".to_owned()].into_iter().chain(typed).collect();
    let mut answered = HashSet::new();
    for doubt in doubts.iter().filter(|doubt| answered.insert(&doubt.options)) {
        words.extend(doubt.options.iter().cloned());
    }
    let is_answerable = doubts.iter().all(|doubt| !doubt.options.is_empty());
    match shlex::try_join(words.iter().map(String::as_str)) {
        Ok(command) if is_answerable => {
            format!("{causes}.\nThis is the likeliest reading. If it is right, run:\n  {command}")
        }
        _ => causes,
    }
}

fn comparison(arguments: &Compare) -> Comparison {
    let selector = |name: &String| Selector::named(name, arguments.problem.as_deref());
    Comparison {
        instances: arguments.set_of.iter().map(selector).collect(),
        algorithms: arguments.algo.iter().map(|name| AlgorithmEntry::named(name)).collect(),
        time_limit: arguments.time_limit,
        max_work: arguments.max_work,
        repetitions: Some(arguments.repetitions),
        seed: Some(arguments.seed),
        measure: arguments.measure,
        by: arguments.by.clone(),
        control: arguments.control.clone(),
        tolerance: arguments.tolerance,
        ..Comparison::default()
    }
}
