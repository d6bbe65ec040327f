//! Slurm's own commands. They get their arguments without a shell, and no accounting database is needed.

use std::path::Path;
use std::process::Command;

use super::spool::Spool;
use crate::LabError;

/// A task may take this much longer than its runs' limits, which leave out the reading of instances.
const SLACK: f64 = 1.5;
const SLACK_MINUTES: f64 = 5.0;
/// A task gets this much more memory than a run may take, so that the run's own limit strikes first.
const MEMORY_SLACK: f64 = 1.25;
const SLACK_MB: f64 = 256.0;
/// How sbatch(1) words that the user may queue no more tasks.
const SUBMIT_LIMITS: [&str; 2] = ["MaxSubmit", "job submit limit"];
/// Parts of those of squeue(1)'s reasons that need somebody to act.
const STUCK: [&str; 8] = [
    "Partition",
    "JobHeld",
    "PerJob",
    "PerNode",
    "BadConstraints",
    "Invalid",
    "NotAllowed",
    "QOSMin",
];

/// What each task asks of Slurm, in the words of `sbatch`.
#[derive(Clone, Debug, serde::Deserialize)]
pub struct Resources {
    pub partition: Option<String>,
    pub account: Option<String>,
    pub time: Option<String>,
    pub memory: Option<String>,
    /// Runs are packed into a task up to this sum of their time limits.
    pub pack_seconds: f64,
}

/// The tasks of one job array.
pub(super) struct Array {
    pub(super) tasks: usize,
    /// The tasks at a time.
    pub(super) width: usize,
    /// What the most demanding task needs, if all runs have such a limit.
    pub(super) seconds: Option<f64>,
    pub(super) memory_mb: Option<u64>,
}

impl Array {
    /// What to ask for as `--time`. Without it, sbatch's variable or the site decides.
    fn time(&self, resources: &Resources) -> Option<String> {
        let seconds = self.seconds.filter(|_| !is_set(&["SBATCH_TIMELIMIT"]));
        let minutes = seconds.map(|seconds| (SLACK * seconds / 60.0 + SLACK_MINUTES).ceil());
        resources.time.clone().or(minutes.map(|minutes| minutes.to_string()))
    }

    pub(super) fn has_sites_time(&self, resources: &Resources) -> bool {
        self.time(resources).is_none() && !is_set(&["SBATCH_TIMELIMIT"])
    }

    /// The same as `--mem`.
    fn memory(&self, resources: &Resources) -> Option<String> {
        let variables = ["SBATCH_MEM_PER_NODE", "SBATCH_MEM_PER_CPU", "SBATCH_MEM_PER_GPU"];
        let limit = self.memory_mb.filter(|_| !is_set(&variables));
        let wanted = limit.map(|limit| (MEMORY_SLACK * limit as f64 + SLACK_MB).ceil());
        resources.memory.clone().or(wanted.map(|megabytes| format!("{megabytes}M")))
    }
}

fn is_set(variables: &[&str]) -> bool {
    variables.iter().any(|name| std::env::var_os(name).is_some())
}

pub(super) fn is_submit_limit(refusal: &LabError) -> bool {
    SUBMIT_LIMITS.iter().any(|words| refusal.to_string().contains(words))
}

fn call(command: &mut Command) -> Result<String, LabError> {
    let name = command.get_program().to_string_lossy().into_owned();
    // A user's standing filters would hide our jobs from `squeue` and `scancel`.
    for (variable, _) in std::env::vars_os() {
        if ["SQUEUE_", "SCANCEL_"].iter().any(|it| variable.to_string_lossy().starts_with(it)) {
            command.env_remove(variable);
        }
    }
    match command.output() {
        Ok(output) if output.status.success() => {
            Ok(String::from_utf8_lossy(&output.stdout).into_owned())
        }
        Ok(output) => Err(LabError::Invalid(format!(
            "{name} failed: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        ))),
        Err(error) => Err(LabError::Invalid(format!(
            "cannot run {name} ({error}); is this a login node of a Slurm cluster?"
        ))),
    }
}

/// The cluster's name, and the most tasks of an array.
pub(super) fn site() -> Result<(String, usize), LabError> {
    // `sbatch` would obey it, and `squeue` would not.
    if std::env::var_os("SBATCH_CLUSTERS").is_some() {
        return Err(LabError::Invalid(
            "unset SBATCH_CLUSTERS, and submit from that cluster's login node".to_owned(),
        ));
    }
    let text = call(Command::new("scontrol").args(["show", "config"]))?;
    let value = |key: &str| {
        text.lines()
            .filter_map(|it| it.split_once('='))
            .find(|it| it.0.trim() == key)
            .map(|it| it.1.trim())
    };
    let tasks = value("SchedulerParameters")
        .into_iter()
        .flat_map(|it| it.split(','))
        .find_map(|it| it.strip_prefix("max_array_tasks="));
    match [value("MaxArraySize"), tasks].into_iter().filter_map(|it| it?.parse().ok()).min() {
        Some(limit @ 1..) => Ok((value("ClusterName").unwrap_or_default().to_owned(), limit)),
        _ => Err(LabError::Invalid("this cluster allows no job arrays; see `--shard`".to_owned())),
    }
}

/// Submits the first tasks of a batch, and returns the job's id.
pub(super) fn submit(
    spool: &Spool,
    batch: &Path,
    array: &Array,
    resources: &Resources,
) -> Result<String, LabError> {
    let Array { tasks, width, .. } = array;
    let options = [
        ("partition", &resources.partition),
        ("account", &resources.account),
        ("time", &array.time(resources)),
        ("mem", &array.memory(resources)),
    ];
    let mut sbatch = Command::new("sbatch");
    // It starts in the batch's folder, so that no path has to pass through a script or a file pattern.
    sbatch.current_dir(batch).args(["--parsable", "--no-requeue", "--ntasks=1", "--output=%a.log"]);
    sbatch
        .arg(format!("--job-name={}", spool.job_name()))
        .arg(format!("--array=0-{}%{width}", tasks - 1));
    sbatch.args(
        options
            .into_iter()
            .filter_map(|(name, value)| Some(format!("--{name}={}", value.as_ref()?))),
    );
    Ok(call(sbatch.arg("job.sh"))?.trim().split(';').next().unwrap_or_default().to_owned())
}

/// The state of each task that has not ended, with its reason in brackets if waiting will not help.
pub(super) fn queue(spool: &Spool) -> Result<Vec<String>, LabError> {
    let options = ["--noheader", "--all", "--array", "--format=%T %r", "--name", &spool.job_name()];
    Ok(call(Command::new("squeue").args(options))?.lines().map(describe).collect())
}

fn describe(line: &str) -> String {
    let (state, reason) = line.split_once(' ').unwrap_or((line, ""));
    match STUCK.iter().any(|it| reason.contains(it)) {
        true => format!("{} ({reason})", state.to_lowercase()),
        false => state.to_lowercase(),
    }
}

pub(super) fn cancel(spool: &Spool) -> Result<(), LabError> {
    call(Command::new("scancel").args(["--name", &spool.job_name()])).map(drop)
}

#[cfg(test)]
mod tests {
    use super::describe;

    #[test]
    fn only_a_reason_that_waiting_will_not_cure_is_shown() {
        for reason in [
            "QOSNotAllowed",
            "AccountNotAllowed",
            "QOSMinCpuNotSatisfied",
            "QOSMaxMemoryPerNode",
            "AssocMaxCpuPerJobLimit",
        ] {
            assert_eq!(describe(&format!("PENDING {reason}")), format!("pending ({reason})"));
        }
        for reason in ["Priority", "Resources", "QOSMaxJobsPerUserLimit", "JobArrayTaskLimit"] {
            assert_eq!(describe(&format!("PENDING {reason}")), "pending");
        }
    }
}
