//! What is asked of the runs. It shapes only the report, and so may change after them.

use std::path::Path;

use matheur_core::Stop;
use matheur_lab::{Criterion, LabError, PublishedEntry};

use super::Results;

impl Results {
    /// Changes the parts of its question that are given.
    pub fn ask(&mut self, measure: Option<Criterion>, control: Option<String>, by: Option<String>) {
        let Some(question) = &mut self.question else { return };
        let is_other_test = measure.is_some_and(|own| own != question.measure)
            || control.is_some() && control != question.control;
        self.caveats.extend(is_other_test.then(|| {
            "The measure or the control was chosen after the runs, so the test's error rate holds only if the \
             results had no say in that choice."
                .to_owned()
        }));
        question.measure = measure.unwrap_or(question.measure);
        question.control = control.or(question.control.take());
        question.by = by.or(question.by.take());
    }

    /// Its table's path starts in the working folder. It takes the place of a rival with the same label.
    pub fn add_rival(&mut self, entry: &PublishedEntry) -> Result<(), LabError> {
        let ids: Vec<&str> = self.instances.iter().map(|instance| &*instance.name).collect();
        let rival = entry.read(Path::new(""), &ids)?;
        self.published.retain(|other| other.label != rival.label);
        self.published.push(rival);
        Ok(())
    }

    /// Fails if its question names a variant or a feature that it lacks, or a measure that its runs cannot give.
    pub fn validate_question(&self) -> Result<(), LabError> {
        let Some(question) = &self.question else { return Ok(()) };
        let was_stopped = self.runs().find(|(_, run)| run.stop == Some(Stop::Target));
        if let Some((group, _)) = was_stopped.filter(|_| question.measure == Criterion::TimeToProof)
        {
            return Err(LabError::Invalid(format!(
                "runs of {} were stopped at the optimum, and so have no time to proof; run it with that measure",
                self.variants[group.variant].label
            )));
        }
        question.validate_control(self.variants.iter().map(|variant| variant.label.as_str()))?;
        question.validate_feature(self.instances.iter().map(|own| (&*own.name, &own.features)))
    }

    /// The variant that the study names as its control.
    pub(crate) fn control(&self) -> Option<usize> {
        let named = self.question.as_ref()?.control.as_ref()?;
        self.variants.iter().position(|variant| variant.label == *named)
    }
}
