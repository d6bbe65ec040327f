//! Which MIP solvers this process calls. They may be called from deep within any algorithm, so a worker
//! watches for that, and its run's record names them.

use std::sync::Mutex;

struct Watch {
    seen: Vec<&'static str>,
    tell: Box<dyn Fn(&str) + Send>,
}

static WATCH: Mutex<Option<Watch>> = Mutex::new(None);

/// From now on, `tell` hears of each solver when it is first called.
pub fn watch(tell: impl Fn(&str) + Send + 'static) {
    if let Ok(mut watch) = WATCH.lock() {
        *watch = Some(Watch { seen: Vec::new(), tell: Box::new(tell) });
    }
}

/// A solver of this name and version is being called.
pub fn note(solver: &'static str) {
    if let Ok(Some(watch)) = WATCH.lock().as_deref_mut()
        && !watch.seen.contains(&solver)
    {
        watch.seen.push(solver);
        (watch.tell)(solver);
    }
}
