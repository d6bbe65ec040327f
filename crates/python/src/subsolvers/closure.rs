//! The maximum closure.

use matheur_core::Sense;
use matheur_core::tolerance::Sum;
use matheur_pit::{ClosureSolver as Pseudoflow, Precedences};
use pyo3::prelude::*;
use self_cell::self_cell;

use super::Selection;
use super::arguments::{floats, magnified, numbers, whole};
use crate::errors::refused;
use crate::signals::detached;

const MAX_NODES: f64 = 1e8;
const MAX_WEIGHT: f64 = 1e300;
const MAX_GAIN: f64 = 1e15;

self_cell!(
    struct Forest {
        owner: Precedences,
        #[not_covariant]
        dependent: Pseudoflow,
    }
);

/// The maximum closure of a graph, by pseudoflow. Each solve starts from the last one's forest.
///
/// Each row of `precedences` has a node, and a node that must be taken with it. Cycles are allowed.
#[pyclass(module = "matheur")]
pub(crate) struct ClosureSolver(Forest);

#[pymethods]
impl ClosureSolver {
    #[new]
    fn new(nodes: f64, precedences: &Bound<PyAny>) -> PyResult<Self> {
        let precedences = floats(precedences, "precedences")?;
        let (nodes, array) = (whole(nodes, "nodes", MAX_NODES)?, precedences.as_array());
        if !array.is_empty() && !matches!(array.shape(), [_, 2]) {
            return Err(refused("`precedences` must have two columns"));
        }
        let ends = array.iter().map(|&it| whole(it, "precedences", nodes as f64 - 1.0));
        let ends: Vec<usize> = ends.collect::<PyResult<_>>()?;
        let mut needs = vec![Vec::new(); nodes];
        let arcs = ends.chunks_exact(2).filter(|arc| arc[0] != arc[1]);
        arcs.for_each(|arc| needs[arc[0]].push(arc[1] as u32));
        Ok(Self(Forest::new(Precedences::new(needs), |it| Pseudoflow::new(it))))
    }

    /// The smallest closure of the greatest weight. A node of weight -1e15 or less is never taken.
    fn solve(&mut self, py: Python, weights: &Bound<PyAny>) -> PyResult<Selection> {
        let weights = numbers(weights, "weights", Some(self.0.borrow_owner().nodes()), MAX_WEIGHT)?;
        if let Some(node) = weights.iter().position(|&it| it > MAX_GAIN) {
            return Err(refused(format!("`weights[{node}]` is above {MAX_GAIN:e}")));
        }
        let (_, chosen) = detached::<(), _>(py, Sense::Maximise, |run| {
            self.0.with_dependent_mut(|_, solver| solver.solve(&magnified(&weights), run))
        })?;
        Ok((Sum::of(chosen.iter().map(|&node| weights[node])) + 0.0, chosen).into())
    }
}
