//! Decimal data leaves crumbs of rounding in the flows, which no shortest path may chase for ever.

use matheur_cflp::{Cflp, Solution};
use matheur_core::{Problem, Rng};

use crate::{PLAIN, cases, is_close, orlib};

/// Amounts in so many parts of a unit, which leaves the costs of the whole demands as they are.
fn instance(seed: u64, parts: f64) -> String {
    let mut rng = Rng::new(seed);
    let (sites, customers) = (3 + rng.below(6), 4 + rng.below(30));
    let (most_cost, has_giants) = ([3, 100][rng.below(2)], rng.below(3) == 0);
    let mut demand =
        || (1 + rng.below(30)) * if has_giants && rng.below(4) == 0 { 1_000_000 } else { 1 };
    let demands = Vec::from_iter((0..customers).map(|_| demand()));
    let mut capacities = Vec::from_iter((0..sites).map(|_| rng.below(3)));
    demands.iter().for_each(|demand| capacities[rng.below(sites)] += demand);
    let mut text = format!("{sites} {customers}\n");
    for capacity in capacities {
        text += &format!("{} {}\n", capacity as f64 / parts, rng.below(100));
    }
    for demand in demands {
        let costs = String::from_iter((0..sites).map(|_| format!(" {}", 1 + rng.below(most_cost))));
        text += &format!("{}\n{costs}\n", demand as f64 / parts);
    }
    text
}

#[test]
fn flows_of_tenths_cost_what_those_of_whole_amounts_do() {
    for seed in cases(3000) {
        let costs = [1.0, 10.0, 1000.0].map(|parts| {
            let instance = Cflp::read(&instance(seed, parts), &orlib()).unwrap();
            let (cost, solution) =
                instance.serve_from(&Vec::from_iter(0..instance.sites())).unwrap();
            let fixed: f64 = solution.open.iter().map(|&site| instance.fixed_costs()[site]).sum();
            let checked = Cflp::check(&instance, &Solution { flows: None, ..solution });
            [cost - fixed, checked.validate(None).unwrap() - fixed]
        });
        let is_right = |&cost: &f64| (cost - costs[0][1]).abs() < 1e-6 * cost;
        assert!(costs.as_flattened().iter().all(is_right), "seed {seed}: {costs:?}");
    }
}

#[test]
fn exact_proves_the_same_optimum_in_tenths() {
    for seed in cases(100) {
        let [whole, tenths] =
            [1.0, 10.0].map(|parts| PLAIN.run(&instance(seed, parts), "exact", &[], None));
        let [expected, found] = [whole, tenths].map(|(_, steps)| steps.last().unwrap().1);
        assert!(is_close(expected, found), "seed {seed}: {found}, not {expected}");
    }
}
