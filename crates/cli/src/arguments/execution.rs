//! Where and how runs take place.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;
use matheur_lab::slurm::Resources;
use matheur_suite::Failure;

use super::values::positive;

#[derive(Args)]
pub(crate) struct Execution {
    /// Folder for runs and reports [default: one under results/]
    #[arg(long, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) placement: Placement,
    /// Run only the Kth of N parts, for any scheduler; see `merge`
    #[arg(long, value_name = "K/N")]
    pub(crate) shard: Option<matheur_lab::Shard>,
    /// Show what would run, and for how long
    #[arg(long)]
    pub(crate) dry_run: bool,
    /// Run again what is stored as crashed, failed, rejected or out of memory
    #[arg(long)]
    pub(crate) retry_failed: bool,
    /// Keep the stored runs although this file, package or function has changed; the report says so
    #[arg(long, value_name = "NAME")]
    pub(crate) vouch: Vec<String>,
    /// Exit with 1 if any run failed, or found no solution
    #[arg(long, conflicts_with = "shard")]
    pub(crate) strict: bool,
}

#[derive(Args)]
pub(crate) struct Placement {
    /// Where the runs take place
    #[arg(long, default_value = "local", value_parser = ["local", "slurm"])]
    pub(crate) executor: String,
    #[command(flatten)]
    pub(crate) jobs: Jobs,
    /// The partition
    #[arg(long, value_name = "NAME", help_heading = "Slurm")]
    pub(crate) partition: Option<String>,
    /// The account
    #[arg(long, value_name = "NAME", help_heading = "Slurm")]
    pub(crate) account: Option<String>,
    /// A task's time, such as 2:00:00 [default: from its runs' limits]
    #[arg(long, value_name = "TIME", help_heading = "Slurm")]
    pub(crate) task_time: Option<String>,
    /// A task's memory, such as 4G [default: from the study's memory limit, or the site's]
    #[arg(long, value_name = "SIZE", help_heading = "Slurm")]
    pub(crate) task_memory: Option<String>,
    /// Pack runs into a task up to this sum of their time limits
    #[arg(long, value_name = "SECONDS", default_value_t = 300.0, value_parser = positive, help_heading = "Slurm")]
    pub(crate) pack: f64,
}

#[derive(Args)]
pub(crate) struct Jobs {
    /// Runs at a time [default: all cores, or 200 tasks on a cluster]
    #[arg(long, value_name = "N")]
    pub(crate) jobs: Option<NonZeroUsize>,
}

impl Execution {
    pub(crate) fn request(&self, usual_out: &Path) -> Result<matheur_suite::Execution, Failure> {
        Ok(matheur_suite::Execution {
            out: self.out.as_deref().unwrap_or(usual_out).to_owned(),
            placement: self.placement.request()?,
            shard: self.shard,
            dry_run: self.dry_run,
            retry_failed: self.retry_failed,
            vouch: self.vouch.clone(),
        })
    }
}

impl Placement {
    pub(crate) fn request(&self) -> Result<matheur_suite::Placement, Failure> {
        let Self { executor, jobs, partition, account, task_time, task_memory, pack } = self;
        let is_local = executor == "local";
        if is_local && [partition, account, task_time, task_memory].iter().any(|it| it.is_some()) {
            return Err(Failure::Usage("Slurm's options need `--executor slurm`".to_owned()));
        }
        let slurm = (!is_local).then(|| Resources {
            partition: partition.clone(),
            account: account.clone(),
            time: task_time.clone(),
            memory: task_memory.clone(),
            pack_seconds: *pack,
        });
        Ok(matheur_suite::Placement { jobs: jobs.jobs, slurm })
    }
}
