//! Feasibility and cost of a solution, from the instance's raw numbers. No algorithm calls this
//! folder, and it calls none of theirs.

mod cheapest;

use matheur_core::Check;
use matheur_core::tolerance::{DIGIT, ROUNDING, SOLVER, Sum, rounding};

use crate::{Flow, Instance, Solution};
use cheapest::Cheapest;

/// Flows in which each customer's shares add up to 1.
pub(crate) struct Service {
    pub(crate) flows: Vec<Flow>,
    /// Whether they were given so.
    is_exact: bool,
}

pub(crate) fn check(instance: &Instance, Solution { open, flows }: &Solution) -> Check {
    let price = || {
        let is_open = marks(instance, open)?;
        let Some(flows) = flows else {
            validate_capacity(instance, open)?;
            return Ok(cost(instance, open, &Cheapest::new(instance, open).flows()));
        };
        price(instance, open, &Service::new(instance, &is_open, flows)?)
    };
    match price() {
        Ok(objective) => Check { objective: Some(objective), violations: Vec::new() },
        Err(violations) => {
            Check { objective: as_given(instance, open, flows.as_deref()), violations }
        }
    }
}

/// The cost of a solution that may be infeasible, if its indices are sound.
pub(crate) fn as_given(instance: &Instance, open: &[usize], flows: Option<&[Flow]>) -> Option<f64> {
    let exists = |it: &Flow| it.0 < instance.demands.len() && it.1 < instance.capacities.len();
    let flows = flows.filter(|it| it.iter().all(exists) && marks(instance, open).is_ok())?;
    Some(cost(instance, open, flows))
}

/// Whether each site is open.
pub(crate) fn marks(instance: &Instance, open: &[usize]) -> Result<Vec<bool>, Vec<String>> {
    let sites = instance.capacities.len();
    let (mut is_open, mut violations) = (vec![false; sites], Vec::new());
    for &site in open {
        if site >= sites {
            violations.push(format!("there is no site {site}: sites are 0 to {}", sites - 1));
        } else if std::mem::replace(&mut is_open[site], true) {
            violations.push(format!("site {site} is listed twice in `open`"));
        }
    }
    if violations.is_empty() { Ok(is_open) } else { Err(violations) }
}

pub(crate) fn cost(instance: &Instance, open: &[usize], flows: &[Flow]) -> f64 {
    let fixed = open.iter().map(|&site| instance.fixed_costs[site]);
    let transport = flows.iter().map(|&Flow(it, site, share)| share * instance.costs(site)[it]);
    fixed.chain(transport).sum::<f64>() + 0.0
}

pub(crate) fn loads(instance: &Instance, flows: &[Flow]) -> Vec<f64> {
    let mut loads = vec![Sum::default(); instance.capacities.len()];
    flows.iter().for_each(|&Flow(it, site, share)| loads[site] += share * instance.demands[it]);
    loads.into_iter().map(Sum::value).collect()
}

pub(crate) fn overloaded(site: usize, load: f64, capacity: f64) -> String {
    format!("site {site} serves {load}, over its capacity of {capacity}")
}

fn validate_capacity(instance: &Instance, open: &[usize]) -> Result<(), Vec<String>> {
    let capacity = Sum::of(open.iter().map(|&site| instance.capacities[site]));
    let demand = Sum::of(instance.demands.iter().copied());
    match open.is_empty() || demand > capacity + rounding(demand) {
        true => Err(vec![format!("the open sites hold {capacity} but the demand is {demand}")]),
        false => Ok(()),
    }
}

/// Flows that hold only within the slack pay for the capacity that they take too much, and never
/// cost less than the cheapest exact ones. If they are those but for their last digit, they cost the same.
fn price(instance: &Instance, open: &[usize], service: &Service) -> Result<f64, Vec<String>> {
    let (own, loads) = (cost(instance, open, &service.flows), loads(instance, &service.flows));
    let overload = |site: usize| (loads[site] - instance.capacities[site]).max(0.0);
    if service.is_exact && open.iter().all(|&it| overload(it) <= rounding(loads[it])) {
        return Ok(own);
    }
    let residue = rounding(loads.iter().sum());
    let mut slacks = Vec::from_iter(instance.capacities.iter().map(|it| SOLVER * it + residue));
    let mut doubt = 0.0;
    for &Flow(customer, site, share) in &service.flows {
        slacks[site] += 2.0 * DIGIT * instance.demands[customer];
        doubt += f64::from(share < 1.0) * share.min(2.0 * DIGIT) * instance.costs(site)[customer];
    }
    let over = open.iter().filter(|&&it| overload(it) > slacks[it]);
    let violations =
        Vec::from_iter(over.map(|&it| overloaded(it, loads[it], instance.capacities[it])));
    if !violations.is_empty() {
        return Err(violations);
    }
    validate_capacity(instance, open)?;
    let cheapest = Cheapest::new(instance, open);
    let rent: f64 =
        open.iter().zip(&cheapest.prices).map(|(&it, price)| price * overload(it)).sum();
    let least = cost(instance, open, &cheapest.flows());
    Ok(if own <= least + doubt { least } else { own + rent })
}

/// What one more unit of capacity would save at each open site. They must hold the demand.
pub(crate) fn capacity_prices(instance: &Instance, open: &[usize]) -> Vec<f64> {
    Cheapest::new(instance, open).prices
}

impl Service {
    /// A solver's noise, at a closed site or below 0, is left out.
    pub(crate) fn new(
        instance: &Instance,
        is_open: &[bool],
        given: &[Flow],
    ) -> Result<Self, Vec<String>> {
        let (sites, customers) = (is_open.len(), instance.demands.len());
        let (mut flows, mut violations, mut is_exact) = (Vec::new(), Vec::new(), true);
        let mut totals = vec![(0.0, SOLVER); customers];
        for &Flow(customer, site, share) in given {
            if customer >= customers || site >= sites {
                violations.push(format!(
                    "a flow joins customer {customer} and site {site}, but customers are 0 to {} and \
                     sites 0 to {}",
                    customers - 1,
                    sites - 1
                ));
            } else if !(-SOLVER..=1.0 + SOLVER).contains(&share) {
                violations.push(format!("customer {customer} has share {share} at site {site}"));
            } else if share > SOLVER && !is_open[site] {
                violations
                    .push(format!("customer {customer} is served by site {site}, which is closed"));
            } else if share > 0.0 && is_open[site] {
                let (total, slack) = totals[customer];
                totals[customer] = (total + share, (slack + DIGIT).min(1000.0 * SOLVER));
                flows.push(Flow(customer, site, share));
            }
        }
        for (customer, (total, slack)) in totals.iter().enumerate() {
            if (total - 1.0).abs() > *slack {
                violations
                    .push(format!("the shares of customer {customer} add up to {total}, not 1"));
            }
        }
        for flow in flows.iter_mut().filter(|it| (totals[it.0].0 - 1.0).abs() > ROUNDING) {
            (flow.2, is_exact) = (flow.2 / totals[flow.0].0, false);
        }
        if violations.is_empty() { Ok(Self { flows, is_exact }) } else { Err(violations) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check_json(json: &str) -> Check {
        let instance = Instance {
            capacities: vec![6.0, 10.0],
            fixed_costs: vec![100.0, 200.0],
            demands: vec![4.0, 8.0],
            costs: vec![4.0, 8.0, 40.0, 16.0],
            map: None,
        };
        check(&instance, &serde_json::from_str(json).unwrap())
    }

    #[test]
    fn prices_a_split_customer() {
        let check = check_json(r#"{"open": [0, 1], "flows": [[0,0,1], [1,0,0.25], [1,1,0.75]]}"#);
        assert_eq!(check, Check { objective: Some(318.0), violations: vec![] });
    }

    #[test]
    fn open_sites_alone_get_their_cheapest_flows() {
        assert_eq!(check_json(r#"{"open": [1, 0]}"#).objective, Some(318.0));
    }

    #[test]
    fn names_each_kind_of_violation() {
        for (json, expected) in [
            (r#"{"open": [0, 1], "flows": [[0,0,1], [1,0,1]]}"#, "site 0 serves 12"),
            (r#"{"open": [1], "flows": [[0,0,1], [1,1,1]]}"#, "site 0, which is closed"),
            (r#"{"open": [0, 1], "flows": [[0,0,1], [1,1,0.5]]}"#, "customer 1 add up to 0.5"),
            (r#"{"open": [0, 1], "flows": [[0,1,-1], [1,1,1]]}"#, "has share -1"),
            (r#"{"open": [0, 1], "flows": [[2,0,1]]}"#, "customers are 0 to 1"),
            (r#"{"open": [0, 0]}"#, "listed twice"),
            (r#"{"open": [2]}"#, "there is no site 2"),
            (r#"{"open": [1]}"#, "hold 10 but the demand is 12"),
            (r#"{"open": []}"#, "hold 0 but"),
        ] {
            let check = check_json(json);
            assert!(!check.is_feasible());
            assert!(check.violations[0].contains(expected), "{json}: {:?}", check.violations);
        }
    }

    #[test]
    fn the_slack_earns_a_solution_nothing() {
        let price = |flows: &str| {
            check_json(&format!(r#"{{"open": [0, 1], "flows": {flows}}}"#)).validate(None).unwrap()
        };
        for flows in [
            "[[0,0,0.9999991], [1,0,0.25], [1,1,0.7499991]]",
            "[[0,0,1], [1,0,0.2500007], [1,1,0.7499993]]",
            "[[0,0,1], [1,0,0.2499999], [1,1,0.7500000], [0,1,-0.0000009]]",
        ] {
            assert_eq!(price(flows), 318.0, "{flows}");
        }
        // Site 0 is full with the wrong customer, and then takes a little more of it.
        let honest = price("[[0,1,1], [1,0,0.75], [1,1,0.25]]");
        assert!(price("[[0,1,0.9999991], [1,0,0.7500007], [1,1,0.2499993]]") >= honest - 1e-12);
    }
}
