//! Caserta's files: the stacks and blocks, and then for each stack its height and its blocks from the
//! bottom up. The first line may also have the height limit, before or after the number of blocks.

use matheur_core::{OptionKind, ReadOption, ReadOptions};
use matheur_text::{Lines, ReadError};

use crate::Instance;

const MAX_STACKS: usize = 100;
pub(crate) const MAX_BLOCKS: usize = 2000;

pub(crate) const OPTIONS: &[ReadOption] = &[ReadOption::new(
    "height",
    OptionKind::Count,
    "the most blocks in a stack [default: two more than the tallest]",
)];

/// Whether its first stacks each start with their height.
pub(crate) fn is_ours(text: &str) -> bool {
    let counts = |line: matheur_text::Line| {
        line.rest().split_whitespace().map(|it| it.parse().ok()).collect::<Option<Vec<usize>>>()
    };
    let lines: Vec<Vec<usize>> = Lines::new(text, b'#').take(4).map_while(counts).collect();
    matches!(&lines[..], [head, stacks @ ..] if head.len() <= 3 && stacks.len() >= head[0].clamp(1, 3) && stacks.iter().all(|it| it[0] == it.len() - 1))
}

pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Instance, ReadError> {
    let mut lines = Lines::new(text, b'#');
    let mut head = lines.expect("the numbers of stacks and blocks")?;
    let width = head.count("the number of stacks", 1..=MAX_STACKS)?;
    let second = head.count("the number of blocks", 1..=MAX_BLOCKS)?;
    let third =
        (!head.is_at_end()).then(|| head.count("the height limit", 1..=MAX_BLOCKS)).transpose()?;
    head.finish()?;
    // The stacks show which of the two numbers counts the blocks.
    let heights = lines.clone().map(|line| line.rest().split_whitespace().skip(1).count());
    let listed: usize = heights.sum();
    let (blocks, stated) = match third {
        Some(third) if third.abs_diff(listed) < second.abs_diff(listed) => (third, Some(second)),
        _ => (second, third),
    };
    let (mut stacks, mut is_seen) = (vec![Vec::new(); width], vec![false; blocks + 1]);
    for (number, stack) in (1..).zip(&mut stacks) {
        let mut line = lines.expect(format_args!("stack {number}"))?;
        for _ in 0..line.count("the stack's height", 0..=blocks)? {
            let block = line.count("a block", 1..=blocks)?;
            if std::mem::replace(&mut is_seen[block], true) {
                return Err(line.error(format!("block {block} is there twice")));
            }
            stack.push(block as u16);
        }
        line.finish()?;
    }
    if let Some(block) = (1..=blocks).find(|&it| !is_seen[it]) {
        return Err(lines.error(format!("block {block} of {blocks} is in no stack")));
    }
    lines.finish("the last stack")?;
    let tallest = stacks.iter().map(Vec::len).max().unwrap_or(0);
    match options.count("height").or(stated).unwrap_or(tallest + 2) {
        height if height < tallest => Err(ReadError::new(format!(
            "the height limit is {height}, but a stack has {tallest} blocks"
        ))),
        height => Ok(Instance { stacks, height: height.min(blocks) }),
    }
}

pub(crate) fn write(Instance { stacks, height }: &Instance) -> String {
    let line = |stack: &Vec<u16>| {
        stack.iter().fold(stack.len().to_string(), |line, block| format!("{line} {block}")) + "\n"
    };
    format!(
        "{} {} {height}\n{}",
        stacks.len(),
        stacks.concat().len(),
        String::from_iter(stacks.iter().map(line))
    )
}
