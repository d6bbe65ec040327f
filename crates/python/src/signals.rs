//! Solving without the GIL, while Python's signal handlers still get their turn.

use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

use matheur_core::{Budget, Run, Sense, Stop};
use pyo3::prelude::*;

use crate::errors::broken;

const INTERVAL: Duration = Duration::from_millis(10);

thread_local! {
    /// None on any thread but Python's main one, which alone handles signals.
    static NEXT_LOOK: Cell<Option<Instant>> = const { Cell::new(None) };
    static EXCEPTION: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

fn is_main_thread(py: Python) -> PyResult<bool> {
    let threading = py.import("threading")?;
    Ok(threading.call_method0("current_thread")?.is(threading.call_method0("main_thread")?))
}

pub(crate) fn is_interrupted() -> bool {
    if EXCEPTION.with_borrow(Option::is_some) {
        return true;
    }
    if NEXT_LOOK.get().is_none_or(|it| Instant::now() < it) {
        return false;
    }
    let looked = Python::attach(|py| py.check_signals().and_then(|()| is_main_thread(py)));
    NEXT_LOOK.set(matches!(looked, Ok(true)).then(|| Instant::now() + INTERVAL));
    looked.map_err(|exception| EXCEPTION.set(Some(exception))).is_err()
}

/// Ends the solve that is under way with this exception.
pub(crate) fn interrupt(exception: PyErr) {
    EXCEPTION.set(Some(exception));
}

/// Runs `solve` without the GIL. Its runs must ask [`is_interrupted`].
pub(crate) fn interruptible<T: Send>(py: Python, solve: impl FnOnce() -> T + Send) -> PyResult<T> {
    NEXT_LOOK.set(Some(Instant::now() + INTERVAL));
    let result = py.detach(solve);
    EXCEPTION.take().map_or(Ok(result), Err)
}

/// Gives `solve` a run without limits. An exception from a signal's handler ends it.
pub(crate) fn detached<S, T: Send>(
    py: Python,
    sense: Sense,
    solve: impl FnOnce(&mut Run<S>) -> Result<T, Stop> + Send,
) -> PyResult<T> {
    let result = interruptible(py, || {
        solve(&mut Run::new(sense, Budget::default(), 0).interruptible(is_interrupted))
    })?;
    result.map_err(|stop| broken(format!("the solver ended as `{stop}`")))
}
