//! `matheur export`

use matheur_core::abilities::ModelFormat;
use matheur_lab::LabError;
use matheur_suite::{Failure, Suite};
use matheur_text::files::write_atomically;

use crate::arguments::Export;
use crate::console::note;

pub(crate) fn run(suite: &Suite, Export { instance, out }: &Export) -> Result<(), Failure> {
    let format = match out.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("mps") => ModelFormat::Mps,
        Some("lp") => ModelFormat::Lp,
        _ => return Err(LabError::file(out, "the name must end in .mps or .lp").into()),
    };
    let (run_instance, family) = suite.run_instance(&instance.name())?;
    suite.note_reading(&run_instance);
    let text = (run_instance.load(family)?.export(format))
        .ok_or_else(|| Failure::Usage(format!("`{}` has no MIP model", family.name)))?;
    write_atomically(out, text.as_bytes()).map_err(|error| LabError::file(out, error))?;
    note(format_args!("The {} model is in {}.", family.name, out.display()));
    Ok(())
}
