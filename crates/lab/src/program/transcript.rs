//! What a program printed and used, before that is judged.

use std::collections::VecDeque;

use matheur_core::Stop;
use serde::{Deserialize, Serialize};

use super::inputs::Inputs;

/// Why a run is over, with the cause of a fault.
pub(crate) type Ending = (Stop, Option<String>);

/// All that a program's run leaves to be judged.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Transcript {
    /// Those that are not judged yet.
    pub(crate) lines: VecDeque<OutputLine>,
    /// Why the run was over before the program's end, so that these lines do not count.
    pub(crate) cut: Option<Ending>,
    pub(crate) stop: Stop,
    /// The time limit.
    pub(crate) limit: Option<f64>,
    /// Its exit status, unless that was a success.
    pub(crate) death: Option<String>,
    pub(crate) seconds: f64,
    pub(crate) error_tail: String,
    pub(crate) log: String,
    pub(crate) consumption: Consumption,
    /// What the program used, once the transcript is stored.
    #[serde(default)]
    pub(crate) inputs: Inputs,
}

/// A line of standard output that starts as JSON.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct OutputLine {
    pub(crate) number: usize,
    pub(crate) seconds: f64,
    pub(crate) text: String,
}

impl OutputLine {
    /// The memory that it holds.
    pub(crate) fn size(&self) -> usize {
        self.text.capacity() + 128
    }
}

/// What only Linux tells of a living process; zeros elsewhere.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Consumption {
    pub(crate) peak_memory_bytes: u64,
    pub(crate) waited_seconds: f64,
    /// The wall and CPU seconds of an outside program, which leave out the checking.
    pub(crate) program_seconds: Option<(f64, f64)>,
}
