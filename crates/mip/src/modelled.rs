//! A problem's MIP model.

use matheur_core::Problem;
use matheur_core::abilities::ModelFormat;

use crate::{Column, Decode, Model};

/// One way to cut a model into parts, such as by period.
#[derive(Clone, Debug)]
pub struct Decomposition {
    pub name: String,
    pub parts: Vec<Vec<Column>>,
}

/// A model, and the way back from its columns to a solution.
pub struct Formulated<'a, S> {
    pub model: Model,
    /// It gives the objective and the solution that these values of the columns stand for.
    pub decode: Box<Decode<'a, S>>,
    pub(crate) encode: Option<Box<Encode<'a, S>>>,
    pub(crate) parts: Vec<Decomposition>,
}

type Encode<'a, S> = dyn Fn(&S) -> Vec<(Column, f64)> + 'a;

impl<'a, S> Formulated<'a, S> {
    pub fn new(model: Model, decode: impl FnMut(&[f64]) -> Option<(f64, S)> + 'a) -> Self {
        Self { model, decode: Box::new(decode), encode: None, parts: Vec::new() }
    }

    /// Lets its algorithms take a `start`. `encode` gives a solution's integer columns, and a solver fills in any that it leaves out.
    #[must_use]
    pub fn with_encode(self, encode: impl Fn(&S) -> Vec<(Column, f64)> + 'a) -> Self {
        Self { encode: Some(Box::new(encode)), ..self }
    }

    /// Adds a decomposition, for `relax-and-fix`, `fix-and-optimize` and `popmusic`.
    #[must_use]
    pub fn with_parts(mut self, name: &str, parts: Vec<Vec<Column>>) -> Self {
        self.parts.push(Decomposition { name: name.to_owned(), parts });
        self
    }
}

/// A problem with a MIP model.
pub trait Modelled: Problem {
    /// Fails, with the cause, if the instance is too large.
    fn formulate(instance: &Self::Instance) -> Result<Formulated<'_, Self::Solution>, String>;
}

pub(crate) fn export<P: Modelled>(instance: &P::Instance, format: ModelFormat) -> Option<String> {
    Some(P::formulate(instance).ok()?.model.write(P::abilities().sense(instance), format))
}

/// For `encode`: these binaries with 1 at the `chosen` places, and with 0 at the others.
pub fn ones_at(binaries: &[Column], chosen: &[usize]) -> Vec<(Column, f64)> {
    let mut given: Vec<(Column, f64)> = binaries.iter().map(|&binary| (binary, 0.0)).collect();
    chosen.iter().for_each(|&place| given[place].1 = 1.0);
    given
}
