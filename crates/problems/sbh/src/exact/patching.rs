//! From a cover by cycles to a sequence: the cycles are joined where that costs least (Karp 1979), and
//! the sequence is then trimmed and filled to its length.

use crate::graph::Graph;

/// The cycles that miss the depot, without the oligos that are left out.
pub(super) fn subtours(next: &[usize]) -> Vec<Vec<usize>> {
    let (mut is_seen, mut cycles) = (vec![false; next.len()], Vec::new());
    for start in (0..next.len()).rev().filter(|&it| next[it] != it) {
        let nodes = std::iter::successors(Some(start), |&it| Some(next[it]));
        let cycle =
            Vec::from_iter(nodes.take_while(|&it| !std::mem::replace(&mut is_seen[it], true)));
        cycles.extend((!cycle.is_empty() && start != next.len() - 1).then_some(cycle));
    }
    cycles
}

/// Joins each subtour to another cycle, as far as a join adds at most so many letters.
pub(super) fn join(graph: &Graph, next: &mut [usize], most: isize) {
    let step = |from: usize, to: usize| graph.step(from, to) as isize;
    let mut has_joined = true;
    while std::mem::take(&mut has_joined) {
        let mut is_changed = vec![false; next.len()];
        for cycle in subtours(next) {
            if cycle.iter().any(|&it| is_changed[it]) {
                continue;
            }
            let mut is_outside = Vec::from_iter((0..next.len()).map(|it| next[it] != it));
            cycle.iter().for_each(|&it| is_outside[it] = false);
            let pairs = cycle.iter().flat_map(|&a| (0..next.len()).map(move |b| (a, b)));
            let cost = |(a, b): (usize, usize)| {
                (step(a, next[b]) + step(b, next[a]) - step(a, next[a]) - step(b, next[b]), a, b)
            };
            let cheapest = pairs.filter(|it| is_outside[it.1]).map(cost).min();
            if let Some((_, a, b)) = cheapest.filter(|it| it.0 <= most) {
                next.swap(a, b);
                (is_changed[b], has_joined) = (true, true);
            }
        }
    }
}

/// A sequence within the length.
pub(super) fn sequence(graph: &Graph, mut next: Vec<usize>) -> Vec<usize> {
    join(graph, &mut next, isize::MAX);
    let tour = std::iter::successors(Some(next[graph.depot]), |&it| Some(next[it]));
    let mut order = Vec::from_iter(tour.take_while(|&it| it != graph.depot));
    let at = |order: &[usize], place: usize| order.get(place).copied().unwrap_or(graph.depot);
    let detour = |from: usize, via: usize, to: usize| {
        (graph.step(from, via) + graph.step(via, to)) as isize - graph.step(from, to) as isize
    };
    while graph.letters(&order) > graph.length {
        let saving = |&place: &usize| {
            detour(at(&order, place.wrapping_sub(1)), order[place], at(&order, place + 1))
        };
        order.remove((0..order.len()).max_by_key(saving).unwrap_or(0));
    }
    let mut is_used = vec![false; graph.depot];
    order.iter().for_each(|&it| is_used[it] = true);
    loop {
        let unused = (0..graph.depot).filter(|&it| !is_used[it]);
        let options = unused.flat_map(|oligo| (0..=order.len()).map(move |place| (oligo, place)));
        let cost = |(oligo, place): (usize, usize)| {
            (detour(at(&order, place.wrapping_sub(1)), oligo, at(&order, place)), oligo, place)
        };
        let room = (graph.length - graph.letters(&order)) as isize;
        let Some((_, oligo, place)) = options.map(cost).min().filter(|it| it.0 <= room) else {
            return order;
        };
        order.insert(place, oligo);
        is_used[oligo] = true;
    }
}
