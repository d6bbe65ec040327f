//! Subgradient ascent as in section 2.4 of Caserta's survey (Held, Wolfe and Crowder 1974,
//! doi:10.1007/BF01580223), for a minimisation problem and multipliers that are not negative.

/// The factor on Polyak's step halves after so many steps without a better value.
const PATIENCE: usize = 15;

#[derive(Clone)]
pub struct Subgradient {
    /// Where the relaxation is to be solved next.
    pub multipliers: Vec<f64>,
    /// The best value so far, and its multipliers.
    pub value: f64,
    pub best: Vec<f64>,
    /// The survey's δ.
    pub factor: f64,
    failures: usize,
}

impl Subgradient {
    pub fn new(multipliers: Vec<f64>, factor: f64) -> Self {
        Self {
            best: multipliers.clone(),
            multipliers,
            value: f64::NEG_INFINITY,
            factor,
            failures: 0,
        }
    }

    /// Takes the relaxation's value and slope at the multipliers, and steps toward `goal`.
    pub fn step(&mut self, value: f64, slope: &[f64], goal: f64) {
        self.failures += 1;
        if value > self.value {
            (self.value, self.failures) = (value, 0);
            self.best.copy_from_slice(&self.multipliers);
        } else if self.failures == PATIENCE {
            (self.factor, self.failures) = (self.factor / 2.0, 0);
        }
        let free = self
            .multipliers
            .iter()
            .zip(slope)
            .map(|(&at, &slope)| if at > 0.0 { slope } else { slope.max(0.0) });
        match free.map(|it| it * it).sum::<f64>() {
            // The multipliers are optimal.
            0.0 => self.factor = 0.0,
            length => {
                let step = self.factor * (goal - value).max(0.0) / length;
                self.multipliers
                    .iter_mut()
                    .zip(slope)
                    .for_each(|(at, slope)| *at = (*at + step * slope).max(0.0));
            }
        }
    }
}
