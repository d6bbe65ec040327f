//! Where a command's runs take place: here, or on a cluster.

use std::num::NonZeroUsize;
use std::path::Path;

use matheur_lab::slurm::{Resources, Slurm};
use matheur_lab::{Environment, Executor, Pool};

use crate::arguments::Placement;
use crate::console::note;
use crate::error::Failure;
use crate::{conduct, suite};

/// The tasks at a time on a cluster, unless `--jobs` says otherwise.
const CLUSTER_WIDTH: usize = 200;

pub(crate) struct Site {
    executor: Box<dyn Executor>,
    pub(crate) width: usize,
    pub(crate) environment: Environment,
}

impl Site {
    pub(crate) fn new(placement: &Placement, out: &Path) -> Result<Self, Failure> {
        let Placement { executor, jobs, partition, account, task_time, task_memory, pack } =
            placement;
        if executor == "local" {
            if [partition, account, task_time, task_memory].iter().any(|it| it.is_some()) {
                return Err(Failure::Usage("Slurm's options need `--executor slurm`".to_owned()));
            }
            return Ok(Self {
                executor: Box::new(suite::executor()?),
                width: conduct::width(jobs),
                environment: suite::environment(),
            });
        }
        let resources = Resources {
            partition: partition.clone(),
            account: account.clone(),
            time: task_time.clone(),
            memory: task_memory.clone(),
            pack_seconds: *pack,
        };
        let slurm = Slurm::new(out, resources, suite::interruption()?, |text| note(text))?;
        let environment = Environment { machine: slurm.machine(), ..suite::environment() };
        Ok(Self {
            executor: Box::new(slurm),
            width: jobs.jobs.map_or(CLUSTER_WIDTH, NonZeroUsize::get),
            environment,
        })
    }

    pub(crate) fn pool(&self) -> Pool<'_> {
        Pool { executor: &*self.executor, width: self.width }
    }
}
