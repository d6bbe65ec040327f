//! A binary for each column.

use matheur_mip::{Formulated, Model, Modelled, ones_at};

use crate::{Instance, Scp, Solution};

impl Modelled for Scp {
    fn formulate(instance: &Instance) -> Result<Formulated<'_, Solution>, String> {
        let mut model = Model::default();
        let chosen = Vec::from_iter(instance.costs.iter().map(|&cost| model.binary(cost)));
        for row in 0..instance.rows() {
            model.row(1.0..=f64::INFINITY, instance.columns_of(row).map(|it| (chosen[it], 1.0)));
        }
        let binaries = chosen.clone();
        let encode = move |solution: &Solution| ones_at(&binaries, &solution.columns);
        let formulated = Formulated::new(model, move |values| {
            let columns =
                Vec::from_iter((0..chosen.len()).filter(|&it| chosen[it].value(values) > 0.5));
            Some((instance.cost(&columns), Solution { columns }))
        });
        Ok(formulated.with_encode(encode))
    }
}
