//! The data as arrays, by the names that the Python module documents.

use matheur_core::abilities::{Sizes, Tabulated};
use matheur_core::{Array, ArrayError, Arrays, Problem};

use crate::{Clsp, Instance, Item};

impl Tabulated for Clsp {
    fn sizes(instance: &Instance) -> Sizes {
        vec![("items", instance.items.len()), ("periods", instance.periods)]
    }

    fn arrays(instance: &Instance) -> Arrays {
        let each = |figure: fn(&Item) -> f64| Array::reals(instance.items.iter().map(figure));
        let shape = [instance.items.len(), instance.periods];
        Arrays::default()
            .with("capacity", Array::real(instance.capacity))
            .with("unit_times", each(|item| item.unit_time))
            .with("holding_costs", each(|item| item.holding_cost))
            .with("setup_times", each(|item| item.setup_time))
            .with("setup_costs", each(|item| item.setup_cost))
            .with(
                "demands",
                Array::matrix(shape, |item, period| instance.items[item].demands[period]),
            )
    }

    fn file_of(arrays: &Arrays) -> Result<String, ArrayError> {
        let demands = arrays.reals("demands", &[None, None])?;
        let (count, periods) = (arrays.length("demands", 0), arrays.length("demands", 1));
        let each = |name| arrays.reals(name, &[Some(count)]);
        let (unit_times, holding_costs) = (each("unit_times")?, each("holding_costs")?);
        let (setup_times, setup_costs) = (each("setup_times")?, each("setup_costs")?);
        let item = |at: usize| Item {
            unit_time: unit_times[at],
            holding_cost: holding_costs[at],
            setup_time: setup_times[at],
            setup_cost: setup_costs[at],
            demands: demands[at * periods..][..periods].to_vec(),
        };
        let capacity = arrays.real("capacity")?;
        Ok(Self::write(&Instance { items: (0..count).map(item).collect(), periods, capacity }))
    }
}
