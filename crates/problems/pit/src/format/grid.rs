//! From places in any unit, such as metres, to the cells of a regular grid.

use std::collections::HashSet;

use matheur_text::ReadError;

const AXES: [&str; 3] = ["x", "y", "z"];
/// Coordinates that differ by less are the same.
const NOISE: f64 = 1e-6;
/// The share of a block by which the rounding of coordinates may move it.
const PLAY: f64 = 0.02;
const MAX_STEPS: f64 = 1e5;

pub(super) struct Grid {
    /// Each block's, counted from 0 along each axis.
    pub(super) cells: Vec<[usize; 3]>,
    /// The size of a block, along the axes that have more than one.
    pub(super) sizes: [Option<f64>; 3],
}

impl Grid {
    pub(super) fn of(places: &[[f64; 3]]) -> Result<Self, ReadError> {
        let mut grid = Self { cells: vec![[0; 3]; places.len()], sizes: [None; 3] };
        for axis in 0..3 {
            let mut levels = Vec::from_iter(places.iter().map(|place| place[axis]));
            levels.sort_by(f64::total_cmp);
            levels.dedup_by(|next, kept| *next - *kept < NOISE);
            let steps = steps(&levels, AXES[axis])?;
            for (cell, place) in grid.cells.iter_mut().zip(places) {
                cell[axis] = steps[levels.partition_point(|&level| level <= place[axis]) - 1];
            }
            if let ([first, .., last], [.., count]) = (&levels[..], &steps[..]) {
                grid.sizes[axis] = Some((last - first) / *count as f64);
            }
        }
        grid.validate_neighbours().map(|()| grid)
    }

    pub(super) fn has_cubes(&self) -> bool {
        let sizes = Vec::from_iter(self.sizes.into_iter().flatten());
        sizes.iter().all(|size| (size / sizes[0] - 1.0).abs() < NOISE)
    }

    /// Such as `10 × 10 × 15`, with `?` along an axis of one block.
    pub(super) fn shown_sizes(&self) -> String {
        let shown = |size: f64| ((size * 1e4).round() / 1e4).to_string();
        self.sizes.map(|size| size.map_or("?".to_owned(), shown)).join(" × ")
    }

    /// A turned grid, or one with blocks of several sizes, passes for a fine grid that is nearly empty.
    fn validate_neighbours(&self) -> Result<(), ReadError> {
        let cells = HashSet::<[usize; 3]>::from_iter(self.cells.iter().copied());
        let benches = HashSet::<usize>::from_iter(cells.iter().map(|&[_, _, z]| z));
        let has_next = |&&[x, y, z]: &&[usize; 3]| {
            cells.contains(&[x + 1, y, z]) || cells.contains(&[x, y + 1, z])
        };
        if 4 * cells.iter().filter(has_next).count() >= cells.len() - benches.len() {
            return Ok(());
        }
        Err(ReadError::new(format!(
            "its places suggest blocks of {}, but few of those touch; blocks must have one size, and lie along x and y",
            self.shown_sizes()
        )))
    }
}

/// How many blocks each level is from the first.
fn steps(levels: &[f64], axis: &str) -> Result<Vec<usize>, ReadError> {
    let size = levels.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::INFINITY, f64::min);
    let (mut steps, mut total) = (vec![0], 0.0);
    for pair in levels.windows(2) {
        let blocks = (pair[1] - pair[0]) / size;
        total += blocks.round();
        if !((blocks - blocks.round()).abs() <= PLAY && total <= MAX_STEPS) {
            return Err(ReadError::new(format!(
                "its blocks are not on a regular grid of up to {MAX_STEPS} along {axis}: some are {size} apart, but {} follows {}",
                pair[1], pair[0]
            )));
        }
        steps.push(total as usize);
    }
    Ok(steps)
}
