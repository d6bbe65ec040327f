//! Numbers that span fifteen orders of magnitude, in exact arithmetic, and the rules that
//! a run on them must keep.

use std::fmt;

use crate::outcome;
use matheur_core::tolerance::{SOLVER, TIE, margin};
use matheur_core::{Algorithm, Problem, Rng, Status};

/// The sizes of an instance's numbers, as its seed picks them. Numbers are whole thousandths.
pub struct Magnitudes {
    pub rng: Rng,
    kind: usize,
    /// The power of ten of a big-M value.
    top: u32,
}

/// Thousandths, as a decimal number.
pub struct Decimal(pub i128);

impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (sign, size) = (if self.0 < 0 { "-" } else { "" }, self.0.abs());
        write!(formatter, "{sign}{}.{:03}", size / 1000, size % 1000)
    }
}

impl Magnitudes {
    /// No number is above 10 to the power `most`.
    pub fn new(seed: u64, most: u32) -> Self {
        let mut rng = Rng::new(seed);
        Self { kind: rng.below(4), top: most - rng.below(most as usize / 2) as u32, rng }
    }

    /// A zero, a tie, a near tie, a big-M value, or a number of any size.
    pub fn draw(&mut self) -> i128 {
        let (top, rng) = (self.top, &mut self.rng);
        match (self.kind, rng.below(8)) {
            (_, 0) => 0,
            (0..=2, 1 | 2) => 10_i128.pow(top + 3),
            (0, _) => 1000 * rng.below(3) as i128,
            (1, _) => 1000 + rng.below(5) as i128,
            (2, _) => rng.below(100_000) as i128,
            _ => rng.below(1000) as i128 * 10_i128.pow(rng.below(top as usize + 1) as u32),
        }
    }

    pub fn list(&mut self, count: usize) -> Vec<i128> {
        (0..count).map(|_| self.draw()).collect()
    }
}

pub fn words(numbers: &[i128]) -> String {
    Vec::from_iter(numbers.iter().map(|&it| Decimal(it).to_string())).join(" ")
}

/// Every list of `length` numbers below `base`.
pub fn tuples(base: usize, length: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..base.pow(length as u32))
        .map(move |code| (0..length).map(|it| code / base.pow(it as u32) % base).collect())
}

/// An instance, with its optimum by brute force in exact arithmetic.
pub struct Truth {
    pub text: String,
    pub optimum: Option<f64>,
}

impl Truth {
    pub fn in_thousandths(text: String, optimum: Option<i128>) -> Self {
        Self { text, optimum: optimum.map(|it| it as f64 / 1000.0) }
    }

    /// Asserts that no solution of the run beats the optimum, that no bound cuts it off, and that a
    /// proof is right. Says whether there is a proof.
    pub fn holds<P: Problem, A: Algorithm<P>>(&self, work: Option<u64>, tolerance: f64) -> bool {
        let (ended, found) = outcome::<P, A>(&self.text, "", work);
        let is_proved = matches!(ended.status, Status::Optimal | Status::Infeasible);
        let is_sound = self.optimum.map_or(found.is_none(), |optimum| {
            let excess = |value| P::SENSE.excess(value, optimum);
            found.is_none_or(|it| excess(it) >= -margin(P::TOLERANCE, optimum))
                && ended.bound.is_none_or(|it| excess(it) <= margin(tolerance, optimum))
                && (!is_proved || found.is_some_and(|it| excess(it) <= margin(tolerance, optimum)))
        });
        let (name, Self { text, optimum }) = (A::NAME, self);
        assert!(is_sound, "{name} found {found:?}, not {optimum:?}, in {ended:?} on\n{text}");
        is_proved
    }

    /// A native exact method must prove the optimum.
    pub fn is_proved_by<P: Problem, A: Algorithm<P>>(&self) {
        assert!(self.holds::<P, A>(None, TIE), "{} has no proof on\n{}", A::NAME, self.text);
    }
}

/// A MIP solver may give up its proof on a tenth of the instances, but may never be wrong.
pub fn solver_proves_most<P: Problem, A: Algorithm<P>>(all: &[Truth]) {
    let proved = all.iter().filter(|it| it.holds::<P, A>(None, SOLVER)).count();
    assert!(10 * proved >= 9 * all.len(), "{} proved {proved} of {}", A::NAME, all.len());
}
