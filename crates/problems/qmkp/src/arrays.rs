//! The data as arrays, by the names that the Python module documents.

use matheur_core::abilities::{Sizes, Tabulated};
use matheur_core::{Array, ArrayError, Arrays, Element, Problem};

use crate::{Instance, Knapsacks};

/// The reader has the real limits, and no total weight reaches this.
const LARGEST: usize = 1 << 30;

impl<const MANY: bool> Tabulated for Knapsacks<MANY> {
    fn sizes(instance: &Instance) -> Sizes {
        vec![("items", instance.items()), ("knapsacks", instance.knapsacks)]
    }

    fn arrays(instance: &Instance) -> Arrays {
        let wholes = |values: &[i32]| Array::wholes(values.iter().map(|&value| value as usize));
        let pair = |item, other: usize| f64::from(instance.pairs(item)[other]);
        Arrays::default()
            .with("items", Array::whole(instance.items()))
            .with("knapsacks", Array::whole(instance.knapsacks))
            .with("capacity", Array::whole(instance.capacity as usize))
            .with("weights", wholes(&instance.weights))
            .with("profits", wholes(&instance.profits))
            .with("pair_profits", Array::matrix([instance.items(); 2], pair).of(Element::Whole))
    }

    fn file_of(arrays: &Arrays) -> Result<String, ArrayError> {
        let wholes = |name, shape: &[Option<usize>]| -> Result<Vec<i32>, ArrayError> {
            Ok(arrays.wholes(name, shape, LARGEST)?.into_iter().map(|value| value as i32).collect())
        };
        let weights = wholes("weights", &[None])?;
        let items = weights.len();
        let pairs = wholes("pair_profits", &[Some(items); 2])?;
        let below = || (0..items).flat_map(|item| (0..item).map(move |other| (item, other)));
        let pair = |item: usize, other: usize| pairs[item * items + other];
        let is_upper = below().all(|(item, other)| pair(item, other) == 0);
        let is_symmetric = below().all(|(item, other)| pair(item, other) == pair(other, item));
        if !(is_upper || is_symmetric) || (0..items).any(|item| pair(item, item) != 0) {
            let cause = "must be symmetric or an upper triangle, with zeros on its diagonal";
            return Err(ArrayError::new("pair_profits", cause));
        }
        Ok(Self::write(&Instance {
            profits: wholes("profits", &[Some(items)])?,
            weights,
            pairs,
            knapsacks: arrays.whole("knapsacks", LARGEST)?,
            capacity: arrays.whole("capacity", usize::MAX)?.min(LARGEST) as i32,
            unused_capacity: None,
        }))
    }
}
