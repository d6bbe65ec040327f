//! `matheur report`

use std::path::Path;

use matheur_lab::Tolerance;
use matheur_suite::{Failure, Suite, Unpacked};

use crate::arguments;
use crate::presentation::present;

pub(crate) fn run(suite: &Suite, arguments: &arguments::Report) -> Result<(), Failure> {
    let arguments::Report { dir, out, tolerance } = arguments;
    let tolerance = tolerance.map(Tolerance::get);
    let is_pack = dir.is_file() && !dir.extension().is_some_and(|it| it == "json" || it == "toml");
    match (is_pack, out) {
        (true, _) => write_all(suite, &Unpacked::new(dir, out.as_deref())?.results(), tolerance),
        (false, None) => write_all(suite, dir, tolerance),
        (false, Some(_)) => Err(Failure::Usage(
            "`--out` is for a pack; a folder's report is written into it".to_owned(),
        )),
    }
}

pub(super) fn write_all(
    suite: &Suite,
    folder: &Path,
    tolerance: Option<f64>,
) -> Result<(), Failure> {
    suite
        .rebuild_all(folder, tolerance, &mut |report, own| present(suite, report, Some(own), false))
}
