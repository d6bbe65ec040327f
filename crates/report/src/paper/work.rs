//! A published work, read from its folder and validated.

use std::path::Path;

use matheur_data::{Catalog, Entry};
use matheur_lab::{LabError, Study};
use matheur_text::{FileSet, FileSetError};

use super::declaration::{Declaration, Exhibit, Tuning, TuningBudget};
use super::labels::{READING, instance_labels};
use super::quantity::Measure;
use super::validation::Validator;

#[derive(Clone, Debug)]
pub struct Paper {
    id: String,
    study: Study,
    pub(crate) declaration: Declaration,
}

impl Paper {
    /// Reads the folder `id` of `file_set`.
    pub fn new(file_set: &FileSet, id: &str, catalog: &Catalog) -> Result<Self, LabError> {
        let path = format!("{id}/report.toml");
        let mut declaration: Declaration = file_set.toml(&path)?;
        declaration.sort_claims();
        let study_path = format!("{id}/study.toml");
        let study = Study::of_paper(id, file_set.text(&study_path)?)?;
        let validator = Validator::new(file_set, id, &study);
        validator.files(&declaration)?;
        for quantity in declaration.quantities.values_mut() {
            quantity.published.load(file_set, id, &quantity.filter)?;
            if quantity.measure == Measure::Recorded {
                let row = |it: &Entry| {
                    Some((instance_labels(&it.id, &Default::default()), it.reference.clone()?))
                };
                let rows = catalog.entries().filter_map(row);
                quantity.references = rows.filter(|it| quantity.filter.passes(&it.0)).collect();
            }
        }
        validator.entries(&declaration)?;
        declaration.place_readings(&study).map_err(|it| FileSetError::new(&study_path, it))?;
        Ok(Self { id: id.to_owned(), study, declaration })
    }

    /// A table that does not name the readings shows the default alone.
    pub(super) fn shows_readings(&self, exhibit: &Exhibit) -> bool {
        let filters = exhibit.quantities.iter().map(|it| &self.declaration.quantities[it].filter);
        exhibit.rows.iter().chain(&exhibit.across).any(|it| it == READING)
            || filters.chain([&exhibit.filter]).any(|it| it.mentions(READING))
    }

    /// Whether a plot or a measure needs every incumbent of the experiment's runs.
    pub fn needs_trace(&self, experiment: &str) -> bool {
        let Declaration { exhibits, quantities, .. } = &self.declaration;
        let plotted =
            exhibits.iter().filter(|it| it.convergence.is_some()).flat_map(|it| &it.quantities);
        let integrated = quantities.values().filter(|it| it.measure == Measure::PrimalIntegral);
        plotted.map(|it| &quantities[it]).chain(integrated).any(|it| it.experiment == experiment)
    }

    pub fn id(&self) -> &str {
        &self.id
    }

    pub fn title(&self) -> &str {
        &self.declaration.title
    }

    pub fn citation(&self) -> &str {
        &self.declaration.citation
    }

    pub fn tunings(&self, profile: &str) -> impl Iterator<Item = (&Tuning, TuningBudget)> {
        self.declaration.tunings.iter().filter_map(move |it| Some((it, *it.profile.get(profile)?)))
    }

    pub fn all_tunings(&self) -> &[Tuning] {
        &self.declaration.tunings
    }

    pub fn study(&self) -> &Study {
        &self.study
    }

    /// The same with the paths of its study and its tunings starting in `folder`.
    pub fn in_folder(mut self, folder: &Path) -> Result<Self, LabError> {
        let absolute = std::path::absolute(folder).map_err(|it| LabError::file(folder, it))?;
        for Tuning { task, .. } in &mut self.declaration.tunings {
            task.home = Some(absolute.clone());
            // Its own problems are declared in its study.
            if let Some(name) = &mut task.problem
                && self.study.declares(name)
            {
                *name = format!("study.toml:{name}");
            }
        }
        Ok(Self { study: self.study.in_folder(folder)?, ..self })
    }

    pub fn solver(&self) -> Option<&str> {
        self.declaration.solver.as_deref()
    }
}
