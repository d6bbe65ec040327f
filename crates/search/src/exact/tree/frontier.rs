//! The nodes that wait. A dive starts at the node of least bound, and once the nodes fill their
//! memory the search goes depth first.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::Node;

/// For all threads together.
const MEMORY_BYTES: usize = 192 << 20;

/// A node with its number, which breaks ties in favour of the newer.
struct Waiting<N>(N, u64);

pub(super) struct Frontier<N> {
    heap: BinaryHeap<Waiting<N>>,
    stack: Vec<N>,
    dive: Option<N>,
    pushed: u64,
    /// What the heap may still take.
    free_bytes: isize,
}

impl<N: Node> Frontier<N> {
    /// The frontier of one among `threads`.
    pub(super) fn new(threads: usize) -> Self {
        let free_bytes = (MEMORY_BYTES / threads.max(1)) as isize;
        Self { heap: BinaryHeap::new(), stack: Vec::new(), dive: None, pushed: 0, free_bytes }
    }

    pub(super) fn len(&self) -> usize {
        self.heap.len() + self.stack.len() + usize::from(self.dive.is_some())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(super) fn push(&mut self, node: N) {
        if self.stack.is_empty() && self.free_bytes > 0 {
            self.receive(node);
        } else {
            self.stack.push(node);
        }
    }

    /// Makes `node` the next to be taken.
    pub(super) fn dive(&mut self, node: N) {
        self.dive = Some(node);
    }

    pub(super) fn pop(&mut self) -> Option<N> {
        self.dive.take().or_else(|| self.stack.pop()).or_else(|| self.pop_least())
    }

    /// Up to `count` nodes for other threads: the best, or else the oldest of a depth-first search.
    pub(super) fn spare(&mut self, count: usize) -> Vec<N> {
        if self.heap.is_empty() {
            return self.stack.drain(..self.stack.len() / 2).collect();
        }
        std::iter::from_fn(|| self.pop_least()).take(count).collect()
    }

    pub(super) fn receive(&mut self, node: N) {
        self.pushed += 1;
        self.free_bytes -= size(&node);
        self.heap.push(Waiting(node, self.pushed));
    }

    /// The least bound of any node; infinite when there is none.
    pub(super) fn bound(&self) -> f64 {
        let nodes =
            self.stack.iter().chain(&self.dive).chain(self.heap.peek().map(|waiting| &waiting.0));
        nodes.map(Node::bound).fold(f64::INFINITY, f64::min)
    }

    fn pop_least(&mut self) -> Option<N> {
        let Waiting(node, _) = self.heap.pop()?;
        self.free_bytes += size(&node);
        Some(node)
    }
}

/// With a guess at the allocator's overhead.
fn size(node: &impl Node) -> isize {
    node.bytes() as isize + 200
}

impl<N: Node> Ord for Waiting<N> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.bound().total_cmp(&self.0.bound()).then(self.1.cmp(&other.1))
    }
}

impl<N: Node> PartialOrd for Waiting<N> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<N> PartialEq for Waiting<N> {
    fn eq(&self, other: &Self) -> bool {
        self.1 == other.1
    }
}

impl<N> Eq for Waiting<N> {}
