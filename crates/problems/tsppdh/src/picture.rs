//! What a report shows of a tour: its map, the load after each stop, and the handling there.

use matheur_core::{Bars, Facts, Picture};

use crate::{Instance, Solution, handling};

pub(crate) fn facts(instance: &Instance, Solution { tour }: &Solution) -> Facts {
    let reshuffles = paid_reshuffles(instance, tour).len() as f64;
    let facts = [
        ("travel", instance.travel(tour)),
        ("handling", handling::linear(instance, tour)),
        ("reshuffles", reshuffles),
    ];
    facts.map(|(name, value)| (name.to_owned(), value)).into()
}

/// The positions of those that move a delivery.
fn paid_reshuffles(instance: &Instance, tour: &[usize]) -> Vec<usize> {
    let last_delivery = tour.iter().rposition(|&it| instance.deliveries[it] > 0.0).unwrap_or(0);
    handling::reshuffles(instance, tour).into_iter().filter(|&it| it <= last_delivery).collect()
}

pub(crate) fn of(instance: &Instance, Solution { tour }: &Solution) -> Picture {
    let reshuffles = paid_reshuffles(instance, tour);
    let (mut remaining, mut stowed, mut waiting) =
        (instance.deliveries.iter().sum::<f64>(), 0.0, 0.0);
    let mut rows = Vec::new();
    for (position, &customer) in (1..).zip(tour) {
        let (is_reshuffle, delivery) =
            (reshuffles.contains(&position), instance.deliveries[customer]);
        let moved = f64::from(is_reshuffle || delivery > 0.0) * waiting * instance.pickup_handling;
        (remaining, waiting) = (remaining - delivery, waiting + instance.pickups[customer]);
        if is_reshuffle {
            (stowed, waiting) = (stowed + waiting, 0.0);
        }
        rows.push([
            stowed,
            remaining,
            waiting,
            moved,
            f64::from(is_reshuffle) * remaining * instance.delivery_handling,
        ]);
    }
    let bars = |title: &str, series: &[(&str, usize)], limit: Option<f64>| Bars {
        title: title.to_owned(),
        across: "stop".to_owned(),
        series: series
            .iter()
            .map(|&(name, column)| (name.to_owned(), rows.iter().map(|it| it[column]).collect()))
            .collect(),
        limits: vec![limit; tour.len()],
    };
    let load = [("pickups at the cab", 0), ("deliveries", 1), ("pickups at the door", 2)];
    let bars = vec![
        bars("load on leaving", &load, Some(instance.capacity)),
        bars("handling cost", &[("moving pickups", 3), ("moving deliveries", 4)], None),
    ];
    if instance.places.is_empty() {
        return Picture { bars, ..Picture::default() };
    }
    let path = Vec::from_iter([0].iter().chain(tour).chain(&[0]).map(|&it| instance.places[it]));
    let groups = [
        ("customers", path[1..=tour.len()].to_vec()),
        ("reshuffles", reshuffles.iter().map(|&it| path[it]).collect()),
        ("first stop", vec![path[1]]),
        ("depot", vec![path[0]]),
    ];
    Picture {
        groups: groups.map(|(name, points)| (name.to_owned(), points)).into(),
        lines: path.windows(2).map(|it| [it[0], it[1]]).collect(),
        bars,
        ..Picture::default()
    }
}
