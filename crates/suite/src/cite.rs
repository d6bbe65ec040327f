//! The references for the data and methods of some results.

use std::collections::BTreeSet;
use std::path::Path;

use matheur_core::is_name_of;
use matheur_lab::Plan;

use crate::{Failure, Suite};

impl Suite {
    /// BibTeX. Without a folder, all entries.
    pub fn cite(&self, folder: Option<&Path>) -> Result<String, Failure> {
        let mut used = BTreeSet::from(["always".to_owned()]);
        for (own, plan) in folder.map(Plan::under).transpose()?.unwrap_or_default() {
            let (store, mut seen) = (plan.store(&own), BTreeSet::new());
            used.extend(plan.kind.is_paper().then(|| format!("paper:{}", plan.study)));
            used.extend(
                matheur_tune::Outcome::load(&own)?.map(|it| format!("tuner:{}", it.method.name())),
            );
            for run in &plan.runs {
                let set = run.instance.split('/').next().unwrap_or_default();
                if !seen.contains(&(set, run.variant))
                    && let Some(record) = store.load(&run.key)?
                {
                    let (algorithm, problem) =
                        (&record.request.algorithm, &record.instance.problem);
                    used.extend([
                        format!("set:{set}"),
                        format!("algo:{algorithm}"),
                        format!("algo:{problem}/{algorithm}"),
                    ]);
                    used.extend(
                        record
                            .request
                            .parameters
                            .texts()
                            .filter(|(name, _)| is_name_of("solver", name))
                            .map(|it| format!("solver:{}", it.1)),
                    );
                    seen.insert((set, run.variant));
                }
            }
        }
        let cited = |entry: &str| {
            let (fields, keywords) = entry.split_once(",\n  keywords = {")?;
            (folder.is_none() || keywords.split([' ', ',', '}']).any(|it| used.contains(it)))
                .then(|| format!("{fields}\n}}"))
        };
        Ok(Vec::from_iter(self.build.references.split("\n\n").filter_map(cited)).join("\n\n"))
    }
}
