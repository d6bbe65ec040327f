//! The facility location form (Krarup and Bilde 1977): the share of each demand that each period makes.

use matheur_core::tolerance::rounding;
use matheur_mip::{Column, Formulated, Model, Modelled};

use crate::{Clsp, Instance, Solution};

const MAX_COLUMNS: usize = 5_000_000;

pub(crate) struct Formulation {
    /// By period, and then by item.
    setups: Vec<Column>,
    /// For each demand: its item and period, and the share of each period up to it.
    shares: Vec<(usize, usize, Vec<Column>)>,
}

impl Formulation {
    pub(crate) fn fits(Instance { items, periods, .. }: &Instance) -> bool {
        items.len() * periods * periods / 2 <= MAX_COLUMNS
    }

    fn new(instance: &Instance) -> Result<(Model, Self), String> {
        let Instance { items, periods, capacity } = instance;
        if !Self::fits(instance) {
            return Err(format!("the model would have over {MAX_COLUMNS} columns; try `best`"));
        }
        let (mut model, mut shares) = (Model::default(), Vec::new());
        let setups =
            Vec::from_iter((0..*periods).flat_map(|_| items).map(|it| model.binary(it.setup_cost)));
        let mut loads: Vec<Vec<(Column, f64)>> = setups
            .chunks(items.len())
            .map(|all| all.iter().copied().zip(items.iter().map(|it| it.setup_time)).collect())
            .collect();
        for (index, item) in items.iter().enumerate() {
            for (due, &demand) in item.demands.iter().enumerate().filter(|it| *it.1 > 0.0) {
                let share = |made: usize| {
                    let share = model
                        .continuous(item.holding_cost * demand * (due - made) as f64, 0.0..=1.0);
                    model.row(
                        f64::NEG_INFINITY..=0.0,
                        [(share, 1.0), (setups[made * items.len() + index], -1.0)],
                    );
                    loads[made].push((share, item.unit_time * demand));
                    share
                };
                let columns = Vec::from_iter((0..=due).map(share));
                model.row(1.0..=1.0, columns.iter().map(|&it| (it, 1.0)));
                shares.push((index, due, columns));
            }
        }
        loads.into_iter().for_each(|it| model.row(f64::NEG_INFINITY..=*capacity, it));
        Ok((model, Self { setups, shares }))
    }

    fn decode(
        &self,
        Instance { items, periods, capacity }: &Instance,
        values: &[f64],
    ) -> Option<(f64, Solution)> {
        let (mut production, mut cost, mut loads) =
            (vec![vec![0.0; *periods]; items.len()], 0.0, vec![0.0; *periods]);
        for &(index, due, ref columns) in &self.shares {
            // Within its tolerance, a solver makes a little without a setup.
            let share = |made: usize| {
                columns[made].value(values).max(0.0)
                    * self.setups[made * items.len() + index].value(values).round()
            };
            let (item, total) = (&items[index], (0..=due).map(share).sum::<f64>());
            for made in (0..=due).filter(|&it| share(it) > 1e-11) {
                let (amount, is_first) = (
                    item.demands[due] * share(made) / total,
                    f64::from(production[index][made] == 0.0),
                );
                production[index][made] += amount;
                cost +=
                    is_first * item.setup_cost + item.holding_cost * amount * (due - made) as f64;
                loads[made] += is_first * item.setup_time + item.unit_time * amount;
            }
        }
        let fits = loads.iter().all(|&it| it <= capacity + 0.5 * rounding(it));
        let is_served =
            self.shares.iter().all(|it| production[it.0][..=it.1].iter().any(|&it| it > 0.0));
        (fits && is_served).then_some((cost, Solution { production }))
    }
}

impl Modelled for Clsp {
    fn formulate(instance: &Instance) -> Result<Formulated<'_, Solution>, String> {
        let (model, formulation) = Formulation::new(instance)?;
        let by_period: Vec<Vec<Column>> =
            formulation.setups.chunks(instance.items.len()).map(<[_]>::to_vec).collect();
        let of_item = |item: usize| by_period.iter().map(|setups| setups[item]).collect();
        let by_item: Vec<Vec<Column>> = (0..instance.items.len()).map(of_item).collect();
        let setups = by_item.concat();
        let encode = move |solution: &Solution| {
            let are_made =
                solution.production.iter().flatten().map(|&amount| f64::from(amount > 0.0));
            setups.iter().copied().zip(are_made).collect()
        };
        let formulated = Formulated::new(model, move |values| formulation.decode(instance, values));
        Ok(formulated
            .with_encode(encode)
            .with_parts("period", by_period)
            .with_parts("item", by_item))
    }
}
