//! `matheur pack` and `matheur audit`

use matheur_suite::{Audit, Auditing, Failure, Packed, Suite, Unpacked, printable};
use serde_json::json;

use crate::arguments;
use crate::console::{note, print};

const LINES_SHOWN: usize = 20;

pub(crate) fn pack(
    suite: &Suite,
    arguments::Pack { dir, out }: &arguments::Pack,
) -> Result<(), Failure> {
    let file = out.clone().unwrap_or_else(|| Packed::usual_file(dir));
    let Packed { runs, sources, obstacles } = suite.pack(dir, &file)?;
    print(format_args!(
        "{} has {runs} run(s), and {} file(s) of yours.",
        file.display(),
        sources.len()
    ))?;
    sources.iter().try_for_each(|name| print(format_args!("  {}", printable(name))))?;
    if !obstacles.is_empty() {
        note("warning: as it is, a referee cannot audit this pack in full:");
    }
    obstacles.iter().take(LINES_SHOWN).for_each(|line| note(format_args!("  {}", printable(line))));
    Ok(())
}

pub(crate) fn audit(suite: &Suite, arguments: &arguments::Audit) -> Result<(), Failure> {
    let pack = Unpacked::new(&arguments.pack, arguments.out.as_deref())?;
    let reruns = Some(arguments.reruns).filter(|_| !arguments.all);
    let auditing =
        Auditing { reruns, runs_programs: arguments.run_programs, jobs: arguments.jobs.jobs };
    let audit = suite.audit(&pack, &auditing)?;
    let Audit {
        runs, checked, rerun, identical, need_programs, faults, trusted, differences, ..
    } = &audit;
    if arguments.json {
        print(json!(audit))?;
    } else {
        print(format_args!(
            "All {} files have their checksums. Of {runs} runs, {checked} had their solution checked again. \
             {rerun} were run again, and {identical} of those are identical.",
            pack.files
        ))?;
        list("Faults", faults)?;
        list("Taken on trust", trusted)?;
        list("This machine is not as the author's", differences)?;
    }
    if *need_programs > 0 {
        note(format_args!(
            "warning: {need_programs} run(s) were not audited in full, since that would start programs from the pack. \
             Read them in its folder `sources`, and then give --run-programs."
        ));
    }
    note(format_args!("`matheur report {}` writes its report.", pack.results().display()));
    audit.verdict(&auditing)
}

fn list(title: &str, lines: &[String]) -> Result<(), Failure> {
    if !lines.is_empty() {
        print(format_args!("{title}:"))?;
    }
    lines.iter().take(LINES_SHOWN).try_for_each(|it| print(format_args!("  {}", printable(it))))?;
    match lines.len().saturating_sub(LINES_SHOWN) {
        0 => Ok(()),
        more => print(format_args!("  and {more} more")),
    }
}
