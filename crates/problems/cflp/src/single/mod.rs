//! Single sourcing: each customer is served by one site.

mod best;
mod branch;
mod checker;
mod master;
mod node;
mod relaxation;
mod repair;
mod simplex;
mod split;

use matheur_core::abilities::{Abilities, Described, Detected, Generated};
use matheur_core::{About, Check, Picture, Problem, ReadOption, ReadOptions, Sense};
use matheur_mip::with_model;
use matheur_text::ReadError;
use serde::{Deserialize, Serialize};

pub(crate) use branch::solve;

use crate::formulation::{Shape, Sited, Variant};
use crate::{Cflp, Flow, Instance, Solution, format};

/// The problem `sscflp`.
pub struct Sscflp;

/// A solution of [`Sscflp`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Assignment {
    pub open: Vec<usize>,
    /// Each customer's site.
    pub site_of: Vec<usize>,
}

impl Assignment {
    /// The solution that opens just the sites in use, with its cost; none if it overloads one. The
    /// checker does not use this.
    fn priced(instance: &Instance, site_of: Vec<usize>) -> Option<(f64, Self)> {
        let mut loads = vec![0.0; instance.sites()];
        let mut cost = 0.0;
        for (customer, &site) in site_of.iter().enumerate() {
            loads[site] += instance.demands[customer];
            cost += instance.costs(site)[customer];
        }
        let mut open = site_of.clone();
        open.sort_unstable();
        open.dedup();
        cost += open.iter().map(|&site| instance.fixed_costs[site]).sum::<f64>();
        let fits = open.iter().all(|&site| loads[site] <= room(instance, site));
        fits.then_some((cost, Self { open, site_of }))
    }

    fn flows(&self) -> Vec<Flow> {
        self.site_of.iter().enumerate().map(|(customer, &site)| Flow(customer, site, 1.0)).collect()
    }
}

/// A site's capacity, with what rounding may add to a load, so that 0.1 + 0.2 fits in 0.3.
fn room(instance: &Instance, site: usize) -> f64 {
    instance.capacities[site] + 0.5 * matheur_core::tolerance::rounding(instance.capacities[site])
}

impl Problem for Sscflp {
    const NAME: &'static str = "sscflp";
    const SENSE: Sense = Sense::Minimise;
    const ABOUT: About = About {
        title: "Single-source capacitated facility location",
        example: r#"{"open": [0, 2], "site_of": [0, 2, 2]}"#,
        meaning: "with the site of each customer, counted from 0",
        ..crate::Cflp::ABOUT
    };
    const FORMATS: &'static [&'static str] = format::NAMES;
    const OPTIONS: &'static [ReadOption] = &[format::CAPACITY];

    type Instance = Instance;
    type Solution = Assignment;

    fn read(text: &str, options: &ReadOptions) -> Result<Instance, ReadError> {
        Cflp::read(text, options)
    }

    fn write(instance: &Instance) -> String {
        instance.to_orlib()
    }

    fn check(instance: &Instance, solution: &Assignment) -> Check {
        checker::check(instance, solution)
    }

    fn abilities() -> Abilities<Self> {
        with_model(Abilities::none().detected().generated().described().tabulated())
    }
}

impl Detected for Sscflp {
    fn is_implied(text: &str, options: &ReadOptions) -> bool {
        format::is_for_single_source(text, options.format.as_deref())
    }
}

impl Generated for Sscflp {
    fn stand_in(seed: u64) -> String {
        crate::generate(15, 60, 3.0, seed).to_orlib()
    }

    fn generate(id: &str) -> Option<String> {
        Cflp::generate(id)
    }
}

impl Described for Sscflp {
    fn picture(instance: &Instance, solution: &Assignment) -> Option<Picture> {
        let split = Solution { open: solution.open.clone(), flows: Some(solution.flows()) };
        Cflp::picture(instance, &split)
    }
}

impl Sited for Assignment {
    fn open(&self) -> &[usize] {
        &self.open
    }

    fn site_of(&self) -> Option<&[usize]> {
        Some(&self.site_of)
    }
}

impl Variant for Sscflp {
    fn modelled(instance: &Instance) -> (&Instance, Shape) {
        (instance, Shape::Single)
    }

    fn decode(
        data: &Instance,
        _: Shape,
        _: &[usize],
        flows: Vec<Flow>,
    ) -> Option<(f64, Assignment)> {
        let mut site_of = vec![None; data.customers()];
        for Flow(customer, site, _) in flows.into_iter().filter(|flow| flow.2 > 0.5) {
            site_of[customer] = Some(site);
        }
        Assignment::priced(data, site_of.into_iter().collect::<Option<_>>()?)
    }
}
