//! Uncapacitated facility location, as the capacitated problem in which any site can serve everyone.

mod flips;
mod tabu;

use matheur_core::abilities::{Abilities, Described, Detected, Generated};
use matheur_core::{About, Check, Picture, Problem, ReadOption, ReadOptions, Sense};
use matheur_mip::with_model;
use matheur_text::ReadError;
pub(crate) use tabu::Tabu;

use crate::format::{self, ufllib};
use crate::formulation::{Plain, Shape, Variant};
use crate::{Cflp, Flow, Instance, Solution};

/// The problem `uflp`. In its instances each demand is 1, and each capacity the number of customers.
pub struct Uflp;

impl Problem for Uflp {
    const NAME: &'static str = "uflp";
    const SENSE: Sense = Sense::Minimise;
    const ABOUT: About = About { title: "Uncapacitated facility location", ..Cflp::ABOUT };
    const FORMATS: &'static [&'static str] = format::WITH_UFLLIB;
    const OPTIONS: &'static [ReadOption] = &[format::CAPACITY];

    type Instance = Instance;
    type Solution = Solution;

    fn read(text: &str, options: &ReadOptions) -> Result<Instance, ReadError> {
        let mut options = options.clone();
        options.values.remove("capacity");
        let mut instance = if Self::is_implied(text, &options) {
            ufllib::read(text)?
        } else {
            if format::leaves_capacity_open(text) {
                options.values.insert("capacity".to_owned(), 1.0);
            }
            Cflp::read(text, &options)?
        };
        instance.demands.fill(1.0);
        instance.capacities.fill(instance.demands.len() as f64);
        Ok(instance)
    }

    fn write(instance: &Instance) -> String {
        instance.to_orlib()
    }

    fn check(instance: &Instance, solution: &Solution) -> Check {
        Cflp::check(instance, solution)
    }

    fn abilities() -> Abilities<Self> {
        with_model(Abilities::none().detected().generated().described().tabulated())
    }
}

impl Detected for Uflp {
    fn is_implied(text: &str, options: &ReadOptions) -> bool {
        options.format.as_deref().map_or_else(|| ufllib::is_one(text), |it| it == ufllib::NAME)
    }
}

impl Generated for Uflp {
    fn stand_in(seed: u64) -> String {
        crate::generate(30, 90, 3.0, seed).to_orlib()
    }

    fn generate(id: &str) -> Option<String> {
        Cflp::generate(id)
    }
}

impl Described for Uflp {
    fn picture(instance: &Instance, solution: &Solution) -> Option<Picture> {
        Cflp::picture(instance, solution)
    }
}

impl Variant for Uflp {
    fn modelled(instance: &Instance) -> (&Instance, Shape) {
        (instance, Shape::Split)
    }

    fn decode(data: &Instance, _: Shape, open: &[usize], _: Vec<Flow>) -> Option<(f64, Solution)> {
        data.serve_from(open)
    }
}

impl Plain for Uflp {
    const HAS_CAPACITIES: bool = false;

    fn plain(instance: &Instance) -> &Instance {
        instance
    }
}
