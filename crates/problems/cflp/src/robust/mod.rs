//! Facility location with uncertain demand: section 2.3.2 of Caserta's survey. Sites and shares are
//! chosen first, and must hold the worst demand in a box or an ellipsoid; the worst cost counts.

mod best;
mod checker;
mod simulation;
mod uncertain;

use matheur_core::abilities::{Abilities, Described, Generated};
use matheur_core::tolerance::{ROUNDING, SOLVER, TIE, margin, rounding};
use matheur_core::{About, Check, Picture, Problem, ReadOption, ReadOptions, Sense};
use matheur_mip::{Formulated, Modelled, with_model};
use matheur_text::ReadError;

pub use simulation::{Risk, simulate};
pub use uncertain::Uncertain;

use crate::formulation::{Plain, Shape, Variant};
use crate::{Cflp, Flow, Instance, Solution, format, mip};

/// The problem `cflp-box`: every demand may be at its highest at once.
pub type BoxCflp = Robust<false>;
/// The problem `cflp-ellipsoid`: the Euclidean norm of the demands' deviations is limited.
pub type EllipsoidCflp = Robust<true>;

/// The two problems differ in whether their set of demands is `ROUND`.
pub struct Robust<const ROUND: bool>;

impl<const ROUND: bool> Problem for Robust<ROUND> {
    const NAME: &'static str = if ROUND { "cflp-ellipsoid" } else { "cflp-box" };
    const SENSE: Sense = Sense::Minimise;
    const ABOUT: About = About {
        title: if ROUND {
            "Facility location with demands in an ellipsoid"
        } else {
            "Facility location with demands in a box"
        },
        file: "a line `deviation D omega W`, then the OR-Library layout",
        meaning: "in which a flow is a customer, a site and a share, counted from 0",
        ..Cflp::ABOUT
    };
    const TOLERANCE: f64 = if ROUND { SOLVER } else { TIE };
    const FORMATS: &'static [&'static str] = format::NAMES;
    const OPTIONS: &'static [ReadOption] = uncertain::READ_OPTIONS;

    type Instance = Uncertain;
    type Solution = Solution;

    fn read(text: &str, options: &ReadOptions) -> Result<Uncertain, ReadError> {
        Uncertain::read(text, options)
    }

    fn write(instance: &Uncertain) -> String {
        instance.write()
    }

    fn check(instance: &Uncertain, solution: &Solution) -> Check {
        if ROUND {
            checker::in_ellipsoid(instance, solution)
        } else {
            checker::in_box(instance, solution)
        }
    }

    fn abilities() -> Abilities<Self> {
        with_model(Abilities::none().generated().described().tabulated())
    }
}

impl<const ROUND: bool> Generated for Robust<ROUND> {
    fn stand_in(seed: u64) -> String {
        crate::generate(8, 16, 3.0, seed).to_orlib()
    }

    fn generate(id: &str) -> Option<String> {
        Cflp::generate(id)
    }
}

impl<const ROUND: bool> Described for Robust<ROUND> {
    fn picture(instance: &Uncertain, solution: &Solution) -> Option<Picture> {
        Cflp::picture(&instance.nominal, solution)
    }
}

impl<const ROUND: bool> Variant for Robust<ROUND> {
    fn modelled(instance: &Uncertain) -> (&Instance, Shape) {
        match ROUND && instance.radius() > 0.0 {
            true => (&instance.nominal, Shape::Ellipsoid(instance.radius())),
            false => (instance.worst_case(), Shape::Split),
        }
    }

    fn decode(
        data: &Instance,
        shape: Shape,
        open: &[usize],
        flows: Vec<Flow>,
    ) -> Option<(f64, Solution)> {
        match shape {
            Shape::Ellipsoid(radius) => priced(data, radius, flows),
            _ => data.serve_from(open),
        }
    }
}

/// Each site's load, and the most by which demands in the ellipsoid can raise it.
fn loads(data: &Instance, radius: f64, flows: &[Flow]) -> Vec<(f64, f64)> {
    let mut sums = vec![(0.0, 0.0); data.sites()];
    for &Flow(customer, site, share) in flows {
        let amount = share * data.demands[customer];
        sums[site] = (sums[site].0 + amount, sums[site].1 + amount * amount);
    }
    sums.into_iter().map(|(load, squares): (f64, f64)| (load, radius * squares.sqrt())).collect()
}

/// The solution of these flows with its worst cost in the ellipsoid, if the sites hold their worst
/// loads. The checker does not use this.
fn priced(data: &Instance, radius: f64, mut flows: Vec<Flow>) -> Option<(f64, Solution)> {
    // A solver's shares add up to 1 only within its tolerance.
    let (mut totals, mut is_split) = (vec![0.0; data.customers()], vec![false; data.sites()]);
    flows.iter().for_each(|flow| totals[flow.0] += flow.2);
    for flow in &mut flows {
        flow.2 /= totals[flow.0];
        is_split[flow.1] |= flow.2 < 1.0 - ROUNDING;
    }
    let room = |site: usize| {
        data.capacities[site] * if is_split[site] { 1.0 + 0.9 * SOLVER } else { 1.0 }
            + 0.5 * rounding(data.capacities[site])
    };
    let loads = loads(data, radius, &flows);
    if loads.iter().enumerate().any(|(site, (load, rise))| load + rise > room(site)) {
        return None;
    }
    let mut bills = vec![0.0; data.customers()];
    flows.iter().for_each(|&Flow(it, site, share)| bills[it] += share * data.costs(site)[it]);
    let surcharge = radius * bills.iter().map(|bill| bill * bill).sum::<f64>().sqrt();
    let (cost, solution) = Solution::priced(data, flows);
    let saved = (1.0 + radius) * saved_by_overloads(data, radius, &loads, &solution.open)?;
    (saved <= 0.4 * margin(SOLVER, cost + surcharge)).then_some((cost + surcharge, solution))
}

/// At the prices of capacity. There are none if the sites cannot hold the demand without an overload.
fn saved_by_overloads(
    data: &Instance,
    radius: f64,
    loads: &[(f64, f64)],
    open: &[usize],
) -> Option<f64> {
    let overload = |site: usize| {
        let ((load, rise), capacity) = (loads[site], data.capacities[site]);
        if load + rise > capacity + 0.5 * rounding(capacity) { load + rise - capacity } else { 0.0 }
    };
    if open.iter().all(|&site| overload(site) == 0.0) {
        return Some(0.0);
    }
    let needed =
        data.total_demand() + radius * data.demands.iter().map(|it| it * it).sum::<f64>().sqrt();
    let total = |of: &dyn Fn(usize) -> f64| open.iter().map(|&site| of(site)).sum::<f64>();
    let held = total(&|site| data.capacities[site]);
    if needed > held + 0.5 * rounding(needed) {
        return None;
    }
    let shortage = data.total_demand() + total(&|site| loads[site].1) - held;
    let part = (shortage / total(&overload)).clamp(0.0, 1.0);
    let room =
        |site: usize| (data.capacities[site] + part * overload(site) - loads[site].1).max(0.0);
    let plain = Instance { capacities: (0..data.sites()).map(room).collect(), ..data.clone() };
    let mut transport = crate::exact::Transport::new(&plain);
    transport.solve(open, |_| 0.0, f64::INFINITY)?;
    Some(open.iter().zip(transport.prices()).map(|(&site, price)| price * overload(site)).sum())
}

// The box's worst case is a plain instance.
impl Plain for BoxCflp {
    fn plain(instance: &Uncertain) -> &Instance {
        instance.worst_case()
    }
}

impl<const ROUND: bool> Modelled for Robust<ROUND> {
    fn formulate(instance: &Uncertain) -> Result<Formulated<'_, Solution>, String> {
        Ok(mip::formulate::<Self>(instance))
    }
}

#[cfg(test)]
mod tests {
    pub(super) fn orlib() -> super::ReadOptions {
        super::ReadOptions { format: Some("orlib".into()), ..Default::default() }
    }
}
