//! The bridge to irace 3.5 and 4 (López-Ibáñez et al. 2016, doi:10.1016/j.orp.2016.09.002).
//!
//! irace passes its arguments through a shell. So it knows an instance only by its number, and a
//! parameter's name and values must be plain words.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use matheur_lab::{Environment, LabError, Pool, Sources};
use matheur_text::Argument;
use matheur_text::files::write_atomically;
use serde::{Deserialize, Serialize};

use crate::axis::{Axis, Scale};
use crate::condition::Condition;
use crate::rules::Rules;
use crate::target::cost;
use crate::{Configuration, Target, Task};

const TASK: &str = "task.json";
/// The cost of a run without a solution. Only its rank counts.
const FAILED: f64 = 1e30;
/// By default irace rounds to four decimals. Version 4 moved the option, and refuses the old one.
const PARAMETERS: &str = r#"if (packageVersion("irace") < "4.0") digits = 15 else parameters = irace::readParameters("parameters.txt", digits = 15)"#;
/// Version 4 has the forbidden configurations among the parameters.
const WITH_FORBIDDEN: &str = r#"if (packageVersion("irace") < "4.0") { digits = 15; forbiddenFile = "forbidden.txt" } else parameters = irace::readParameters(text = paste(c(readLines("parameters.txt"), "[forbidden]", readLines("forbidden.txt")), collapse = "\n"), digits = 15)"#;

#[derive(Serialize, Deserialize)]
struct Handover {
    /// With the training instances alone, in the order of their numbers.
    task: Task,
    store: PathBuf,
}

fn line(axis: &Axis, rules: &Rules) -> Result<String, LabError> {
    let plain = |word: &String| match !word.is_empty()
        && word.chars().all(|it| it.is_ascii_alphanumeric() || "_-.".contains(it))
    {
        true => Ok(word.clone()),
        false => Err(LabError::Invalid(format!(
            "irace takes only letters, digits, `_`, `-` and `.` in a name or a choice, not `{word}`"
        ))),
    };
    let (kind, values) = match &axis.scale {
        Scale::Choices(all) => (
            "c".to_owned(),
            all.iter()
                .map(|it| Ok(format!("\"{}\"", plain(it)?)))
                .collect::<Result<Vec<_>, LabError>>()?,
        ),
        Scale::Numbers { is_whole: true, low, high, .. }
            if low.abs().max(*high) > f64::from(i32::MAX) =>
        {
            return Err(LabError::Invalid(format!(
                "irace's whole numbers end at {}; narrow the range of `{}` with `{}`",
                i32::MAX,
                axis.name,
                Argument("space")
            )));
        }
        Scale::Numbers { is_whole, is_log, .. } => (
            [["r", "i"][usize::from(*is_whole)], ["", ",log"][usize::from(*is_log)]].concat(),
            vec![axis.text(0.0), axis.text(1.0)],
        ),
    };
    let condition = rules.conditions.iter().find(|(name, _)| *name == axis.name);
    let condition = condition.map_or(String::new(), |(_, own)| format!(" | {}", in_r(own, rules)));
    let (name, values) = (plain(&axis.name)?, values.join(", "));
    Ok(format!("{} \"{name}=\" {kind} ({values}){condition}\n", symbol(&name)))
}

fn symbol(name: &str) -> String {
    name.replace(['-', '.'], "_")
}

/// irace does not know the held parameters, so their values stand for them.
fn in_r(condition: &Condition, rules: &Rules) -> String {
    condition.in_r(&|name| rules.held.get(name).map_or(symbol(name), |value| format!("{value:?}")))
}

/// Writes a scenario into `folder`, whose target runner is this program.
pub fn export(target: &Target, folder: &Path, budget: usize, seed: u64) -> Result<(), LabError> {
    let path_error = |error| LabError::file(folder, error);
    let [absolute, store, here] = [folder, &target.folder, Path::new(".")].map(std::path::absolute);
    let (absolute, here, program) = (
        absolute.map_err(path_error)?,
        here.map_err(path_error)?,
        matheur_lab::own_program::path().map_err(path_error)?,
    );
    let [absolute, here, program] = [absolute, here, program]
        .map(|it| shlex::try_quote(&it.to_string_lossy()).unwrap_or_default().into_owned());
    let task = Task {
        instances: target.training.iter().map(|it| it.0.clone()).collect(),
        test: Vec::new(),
        ..target.task.clone()
    };
    let instances = task
        .instances
        .iter()
        .enumerate()
        .map(|(number, name)| format!("{number} # {}\n", name.replace(char::is_control, " ")))
        .collect();
    let (axes, defaults) = (&target.space.axes, target.space.decode(&target.space.default_keys()));
    let rules = &target.space.rules;
    let default = |axis: &Axis| {
        defaults.iter().find(|(name, _)| *name == axis.name).map_or("NA", |(_, value)| value)
    };
    let forbidden: String = rules.forbidden.iter().map(|rule| in_r(rule, rules) + "\n").collect();
    let parameters = if forbidden.is_empty() { PARAMETERS } else { WITH_FORBIDDEN };
    let scenario = format!(
        "parameterFile = \"parameters.txt\"\nconfigurationsFile = \"default.txt\"\ntrainInstancesDir = \"\"\ntrainInstancesFile = \"instances.txt\"\n\
         targetRunner = \"./target-runner\"\nmaxExperiments = {budget}\nseed = {}\n{parameters}\n",
        seed % (1 << 31)
    );
    let files = [
        (
            "parameters.txt",
            axes.iter().map(|axis| line(axis, rules)).collect::<Result<String, _>>()?,
        ),
        ("forbidden.txt", forbidden),
        (
            "default.txt",
            format!(
                "{}\n{}\n",
                Vec::from_iter(axes.iter().map(|axis| symbol(&axis.name))).join(" "),
                Vec::from_iter(axes.iter().map(default)).join(" ")
            ),
        ),
        ("instances.txt", instances),
        ("scenario.txt", scenario),
        (
            TASK,
            serde_json::to_string(&Handover { task, store: store.map_err(path_error)? })
                .map_err(|error| LabError::file(folder, error))?,
        ),
        (
            "target-runner",
            format!("#!/bin/sh\ncd {here} && exec {program} irace-runner {absolute} \"$@\"\n"),
        ),
    ];
    files
        .iter()
        .try_for_each(|(name, text)| write_atomically(&folder.join(name), text.as_bytes()))
        .map_err(path_error)?;
    fs::set_permissions(folder.join("target-runner"), fs::Permissions::from_mode(0o755))
        .map_err(path_error)
}

/// The cost of the run that irace asks for with these arguments: two ids, a seed, an instance, and settings.
pub fn run(
    folder: &Path,
    arguments: &[String],
    environment: Environment,
    sources: &mut Sources,
    pool: Pool,
) -> Result<f64, LabError> {
    let path = folder.join(TASK);
    let bytes = fs::read(&path).map_err(|error| LabError::file(&path, error))?;
    let Handover { task, store } =
        serde_json::from_slice(&bytes).map_err(|error| LabError::file(&path, error))?;
    let parse = || {
        Some((
            arguments.get(2)?.parse().ok()?,
            task.instances.get(arguments.get(3)?.parse::<usize>().ok()?)?.clone(),
        ))
    };
    let (seed, instance) = parse().ok_or_else(|| {
        LabError::Invalid(
            "give two ids, a seed, an instance's number, and KEY=VALUE settings".to_owned(),
        )
    })?;
    let target =
        Target::unsplit(Task { instances: vec![instance], ..task }, &store, environment, sources)?;
    let job = target.job(0, &settings(arguments.iter().map(String::as_str)), seed)?;
    Ok(cost(&target.run(std::slice::from_ref(&job), pool)?[0], &job, |_| 0.0).unwrap_or(FAILED))
}

fn settings<'a>(words: impl Iterator<Item = &'a str>) -> Configuration {
    // R writes 100000 as 1e+05.
    let value = |text: &str| {
        text.parse::<f64>()
            .ok()
            .filter(|_| text.contains("e+"))
            .map_or(text.to_owned(), |it| it.to_string())
    };
    words
        .filter_map(|it| it.split_once('='))
        .map(|(name, text)| (name.to_owned(), value(text)))
        .collect()
}

/// Runs irace, and returns its best configuration.
pub(crate) fn tune(
    target: &Target,
    budget: usize,
    seed: u64,
    width: usize,
) -> Result<Configuration, LabError> {
    let folder = target.folder.join("irace");
    export(target, &folder, budget, seed)?;
    let call = format!("irace::irace.cmdline(c('--parallel', '{width}'))");
    let output = Command::new("Rscript").args(["-e", &call]).current_dir(&folder).output();
    let output = output.map_err(|error| {
        LabError::Invalid(format!(
            "cannot run Rscript ({error}); install irace, such as Debian's r-cran-irace"
        ))
    })?;
    let (text, log) = (
        String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned(),
        folder.join("output.txt"),
    );
    write_atomically(&log, text.as_bytes()).map_err(|error| LabError::file(&log, error))?;
    let best = text
        .lines()
        .skip_while(|it| !it.starts_with("# Best configurations as commandlines"))
        .nth(1)
        .map(|it| settings(it.split_whitespace()));
    let cause = || {
        format!(
            "irace failed: {}",
            Vec::from_iter(text.lines().skip_while(|it| !it.starts_with("Error")).take(4))
                .join(" ")
        )
    };
    best.filter(|settings| !settings.is_empty()).ok_or_else(|| LabError::file(&log, cause()))
}
