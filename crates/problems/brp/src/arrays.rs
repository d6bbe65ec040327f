//! The data as arrays, by the names that the Python module documents.

use matheur_core::abilities::{Sizes, Tabulated};
use matheur_core::{Array, ArrayError, Arrays, Element, Problem};

use crate::format::MAX_BLOCKS;
use crate::{Brp, Instance};

impl Tabulated for Brp {
    fn sizes(instance: &Instance) -> Sizes {
        let blocks = instance.stacks.iter().map(Vec::len).sum();
        vec![("blocks", blocks), ("stacks", instance.stacks.len()), ("height", instance.height)]
    }

    fn arrays(instance: &Instance) -> Arrays {
        let stacks = &instance.stacks;
        let tallest = stacks.iter().map(Vec::len).max().unwrap_or(0);
        let block =
            |stack: usize, tier: usize| stacks[stack].get(tier).copied().map_or(0.0, f64::from);
        Arrays::default()
            .with("height", Array::whole(instance.height))
            .with("stacks", Array::matrix([stacks.len(), tallest], block).of(Element::Whole))
    }

    fn file_of(arrays: &Arrays) -> Result<String, ArrayError> {
        let blocks = arrays.wholes("stacks", &[None, None], MAX_BLOCKS + 1)?;
        let tiers = arrays.length("stacks", 1);
        let stack = |at: usize| {
            let row = &blocks[at * tiers..][..tiers];
            let height = row.iter().rposition(|&block| block != 0).map_or(0, |top| top + 1);
            row[..height].iter().map(|&block| block as u16).collect()
        };
        let stacks = (0..arrays.length("stacks", 0)).map(stack).collect();
        Ok(Self::write(&Instance { stacks, height: arrays.whole("height", MAX_BLOCKS + 1)? }))
    }
}
