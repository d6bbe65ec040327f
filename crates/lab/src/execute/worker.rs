//! The process in which a run takes place. It reads a line for each order, and writes one for each message.

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Arc, mpsc};

use matheur_core::{Event, Outcome, ReadOptions, Registry, Request, simd, solver_use};
use matheur_text::Spelling;
use serde::{Deserialize, Serialize};

use crate::execute::child::descendants;
use crate::execute::child::system::{self};
use crate::execute::program_run;
use crate::program::transcript::{Consumption, Transcript};
use crate::{LabError, OwnProblem, Program, instance};

#[derive(Serialize, Deserialize)]
pub(crate) struct Order {
    pub(crate) path: PathBuf,
    pub(crate) sha256: String,
    pub(crate) problem: String,
    pub(crate) options: ReadOptions,
    pub(crate) request: Request,
    /// An outside program, and a folder for its copy of the instance.
    pub(crate) program: Option<(Program, PathBuf)>,
    pub(crate) own_problem: Option<Box<OwnProblem>>,
    pub(crate) unjudged: Option<Transcript>,
    /// That of the runner, which passes a reader's message on.
    pub(crate) spelling: Spelling,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Message {
    Unreadable(PathBuf, String),
    Unstartable(String),
    /// A licence was refused, for this cause.
    Postponed(String),
    /// The instance is read, and the clock runs.
    Started {
        simd: String,
    },
    Progress(Event),
    /// Sent at once, since a solver may have to be killed.
    SolverCalled(String),
    /// The algorithm has ended, and the clock with it.
    Stopped,
    Panicked(String),
    /// The runner's name for a line that is no message.
    Garbled(String),
    /// Of an outside program.
    Remarks {
        log: String,
        warnings: Vec<String>,
    },
    /// The checker failed, for this cause.
    Unjudged(String, Box<Transcript>),
    Finished {
        outcome: Outcome,
        consumption: Consumption,
    },
}

impl Message {
    pub(crate) fn started() -> Self {
        Self::Started { simd: simd::current().0.to_owned() }
    }
}

/// How a worker gets the licence of the solver that its request names, and gives it back. Neither is on
/// the run's clock.
#[derive(Clone, Copy)]
pub struct Licences {
    pub take: fn(&str) -> Result<(), String>,
    pub release: fn(),
}

/// Carries out the order on standard input. After a packed script, which has a process of its own, it takes the next.
pub fn serve(registry: &Registry, licences: Licences) -> Result<(), LabError> {
    let (sender, orders) = mpsc::channel();
    // The runner holds the pipe open. So a worker outlives no runner, however that one dies.
    std::thread::spawn(move || {
        let mut scratch = None;
        for line in io::stdin().lines().map_while(Result::ok) {
            let order = serde_json::from_str::<Order>(&line);
            scratch =
                order.iter().flat_map(|order| &order.program).map(|(_, own)| own.clone()).next();
            let _ = sender.send(order);
        }
        let _ = scratch.map(std::fs::remove_dir_all);
        end();
    });
    let channel = Arc::new(system::claim_stdout().map_err(LabError::Worker)?);
    let for_panics = channel.clone();
    std::panic::set_hook(Box::new(move |it| {
        send(&for_panics, &Message::Panicked(it.to_string()));
        descendants::kill(std::process::id());
    }));

    for order in orders {
        let order = order.map_err(|error| LabError::Worker(error.into()))?;
        carry_out(&order, registry, licences, &channel)?;
        if !order.program.is_some_and(|(program, _)| program.is_packed_script()) {
            break;
        }
    }
    Ok(())
}

fn carry_out(
    order: &Order,
    registry: &Registry,
    licences: Licences,
    channel: &Arc<File>,
) -> Result<(), LabError> {
    order.spelling.choose();
    if order.program.is_none() {
        let channel = channel.clone();
        solver_use::watch(move |solver| send(&channel, &Message::SolverCalled(solver.to_owned())));
    }
    let tell = &|message| send(channel, &message);
    let last = match (&order.program, &order.own_problem) {
        (Some(program), Some(problem)) => {
            program_run::on_own_problem(order, program, problem, tell)
        }
        _ => on_registered_problem(order, registry, licences, tell),
    };
    tell(match last {
        Err(LabError::File { path, cause }) => Message::Unreadable(path, cause),
        Err(LabError::Worker(error)) => Message::Unstartable(error.to_string()),
        other => other?,
    });
    Ok(())
}

/// Returns the last message.
fn on_registered_problem(
    order: &Order,
    registry: &Registry,
    licences: Licences,
    tell: &dyn Fn(Message),
) -> Result<Message, LabError> {
    let family = registry.family(&order.problem)?;
    let instance = instance::load(&order.path, &order.sha256, &order.options, family)?;
    if let Some(program) = &order.program {
        return program_run::on_instance(order, program, &*instance, family.about, tell);
    }
    let Request { algorithm, parameters, solver, .. } = &order.request;
    if let Some(solver) = solver {
        // This loads the solver before the clock starts. The run itself reports any fault.
        let _ = family.algorithm(algorithm)?.validate(parameters);
        if let Err(cause) = (licences.take)(solver) {
            return Ok(Message::Postponed(cause));
        }
    }
    tell(Message::started());
    let outcome = instance.run(&order.request, &mut |event| tell(Message::Progress(event)));
    tell(Message::Stopped);
    let consumption = if solver.is_some() { end_helpers(licences) } else { Consumption::own() };
    Ok(Message::Finished { outcome, consumption })
}

/// A solver may run in a process of its own, whose CPU time counts for the worker's only once it is reaped.
fn end_helpers(licences: Licences) -> Consumption {
    let (own, mut consumption) = (std::process::id(), Consumption::own());
    for helper in descendants::of(own) {
        consumption.peak_memory_bytes += system::peak_memory(helper);
        consumption.waited_seconds += system::waited_seconds(helper);
    }
    (licences.release)();
    descendants::kill(own);
    while system::reap_any().is_some() {}
    consumption
}

fn send(mut channel: &File, message: &Message) {
    let mut line = serde_json::to_vec(message).unwrap_or_default();
    line.push(b'\n');
    if channel.write_all(&line).is_err() {
        end();
    }
}

fn end() -> ! {
    descendants::kill(std::process::id());
    system::end_own_group()
}
