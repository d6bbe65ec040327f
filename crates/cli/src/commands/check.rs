//! `matheur check`

use std::collections::BTreeMap;

use matheur_lab::Study;
use matheur_lab::repeat::check::{Case, Finding};
use matheur_report::text_table;
use matheur_suite::{Checking, Failure, Suite};

use crate::arguments::Check;
use crate::console::print;

pub(crate) fn run(suite: &Suite, arguments: Check) -> Result<(), Failure> {
    let Check { study, problem, algo, optima, trajectories, allowed_gap, slow, bless, junit, jobs } =
        arguments;
    let jobs = jobs.jobs;
    let cases = suite.check(&Checking {
        study: study.as_deref().map(Study::open).transpose()?,
        problem,
        algo,
        optima,
        trajectories,
        allowed_gap,
        slow,
        bless,
        junit,
        jobs,
    })?;
    sum_up(&cases)?;
    suite.judge_cases(&cases)
}

fn sum_up(cases: &[Case]) -> Result<(), Failure> {
    let mut counts: BTreeMap<(&str, &str), [usize; 3]> = BTreeMap::new();
    Suite::failures(cases).try_for_each(print)?;
    for Case { problem, algorithm, finding, .. } in cases {
        let kind = match finding {
            Finding::Passed => 0,
            Finding::Failed(_) => 1,
            Finding::Skipped(_) => 2,
        };
        counts.entry((problem, algorithm)).or_default()[kind] += 1;
    }
    let row = |(&(problem, algorithm), counts): (&(&str, &str), &[usize; 3])| {
        [&[problem, algorithm].map(str::to_owned)[..], &counts.map(|it| it.to_string())].concat()
    };
    print(text_table(
        &["problem", "algorithm", "passed", "failed", "skipped"],
        &Vec::from_iter(counts.iter().map(row)),
    ))?;
    let [passed, failed, skipped] =
        [0, 1, 2].map(|kind| counts.values().map(|it| it[kind]).sum::<usize>());
    print(format_args!("\ncheck: {passed} passed, {failed} failed, {skipped} skipped"))
}
