//! The text file that `docs/problems/tsppdh.md` describes.

use std::fmt::Write;

use matheur_core::{OptionKind, ReadOption, ReadOptions};
use matheur_text::{Line, Lines, ReadError};

use crate::Instance;
use crate::instance::Metric;

const COMMENT: u8 = b'#';
const MAX_CUSTOMERS: usize = 2000;
/// So that sums of amounts are exact.
const MAX_AMOUNT: usize = 100_000;
const MAX_NUMBER: f64 = 1e9;
const METRICS: [(&str, Metric); 3] =
    [("euclidean", Metric::Euclidean), ("rounded", Metric::Rounded), ("matrix", Metric::Matrix)];
const KEYS: [&str; 7] =
    ["NAME", "CUSTOMERS", "HANDLING", "CAPACITY", "DISTANCES", "STOPS", "MATRIX"];

pub(crate) fn is_ours(text: &str) -> bool {
    let mut keys = Lines::new(text, COMMENT).take(KEYS.len()).filter_map(|mut it| it.until(':'));
    keys.any(|key| KEYS[1..3].iter().any(|it| it.eq_ignore_ascii_case(key)))
}

pub(crate) const OPTIONS: &[ReadOption] =
    &[ReadOption::new("capacity", OptionKind::Positive, "the vehicle's capacity")];

pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Instance, ReadError> {
    let (mut lines, mut instance) = (Lines::new(text, COMMENT), Instance::default());
    let (mut seen, mut customers, mut capacity) = (Vec::new(), 0, None);
    while let Some(mut line) = lines.next() {
        let key = line
            .until(':')
            .and_then(|key| KEYS.into_iter().find(|it| it.eq_ignore_ascii_case(key)));
        let Some(key) = key.filter(|it| !seen.contains(it)) else {
            let left = Vec::from_iter(KEYS.into_iter().filter(|it| !seen.contains(it))).join(", ");
            let more = if seen.contains(&"STOPS") {
                "; are there more rows than CUSTOMERS says?"
            } else {
                ""
            };
            return Err(
                line.error(format!("a key and a colon should be here, one of {left}{more}"))
            );
        };
        seen.push(key);
        match key {
            "NAME" => continue,
            "CUSTOMERS" => customers = line.index("CUSTOMERS", MAX_CUSTOMERS + 1)?,
            "CAPACITY" => {
                capacity = Some((line.within("CAPACITY", 0.0..=MAX_NUMBER)?, line.clone()))
            }
            "HANDLING" => {
                instance.delivery_handling = line.within("the handling cost", 0.0..=MAX_NUMBER)?;
                instance.pickup_handling = match line.is_at_end() {
                    true => instance.delivery_handling,
                    false => line.within("the handling cost of a pickup", 0.0..=MAX_NUMBER)?,
                };
            }
            "DISTANCES" => {
                let word = line.word("euclidean, rounded or matrix")?;
                let metric = METRICS.iter().find(|it| it.0.eq_ignore_ascii_case(word));
                instance.metric = metric
                    .ok_or_else(|| line.error("DISTANCES must be euclidean, rounded or matrix"))?
                    .1;
            }
            _ if customers == 0 => {
                return Err(line.error("`CUSTOMERS:` must come first, and be at least 1"));
            }
            "STOPS" => stops(&mut lines, customers, &mut instance)?,
            _ => instance.distances = matrix(&mut lines, customers)?,
        }
        line.finish()?;
    }
    let (has_matrix, is_stated) = (seen.contains(&"MATRIX"), seen.contains(&"DISTANCES"));
    if let Some(key) = ["CUSTOMERS", "HANDLING", "STOPS"].iter().find(|it| !seen.contains(it)) {
        return Err(lines.error(format!("the file ends without `{key}:`")));
    } else if is_stated && has_matrix != (instance.metric == Metric::Matrix) {
        return Err(lines.error("`DISTANCES: matrix` and a `MATRIX:` go together"));
    } else if has_matrix {
        instance.metric = Metric::Matrix;
    } else if instance.places.is_empty() {
        return Err(lines.error("the file has neither x and y in `STOPS:` nor a `MATRIX:`"));
    } else {
        instance.measure();
    }
    let (least, given) = (instance.least_capacity(), options.values.get("capacity").copied());
    instance.capacity = given.or(capacity.as_ref().map(|it| it.0)).unwrap_or(least);
    if instance.capacity < least {
        let cause = format!(
            "the capacity is {}, but all deliveries, or all pickups, take {least}",
            instance.capacity
        );
        return Err(capacity
            .filter(|_| given.is_none())
            .map_or(ReadError::new(&cause), |it| it.1.error(&cause)));
    }
    Ok(instance)
}

fn row<'a>(lines: &mut Lines<'a>, stop: usize, customers: usize) -> Result<Line<'a>, ReadError> {
    lines.next().filter(|it| !it.rest().contains(':')).ok_or_else(|| {
        lines.error(format!(
            "the rows end after {stop}, but the depot and {customers} customers need one each"
        ))
    })
}

fn stops(lines: &mut Lines, customers: usize, instance: &mut Instance) -> Result<(), ReadError> {
    for stop in 0..=customers {
        let mut line = row(lines, stop, customers)?;
        let amounts = [
            line.index("the delivery", MAX_AMOUNT + 1)?,
            line.index("the pickup", MAX_AMOUNT + 1)?,
        ];
        if stop == 0 && amounts != [0, 0] {
            return Err(line.error("the first row is the depot's, and must start with 0 0"));
        }
        instance.deliveries.push(amounts[0] as f64);
        instance.pickups.push(amounts[1] as f64);
        if !instance.places.is_empty() || stop == 0 && !line.is_at_end() {
            instance.places.push((
                line.within("x", -MAX_NUMBER..=MAX_NUMBER)?,
                line.within("y", -MAX_NUMBER..=MAX_NUMBER)?,
            ));
        }
        line.finish()?;
    }
    Ok(())
}

fn matrix(lines: &mut Lines, customers: usize) -> Result<Vec<f64>, ReadError> {
    let mut distances = Vec::new();
    for from in 0..=customers {
        let mut line = row(lines, from, customers)?;
        for to in 0..=customers {
            // Files often mark the diagonal as impossible.
            distances.push(match from == to {
                true => line.word("the diagonal").map(|_| 0.0)?,
                false => {
                    line.within(format_args!("the distance from {from} to {to}"), 0.0..=MAX_NUMBER)?
                }
            });
        }
        line.finish()?;
    }
    Ok(distances)
}

pub(crate) fn write(instance: &Instance) -> String {
    let Instance { capacity, delivery_handling, pickup_handling, .. } = instance;
    let (customers, metric) = (instance.customers(), METRICS[instance.metric as usize].0);
    let mut text = format!(
        "CUSTOMERS: {customers}\nHANDLING: {delivery_handling} {pickup_handling}\nCAPACITY: {capacity}\n\
         DISTANCES: {metric}\nSTOPS:\n"
    );
    for stop in 0..=customers {
        let place = instance.places.get(stop).map_or(String::new(), |(x, y)| format!(" {x} {y}"));
        let _ = writeln!(text, "{} {}{place}", instance.deliveries[stop], instance.pickups[stop]);
    }
    if instance.metric == Metric::Matrix {
        text += "MATRIX:\n";
        for row in instance.distances.chunks(customers + 1) {
            let _ = writeln!(text, "{}", Vec::from_iter(row.iter().map(f64::to_string)).join(" "));
        }
    }
    text
}
