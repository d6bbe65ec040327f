//! An example to copy: a local search over sets of open sites, with three kinds of move.

use matheur::cflp::{Cflp, Instance, Solution};
use matheur::{Algorithm, Conclusion, Run, Stop, parameters};

parameters! {
    pub(crate) struct Moves {
        /// Try opening a site.
        add: bool = true, Ours, Switch;
        /// Try closing a site.
        drop: bool = true, Ours, Switch;
        /// Try closing one site and opening another.
        exchange: bool = true, Ours, Switch;
        /// Moves in a row that fail, before a restart.
        patience: usize = 200, Ours, Integer(1, 1_000_000);
    }
}

/// How many sites a move closes, and how many it opens.
#[derive(Clone, Copy)]
struct Move {
    closes: usize,
    opens: usize,
}

/// The sites that a solution uses, and its cost.
struct Priced {
    open: Vec<usize>,
    cost: f64,
}

pub(crate) struct Swap;

impl Algorithm<Cflp> for Swap {
    const NAME: &'static str = "swap";
    const SUMMARY: &'static str =
        "Local search over open sites; the example of docs/tutorials/adding.md";
    const WORK: &'static str = "sets of sites priced";
    type Parameters = Moves;

    fn solve(
        instance: &Instance,
        moves: &Moves,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        let mut kinds = Vec::new();
        kinds.extend(moves.add.then_some(Move { closes: 0, opens: 1 }));
        kinds.extend(moves.drop.then_some(Move { closes: 1, opens: 0 }));
        kinds.extend(moves.exchange.then_some(Move { closes: 1, opens: 1 }));
        loop {
            let start = random_start(instance, run);
            let Some(mut current) = price(instance, &start, run)? else {
                // Not even all the sites are enough.
                return Ok(Conclusion::Unproved);
            };
            let mut failures = 0;
            while failures < moves.patience && !kinds.is_empty() {
                let Move { closes, opens } = kinds[run.rng().below(kinds.len())];
                let mut trial = current.open.clone();
                run.rng().shuffle(&mut trial);
                trial.truncate(trial.len() - closes);
                trial.extend((0..opens).map(|_| run.rng().below(instance.sites())));
                match price(instance, &trial, run)? {
                    Some(better) if better.cost < current.cost => {
                        current = better;
                        failures = 0;
                    }
                    _ => failures += 1,
                }
            }
        }
    }
}

/// Random sites, until they can hold the demand.
fn random_start(instance: &Instance, run: &mut Run<Solution>) -> Vec<usize> {
    let mut sites: Vec<usize> = (0..instance.sites()).collect();
    run.rng().shuffle(&mut sites);
    let mut missing = instance.total_demand();
    let is_last = |&site: &usize| {
        missing -= instance.capacities()[site];
        missing <= 0.0
    };
    let last = sites.iter().position(is_last).unwrap_or(sites.len());
    sites.truncate(last + 1);
    sites
}

/// Offers the cheapest solution from `sites`, if they can hold the demand.
fn price(
    instance: &Instance,
    sites: &[usize],
    run: &mut Run<Solution>,
) -> Result<Option<Priced>, Stop> {
    // This ends the search, through `?`, when the budget is spent.
    run.spend()?;
    let Some((cost, solution)) = instance.serve_from(sites) else { return Ok(None) };
    let open = solution.open.clone();
    run.offer(cost, solution)?;
    Ok(Some(Priced { open, cost }))
}
