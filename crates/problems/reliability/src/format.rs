//! The text file that `docs/problems/survey.md` describes.

use std::fmt::Write;

use matheur_text::{Line, Lines, ReadError};

use crate::{Component, Instance};

pub(crate) const MAX_SUBSYSTEMS: usize = 1000;
const MAX_CHOICES: usize = 100;
pub(crate) const MAX_AMOUNT: usize = 1_000_000_000;

/// Nothing if the file is of neither problem.
pub(crate) fn is_software(text: &str) -> Option<bool> {
    let lines = Lines::new(text, b'#');
    (lines.is_at("MODULES") || lines.is_at("SUBSYSTEMS")).then(|| lines.is_at("MODULES"))
}

fn amounts(line: &mut Line, what: &str, count: usize) -> Result<[usize; 2], ReadError> {
    let mut amounts = [0; 2];
    amounts[..count]
        .iter_mut()
        .try_for_each(|it| line.count(what, 0..=MAX_AMOUNT).map(|amount| *it = amount))?;
    line.finish().map(|()| amounts)
}

pub(crate) fn read(text: &str, is_software: bool) -> Result<Instance, ReadError> {
    let mut lines = Lines::new(text, b'#');
    let count = lines
        .keyed_count(if is_software { "MODULES" } else { "SUBSYSTEMS" }, 1..=MAX_SUBSYSTEMS)?;
    let most = (!is_software).then(|| lines.keyed_count("MOST", 1..=MAX_CHOICES)).transpose()?;
    let mut line = lines.keyed("BUDGETS")?;
    let resources = line.rest().split_whitespace().count().clamp(1, 2);
    let budgets = amounts(&mut line, "a budget", resources)?;
    let mut programs = if is_software { Vec::new() } else { vec![(1.0, (0..count).collect())] };
    while is_software
        && programs.len() < MAX_CHOICES
        && (programs.is_empty() || lines.is_at("PROGRAM"))
    {
        let (mut line, mut members) = (lines.keyed("PROGRAM")?, Vec::new());
        let share = line.within("the program's share", 0.0..=1.0)?;
        // Shares may be rounded.
        if share + programs.iter().map(|it| it.0).sum::<f64>() > 1.01 {
            return Err(line.error("the programs' shares add up to more than 1"));
        }
        while members.is_empty() || !line.is_at_end() {
            members.push(line.count("a module", 1..=count)? - 1);
        }
        members.sort_unstable();
        members.dedup();
        programs.push((share, members));
    }
    let mut subsystems = vec![Vec::new(); count];
    for _ in 0..lines.keyed_count("COMPONENTS", count..=count * MAX_CHOICES)? {
        let mut line = lines.expect("a component")?;
        let (subsystem, reliability) = (
            line.count("its subsystem", 1..=count)? - 1,
            line.within("its reliability", 1e-6..=1.0)?,
        );
        subsystems[subsystem].push(Component {
            reliability,
            uses: amounts(&mut line, "its use of a budget", resources)?,
        });
    }
    match subsystems.iter().position(Vec::is_empty) {
        Some(empty) => Err(lines.error(format!("subsystem {} has no component", empty + 1))),
        None => lines.finish("the components").map(|()| Instance {
            subsystems,
            programs,
            budgets,
            most,
        }),
    }
}

pub(crate) fn write(
    Instance { subsystems, programs, budgets: [first, second], most }: &Instance,
) -> String {
    let mut text = match most {
        Some(most) => format!("SUBSYSTEMS: {}\nMOST: {most}\n", subsystems.len()),
        None => format!("MODULES: {}\n", subsystems.len()),
    };
    let _ = writeln!(text, "BUDGETS: {first} {second}");
    for (share, members) in programs.iter().filter(|_| most.is_none()) {
        text += &(members
            .iter()
            .fold(format!("PROGRAM: {share}"), |line, it| format!("{line} {}", it + 1))
            + "\n");
    }
    let _ = writeln!(text, "COMPONENTS: {}", subsystems.concat().len());
    for (number, choices) in (1..).zip(subsystems) {
        choices.iter().for_each(|it| {
            _ = writeln!(text, "{number} {} {} {}", it.reliability, it.uses[0], it.uses[1])
        });
    }
    text
}
