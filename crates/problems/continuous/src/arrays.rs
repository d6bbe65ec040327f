//! The data as arrays, by the names that the Python module documents.

use matheur_core::abilities::{Sizes, Tabulated};
use matheur_core::{Array, ArrayError, Arrays, Problem};

use crate::{Continuous, Instance, format};

impl Tabulated for Continuous {
    fn sizes(instance: &Instance) -> Sizes {
        vec![("dimensions", instance.dimensions())]
    }

    fn arrays(instance: &Instance) -> Arrays {
        // The shift is left out, since it is the optimum.
        Arrays::default()
            .with("dimensions", Array::whole(instance.dimensions()))
            .with("reach", Array::real(instance.reach()))
    }

    fn file_of(arrays: &Arrays) -> Result<String, ArrayError> {
        let function = format::named(&arrays.words("function")?.concat())
            .ok_or_else(|| ArrayError::new("function", format!("is one of {}", format::names())))?;
        Ok(Self::write(&Instance { function, shift: arrays.reals("shift", &[None])?.to_vec() }))
    }
}
