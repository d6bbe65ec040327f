//! Our strongest heuristic for single sourcing: a large-neighbourhood search.
//!
//! Each round frees a group of neighbouring sites with their customers, and gives them a short
//! branch and bound. The group grows while it is searched completely, and shrinks when it is not.
//! Rounds that fail earn the whole instance a turn, with more nodes each time.

use matheur_core::{Algorithm, Conclusion, Run, Stop, parameters};
use matheur_search::exact::tree::{self, Brancher};

use super::branch::BranchAndBound;
use super::node::Node;
use super::{Assignment, Sscflp};
use crate::{Best, Instance};

/// After this many rounds in a row without a gain, the whole instance has a turn.
const PATIENCE: u64 = 30;

parameters! {
    pub struct Groups {
        /// Open sites in the first group; twice as many closed ones join them.
        open_sites: usize = 4, Ours, Integer(1, 10_000);
        /// Nodes for a group.
        nodes: u64 = 40, Ours, Integer(1, 1_000_000_000);
    }
}

impl Algorithm<Sscflp> for Best {
    const NAME: &'static str = "best";
    const SUMMARY: &'static str =
        "Lagrangian large-neighbourhood search, the suite's own strongest heuristic";
    const WORK: &'static str = "neighbourhoods searched, the root among them";
    type Parameters = Groups;

    fn solve(
        instance: &Instance,
        groups: &Groups,
        run: &mut Run<Assignment>,
    ) -> Result<Conclusion, Stop> {
        let mut solver = BranchAndBound::new(instance);
        let Some(root) = solver.root(run)? else { return Ok(Conclusion::Proved) };
        let (mut size, mut failures, mut whole_nodes) = (groups.open_sites, 0, 4 * groups.nodes);
        loop {
            let before = solver.upper();
            match run.incumbent().filter(|_| failures < PATIENCE).map(|it| it.1.clone()) {
                Some(incumbent) => {
                    let centre = run.rng().below(instance.customers());
                    let node = neighbourhood(instance, &root, &incumbent, centre, size, run);
                    let is_complete = round(&mut solver, node, groups.nodes, false, run)?;
                    size = if is_complete { size + 1 } else { size - 1 }
                        .clamp(2, instance.sites() + 2);
                    failures = if solver.upper() < before { 0 } else { failures + 1 };
                }
                None if round(&mut solver, root.clone(), whole_nodes, true, run)? => {
                    return Ok(Conclusion::Proved);
                }
                None => (failures, whole_nodes) = (0, whole_nodes + whole_nodes / 3),
            }
        }
    }
}

/// The solutions in which only the customers of `size` open sites near `centre` move, among those
/// sites and twice as many closed ones.
fn neighbourhood(
    instance: &Instance,
    root: &Node,
    incumbent: &Assignment,
    centre: usize,
    size: usize,
    run: &mut Run<Assignment>,
) -> Node {
    let mut is_hopeful = vec![false; instance.sites()];
    root.pairs.iter().for_each(|pair| is_hopeful[pair.site as usize] = true);
    let mut near: Vec<usize> = (0..instance.sites()).collect();
    near.sort_by(|&a, &b| instance.costs(a)[centre].total_cmp(&instance.costs(b)[centre]));
    // Each rank is blurred by a random factor, so that groups differ.
    let blur =
        |(rank, site): (usize, usize)| ((rank + 1) as f64 * run.rng().between(0.5, 1.0), site);
    let mut near: Vec<(f64, usize)> = near.into_iter().enumerate().map(blur).collect();
    near.sort_by(|a, b| a.0.total_cmp(&b.0));

    let (open, closed): (Vec<usize>, Vec<usize>) =
        near.into_iter().map(|it| it.1).partition(|site| incumbent.open.contains(site));
    let closed = closed.into_iter().filter(|&site| is_hopeful[site]);
    let mut is_freed = vec![false; instance.sites()];
    open.into_iter().take(size).chain(closed.take(2 * size)).for_each(|site| is_freed[site] = true);
    Node::new(instance, root.multipliers.clone(), |site, customer| {
        let home = incumbent.site_of[customer];
        site == home || (is_freed[site] && is_freed[home])
    })
}

/// Searches `node` for a better solution, and says whether the search was complete.
fn round(
    solver: &mut BranchAndBound,
    node: Node,
    nodes: u64,
    is_whole: bool,
    run: &mut Run<Assignment>,
) -> Result<bool, Stop> {
    run.spend()?;
    run.delegate(nodes, is_whole, |inner| tree::search(solver, node, 1, inner))
}
