//! A problem with its algorithms, and with its types erased.

use std::any::TypeId;

use matheur_text::{Argument, ReadError, UnknownName};

use super::algorithm_info::AlgorithmInfo;
use super::loaded::{Loaded, load};
use super::start::Source;
use crate::abilities::FileOf;
use crate::{About, ParameterError, Problem, ReadOption, ReadOptions, Sense, Values};

type Load = for<'a> fn(
    &'a [AlgorithmInfo],
    &str,
    &[(&str, &str)],
    &ReadOptions,
) -> Result<Box<dyn Loaded + 'a>, ReadError>;

/// What a [`Problem`] and its abilities say that needs no instance.
pub struct Family {
    pub name: &'static str,
    pub sense: Sense,
    pub sense_varies: bool,
    pub about: About,
    pub tolerance: f64,
    pub formats: &'static [&'static str],
    pub options: &'static [ReadOption],
    pub companions: &'static [&'static str],
    pub is_implied: fn(&str, &ReadOptions) -> bool,
    pub stand_in: Option<fn(u64) -> String>,
    pub generate: fn(&str) -> Option<String>,
    pub file_of_arrays: Option<FileOf>,
    pub algorithms: Vec<AlgorithmInfo>,
    pub(super) problem: TypeId,
    load: Load,
}

impl Family {
    pub(super) fn of<P: Problem>() -> Self {
        let abilities = P::abilities();
        Self {
            name: P::NAME,
            sense: P::SENSE,
            sense_varies: abilities.own_sense.is_some(),
            about: P::ABOUT,
            tolerance: P::TOLERANCE,
            formats: P::FORMATS,
            options: P::OPTIONS,
            companions: abilities.companions,
            is_implied: abilities.is_implied,
            stand_in: abilities.stand_in,
            generate: abilities.generate,
            file_of_arrays: abilities.file_of,
            algorithms: Vec::new(),
            problem: TypeId::of::<P>(),
            load: load::<P>,
        }
    }

    pub fn algorithm(&self, name: &str) -> Result<&AlgorithmInfo, UnknownName> {
        let names = self.algorithms.iter().map(|algorithm| algorithm.name);
        let found = self.algorithms.iter().find(|algorithm| algorithm.name == name);
        found.ok_or_else(|| UnknownName::new("algorithm", name, names))
    }

    pub fn option(&self, name: &str) -> Option<ReadOption> {
        self.options.iter().copied().find(|option| option.name == name)
    }

    /// Whether it has an option of each of these names.
    pub fn takes(&self, options: &ReadOptions) -> bool {
        options.values.keys().all(|name| self.option(name).is_some())
    }

    pub(super) fn validate(&self, options: &ReadOptions) -> Result<(), ReadError> {
        for (name, &value) in &options.values {
            let foreign =
                || ReadError::new(format!("`{}` does not apply to {}", Argument(name), self.name));
            self.option(name).ok_or_else(foreign)?.validate(value)?;
        }
        Ok(())
    }

    pub fn load(
        &self,
        text: &str,
        options: &ReadOptions,
    ) -> Result<Box<dyn Loaded + '_>, ReadError> {
        self.load_with(text, &[], options)
    }

    /// Fails if `algorithm` refuses these values, or if they name a start that this problem lacks.
    pub fn validate_values(
        &self,
        algorithm: &AlgorithmInfo,
        values: &Values,
    ) -> Result<(), ParameterError> {
        algorithm.validate(values)?;
        Source::of(algorithm, values, &self.algorithms).map(drop)
    }

    /// With the extension and text of each companion that is there.
    pub fn load_with(
        &self,
        text: &str,
        companions: &[(&str, &str)],
        options: &ReadOptions,
    ) -> Result<Box<dyn Loaded + '_>, ReadError> {
        self.validate(options)?;
        (self.load)(&self.algorithms, text, companions, options)
    }
}
