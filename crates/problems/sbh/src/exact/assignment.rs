//! The relaxation: each node gets a successor, and one that follows itself is left out at a fine.
//! It is an assignment problem, solved by shortest augmenting paths from the last solution.

use crate::graph::Graph;

/// Costs and fines count in this part of a letter.
pub(super) const LETTER: i32 = 60;
/// The cost of an arc that a branch forbids.
const BARRED: i32 = 1 << 29;
const NONE: usize = usize::MAX;

/// A cover of the nodes by cycles, with the prices that prove it cheapest.
#[derive(Clone)]
pub(super) struct Cover {
    pub(super) next: Vec<usize>,
    /// Of entering each node.
    prices: Vec<i32>,
    pub(super) fine: i32,
}

impl Cover {
    pub(super) fn blank(graph: &Graph, fine: i32) -> Self {
        Self { next: vec![NONE; graph.depot + 1], prices: vec![0; graph.depot + 1], fine }
    }

    /// The arcs between different nodes.
    fn arcs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.next.iter().copied().enumerate().filter(|it| it.0 != it.1)
    }

    pub(super) fn oligos(&self) -> usize {
        self.arcs().count() - 1
    }

    pub(super) fn letters(&self, graph: &Graph) -> usize {
        self.arcs().map(|(from, to)| graph.step(from, to)).sum()
    }
}

pub(super) struct Assignment {
    size: usize,
    costs: Vec<i32>,
    /// How many branches forbid each arc.
    bars: Vec<u16>,
}

impl Assignment {
    /// The depot cannot be left out.
    pub(super) fn new(graph: &Graph) -> Self {
        let size = graph.depot + 1;
        let cost = |arc: usize| LETTER * graph.step(arc / size, arc % size) as i32;
        let mut assignment =
            Self { size, costs: (0..size * size).map(cost).collect(), bars: vec![0; size * size] };
        assignment.bar(graph.depot, graph.depot, true);
        assignment
    }

    /// Forbids an arc once more, or once less.
    pub(super) fn bar(&mut self, from: usize, to: usize, is_barred: bool) {
        let arc = from * self.size + to;
        self.bars[arc] = if is_barred { self.bars[arc] + 1 } else { self.bars[arc] - 1 };
        self.costs[arc] = self.costs[arc] % BARRED + if self.bars[arc] > 0 { BARRED } else { 0 };
    }

    fn row(&self, from: usize) -> &[i32] {
        &self.costs[from * self.size..][..self.size]
    }

    /// Makes the cover the cheapest at its fine. Fails if there is none.
    pub(super) fn solve(&mut self, cover: &mut Cover) -> bool {
        for own in self.costs.iter_mut().step_by(self.size + 1) {
            *own = *own / BARRED * BARRED + cover.fine;
        }
        let mut previous = vec![NONE; self.size];
        for (from, next) in cover.next.iter_mut().enumerate().filter(|it| *it.1 != NONE) {
            let row = self.row(from);
            let least = row.iter().zip(&cover.prices).map(|(cost, price)| cost - price).min();
            match row[*next] < BARRED && least == Some(row[*next] - cover.prices[*next]) {
                true => previous[*next] = from,
                false => *next = NONE,
            }
        }
        (0..self.size)
            .all(|from| cover.next[from] != NONE || self.augment(from, cover, &mut previous))
    }

    /// What an arc adds at least to the cost of the cheapest cover.
    pub(super) fn loss(&self, cover: &Cover, from: usize, to: usize) -> i32 {
        let reduced = |to: usize| self.row(from)[to] - cover.prices[to];
        reduced(to) - reduced(cover.next[from])
    }

    fn augment(&self, start: usize, cover: &mut Cover, previous: &mut [usize]) -> bool {
        // Twice the distance, and one more for a node that is taken, so that a free one wins a tie.
        let (mut keys, mut parents) = (vec![i32::MAX; self.size], vec![0; self.size]);
        let mut offsets = Vec::from_iter(previous.iter().map(|&it| i32::from(it != NONE)));
        let (mut from, mut base, mut settled) = (start, 0, Vec::new());
        let (mut to, distance) = loop {
            let (mut least, row) =
                (i32::MAX, self.row(from).iter().zip(&cover.prices).zip(&offsets));
            for (((cost, price), offset), (key, parent)) in
                row.zip(keys.iter_mut().zip(&mut parents))
            {
                let new = (2 * (base + cost - price)) | offset;
                let is_nearer = (new < *key) & (*offset >= 0);
                (*key, *parent) = if is_nearer { (new, from as u32) } else { (*key, *parent) };
                least = least.min(*key);
            }
            let Some(to) = keys.iter().position(|&it| it == least).filter(|_| least < BARRED)
            else {
                return false;
            };
            if previous[to] == NONE {
                break (to, least >> 1);
            }
            (keys[to], offsets[to], from) = (i32::MAX, -1, previous[to]);
            settled.push((to, least >> 1));
            base = (least >> 1) - (self.row(from)[to] - cover.prices[to]);
        };
        settled.into_iter().for_each(|(node, own)| cover.prices[node] -= distance - own);
        while to != NONE {
            previous[to] = parents[to] as usize;
            to = std::mem::replace(&mut cover.next[previous[to]], to);
        }
        true
    }
}
