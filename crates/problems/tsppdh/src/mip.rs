//! A flow model in the manner of Battarra, Erdoğan, Laporte and Vigo 2010 (doi:10.1287/trsc.1100.0316).
//! Each leg has two binaries: it is driven after a reshuffle, or without one.

use matheur_mip::{Column, Formulated, Model, Modelled};

use crate::{Instance, Solution, Tsppdh};

/// The model then has half a million columns.
const MAX_CUSTOMERS: usize = 250;

impl Modelled for Tsppdh {
    fn formulate(instance: &Instance) -> Result<Formulated<'_, Solution>, String> {
        let too_large = || format!("the model takes at most {MAX_CUSTOMERS} customers; try `best`");
        let Formulation { model, legs } = Formulation::new(instance).ok_or_else(too_large)?;
        let drives: Vec<_> = legs.iter().map(|leg| (leg.from, leg.to, leg.driven)).collect();
        // Where to reshuffle on the tour is left to the solver.
        let encode = move |solution: &Solution| {
            let mut next = vec![0; instance.customers() + 1];
            [&[0], &solution.tour[..]].concat().windows(2).for_each(|leg| next[leg[0]] = leg[1]);
            let unused = drives.iter().filter(|&&(from, to, _)| next[from] != to);
            unused.map(|&(.., driven)| (driven, 0.0)).collect()
        };
        let formulated = Formulated::new(model, move |values| {
            let mut next = vec![0; instance.customers() + 1];
            legs.iter()
                .filter(|it| it.driven.value(values) > 0.5)
                .for_each(|it| next[it.from] = it.to);
            let stops = std::iter::successors(Some(next[0]), |&it| Some(next[it]));
            let tour = Vec::from_iter(stops.take(instance.customers()));
            Some((instance.cost(&tour).filter(|_| !tour.contains(&0))?, Solution { tour }))
        });
        Ok(formulated.with_encode(encode))
    }
}

struct Leg {
    from: usize,
    to: usize,
    driven: Column,
    /// On board: deliveries, pickups, those of them at the door, and customers without a delivery still to visit.
    flows: [Option<Column>; 4],
}

struct Formulation {
    model: Model,
    legs: Vec<Leg>,
}

impl Formulation {
    fn new(instance: &Instance) -> Option<Self> {
        let (count, mut model, mut legs) = (instance.customers(), Model::default(), Vec::new());
        if count > MAX_CUSTOMERS {
            return None;
        }
        let Instance { deliveries, pickups, capacity, delivery_handling, pickup_handling, .. } =
            instance;
        // Deliveries rule out every subtour but those of customers without any.
        let idle = Vec::from_iter((0..=count).map(|it| f64::from(it > 0 && deliveries[it] == 0.0)));
        let [all_deliveries, all_pickups, all_idle] =
            [deliveries, pickups, &idle].map(|it| it.iter().sum::<f64>());
        let mut tidy_legs = vec![Vec::new(); count + 1];
        for (from, to) in (0..=count)
            .flat_map(|from| (0..=count).map(move |to| (from, to)))
            .filter(|it| it.0 != it.1)
        {
            for is_tidy in [true, false].into_iter().filter(|&it| it || from > 0) {
                let driven = model.binary(instance.distance(from, to));
                model.name(
                    driven,
                    if is_tidy { "reshuffle_and_drive" } else { "drive" },
                    &[from, to],
                );
                let mut flow = |cost: f64, least: f64, most: f64| {
                    let column = model.continuous(cost, 0.0..=most.max(0.0));
                    model.row(f64::NEG_INFINITY..=0.0, [(column, 1.0), (driven, -most)]);
                    model.row(0.0..=f64::INFINITY, [(column, 1.0), (driven, -least)]);
                    column
                };
                let (onwards, is_away) = (f64::from(to > 0), f64::from(from > 0));
                let (reshuffle, most_picked) = (
                    delivery_handling * f64::from(is_tidy) * is_away,
                    is_away * (all_pickups - pickups[to]),
                );
                let remaining =
                    flow(reshuffle, deliveries[to], onwards * (all_deliveries - deliveries[from]));
                let picked = flow(0.0, pickups[from], most_picked);
                let waiting = (!is_tidy).then(|| {
                    flow(
                        pickup_handling * f64::from(deliveries[to] > 0.0),
                        pickups[from],
                        most_picked,
                    )
                });
                let unvisited = (all_idle > 0.0).then(|| flow(0.0, idle[to], onwards * all_idle));
                model.row(
                    f64::NEG_INFINITY..=0.0,
                    [(remaining, 1.0), (picked, 1.0), (driven, -capacity)],
                );
                tidy_legs[from].extend(is_tidy.then_some(driven));
                legs.push(Leg {
                    from,
                    to,
                    driven,
                    flows: [Some(remaining), Some(picked), waiting, unvisited],
                });
            }
        }
        for stop in 0..=count {
            let here = Vec::from_iter(legs.iter().filter(|it| it.from == stop || it.to == stop));
            model.row(
                1.0..=1.0,
                here.iter().filter(|it| it.from == stop).map(|it| (it.driven, 1.0)),
            );
            model.row(1.0..=1.0, here.iter().filter(|it| it.to == stop).map(|it| (it.driven, 1.0)));
            if stop == 0 {
                continue;
            }
            let gain = |kind: usize| {
                here.iter().filter_map(move |it| {
                    Some((it.flows[kind]?, if it.from == stop { 1.0 } else { -1.0 }))
                })
            };
            for (kind, amount) in [(0, -deliveries[stop]), (1, pickups[stop]), (3, -idle[stop])] {
                model.row(amount..=amount, gain(kind));
            }
            // A reshuffle stows the stop's own pickups and those at the door. A delivery has paid for the latter.
            let stowed = model.continuous(pickup_handling * idle[stop], 0.0..=all_pickups);
            let reshuffles = |factor: f64| tidy_legs[stop].iter().map(move |&it| (it, factor));
            model.row(
                pickups[stop]..=pickups[stop],
                gain(2).chain([(stowed, 1.0)]).chain(reshuffles(pickups[stop])),
            );
            model.row(
                f64::NEG_INFINITY..=0.0,
                reshuffles(pickups[stop] - all_pickups).chain([(stowed, 1.0)]),
            );
        }
        Some(Self { model, legs })
    }
}
