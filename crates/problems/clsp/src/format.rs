//! Trigeiro's files: items and periods; an unused 1; the capacity; a row for each item; the demands, with
//! a row for each period, in blocks of 15 items; and a legend.

use matheur_text::{Lines, ReadError, Tokens};

use crate::{Instance, Item};

const BLOCK: usize = 15;
const MAX_ITEMS: usize = 10_000;
const MAX_PERIODS: usize = 500;
const AMOUNT: std::ops::RangeInclusive<f64> = 0.0..=1e9;
/// The items, periods and capacity of the public G73, and its row of nine demands and a stray 1.
const G73: (usize, usize, f64) = (24, 30, 3016.0);
const G73_ROW: [&str; 10] = ["86", "121", "105", "0", "82", "100", "109", "0", "96", "1"];

pub(crate) fn is_ours(text: &str) -> bool {
    let lines = Lines::new(text, b'#')
        .take(4)
        .filter(|it| it.rest().starts_with(|it: char| it.is_ascii_digit()));
    lines.map(|it| it.rest().split_whitespace().count()).eq([2, 1, 1, 4])
}

pub(crate) fn read(text: &str) -> Result<Instance, ReadError> {
    let mut lines = Lines::new(text, b'#');
    let mut head = lines.expect("the numbers of items and periods")?;
    let (count, periods) = (
        head.count("the number of items", 1..=MAX_ITEMS)?,
        head.count("the number of periods", 1..=MAX_PERIODS)?,
    );
    head.finish()?;
    let mut alone = |what: &str| {
        let mut line = lines.expect(what)?;
        line.within(what, AMOUNT).and_then(|it| line.finish().map(|()| it))
    };
    let (capacity, mut items) =
        (alone("the unused 1").and_then(|_| alone("the capacity"))?, Vec::new());
    for number in 1..=count {
        let mut line = lines.expect(format_args!("item {number}"))?;
        items.push(Item {
            unit_time: line.within("the unit time", 1e-9..=1e9)?,
            holding_cost: line.within("the holding cost", AMOUNT)?,
            setup_time: line.within("the setup time", AMOUNT)?,
            setup_cost: line.within("the setup cost", AMOUNT)?,
            demands: Vec::new(),
        });
        line.finish()?;
    }
    let is_one_block =
        lines.clone().next().is_some_and(|it| it.rest().split_whitespace().count() == count);
    for block in items.chunks_mut(if is_one_block { count } else { BLOCK }) {
        for period in 1..=periods {
            let mut line = lines.expect(format_args!("the demands of period {period}"))?;
            block.iter_mut().try_for_each(|item| {
                line.within("a demand", AMOUNT).map(|it| item.demands.push(it))
            })?;
            if (count, periods, capacity) != G73 || !line.whole().split_whitespace().eq(G73_ROW) {
                line.finish()?;
            }
        }
    }
    let next = lines.clone().next().and_then(|it| Tokens::new(it.rest()).next());
    match next.is_some_and(|it| !it.is_like_number()) {
        true => Ok(()),
        false => lines.finish("the demands"),
    }?;
    Ok(Instance { items, periods, capacity })
}

pub(crate) fn write(Instance { items, periods, capacity }: &Instance) -> String {
    let rows = items.iter().map(|it| {
        format!("{} {} {} {}\n", it.unit_time, it.holding_cost, it.setup_time, it.setup_cost)
    });
    let row = |block: &[Item], period: usize| {
        Vec::from_iter(block.iter().map(|it| it.demands[period].to_string())).join(" ") + "\n"
    };
    let demands =
        items.chunks(BLOCK).flat_map(|block| (0..*periods).map(move |period| row(block, period)));
    format!("{} {periods}\n1\n{capacity}\n{}", items.len(), String::from_iter(rows.chain(demands)))
}
