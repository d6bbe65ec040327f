//! The acceptance rule and the cooling of simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983).
//!
//! Metropolis's rule accepts a move whose loss is below the temperature times an exponential variate. So
//! the loss that a move may have can be drawn first, and many moves be refused before they are priced in full.

use matheur_core::Rng;

/// `COUNT` evenly spaced quantiles of the exponential distribution, since a logarithm costs more than a move.
#[derive(Clone)]
pub struct Metropolis<const COUNT: usize>(Box<[f32; COUNT]>);

impl<const COUNT: usize> Default for Metropolis<COUNT> {
    fn default() -> Self {
        let quantile = |place: usize| -libm::logf((place as f32 + 0.5) / COUNT as f32);
        Self(Box::new(std::array::from_fn(quantile)))
    }
}

impl<const COUNT: usize> Metropolis<COUNT> {
    /// The loss that the next move may have.
    #[inline]
    pub fn allowed_loss(&self, temperature: f64, rng: &mut Rng) -> f64 {
        self.allowed_loss_at(temperature, rng.below(COUNT))
    }

    /// The same for a caller that has drawn a number below `COUNT` itself.
    #[inline]
    pub fn allowed_loss_at(&self, temperature: f64, draw: usize) -> f64 {
        temperature * f64::from(self.0[draw])
    }

    /// The variates in a random order, for a loop that judges many moves at once.
    pub fn shuffled(&self, rng: &mut Rng) -> Vec<f32> {
        let mut variates = self.0.to_vec();
        rng.shuffle(&mut variates);
        variates
    }
}

/// Geometric cooling: the factor on the temperature `hot` after the share `progress` of the way to `cold`.
pub fn cooling(hot: f64, cold: f64, progress: f64) -> f64 {
    libm::pow(cold / hot, progress)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loss_is_accepted_with_boltzmanns_probability() {
        let (rule, temperature) = (Metropolis::<4096>::default(), 2.0);
        for loss in [0.1, 1.0, 5.0] {
            let accepted = (0..4096).filter(|&draw| loss < rule.allowed_loss_at(temperature, draw));
            let share = accepted.count() as f64 / 4096.0;
            assert!((share - libm::exp(-loss / temperature)).abs() < 1e-3, "{loss}");
        }
    }
}
