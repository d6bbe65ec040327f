//! `matheur generate`

use matheur_data::confirm_generated;
use matheur_lab::LabError;
use matheur_suite::{Failure, Suite};
use matheur_text::files::{sha256, write_atomically};

use crate::arguments::Generate;
use crate::console::print;

pub(crate) fn run(suite: &Suite, Generate { id, out }: &Generate) -> Result<(), Failure> {
    let listed = suite.catalog.entry(id, None);
    let open =
        id.split_once('/').and_then(|it| suite.catalog.set(it.0).ok()).filter(|it| it.is_open);
    let entry =
        listed.clone().or_else(|unknown| open.and_then(|it| it.entries.first()).ok_or(unknown))?;
    let text = (suite.registry.family(&entry.problem)?.generate)(id).ok_or_else(|| {
        Failure::Usage(match listed {
            Ok(_) => format!("{id} is a public file, not a generated one; see `matheur fetch`"),
            Err(_) => {
                format!(
                    "{id} is not an id like {}, or is too large; see docs/reference/data.md",
                    entry.id
                )
            }
        })
    })?;
    let checksum = match entry.id == *id {
        true => {
            confirm_generated(&entry.file, &text).map_err(|it| Failure::Check(it.to_string()))?
        }
        false => sha256(text.as_bytes()),
    };
    write_atomically(out, text.as_bytes()).map_err(|error| LabError::file(out, error))?;
    print(format_args!("{checksum}  {}", out.display()))
}
