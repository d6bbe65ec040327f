//! The relaxation alone, for a method that wants its solutions.

use matheur_search::exact::volume::Volume;

use super::Fixing;
use super::relaxation::Relaxation;
use crate::Instance;

pub(crate) struct Ascent<'a> {
    relaxation: Relaxation<'a>,
    volume: Volume,
}

impl<'a> Ascent<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        let mut relaxation = Relaxation::new(instance);
        relaxation.reset();
        relaxation.fix(&vec![Fixing::Free; instance.sites()]);
        let mut volume = Volume::new(relaxation.layout.spreads.clone(), relaxation.level);
        let multipliers = relaxation.first_multipliers();
        volume.start(&mut relaxation, &multipliers);
        Self { relaxation, volume }
    }

    /// Takes so many steps toward `goal`, and returns the sites that the last one opens.
    pub(crate) fn advance(&mut self, steps: usize, goal: f64) -> Vec<bool> {
        for _ in 0..steps {
            self.volume.step(&mut self.relaxation, self.volume.gap(goal));
        }
        self.relaxation.cover.chosen.clone()
    }
}
