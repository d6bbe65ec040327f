//! `matheur report`

use std::path::{Path, PathBuf};

use matheur_lab::{PublishedEntry, Tolerance};
use matheur_report::{Report, text_table};
use matheur_suite::{Asking, Failure, StoredVersion, Suite, Unpacked, judge};

use crate::arguments;
use crate::console::print;
use crate::presentation::present;

pub(crate) fn run(suite: &Suite, arguments: &arguments::Report) -> Result<(), Failure> {
    let arguments::Report { folders, out, tolerance, versions, .. } = arguments;
    let (asking, dir) = (asking(arguments), &folders[0]);
    if *versions {
        return folders.iter().try_for_each(|folder| list_versions(suite, folder));
    } else if asking.is_new() || folders.len() > 1 {
        let report = Report::of_comparison(suite.ask(folders, &asking)?)?;
        present(suite, &report, None, false)?;
        out.iter().try_for_each(|folder| suite.write_apart(&report, folder))?;
        return judge(suite, &report, false);
    }
    let tolerance = tolerance.map(Tolerance::get);
    let is_pack = dir.is_file() && !dir.extension().is_some_and(|it| it == "json" || it == "toml");
    match (is_pack, out) {
        (true, _) => write_all(suite, &Unpacked::new(dir, out.as_deref())?.results(), tolerance),
        (false, None) => write_all(suite, dir, tolerance),
        (false, Some(_)) => Err(Failure::Usage(
            "`--out` is for a pack or a new question; a folder's report is written into it"
                .to_owned(),
        )),
    }
}

fn asking(arguments::Report { questions, tolerance, .. }: &arguments::Report) -> Asking {
    let version = |text: &String| match text.split_once('=') {
        Some((label, name)) => (name.to_owned(), Some(label.to_owned())),
        None => (text.clone(), None),
    };
    let rival = |file: &PathBuf| PublishedEntry {
        file: file.clone(),
        runs: questions.published_runs,
        ..PublishedEntry::default()
    };
    Asking {
        time_limit: questions.time_limit,
        max_work: questions.max_work,
        measure: questions.measure,
        control: questions.control.clone(),
        by: questions.by.clone(),
        tolerance: *tolerance,
        earlier: questions.earlier.iter().map(version).collect(),
        published: questions.published.iter().map(rival).collect(),
        partial: questions.partial,
    }
}

fn list_versions(suite: &Suite, folder: &Path) -> Result<(), Failure> {
    let row = |StoredVersion { name, time, runs, is_current, changes }| {
        vec![
            name,
            time,
            runs.to_string(),
            if is_current { "yes" } else { "no" }.to_owned(),
            changes,
        ]
    };
    let rows: Vec<Vec<String>> = suite.versions(folder)?.into_iter().map(row).collect();
    print(text_table(&["version", "last run", "runs", "current", "changes"], &rows))
}

pub(super) fn write_all(
    suite: &Suite,
    folder: &Path,
    tolerance: Option<f64>,
) -> Result<(), Failure> {
    suite
        .rebuild_all(folder, tolerance, &mut |report, own| present(suite, report, Some(own), false))
}
