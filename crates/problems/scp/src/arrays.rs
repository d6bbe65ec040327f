//! The data as arrays, by the names that the Python module documents.

use matheur_core::abilities::{Sizes, Tabulated};
use matheur_core::{Array, ArrayError, Arrays, Problem};

use crate::format::MAX_ROWS;
use crate::{Instance, Scp};

impl Tabulated for Scp {
    fn sizes(instance: &Instance) -> Sizes {
        vec![("rows", instance.rows()), ("columns", instance.costs.len())]
    }

    fn arrays(instance: &Instance) -> Arrays {
        let entries = |row| instance.columns_of(row).map(move |column| [row, column]);
        Arrays::default()
            .with("rows", Array::whole(instance.rows()))
            .with("costs", Array::reals(instance.costs.clone()))
            .with("covers", Array::pairs((0..instance.rows()).flat_map(entries)))
    }

    fn file_of(arrays: &Arrays) -> Result<String, ArrayError> {
        let costs = arrays.reals("costs", &[None])?.to_vec();
        let rows = arrays.whole("rows", MAX_ROWS + 1)?;
        let mut columns_of = vec![Vec::new(); rows];
        for [row, column] in arrays.pairs("covers", [rows, costs.len()])? {
            columns_of[row].push(column as u32);
        }
        for columns in &mut columns_of {
            columns.sort_unstable();
            columns.dedup();
        }
        Ok(Self::write(&Instance::new(rows, costs, columns_of, true)))
    }
}
