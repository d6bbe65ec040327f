//! A worker's run of an outside program, from the copy of the instance to the verdict on its lines.

use std::path::PathBuf;
use std::{fs, io};

use matheur_core::{About, Loaded};
use matheur_text::files::sha256;
use serde_json::Value;

use crate::execute::child::descendants;
use crate::execute::supervision::{self, Referee, Watcher};
use crate::execute::watch::{self, Role};
use crate::execute::worker::{Message, Order};
use crate::instance::own_problem;
use crate::program::transcript::Transcript;
use crate::{LabError, OwnProblem, Program};

/// Returns the last message. With the program comes the folder for its copy of the instance.
pub(crate) fn on_instance(
    order: &Order,
    program: &(Program, PathBuf),
    instance: &dyn Loaded,
    about: About,
    tell: &dyn Fn(Message),
) -> Result<Message, LabError> {
    let verify = &mut |it: &Value| instance.verify(it).map_err(|it| it.to_string());
    let report = &mut |event| tell(Message::Progress(event));
    let mut referee =
        Referee::new(instance.sense(), order.request.target, about.example, verify, report);
    let copy = (format!("instance.{}", about.extension), instance.write().into_bytes());
    let transcript = watch(order, program, copy, Watcher::Referee(&mut referee), tell)?;
    Ok(conclude(referee, transcript, tell))
}

/// The same with an outside checker, which starts when the program has ended.
pub(crate) fn on_own_problem(
    order: &Order,
    program: &(Program, PathBuf),
    problem: &OwnProblem,
    tell: &dyn Fn(Message),
) -> Result<Message, LabError> {
    let bytes = own_problem::read(&order.path)?;
    if sha256(&bytes) != order.sha256 {
        return Err(LabError::file(
            &order.path,
            "changed while the command was running; run it again",
        ));
    }
    let copy = (own_problem::nameless(&order.path), bytes);
    let transcript = match &order.unjudged {
        Some(earlier) => earlier.clone(),
        None => watch(order, program, copy, Watcher::Claims(problem.sense), tell)?,
    };
    let solutions = transcript.solutions().map(|solution| solution.to_string()).collect();
    let checks = problem.check_watched(&order.path, solutions, Some(&program.1));
    descendants::kill(std::process::id());
    let mut checks = match checks {
        Ok(checks) => checks.into_iter(),
        Err(cause) => return Ok(Message::Unjudged(cause, Box::new(transcript))),
    };
    let verify = &mut |_: &Value| checks.next().ok_or_else(|| "it was not checked".to_owned());
    let report = &mut |event| tell(Message::Progress(event));
    let referee = Referee::new(problem.sense, order.request.target, "…", verify, report);
    Ok(conclude(referee, transcript, tell))
}

fn watch(
    order: &Order,
    (program, scratch): &(Program, PathBuf),
    (name, bytes): (String, Vec<u8>),
    watcher: Watcher,
    tell: &dyn Fn(Message),
) -> Result<Transcript, LabError> {
    let run = || {
        let copy = scratch.join(name);
        fs::write(&copy, bytes)?;
        let words = program.words(&copy, &order.request).map_err(io::Error::other)?;
        let mut command = program.call(&words, order.request.threads)?;
        command.env("MATHEUR_PROBLEM", &order.problem);
        watch::attach(&mut command, scratch, Role::Algorithm)?;
        tell(Message::started());
        supervision::run(command, &order.request, program, watcher)
    };
    run().map_err(LabError::Worker)
}

fn conclude(referee: Referee, transcript: Transcript, tell: &dyn Fn(Message)) -> Message {
    let (outcome, warnings) = referee.conclude(&transcript);
    tell(Message::Remarks { log: transcript.log, warnings });
    Message::Finished { outcome, consumption: transcript.consumption }
}
