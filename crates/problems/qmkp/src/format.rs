//! The format of Billionnet and Soutif: a name, the count of items, their profits, the upper triangle
//! of the pairs' profits, a 0, the capacity, the weights, and then any comments.

use std::fmt::Write;

use matheur_core::{OptionKind, ReadOption, ReadOptions};
use matheur_text::{Argument, ReadError, Tokens};

use crate::Instance;

pub(crate) const NAME: &str = "billionnet-soutif";
/// The option, and the first word of a file that gives the count itself.
const KNAPSACKS: &str = "knapsacks";
const CAPACITY: &str = "capacity";

pub(crate) const OPTIONS: &[ReadOption] = &[
    ReadOption::new(
        KNAPSACKS,
        OptionKind::Count,
        "so many knapsacks share 80% of the total weight, unless a capacity is given",
    ),
    ReadOption::new(CAPACITY, OptionKind::Count, "the capacity of every knapsack"),
];

// These keep every sum within its type.
const MAX_ITEMS: usize = 10_000;
const MAX_PROFIT: f64 = 100_000.0;
const MAX_WEIGHT: f64 = 10_000.0;

/// Whether the file begins with a name, and then a line with one number.
pub(crate) fn is_named(text: &str) -> bool {
    let mut tokens = Tokens::new(text);
    let is_name = tokens
        .next()
        .is_some_and(|it| it.text.parse::<f64>().is_err() && !it.text.starts_with('['));
    tokens.skip_line();
    let is_count = tokens.next().is_some_and(|it| it.text.parse::<usize>().is_ok());
    is_name && is_count && tokens.next().is_none_or(|it| it.starts_line)
}

pub(crate) fn names_knapsacks(text: &str) -> bool {
    Tokens::new(text).next().is_some_and(|it| it.text.eq_ignore_ascii_case(KNAPSACKS))
}

pub(crate) fn read(
    text: &str,
    options: &ReadOptions,
    has_many: bool,
) -> Result<Instance, ReadError> {
    let mut tokens = Tokens::new(text);
    tokens.expect("the name")?;
    let listed = names_knapsacks(text)
        .then(|| tokens.size("the number of knapsacks", MAX_ITEMS))
        .transpose()?;
    tokens.skip_line();
    let instance = numbers(tokens)?;
    if !has_many {
        return Ok(instance);
    }
    let (given, capacity) = (options.count(KNAPSACKS), options.count(CAPACITY));
    let knapsacks = given.or(listed).ok_or_else(|| {
        ReadError::new(format!(
            "does not say how many knapsacks there are; give `{}`",
            Argument(KNAPSACKS)
        ))
    })?;
    if !(1..=MAX_ITEMS).contains(&knapsacks) {
        let cause =
            format!("`{}` must be a whole number from 1 to {MAX_ITEMS}", Argument(KNAPSACKS));
        return Err(ReadError::new(cause));
    }
    match (capacity, listed) {
        (Some(capacity), _) => {
            let total_weight: i32 = instance.weights.iter().sum();
            let capacity = capacity.min(total_weight as usize) as i32;
            Ok(Instance { knapsacks, capacity, ..instance })
        }
        (None, Some(listed)) if listed == knapsacks => Ok(Instance { knapsacks, ..instance }),
        (None, Some(listed)) => Err(ReadError::new(format!(
            "has {listed} knapsacks that hold {} each; for {knapsacks} of them, give `{}` too",
            instance.capacity,
            Argument(CAPACITY)
        ))),
        (None, None) => Ok(Instance {
            unused_capacity: Some(instance.capacity),
            ..instance.shared_among(knapsacks)
        }),
    }
}

fn numbers(mut tokens: Tokens) -> Result<Instance, ReadError> {
    let items = tokens.size("the number of items", MAX_ITEMS)?;
    let mut whole = |what: std::fmt::Arguments, most: f64| {
        let token = tokens.expect(what)?;
        match token.amount(what)? {
            value if value.fract() == 0.0 && value <= most => Ok(value.min(1e8) as i32),
            _ if most == 0.0 => Err(token
                .error(format!("{what} should be here; is a number missing, or one too many?"))),
            value => {
                Err(token
                    .error(format!("{what} must be a whole number up to {most}, but is {value}")))
            }
        }
    };
    let profit = |item| whole(format_args!("the profit of item {item}"), MAX_PROFIT);
    let profits = (0..items).map(profit).collect::<Result<_, _>>()?;
    let mut pairs = vec![0; items * items];
    for (item, other) in
        (0..items).flat_map(|item| (item + 1..items).map(move |other| (item, other)))
    {
        let profit = whole(format_args!("the profit of items {item} and {other}"), MAX_PROFIT)?;
        (pairs[item * items + other], pairs[other * items + item]) = (profit, profit);
    }
    whole(format_args!("the 0 that stands for ≤"), 0.0)?;
    let capacity = whole(format_args!("the capacity"), 1e15)?;
    let weight = |item| whole(format_args!("the weight of item {item}"), MAX_WEIGHT);
    let weights: Vec<i32> = (0..items).map(weight).collect::<Result<_, _>>()?;
    if let Some(extra) = tokens.next().filter(|it| it.is_like_number()) {
        return Err(extra.error(format!("`{}` follows the last of {items} weights", extra.shown())));
    }
    Ok(Instance {
        capacity: capacity.min(weights.iter().sum()),
        weights,
        profits,
        pairs,
        knapsacks: 1,
        unused_capacity: None,
    })
}

/// With `has_many`, the name gives the count of knapsacks, and the capacity is that of each.
pub(crate) fn write(instance: &Instance, has_many: bool) -> String {
    let line = |numbers: &[i32]| Vec::from_iter(numbers.iter().map(i32::to_string)).join(" ");
    let name = if has_many {
        format!("{KNAPSACKS} {}", instance.knapsacks)
    } else {
        "instance".to_owned()
    };
    let mut text = format!("{name}\n{}\n{}\n", instance.items(), line(&instance.profits));
    for item in 0..instance.items() {
        let _ = writeln!(text, "{}", line(&instance.pairs(item)[item + 1..]));
    }
    text + &format!("0\n{}\n{}\n", instance.capacity, line(&instance.weights))
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILE: &str = "r_3 a name\n3\n1 3 1\n4 2\n6\n\n0\n8\n2 8 5\n\nComments\nSeed : 12\n";

    fn with(knapsacks: Option<f64>) -> ReadOptions {
        ReadOptions {
            format: None,
            values: knapsacks.map(|count| (KNAPSACKS.to_owned(), count)).into_iter().collect(),
        }
    }

    #[test]
    fn a_file_is_one_knapsack_or_several_that_share_its_weight() {
        let single = read(FILE, &with(None), false).unwrap();
        assert_eq!(
            (single.capacity, single.pairs(2), &single.weights[..]),
            (8, &[2, 6, 0][..], &[2, 8, 5][..])
        );
        let many = read(FILE, &with(Some(5.0)), true).unwrap();
        assert_eq!((many.knapsacks, many.capacity), (5, 2));
        assert_eq!(many.unused_capacity, Some(8));
        let (written, many) = (write(&many, true), Instance { unused_capacity: None, ..many });
        assert_eq!(read(&written, &with(None), true), Ok(many));
        assert_eq!(read(&write(&single, false), &with(None), false), Ok(single));
        assert!(is_named(FILE) && !is_named("2 1\n3 1\n") && !is_named("deviation 0.1\n2 1\n"));
    }

    #[test]
    fn a_capacity_of_several_knapsacks_is_never_replaced_unasked() {
        let text = FILE.replace("r_3 a name", "knapsacks 2");
        assert_eq!(read(&text, &with(Some(2.0)), true).unwrap().capacity, 8);
        let mut options = with(Some(3.0));
        assert!(read(&text, &options, true).unwrap_err().to_string().contains("give `--capacity`"));
        options.values.insert(CAPACITY.to_owned(), 7.0);
        for text in [&text, FILE] {
            let instance = read(text, &options, true).unwrap();
            assert_eq!((instance.knapsacks, instance.capacity), (3, 7));
        }
    }

    #[test]
    fn damage_is_named() {
        let error = |text: &str| read(text, &with(None), false).unwrap_err().to_string();
        assert!(error(&FILE[..28]).contains("is it cut short?"));
        assert!(
            error(&FILE.replace("4 2", "4")).contains("line 8, column 1: the 0 that stands for ≤")
        );
        assert!(
            error(&FILE.replace("4 2", "4 2.5")).contains("items 0 and 2 must be a whole number")
        );
        assert!(error(&FILE.replace("8 5", "8 5 1")).contains("follows the last of 3 weights"));
        assert!(error("big\n10001\n").contains("the limit of 10000"));
        assert!(
            read(FILE, &with(None), true).unwrap_err().to_string().contains("give `--knapsacks`")
        );
    }
}
