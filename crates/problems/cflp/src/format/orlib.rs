//! The OR-Library format (Beasley 1988): sites and customers; each site's capacity and fixed cost;
//! then for each customer its demand, and the cost of serving all of it from each site.

use std::fmt::Write;

use matheur_text::{Argument, ReadError, Tokens};

use super::{finish, refuse_capacity, sizes, transpose};
use crate::Instance;

/// The word `capacity` stands for the one that is `given`.
pub(super) fn read(text: &str, given: Option<f64>) -> Result<Instance, ReadError> {
    let mut tokens = Tokens::new(text);
    let (sites, customers) = sizes(&mut tokens, false)?;
    let (mut capacities, mut fixed_costs) = (Vec::new(), Vec::new());
    let mut has_blanks = false;
    for site in 0..sites {
        let what = format_args!("the capacity of site {site}");
        let token = tokens.expect(what)?;
        capacities.push(if token.text.eq_ignore_ascii_case("capacity") {
            has_blanks = true;
            given.ok_or_else(|| {
                token.error(format!(
                    "this file leaves the capacities open; give one with `{}`",
                    Argument("capacity")
                ))
            })?
        } else {
            token.amount(what)?
        });
        fixed_costs.push(tokens.amount(format_args!("the fixed cost of site {site}"))?);
    }
    if !has_blanks {
        refuse_capacity(given)?;
    }

    // These grow with the numbers that are really there, whatever the header claims.
    let (mut demands, mut by_customer) = (Vec::new(), Vec::new());
    for customer in 0..customers {
        demands.push(tokens.amount(format_args!("the demand of customer {customer}"))?);
        for site in 0..sites {
            let what = format_args!("the cost of customer {customer} at site {site}");
            by_customer.push(tokens.amount(what)?);
        }
    }
    let costs = transpose(&by_customer, sites);
    finish(tokens, Instance { capacities, fixed_costs, demands, costs, map: None })
}

impl Instance {
    /// The instance as a file in the OR-Library format.
    pub fn to_orlib(&self) -> String {
        let mut text = format!("{} {}\n", self.sites(), self.customers());
        for (capacity, fixed_cost) in self.capacities.iter().zip(&self.fixed_costs) {
            let _ = writeln!(text, "{capacity} {fixed_cost}");
        }
        for (customer, demand) in self.demands.iter().enumerate() {
            let costs = (0..self.sites()).map(|site| self.costs(site)[customer].to_string());
            let _ = writeln!(text, "{demand}\n{}", costs.collect::<Vec<_>>().join(" "));
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SMALL: &str = "2 4\n10 7500.\n20 0\n1\n2 3\n4\n5 6\n7\n8 9\n1\n2 2\n";

    fn error(text: &str) -> String {
        read(text, None).unwrap_err().to_string()
    }

    #[test]
    fn reads_costs_into_rows_by_site() {
        let instance = read(SMALL, None).unwrap();
        assert_eq!(instance.fixed_costs(), [7500.0, 0.0]);
        assert_eq!(instance.demands(), [1.0, 4.0, 7.0, 1.0]);
        assert_eq!(instance.costs(1), [3.0, 6.0, 9.0, 2.0]);
    }

    #[test]
    fn reads_what_it_writes() {
        for (sites, customers) in [(7, 9), (3, 4), (5, 2), (4, 1)] {
            let instance = crate::generate(sites, customers, 2.0, 1);
            assert_eq!(
                crate::format::read(&instance.to_orlib(), &Default::default()),
                Ok(instance)
            );
        }
    }

    #[test]
    fn the_word_capacity_takes_the_given_value() {
        let text = SMALL.replace("10 ", "capacity ").replace("20 ", "CAPACITY ");
        assert!(error(&text).starts_with("line 2, column 1: this file leaves the capacities open"));
        assert_eq!(read(&text, Some(8.0)).unwrap().capacities(), [8.0, 8.0]);
        assert!(read(SMALL, Some(8.0)).is_err());
    }

    #[test]
    fn damage_is_named_with_its_place() {
        assert!(error(&SMALL[..SMALL.len() - 3]).contains("ends where the cost of customer 3 at"));
        assert!(error(&format!("{SMALL}5")).starts_with("line 12, column 1: `5` follows the end"));
        assert!(error(&SMALL.replace("\n7\n", "\n-7\n")).contains("customer 2 must not be neg"));
        assert!(error("1000000000 5").contains("the limit of 10000"));
        assert!(error("10000 1000000").contains("past the limit"));
    }
}
