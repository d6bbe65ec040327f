//! `matheur new`

use matheur_suite::{Failure, Suite, Template};

use crate::arguments::{Kind, New};
use crate::console::print;

pub(crate) fn run(suite: &Suite, New { kind, dir }: &New) -> Result<(), Failure> {
    let template = match kind {
        Kind::Algorithm => Template::Algorithm,
        Kind::Problem => Template::Problem,
        Kind::Paper => Template::Paper,
    };
    let (count, next) = suite.write_template(template, dir)?;
    let folder = dir.to_string_lossy();
    let folder = shlex::try_quote(&folder).unwrap_or_default();
    print(format_args!("Wrote {count} files. To try them:\n\n    cd {folder}\n    matheur {next}"))
}
