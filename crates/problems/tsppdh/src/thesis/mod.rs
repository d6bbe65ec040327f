//! The iterated local searches of Rey's thesis, chapter 2. `baselines/rey-tsppdh/README.md` has the
//! choices that it leaves open.

mod dead_ends;
mod gils;
mod ils;
mod ils_f;
mod near;
mod potentials;
mod screen;
mod search;

use matheur_core::Rng;

use crate::is_below;
pub use gils::Gils;
pub use ils::Ils;
pub use ils_f::IlsF;

fn is_same(one: [f64; 2], other: [f64; 2]) -> bool {
    one.into_iter().zip(other).all(|(a, b)| !is_below(a, b) && !is_below(b, a))
}

/// Equation 2.3.
struct Cooling {
    initial: f64,
    last: f64,
    factor: f64,
    temperature: f64,
}

impl Cooling {
    fn new(initial: f64, last: f64, iterations: usize) -> Self {
        Self {
            initial,
            last,
            factor: libm::pow(last / initial, 1.0 / iterations as f64),
            temperature: initial,
        }
    }

    fn reset(&mut self) {
        self.temperature = self.initial;
    }

    /// Whether a tour of `cost` replaces the current one. It then cools by a step.
    fn accepts(&mut self, cost: f64, current: f64, rng: &mut Rng) -> bool {
        let allowed = -self.temperature * libm::log(1.0 - rng.between(0.0, 1.0));
        self.temperature = (self.temperature * self.factor).max(self.last);
        cost < current + allowed
    }
}
