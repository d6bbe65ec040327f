//! A small model: projects that must be started before they can be scaled up, within budgets.

use matheur_core::abilities::ModelFormat;
use matheur_core::{Rng, Sense};

use crate::Model;

const PROJECTS: usize = 14;
const BUDGETS: usize = 3;

pub(super) fn file(seed: u64) -> String {
    let (mut model, mut rng) = (Model::default(), Rng::new(seed));
    let mut draw = |least: usize, most: usize| (least + rng.below(most + 1 - least)) as f64;
    let mut columns = Vec::new();
    for _ in 0..PROJECTS {
        let (started, size) = (model.binary(-draw(5, 30)), model.integer(draw(10, 30), 0.0..=4.0));
        model.row(f64::NEG_INFINITY..=0.0, [(size, 1.0), (started, -4.0)]);
        columns.extend([started, size]);
    }
    for _ in 0..BUDGETS {
        model.row(
            f64::NEG_INFINITY..=14.0 * PROJECTS as f64,
            columns.iter().map(|&it| (it, draw(3, 20))),
        );
    }
    model.write(Sense::Maximise, ModelFormat::Mps)
}
