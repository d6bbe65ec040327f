//! Random instances.

use matheur_core::Rng;

use crate::{Instance, format};

/// A file with costs from 1 to 20, in which a column has about `size` rows, and each row some column.
pub fn generate(rows: usize, columns: usize, size: usize, seed: u64) -> String {
    let mut rng = Rng::new(seed);
    let costs = (0..columns).map(|_| 1.0 + rng.below(20) as f64).collect();
    let row = |_| {
        let sure = rng.below(columns);
        (0..columns)
            .filter(|&it| rng.below(rows) < size || it == sure)
            .map(|it| it as u32)
            .collect()
    };
    format::write(&Instance::new(rows, costs, (0..rows).map(row).collect(), true))
}
