//! The ways to price a tour, against each other and against a stack of single units.

use matheur_core::abilities::Described;
use matheur_core::{Problem, Rng};
use matheur_tsppdh::handling::{estimate, linear, quadratic};
use matheur_tsppdh::*;

use crate::{awkward, cases, read};

fn shuffled(customers: usize, seed: u64) -> Vec<usize> {
    let mut tour = Vec::from_iter(1..=customers);
    Rng::new(seed).shuffle(&mut tour);
    tour
}

/// The handling if the stops whose bits are set reshuffle. The door is at the stack's end.
fn unit_by_unit(instance: &Instance, tour: &[usize], reshuffles: u32) -> f64 {
    let (is_pickup, is_delivery) = (true, false);
    let mut stack = vec![is_delivery; tour.iter().map(|&it| instance.delivery(it) as usize).sum()];
    let (costs, mut total) = (instance.handling_costs(), 0.0);
    for (position, &customer) in tour.iter().enumerate() {
        let (mut due, mut outside) = (instance.delivery(customer), Vec::new());
        while due > 0.0 || reshuffles >> position & 1 == 1 && stack.contains(&is_delivery) {
            match stack.pop().unwrap() {
                unit if unit == is_delivery && due > 0.0 => due -= 1.0,
                unit => outside.push(unit),
            }
        }
        total +=
            outside.iter().map(|&it| if it == is_pickup { costs.1 } else { costs.0 }).sum::<f64>();
        outside.extend(vec![is_pickup; instance.pickup(customer) as usize]);
        outside.sort_by_key(|&it| it == is_delivery);
        stack.extend(outside);
    }
    total
}

#[test]
fn the_least_handling_is_that_of_the_best_choice_of_reshuffles() {
    for seed in cases(1000) {
        let count = 1 + seed as usize % 8;
        let (instance, tour) = (read(&awkward(count, seed)), shuffled(count, seed));
        let truth = (0..1 << count)
            .map(|it| unit_by_unit(&instance, &tour, it))
            .fold(f64::INFINITY, f64::min);
        assert!((quadratic(&instance, &tour) - truth).abs() < 1e-9, "{seed}");
    }
}

#[test]
fn the_envelope_and_the_checker_equal_algorithm_1_and_the_estimate_is_no_less() {
    for seed in cases(3000) {
        let count = 1 + seed as usize % 120;
        let (instance, tour) = (read(&awkward(count, seed)), shuffled(count, seed));
        let (truth, solution) = (quadratic(&instance, &tour), Solution { tour: tour.clone() });
        let (check, travel) =
            (Tsppdh::check(&instance, &solution), Tsppdh::facts(&instance, &solution)["travel"]);
        let drawn: f64 = Tsppdh::picture(&instance, &solution).unwrap().bars[1]
            .series
            .iter()
            .flat_map(|it| &it.1)
            .sum();
        for found in [linear(&instance, &tour), check.objective.unwrap() - travel, drawn] {
            assert!((found - truth).abs() <= 1e-9 * truth.max(1.0), "{seed}: {found}, {truth}");
        }
        assert!(estimate(&instance, &tour) >= truth - 1e-7);
        assert_eq!(check.is_feasible(), instance.cost(&tour).is_some());
    }
}

#[test]
fn the_example_of_figure_2_2_costs_12() {
    let instance =
        read("CUSTOMERS: 4\nHANDLING: 1\nSTOPS:\n0 0 0 0\n4 6 0 0\n4 4 0 0\n2 5 0 0\n2 1 0 0\n");
    assert_eq!([quadratic, linear].map(|it| it(&instance, &[1, 2, 3, 4])), [12.0; 2]);
}

#[test]
fn the_checker_names_what_is_wrong() {
    let instance = read("CUSTOMERS: 2\nHANDLING: 1\nSTOPS:\n0 0 0 0\n0 4 3 4\n5 0 3 0\n");
    let check = |tour: &[usize]| Tsppdh::check(&instance, &Solution { tour: tour.to_vec() });
    assert_eq!(check(&[2, 1]).validate(None), Ok(12.0));
    for (tour, cause) in [
        (&[1, 2][..], "after customer 1 the load is 9, over the capacity of 5"),
        (&[2], "customer 1 is visited 0 times"),
        (&[2, 1, 2], "customer 2 is visited 2 times"),
        (&[0, 2, 1], "no customer 0"),
        (&[2, 3], "no customer 3"),
    ] {
        assert!(check(tour).violations[0].contains(cause), "{:?}", check(tour));
    }
}
