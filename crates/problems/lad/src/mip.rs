//! The largest pure pattern. A tighter literal implies the looser one before it.

use std::rc::Rc;

use matheur_mip::{Formulated, Model, Modelled, ones_at};

use crate::literals::Seed;
use crate::{Instance, LadPattern, Pattern};

impl Modelled for LadPattern {
    fn formulate(instance: &Instance) -> Result<Formulated<'_, Pattern>, String> {
        let (seed, mut model) = (Seed::first(instance)?, Model::default());
        let chosen = Vec::from_iter(seed.literals.iter().map(|_| model.binary(0.0)));
        let side = |it: usize| (seed.literals[it].0.attribute, seed.literals[it].0.is_above);
        for literal in (1..chosen.len()).filter(|&it| side(it) == side(it - 1)) {
            model.row(
                f64::NEG_INFINITY..=0.0,
                [(chosen[literal], 1.0), (chosen[literal - 1], -1.0)],
            );
        }
        for observation in 0..seed.size {
            let mut failed = Vec::from_iter(
                (0..chosen.len()).filter(|&it| !seed.literals[it].1.has(observation)),
            );
            failed.dedup_by_key(|it| side(*it));
            if seed.others.has(observation) {
                model.row(1.0..=f64::INFINITY, failed.iter().map(|&it| (chosen[it], 1.0)));
            } else {
                let is_covered = model.binary(1.0);
                failed.iter().for_each(|&it| {
                    model.row(f64::NEG_INFINITY..=1.0, [(is_covered, 1.0), (chosen[it], 1.0)])
                });
            }
        }
        let (seed, binaries) = (Rc::new(seed), chosen.clone());
        let literals_of = seed.clone();
        let encode = move |pattern: &Pattern| {
            ones_at(&binaries, &literals_of.implied_by(pattern, &instance.observations))
        };
        let formulated = Formulated::new(model, move |values| {
            Some(seed.pattern(&Vec::from_iter(
                (0..chosen.len()).filter(|&it| chosen[it].value(values) > 0.5),
            )))
        });
        Ok(formulated.with_encode(encode))
    }
}
