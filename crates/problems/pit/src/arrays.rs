//! The data as arrays, by the names that the Python module documents.

use matheur_core::abilities::{Sizes, Tabulated};
use matheur_core::{Array, ArrayError, Arrays, Problem};

use crate::graph::Graph;
use crate::instance::{Limit, Resource};
use crate::{Cpit, CpitP, Mine, Pcpsp, Upit};

impl Tabulated for Upit {
    fn sizes(instance: &Mine) -> Sizes {
        vec![("blocks", instance.blocks()), ("periods", instance.periods)]
    }

    fn arrays(instance: &Mine) -> Arrays {
        let (blocks, resources) = (instance.blocks(), &instance.resources);
        let arcs = |block| instance.predecessors(block).map(move |above| [block, above]);
        let place = |block: usize, axis: usize| instance.places[block][axis];
        let amount = |resource: usize, cell: usize| resources[resource].amounts[cell];
        let limits = |end: fn(Limit) -> f64| {
            let shape = [resources.len(), instance.periods.max(1)];
            Array::matrix(shape, |resource, period| end(resources[resource].limits[period]))
        };
        Arrays::default()
            .with("blocks", Array::whole(blocks))
            .with("destinations", Array::whole(instance.destinations))
            .with("periods", Array::whole(instance.periods))
            .with("discount_rate", Array::real(instance.discount_rate))
            .with(
                "cone",
                instance.cone.map_or(Array::Absent, |cone| Array::Pair(cone.radius, cone.slope)),
            )
            .with("values", Array::reals(instance.values.clone()))
            .with("precedences", Array::pairs((0..blocks).flat_map(arcs)))
            .with("places", Array::matrix([instance.places.len(), 3], place))
            .with("amounts", Array::matrix([resources.len(), instance.values.len()], amount))
            .with("lower_limits", limits(|limit| limit.least))
            .with("upper_limits", limits(|limit| limit.most))
    }

    fn file_of(arrays: &Arrays) -> Result<String, ArrayError> {
        let values = arrays.reals("values", &[None])?.to_vec();
        let blocks = values.len();
        let resources = resources(arrays, blocks)?;
        let placed = (arrays.length("places", 0) > 0).then_some(blocks);
        Ok(Self::write(&Mine {
            values,
            destinations: 1,
            needs: precedences(arrays, blocks)?,
            places: arrays.reals("places", &[placed, Some(3)])?.as_chunks().0.to_vec(),
            periods: resources.first().map_or(1, |resource| resource.limits.len()),
            discount_rate: arrays.real("discount_rate")?,
            resources,
            ..Mine::default()
        }))
    }
}

impl Tabulated for Cpit {
    fn sizes(instance: &Mine) -> Sizes {
        Upit::sizes(instance)
    }

    fn arrays(instance: &Mine) -> Arrays {
        Upit::arrays(instance)
    }

    fn file_of(arrays: &Arrays) -> Result<String, ArrayError> {
        Upit::file_of(arrays)
    }
}

impl Tabulated for CpitP {
    fn sizes(instance: &Mine) -> Sizes {
        Upit::sizes(instance)
    }

    fn arrays(instance: &Mine) -> Arrays {
        Upit::arrays(instance)
    }

    fn file_of(arrays: &Arrays) -> Result<String, ArrayError> {
        Upit::file_of(arrays)
    }
}

impl Tabulated for Pcpsp {
    fn sizes(instance: &Mine) -> Sizes {
        Upit::sizes(instance)
    }

    fn arrays(instance: &Mine) -> Arrays {
        Upit::arrays(instance)
    }

    fn file_of(arrays: &Arrays) -> Result<String, ArrayError> {
        Upit::file_of(arrays)
    }
}

fn precedences(arrays: &Arrays, blocks: usize) -> Result<Graph, ArrayError> {
    let mut above = vec![Vec::new(); blocks];
    for [block, other] in arrays.pairs("precedences", [blocks; 2])? {
        above[block].push(other as u32);
    }
    let mut needs = Graph::default();
    for mut others in above {
        others.sort_unstable();
        others.dedup();
        needs.push(others);
    }
    Ok(needs)
}

fn resources(arrays: &Arrays, blocks: usize) -> Result<Vec<Resource>, ArrayError> {
    let amounts = arrays.reals("amounts", &[None, Some(blocks)])?;
    let count = arrays.length("amounts", 0);
    if count == 0 {
        return Ok(Vec::new());
    } else if !arrays.has("upper_limits") {
        return Err(ArrayError::new("amounts", "need `upper_limits`"));
    }
    let most = arrays.reals("upper_limits", &[Some(count), None])?;
    let periods = arrays.length("upper_limits", 1);
    let least = if arrays.has("lower_limits") {
        arrays.reals("lower_limits", &[Some(count), Some(periods)])?
    } else {
        &vec![f64::NEG_INFINITY; most.len()]
    };
    if least.contains(&f64::INFINITY) || most.contains(&f64::NEG_INFINITY) {
        return Err(ArrayError::new("amounts", "have a limit that is infinite on the wrong side"));
    }
    let resource = |at: usize| Resource {
        amounts: amounts[at * blocks..][..blocks].to_vec(),
        limits: (at * periods..(at + 1) * periods)
            .map(|cell| Limit { least: least[cell], most: most[cell] })
            .collect(),
    };
    Ok((0..count).map(resource).collect())
}
