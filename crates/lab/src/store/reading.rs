//! Reading all of a plan's records, on several cores.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};

use super::Store;
use crate::{LabError, PlannedRun, Record};

/// So many records stay in a core's cache until they are taken.
const BATCH: usize = 32;
/// More threads would only wait for their turn.
const MAX_THREADS: usize = 6;

/// Lets the threads hand in their batches in order.
struct Turns<T> {
    /// The batch whose turn it is, and the taker.
    state: Mutex<(usize, T)>,
    passed: Condvar,
}

/// It wakes the other threads even after a panic.
struct Passing<'a>(&'a Condvar);

impl Drop for Passing<'_> {
    fn drop(&mut self) {
        self.0.notify_all();
    }
}

impl<T> Turns<T> {
    fn take(&self, batch: usize, act: impl FnOnce(&mut T)) {
        let _passing = Passing(&self.passed);
        let state =
            self.state.lock().and_then(|own| self.passed.wait_while(own, |own| own.0 < batch));
        let mut state = state.expect("no other turn has panicked");
        state.0 += 1;
        act(&mut state.1);
    }
}

impl Store {
    /// Hands `take` each run's place with its record, if it has one, in order. It goes on past an error, and returns the first.
    pub fn read_all(
        &self,
        runs: &[PlannedRun],
        take: impl FnMut(usize, Option<Record>) + Send,
    ) -> Result<(), LabError> {
        let load = |run: &PlannedRun| {
            let earlier = run.earlier.as_deref().map(|path| Record::open(path).map(Some));
            earlier.unwrap_or_else(|| self.load(&run.key))
        };
        let (batches, next) = (Vec::from_iter(runs.chunks(BATCH)), AtomicUsize::new(0));
        let turns = Turns { state: Mutex::new((0, (take, None))), passed: Condvar::new() };
        let read = || {
            while let number = next.fetch_add(1, Ordering::Relaxed)
                && let Some(batch) = batches.get(number)
            {
                let records: Vec<_> = batch.iter().map(load).collect();
                turns.take(number, |(take, first_error)| {
                    for (place, record) in (number * BATCH..).zip(records) {
                        match record {
                            Ok(record) => take(place, record),
                            Err(error) => _ = first_error.get_or_insert(error),
                        }
                    }
                });
            }
        };
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        std::thread::scope(|scope| {
            (1..cores.min(MAX_THREADS).min(batches.len())).for_each(|_| _ = scope.spawn(read));
            read();
        });
        let (_, (_, first_error)) =
            turns.state.into_inner().unwrap_or_else(PoisonError::into_inner);
        first_error.map_or(Ok(()), Err)
    }
}
