//! The data as arrays, by the names that the Python module documents.

use matheur_core::abilities::{Sizes, Tabulated};
use matheur_core::{Array, ArrayError, Arrays, Problem};

use crate::format::MAX_CAPACITY;
use crate::{Ikps, Instance, Item};

impl Tabulated for Ikps {
    fn sizes(instance: &Instance) -> Sizes {
        vec![("items", instance.items.len()), ("capacity", instance.capacity)]
    }

    fn arrays(instance: &Instance) -> Arrays {
        let items = || instance.items.iter();
        Arrays::default()
            .with("capacity", Array::whole(instance.capacity))
            .with("values", Array::reals(items().map(|item| item.value)))
            .with("weights", Array::wholes(items().map(|item| item.weight)))
            .with("setup_costs", Array::reals(items().map(|item| item.setup_cost)))
            .with("setup_weights", Array::wholes(items().map(|item| item.setup_weight)))
    }

    fn file_of(arrays: &Arrays) -> Result<String, ArrayError> {
        let values = arrays.reals("values", &[None])?;
        let each = [Some(values.len())];
        let weights = arrays.wholes("weights", &each, MAX_CAPACITY + 1)?;
        let setup_costs = arrays.reals("setup_costs", &each)?;
        let setup_weights = arrays.wholes("setup_weights", &each, MAX_CAPACITY + 1)?;
        let item = |at: usize| Item {
            value: values[at],
            weight: weights[at],
            setup_cost: setup_costs[at],
            setup_weight: setup_weights[at],
        };
        let capacity = arrays.whole("capacity", MAX_CAPACITY + 1)?;
        Ok(Self::write(&Instance { items: (0..values.len()).map(item).collect(), capacity }))
    }
}
