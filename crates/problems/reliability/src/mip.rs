//! A binary for each filling of a subsystem. `rap` maximises the logarithm of the reliability. In `srp`
//! the chance that a program still works flows from module to module.

use matheur_mip::{Column, Formulated, Model, Modelled, ones_at};

use crate::instance::{Component, Filling, fits};
use crate::{Instance, Reliability, Solution};

/// Reliabilities differ by less than a solver's tolerances, unless they are scaled up.
const SCALE: f64 = 1e3;

impl<const SOFTWARE: bool> Modelled for Reliability<SOFTWARE> {
    fn formulate(instance: &Instance) -> Result<Formulated<'_, Solution>, String> {
        let (fillings, mut model) = (instance.fillings()?, Model::default());
        let worth = |reliability: f64| if SOFTWARE { 0.0 } else { SCALE * libm::log(reliability) };
        let is_chosen: Vec<Vec<Column>> = fillings
            .iter()
            .map(|all| all.iter().map(|it| model.binary(worth(it.reliability))).collect())
            .collect();
        is_chosen.iter().for_each(|all| model.row(1.0..=1.0, all.iter().map(|&it| (it, 1.0))));
        for (index, &budget) in instance.budgets.iter().enumerate() {
            let all = is_chosen.iter().flatten().zip(fillings.iter().flatten());
            model
                .row(0.0..=budget as f64, all.map(|(&column, it)| (column, it.uses[index] as f64)));
        }
        for (share, members) in instance.programs.iter().filter(|_| SOFTWARE) {
            let mut arriving = vec![(model.continuous(0.0, SCALE..=SCALE), -1.0)];
            for (place, &module) in members.iter().enumerate() {
                let mut leaving = Vec::new();
                for (filling, &is_chosen) in fillings[module].iter().zip(&is_chosen[module]) {
                    let flow = model.continuous(
                        f64::from(place + 1 == members.len()) * share * filling.reliability,
                        0.0..=SCALE,
                    );
                    model.row(f64::NEG_INFINITY..=0.0, [(flow, 1.0), (is_chosen, -SCALE)]);
                    leaving.push((flow, -filling.reliability));
                }
                model.row(0.0..=0.0, leaving.iter().map(|it| (it.0, 1.0)).chain(arriving));
                arriving = leaving;
            }
        }
        // A solver takes no model without a column.
        model.continuous(0.0, 0.0..=0.0);
        model.set_meaning(if SOFTWARE { |it| it / SCALE } else { |it| libm::exp(it / SCALE) });
        let (kept, binaries) = (fillings.clone(), is_chosen.clone());
        let encode = move |solution: &Solution| {
            let filled = instance.subsystems.iter().zip(&solution.counts).zip(&kept);
            let places = filled.map(|((choices, counts), kept)| no_worse(choices, counts, kept));
            binaries.iter().zip(places).flat_map(|(own, at)| ones_at(own, at.as_slice())).collect()
        };
        let formulated = Formulated::new(model, move |values| {
            let chosen = fillings.iter().zip(&is_chosen).map(|(all, columns)| {
                all.get(columns.iter().position(|it| it.value(values) > 0.5)?)
            });
            Some(instance.priced(&chosen.collect::<Option<Vec<_>>>()?))
        });
        Ok(formulated.with_encode(encode))
    }
}

/// The model lacks fillings that another betters. So this is the most reliable one that uses no more than these counts.
fn no_worse(choices: &[Component], counts: &[usize], kept: &[Filling]) -> Option<usize> {
    let used = |resource: usize| {
        choices.iter().zip(counts).map(|(choice, count)| count * choice.uses[resource]).sum()
    };
    kept.iter().position(|filling| fits(filling.uses, [used(0), used(1)]))
}
