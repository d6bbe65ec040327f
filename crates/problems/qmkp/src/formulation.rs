//! The formulations of sections 3.1 and 3.2 in Rey's thesis, whose equations the comments cite.

use matheur_core::{Run, Stop};
use matheur_mip::{Column, Model, Solver};
use serde::Deserialize;

use crate::Instance;

const AT_MOST_0: std::ops::RangeInclusive<f64> = f64::NEG_INFINITY..=0.0;

/// In all knapsacks together.
const MAX_PAIRS: usize = 10_000_000;

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Formulation {
    Quadratic,
    Fgw,
    /// FGW without 3.16 and 3.17, for Proposition 1.
    FgwShort,
    Glov,
    Rlt1,
    /// RLT1 without 3.28 and 3.29, for Proposition 2.
    Rlt1Plain,
    /// Also without 3.27, for Corollary 2.
    Rlt1Bare,
    Drlt1,
    Mdrlt1,
}

/// The places of the binaries that are 1.
pub(crate) fn chosen(columns: &[Column], values: &[f64]) -> Vec<usize> {
    (0..columns.len()).filter(|&item| columns[item].value(values) > 0.5).collect()
}

/// Solves a subproblem's model in a run of its own, which it returns. The bounds of `run` then rest on the solver.
pub(crate) fn solve_subproblem<'a, S, T>(
    solver: Solver,
    model: &Model,
    run: &mut Run<S>,
    mut decode: impl FnMut(&[f64]) -> Option<(f64, T)>,
) -> Result<Run<'a, T>, Stop> {
    run.rely_on_solver();
    let mut inner = run.fork().start(None);
    let result = solver.solve(model, None, &mut inner, &mut decode);
    result.map_err(|stop| run.adopt(stop, &inner))?;
    Ok(inner)
}

/// A model, and for each knapsack its items' binaries.
pub(crate) type Built = (Model, Vec<Vec<Column>>);

pub(crate) fn build(instance: &Instance, formulation: Formulation) -> Result<Built, String> {
    let free = vec![0.0; instance.items()];
    let (mut model, packed) = separate_knapsacks(instance, formulation, instance.knapsacks, &free)?;
    // 3.10
    for item in 0..instance.items() {
        model.row(f64::NEG_INFINITY..=1.0, packed.iter().map(|columns| (columns[item], 1.0)));
    }
    Ok((model, packed))
}

/// So many knapsacks, each of which may take any item at its price. GLOV takes no prices.
pub(crate) fn separate_knapsacks(
    instance: &Instance,
    formulation: Formulation,
    count: usize,
    prices: &[f64],
) -> Result<Built, String> {
    if instance.items().pow(2) / 2 * count > MAX_PAIRS {
        return Err(format!("the model would have over {MAX_PAIRS} pairs of items; try `best`"));
    }
    let (mut model, mut packed) = (Model::default(), Vec::<Vec<Column>>::new());
    for knapsack in 0..count {
        let binary = |item: usize| {
            let column = model.binary(if formulation == Formulation::Glov {
                0.0
            } else {
                f64::from(instance.profits[item]) - prices[item]
            });
            model.name(column, "pack", &[item, knapsack])
        };
        let columns: Vec<Column> = (0..instance.items()).map(binary).collect();
        // 3.9
        let load =
            columns.iter().zip(&instance.weights).map(|(&column, &weight)| (column, weight.into()));
        model.row(f64::NEG_INFINITY..=instance.capacity.into(), load);
        match formulation {
            Formulation::Quadratic => quadratic(instance, &columns, &mut model),
            Formulation::Fgw | Formulation::FgwShort => {
                fortet(instance, formulation, &columns, &mut model)
            }
            Formulation::Glov => glover(instance, &columns, &mut model),
            _ => level_one(instance, formulation, &columns, &mut model),
        }
        packed.push(columns);
    }
    Ok((model, packed))
}

/// Each pair once, with its profit.
fn pairs(instance: &Instance) -> impl Iterator<Item = (usize, usize, f64)> {
    (0..instance.items()).flat_map(move |item| {
        (item + 1..instance.items())
            .map(move |other| (item, other, instance.pairs(item)[other].into()))
    })
}

/// 3.8
fn quadratic(instance: &Instance, packed: &[Column], model: &mut Model) {
    pairs(instance)
        .for_each(|(item, other, profit)| model.product(packed[item], packed[other], profit));
}

/// 3.13 to 3.17
fn fortet(instance: &Instance, formulation: Formulation, packed: &[Column], model: &mut Model) {
    for (item, other, profit) in pairs(instance) {
        let is_whole = formulation == Formulation::Fgw;
        let both = if is_whole {
            model.binary(profit)
        } else {
            model.continuous(profit, 0.0..=f64::INFINITY)
        };
        model.row(AT_MOST_0, [(both, 1.0), (packed[item], -1.0)]);
        model.row(AT_MOST_0, [(both, 1.0), (packed[other], -1.0)]);
        if is_whole {
            model.row(
                -1.0..=f64::INFINITY,
                [(both, 1.0), (packed[item], -1.0), (packed[other], -1.0)],
            );
        }
    }
}

/// 3.20 to 3.22
fn glover(instance: &Instance, packed: &[Column], model: &mut Model) {
    for (item, &own) in packed.iter().enumerate() {
        let later = || {
            packed
                .iter()
                .zip(instance.pairs(item))
                .skip(item + 1)
                .map(|(&it, &profit)| (it, -f64::from(profit)))
        };
        let least = f64::from(instance.profits[item]);
        let most = least - later().map(|it| it.1).sum::<f64>();
        let earned = model.continuous(1.0, 0.0..=f64::INFINITY);
        model.row(0.0..=f64::INFINITY, [(earned, 1.0), (own, -least)]);
        model.row(AT_MOST_0, [(earned, 1.0), (own, -most)]);
        model.row(least - most..=f64::INFINITY, later().chain([(earned, 1.0), (own, -most)]));
        model.row(AT_MOST_0, later().chain([(earned, 1.0), (own, -least)]));
    }
}

/// RLT1 (3.24 to 3.30), DRLT1 without 3.27 and 3.29, or MDRLT1 (3.40 to 3.45).
fn level_one(instance: &Instance, formulation: Formulation, packed: &[Column], model: &mut Model) {
    let (weight, capacity) =
        (|item: usize| f64::from(instance.weights[item]), f64::from(instance.capacity));
    let is_modified = formulation == Formulation::Mdrlt1;
    let mut partners: Vec<Vec<(usize, Column)>> = vec![Vec::new(); packed.len()];
    for (item, other, profit) in pairs(instance) {
        let fits = weight(item) + weight(other) <= capacity;
        if is_modified && !fits {
            model.row(f64::NEG_INFINITY..=1.0, [(packed[item], 1.0), (packed[other], 1.0)]);
        } else if !is_modified || profit > 0.0 {
            let [there, back] = [(item, other), (other, item)].map(|(owner, partner)| {
                let both = if is_modified {
                    model.continuous(profit / 2.0, 0.0..=f64::INFINITY)
                } else {
                    model.binary(profit / 2.0)
                };
                model.row(AT_MOST_0, [(both, 1.0), (packed[owner], -1.0)]);
                if matches!(formulation, Formulation::Rlt1 | Formulation::Rlt1Plain) {
                    model.row(
                        -1.0..=f64::INFINITY,
                        [(both, 1.0), (packed[owner], -1.0), (packed[partner], -1.0)],
                    );
                }
                partners[owner].push((partner, both));
                both
            });
            model.row(0.0..=0.0, [(there, 1.0), (back, -1.0)]);
        }
    }
    if matches!(formulation, Formulation::Rlt1Plain | Formulation::Rlt1Bare) {
        return;
    }
    for (item, partners) in partners.iter().enumerate() {
        let beside = partners.iter().map(|&(other, both)| (both, weight(other)));
        model.row(AT_MOST_0, beside.chain([(packed[item], weight(item) - capacity)]));
        if formulation == Formulation::Rlt1 {
            let without = partners.iter().flat_map(|&(other, both)| {
                [(packed[other], weight(other)), (both, -weight(other))]
            });
            model.row(f64::NEG_INFINITY..=capacity, without.chain([(packed[item], capacity)]));
        }
    }
}
