//! The constrained pit with phases, from chapter 4 of Rey's thesis.

mod best;
mod clusters;
mod facts;
mod fitness;
mod order;
mod pga;
mod plain;

pub(crate) use facts::facts;
pub use pga::Pga;

use crate::{Mine, Phases};

/// For each block, the first phase that has it in a cone.
pub(crate) fn phase_of(mine: &Mine, Phases { phases, .. }: &Phases) -> Vec<Option<usize>> {
    let is_in_cone = cone_test(mine);
    let phase = |place| {
        phases.iter().position(|it| it.iter().any(|&base| is_in_cone(place, &mine.places[base])))
    };
    mine.places.iter().map(phase).collect()
}

/// The blocks in the order in which a cone is mined: bench by bench from the top, and then by number.
fn from_the_top(mine: &Mine) -> Vec<usize> {
    let mut blocks = Vec::from_iter(0..mine.blocks());
    blocks.sort_by_key(|&block| -(mine.places[block][2] as i64));
    blocks
}

/// Whether a place is in the truncated cone that stands on a centroid.
fn cone_test(mine: &Mine) -> impl Fn(&[f64; 3], &[f64; 3]) -> bool + Sync + use<> {
    let (radius, slope) = mine.cone().unwrap_or((0.0, 90.0));
    let widening = 1.0 / libm::tan(slope.to_radians());
    move |[x, y, z], [centre_x, centre_y, base]| {
        let reach = radius + (z - base) * widening + 1e-9;
        z >= base
            && (x - centre_x) * (x - centre_x) + (y - centre_y) * (y - centre_y) <= reach * reach
    }
}
