//! The formats that list the costs as one matrix, apart from the demands.

use matheur_text::{ReadError, Tokens};

use super::{finish, sizes, transpose};
use crate::Instance;

/// Holmberg, Rönnqvist and Yuan 1999.
pub(super) fn holmberg(text: &str) -> Result<Instance, ReadError> {
    let mut tokens = Tokens::new(text);
    let (sites, customers) = sizes(&mut tokens, false)?;
    let (mut capacities, mut fixed_costs) = (Vec::new(), Vec::new());
    for site in 0..sites {
        capacities.push(tokens.amount(format_args!("the capacity of site {site}"))?);
        fixed_costs.push(tokens.amount(format_args!("the fixed cost of site {site}"))?);
    }
    let demands = list(&mut tokens, customers, "the demand of customer")?;
    let costs = matrix(&mut tokens, sites * customers, |it| (it % customers, it / customers))?;
    finish(tokens, Instance { capacities, fixed_costs, demands, costs, map: None })
}

/// Díaz and Fernández 2002.
pub(super) fn diaz_fernandez(text: &str) -> Result<Instance, ReadError> {
    let mut tokens = Tokens::new(text);
    let (sites, customers) = sizes(&mut tokens, true)?;
    let by_customer = matrix(&mut tokens, sites * customers, |it| (it / sites, it % sites))?;
    let demands = list(&mut tokens, customers, "the demand of customer")?;
    let fixed_costs = list(&mut tokens, sites, "the fixed cost of site")?;
    let capacities = list(&mut tokens, sites, "the capacity of site")?;
    let costs = transpose(&by_customer, sites);
    finish(tokens, Instance { capacities, fixed_costs, demands, costs, map: None })
}

/// Avella and Boccia 2009, whose costs are for one unit. The public files are square, so the order
/// of the two sizes is unknown: it is the one that the count of numbers fits, unless the line breaks object.
pub(super) fn avella_boccia(text: &str) -> Result<Instance, ReadError> {
    let mut tokens = Tokens::new(text);
    let is_reversed = sizes(&mut tokens.clone(), true).is_ok_and(|(sites, customers)| {
        let ends_line =
            |demands: usize| tokens.clone().nth(2 + demands).is_some_and(|it| it.starts_line);
        sites != customers
            && tokens.clone().count() == 2 + (2 + customers) * sites + customers
            && (ends_line(customers) || !ends_line(sites))
    });
    let (sites, customers) = sizes(&mut tokens, is_reversed)?;
    let demands = list(&mut tokens, customers, "the demand of customer")?;
    let capacities = list(&mut tokens, sites, "the capacity of site")?;
    let fixed_costs = list(&mut tokens, sites, "the fixed cost of site")?;
    let mut costs = matrix(&mut tokens, sites * customers, |it| (it % customers, it / customers))?;
    costs.iter_mut().zip(demands.iter().cycle()).for_each(|(cost, demand)| *cost *= demand);
    finish(tokens, Instance { capacities, fixed_costs, demands, costs, map: None })
}

fn list(tokens: &mut Tokens, count: usize, what: &str) -> Result<Vec<f64>, ReadError> {
    (0..count).map(|index| tokens.amount(format_args!("{what} {index}"))).collect()
}

/// `pair` gives the customer and the site of each place.
fn matrix(
    tokens: &mut Tokens,
    count: usize,
    pair: impl Fn(usize) -> (usize, usize),
) -> Result<Vec<f64>, ReadError> {
    let cost = |(customer, site)| {
        tokens.amount(format_args!("the cost of customer {customer} at site {site}"))
    };
    (0..count).map(pair).map(cost).collect()
}
