//! `matheur tune`

use std::path::Path;

use matheur_lab::Pool;
use matheur_suite::{Failure, Suite, Tuning, judge};
use matheur_tune::{Method, Task, irace};

use crate::arguments::{IraceRunner, Tune};
use crate::console::{note, print};
use crate::presentation::present;

pub(crate) fn run(suite: &Suite, arguments: &Tune) -> Result<(), Failure> {
    let task = Task {
        algorithm: arguments.algo.clone(),
        problem: arguments.problem.clone(),
        instances: arguments.set_of.clone(),
        test: arguments.test_on.clone(),
        time_limit: arguments.time_limit,
        max_work: arguments.max_work,
        set: arguments.set.iter().cloned().collect(),
        references: arguments.references.clone(),
        ..Task::default()
    };
    let task = arguments.space.iter().try_fold(task, |task, path| task.with_space(path))?;
    let out = arguments
        .out
        .as_deref()
        .or(arguments.export_irace.as_deref())
        .unwrap_or(Path::new("results/tune"));
    let tuning = Tuning {
        task,
        method: Method::named(&arguments.method).unwrap_or(Method::Race),
        budget: arguments.budget.try_into().unwrap_or(std::num::NonZeroU32::MIN),
        seed: arguments.seed,
        repetitions: arguments.repetitions,
        out: out.to_owned(),
        placement: arguments.placement.request()?,
    };
    if let Some(folder) = &arguments.export_irace {
        suite.export_for_irace(&tuning, folder)?;
        note(format_args!(
            "The scenario is in {}. Run irace there: Rscript -e 'irace::irace.cmdline()'",
            folder.display()
        ));
        return Ok(());
    }
    let report = suite.tune(&tuning)?;
    present(suite, &report, Some(out), arguments.json)?;
    note(format_args!(
        "The parameters are in {}; `solve --parameters` and studies take that file.",
        out.join("tuned.toml").display()
    ));
    judge(suite, &report, false)
}

/// irace reads all that this prints as the cost.
pub(crate) fn serve_irace(
    suite: &Suite,
    IraceRunner { folder, arguments }: &IraceRunner,
) -> Result<(), Failure> {
    let pool = Pool { executor: &suite.executor()?, width: 1 };
    print(suite.with_sources(folder, |sources| {
        irace::run(folder, arguments, suite.environment(), sources, pool)
    })?)
}
