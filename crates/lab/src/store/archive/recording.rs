//! The line of a record.

use super::machine_id;
use crate::plan::line::{LineKey, joined};
use crate::{Line, Record, TracePoint};

fn three_digits(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}

impl Line {
    /// It keeps every incumbent only if it `has_trace`. `name` is that of its file.
    pub(crate) fn new(name: &str, order: LineKey, record: &Record, has_trace: bool) -> Self {
        let (usage, budget) = (&record.usage, record.request.budget);
        let busy = (usage.cpu_seconds / usage.process_seconds).min(1.0);
        let scale = if budget.seconds.is_some() { 1.0 } else { busy };
        let count = record.incumbents().count();
        let step = |(place, (point, objective)): (usize, (&TracePoint, f64))| {
            let objective = if place + 1 < count { format!(":{objective}") } else { String::new() };
            format!("{}:{}{objective}", point.work, three_digits(scale * point.seconds))
        };
        let kept = record.incumbents().enumerate().filter(|it| has_trace || it.0 + 1 == count);
        let mut line = Self {
            instance: order.instance,
            options: order.options,
            settings: order.settings,
            seed: order.seed,
            max_work: budget.work,
            time_limit: budget.seconds,
            target: record.request.target,
            status: record.outcome.status,
            stop: record.outcome.stop,
            objective: record.outcome.objective,
            bound: record.outcome.bound,
            work: record.outcome.work,
            facts: joined(&record.outcome.facts),
            steps: Vec::from_iter(kept.map(step)).join(" "),
            solution: record.solution_hash().chars().take(8).collect(),
            seconds: three_digits(scale * record.outcome.seconds),
            cpu: three_digits(usage.cpu_seconds),
            machine: machine_id(&record.environment),
            seal: String::new(),
        };
        line.seal = line.checksum(name);
        line
    }
}
