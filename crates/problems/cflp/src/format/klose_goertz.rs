//! The format of Klose and Görtz 2007: the sections `[DEPOTS]` and `[CUSTOMERS]`, each with a line
//! of headings and then one line for each, and `[MATRIX]`, with the costs site by site.

use std::fmt::Display;

use matheur_text::{ReadError, Tokens};

use super::{MAX_CUSTOMERS, MAX_SITES, sizes};
use crate::Instance;
use crate::instance::{Map, Point};

pub(super) fn read(text: &str) -> Result<Instance, ReadError> {
    let mut tokens = Tokens::new(text);
    let mut map = Map::default();
    let (mut capacities, mut fixed_costs, mut unit_costs) = (Vec::new(), Vec::new(), Vec::new());
    section(
        &mut tokens,
        ("[DEPOTS]", &["capacity", "fixcost", "varcost", "xcoord", "ycoord"]),
        MAX_SITES,
        |tokens, site| {
            capacities.push(tokens.amount(format_args!("the capacity of site {site}"))?);
            fixed_costs.push(tokens.amount(format_args!("the fixed cost of site {site}"))?);
            unit_costs.push(tokens.amount(format_args!("the variable cost of site {site}"))?);
            map.sites.push(point(tokens, format_args!("site {site}"))?);
            Ok(())
        },
    )?;
    let mut demands = Vec::new();
    section(
        &mut tokens,
        ("[CUSTOMERS]", &["demand", "xcoord", "ycoord"]),
        MAX_CUSTOMERS,
        |tokens, customer| {
            demands.push(tokens.amount(format_args!("the demand of customer {customer}"))?);
            map.customers.push(point(tokens, format_args!("customer {customer}"))?);
            Ok(())
        },
    )?;

    tokens.skip_past("[MATRIX]")?;
    let heading = tokens.expect("`Dim`")?;
    let (sites, customers) = sizes(&mut tokens, false)?;
    if (sites, customers) != (capacities.len(), demands.len()) {
        return Err(heading.error(format!(
            "the matrix is for {sites} sites and {customers} customers, but the file lists {} and {}",
            capacities.len(),
            demands.len()
        )));
    }
    let mut costs = Vec::new();
    for (site, unit_cost) in unit_costs.iter().enumerate() {
        for (customer, demand) in demands.iter().enumerate() {
            let what = format_args!("the cost of customer {customer} at site {site}");
            costs.push(tokens.amount(what)? + unit_cost * demand);
        }
    }
    tokens.finish("the matrix")?;
    Ok(Instance { capacities, fixed_costs, demands, costs, map: Some(map) })
}

/// Reads the start of each line with `row`; the rest of a line is a name.
fn section(
    tokens: &mut Tokens,
    (title, headings): (&str, &[&str]),
    limit: usize,
    mut row: impl FnMut(&mut Tokens, usize) -> Result<(), ReadError>,
) -> Result<(), ReadError> {
    tokens.skip_past(title)?;
    if tokens.peek().is_some_and(|it| it.text.starts_with(char::is_alphabetic)) {
        let line =
            tokens.clone().enumerate().take_while(|(place, it)| *place == 0 || !it.starts_line);
        for (place, word) in line {
            if headings
                .iter()
                .position(|it| it.eq_ignore_ascii_case(word.text))
                .is_some_and(|it| it != place)
            {
                return Err(
                    word.error(format!("the columns must be in the order {}", headings.join(", ")))
                );
            }
            tokens.next();
        }
    }
    let mut index = 0;
    while let Some(first) = tokens.peek().filter(|it| !it.text.starts_with('[')) {
        if index == limit {
            return Err(first.error(format!("{title} is past the limit of {limit} lines")));
        }
        row(tokens, index)?;
        tokens.skip_line();
        index += 1;
    }
    Ok(())
}

fn point(tokens: &mut Tokens, owner: impl Display) -> Result<Point, ReadError> {
    let mut coordinate = || {
        let token = tokens.expect(format_args!("a coordinate of {owner}"))?;
        let value =
            token.text.parse().ok().filter(|it: &f64| it.abs() <= 1e15 && !token.starts_line);
        value.ok_or_else(|| token.error(format!("the line of {owner} needs two coordinates")))
    };
    Ok((coordinate()?, coordinate()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    const SMALL: &str = "[CFLP-PROBLEMFILE]\nmade by hand\n\n[DEPOTS]\n\
        capacity fixcost varcost xcoord ycoord name\n9 5 0 -1 2 Old mill\n8 6 2 3 4\n\n\
        [CUSTOMERS]\ndemand xcoord ycoord name\n7 5 6 A\n\n[COSTMATRIX]\nc= d\n[MATRIX]\nDim 2 1\n10\n20\n";

    #[test]
    fn reads_costs_and_coordinates() {
        let instance = read(SMALL).unwrap();
        assert_eq!(
            (instance.capacities(), instance.costs.as_slice()),
            (&[9.0, 8.0][..], &[10.0, 34.0][..])
        );
        assert_eq!(instance.map.unwrap().sites, [(-1.0, 2.0), (3.0, 4.0)]);
    }

    #[test]
    fn damage_is_named_with_its_place() {
        let error = |from, to| read(&SMALL.replace(from, to)).unwrap_err().to_string();
        assert!(
            error("Dim 2", "Dim 3").starts_with("line 16, column 1: the matrix is for 3 sites")
        );
        assert!(error("2 3 4", "2 3").contains("the line of site 1 needs two coordinates"));
        assert!(error("[MATRIX]", "").contains("ends where `[MATRIX]` should be"));
    }
}
