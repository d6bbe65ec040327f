//! The rows of a `.prec` file: a block, a count, and that many predecessors.

use matheur_text::ReadError;

use super::tally::Section;
use crate::graph::Graph;

/// Of a longer cycle, an error shows only the start.
const BLOCKS_SHOWN: usize = 8;

/// The graph, and its blocks with each after its predecessors.
pub(super) fn read(section: &mut Section, blocks: usize) -> Result<(Graph, Vec<u32>), ReadError> {
    let mut again = Section::new(section.lines.clone());
    let (mut rows, mut row_of, mut heads) = (Graph::default(), vec![0; blocks], Vec::new());
    section.by_block(blocks, |block, line| {
        let count = line.index("the count of predecessors", u32::MAX as usize)?;
        let at_count = line.clone();
        heads.clear();
        while !line.is_at_end() {
            heads.push(line.index("a predecessor", blocks)? as u32);
        }
        if heads.len() != count {
            let cause = format!(
                "block {block} is said to have {count} predecessors, but {} follow",
                heads.len()
            );
            return Err(at_count.error(cause));
        }
        row_of[block] = rows.nodes();
        rows.push(heads.iter().copied());
        Ok(())
    })?;
    let mut graph = Graph::default();
    match row_of.is_sorted() {
        true => graph = rows,
        false => row_of.iter().for_each(|&row| graph.push(rows.of(row).iter().copied())),
    }
    match graph.order() {
        Ok(order) => Ok((graph, order)),
        Err(cycle) => {
            let last = cycle[cycle.len() - 1];
            let mut names = Vec::from_iter([last].iter().chain(&cycle).map(u32::to_string));
            if names.len() > BLOCKS_SHOWN {
                names.splice(BLOCKS_SHOWN - 2..names.len() - 1, ["…".to_owned()]);
            }
            again.nth(row_of[last as usize]);
            Err(again
                .lines
                .error(format!("the precedences have a cycle: block {}", names.join(" needs "))))
        }
    }
}
