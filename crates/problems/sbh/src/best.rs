//! The suite's own heuristic: a dynamic program over the letters used and the last oligo, which keeps only
//! a few sequences for each, and ever more.
//!
//! To keep those with the most oligos favours a start in the sequence's densest part. So passes also count an
//! oligo as the letters that it must add wherever it stands, and so keep those that waste the fewest.

use std::cmp::Reverse;

use matheur_core::{Algorithm, Conclusion, Run, Stop};

use crate::graph::{Graph, offer};
use crate::{Instance, Sbh, Solution};

/// A false oligo would add more letters than this, but earns no more.
const MERIT_CAPS: [usize; 3] = [4, 3, 1];
const DEGREE: usize = 16;
/// Of the widest pass.
const MAX_LABELS: usize = 30_000_000;

#[derive(Clone, Copy)]
struct Candidate {
    merit: u32,
    count: u32,
    /// Of its set of oligos.
    hash: u32,
    /// The label that it extends.
    parent: u32,
}

/// The algorithm `best`.
pub struct Best;

impl Algorithm<Sbh> for Best {
    const NAME: &'static str = "best";
    const SUMMARY: &'static str =
        "Dynamic programming that keeps a few sequences for each length and last oligo";
    const WORK: &'static str = "widths";
    const FINITE: bool = true;
    const CHECK_WORK: u64 = 3;
    type Parameters = ();

    fn solve(instance: &Instance, _: &(), run: &mut Run<Solution>) -> Result<Conclusion, Stop> {
        let graph = Graph::new(instance);
        let successors = graph.successors(DEGREE);
        offer(&[], run)?;
        let widths = std::iter::successors(Some(1), |it| Some(2 * it));
        for width in widths
            .take_while(|it| it * graph.depot * (graph.length + 1) <= MAX_LABELS && *it <= 1024)
        {
            run.spend()?;
            MERIT_CAPS.iter().try_for_each(|&cap| pass(&graph, &successors, width, cap, run))?;
        }
        Ok(Conclusion::Unproved)
    }
}

fn pass(
    graph: &Graph,
    successors: &[Vec<usize>],
    width: usize,
    cap: usize,
    run: &mut Run<Solution>,
) -> Result<(), Stop> {
    let (count, words) = (graph.depot, graph.depot.div_ceil(64));
    let keys = Vec::from_iter((0..count).map(|_| run.rng().below(1 << 32) as u32));
    let merits = Vec::from_iter((0..count).map(|to| {
        (0..count).filter(|&it| it != to).fold(cap, |least, from| least.min(graph.step(from, to)))
            as u32
    }));
    // No step is longer than an oligo, so a ring holds all lengths that are still open.
    let ring = 1 + (0..count).map(|it| graph.step(count, it)).max().unwrap_or(0);
    let (mut waiting, mut sets) =
        (vec![Vec::<Candidate>::new(); ring * count], vec![0_u64; ring * count * width * words]);
    // Each label's last oligo and parent. Its set lives in a slot that a later label takes over.
    let (mut labels, slots) = (vec![(count as u32, 0)], ring * count * width);
    (0..count).for_each(|it| {
        waiting[graph.step(count, it) * count + it].push(Candidate {
            merit: merits[it],
            count: 1,
            hash: keys[it],
            parent: 0,
        })
    });
    let mut best = (0, 0);
    for (letters, last) in
        (0..=graph.length).flat_map(|letters| (0..count).map(move |last| (letters, last)))
    {
        for candidate in std::mem::take(&mut waiting[letters % ring * count + last]) {
            let (label, start) = (labels.len(), labels.len() % slots * words);
            match candidate.parent as usize {
                0 => sets[start..start + words].fill(0),
                parent => {
                    sets.copy_within(parent % slots * words..(parent % slots + 1) * words, start)
                }
            }
            sets[start + last / 64] |= 1 << (last % 64);
            labels.push((last as u32, candidate.parent));
            best = best.max((candidate.count, label));
            for &next in
                successors[last].iter().filter(|&&it| sets[start + it / 64] >> (it % 64) & 1 == 0)
            {
                let new = Candidate {
                    merit: candidate.merit + merits[next],
                    count: candidate.count + 1,
                    hash: candidate.hash ^ keys[next],
                    parent: label as u32,
                };
                let rivals = &mut waiting[(letters + graph.step(last, next)) % ring * count + next];
                if let Err(place) = rivals
                    .binary_search_by_key(&Reverse((new.merit, new.hash)), |it| {
                        Reverse((it.merit, it.hash))
                    })
                    && place < width
                {
                    rivals.truncate(width - 1);
                    rivals.insert(place, new);
                }
            }
        }
        if last == 0 {
            run.poll()?;
        }
    }
    let backwards = std::iter::successors(Some(best.1), |&it| Some(labels[it].1 as usize))
        .take_while(|&it| it > 0);
    let mut order = Vec::from_iter(backwards.map(|it| labels[it].0 as usize));
    order.reverse();
    offer(&order, run)
}
