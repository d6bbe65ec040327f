//! When two numbers count as the same. `docs/reference/tolerances.md` states the policy; checkers, proofs and
//! reports take their numbers from here.

/// Objectives within this share of each other tie, and a native proof leaves no wider gap.
pub const TIE: f64 = 1e-9;
/// The same for what rests on a MIP solver, and for an objective that somebody claims.
pub const SOLVER: f64 = 1e-6;
/// How far a real number that was printed with seven decimals may be off.
pub const DIGIT: f64 = 1e-7;
/// The share of a sum that floating-point arithmetic may account for.
pub const ROUNDING: f64 = 1e-12;

/// How far from `value` another objective counts as the same. Below 1 in size, the margin stays
/// that of 1, so that noise around 0 is no difference.
pub fn margin(tolerance: f64, value: f64) -> f64 {
    tolerance * value.abs().max(1.0)
}

/// The cutoff for a solver that is to find a cost below `to_beat`. What it hides, a proof may leave open.
pub fn cutoff(to_beat: f64) -> f64 {
    to_beat - margin(0.4 * SOLVER, to_beat)
}

/// Whether `claimed` is the `checked` objective, as far as a solver can tell.
pub fn agree(checked: f64, claimed: f64) -> bool {
    (checked - claimed).abs() <= margin(SOLVER, checked)
}

/// How far a sum of this size may pass its limit, so that 0.1 + 0.2 fits in 0.3. It stays below a
/// unit, so whole numbers are held to their limits exactly.
pub fn rounding(size: f64) -> f64 {
    (ROUNDING * size.abs()).min(0.25)
}

/// A sum that keeps what each addition rounds away (Neumaier 1974), so that neither its order nor a
/// huge term that cancels later changes it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sum {
    total: f64,
    lost: f64,
}

impl Sum {
    pub fn of(terms: impl IntoIterator<Item = f64>) -> f64 {
        let mut sum = Self::default();
        terms.into_iter().for_each(|it| sum += it);
        sum.value()
    }

    /// Two numbers that add up to it more exactly than one can hold.
    pub fn parts(self) -> [f64; 2] {
        [self.total, if self.total.is_finite() { self.lost } else { 0.0 }]
    }

    pub fn value(self) -> f64 {
        self.parts().iter().sum()
    }
}

impl std::ops::AddAssign<f64> for Sum {
    #[inline]
    fn add_assign(&mut self, term: f64) {
        let total = self.total + term;
        let taken = total - self.total;
        self.lost += (self.total - (total - taken)) + (term - taken);
        self.total = total;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sum_loses_neither_small_terms_nor_many() {
        assert_eq!(Sum::of([1e15, 0.001, -1e15]), 0.001);
        assert_eq!(Sum::of(std::iter::repeat_n(0.1, 1_000_000)), 100_000.0);
        assert_eq!(Sum::of([1.0, f64::NEG_INFINITY]), f64::NEG_INFINITY);
    }

    #[test]
    fn decimals_fit_their_limit_and_whole_numbers_get_no_slack() {
        assert!(0.1 + 0.2 <= 0.3 + rounding(0.3));
        assert!(1e15 + 1.0 > 1e15 + rounding(1e15));
    }
}
