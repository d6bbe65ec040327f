//! `matheur fetch`

use matheur_suite::{Failure, Fetched, Suite};

use crate::arguments::Fetch;
use crate::console::{note, print};

/// Files often fail alike, so only the first few get their full story.
const ERRORS_SHOWN: usize = 3;

pub(crate) fn run(suite: &Suite, arguments: &Fetch) -> Result<(), Failure> {
    let Fetched { cache, ready, failed } = suite.fetch(&arguments.sets)?;
    let but = match ready.values().filter(|&&is_known| !is_known).count() {
        0 => String::new(),
        count => format!(", but for {count} that the catalog has none for"),
    };
    print(format_args!(
        "{} of {} files are in {}, with their checksums confirmed{but}",
        ready.len(),
        ready.len() + failed.len(),
        cache.display()
    ))?;
    if failed.is_empty() {
        return Ok(());
    }
    failed.iter().take(ERRORS_SHOWN).for_each(|(_, error)| note(error));
    let paths: Vec<&str> = failed.keys().copied().collect();
    Err(Failure::Check(format!("could not fetch {}", paths.join(", "))))
}
