//! A search by HiGHS that goes on in turns. It has a thread of its own, which waits inside a callback
//! between turns, so that only one of the two threads ever runs.

use std::ffi::{c_char, c_int, c_void};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

use highs::HighsModelStatus;
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut};
use matheur_core::{Fork, Rng, Run};

use crate::Model;
use crate::highs::{IMPROVING_SOLUTION, MIP_INTERRUPT, USER_SOLUTION, load, set};

/// This rule of presolve can take seconds on a small model, and cannot be paused.
const PROBING: i32 = 1 << 15;

/// What HiGHS has done since it began.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub iterations: u64,
    pub nodes: u64,
    /// How often it could be paused, which at the root is about once for each round of cuts.
    pub checks: u64,
}

#[derive(Debug, Default)]
pub struct Progress {
    pub counts: Counts,
    pub solution: Option<Vec<f64>>,
    /// To the solver's tolerance.
    pub bound: Option<f64>,
    pub has_ended: bool,
}

struct Order {
    is_done: Box<dyn Fn(Counts) -> bool + Send>,
    suggestion: Option<Vec<f64>>,
}

pub struct PausableSearch {
    orders: Option<Sender<Order>>,
    reports: Receiver<Progress>,
    thread: Option<JoinHandle<()>>,
}

/// The side of the solver's thread.
struct Pilot<'a> {
    run: Run<'a, ()>,
    orders: Receiver<Order>,
    reports: Sender<Progress>,
    /// None once the search is to end.
    order: Option<Order>,
    counts: Counts,
    bound: Option<f64>,
}

impl PausableSearch {
    /// The `model` must be [plain](Model::is_plain), and have integer columns. HiGHS may report a solution beyond the `cutoff`.
    pub fn new(model: Model, cutoff: Option<f64>, fork: Fork, rng: Rng) -> Self {
        let ((orders, order_receiver), (report_sender, reports)) = (channel(), channel());
        let thread = std::thread::spawn(move || {
            let mut run = fork.start(None).on_threads(1);
            *run.rng() = rng;
            let (orders, reports) = (order_receiver, report_sender);
            let order = orders.recv().ok();
            Pilot { run, orders, reports, order, counts: Counts::default(), bound: None }
                .solve(&model, cutoff);
        });
        Self { orders: Some(orders), reports, thread: Some(thread) }
    }

    /// Goes on until it `is_done` or finds a solution. HiGHS hears of the `suggestion` when it next asks.
    pub fn resume(
        &mut self,
        suggestion: Option<Vec<f64>>,
        is_done: impl Fn(Counts) -> bool + Send + 'static,
    ) -> Progress {
        let sent = self
            .orders
            .as_ref()
            .and_then(|orders| orders.send(Order { is_done: Box::new(is_done), suggestion }).ok());
        sent.and_then(|()| self.reports.recv().ok())
            .unwrap_or(Progress { has_ended: true, ..Progress::default() })
    }
}

impl Drop for PausableSearch {
    fn drop(&mut self) {
        self.orders = None;
        self.thread.take().map(JoinHandle::join);
    }
}

impl Pilot<'_> {
    fn solve(mut self, model: &Model, cutoff: Option<f64>) -> Option<()> {
        self.order.as_ref()?;
        let mut highs = load(model, cutoff, &mut self.run).ok()?;
        if model.is_light {
            set(&mut highs, "presolve_rule_off", PROBING).ok()?;
        }
        // SAFETY: the model is live, and `self` outlives the solve, the only time when HiGHS calls back.
        unsafe {
            highs_sys::Highs_setCallback(
                highs.as_mut_ptr(),
                Some(callback),
                (&raw mut self).cast(),
            );
            for kind in [IMPROVING_SOLUTION, MIP_INTERRUPT, USER_SOLUTION] {
                highs_sys::Highs_startCallback(highs.as_mut_ptr(), kind);
            }
        }
        let solved = highs.try_solve().ok()?;
        let is_optimal = solved.status() == HighsModelStatus::Optimal;
        let solution = is_optimal.then(|| solved.get_solution().columns().to_vec());
        let bound = solved.double_info_value(c"mip_dual_bound").ok().filter(|_| is_optimal);
        self.reports.send(Progress { counts: self.counts, solution, bound, has_ended: true }).ok()
    }

    fn pause(&mut self, solution: Option<Vec<f64>>) {
        let Some(last) = self.order.take() else { return };
        let progress =
            Progress { counts: self.counts, solution, bound: self.bound, has_ended: false };
        let next = self.reports.send(progress).ok().and_then(|()| self.orders.recv().ok());
        self.order =
            next.map(|next| Order { suggestion: next.suggestion.or(last.suggestion), ..next });
    }
}

unsafe extern "C" fn callback(
    kind: c_int,
    _message: *const c_char,
    state: *const HighsCallbackDataOut,
    reply: *mut HighsCallbackDataIn,
    pilot: *mut c_void,
) {
    // SAFETY: `solve` registered a `Pilot`, and HiGHS passes its state for this call alone.
    let (pilot, state) = unsafe { (&mut *pilot.cast::<Pilot>(), &*state) };
    if kind == IMPROVING_SOLUTION {
        // SAFETY: for this kind of call, HiGHS gives one value for each column of the model.
        let values = unsafe {
            std::slice::from_raw_parts(state.mip_solution, state.mip_solution_size as usize)
        };
        pilot.pause(Some(values.to_vec()));
    } else if kind == MIP_INTERRUPT {
        let counts = &mut pilot.counts;
        counts.iterations = counts.iterations.max(state.mip_total_lp_iterations.max(0) as u64);
        counts.nodes = counts.nodes.max(state.mip_node_count.max(0) as u64);
        counts.checks += 1;
        pilot.bound = Some(state.mip_dual_bound).filter(|bound| bound.is_finite());
        if pilot.order.as_ref().is_some_and(|order| (order.is_done)(pilot.counts)) {
            pilot.pause(None);
        }
        // SAFETY: for an interrupt call, HiGHS gives a writable reply.
        unsafe {
            (*reply).user_interrupt =
                c_int::from(pilot.order.is_none() || pilot.run.poll().is_err())
        };
    } else if let Some(values) = pilot.order.as_mut().and_then(|order| order.suggestion.take()) {
        // SAFETY: the reply is HiGHS's own, and it copies the values once it has checked their count.
        unsafe {
            let status =
                highs_sys::Highs_setCallbackSolution(reply, values.len() as _, values.as_ptr());
            // That call sets a flag, which HiGHS then overwrites with this one.
            (*reply).user_has_solution = c_int::from(status == highs_sys::STATUS_OK);
        }
    }
}

#[cfg(test)]
mod tests {
    use matheur_core::{Budget, Sense};

    use super::*;

    /// A market split, which takes HiGHS some hundred nodes. Every second column makes the solution of cost 0.
    fn split() -> (Model, Vec<f64>) {
        let (mut model, mut rng) = (Model::default(), Rng::new(1));
        let columns: Vec<_> = (0..18).map(|_| model.binary(0.0)).collect();
        for _ in 0..3 {
            let terms: Vec<_> =
                columns.iter().map(|&column| (column, rng.below(100) as f64)).collect();
            let half: f64 = terms.iter().step_by(2).map(|term| term.1).sum();
            let slack = model.continuous(1.0, 0.0..=f64::INFINITY);
            model.row(half..=half, terms.into_iter().chain([(slack, 1.0)]));
        }
        (model, (0..21).map(|column| f64::from(column < 18 && column % 2 == 0)).collect())
    }

    fn turns_to_the_proof(mut suggestion: Option<Vec<f64>>) -> usize {
        let fork = Run::<()>::new(Sense::Minimise, Budget::default(), 0).fork();
        let mut search = PausableSearch::new(split().0, None, fork, Rng::new(1));
        let turns = std::iter::repeat_with(|| search.resume(suggestion.take(), |_| true));
        let (count, last) = turns.enumerate().find(|(_, progress)| progress.has_ended).unwrap();
        assert!(
            last.bound.unwrap().abs() < 1e-6 && split().0.objective(&last.solution.unwrap()) < 1e-6
        );
        count
    }

    #[test]
    fn it_goes_on_where_it_paused_and_a_suggestion_shortens_it() {
        let (alone, helped) = (turns_to_the_proof(None), turns_to_the_proof(Some(split().1)));
        assert!(alone > 30 && helped < alone / 3, "{alone} and {helped}");
    }
}
