//! What a problem must give: its types, its file, and its checker.

pub mod abilities;
mod arrays;
mod check;
mod options;

use matheur_text::ReadError;
use serde::Serialize;
use serde::de::DeserializeOwned;

pub use arrays::{Array, ArrayError, Arrays, Element};
pub use check::Check;
pub use options::{OptionKind, ReadOption, ReadOptions};

use crate::Sense;
use crate::tolerance::TIE;
use abilities::Abilities;

/// An optimisation problem. All else that a problem may offer is a trait of [`abilities`].
pub trait Problem: Sized + 'static {
    /// The name that `--problem` takes.
    const NAME: &'static str;
    const SENSE: Sense;
    const ABOUT: About;
    /// The share within which two objectives tie.
    const TOLERANCE: f64 = TIE;
    /// The names that `--format` takes.
    const FORMATS: &'static [&'static str] = &[Self::NAME];
    /// The numbers that may complete an instance's file. Each becomes a flag, and a key of studies.
    const OPTIONS: &'static [ReadOption] = &[];

    type Instance: Send + Sync;
    type Solution: Clone + Serialize + DeserializeOwned;

    /// The `options` are among [`Self::OPTIONS`], and each is of its kind.
    fn read(text: &str, options: &ReadOptions) -> Result<Self::Instance, ReadError>;

    /// The instance, complete and without its name, in the first of [`Self::FORMATS`]. This is what
    /// an outside program gets.
    fn write(instance: &Self::Instance) -> String;

    /// Recomputes feasibility and objective, with no code that an algorithm uses.
    fn check(instance: &Self::Instance, solution: &Self::Solution) -> Check;

    /// The optional traits that it implements.
    fn abilities() -> Abilities<Self> {
        Abilities::none()
    }
}

/// What the author of an outside program must know of a problem.
#[derive(Clone, Copy, Debug)]
pub struct About {
    pub title: &'static str,
    /// The layout and the extension of the file that [`Problem::write`] makes.
    pub file: &'static str,
    pub extension: &'static str,
    /// A solution in JSON, and what its numbers mean.
    pub example: &'static str,
    pub meaning: &'static str,
    /// What the file gives away that an algorithm must not use. Reports say that outside programs are trusted with it.
    pub reveals: Option<&'static str>,
}

impl About {
    pub const fn new(
        title: &'static str,
        file: &'static str,
        example: &'static str,
        meaning: &'static str,
    ) -> Self {
        Self { title, file, extension: "txt", example, meaning, reveals: None }
    }
}
