//! A mean, a difference or a slope with its standard error, for Student's intervals at any level.

use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::Interval;
use crate::summary::{mean, scatter};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub value: f64,
    /// The values that it rests on.
    pub count: usize,
    error: f64,
    freedom: f64,
}

impl Estimate {
    /// One that has no error.
    pub fn exact(value: f64) -> Self {
        Self { value, count: 1, error: 0.0, freedom: 1.0 }
    }

    /// It needs two values.
    pub fn of_mean(sample: &[f64]) -> Option<Self> {
        sample.get(1)?;
        let (count, freedom) = (sample.len(), sample.len() as f64 - 1.0);
        let error = (scatter(sample) / freedom / count as f64).sqrt();
        Some(Self { value: mean(sample)?, count, error, freedom })
    }

    /// The first mean less the second, of independent samples, after Welch.
    pub fn of_difference(first: &[f64], second: &[f64]) -> Option<Self> {
        let (first, second) = (Self::of_mean(first)?, Self::of_mean(second)?);
        let error = first.error.hypot(second.error);
        let weights = first.error.powi(4) / first.freedom + second.error.powi(4) / second.freedom;
        let freedom = if error > 0.0 { error.powi(4) / weights } else { 1.0 };
        let count = first.count + second.count;
        Some(Self { value: first.value - second.value, count, error, freedom })
    }

    /// The least-squares slope. It needs three points, at two places at least.
    pub fn of_slope(places: &[f64], values: &[f64]) -> Option<Self> {
        places.get(2).filter(|_| scatter(places) > 0.0)?;
        let (centre, level) = (mean(places)?, mean(values)?);
        let points = || places.iter().zip(values).map(|(x, y)| (x - centre, y - level));
        let slope = points().map(|(x, y)| x * y).sum::<f64>() / scatter(places);
        let residuals: f64 = points().map(|(x, y)| (y - slope * x).powi(2)).sum();
        let (count, freedom) = (places.len(), places.len() as f64 - 2.0);
        let error = (residuals / freedom / scatter(places)).sqrt();
        Some(Self { value: slope, count, error, freedom })
    }

    pub fn interval(self, confidence: f64) -> Interval {
        let student = StudentsT::new(0.0, 1.0, self.freedom).expect("its freedom is positive");
        let radius = self.error * student.inverse_cdf(0.5 + confidence / 2.0);
        Interval { low: self.value - radius, high: self.value + radius }
    }

    /// About how many more values would part its interval from `limit`, if the estimate stays.
    pub fn values_to_clear(self, limit: f64, confidence: f64) -> Option<usize> {
        let is_clear = |count: usize| {
            let growth = count as f64 / self.count as f64;
            let freedom = self.freedom + (count - self.count) as f64;
            let larger = Self { error: self.error / growth.sqrt(), freedom, ..self };
            let Interval { low, high } = larger.interval(confidence);
            limit < low || high < limit
        };
        let steps = [1, 10, 100].into_iter().flat_map(|unit| [1, 2, 3, 5].map(|it| it * unit));
        steps.chain([1000]).find(|more| is_clear(self.count + more))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_near(estimate: Option<Estimate>, low: f64, high: f64) -> bool {
        let interval = estimate.unwrap().interval(0.95);
        (interval.low - low).abs() < 1e-4 && (interval.high - high).abs() < 1e-4
    }

    /// From R's `t.test` and `confint(lm(…))`.
    #[test]
    fn the_intervals_are_those_of_r() {
        let (first, second) = ([1.0, 2.0, 4.0, 4.5], [3.0, 7.0, 8.0]);
        assert!(is_near(Estimate::of_mean(&first), 0.24627, 5.50373));
        assert!(is_near(Estimate::of_difference(&first, &second), -8.49607, 2.24607));
        assert!(is_near(Estimate::of_slope(&[1.0, 2.0, 3.0, 5.0], &first), -0.17873, 1.97873));
    }

    #[test]
    fn a_limit_at_the_estimate_is_never_cleared() {
        let estimate = Estimate::of_mean(&[1.0, 2.0, 3.0]).unwrap();
        // Five values give 2 ± 1.24, and six 2 ± 1.05.
        assert_eq!(estimate.values_to_clear(0.9, 0.95), Some(3));
        assert_eq!(estimate.values_to_clear(2.0, 0.95), None);
    }
}
