//! Problems and algorithms by name, with their types erased, so that the lab knows none of them.

mod algorithm_info;
mod family;
mod loaded;
mod request;
mod start;

use std::any::TypeId;

use matheur_text::{Argument, ReadError, UnknownName};

pub use algorithm_info::AlgorithmInfo;
pub use family::Family;
pub use loaded::Loaded;
pub use request::Request;
pub use start::Start;

use crate::{Algorithm, Problem, ReadOptions, Values};

/// All the problems and algorithms that a program offers.
#[derive(Default)]
pub struct Registry {
    families: Vec<Family>,
}

impl Registry {
    /// Registers problem `P`, whose solutions can then be verified.
    ///
    /// # Panics
    /// When another problem has its name.
    #[must_use]
    pub fn with_problem<P: Problem>(mut self) -> Self {
        self.family_of::<P>();
        self
    }

    /// Registers algorithm `A`, and with it problem `P`.
    ///
    /// # Panics
    /// When `P` already has an algorithm of that name.
    #[must_use]
    pub fn with<P: Problem, A: Algorithm<P>>(mut self) -> Self {
        add(&mut self.family_of::<P>().algorithms, AlgorithmInfo::of::<P, A>());
        self
    }

    /// Gives a revision to each algorithm that has none yet. Its stored runs are reused while that stays
    /// the same. `revision` is called only if there is such an algorithm.
    #[must_use]
    pub fn with_revision(mut self, revision: impl FnOnce() -> String) -> Self {
        let revision = std::cell::LazyCell::new(revision);
        for algorithm in self.families.iter_mut().flat_map(|family| &mut family.algorithms) {
            algorithm.revision.get_or_insert_with(|| revision.to_string());
        }
        self
    }

    /// Tells every algorithm how to find the version of a solver that is no part of the build.
    #[must_use]
    pub fn with_solver_versions(mut self, version: fn(&Values) -> Option<String>) -> Self {
        for algorithm in self.families.iter_mut().flat_map(|family| &mut family.algorithms) {
            algorithm.solver_version = version;
        }
        self
    }

    pub fn families(&self) -> impl Iterator<Item = &Family> + Clone {
        self.families.iter()
    }

    pub fn family(&self, name: &str) -> Result<&Family, UnknownName> {
        let names = self.families().map(|family| family.name);
        let found = self.families().find(|family| family.name == name);
        found.ok_or_else(|| UnknownName::new("problem", name, names))
    }

    /// An instance that was built in memory, for the algorithms of its problem.
    pub fn hold<P: Problem>(
        &self,
        instance: P::Instance,
    ) -> Result<Box<dyn Loaded + '_>, UnknownName> {
        Ok(loaded::hold::<P>(&self.family(P::NAME)?.algorithms, instance))
    }

    /// The problems that read a format of `family`, and take all these options.
    pub fn takers(&self, family: &Family, options: &ReadOptions) -> Vec<&Family> {
        let reads_it = |other: &Family| other.formats.iter().any(|it| family.formats.contains(it));
        self.families().filter(|other| reads_it(other) && other.takes(options)).collect()
    }

    /// Fails unless `family` takes these options, and then names the problems that would.
    pub fn validate(&self, family: &Family, options: &ReadOptions) -> Result<(), ReadError> {
        family.validate(options).map_err(|error| {
            let takers: Vec<&str> = self.takers(family, options).iter().map(|it| it.name).collect();
            if takers.is_empty() || family.takes(options) {
                return error;
            }
            error.noting(format_args!("it needs `{}` {}", Argument("problem"), takers.join(" or ")))
        })
    }

    fn family_of<P: Problem>(&mut self) -> &mut Family {
        let known = self.families().position(|family| family.name == P::NAME);
        let place = known.unwrap_or(self.families.len());
        self.families.extend(known.is_none().then(Family::of::<P>));
        let family = &mut self.families[place];
        assert!(family.problem == TypeId::of::<P>(), "two problems are named `{}`", P::NAME);
        family
    }
}

fn add(algorithms: &mut Vec<AlgorithmInfo>, new: AlgorithmInfo) {
    algorithms.retain(|known| !known.is_adapter || known.name != new.name);
    if algorithms.iter().all(|known| known.name != new.name) {
        algorithms.push(new);
    } else {
        assert!(new.is_adapter, "two algorithms are named `{}`", new.name);
    }
}
