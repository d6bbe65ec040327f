//! Feasibility and worst cost under uncertain demand. No algorithm calls this file, and it calls
//! only the plain checker.

use std::collections::BTreeMap;

use matheur_core::Check;
use matheur_core::tolerance::{DIGIT, SOLVER, margin, rounding};

use super::Uncertain;
use crate::checker::{Service, as_given, capacity_prices, check, cost, marks};
use crate::{Flow, Instance, Solution};

/// No number is negative, so the highest demands are the worst for every load and for the cost.
pub(super) fn in_box(instance: &Uncertain, solution: &Solution) -> Check {
    let raised = |values: &[f64]| {
        values.iter().map(|value| value + value * instance.deviation * instance.omega).collect()
    };
    let Instance { capacities, fixed_costs, demands, costs, .. } = &instance.nominal;
    let (capacities, fixed_costs) = (capacities.clone(), fixed_costs.clone());
    let highest = Instance {
        capacities,
        fixed_costs,
        demands: raised(demands),
        costs: raised(costs),
        map: None,
    };
    check(&highest, solution)
}

/// Over a ball, a linear function exceeds its value at the centre by the radius times the norm of
/// its coefficients.
pub(super) fn in_ellipsoid(instance: &Uncertain, solution: &Solution) -> Check {
    let Some(flows) = &solution.flows else {
        let violation = "this problem needs `flows` as well as `open`".to_owned();
        return Check { objective: None, violations: vec![violation] };
    };
    let Instance { capacities, demands, costs, .. } = &instance.nominal;
    let (nominal, open) = (&instance.nominal, &solution.open);
    if instance.deviation * instance.omega == 0.0 {
        return check(nominal, solution);
    }
    let flows = &match marks(nominal, open).and_then(|it| Service::new(nominal, &it, flows)) {
        Ok(service) => service.flows,
        Err(violations) => {
            return Check { objective: as_given(nominal, open, Some(flows)), violations };
        }
    };
    // A flow that is listed in parts must not pass for several independent ones.
    let mut shares: BTreeMap<(usize, usize), f64> = BTreeMap::new();
    for &Flow(customer, site, share) in flows {
        *shares.entry((site, customer)).or_default() += share;
    }
    let (mut amounts, mut bills) = (vec![Vec::new(); capacities.len()], vec![0.0; demands.len()]);
    // A site of whole customers is held to its exact capacity.
    let mut slacks = Vec::from_iter(capacities.iter().map(|&it| rounding(it)));
    for ((site, customer), share) in shares {
        if share < 1.0 {
            slacks[site] = slacks[site].max(SOLVER * capacities[site]) + DIGIT * demands[customer];
        }
        amounts[site].push(share * demands[customer]);
        bills[customer] += share * costs[site * demands.len() + customer];
    }
    let rise = |terms: &[f64]| {
        instance.deviation * instance.omega * terms.iter().map(|it| it * it).sum::<f64>().sqrt()
    };
    let (mut violations, mut overloads) = (Vec::new(), Vec::new());
    for (site, (amounts, capacity)) in amounts.iter().zip(capacities).enumerate() {
        let load = amounts.iter().sum::<f64>() + rise(amounts);
        if load > capacity + slacks[site] {
            violations.push(format!(
                "site {site} may have to serve {load}, over its capacity of {capacity}"
            ));
        }
        overloads.push(if load > capacity + rounding(*capacity) { load - capacity } else { 0.0 });
    }
    let mut objective = cost(nominal, open, flows) + rise(&bills);
    if violations.is_empty() && overloads.iter().any(|&overload| overload > 0.0) {
        // Splitting each customer in proportion to the capacities makes the worst loads least.
        let demand: f64 = demands.iter().sum();
        let (needed, held) =
            (demand + rise(demands), open.iter().map(|&site| capacities[site]).sum::<f64>());
        if needed > held + rounding(needed) {
            violations.push(format!("the open sites hold {held}, but may have to serve {needed}"));
        }
        // Beside these flows' rises, the sites get as little of their overloads as holds the demand.
        let shortage = demand + open.iter().map(|&site| rise(&amounts[site])).sum::<f64>() - held;
        let part = (shortage / overloads.iter().sum::<f64>()).clamp(0.0, 1.0);
        let room = |site: usize| {
            (capacities[site] + part * overloads[site] - rise(&amounts[site])).max(0.0)
        };
        let plain =
            Instance { capacities: (0..capacities.len()).map(room).collect(), ..nominal.clone() };
        let savings = open
            .iter()
            .zip(capacity_prices(&plain, open))
            .map(|(&site, price)| price * overloads[site]);
        let saved = (1.0 + instance.deviation * instance.omega) * savings.sum::<f64>();
        // Less than this changes no verdict, and is what any solver's flows save.
        if saved > 0.5 * margin(SOLVER, objective) {
            objective += saved;
        }
    }
    Check { objective: Some(objective), violations }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One site of this capacity and cost 100, and demands 3 and 4 that cost 6 and 8.
    fn judge(check: fn(&Uncertain, &Solution) -> Check, capacity: f64, flows: &str) -> Check {
        let text = format!("deviation 0.25 omega 2\n1 2\n{capacity} 100\n3\n6\n4\n8\n");
        let solution = serde_json::from_str(&format!(r#"{{"open": [0], "flows": {flows}}}"#));
        check(&Uncertain::read(&text, &super::super::tests::orlib()).unwrap(), &solution.unwrap())
    }

    #[test]
    fn the_worst_case_is_charged_and_must_fit() {
        let whole = "[[0,0,1], [1,0,1]]";
        assert_eq!(judge(in_box, 10.5, whole).validate(None), Ok(121.0));
        assert!(judge(in_box, 10.4, whole).violations[0].contains("serves 10.5"));
        assert_eq!(judge(in_ellipsoid, 9.5, whole).validate(None), Ok(119.0));
        for flows in [whole, "[[0,0,1], [1,0,0.5], [1,0,0.5]]"] {
            assert!(judge(in_ellipsoid, 9.4, flows).violations[0].contains("to serve 9.5"));
        }
        assert!(judge(in_ellipsoid, 99.0, "null").violations[0].contains("needs `flows`"));
    }

    #[test]
    fn an_overload_within_the_slack_gains_nothing() {
        // Site 0 is free, but in the worst case it holds only half of the one customer.
        let judge = |second_capacity: f64, share: f64| {
            let text = format!("deviation 1 omega 1\n2 1\n1 0\n{second_capacity} 0\n1\n0 1000\n");
            let flows = Some(vec![Flow(0, 0, share), Flow(0, 1, 1.0 - share)]);
            let instance = Uncertain::read(&text, &super::super::tests::orlib()).unwrap();
            in_ellipsoid(&instance, &Solution { open: vec![0, 1], flows }).validate(None)
        };
        assert_eq!(judge(9.0, 0.5), Ok(1000.0));
        assert!(judge(9.0, 0.500_000_5).unwrap() >= 1000.0);
        assert!(judge(0.999_999_9, 0.5).unwrap_err().contains("the open sites hold"));
    }
}
