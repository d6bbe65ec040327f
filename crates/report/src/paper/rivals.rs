//! Signed-rank tests of one column of an exhibit against the published values in its others.

use matheur_stats::Wilcoxon;

use super::cell::Cell;
use super::grid::Grid;
use crate::page::Block;

pub(super) fn tests(grid: &Grid, against: &str) -> Option<Block> {
    let own = grid.columns.iter().position(|it| it == against)?;
    let test = |rival: usize, value: &dyn Fn(&Cell) -> Option<f64>| {
        let pairs = grid
            .rows
            .iter()
            .filter_map(|(_, cells)| value(&cells[own]).zip(cells[rival].published));
        let (first, second): (Vec<f64>, Vec<f64>) = pairs.unzip();
        let Wilcoxon { wins, ties, losses, p, .. } = Wilcoxon::new(&first, &second);
        [
            format!("{wins}, {ties}, {losses}"),
            if first.is_empty() { "–".to_owned() } else { format!("{p:.2e}") },
        ]
    };
    let row = |rival: usize| {
        // A digit that the paper does not print must not turn a tie into a win.
        let rounded = |cell: &Cell| Some(grid.quantity.published.rounded(cell.ours?));
        let ours = test(rival, &|cell| rounded(cell).filter(|_| !cell.sample.has_stand_ins));
        [&[grid.columns[rival].clone()][..], &ours, &test(rival, &|cell| cell.published)].concat()
    };
    let (ours, theirs) =
        (format!("our {against}: wins, ties, losses"), format!("published {against}"));
    let header = ["against the published", &ours, "two-sided p", &theirs, "two-sided p"];
    Some(Block::table(&header, (0..grid.columns.len()).filter(|&it| it != own).map(row)))
}
