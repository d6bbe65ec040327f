//! The data as arrays, by the names that the Python module documents.

use matheur_core::abilities::{Sizes, Tabulated};
use matheur_core::{Array, ArrayError, Arrays, Element, Problem};

use crate::format::{MAX_AMOUNT, MAX_SUBSYSTEMS};
use crate::{Component, Instance, Reliability};

impl<const SOFTWARE: bool> Tabulated for Reliability<SOFTWARE> {
    fn sizes(instance: &Instance) -> Sizes {
        let choices = instance.subsystems.iter().map(Vec::len).sum();
        vec![("subsystems", instance.subsystems.len()), ("choices", choices)]
    }

    fn arrays(instance: &Instance) -> Arrays {
        let Instance { subsystems, programs, budgets, most } = instance;
        let components = subsystems.concat();
        let numbers =
            subsystems.iter().enumerate().flat_map(|(number, own)| vec![number; own.len()]);
        let runs = |program: usize, module| f64::from(programs[program].1.contains(&module));
        Arrays::default()
            .with("most", most.map_or(Array::Absent, Array::whole))
            .with("budgets", Array::wholes(*budgets))
            .with("subsystem_of", Array::wholes(numbers))
            .with("reliabilities", Array::reals(components.iter().map(|part| part.reliability)))
            .with("uses", Array::pairs(components.iter().map(|part| part.uses)))
            .with("program_shares", Array::reals(programs.iter().map(|(share, _)| *share)))
            .with(
                "program_modules",
                Array::matrix([programs.len(), subsystems.len()], runs).of(Element::Flag),
            )
    }

    fn file_of(arrays: &Arrays) -> Result<String, ArrayError> {
        let numbers = arrays.wholes("subsystem_of", &[None], MAX_SUBSYSTEMS)?;
        let components = Some(numbers.len());
        let reliabilities = arrays.reals("reliabilities", &[components])?;
        let uses = arrays.wholes("uses", &[components, Some(2)], MAX_AMOUNT + 1)?;
        let count = numbers.iter().max().map_or(0, |last| last + 1);
        let mut subsystems = vec![Vec::new(); count];
        for (at, &number) in numbers.iter().enumerate() {
            let uses = [uses[2 * at], uses[2 * at + 1]];
            subsystems[number].push(Component { reliability: reliabilities[at], uses });
        }
        let budgets = arrays.wholes("budgets", &[Some(2)], MAX_AMOUNT + 1)?;
        let (programs, most) = if SOFTWARE {
            (programs(arrays, count)?, None)
        } else {
            (Vec::new(), Some(arrays.whole("most", usize::MAX)?))
        };
        Ok(Self::write(&Instance { subsystems, programs, budgets: [budgets[0], budgets[1]], most }))
    }
}

/// Each program's share, and its modules.
fn programs(arrays: &Arrays, modules: usize) -> Result<Vec<(f64, Vec<usize>)>, ArrayError> {
    let runs = arrays.reals("program_modules", &[None, Some(modules)])?;
    let shares = arrays.reals("program_shares", &[Some(arrays.length("program_modules", 0))])?;
    let members = |program: usize| {
        (0..modules).filter(|module| runs[program * modules + module] != 0.0).collect()
    };
    Ok(shares.iter().enumerate().map(|(program, &share)| (share, members(program))).collect())
}
