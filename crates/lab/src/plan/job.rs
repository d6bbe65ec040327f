//! One run to carry out, and its key in a store.

use std::path::Path;
use std::sync::Arc;

use matheur_core::{AlgorithmInfo, Budget, Registry, Request, Values};
use matheur_text::files::sha256;
use serde::Serialize;

use crate::program::transcript::Transcript;
use crate::{InstanceTag, LabError, Program, RunInstance};

/// One run to carry out.
#[derive(Clone, Debug)]
pub struct Job {
    pub run_instance: Arc<RunInstance>,
    pub request: Request,
    /// What to run in place of a registered algorithm. The request's revision identifies it.
    pub program: Option<Arc<Program>>,
    /// What the program printed when the checker failed on it. It is judged in place of a new run.
    pub(crate) unjudged: Option<Arc<Transcript>>,
}

impl Job {
    /// A run of a registered algorithm, or of `program` under that name. It has the seed 0 and one thread.
    pub fn new(
        run_instance: Arc<RunInstance>,
        name: &str,
        program: Option<Arc<Program>>,
        settings: &[(String, String)],
        budget: Budget,
        registry: &Registry,
    ) -> Result<Self, LabError> {
        let job = Self::unvalidated(run_instance, name, program, settings, budget, registry)?;
        job.validate(registry).map(|()| job)
    }

    /// The same, though this build may lack a solver that the settings choose.
    pub(crate) fn unvalidated(
        run_instance: Arc<RunInstance>,
        name: &str,
        program: Option<Arc<Program>>,
        settings: &[(String, String)],
        budget: Budget,
        registry: &Registry,
    ) -> Result<Self, LabError> {
        let request = if let Some(program) = &program {
            let request = Request::named(name.to_owned(), Values::undeclared(settings), 0, budget);
            program.words(Path::new(""), &request).map_err(LabError::Invalid)?;
            Request { revision: Some(program.revision()), ..request }
        } else if let Some(problem) = &run_instance.tag.own_problem {
            return Err(problem.lacks(name));
        } else {
            let algorithm = registry.family(&run_instance.tag.problem)?.algorithm(name)?;
            Request::new(algorithm, Values::resolve(&algorithm.parameters(), settings)?, 0, budget)
        };
        Ok(Self { run_instance, request, program, unjudged: None })
    }

    pub(crate) fn validate(&self, registry: &Registry) -> Result<(), LabError> {
        let Some(algorithm) = self.algorithm(registry) else { return Ok(()) };
        Ok(registry
            .family(algorithm.problem)?
            .validate_values(algorithm, &self.request.parameters)?)
    }

    /// None for an outside program.
    pub fn algorithm<'a>(&self, registry: &'a Registry) -> Option<&'a AlgorithmInfo> {
        let family = registry.family(&self.run_instance.tag.problem).ok();
        family.filter(|_| self.program.is_none())?.algorithm(&self.request.algorithm).ok()
    }

    /// The same with a seed that was drawn for it, which for an outside program is cut to size.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.request.seed = if self.program.is_some() { Program::seed(seed) } else { seed };
        self
    }

    /// A hash of what the run is asked to do. The instance counts by content, not by name.
    pub fn key(&self) -> String {
        key(&self.run_instance.tag, &self.request)
    }

    /// Its outside program, and then its outside checker.
    pub(crate) fn programs(&self) -> impl Iterator<Item = &Program> {
        let checker = self.run_instance.tag.own_problem.iter().map(|problem| &problem.checker);
        self.program.as_deref().into_iter().chain(checker)
    }
}

pub(crate) fn key(tag: &InstanceTag, request: &Request) -> String {
    let unchecked = unchecked_key(tag, request);
    match &tag.own_problem {
        Some(problem) => hash(&(unchecked, problem.sense, &problem.revision)),
        None => unchecked,
    }
}

/// A run's key, leaving out any outside checker.
pub(crate) fn unchecked_key(tag: &InstanceTag, request: &Request) -> String {
    hash(&(&tag.problem, &tag.sha256, &tag.options, request))
}

fn hash(content: &impl Serialize) -> String {
    sha256(&serde_json::to_vec(content).unwrap_or_default())[..32].to_owned()
}
