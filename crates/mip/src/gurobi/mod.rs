//! Gurobi, through the user's gurobipy in a process of its own. The licence that comes with that package
//! allows no other interface, and every other licence works with it too.

mod session;

use matheur_core::abilities::ModelFormat;
use matheur_core::tolerance::TIE;
use matheur_core::{Conclusion, Run, Stop};
use serde_json::{Value, json};
use tempfile::NamedTempFile;

use crate::listener::{Ending, Listener};
use crate::{Decode, Model};
use session::{Message, Session, SolverState};
pub(crate) use session::{release, take_licence, version};

/// The errors by which a licence refuses: there is none, the model is too large for it, or its server
/// cannot be reached or has no seat.
const REFUSALS: [i64; 5] = [10009, 10010, 10022, 10030, 10032];

const OUT_OF_MEMORY: i64 = 10001;

fn refusal(cause: &str) -> String {
    format!("Gurobi's licence refuses this: {cause}")
}

pub(crate) fn solve<S>(
    model: &Model,
    cutoff: Option<f64>,
    run: &mut Run<S>,
    decode: &mut Decode<'_, S>,
) -> Result<Conclusion, Stop> {
    let file = write(model, run)
        .map_err(|it| run.fail(format!("the model for Gurobi cannot be written: {it}")))?;
    let mut session = Session::take().map_err(|cause| run.fail(cause))?;
    run.poll()?;
    session.send(&order(model, &file, cutoff, run));
    let mut listener = Listener::new(model, cutoff, run, decode);
    let status = loop {
        match session.receive().map_err(|cause| listener.run.fail(cause))? {
            Message::Version(_) | Message::Licensed(()) => {}
            // The run remembers a stop.
            Message::Bound(progress) => _ = hear(&mut listener, progress),
            Message::Solution(progress) => {
                session.send(&hear(&mut listener, progress).is_ok().into())
            }
            Message::Ended(status, progress) => {
                break hear(&mut listener, progress).map(|()| status);
            }
            Message::Failed(code, cause) if REFUSALS.contains(&code) => {
                break Err(listener.run.postpone(refusal(&cause)));
            }
            Message::Failed(OUT_OF_MEMORY, cause) => {
                break Err(listener.run.postpone(format!("Gurobi had not enough memory: {cause}")));
            }
            Message::Failed(_, cause) => {
                break Err(listener.run.fail(format!("Gurobi failed: {cause}")));
            }
        }
    };
    session.put_back();
    listener.conclude("Gurobi", model, ending(status?))
}

fn hear<S>(
    listener: &mut Listener<S>,
    SolverState { nodes, bound, values }: SolverState,
) -> Result<(), Stop> {
    listener.run.count_work(nodes);
    values.map_or(Ok(()), |it| listener.offer(&it))?;
    bound.into_iter().for_each(|it| listener.bound(it));
    Ok(())
}

/// The other statuses tell of an interruption, numerical trouble, a lack of memory, or a limit or mode
/// that we never set.
fn ending(status: String) -> Ending {
    match &*status {
        "OPTIMAL" => Ending::Optimal,
        "INFEASIBLE" | "CUTOFF" => Ending::Infeasible,
        "UNBOUNDED" | "INF_OR_UNBD" => Ending::Unbounded,
        "TIME_LIMIT" => Ending::TimeLimit,
        "NODE_LIMIT" => Ending::NodeLimit,
        _ => Ending::Other(status),
    }
}

/// Gurobi reads a file far faster than Python could build the model.
fn write<S>(model: &Model, run: &Run<S>) -> std::io::Result<NamedTempFile> {
    let file = NamedTempFile::with_suffix(".mps")?;
    std::fs::write(&file, model.write(run.sense(), ModelFormat::Mps)).map(|()| file)
}

fn order<S>(model: &Model, file: &NamedTempFile, cutoff: Option<f64>, run: &mut Run<S>) -> Value {
    let mut parameters =
        json!({"MIPGap": 0, "Threads": run.threads(), "Seed": run.rng().below(2_000_000_000)});
    let strict =
        [("Presolve", json!(0)), ("FeasibilityTol", json!(TIE)), ("IntFeasTol", json!(TIE))];
    let limits =
        [("Cutoff", json!(cutoff)), ("NodeLimit", json!(run.work_left().map(|it| it as f64)))];
    for (name, value) in strict.into_iter().filter(|_| model.is_strict).chain(limits) {
        if !value.is_null() {
            parameters[name] = value;
        }
    }
    let products =
        Vec::from_iter(model.products.iter().map(|it| (it.0.index(), it.1.index(), it.2)));
    json!({
        "file": file.path().to_string_lossy(), "columns": model.variables.len(), "products": products,
        "start": model.start, "parameters": parameters, "seconds": run.seconds_left(),
    })
}
