//! The strong formulation (equations 4a to 4e of Cabrera-Guerrero et al. 2017), for each problem.

use matheur_core::Problem;
use matheur_mip::{Column, Model};

use crate::{Flow, Instance, Solution};

/// Within a solver's tolerance, a closed site could serve a demand that is so small a share of its capacity.
const NEGLIGIBLE_SHARE: f64 = 1e-3;

/// How a problem's model departs from the plain one.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    Split,
    /// Only its capacity keeps a closed site from serving, which leaves a far smaller LP.
    Weak,
    /// Shares are binary.
    Single,
    /// Loads and costs get a margin of this many times their Euclidean norm.
    Ellipsoid(f64),
}

/// A problem whose instances stand for plain ones, so that the plain `exact` and `best` solve it.
pub trait Plain: Problem<Solution = Solution> {
    const HAS_CAPACITIES: bool = true;

    fn plain(instance: &Self::Instance) -> &Instance;
}

/// One of the facility location problems, as the methods that use a MIP solver see it.
pub(crate) trait Variant: Problem {
    /// The numbers of its model, and its shape.
    fn modelled(instance: &Self::Instance) -> (&Instance, Shape);

    /// The solution that a solver's open sites and flows stand for, with its cost.
    fn decode(
        data: &Instance,
        shape: Shape,
        open: &[usize],
        flows: Vec<Flow>,
    ) -> Option<(f64, Self::Solution)>;
}

/// What a solution says of the model's binaries.
pub(crate) trait Sited {
    fn open(&self) -> &[usize];

    /// Each customer's site, if it has just one.
    fn site_of(&self) -> Option<&[usize]> {
        None
    }
}

impl Sited for Solution {
    fn open(&self) -> &[usize] {
        &self.open
    }
}

/// The columns of a model.
pub(crate) struct Formulation {
    shape: Shape,
    /// Each site that may serve someone, with its binary.
    pub(crate) opened: Vec<(usize, Column)>,
    /// For each of those, its customers with their shares.
    shares: Vec<Vec<(usize, Column)>>,
}

impl Formulation {
    /// The model over the pairs of site and customer that `allows` accepts.
    pub(crate) fn new(
        data: &Instance,
        shape: Shape,
        allows: impl Fn(usize, usize) -> bool,
    ) -> (Model, Self) {
        let mut model = Model::default();
        let customers = |site| (0..data.customers()).filter(|&it| allows(site, it)).collect();
        let served: Vec<Vec<usize>> = (0..data.sites()).map(customers).collect();
        let mut opened = Vec::new();
        for site in (0..data.sites()).filter(|&site| !served[site].is_empty()) {
            let column = model.binary(data.fixed_costs[site]);
            opened.push((site, model.name(column, "open", &[site])));
        }
        let mut shares = Vec::new();
        let mut offers = vec![Vec::new(); data.customers()];
        for &(site, _) in &opened {
            let share = |&customer: &usize| {
                let cost = data.costs(site)[customer];
                let column = match shape {
                    Shape::Single => model.binary(cost),
                    _ => model.continuous(cost, 0.0..=1.0),
                };
                offers[customer].push((column, cost));
                (customer, model.name(column, "serve", &[site, customer]))
            };
            shares.push(served[site].iter().map(share).collect());
        }
        for offers in &offers {
            model.row(1.0..=1.0, offers.iter().map(|it| (it.0, 1.0)));
        }
        let formulation = Self { shape, opened, shares };
        formulation.limit_loads(data, &mut model);
        if let Shape::Ellipsoid(radius) = shape {
            charge_worst_case(&offers, radius, &mut model);
        }
        (model, formulation)
    }

    fn limit_loads(&self, data: &Instance, model: &mut Model) {
        let radius = if let Shape::Ellipsoid(radius) = self.shape { radius } else { 0.0 };
        // No site can serve more than the total demand, and a huge coefficient troubles the solver.
        let most = data.total_demand() * (1.0 + radius);
        let capacity = |site: usize| data.capacities[site].min(most);
        for (&(site, open), shares) in self.opened.iter().zip(&self.shares) {
            let load = shares.iter().map(|&(customer, share)| (share, data.demands[customer]));
            let margin = (radius > 0.0).then(|| {
                let margin = model.continuous(0.0, 0.0..=f64::INFINITY);
                model.cone(margin, load.clone().map(|(share, demand)| (share, radius * demand)));
                (model.name(margin, "margin", &[site]), 1.0)
            });
            model.row(f64::NEG_INFINITY..=0.0, load.chain(margin).chain([(open, -capacity(site))]));
            let needs_own_row = |&&(customer, _): &&(usize, Column)| {
                self.shape != Shape::Weak
                    || data.demands[customer] <= NEGLIGIBLE_SHARE * capacity(site)
            };
            for &(_, share) in shares.iter().filter(needs_own_row) {
                model.row(f64::NEG_INFINITY..=0.0, [(share, 1.0), (open, -1.0)]);
            }
        }
        // Implied, but usual in this model: the solvers derive strong cuts from it.
        if self.shape == Shape::Single {
            let capacities = self.opened.iter().map(|&(site, open)| (open, capacity(site)));
            model.row(data.total_demand()..=f64::INFINITY, capacities);
        }
    }

    pub(crate) fn encode(&self, solution: &impl Sited) -> Vec<(Column, f64)> {
        let mut given = Vec::new();
        for (&(site, column), shares) in self.opened.iter().zip(&self.shares) {
            given.push((column, f64::from(solution.open().contains(&site))));
            if let Some(site_of) = solution.site_of() {
                let serves = |customer: usize| f64::from(site_of[customer] == site);
                given.extend(shares.iter().map(|&(customer, share)| (share, serves(customer))));
            }
        }
        given
    }

    pub(crate) fn decode<P: Variant>(
        &self,
        data: &Instance,
        values: &[f64],
    ) -> Option<(f64, P::Solution)> {
        let (mut open, mut flows) = (Vec::new(), Vec::new());
        for (&(site, column), shares) in self.opened.iter().zip(&self.shares) {
            if column.value(values) > 0.5 {
                open.push(site);
                let all = shares.iter().map(|&(it, share)| Flow(it, site, share.value(values)));
                flows.extend(all.filter(|flow| flow.2 > 1e-11));
            }
        }
        P::decode(data, self.shape, &open, flows)
    }
}

/// Adds to the objective the most by which the customers' bills can rise together.
fn charge_worst_case(offers: &[Vec<(Column, f64)>], radius: f64, model: &mut Model) {
    let mut bills = Vec::new();
    for (customer, offers) in offers.iter().enumerate() {
        let bill = model.continuous(0.0, 0.0..=f64::INFINITY);
        model.row(0.0..=0.0, offers.iter().copied().chain([(bill, -1.0)]));
        bills.push((model.name(bill, "bill", &[customer]), radius));
    }
    let surcharge = model.continuous(1.0, 0.0..=f64::INFINITY);
    model.name(surcharge, "surcharge", &[]);
    model.cone(surcharge, bills);
}
