//! Shares the effort among the arms. Each has a clock, and the earliest is next. A turn advances the clock
//! less if the arm has lately gained more for its effort than the others, or has gained more often.

use super::pool::{Arm, Pool};

/// The arm with the best recent rate of gain gets this many times its share on top.
const BONUS: f64 = 2.0;
/// A rate counts for little below this share of the cost for all the effort so far.
const LEAST_GAIN: f64 = 1e-3;
/// An arm that has never gained has this share, and the one with the most gains 1 more.
const LEAST_SHARE: f64 = 0.4;

struct Seat {
    /// None while it has its turn, and after its last.
    arm: Option<Box<dyn Arm>>,
    /// Before the first solution, and after it.
    usual_shares: [f64; 2],
    /// The effort of all arms from which on it takes part.
    entry: u64,
    clock: f64,
    // These sums fade as the run gets longer, the count of gains most slowly.
    gain: f64,
    effort: f64,
    gains: f64,
}

#[derive(Default)]
pub(super) struct Portfolio {
    seats: Vec<Seat>,
    /// The clock of the latest turn.
    now: f64,
    pub(super) effort: u64,
    effort_at_last_gain: u64,
}

impl Portfolio {
    pub(super) fn add(&mut self, arm: impl Arm + 'static, usual_shares: [f64; 2], entry: u64) {
        let arm: Option<Box<dyn Arm>> = Some(Box::new(arm));
        self.seats.push(Seat {
            arm,
            usual_shares,
            entry,
            clock: 0.0,
            gain: 0.0,
            effort: 0.0,
            gains: 0.0,
        });
    }

    /// From now on the last arm gets nearly all the effort, unless there is no solution, which may be our mistake.
    pub(super) fn favour_last(&mut self) {
        if let Some(seat) = self.seats.last_mut() {
            (seat.entry, seat.usual_shares) = (0, [10.0, 100.0]);
        }
    }

    /// The next arm, with the number of its seat.
    pub(super) fn lend(&mut self, pool: &Pool) -> Option<(usize, Box<dyn Arm>)> {
        let is_ready = |(_, seat): &(usize, &Seat)| {
            seat.entry <= self.effort && seat.arm.as_ref().is_some_and(|arm| arm.is_ready(pool))
        };
        let ready = self.seats.iter().enumerate().filter(is_ready);
        let (number, _) = ready.min_by(|(_, a), (_, b)| a.clock.total_cmp(&b.clock))?;
        let seat = &mut self.seats[number];
        // An arm that had to wait does not make up for that.
        self.now = self.now.max(seat.clock);
        seat.clock = self.now;
        Some((number, seat.arm.take()?))
    }

    /// The `gain` is a share of the cost.
    pub(super) fn take_back(
        &mut self,
        number: usize,
        arm: Option<Box<dyn Arm>>,
        effort: u64,
        gain: f64,
        pool: &Pool,
    ) {
        let effort = effort.max(1000);
        self.effort += effort;
        let kept = 1.0 - effort as f64 / self.effort as f64;
        for seat in &mut self.seats {
            seat.gain *= kept * kept * kept * kept;
            seat.effort *= kept * kept;
            seat.gains *= kept;
        }
        let seat = &mut self.seats[number];
        seat.arm = arm;
        seat.effort += effort as f64;
        if gain > 0.0 {
            (seat.gain, seat.gains, self.effort_at_last_gain) =
                (seat.gain + gain, seat.gains + 1.0, self.effort);
        }
        self.seats[number].clock += effort as f64 / self.share(&self.seats[number], pool);
    }

    fn share(&self, seat: &Seat, pool: &Pool) -> f64 {
        let total = self.effort as f64;
        let rate = |seat: &Seat| seat.gain / (seat.effort / total + 0.01);
        let best_rate = self.seats.iter().map(rate).fold(0.0, f64::max);
        let most_gains = self.seats.iter().map(|seat| seat.gains).fold(0.0, f64::max);
        let merit = LEAST_SHARE
            + (seat.gains / (most_gains + 0.01)).sqrt()
            + BONUS * rate(seat) / (best_rate + LEAST_GAIN);
        let stagnation =
            if pool.best.is_some() { 1.0 - self.effort_at_last_gain as f64 / total } else { 0.0 };
        let promise = seat.arm.as_ref().map_or(1.0, |arm| arm.promise(stagnation));
        seat.usual_shares[usize::from(pool.best.is_some())] * promise * merit
    }
}
