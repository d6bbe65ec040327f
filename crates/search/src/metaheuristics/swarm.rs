//! Particle swarm optimisation (Kennedy and Eberhart 1995, doi:10.1109/ICNN.1995.488968), whose weights a
//! regression on its own history can set: section 3.3 of Caserta's survey, after Lessmann, Caserta and Arango
//! 2011. `docs/tasks/tuning.md` lists our choices.

use std::collections::VecDeque;

use matheur_core::{Rng, Run, Stop, parameters};
use matheur_stats::Regression;
use serde::Deserialize;

/// The spread of a tuned weight around its forecast, and its largest value.
const SPREADS: Weights = [0.15, 0.4, 0.4];
const LARGEST: Weights = [1.0, 3.0, 3.0];
const NEIGHBOURS: usize = 10;

/// Inertia, and the pulls of a particle's own best place and of the swarm's.
type Weights = [f64; 3];
/// A constant, and a particle's rank, and its distances from those two places as shares of their sum with its speed.
type Features = [f64; 4];

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Model {
    Fixed,
    Mean,
    Linear,
    Neighbours,
}

parameters! {
    pub struct Swarm {
        /// The particles.
        particles: usize = 30, Ours, Integer(2, 10_000);
        /// The share of its velocity that a particle keeps (Clerc and Kennedy 2002).
        inertia: f64 = 0.7298, Paper, Real(0.0, 1.0);
        /// The pull of its own best place.
        own_pull: f64 = 1.4962, Paper, Real(0.0, 3.0);
        /// The pull of the swarm's.
        swarm_pull: f64 = 1.4962, Paper, Real(0.0, 3.0);
        /// What forecasts those three from the moves that gained: nothing, their mean, least squares, or nearest neighbours.
        model: Model = "fixed", Ours, Choice(&["fixed", "mean", "linear", "neighbours"]);
        /// Draw the weights around the forecast. Without this they are drawn around the defaults, and so test the forecast fairly.
        steers: bool = true, Ours, Switch;
        /// The latest such moves, from which it learns.
        history: usize = 200, Ours, Integer(10, 100_000);
    }
}

struct Particle {
    place: Vec<f64>,
    velocity: Vec<f64>,
    best: (f64, Vec<f64>),
}

/// Hears of each best place: its cost, and the forecasts' error so far if there were any.
pub type Report<'a, S> =
    &'a mut dyn FnMut(f64, &[f64], Option<f64>, &mut Run<S>) -> Result<(), Stop>;

impl Swarm {
    /// Minimises `cost` in a cube until the budget ends. A unit of work is an evaluation.
    pub fn search<S>(
        &self,
        dimensions: usize,
        (low, high): (f64, f64),
        cost: &dyn Fn(&[f64]) -> f64,
        report: Report<S>,
        run: &mut Run<S>,
    ) -> Result<(), Stop> {
        let particle = |_| {
            let place = Vec::from_iter((0..dimensions).map(|_| run.rng().between(low, high)));
            Particle {
                best: (f64::INFINITY, place.clone()),
                place,
                velocity: vec![0.0; dimensions],
            }
        };
        let mut swarm = Vec::from_iter((0..self.particles).map(particle));
        let (mut best, mut agent) = (
            swarm[0].best.clone(),
            Agent {
                settings: self,
                history: VecDeque::new(),
                fits: Vec::new(),
                errors: (0.0, 0.0),
            },
        );
        loop {
            agent.refit();
            for index in 0..swarm.len() {
                run.spend()?;
                let rank = swarm.iter().filter(|it| it.best.0 < swarm[index].best.0).count() as f64
                    / swarm.len() as f64;
                let particle = &mut swarm[index];
                let features = particle.features(rank, &best.1);
                let (forecast, weights) = agent.choose(features, run.rng());
                let has_moved = particle.best.0.is_finite();
                if has_moved {
                    particle.fly(weights, &best.1, (low, high), run.rng());
                }
                let value = cost(&particle.place);
                if value < particle.best.0 {
                    particle.best = (value, particle.place.clone());
                    if has_moved {
                        agent.learn(features, forecast, weights);
                    }
                }
                if value < best.0 {
                    best = particle.best.clone();
                    report(value, &best.1, agent.error(), run)?;
                }
            }
        }
    }
}

impl Particle {
    fn features(&self, rank: f64, leader: &[f64]) -> Features {
        let distance =
            |to: &[f64]| self.place.iter().zip(to).map(|(a, b)| (a - b).abs()).sum::<f64>();
        let (own, far) = (distance(&self.best.1), distance(leader));
        let total =
            own + far + self.velocity.iter().map(|it| it.abs()).sum::<f64>() + f64::MIN_POSITIVE;
        [1.0, rank, own / total, far / total]
    }

    fn fly(
        &mut self,
        [inertia, own_pull, swarm_pull]: Weights,
        leader: &[f64],
        (low, high): (f64, f64),
        rng: &mut Rng,
    ) {
        for (((place, velocity), own), leader) in
            self.place.iter_mut().zip(&mut self.velocity).zip(&self.best.1).zip(leader)
        {
            *velocity = inertia * *velocity
                + rng.between(0.0, own_pull) * (own - *place)
                + rng.between(0.0, swarm_pull) * (leader - *place);
            *place += *velocity;
            if !(low..=high).contains(place) {
                (*place, *velocity) = (place.clamp(low, high), -0.5 * *velocity);
            }
        }
    }
}

/// The tuning agent.
struct Agent<'a> {
    settings: &'a Swarm,
    history: VecDeque<(Features, Weights)>,
    fits: Vec<Regression>,
    /// The sum and count of the squared errors, in spreads, of the forecasts from a full history.
    errors: (f64, f64),
}

impl Agent<'_> {
    fn refit(&mut self) {
        if self.settings.model == Model::Linear && self.history.len() >= NEIGHBOURS {
            let rows = Vec::from_iter(self.history.iter().map(|it| it.0.to_vec()));
            self.fits = (0..3)
                .map(|weight| {
                    Regression::new(
                        &rows,
                        &Vec::from_iter(self.history.iter().map(|it| it.1[weight])),
                    )
                })
                .collect();
        }
    }

    /// The forecast, and the weights to try.
    fn choose(&self, features: Features, rng: &mut Rng) -> (Weights, Weights) {
        let usual = [self.settings.inertia, self.settings.own_pull, self.settings.swarm_pull];
        let forecast = match self.settings.model {
            Model::Fixed => return (usual, usual),
            Model::Mean if self.history.len() >= NEIGHBOURS => [0, 1, 2].map(|weight| {
                self.history.iter().map(|it| it.1[weight]).sum::<f64>() / self.history.len() as f64
            }),
            Model::Linear if !self.fits.is_empty() => {
                [0, 1, 2].map(|it| self.fits[it].predict(&features))
            }
            Model::Neighbours if self.history.len() > NEIGHBOURS => {
                let distance = |other: &Features| {
                    other.iter().zip(features).map(|(a, b)| (a - b) * (a - b)).sum::<f64>()
                };
                let mut near = Vec::from_iter(
                    self.history
                        .iter()
                        .enumerate()
                        .map(|(age, it)| (distance(&it.0).to_bits(), age)),
                );
                near.select_nth_unstable(NEIGHBOURS);
                near[..NEIGHBOURS].sort_unstable();
                [0, 1, 2].map(|weight| {
                    near[..NEIGHBOURS].iter().map(|it| self.history[it.1].1[weight]).sum::<f64>()
                        / NEIGHBOURS as f64
                })
            }
            _ => usual,
        };
        let centre = if self.settings.steers { forecast } else { usual };
        (
            forecast,
            [0, 1, 2].map(|it| (centre[it] + SPREADS[it] * rng.normal()).clamp(0.0, LARGEST[it])),
        )
    }

    fn learn(&mut self, features: Features, forecast: Weights, weights: Weights) {
        if self.settings.model == Model::Fixed {
            return;
        } else if self.history.len() == self.settings.history {
            self.errors.0 +=
                (0..3).map(|it| ((weights[it] - forecast[it]) / SPREADS[it]).powi(2)).sum::<f64>();
            self.errors.1 += 3.0;
            self.history.pop_front();
        }
        self.history.push_back((features, weights));
    }

    fn error(&self) -> Option<f64> {
        (self.errors.1 > 0.0).then(|| (self.errors.0 / self.errors.1).sqrt())
    }
}
