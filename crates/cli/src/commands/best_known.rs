//! `matheur best-known` and `matheur submit`

use matheur_report::text_table;
use matheur_suite::{BestKnown as Row, Failure, InstanceName, Records, Suite};
use serde_json::json;

use crate::arguments::{BestKnown, Submit};
use crate::console::print;

pub(crate) fn show(suite: &Suite, arguments: &BestKnown) -> Result<(), Failure> {
    let records = Records { suite, folder: &arguments.dir };
    let sets: Vec<_> = match arguments.sets.is_empty() {
        true => suite.catalog.sets().collect(),
        false => arguments.sets.iter().map(|it| suite.catalog.set(it)).collect::<Result<_, _>>()?,
    };
    if arguments.write {
        sets.iter().try_for_each(|it| records.write_page(it))?;
        return print(format_args!(
            "wrote {} page(s) under {}",
            sets.len(),
            arguments.dir.display()
        ));
    } else if arguments.verify {
        let count = sets.iter().map(|it| records.verify(it)).sum::<Result<usize, _>>()?;
        return print(format_args!("{count} solution(s) are feasible and have their objectives"));
    }
    let mut rows = Vec::new();
    sets.iter().try_for_each(|it| records.table(it).map(|table| rows.extend(table)))?;
    match arguments.json {
        true => print(json!(rows)),
        false => print(text_table(&Row::COLUMNS, &Vec::from_iter(rows.iter().map(Row::cells)))),
    }
}

pub(crate) fn submit(suite: &Suite, arguments: &Submit) -> Result<(), Failure> {
    let (instance, problem) = (arguments.id.clone(), arguments.problem.clone());
    let name = InstanceName { instance, problem, format: None, options: Default::default() };
    let records = Records { suite, folder: &arguments.dir };
    let (objective, path) = records.submit(&name, &arguments.solution, &arguments.source)?;
    print(format_args!("feasible, with objective {objective:.3}, and filed as {}", path.display()))
}
