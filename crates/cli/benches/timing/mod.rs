//! Timing whole `matheur solve` processes, one at a time.

// Each benchmark uses a part of this.
#![allow(dead_code)]

pub(crate) mod proofs;

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use matheur_lab::TracePoint;
use serde::{Deserialize, Serialize};

const PROGRAM: &str = env!("CARGO_BIN_EXE_matheur");
const TOLERANCE: f64 = 0.01;

pub(crate) type Fallible<T> = Result<T, Box<dyn Error>>;

#[derive(Deserialize)]
pub(crate) struct Instance {
    pub(crate) id: String,
    pub(crate) problem: String,
    /// Present when it is proved.
    #[serde(skip)]
    pub(crate) optimum: Option<f64>,
    pub(crate) value: Option<f64>,
    pub(crate) kind: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Timing {
    pub(crate) status: String,
    #[serde(default)]
    pub(crate) stop: String,
    pub(crate) objective: Option<f64>,
    pub(crate) bound: Option<f64>,
    /// Without reading the instance.
    #[serde(default)]
    pub(crate) seconds: f64,
    pub(crate) work: u64,
    pub(crate) peak_memory_bytes: u64,
    #[serde(default)]
    pub(crate) process_seconds: f64,
    #[serde(default)]
    pub(crate) trace: Vec<TracePoint>,
}

impl Timing {
    pub(crate) fn hits(&self, instance: &Instance) -> bool {
        self.objective.zip(instance.optimum).is_some_and(|(a, b)| (a - b).abs() <= TOLERANCE)
    }

    /// Fails on a proof of anything but the recorded optimum.
    pub(crate) fn proves(&self, instance: &Instance) -> Fallible<bool> {
        match self.status == "optimal" {
            true if instance.optimum.is_some() && !self.hits(instance) => {
                Err(format!("{} was proved at {:?}", instance.id, self.objective).into())
            }
            is_proved => Ok(is_proved),
        }
    }

    /// Its seconds to a proof, in which a run that is cut off counts as the cut-off.
    pub(crate) fn counted(&self, instance: &Instance, cutoff: f64) -> Fallible<f64> {
        Ok(if self.proves(instance)? { self.process_seconds.min(cutoff) } else { cutoff })
    }

    /// How far it ended above the optimum, in words.
    pub(crate) fn distance(&self, instance: &Instance) -> String {
        match self.objective.zip(instance.optimum) {
            Some((found, optimum)) => {
                format!("{:.2}% above", (100.0 * (found / optimum - 1.0)).abs())
            }
            None => "no solution".to_owned(),
        }
    }
}

pub(crate) type Part = (&'static str, fn(&[Instance]) -> Fallible<()>);

/// Runs the parts that the arguments name, or else all.
pub(crate) fn run_parts(parts: &[Part]) -> Fallible<()> {
    // `cargo test --all-targets` runs a benchmark's program too, without the flag.
    if !has_flag("--bench") {
        return Ok(());
    }
    let (all, takes_all) = (instances()?, std::env::args().skip(1).all(|it| it.starts_with("--")));
    parts.iter().filter(|it| takes_all || has_flag(it.0)).try_for_each(|it| it.1(&all))
}

pub(crate) fn has_flag(flag: &str) -> bool {
    std::env::args().any(|it| it == flag)
}

fn instances() -> Fallible<Vec<Instance>> {
    let mut all: Vec<Instance> =
        serde_json::from_slice(&matheur(&["list", "instances", "--json"])?)?;
    for it in &mut all {
        it.optimum = it.value.filter(|_| it.kind.as_deref() == Some("optimum"));
    }
    Ok(all)
}

/// `options` are words with blanks between them.
pub(crate) fn solve(instance: &Instance, cutoff: f64, options: &str) -> Fallible<Timing> {
    // So that fetching or generating the file is not timed.
    matheur(&["fetch", &instance.id])?;
    let command = format!("solve {} --json --time-limit {cutoff} {options}", instance.id);
    let started = Instant::now();
    let output = matheur(&Vec::from_iter(command.split(' ')))?;
    let process_seconds = started.elapsed().as_secs_f64();
    Ok(Timing { process_seconds, ..serde_json::from_slice(&output)? })
}

/// One run of `best` on each instance that has a value. It ends at that value, which can only raise its gap.
pub(crate) fn to_best_known<'a>(
    instances: impl Iterator<Item = &'a Instance>,
    cutoff: f64,
) -> Fallible<()> {
    println!("\n| instance | best known | best | gap, % | s |\n|---|--:|--:|--:|--:|");
    let mut gaps = Vec::new();
    for (instance, known) in instances.filter_map(|it| Some((it, it.value?))) {
        let options = format!("--problem {} --algo best --seed 101", instance.problem);
        let run = solve(instance, cutoff, &format!("{options} --target {known}"))?;
        let (found, seconds) = (run.objective.unwrap_or(f64::NAN), run.process_seconds);
        let gap = if run.stop == "target" { 0.0 } else { 100.0 * (found / known - 1.0).abs() };
        println!("| {} | {known} | {found:.2} | {gap:.3} | {seconds:.1} |", instance.id);
        gaps.push(gap);
    }
    println!("\nThe mean gap is {:.3}%.", matheur_stats::mean(&gaps).unwrap_or(f64::NAN));
    Ok(())
}

/// A run of `mip`. It is kept in `results/bench`, and `--reuse-baseline` takes it from there.
pub(crate) fn baseline(
    instance: &Instance,
    solver: &str,
    cutoff: f64,
    more: &str,
) -> Fallible<Timing> {
    let stored = Path::new("results/bench").join(format!("{}-{solver}-{cutoff}.json", instance.id));
    if let Ok(bytes) = std::fs::read(&stored)
        && has_flag("--reuse-baseline")
    {
        return Ok(serde_json::from_slice(&bytes)?);
    }
    let timing =
        solve(instance, cutoff, format!("--algo mip --set solver={solver} {more}").trim_end())?;
    matheur_text::files::write_atomically(&stored, &serde_json::to_vec(&timing)?)?;
    Ok(timing)
}

pub(crate) fn matheur(arguments: &[&str]) -> Fallible<Vec<u8>> {
    let output = Command::new(PROGRAM).args(arguments).output()?;
    match output.status.success() {
        true => Ok(output.stdout),
        false => Err(format!(
            "matheur {}: {}",
            arguments.join(" "),
            String::from_utf8_lossy(&output.stderr)
        )
        .into()),
    }
}
