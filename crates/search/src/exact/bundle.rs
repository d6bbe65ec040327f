//! A proximal bundle method (Kiwiel 1990, doi:10.1007/BF01585731) that minimises a convex function,
//! such as the Lagrangian dual of a maximisation problem.
//!
//! Each step minimises the cuts met so far, plus the squared distance from a centre. That problem is
//! solved through its dual, by moving weight between two cuts at a time.

/// A trial point becomes the centre if it brings this share of the predicted decrease.
const SERIOUS: f64 = 0.1;
/// A cut that has had no weight for so many steps is dropped.
const MAX_IDLE: u32 = 40;
/// The test for convergence looks this many times further than the longest step.
const REACH: f64 = 10.0;

struct Cut {
    slope: Vec<f64>,
    /// How far it lies below the function at the centre.
    error: f64,
    weight: f64,
    /// Its slope's product with each cut's.
    products: Vec<f64>,
    idle: u32,
}

/// A minimisation in progress: evaluate the function at [`Self::point`], and [`Self::tell`] the result.
pub struct Bundle {
    centre: Vec<f64>,
    value: f64,
    point: Vec<f64>,
    predicted: f64,
    /// The factor from a slope to a step, and the largest that it has been.
    stride: (f64, f64),
    cuts: Vec<Cut>,
    /// For each coordinate, the push that keeps it from going below 0; empty if they are free.
    pushes: Vec<f64>,
    tolerance: f64,
    null_steps: u32,
    is_inexact: bool,
}

impl Bundle {
    /// It ends when it can promise no relative gain of `tolerance`.
    pub fn new(start: Vec<f64>, is_nonnegative: bool, tolerance: f64) -> Self {
        let pushes = vec![0.0; if is_nonnegative { start.len() } else { 0 }];
        let (centre, point) = (start.clone(), start);
        Self {
            centre,
            value: f64::INFINITY,
            point,
            predicted: 0.0,
            stride: (0.0, 0.0),
            cuts: Vec::new(),
            pushes,
            tolerance,
            null_steps: 0,
            is_inexact: false,
        }
    }

    /// For values that may be too low, as those of a search that was cut short. Their cuts must be valid.
    #[must_use]
    pub fn inexact(self) -> Self {
        Self { is_inexact: true, ..self }
    }

    pub fn point(&self) -> &[f64] {
        &self.point
    }

    /// The best point so far, with its value.
    pub fn centre(&self) -> (&[f64], f64) {
        (&self.centre, self.value)
    }

    /// Takes the value and a subgradient at the point, and moves it. Returns false at the minimum.
    pub fn tell(&mut self, value: f64, slope: Vec<f64>) -> bool {
        let step: Vec<f64> =
            self.point.iter().zip(&self.centre).map(|(new, old)| new - old).collect();
        // A cut above the centre's value shows that value to be too low, and no step could ever beat it.
        let shortfall = value - dot(&slope, &step) - self.value;
        if self.is_inexact && shortfall > self.tolerance * value.abs() {
            self.value += shortfall;
            self.cuts.iter_mut().for_each(|cut| cut.error += shortfall);
        }
        let (gain, mut error) = (self.value - value, 0.0);
        if self.cuts.is_empty() {
            self.stride.0 = 0.1 * value.abs().max(1.0) / dot(&slope, &slope).max(1.0);
        }
        if gain >= SERIOUS * self.predicted {
            self.cuts
                .iter_mut()
                .for_each(|cut| cut.error = (cut.error - gain - dot(&cut.slope, &step)).max(0.0));
            self.stride.0 *=
                if gain > 0.5 * self.predicted && self.null_steps == 0 { 2.0 } else { 1.0 };
            self.centre.clone_from(&self.point);
            (self.value, self.null_steps) = (value, 0);
        } else {
            error = (gain + dot(&slope, &step)).max(0.0);
            self.null_steps += 1;
            if self.null_steps.is_multiple_of(5) && gain < 0.0 {
                self.stride.0 = (0.7 * self.stride.0).max(1e-3 * self.stride.1);
            }
        }
        self.stride.1 = self.stride.1.max(self.stride.0);
        self.add(slope, error);

        let (direction, error) = self.solve();
        let length = dot(&direction, &direction);
        self.predicted = self.stride.0 * length + error;
        self.point = self
            .centre
            .iter()
            .zip(&direction)
            .map(|(centre, it)| centre - self.stride.0 * it)
            .collect();
        self.point.iter_mut().zip(&self.pushes).for_each(|(it, _)| *it = it.max(0.0));
        REACH * self.stride.1 * length + error > self.tolerance * self.value.abs().max(1.0)
    }

    fn add(&mut self, slope: Vec<f64>, error: f64) {
        while let Some(place) = self.cuts.iter().position(|cut| cut.idle > MAX_IDLE) {
            self.cuts.swap_remove(place);
            self.cuts.iter_mut().for_each(|cut| _ = cut.products.swap_remove(place));
        }
        let mut products = self.products(&slope);
        self.cuts.iter_mut().zip(&products).for_each(|(cut, &product)| cut.products.push(product));
        products.push(dot(&slope, &slope));
        self.cuts.push(Cut {
            slope,
            error,
            weight: f64::from(self.cuts.is_empty()),
            products,
            idle: 0,
        });
    }

    /// The blend of the cuts that gives the best step: its slope, and its error at the centre.
    fn solve(&mut self) -> (Vec<f64>, f64) {
        let accuracy = (0.01 * self.predicted).max(0.05 * self.tolerance * self.value.abs());
        let squares = Vec::from_iter(self.cuts.iter().enumerate().map(|(at, it)| it.products[at]));
        let mut weights = Vec::from_iter(self.cuts.iter().map(|it| it.weight));
        for _ in 0..200 {
            let direction = self.push();
            let mut rates = self.products(&direction);
            rates
                .iter_mut()
                .zip(&self.cuts)
                .for_each(|(it, cut)| *it = self.stride.0 * *it + cut.error);
            let shifts = 0..4 * self.cuts.len();
            if shifts
                .take_while(|_| self.shift(&mut rates, &mut weights, &squares, accuracy))
                .count()
                == 0
            {
                break;
            }
            self.cuts.iter_mut().zip(&weights).for_each(|(cut, &weight)| cut.weight = weight);
        }
        self.cuts
            .iter_mut()
            .for_each(|cut| cut.idle = if cut.weight > 0.0 { 0 } else { cut.idle + 1 });
        let direction = self.push();
        (
            direction,
            self.cuts.iter().map(|cut| cut.weight * cut.error).sum::<f64>()
                + dot(&self.pushes, &self.centre),
        )
    }

    /// Sets the pushes that suit the weights, and returns the blended slope less those.
    fn push(&mut self) -> Vec<f64> {
        let mut direction = vec![0.0; self.centre.len()];
        for cut in self.cuts.iter().filter(|cut| cut.weight > 0.0) {
            direction
                .iter_mut()
                .zip(&cut.slope)
                .for_each(|(sum, slope)| *sum += cut.weight * slope);
        }
        for ((push, slope), centre) in self.pushes.iter_mut().zip(&mut direction).zip(&self.centre)
        {
            *push = (*slope - centre / self.stride.0).max(0.0);
            *slope -= *push;
        }
        direction
    }

    /// Moves weight to the cut of the lowest rate, from the one that gains most by it.
    fn shift(
        &self,
        rates: &mut [f64],
        weights: &mut [f64],
        squares: &[f64],
        accuracy: f64,
    ) -> bool {
        let lowest = rates.iter().fold(f64::INFINITY, |low, &it| if it < low { it } else { low });
        let Some(to) = rates.iter().position(|&it| it == lowest) else { return false };
        let own = &self.cuts[to].products[..rates.len()];
        let bend = |from: usize| {
            (self.stride.0 * (squares[to] + squares[from] - 2.0 * own[from])).max(1e-300)
        };
        // No branch asks whether a cut can give, since that cannot be foreseen.
        let (mut most, mut from) = (0.0, None);
        for (it, (&rate, &weight)) in rates.iter().zip(&*weights).enumerate() {
            let lead = rate - lowest;
            let penalty = [f64::NEG_INFINITY, 0.0][usize::from((weight > 0.0) & (lead > accuracy))];
            let gain = lead * lead / bend(it) + penalty;
            if gain >= most {
                (most, from) = (gain, Some(it));
            }
        }
        let Some(from) = from else { return false };
        let moved = ((rates[from] - lowest) / bend(from)).min(weights[from]);
        for ((rate, taker), giver) in rates.iter_mut().zip(own).zip(&self.cuts[from].products) {
            *rate += self.stride.0 * moved * (taker - giver);
        }
        weights[from] -= moved;
        weights[to] += moved;
        true
    }

    /// Each cut's slope times `other`. Several sums run side by side, each in the order of [`dot`].
    fn products(&self, other: &[f64]) -> Vec<f64> {
        let (groups, rest) = self.cuts.as_chunks::<8>();
        let group = |cuts: &[Cut; 8]| {
            let (slopes, mut sums) = (cuts.each_ref().map(|it| &it.slope[..other.len()]), [0.0; 8]);
            for (at, factor) in other.iter().enumerate() {
                sums.iter_mut().zip(slopes).for_each(|(sum, slope)| *sum += slope[at] * factor);
            }
            sums
        };
        groups.iter().flat_map(group).chain(rest.iter().map(|it| dot(&it.slope, other))).collect()
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_minimum_of_a_kinked_function_with_and_without_the_floor() {
        // 10 + Σ k·|x − target|, where the floor costs 2·5.
        let targets = [3.0, -5.0, 40.0, 0.5];
        for (is_nonnegative, least) in [(false, 10.0), (true, 20.0)] {
            let (mut bundle, mut best) =
                (Bundle::new(vec![0.0; 4], is_nonnegative, 1e-7), f64::INFINITY);
            let steps = (0..200).take_while(|_| {
                let terms = || {
                    bundle
                        .point()
                        .iter()
                        .zip(targets)
                        .zip(1..)
                        .map(|((x, it), k)| (x - it) * f64::from(k))
                };
                let value = 10.0 + terms().map(f64::abs).sum::<f64>();
                let slope = terms().zip(1..).map(|(it, k)| it.signum() * f64::from(k)).collect();
                best = best.min(value);
                bundle.tell(value, slope)
            });
            assert!(steps.count() < 200 && (best - least).abs() < 1e-4, "{best}");
        }
    }
}
