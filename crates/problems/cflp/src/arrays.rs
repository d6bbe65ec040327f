//! The data as arrays, by the names that the Python module documents.

use matheur_core::abilities::{Sizes, Tabulated};
use matheur_core::{Array, ArrayError, Arrays, Problem};

use crate::robust::Robust;
use crate::{Cflp, Instance, Sscflp, Uflp, Uncertain};

impl Tabulated for Cflp {
    fn sizes(instance: &Instance) -> Sizes {
        vec![("sites", instance.sites()), ("customers", instance.customers())]
    }

    fn arrays(instance: &Instance) -> Arrays {
        let shape = [instance.sites(), instance.customers()];
        Arrays::default()
            .with("sites", Array::whole(instance.sites()))
            .with("customers", Array::whole(instance.customers()))
            .with("capacities", Array::reals(instance.capacities.clone()))
            .with("fixed_costs", Array::reals(instance.fixed_costs.clone()))
            .with("demands", Array::reals(instance.demands.clone()))
            .with("costs", Array::matrix(shape, |site, customer| instance.costs(site)[customer]))
    }

    fn file_of(arrays: &Arrays) -> Result<String, ArrayError> {
        let capacities = arrays.reals("capacities", &[None])?.to_vec();
        let demands = arrays.reals("demands", &[None])?.to_vec();
        let (sites, customers) = (Some(capacities.len()), Some(demands.len()));
        let fixed_costs = arrays.reals("fixed_costs", &[sites])?.to_vec();
        let costs = arrays.reals("costs", &[sites, customers])?.to_vec();
        Ok(Self::write(&Instance { capacities, fixed_costs, demands, costs, map: None }))
    }
}

impl Tabulated for Sscflp {
    fn sizes(instance: &Instance) -> Sizes {
        Cflp::sizes(instance)
    }

    fn arrays(instance: &Instance) -> Arrays {
        Cflp::arrays(instance)
    }

    fn file_of(arrays: &Arrays) -> Result<String, ArrayError> {
        Cflp::file_of(arrays)
    }
}

impl Tabulated for Uflp {
    fn sizes(instance: &Instance) -> Sizes {
        Cflp::sizes(instance)
    }

    fn arrays(instance: &Instance) -> Arrays {
        Cflp::arrays(instance)
    }

    fn file_of(arrays: &Arrays) -> Result<String, ArrayError> {
        Cflp::file_of(arrays)
    }
}

impl<const ROUND: bool> Tabulated for Robust<ROUND> {
    fn sizes(instance: &Uncertain) -> Sizes {
        Cflp::sizes(instance.nominal())
    }

    fn arrays(instance: &Uncertain) -> Arrays {
        Cflp::arrays(instance.nominal())
            .with("deviation", Array::real(instance.deviation))
            .with("omega", Array::real(instance.omega))
    }

    fn file_of(arrays: &Arrays) -> Result<String, ArrayError> {
        Cflp::file_of(arrays)
    }
}
