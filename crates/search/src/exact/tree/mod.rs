//! The tree of a branch and bound: which node comes next, and which thread takes it. A unit of work is
//! a node. Bounds here are costs, so a maximisation problem gives its profits negated.

mod frontier;
mod team;

use matheur_core::{Run, Stop};

use frontier::Frontier;

/// One thread works alone until the tree has this many open nodes for each thread.
const NODES_TO_SHARE: usize = 4;
/// A dive ends once its bound has crossed this share of the tree's gap.
const DIVE_DEPTH: f64 = 0.3;

/// A part of the solution space.
pub trait Node: Send {
    /// No solution in it costs less.
    fn bound(&self) -> f64;
    /// The memory that it holds.
    fn bytes(&self) -> usize;
}

/// What bounds and splits nodes. Each thread gets a clone.
pub trait Brancher: Clone + Send {
    type Node: Node;
    type Solution: Send;

    /// The cost to beat.
    fn upper(&self) -> f64;
    /// Hears of a solution with this objective, which another thread may have found.
    fn note_solution(&mut self, objective: f64, solution: &Self::Solution);
    /// A node whose bound reaches this is pruned.
    fn cutoff(&self) -> f64;
    /// A count that grows about as the time spent does, but is the same on every machine.
    fn effort(&self) -> u64;
    /// Takes in what its clones have learnt since they last agreed with it, and hands all of it back.
    fn merge(&mut self, _clones: Vec<&mut Self>) {}

    /// Tightens `node`, offers the solutions that it meets, and splits it unless that settles it.
    /// A dive goes on with the first child.
    fn expand(
        &mut self,
        node: &mut Self::Node,
        run: &mut Run<Self::Solution>,
    ) -> Result<Option<[Self::Node; 2]>, Stop>;
}

/// Searches all of `root`, and reports the bounds that hold for it. On success it has no solution
/// better than [`Brancher::upper`]. The steps depend on the number of threads, but not on their speed.
pub fn search<B: Brancher>(
    brancher: &mut B,
    root: B::Node,
    threads: usize,
    run: &mut Run<B::Solution>,
) -> Result<(), Stop> {
    let mut frontier = Frontier::new(threads);
    frontier.push(root);
    let (first_effort, first_work) = (brancher.effort(), run.work());
    while !frontier.is_empty() {
        if threads > 1 && frontier.len() >= NODES_TO_SHARE * threads {
            let effort = (brancher.effort() - first_effort) / (run.work() - first_work).max(1);
            return team::search(brancher, frontier, threads, effort, run);
        }
        let result = step(brancher, &mut frontier, run);
        report(frontier.bound().min(brancher.upper()), run);
        result?;
    }
    Ok(())
}

fn report<S>(bound: f64, run: &mut Run<S>) {
    run.prove_bound(run.sense().excess(bound, 0.0));
}

/// Takes one node. If the run ends meanwhile, the node goes back, so that its bound still counts.
fn step<B: Brancher>(
    brancher: &mut B,
    frontier: &mut Frontier<B::Node>,
    run: &mut Run<B::Solution>,
) -> Result<(), Stop> {
    let Some(mut node) = frontier.pop().filter(|node| node.bound() < brancher.cutoff()) else {
        return Ok(());
    };
    match run.spend().and_then(|()| brancher.expand(&mut node, run)) {
        Ok(Some([next, later])) => {
            frontier.push(later);
            let least = frontier.bound();
            match next.bound() - least <= DIVE_DEPTH * (brancher.cutoff() - least) {
                true => frontier.dive(next),
                false => frontier.push(next),
            }
        }
        Ok(None) => {}
        Err(stop) => {
            frontier.dive(node);
            return Err(stop);
        }
    }
    Ok(())
}
