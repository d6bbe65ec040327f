//! The maximum closure, for a caller that solves one graph with many weights.

use matheur_core::tolerance::{TIE, margin};
use matheur_core::{Run, Stop};

use crate::closure::Closure;
use crate::graph::Graph;
use crate::instance::IMPOSSIBLE;

/// For each node, the nodes that a closure must hold with it. Cycles are allowed.
pub struct Precedences(Graph);

impl Precedences {
    /// Every number in the lists must be that of a list.
    pub fn new(needs: impl IntoIterator<Item = impl IntoIterator<Item = u32>>) -> Self {
        let mut graph = Graph::default();
        needs.into_iter().for_each(|it| graph.push(it));
        Self(graph)
    }

    pub fn nodes(&self) -> usize {
        self.0.nodes()
    }
}

/// Each solve starts from the last one's forest.
pub struct ClosureSolver<'a> {
    graph: &'a Graph,
    closure: Closure<'a>,
}

impl<'a> ClosureSolver<'a> {
    pub fn new(precedences: &'a Precedences) -> Self {
        Self::of(&precedences.0)
    }

    pub(crate) fn of(graph: &'a Graph) -> Self {
        Self { graph, closure: Closure::new(graph) }
    }

    /// The weight and the nodes of the smallest closure of the greatest weight.
    pub fn solve<S>(
        &mut self,
        weights: &[f64],
        run: &mut Run<S>,
    ) -> Result<(f64, Vec<usize>), Stop> {
        let weight = |&value: &f64| if value > IMPOSSIBLE { value } else { f64::NEG_INFINITY };
        let weights = Vec::from_iter(weights.iter().map(weight));
        let value = self.closure.solve(&weights, run)?;
        if self.closure.error() <= margin(TIE, value) {
            return Ok((value, self.closure.members().collect()));
        }
        // Huge gains and losses cancel, and left too few digits for the rest.
        let mut closure = Closure::<i128>::with_masses(self.graph);
        Ok((closure.solve(&weights, run)?, closure.members().collect()))
    }
}
