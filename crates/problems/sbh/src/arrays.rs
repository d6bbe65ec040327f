//! The data as arrays, by the names that the Python module documents.

use matheur_core::abilities::{Sizes, Tabulated};
use matheur_core::{Array, ArrayError, Arrays, Problem};

use crate::{Instance, Sbh};

impl Tabulated for Sbh {
    fn sizes(instance: &Instance) -> Sizes {
        vec![("oligos", instance.oligos.len()), ("length", instance.length)]
    }

    fn arrays(instance: &Instance) -> Arrays {
        let word = |oligo: &Vec<u8>| String::from_utf8_lossy(oligo).into_owned();
        Arrays::default()
            .with("length", Array::whole(instance.length))
            .with("oligos", Array::Words(instance.oligos.iter().map(word).collect()))
    }

    fn file_of(arrays: &Arrays) -> Result<String, ArrayError> {
        let words = arrays.words("oligos")?;
        if words.iter().any(|word| word.is_empty() || !word.chars().all(char::is_alphabetic)) {
            return Err(ArrayError::new(
                "oligos",
                "is a list of words of the letters A, C, G and T",
            ));
        }
        let oligos = words.iter().map(|word| word.as_bytes().to_vec()).collect();
        Ok(Self::write(&Instance { oligos, length: arrays.whole("length", usize::MAX)? }))
    }
}
