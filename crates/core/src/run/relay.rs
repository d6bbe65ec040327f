//! A run on another form of the instance, whose solutions are translated as they come.

use super::{Budget, Referee, Run};
use crate::{Conclusion, Stop};

type Translate<'a, S, T> = &'a mut dyn FnMut(&T) -> Option<(f64, S)>;

struct Relay<'a, 'run, S, T> {
    outer: &'a mut Run<'run, S>,
    translate: Translate<'a, S, T>,
    meaning: fn(f64) -> f64,
    stop: Option<Stop>,
}

impl<S, T> Referee<T> for Relay<'_, '_, S, T> {
    // The outer run checks the translation.
    fn check(&self, _: &T, claimed: f64) -> Result<f64, String> {
        Ok(claimed)
    }

    fn incumbent(&mut self, _: f64, work: u64, _: f64, solution: &T) {
        self.outer.count_work(work);
        if let Some((objective, solution)) = (self.translate)(solution) {
            self.stop = self.stop.or(self.outer.offer(objective, solution).err());
        }
    }

    fn bound(&mut self, _: f64, work: u64, bound: f64) {
        self.outer.count_work(work);
        self.outer.prove_bound((self.meaning)(bound));
    }

    fn stop(&self) -> Option<Stop> {
        self.stop
    }
}

impl<S> Run<'_, S> {
    /// Lends `solve` this run's budget and random numbers. `meaning` turns its bounds into ours.
    pub fn relay<T>(
        &mut self,
        translate: Translate<S, T>,
        meaning: fn(f64) -> f64,
        solve: impl FnOnce(&mut Run<T>) -> Result<Conclusion, Stop>,
    ) -> Result<Conclusion, Stop> {
        let (fork, Budget { work, .. }, rng) = (self.fork(), self.budget, self.rng.clone());
        let inner = Run { rng, work: self.work, ..fork.start(work) };
        let mut relay = Relay { outer: self, translate, meaning, stop: None };
        let mut inner = Run { referee: Some(&mut relay), ..inner };
        let result = solve(&mut inner);
        let Run { work, bound, proof_tolerance, error, incumbent, .. } = inner;
        self.proof_tolerance = self.proof_tolerance.max(proof_tolerance);
        self.count_work(work);
        self.error = self.error.take().or(error);
        bound.into_iter().for_each(|it| self.prove_bound(meaning(it)));
        // The optimum may have been lost in translation.
        match result {
            Ok(Conclusion::Proved) if incumbent.is_some() && !self.is_closed() => {
                Ok(Conclusion::Unproved)
            }
            other => other.map_err(|stop| self.halt(stop)),
        }
    }
}
