//! A solver's proof, held against the checked solution. Beside a huge cost, its tolerances and its
//! rounding can be worth more than the whole objective.

use matheur_core::tolerance::{TIE, agree, margin};
use matheur_core::{Conclusion, Run, Sense, Stop};

use crate::{Column, Decode, Model, Solver};

/// How often a model is solved at most.
const ATTEMPTS: usize = 5;
/// Costs, or the factors of one row, that span more than this make a model delicate.
const WIDE: f64 = 1e9;
/// With cones, a row this wide leaves a model without a proof.
const WIDE_BESIDE_CONES: f64 = 1e7;
/// A leap of this factor among the costs also makes a model delicate.
const BIG_M: f64 = 3e5;
/// That of a strict solve.
const LEAST_TOLERANCE: f64 = 1e-9;
/// A real column keeps a cost of so many times what the incumbent leaves to spend.
const DETERRENT: f64 = 1e5;

impl Solver {
    /// As [`Self::solve`], for a whole problem whose objective is the model's. If the bound falls short
    /// of the solution, it solves again, with other settings and without the costs that the solution rules
    /// out. On a delicate model, two solves in a row must agree. If nothing helps, it claims no proof.
    pub fn prove<S>(
        self,
        mut model: Model,
        run: &mut Run<S>,
        decode: &mut Decode<'_, S>,
    ) -> Result<Conclusion, Stop> {
        let (sense, mut was_settled) = (run.sense(), false);
        let is_beyond_proof = model.is_beyond_proof();
        let is_delicate = is_beyond_proof || model.is_delicate();
        model.allow_for_rounding();
        for attempt in 1..=ATTEMPTS {
            model.may_give_up = attempt == 1 || is_delicate || run.incumbent().is_some();
            let mut decode = |values: &[f64]| {
                decode(values).or_else(|| decode(&model.completed(values, sense)?))
            };
            let (result, bound) = match is_delicate {
                true => self.solve_in_doubt(&model, run, &mut decode),
                false => (self.solve(&model, None, run, &mut decode), run.bound()),
            };
            let best = run.incumbent().map(|it| it.0);
            if is_beyond_proof && best.is_some() {
                return result.map(|_| Conclusion::Unproved);
            }
            let is_met = best.zip(bound).is_some_and(|(best, bound)| agree(best, bound));
            let is_empty = result == Ok(Conclusion::Proved) && best.is_none();
            if is_empty && is_delicate && model.drop_wide_constraints() {
                continue;
            }
            let is_settled = is_met || is_empty;
            let is_sure = is_settled && (was_settled || !is_delicate);
            if result.is_err() || is_sure {
                let stands =
                    |&bound: &f64| is_met || best.is_some_and(|it| sense.excess(it, bound) > 0.0);
                bound.filter(stands).into_iter().for_each(|it| run.prove_bound(it));
                return result.map(|_| Conclusion::Proved);
            }
            let is_narrower = best.is_some_and(|it| model.rule_out_costs(it, sense));
            if attempt > 1 && !is_narrower && !is_settled {
                break;
            }
            (model.is_strict, was_settled) = (!model.is_strict, is_settled);
        }
        Ok(Conclusion::Unproved)
    }

    /// Hands `run` the solutions, but keeps the bound back, since a later solution may disprove it.
    fn solve_in_doubt<S>(
        self,
        model: &Model,
        run: &mut Run<S>,
        decode: &mut Decode<'_, S>,
    ) -> (Result<Conclusion, Stop>, Option<f64>) {
        let (mut conclusion, mut bound) = (Conclusion::Unproved, None);
        let result = run.relay(
            &mut |values: &Vec<f64>| decode(values),
            |_| f64::NAN,
            |inner| {
                let result = self.solve(model, None, inner, &mut |values| {
                    Some((model.objective(values), values.to_vec()))
                });
                bound = inner.bound();
                // If the solver's solutions all fail, that is no proof that there is none.
                result.inspect(|&it| {
                    if inner.incumbent().is_none() {
                        conclusion = it
                    }
                })
            },
        );
        (result.map(|_| conclusion), bound)
    }
}

fn span(numbers: impl Iterator<Item = f64> + Clone) -> f64 {
    let sizes = numbers.map(f64::abs).filter(|&it| it > 0.0);
    sizes.clone().fold(0.0, f64::max) / sizes.fold(f64::INFINITY, f64::min).max(1e-3)
}

fn is_wide(numbers: impl Iterator<Item = f64> + Clone) -> bool {
    span(numbers) > WIDE
}

/// Whether some costs stand far above all the others.
fn has_big_m(costs: impl Iterator<Item = f64>) -> bool {
    let mut sizes = Vec::from_iter(costs.map(f64::abs).filter(|&it| it > 0.0));
    sizes.sort_by(f64::total_cmp);
    sizes.windows(2).any(|it| it[1] > BIG_M * it[0].max(1.0))
}

fn factors(terms: &[(Column, f64)]) -> impl Iterator<Item = f64> + Clone {
    terms.iter().map(|it| it.1)
}

impl Model {
    /// Whether its numbers differ so much in size that only [`Solver::prove`] can vouch for a bound.
    pub fn is_delicate(&self) -> bool {
        let costs = self.variables.iter().map(|it| it.cost);
        is_wide(costs.clone())
            || has_big_m(costs)
            || self.rows().any(|(_, terms)| is_wide(factors(terms)))
    }

    /// A cone's tangents multiply wide factors further, and then even two solves can agree on a false optimum.
    fn is_beyond_proof(&self) -> bool {
        !self.cones.is_empty()
            && self.rows().any(|(_, terms)| span(factors(terms)) > WIDE_BESIDE_CONES)
    }

    /// Widens the rows whose decimals are rounded by more than a solver tolerates, so that an exact fit still fits.
    fn allow_for_rounding(&mut self) {
        self.widen_rows(|terms| {
            let inexact = factors(terms).filter(|it| it.fract() != 0.0);
            let error = 2.0 * f64::EPSILON * inexact.map(f64::abs).sum::<f64>();
            if error > LEAST_TOLERANCE { error } else { 0.0 }
        });
    }

    /// Relaxes the model to what a solver handles safely, and says whether that changed it.
    fn drop_wide_constraints(&mut self) -> bool {
        let had_cones = !std::mem::take(&mut self.cones).is_empty();
        self.widen_rows(|terms| if is_wide(factors(terms)) { f64::INFINITY } else { 0.0 })
            || had_cones
    }

    /// The end of a solve that has nothing to show.
    pub(crate) fn give_up<S>(&self, cause: String, run: &mut Run<S>) -> Result<Conclusion, Stop> {
        run.poll()?;
        if self.may_give_up { Ok(Conclusion::Unproved) } else { Err(run.fail(cause)) }
    }

    /// The bound of a solver, less what rounding may have added to it, where that is more than a tie.
    pub fn safe_bound(&self, bound: f64, sense: Sense) -> f64 {
        safe(bound, self.bound_error(), sense)
    }

    /// Presolve and the simplex method add costs up, and take them off again.
    pub(crate) fn bound_error(&self) -> f64 {
        let largest = self.variables.iter().map(|it| {
            let ends = [it.range.start(), it.range.end()].map(|it| it.abs().min(1.0));
            it.cost.abs() * ends[0].max(ends[1])
        });
        64.0 * f64::EPSILON * largest.fold(0.0, f64::max)
    }

    /// Holds an integer at its cheap end if leaving it costs more than a solution of `objective` does, and
    /// lowers such a cost of a real column, which can only lower the bound. Says whether there was any.
    fn rule_out_costs(&mut self, objective: f64, sense: Sense) -> bool {
        let cheap_end =
            |cost: f64, low: f64, high: f64| if sense.excess(cost, 0.0) > 0.0 { low } else { high };
        let priced = || self.columns().filter(|it| self.variables[it.0].cost != 0.0);
        let ends = Vec::from_iter(priced().map(|column| {
            let (low, high) = self.range(column);
            (column, cheap_end(self.variables[column.0].cost, low, high))
        }));
        let terms = || ends.iter().map(|&(column, end)| self.variables[column.0].cost * end);
        let spare = sense.excess(objective, terms().sum())
            + margin(TIE, terms().map(f64::abs).sum::<f64>() + objective.abs());
        if !spare.is_finite() || self.has_meaning() || !self.products.is_empty() {
            return false;
        }
        let mut is_narrower = false;
        for (column, end) in ends {
            let variable = &mut self.variables[column.0];
            let (size, most) = (variable.cost.abs(), DETERRENT * spare.max(1.0));
            if variable.is_integer
                && end.fract() == 0.0
                && size > spare
                && variable.range != (end..=end)
            {
                variable.range = end..=end;
                variable.cost *= f64::from(end != 0.0);
                is_narrower = true;
            } else if end == 0.0 && size > 2.0 * most {
                (variable.cost, is_narrower) = (most.copysign(variable.cost), true);
            }
        }
        is_narrower
    }
}

pub(crate) fn safe(bound: f64, error: f64, sense: Sense) -> f64 {
    if error > margin(TIE, bound) { sense.worsen(bound, -error) } else { bound }
}
