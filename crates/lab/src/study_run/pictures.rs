//! Drawings of a study's best solutions.

use matheur_core::{Picture, Registry};

use super::StudyRun;
use crate::LabError;

/// So many of a study's instances are searched for coordinates, for at most so many pictures.
const INSTANCES_TRIED: usize = 12;
const MAX_PICTURES: usize = 2;

impl StudyRun {
    /// Adds to the plan the pictures of some best solutions, so that a report needs no instance.
    pub fn illustrate(&mut self, registry: &Registry) -> Result<(), LabError> {
        self.plan.pictures = self.pictures(registry);
        self.plan.save(&self.folder)
    }

    pub(super) fn pictures(&self, registry: &Registry) -> Vec<(String, Picture)> {
        if !self.plan.kind.is_paper() {
            let step = self.planner.instances.run_instances.len().div_ceil(INSTANCES_TRIED).max(1);
            let ids = self.planner.instances.run_instances.keys().step_by(step);
            ids.filter_map(|id| self.picture(None, id, registry)).take(MAX_PICTURES).collect()
        } else {
            self.drawn.iter().filter_map(|(it, id)| self.picture(Some(it), id, registry)).collect()
        }
    }

    fn picture(
        &self,
        experiment: Option<&str>,
        id: &str,
        registry: &Registry,
    ) -> Option<(String, Picture)> {
        let run_instance = self.planner.instances.run_instances.get(id)?;
        let runs = (self.plan.runs.iter())
            .filter(|run| run.instance == id && experiment.is_none_or(|it| it == run.experiment));
        let solved = runs.filter_map(|run| {
            let record = self.store.load(&run.key).ok()??;
            Some((
                record.outcome.objective?,
                record.solution?,
                &self.plan.variants[run.variant].label,
            ))
        });
        let (objective, solution, label) =
            solved.min_by(|a, b| run_instance.sense.excess(a.0, b.0).total_cmp(&0.0))?;
        let instance = run_instance.load(registry.family(&run_instance.tag.problem).ok()?).ok()?;
        let picture = instance.picture(&serde_json::from_str(solution.get()).ok()?)?;
        let stand_in =
            self.plan.instances[id].missing_file.as_ref().map_or("", |_| " (a stand-in)");
        Some((format!("{id}{stand_in}: the best solution, {objective:.2}, by {label}"), picture))
    }
}
