//! The corridor method: section 2.3.3 of Caserta's survey, after Caserta and Voß 2014.
//! A dynamic program orders a few oligos anew between two others.

use matheur_core::{Algorithm, Conclusion, Run, Stop, parameters};
use matheur_search::metaheuristics::cross_entropy::Learning;

use crate::graph::{Graph, offer};
use crate::walks::Chain;
use crate::{Instance, Sbh, Solution};

parameters! {
    pub struct Settings {
        /// The oligos in a corridor: the survey's γ. At 0 only the incumbent generator is left.
        width: usize = 10, Ours, Integer(0, 16);
        /// An arc that adds one letter more is at first this many times as likely. At 1 the walks start uninformed.
        fall: f64 = 0.1, Ours, Real(0.001, 1.0);
    }
}

/// The algorithm `corridor`.
pub struct Corridor;

impl Algorithm<Sbh> for Corridor {
    const NAME: &'static str = "corridor";
    const SUMMARY: &'static str =
        "Corridor method from cross-entropy walks (Caserta's survey, 2.3.3)";
    const WORK: &'static str = "walks and corridors";
    const CHECK_WORK: u64 = 3000;
    type Parameters = (Settings, Learning);

    fn solve(
        instance: &Instance,
        (settings, learning): &Self::Parameters,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        let graph = Graph::new(instance);
        let chain = Chain::new(&graph, settings.fall);
        loop {
            let mut order = chain.learn(learning, run)?;
            let (mut cut, mut idle) = (0, 0);
            while settings.width > 0 && idle <= order.len() {
                (cut, idle) = ((cut + 1) % (order.len() + 1), idle + 1);
                // Only a link that adds more than one letter is critical.
                if cut == 0 || cut == order.len() || graph.step(order[cut - 1], order[cut]) > 1 {
                    run.spend()?;
                    if improve(&graph, &mut order, cut, settings.width) {
                        offer(&order, run)?;
                        idle = 0;
                    }
                }
            }
        }
    }
}

/// Solves the corridor of the oligos around `cut` and the unused ones that fit there best. Says whether
/// that gave more oligos, or as many in fewer letters.
fn improve(graph: &Graph, order: &mut Vec<usize>, cut: usize, width: usize) -> bool {
    let window = cut.saturating_sub(width / 4)..(cut + width / 4).min(order.len());
    let node = |place: usize| order.get(place).copied().unwrap_or(graph.depot);
    let (before, after) = (node(window.start.wrapping_sub(1)), node(window.end));
    let mut is_used = vec![false; graph.depot];
    order.iter().for_each(|&it| is_used[it] = true);
    let mut members = order[window.clone()].to_vec();
    while members.len() < width {
        let near = |&it: &usize| {
            [before, after]
                .iter()
                .chain(&members)
                .filter(|&&it| it != graph.depot)
                .map(|&other| graph.step(other, it).min(graph.step(it, other)))
                .min()
        };
        let Some(nearest) = (0..graph.depot).filter(|&it| !is_used[it]).min_by_key(near) else {
            break;
        };
        is_used[nearest] = true;
        members.push(nearest);
    }
    let path = |inner: &[usize]| {
        [before]
            .iter()
            .chain(inner)
            .zip(inner.iter().chain([&after]))
            .map(|(&from, &to)| graph.step(from, to))
            .sum::<usize>()
    };
    let old = path(&order[window.clone()]);
    let new = best_path(graph, before, &members, after, graph.length - graph.letters(order) + old);
    let gains = (new.len(), old) > (window.len(), path(&new));
    if gains {
        order.splice(window, new);
    }
    gains
}

/// The most `members` between two nodes within so many letters, and of those the shortest.
fn best_path(
    graph: &Graph,
    before: usize,
    members: &[usize],
    after: usize,
    letters: usize,
) -> Vec<usize> {
    let count = members.len();
    // For each set and its last member: the fewest letters, and the member before.
    let (mut least, mut best) = (vec![(usize::MAX, 0); count << count], (0, 0, 0, 0));
    (0..count).for_each(|last| least[(count << last) + last].0 = graph.step(before, members[last]));
    for (set, last) in (0..1_usize << count).flat_map(|set| (0..count).map(move |last| (set, last)))
    {
        let used = least[set * count + last].0;
        let Some(spare) = letters.checked_sub(used) else { continue };
        best = best.max(
            spare
                .checked_sub(graph.step(members[last], after))
                .map_or(best, |spare| (set.count_ones(), spare, set, last)),
        );
        for next in (0..count).filter(|it| set >> it & 1 == 0) {
            let cell = &mut least[(set | 1 << next) * count + next];
            *cell = (used + graph.step(members[last], members[next]), last).min(*cell);
        }
    }
    let (mut path, (_, _, mut set, mut last)) = (Vec::new(), best);
    while set > 0 {
        path.insert(0, members[last]);
        (set, last) = (set ^ 1 << last, least[set * count + last].1);
    }
    path
}
