//! The survey's model, with the tightest M.

use matheur_mip::{Formulated, Model, Modelled};

use crate::{Ikps, Instance, Solution};

impl Modelled for Ikps {
    fn formulate(
        Instance { items, capacity }: &Instance,
    ) -> Result<Formulated<'_, Solution>, String> {
        let (mut model, mut load, mut units) = (Model::default(), Vec::new(), Vec::new());
        for item in items {
            let most = (capacity.saturating_sub(item.setup_weight) / item.weight) as f64;
            let (is_set_up, count) =
                (model.binary(-item.setup_cost), model.integer(item.value, 0.0..=most));
            model.row(f64::NEG_INFINITY..=0.0, [(count, 1.0), (is_set_up, -most)]);
            load.extend([(count, item.weight as f64), (is_set_up, item.setup_weight as f64)]);
            units.push(count);
        }
        model.row(f64::NEG_INFINITY..=*capacity as f64, load);
        Ok(Formulated::new(model, move |values| {
            let counts = Vec::from_iter(units.iter().map(|it| it.value(values).round() as usize));
            let taken = items.iter().zip(&counts).filter(|it| *it.1 > 0);
            Some((
                taken.map(|(item, &count)| count as f64 * item.value - item.setup_cost).sum(),
                Solution { counts },
            ))
        }))
    }
}
