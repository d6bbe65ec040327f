//! Made-up runs for tests.

use matheur_core::{Sense, Stop};
use matheur_text::{FileSet, TomlFile};

use super::labels::{DEFAULT, READING, instance_labels};
use super::observation::Observation;
use super::quantity::Quantity;
use crate::results::measures::Measures;
use crate::results::{Group, Instance, Run};

/// Groups of runs that report their values as seconds and as the fact `value`. A run of 10 s or
/// more was cut off, and one of NaN failed.
pub(super) struct Runs(Vec<(&'static str, Group, Instance)>);

impl Runs {
    /// Each group's algorithm, perhaps with `@reading`, its instance, and its repetitions' values.
    pub(super) fn new(groups: &[(&'static str, &str, &[f64])]) -> Self {
        let run = |(repetition, &value): (usize, &f64)| {
            let mut run = Run::default();
            (run.repetition, run.seconds) = (repetition as u32, Some(value));
            run.stop = Some(if value < 10.0 { Stop::Finished } else { Stop::TimeLimit });
            run.facts.extend((!value.is_nan()).then(|| ("value".to_owned(), value)));
            run
        };
        let made = groups.iter().map(|&(algorithm, name, values)| {
            let mut group = Group::default();
            group.planned = values.len();
            group.runs = values.iter().enumerate().map(run).collect();
            (algorithm, group, Instance::new(name.to_owned(), Sense::Minimise))
        });
        Self(made.collect())
    }

    pub(super) fn observed(&self) -> Vec<Observation<'_>> {
        let groups = self.0.iter().enumerate();
        let observations = groups.map(|(index, (name, group, instance))| {
            let (algorithm, reading) = name.split_once('@').unwrap_or((name, DEFAULT));
            let mut labels = instance_labels(&instance.name, &Default::default());
            let levels = [("algorithm", algorithm), ("label", algorithm), (READING, reading)];
            labels.extend(levels.map(|(a, b)| (a.to_owned(), b.to_owned())));
            let (work_unit, time_limit, has_effort) = ("", None, true);
            let measures = Measures::new(instance, &[], None, 0.0);
            Observation {
                index,
                group,
                instance,
                labels,
                work_unit,
                time_limit,
                measures,
                has_effort,
            }
        });
        observations.collect()
    }
}

/// The fact `value`, with `more` keys, beside the column `value` of `table`.
pub(super) fn quantity(more: &str, table: &'static str) -> Quantity {
    let declared = format!(
        "label = ''\nmeasure = 'fact'\nfact = 'value'\ndecimals = 0\n{more}\n\
         published = {{ file = 't.csv', column = 'value', decimals = 1 }}"
    );
    let mut quantity: Quantity = TomlFile::new("", &declared).parse().unwrap();
    quantity.published.load(&FileSet::new([("p/t.csv", table)]), "p", &quantity.filter).unwrap();
    quantity
}
