//! The data as arrays, by the names that the Python module documents.

use matheur_core::abilities::{Sizes, Tabulated};
use matheur_core::{Array, ArrayError, Arrays, Problem};

use crate::{Instance, Lad, LadPattern, Observation};

impl Tabulated for Lad {
    fn sizes(instance: &Instance) -> Sizes {
        let attributes = instance.observations.first().map_or(0, |row| row.values.len());
        vec![("observations", instance.observations.len()), ("attributes", attributes)]
    }

    fn arrays(instance: &Instance) -> Arrays {
        let rows = &instance.observations;
        let shape = [rows.len(), rows.first().map_or(0, |row| row.values.len())];
        Arrays::default()
            .with("folds", Array::whole(instance.folds))
            .with("classes", Array::wholes(rows.iter().map(|row| row.class)))
            .with("fold_of", Array::wholes(instance.fold_of.clone()))
            .with("values", Array::matrix(shape, |row, attribute| rows[row].values[attribute]))
    }

    fn file_of(arrays: &Arrays) -> Result<String, ArrayError> {
        let values = arrays.reals_with_gaps("values", &[None, None])?;
        if values.iter().any(|value| value.is_infinite()) {
            let cause = "has an infinite number; write NaN for one that is missing";
            return Err(ArrayError::new("values", cause));
        }
        let attributes = arrays.length("values", 1);
        let classes = arrays.reals("classes", &[Some(arrays.length("values", 0))])?;
        let other = classes.iter().find(|&&class| class != classes[0]);
        if classes.iter().any(|class| *class != classes[0] && Some(class) != other) {
            return Err(ArrayError::new("classes", "has a third class; there must be two classes"));
        }
        let observation = |row: usize| Observation {
            values: values[row * attributes..][..attributes].to_vec(),
            class: usize::from(classes[row] != classes[0]),
        };
        let observations = (0..classes.len()).map(observation).collect();
        // The reader makes the folds.
        Ok(Self::write(&Instance { observations, fold_of: Vec::new(), folds: 0 }))
    }
}

impl Tabulated for LadPattern {
    fn sizes(instance: &Instance) -> Sizes {
        Lad::sizes(instance)
    }

    fn arrays(instance: &Instance) -> Arrays {
        Lad::arrays(instance)
    }

    fn file_of(arrays: &Arrays) -> Result<String, ArrayError> {
        Lad::file_of(arrays)
    }
}
