//! A solution on the instance's map.

use matheur_core::Picture;

use crate::{Flow, Instance, Solution};

pub(crate) fn draw(instance: &Instance, solution: &Solution) -> Option<Picture> {
    let map = instance.map.as_ref()?;
    let sites = |is_open: bool| {
        let wanted = (0..instance.sites()).filter(|site| solution.open.contains(site) == is_open);
        wanted.map(|site| map.sites[site]).collect()
    };
    let flows = solution.flows.clone().or_else(|| instance.serve_from(&solution.open)?.1.flows)?;
    let line =
        |Flow(customer, site, _)| Some([*map.customers.get(customer)?, *map.sites.get(site)?]);
    Some(Picture {
        groups: vec![
            ("customer".to_owned(), map.customers.clone()),
            ("closed site".to_owned(), sites(false)),
            ("open site".to_owned(), sites(true)),
        ],
        lines: flows.into_iter().filter(|flow| flow.2 > 0.0).map(line).collect::<Option<_>>()?,
        ..Picture::default()
    })
}
