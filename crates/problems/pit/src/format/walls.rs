//! The precedences of walls of one slope: a block needs every block in the cone that stands on it.

use matheur_text::ReadError;

use super::grid::Grid;
use crate::graph::Graph;

const MAX_CELLS: usize = 200_000_000;
const MAX_ARCS: usize = 1_000_000_000;
const EMPTY: u32 = u32::MAX;

type Offset = [isize; 3];

/// The box around the blocks.
struct Lattice {
    lengths: [usize; 3],
    /// By bench from the bottom, and within it by row.
    block_at: Vec<u32>,
}

impl Lattice {
    fn index(&self, [x, y, z]: [usize; 3]) -> usize {
        (z * self.lengths[1] + y) * self.lengths[0] + x
    }

    /// The cells of the box at these offsets from one.
    fn around(&self, index: usize, offsets: &[Offset]) -> impl Iterator<Item = usize> {
        let [width, length, _] = self.lengths;
        let cell = [index % width, index / width % length, index / (width * length)];
        offsets.iter().filter_map(move |offset| {
            let moved = [0, 1, 2].map(|axis| cell[axis].wrapping_add_signed(offset[axis]));
            (0..3).all(|axis| moved[axis] < self.lengths[axis]).then(|| self.index(moved))
        })
    }
}

/// `slope` is in degrees. No two blocks may share a cell.
pub(super) fn precedences(grid: &Grid, slope: f64) -> Result<Graph, ReadError> {
    let lengths =
        [0, 1, 2].map(|axis| grid.cells.iter().map(|cell| cell[axis] + 1).max().unwrap_or(1));
    let volume: usize = lengths.iter().product();
    if volume > MAX_CELLS {
        return Err(ReadError::new(format!(
            "the box around its blocks is past the limit of {MAX_CELLS} cells"
        )));
    }
    let offsets = pattern(grid, lengths, slope, MAX_ARCS / volume).ok_or_else(|| {
        ReadError::new(format!("at {slope}° it is past the limit of {MAX_ARCS} precedences"))
    })?;
    let mut lattice = Lattice { lengths, block_at: vec![EMPTY; volume] };
    for (&cell, block) in grid.cells.iter().zip(0..) {
        let index = lattice.index(cell);
        lattice.block_at[index] = block;
    }
    // A cone goes on through a cell without a block, unless there is only air above.
    let mut leads_to_rock = vec![false; volume];
    for index in (0..volume).rev() {
        leads_to_rock[index] = lattice.block_at[index] != EMPTY
            || lattice.around(index, &offsets).any(|above| leads_to_rock[above]);
    }
    let (mut graph, mut met_by, mut needs) = (Graph::default(), vec![EMPTY; volume], Vec::new());
    for (&cell, block) in grid.cells.iter().zip(0..) {
        let mut waiting = vec![lattice.index(cell)];
        while let Some(index) = waiting.pop() {
            for above in lattice.around(index, &offsets).filter(|&above| leads_to_rock[above]) {
                if std::mem::replace(&mut met_by[above], block) != block {
                    match lattice.block_at[above] {
                        EMPTY => waiting.push(above),
                        needed => needs.push(needed),
                    }
                }
            }
        }
        graph.push(needs.drain(..));
        if graph.arcs() > MAX_ARCS {
            return Err(ReadError::new(format!(
                "at {slope}° it is past the limit of {MAX_ARCS} precedences"
            )));
        }
    }
    Ok(graph)
}

/// The offsets in the cone that are no sum of others in it, unless there are more than `most`.
fn pattern(grid: &Grid, lengths: [usize; 3], slope: f64, most: usize) -> Option<Vec<Offset>> {
    let [width, length, height] = grid.sizes.map(|size| size.unwrap_or(1.0));
    let widening = height * libm::cos(slope.to_radians()) / libm::sin(slope.to_radians());
    let is_in_cone = |[east, north, up]: Offset| {
        let distance = libm::hypot(east as f64 * width, north as f64 * length);
        up > 0 && distance <= up as f64 * widening * (1.0 + 1e-9)
    };
    // The cone is symmetric, so one quarter of it is enough.
    let mut quarter: Vec<Offset> = Vec::new();
    for up in 1..lengths[2] as isize {
        let lower = quarter.len();
        for north in 0..lengths[1] as isize {
            let row = (0..lengths[0] as isize).map(|east| [east, north, up]);
            for offset @ [east, ..] in row.take_while(|&offset| is_in_cone(offset)) {
                let is_part = |&[x, y, z]: &Offset| {
                    x <= east && y <= north && is_in_cone([east - x, north - y, up - z])
                };
                if !quarter[..lower].iter().any(is_part) {
                    quarter.push(offset);
                }
            }
            if quarter.len() > most {
                return None;
            }
        }
    }
    let mirrored = |[x, y, z]: Offset| [[x, y, z], [-x, y, z], [x, -y, z], [-x, -y, z]];
    let mut offsets = Vec::from_iter(quarter.into_iter().flat_map(mirrored));
    offsets.sort_unstable_by_key(|&[x, y, z]| [z, y, x]);
    offsets.dedup();
    (offsets.len() <= most).then_some(offsets)
}
