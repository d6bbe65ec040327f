//! Instance files, and the limits on their size.

mod detect;
mod klose_goertz;
mod matrices;
mod orlib;
pub(crate) mod ufllib;

use matheur_core::{OptionKind, ReadOption, ReadOptions};
use matheur_text::{Argument, ReadError, Tokens};

use crate::Instance;

const ORLIB: &str = "orlib";
const KLOSE_GOERTZ: &str = "klose-goertz";
const HOLMBERG: &str = "holmberg";
const DIAZ_FERNANDEZ: &str = "diaz-fernandez";
const AVELLA_BOCCIA: &str = "avella-boccia";
pub(crate) const WITH_UFLLIB: &[&str] =
    &[ORLIB, KLOSE_GOERTZ, HOLMBERG, DIAZ_FERNANDEZ, AVELLA_BOCCIA, ufllib::NAME];
pub(crate) const NAMES: &[&str] = WITH_UFLLIB.split_at(WITH_UFLLIB.len() - 1).0;

const MAX_SITES: usize = 10_000;
const MAX_CUSTOMERS: usize = 1_000_000;
const MAX_PAIRS: usize = 50_000_000;

pub(crate) const CAPACITY: ReadOption = ReadOption::new(
    "capacity",
    OptionKind::Positive,
    "the capacity of every site, for a file that leaves it open",
);

/// Reads the data of any of the problems.
pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Instance, ReadError> {
    let text = detect::without_closing_value(text, options.format.as_deref());
    let format = options.format.as_deref().map_or_else(|| detect::format(text), Ok)?;
    let capacity = options.number(CAPACITY.name);
    if format != ORLIB {
        refuse_capacity(capacity)?;
    }
    let instance = match format {
        KLOSE_GOERTZ => klose_goertz::read(text),
        HOLMBERG => matrices::holmberg(text),
        DIAZ_FERNANDEZ => matrices::diaz_fernandez(text),
        AVELLA_BOCCIA => matrices::avella_boccia(text),
        _ => orlib::read(text, capacity),
    };
    // A damaged file may have been taken for the wrong format.
    instance.map_err(|error| match options.format {
        Some(_) => error,
        None => error.noting(format_args!(
            "read as `{}`; if it is not facility location, give `{}`",
            Argument("format").with(format),
            Argument("problem")
        )),
    })
}

/// Whether the file begins with a number or a section, as all these formats do.
pub(crate) fn begins_like_one(text: &str) -> bool {
    !text.trim_start().starts_with(|it: char| it.is_alphabetic() || "*\\#".contains(it))
}

/// Whether the file is in a format that was made for single sourcing.
pub(crate) fn is_for_single_source(text: &str, format: Option<&str>) -> bool {
    let detected = || detect::format(detect::without_closing_value(text, None)).ok();
    matches!(format.or_else(detected), Some(HOLMBERG | DIAZ_FERNANDEZ))
}

/// Whether it is an OR-Library file with the word `capacity` in place of its first one.
pub(crate) fn leaves_capacity_open(text: &str) -> bool {
    Tokens::new(text).nth(2).is_some_and(|it| it.text.eq_ignore_ascii_case("capacity"))
        && !text.trim_start().starts_with('[')
}

fn refuse_capacity(given: Option<f64>) -> Result<(), ReadError> {
    match given {
        Some(_) => Err(ReadError::new(format!(
            "has capacities of its own; leave `{}` out",
            Argument(CAPACITY.name)
        ))),
        None => Ok(()),
    }
}

/// The numbers of sites and customers, in this order in the file unless `is_reversed`.
fn sizes(tokens: &mut Tokens, is_reversed: bool) -> Result<(usize, usize), ReadError> {
    let customers = |tokens: &mut Tokens| tokens.size("the number of customers", MAX_CUSTOMERS);
    let early = is_reversed.then(|| customers(tokens)).transpose()?;
    let sites = tokens.size("the number of sites", MAX_SITES)?;
    let customers = early.map_or_else(|| customers(tokens), Ok)?;
    if sites * customers <= MAX_PAIRS {
        return Ok((sites, customers));
    }
    Err(ReadError::new(format!(
        "{sites} sites × {customers} customers is past the limit of {MAX_PAIRS} pairs"
    )))
}

/// Costs listed customer by customer, as rows by site.
fn transpose(by_customer: &[f64], sites: usize) -> Vec<f64> {
    (0..sites).flat_map(|site| by_customer.iter().skip(site).step_by(sites).copied()).collect()
}

/// Fails if a word is left after the instance.
fn finish(tokens: Tokens, instance: Instance) -> Result<Instance, ReadError> {
    let (sites, customers) = (instance.sites(), instance.customers());
    tokens.finish(format_args!("an instance with {sites} sites and {customers} customers"))?;
    Ok(instance)
}
