//! A dive: the relaxation is solved again and again, each time with a fractional column rounded.

use highs::HighsModelStatus;
use matheur_core::tolerance::SOLVER;
use matheur_core::{Run, Stop};

use crate::{Column, Model, highs::relaxation};

/// Besides the column that is nearest to its next whole number, all that are this near are rounded up.
const NEAR: f64 = 0.1;
/// The roundings that may fail, and be reversed.
const FAILURES: usize = 20;

impl Model {
    /// The values at the end of a dive in HiGHS, which are whole unless it got stuck, or had had its
    /// `rounds`. None if the relaxation has no optimum.
    pub fn dive<S>(&self, rounds: usize, run: &mut Run<S>) -> Result<Option<Vec<f64>>, Stop> {
        let mut highs = relaxation(self, run)?;
        let mut ranges = Vec::from_iter(self.columns().map(|it| self.range(it)));
        let (mut values, mut rounded, mut failures) = (None::<Vec<f64>>, Vec::new(), 0);
        for _ in 0..rounds {
            run.poll()?;
            let Ok(solved) = highs.try_solve() else { break };
            let mut changed = Vec::new();
            if solved.status() == HighsModelStatus::Optimal {
                let values = values.insert(solved.get_solution().columns().to_vec());
                let lack = |it: &Column| it.value(values).ceil() - it.value(values);
                let is_fractional = |it: &Column| {
                    self.is_integer(*it) && (SOLVER..1.0 - SOLVER).contains(&lack(it))
                };
                let mut fractional = Vec::from_iter(self.columns().filter(is_fractional));
                fractional.sort_by(|a, b| lack(a).total_cmp(&lack(b)));
                fractional.truncate(fractional.partition_point(|it| lack(it) < NEAR).max(1));
                rounded = Vec::from_iter(fractional.iter().map(|it| (it.0, ranges[it.0].0)));
                fractional.iter().for_each(|it| ranges[it.0].0 = it.value(values).ceil());
                changed.extend(rounded.iter().map(|it| it.0));
            } else if let Some(&(first, _)) = rounded.first().filter(|_| failures < FAILURES) {
                (ranges[first].1, failures) = (ranges[first].0 - 1.0, failures + 1);
                changed.extend(rounded.iter().map(|it| it.0));
                rounded.drain(..).for_each(|(column, low)| ranges[column].0 = low);
            }
            if changed.is_empty() {
                break;
            }
            highs = solved.into();
            for column in changed {
                let (low, high) = ranges[column];
                // SAFETY: the model is live, and has this column.
                unsafe {
                    highs_sys::Highs_changeColBounds(highs.as_mut_ptr(), column as _, low, high)
                };
            }
        }
        Ok(values)
    }
}

#[cfg(test)]
mod tests {
    use matheur_core::{Budget, Sense};

    use super::*;

    #[test]
    fn a_rounding_that_fails_is_reversed() {
        let mut model = Model::default();
        let [a, b, c] = [9.0, 4.0, 1.0].map(|gain| model.binary(gain));
        model.row(0.0..=4.0, [(a, 5.0), (b, 3.0), (c, 1.0)]);
        let run = &mut Run::<()>::new(Sense::Maximise, Budget::default(), 0);
        assert_eq!(model.dive(1, run), Ok(Some(vec![0.8, 0.0, 0.0])));
        assert_eq!(model.dive(9, run), Ok(Some(vec![0.0, 1.0, 1.0])));
    }
}
