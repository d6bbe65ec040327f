//! `matheur solve`

use std::num::NonZeroU16;

use matheur_lab::LabError;
use matheur_suite::{Failure, Records, Solved, Solving, Suite};
use matheur_text::files::write_atomically;

use crate::arguments::Solve;
use crate::console::{note, print};

pub(crate) fn run(suite: &Suite, arguments: &Solve) -> Result<(), Failure> {
    let solved = suite.solve(
        &arguments.instance.name(),
        &Solving {
            algo: arguments.algo.clone(),
            seed: arguments.seed,
            time_limit: arguments.time_limit,
            max_work: arguments.max_work,
            target: arguments.target,
            threads: arguments.threads.try_into().unwrap_or(NonZeroU16::MIN),
            parameters: arguments.parameters.clone(),
            set: arguments.set.clone(),
        },
    )?;
    // Printed first, so that a file that cannot be written loses nothing.
    print(if arguments.json { solved.json() } else { as_text(&solved) })?;
    match (&arguments.solution, &solved.record.solution) {
        (Some(path), Some(solution)) => write_atomically(path, format!("{solution}\n").as_bytes())
            .map_err(|error| LabError::file(path, format!("cannot be written: {error}")))?,
        (Some(path), None) => {
            note(format_args!("warning: no solution to write to {}", path.display()))
        }
        (None, _) => {}
    }
    solved.outcome()?;
    if arguments.submit {
        match (Records { suite, folder: "records".as_ref() }).submit_run(&solved)? {
            Some(path) => note(format_args!("filed as {}", path.display())),
            None => note(format_args!(
                "nothing was filed, since neither the value nor the bound improves"
            )),
        }
    }
    Ok(())
}

fn as_text(Solved { run_instance, record }: &Solved) -> String {
    let number = |value: f64| format!("{value:.3}");
    let lines = [
        ("instance", Some(format!("{} ({})", record.instance.id, record.instance.problem))),
        ("algorithm", Some(format!("{}, seed {}", record.request.algorithm, record.request.seed))),
        ("solver", record.request.solver.clone()),
        ("status", Some(format!("{} ({})", record.outcome.status, record.outcome.stop))),
        ("objective", record.outcome.objective.map(number)),
        ("bound", record.outcome.bound.map(number)),
        (
            "recorded",
            run_instance
                .reference
                .as_ref()
                .map(|it| format!("{}, from {}", number(it.value), it.source)),
        ),
        ("seconds", Some(number(record.outcome.seconds))),
        ("to best", record.seconds_to_best.map(number)),
        ("work", Some(record.outcome.work.to_string())),
    ];
    let shown = lines.into_iter().filter_map(|(name, text)| Some(format!("{name:<10} {}", text?)));
    shown.collect::<Vec<_>>().join("\n")
}
