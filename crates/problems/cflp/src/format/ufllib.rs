//! UflLib's simple format: `FILE:` and a name; the sites, the customers and a 0; and for each site its
//! number, its fixed cost and its cost for each customer.

use matheur_text::{ReadError, Tokens};

use super::{finish, sizes};
use crate::Instance;

pub(crate) const NAME: &str = "ufllib";

pub(crate) fn is_one(text: &str) -> bool {
    Tokens::new(text).next().is_some_and(|it| it.text.to_ascii_uppercase().starts_with("FILE:"))
}

/// It has neither demands nor capacities.
pub(crate) fn read(text: &str) -> Result<Instance, ReadError> {
    let mut tokens = Tokens::new(text);
    if is_one(text) {
        tokens.next();
        tokens.skip_line();
    }
    let (sites, customers) = sizes(&mut tokens, false)?;
    let zero = tokens.expect("the 0 after the sizes")?;
    if zero.amount("the 0 after the sizes")? != 0.0 {
        return Err(zero.error("a 0 should follow the numbers of sites and customers"));
    }
    let (mut fixed_costs, mut costs) = (Vec::new(), Vec::new());
    for site in 1..=sites {
        let number = tokens.expect(format_args!("the line of site {site}"))?;
        if number.amount("a site's number")? != site as f64 {
            return Err(number.error(format!(
                "the line of site {site} should start here; is a cost missing, or one too many?"
            )));
        }
        fixed_costs.push(tokens.amount(format_args!("the fixed cost of site {site}"))?);
        for customer in 1..=customers {
            costs.push(
                tokens.amount(format_args!("the cost of customer {customer} at site {site}"))?,
            );
        }
    }
    let (capacities, demands) = (vec![0.0; sites], vec![0.0; customers]);
    finish(tokens, Instance { capacities, fixed_costs, demands, costs, map: None })
}

#[cfg(test)]
mod tests {
    use super::*;

    const SMALL: &str = "FILE: a name\n2 3 0\n1 10 1 5 9\n2 12 8 2 1";

    #[test]
    fn reads_a_row_for_each_site_and_names_damage() {
        let instance = read(SMALL).unwrap();
        assert_eq!(
            (instance.fixed_costs(), instance.costs(1)),
            (&[10.0, 12.0][..], &[8.0, 2.0, 1.0][..])
        );
        let error = |text: &str| read(text).unwrap_err().to_string();
        assert!(
            error(&SMALL.replace(" 5 9", " 5")).starts_with("line 4, column 3: the line of site 2")
        );
        assert!(error(&SMALL[..SMALL.len() - 2]).contains("cut short"));
        assert!(error("FILE: big\n10000 1000000 0").contains("past the limit"));
    }
}
