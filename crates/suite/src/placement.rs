//! Where a request's runs take place: here, or on a cluster.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use matheur_lab::slurm::{Resources, Slurm};
use matheur_lab::{Environment, Executor, Pool, Shard};
use serde::Deserialize;

use crate::{Failure, Suite};

/// The tasks at a time on a cluster, unless the user says otherwise.
const CLUSTER_WIDTH: usize = 200;

#[derive(Deserialize)]
pub struct Placement {
    /// The runs at a time.
    pub jobs: Option<NonZeroUsize>,
    /// Without it, runs take place on this machine.
    pub slurm: Option<Resources>,
}

/// Where and how the runs of a study take place.
#[derive(Deserialize)]
pub struct Execution {
    pub out: PathBuf,
    pub placement: Placement,
    pub shard: Option<Shard>,
    pub dry_run: bool,
    pub retry_failed: bool,
    /// The inputs whose changes are harmless, so that stored runs stay valid.
    #[serde(default)]
    pub vouch: Vec<String>,
}

/// An executor that is ready for runs.
pub(crate) struct Workers {
    executor: Box<dyn Executor>,
    pub(crate) width: usize,
    pub(crate) environment: Environment,
}

impl Workers {
    pub(crate) fn new(suite: &Suite, placement: &Placement, out: &Path) -> Result<Self, Failure> {
        let Some(resources) = placement.slurm.clone() else {
            return Ok(Self {
                executor: Box::new(suite.executor()?),
                width: suite.width(placement.jobs),
                environment: suite.environment(),
            });
        };
        let (frontend, interrupted) = (suite.frontend.clone(), suite.frontend.interruption()?);
        let slurm = Slurm::new(out, resources, interrupted, Box::new(move |it| frontend.note(it)))?;
        let environment = Environment { machine: slurm.machine(), ..suite.environment() };
        let width = placement.jobs.map_or(CLUSTER_WIDTH, NonZeroUsize::get);
        Ok(Self { executor: Box::new(slurm), width, environment })
    }

    pub(crate) fn pool(&self) -> Pool<'_> {
        Pool { executor: &*self.executor, width: self.width }
    }
}

impl Suite {
    /// The runs at a time on this machine.
    pub fn width(&self, jobs: Option<NonZeroUsize>) -> usize {
        let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let width = jobs.map_or(cores, NonZeroUsize::get);
        if width > cores {
            self.warn(format_args!(
                "{width} jobs share {cores} cores, so a run gets less than its time"
            ));
        }
        width
    }
}
