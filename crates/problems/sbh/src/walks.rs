//! The survey's incumbent generator: cross entropy on the arcs of a Markov chain.

use matheur_core::{Run, Stop};
use matheur_search::metaheuristics::cross_entropy::{Learning, Sample};

use crate::Solution;
use crate::graph::{Graph, offer};

/// The arcs of an oligo in the chain.
const DEGREE: usize = 12;
/// Generations without a gain that end it.
const PATIENCE: usize = 5;

pub(crate) struct Chain<'a> {
    graph: &'a Graph,
    successors: Vec<Vec<usize>>,
    fall: f64,
}

impl<'a> Chain<'a> {
    pub(crate) fn new(graph: &'a Graph, fall: f64) -> Self {
        Self { graph, successors: graph.successors(DEGREE), fall }
    }

    /// The best walk of one run of cross entropy.
    pub(crate) fn learn(
        &self,
        learning: &Learning,
        run: &mut Run<Solution>,
    ) -> Result<Vec<usize>, Stop> {
        // The depot's arcs come first, and then each oligo's.
        let count = self.graph.depot;
        let mut probabilities = vec![1.0 / count as f64; count];
        for (from, successors) in self.successors.iter().enumerate() {
            let weights = Vec::from_iter(successors.iter().map(|&to| {
                (0..self.graph.step(from, to)).fold(1.0, |weight, _| weight * self.fall)
            }));
            let total: f64 = weights.iter().sum();
            probabilities
                .extend((0..DEGREE).map(|it| weights.get(it).map_or(0.0, |weight| weight / total)));
        }
        let best = learning.learn(probabilities, PATIENCE, &mut |probabilities: &[f64]| {
            self.walk(probabilities, run)
        })?;
        Ok(best.members.into_iter().map(|it| self.head(it)).collect())
    }

    fn head(&self, arc: usize) -> usize {
        arc.checked_sub(self.graph.depot)
            .map_or(arc, |it| self.successors[it / DEGREE][it % DEGREE])
    }

    fn walk(&self, probabilities: &[f64], run: &mut Run<Solution>) -> Result<Sample, Stop> {
        run.spend()?;
        let graph = self.graph;
        let (mut arcs, mut order, mut weights, mut is_used) =
            (Vec::new(), Vec::new(), Vec::new(), vec![false; graph.depot]);
        let (mut at, mut left, mut choices) = (graph.depot, graph.length, 0..graph.depot);
        loop {
            weights.clear();
            weights.extend(choices.clone().map(|arc| match self.head(arc) {
                to if is_used[to] || graph.step(at, to) > left => 0.0,
                _ => probabilities[arc] + f64::MIN_POSITIVE,
            }));
            let Some(place) =
                Some(run.rng().roulette(&weights)).filter(|&it| weights.get(it) > Some(&0.0))
            else {
                break;
            };
            let to = self.head(choices.start + place);
            arcs.push(choices.start + place);
            order.push(to);
            (is_used[to], left, at) = (true, left - graph.step(at, to), to);
            choices =
                graph.depot + to * DEGREE..graph.depot + to * DEGREE + self.successors[to].len();
        }
        offer(&order, run)?;
        Ok(Sample { members: arcs, cost: -(order.len() as f64) })
    }
}
