//! The dual ratio test, with bound flips and the tolerance of Harris (see Koberstein 2005).

/// How far a reduced cost may have the wrong sign.
pub(super) const DUAL_TOLERANCE: f64 = 1e-8;
pub(super) const PRIMAL_TOLERANCE: f64 = 1e-8;
/// A shorter step is taken if the pivot is less than this share of one that was passed.
const STABILITY: f64 = 0.01;

/// A nonbasic variable whose move brings the leaving one nearer to its range.
#[derive(Clone, Copy)]
pub(super) struct Breakpoint {
    pub(super) variable: usize,
    /// The size of its entry in the pivot row.
    pivot: f64,
    /// The dual step at which its reduced cost is 0.
    step: f64,
    /// What its flip takes off the violation.
    relief: f64,
}

#[derive(Default)]
pub(super) struct RatioTest {
    breakpoints: Vec<Breakpoint>,
    violation: f64,
    /// No step can be longer.
    longest: f64,
}

pub(super) struct Choice<'a> {
    pub(super) entering: usize,
    pub(super) flips: &'a [Breakpoint],
}

impl RatioTest {
    pub(super) fn start(&mut self, violation: f64) {
        self.breakpoints.clear();
        (self.violation, self.longest) = (violation, f64::INFINITY);
    }

    /// `reduced_cost` is positive if it has the right sign.
    #[inline]
    pub(super) fn consider(
        &mut self,
        variable: usize,
        pivot: f64,
        reduced_cost: f64,
        width: impl FnOnce() -> f64,
    ) {
        if reduced_cost <= self.longest * pivot {
            let (step, relief) = (reduced_cost / pivot, pivot * width());
            if relief >= self.violation {
                self.longest = self.longest.min((reduced_cost.max(0.0) + DUAL_TOLERANCE) / pivot);
            }
            self.breakpoints.push(Breakpoint { variable, pivot, step, relief });
        }
    }

    /// Fails with the violation that is left after all flips.
    pub(super) fn choose(&mut self, effort: &mut u64) -> Result<Choice<'_>, f64> {
        let points = &mut self.breakpoints;
        *effort += 8 * points.len() as u64;
        points.retain(|point| point.step <= self.longest);
        *effort += 30 * points.len() as u64;
        points.sort_unstable_by(|a, b| a.step.total_cmp(&b.step).then(a.variable.cmp(&b.variable)));
        let mut left = self.violation;
        let ends_here = |point: &Breakpoint| {
            left -= point.relief;
            left <= PRIMAL_TOLERANCE
        };
        let passed = points.iter().position(ends_here).ok_or(left)?;
        let (mut chosen, mut longest) = (passed, f64::INFINITY);
        for (place, point) in points.iter().enumerate().skip(passed) {
            if point.step > longest {
                break;
            }
            longest = longest.min(point.step.max(0.0) + DUAL_TOLERANCE / point.pivot);
            chosen = if point.pivot > points[chosen].pivot { place } else { chosen };
        }
        let least =
            STABILITY * points[..passed].iter().map(|point| point.pivot).fold(0.0, f64::max);
        if points[chosen].pivot < least {
            chosen =
                points[..passed].iter().rposition(|point| point.pivot >= least).unwrap_or(chosen);
        }
        Ok(Choice { entering: points[chosen].variable, flips: &points[..passed.min(chosen)] })
    }
}
