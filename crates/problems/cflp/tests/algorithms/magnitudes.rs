//! Exact methods, bounds and the checker against brute force in exact arithmetic.

use matheur_cflp::{Best, BoxCflp, Cflp, EllipsoidCflp, Exact, Lagrangian, Solution, Sscflp, Uflp};
use matheur_core::Problem;
use matheur_core::tolerance::{SOLVER, TIE, margin};
use matheur_mip::Mip;
use matheur_testing::cases;
use matheur_testing::magnitudes::{Decimal, Magnitudes, Truth, solver_proves_most, tuples, words};

const SITES: usize = 3;
const CUSTOMERS: usize = 4;

/// Demands and capacities are counts of a `unit`. So some cheapest flow moves whole units.
struct Sample {
    unit: i128,
    demands: Vec<usize>,
    capacities: Vec<usize>,
    fixed_costs: Vec<i128>,
    /// By customer and site, for one unit.
    costs: Vec<Vec<i128>>,
}

impl Sample {
    fn new(seed: u64) -> Self {
        let mut draw = Magnitudes::new(seed, 14);
        Self {
            unit: [1, 100, 950, 1000, 10_000_000_001][draw.rng.below(5)],
            demands: (0..CUSTOMERS).map(|_| 1 + draw.rng.below(2)).collect(),
            capacities: (0..SITES).map(|_| draw.rng.below(7)).collect(),
            fixed_costs: draw.list(SITES),
            costs: (0..CUSTOMERS).map(|_| draw.list(SITES)).collect(),
        }
    }

    fn text(&self) -> String {
        let amount = |count: usize| Decimal(self.unit * count as i128);
        let sites = self.capacities.iter().zip(&self.fixed_costs);
        let sites = sites.map(|(&it, &cost)| format!("{} {}\n", amount(it), Decimal(cost)));
        let customers = self.demands.iter().zip(&self.costs).map(|(&it, costs)| {
            format!(
                "{}\n{}\n",
                amount(it),
                words(&Vec::from_iter(costs.iter().map(|cost| cost * it as i128)))
            )
        });
        format!("{SITES} {CUSTOMERS}\n{}", String::from_iter(sites.chain(customers)))
    }

    /// The least cost of sending each unit, or else each whole customer, to a site.
    fn least(&self, is_split: bool, fixed: impl Fn(usize, usize) -> i128) -> Option<i128> {
        let parts = self.demands.iter().enumerate();
        let parts = Vec::from_iter(parts.flat_map(|(it, &demand)| {
            if is_split { vec![(it, 1); demand] } else { vec![(it, demand)] }
        }));
        let cost = |site_of: Vec<usize>| {
            let (mut loads, mut cost) = ([0; SITES], 0);
            for (&(customer, count), site) in parts.iter().zip(site_of) {
                loads[site] += count;
                cost += self.costs[customer][site] * count as i128;
            }
            let fits = (0..SITES).all(|it| loads[it] <= self.capacities[it]);
            fits.then(|| cost + (0..SITES).map(|it| fixed(it, loads[it])).sum::<i128>())
        };
        tuples(SITES, parts.len()).filter_map(cost).min()
    }

    fn truth(&self, is_split: bool) -> Truth {
        let fixed = |site: usize, load: usize| self.fixed_costs[site] * i128::from(load > 0);
        Truth::in_thousandths(self.text(), self.least(is_split, fixed))
    }
}

#[test]
fn split_demand_is_solved_at_every_magnitude() {
    let all = Vec::from_iter(cases(200).map(|seed| Sample::new(seed).truth(true)));
    for truth in &all {
        truth.is_proved_by::<Cflp, Exact>();
        truth.holds::<Cflp, Best>(Some(5), TIE);
        truth.holds::<Cflp, Lagrangian>(Some(60), SOLVER);
        truth.holds::<Cflp, matheur_search::subproblems::corridor::Corridor>(Some(5), SOLVER);
    }
    solver_proves_most::<Cflp, Mip>(&all);
}

#[test]
fn single_sourcing_is_solved_at_every_magnitude() {
    let all = Vec::from_iter(cases(200).map(|seed| Sample::new(seed).truth(false)));
    for truth in &all {
        truth.is_proved_by::<Sscflp, Exact>();
        truth.holds::<Sscflp, Best>(Some(5), TIE);
    }
    solver_proves_most::<Sscflp, Mip>(&all);
}

#[test]
fn the_checker_finds_the_cheapest_flows_at_every_magnitude() {
    for sample in cases(300).map(Sample::new) {
        let instance = Cflp::read(&sample.text(), &crate::orlib()).unwrap();
        let found =
            Cflp::check(&instance, &Solution { open: (0..SITES).collect(), flows: None }).objective;
        let truth =
            sample.least(true, |site, _| sample.fixed_costs[site]).map(|it| it as f64 / 1000.0);
        let is_right =
            found.zip(truth).map_or(found == truth, |(a, b)| (a - b).abs() <= margin(TIE, b));
        assert!(is_right, "{found:?}, not {truth:?}, on\n{}", sample.text());
    }
}

#[test]
fn uncertain_demand_is_solved_at_every_magnitude() {
    let mut ellipsoids = Vec::new();
    for mut sample in cases(100).map(Sample::new) {
        // A box of radius 1 doubles each demand and its costs.
        sample.capacities.iter_mut().for_each(|it| *it *= 2);
        let text = format!("deviation 0.5 omega 2\n{}", sample.text());
        sample.capacities.iter_mut().for_each(|it| *it /= 2);
        sample.costs.iter_mut().flatten().for_each(|it| *it *= 2);
        Truth { text, ..sample.truth(true) }.is_proved_by::<BoxCflp, Exact>();

        sample.capacities = vec![99; SITES];
        ellipsoid(&sample).holds::<EllipsoidCflp, Mip>(None, SOLVER);
        // Only without huge bills can there be a proof.
        sample.costs.iter_mut().flatten().for_each(|it| *it = 1_000_000.min(*it));
        ellipsoids.push(ellipsoid(&sample));
    }
    // The outer approximation gives up more often than a linear model does, on about a fifth of these.
    let proved =
        ellipsoids.iter().filter(|it| it.holds::<EllipsoidCflp, Mip>(None, SOLVER)).count();
    assert!(3 * proved >= 2 * ellipsoids.len(), "{proved} are proved");
}

/// With room for all, each customer takes its cheapest open site.
fn ellipsoid(sample: &Sample) -> Truth {
    let cost = |site_of: Vec<usize>| {
        let bills = || {
            site_of
                .iter()
                .enumerate()
                .map(|(it, &site)| sample.costs[it][site] * sample.demands[it] as i128)
        };
        let fixed = (0..SITES).filter(|it| site_of.contains(it)).map(|it| sample.fixed_costs[it]);
        let norm = (bills().map(|it| it * it).sum::<i128>() as f64).sqrt();
        (fixed.chain(bills()).sum::<i128>() as f64 + norm) / 1000.0
    };
    let optimum = tuples(SITES, CUSTOMERS).map(cost).reduce(f64::min);
    Truth { text: format!("deviation 0.5 omega 2\n{}", sample.text()), optimum }
}

#[test]
fn the_uncapacitated_problem_ignores_capacities_at_every_magnitude() {
    let all = Vec::from_iter(cases(100).map(Sample::new).map(|mut sample| {
        let text = sample.text();
        sample.capacities = vec![99; SITES];
        Truth { text, ..sample.truth(false) }
    }));
    all.iter().for_each(Truth::is_proved_by::<Uflp, Exact>);
    all.iter().for_each(Truth::is_proved_by::<Uflp, Best>);
    solver_proves_most::<Uflp, Mip>(&all);
}
