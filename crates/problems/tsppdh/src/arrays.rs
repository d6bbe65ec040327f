//! The data as arrays, by the names that the Python module documents.

use matheur_core::abilities::{Sizes, Tabulated};
use matheur_core::{Array, ArrayError, Arrays, Element, Problem};

use crate::instance::Metric;
use crate::{Instance, Tsppdh};

impl Tabulated for Tsppdh {
    fn sizes(instance: &Instance) -> Sizes {
        vec![("customers", instance.customers())]
    }

    fn arrays(instance: &Instance) -> Arrays {
        let stops = instance.customers() + 1;
        Arrays::default()
            .with("customers", Array::whole(instance.customers()))
            .with("capacity", Array::real(instance.capacity))
            .with("delivery_handling", Array::real(instance.delivery_handling))
            .with("pickup_handling", Array::real(instance.pickup_handling))
            .with("deliveries", Array::reals(instance.deliveries.clone()).of(Element::Whole))
            .with("pickups", Array::reals(instance.pickups.clone()).of(Element::Whole))
            .with("distances", Array::matrix([stops; 2], |from, to| instance.distance(from, to)))
    }

    fn file_of(arrays: &Arrays) -> Result<String, ArrayError> {
        let deliveries = arrays.reals("deliveries", &[None])?.to_vec();
        if deliveries.is_empty() {
            return Err(ArrayError::new("deliveries", "has no entry for the depot"));
        }
        let stops = Some(deliveries.len());
        let mut instance = Instance {
            deliveries,
            pickups: arrays.reals("pickups", &[stops])?.to_vec(),
            distances: arrays.reals("distances", &[stops, stops])?.to_vec(),
            delivery_handling: arrays.real("delivery_handling")?,
            pickup_handling: arrays.real("pickup_handling")?,
            metric: Metric::Matrix,
            ..Instance::default()
        };
        instance.capacity = if arrays.has("capacity") {
            arrays.real("capacity")?
        } else {
            instance.least_capacity()
        };
        Ok(Self::write(&instance))
    }
}
