//! The survey's model, with the tightest M.

use matheur_mip::{Formulated, Model, Modelled};

use crate::{Ikps, Instance, Solution};

impl Modelled for Ikps {
    fn formulate(instance: &Instance) -> Result<Formulated<'_, Solution>, String> {
        let Instance { items, capacity } = instance;
        let mut model = Model::default();
        let mut load = Vec::new();
        let mut units = Vec::new();
        for item in items {
            let most = (capacity.saturating_sub(item.setup_weight) / item.weight) as f64;
            let is_set_up = model.binary(-item.setup_cost);
            let count = model.integer(item.value, 0.0..=most);
            model.row(f64::NEG_INFINITY..=0.0, [(count, 1.0), (is_set_up, -most)]);
            load.extend([(count, item.weight as f64), (is_set_up, item.setup_weight as f64)]);
            units.push(count);
        }
        model.row(f64::NEG_INFINITY..=*capacity as f64, load);
        let integers = units.clone();
        let encode = move |solution: &Solution| {
            integers
                .iter()
                .copied()
                .zip(solution.counts.iter().map(|&count| count as f64))
                .collect()
        };
        let formulated = Formulated::new(model, move |values| {
            let counts: Vec<usize> =
                units.iter().map(|count| count.value(values).round() as usize).collect();
            let taken = items.iter().zip(&counts).filter(|&(_, &count)| count > 0);
            let value =
                taken.map(|(item, &count)| count as f64 * item.value - item.setup_cost).sum();
            Some((value, Solution { counts }))
        });
        Ok(formulated.with_encode(encode))
    }
}
