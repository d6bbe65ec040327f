//! Parameter tuning. A method asks for the costs of configurations on blocks, each an instance with a seed.
//! It is a pure function of its seed and of those costs, so over the same store it repeats itself, and resumes.

mod axis;
mod brkga;
mod condition;
pub mod irace;
mod outcome;
mod race;
mod rsm;
mod rules;
mod space;
mod space_file;
mod target;
mod task;
mod trials;
mod tuning;

pub use axis::Range;
use matheur_core::Rng;
use matheur_lab::LabError;
pub use outcome::{Contour, Outcome, Surface};
pub use rules::Configuration;
use serde::{Deserialize, Serialize};
pub use space::Space;
pub use target::Target;
pub use task::Task;
pub use trials::{Response, Trials};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    Race,
    Brkga,
    Rsm,
    Random,
    /// The real one, in R.
    Irace,
}

impl Method {
    pub const NAMES: [&str; 5] = ["race", "brkga", "rsm", "random", "irace"];

    pub fn named(name: &str) -> Option<Self> {
        [Self::Race, Self::Brkga, Self::Rsm, Self::Random, Self::Irace]
            .into_iter()
            .find(|it| it.name() == name)
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// The best configuration that it finds within the budget of `trials`. irace runs apart.
    pub fn tune(
        self,
        trials: &mut Trials,
        seed: u64,
    ) -> Result<(Configuration, Option<Surface>), LabError> {
        let (rng, least) = (
            &mut Rng::new(seed),
            if self == Self::Rsm { rsm::least_budget(trials.space) } else { race::LEAST_BUDGET },
        );
        if trials.left() < least {
            return Err(LabError::Invalid(format!(
                "`{}` needs a budget of at least {least} runs here",
                self.name()
            )));
        }
        let (best, surface) = match self {
            Self::Race | Self::Irace => (race::iterated(trials, rng)?, None),
            Self::Brkga => (brkga::evolve(trials, rng)?, None),
            Self::Random => (brkga::random_search(trials, rng)?, None),
            Self::Rsm => rsm::tune(trials)?,
        };
        Ok((trials.space.decode(&best), surface))
    }
}
