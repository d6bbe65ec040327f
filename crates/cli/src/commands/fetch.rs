//! `matheur fetch`

use std::collections::{BTreeMap, BTreeSet};

use matheur_data::{Entry, Fetcher};
use matheur_lab::RunInstance;
use matheur_suite::{Failure, Suite};

use crate::arguments::Fetch;
use crate::console::{note, print};

/// Files often fail alike, so only the first few get their full story.
const ERRORS_SHOWN: usize = 3;

pub(crate) fn run(suite: &Suite, arguments: &Fetch) -> Result<(), Failure> {
    let catalog = &suite.catalog;
    // Each with whether it must come. A file that we have never seen need not, if others were meant too.
    let mut wanted: Vec<(&Entry, bool)> = Vec::new();
    if arguments.sets.is_empty() {
        let public = catalog.entries().filter(|it| !it.is_generated() && it.file.known.is_some());
        wanted.extend(public.map(|it| (it, true)));
    }
    for name in &arguments.sets {
        let named = match name.contains('/') {
            true => Vec::from_iter(catalog.entries_of(&catalog.entry(name, None)?.id)),
            false => Vec::from_iter(&catalog.set(name)?.entries),
        };
        let has_known = named.iter().any(|it| it.file.known.is_some());
        wanted.extend(named.into_iter().map(|it| (it, it.file.known.is_some() || !has_known)));
    }
    let mut seen = BTreeSet::new();
    wanted
        .retain(|(it, _)| seen.insert((&it.file.path, it.companions.first().map(|_| &it.problem))));

    let (mut fetcher, mut bar) = (Fetcher::from_environment(), suite.download_progress());
    let (mut ready, mut failed, mut absent) = (BTreeMap::new(), BTreeMap::new(), BTreeSet::new());
    for (entry, is_needed) in wanted {
        let family = suite.registry.family(&entry.problem)?;
        match RunInstance::fetched(entry, family, &mut fetcher, &mut bar) {
            Ok(_) => ready
                .extend(entry.files(family.companions).map(|it| (&it.path, it.known.is_some()))),
            Err(error) if is_needed => drop(failed.insert(&*entry.file.path, error)),
            Err(_) => drop(absent.insert(&*entry.file.path)),
        }
    }
    drop(bar);
    let but = match ready.values().filter(|&&is_known| !is_known).count() {
        0 => String::new(),
        count => format!(", but for {count} that the catalog has none for"),
    };
    print(format_args!(
        "{} of {} files are in {}, with their checksums confirmed{but}",
        ready.len(),
        ready.len() + failed.len(),
        fetcher.cache().display()
    ))?;
    if !absent.is_empty() {
        let paths = Vec::from_iter(absent).join(", ");
        note(format_args!(
            "warning: these have no checksum in the catalog, and could not be had: {paths}"
        ));
    }
    if failed.is_empty() {
        return Ok(());
    }
    failed.iter().take(ERRORS_SHOWN).for_each(|(_, error)| note(error));
    let paths: Vec<&str> = failed.keys().copied().collect();
    Err(Failure::Check(format!("could not fetch {}", paths.join(", "))))
}
