//! MineLib's files, and block models as tables. `docs/problems/pit.md` describes them.

mod benches;
mod blocks;
mod grid;
mod model;
mod precedences;
pub(crate) mod sol;
mod table;
mod tally;
mod walls;
mod write;

use matheur_core::{OptionKind, ReadOption, ReadOptions};
use matheur_text::{Argument, Lines, ReadError};

pub(crate) use write::write;

use crate::Mine;
use crate::instance::{Cone, IMPOSSIBLE, Limit, Resource};
use table::Table;

const COMMENT: u8 = b'%';
/// That of Figure 4.5 of Rey's thesis.
const DEFAULT_RADIUS: f64 = 2.0;
/// For a mine whose precedences tell no slope.
const DEFAULT_SLOPE: f64 = 45.0;
/// The options that make a `cpit-p` mine of a `.upit` file.
const ASSEMBLY: [&str; 5] =
    ["mining-capacity", "plant-capacity", "discount-rate", "tonnage-column", "destination-column"];

pub(crate) const SLOPE: ReadOption = ReadOption::new(
    "slope",
    OptionKind::Number,
    "the angle in degrees of the walls of a block model in a CSV file, or of a cone's [default: that of the precedences]",
);
pub(crate) const PHASE_OPTIONS: &[ReadOption] = &[
    SLOPE,
    ReadOption::new(
        "radius",
        OptionKind::Number,
        "the radius in blocks of a cone's base [default: 2]",
    ),
    ReadOption::new(
        "mining-capacity",
        OptionKind::Number,
        "with a .upit file, the tonnes that may be mined in a period",
    ),
    ReadOption::new(
        "plant-capacity",
        OptionKind::Number,
        "with a .upit file, the tonnes that may be processed in a period",
    ),
    ReadOption::new("discount-rate", OptionKind::Number, "with a .upit file, the discount rate"),
    ReadOption::new(
        "tonnage-column",
        OptionKind::Number,
        "with a .upit file, the column of the .blocks file with the tonnes, counted from 1",
    ),
    ReadOption::new(
        "destination-column",
        OptionKind::Number,
        "with a .upit file, the column of the .blocks file in which 1 marks ore",
    ),
];

/// The problem that a file states, or is read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Upit,
    Cpit,
    CpitP,
    Pcpsp,
}

/// The keys `BASAL_RADIUS` and `SLOPE`.
#[derive(Clone, Copy, Default)]
struct StatedCone {
    radius: Option<f64>,
    slope: Option<f64>,
}

/// The problem of a file that seems to be MineLib's. If its head is faulty, `upit` gets to say how.
pub(crate) fn implied(text: &str, options: &ReadOptions) -> Option<Kind> {
    let keys = Lines::new(text, COMMENT)
        .take(12)
        .map_while(|mut it| Some((model::key(it.until(':')?), it)));
    let keys: Vec<_> = keys.collect();
    let stated = keys.iter().find(|it| it.0 == "TYPE").and_then(|it| model::kind(it.1.rest()));
    let is_ours = options.format.is_some()
        || keys.iter().any(|it| it.0 == "NBLOCKS")
        || table::axes(text).is_some();
    stated.or(is_ours.then_some(Kind::Upit))
}

pub(crate) fn read(
    wanted: Kind,
    text: &str,
    companions: &[(&str, &str)],
    options: &ReadOptions,
) -> Result<Mine, ReadError> {
    let table = table::axes(text).map(|axes| Table::parse(text, axes)).transpose()?;
    let (stated, mut mine, cone) = match &table {
        Some(_) if matches!(wanted, Kind::Cpit | Kind::Pcpsp) => {
            return Err(ReadError::new(
                "is a block model, and so has no periods; it can be read as upit or cpit-p",
            ));
        }
        Some(table) => {
            (Kind::Upit, table.mine(options.values.get("slope").copied())?, StatedCone::default())
        }
        None => model::read(text)?,
    };
    let takes = |name: &str| match name {
        "slope" if table.is_some() => true,
        "radius" | "slope" => wanted == Kind::CpitP,
        _ => ASSEMBLY.contains(&name) && (wanted, stated) == (Kind::CpitP, Kind::Upit),
    };
    if let Some(name) = options.values.keys().find(|it| !takes(it)) {
        return Err(ReadError::new(format!(
            "`{}` does not apply to this file and problem",
            Argument(name)
        )));
    }
    let blocks = mine.values.len() / mine.destinations;
    let beside = |extension| companions.iter().find(|it| it.0 == extension).map(|it| it.1);
    if mine.blocks() == 0 {
        let missing = || ReadError::new("is missing; a mine needs its precedences beside it");
        let read = beside("prec")
            .ok_or_else(missing)
            .and_then(|text| alone(text, |lines| precedences::read(lines, blocks)));
        (mine.needs, mine.order) = read.map_err(|it| it.in_companion("prec"))?;
    }
    if let Some(text) = beside("blocks").filter(|_| mine.places.is_empty()) {
        mine.places = alone(text, |lines| blocks::places(lines, blocks))
            .map_err(|it| it.in_companion("blocks"))?;
    }
    match (wanted, stated) {
        (Kind::Upit, _) => Ok(without_time(mine)),
        (Kind::Cpit | Kind::Pcpsp, Kind::Upit) => {
            Err(ReadError::new("is of type UPIT, and so has no periods; give the .cpit file"))
        }
        (Kind::Cpit | Kind::CpitP, Kind::Pcpsp) => {
            Err(ReadError::new("is of type PCPSP, and so has destinations; give the .cpit file"))
        }
        (Kind::Cpit | Kind::Pcpsp, _) => Ok(mine),
        (Kind::CpitP, Kind::Upit) => {
            let column = |number: f64| match (&table, beside("blocks")) {
                (Some(table), _) => table.column(number),
                (None, Some(text)) => alone(text, |lines| blocks::column(lines, blocks, number))
                    .map_err(|error| error.in_companion("blocks")),
                (None, None) => Err(ReadError::new("is missing; cpit-p needs the blocks' tonnes")
                    .in_companion("blocks")),
            };
            with_cones(assemble(mine, column, options)?, cone, options)
        }
        (Kind::CpitP, _) => with_cones(mine, cone, options),
    }
}

/// Reads a file that is one section, with or without a last `EOF`.
fn alone<T>(
    text: &str,
    read: impl FnOnce(&mut tally::Section) -> Result<T, ReadError>,
) -> Result<T, ReadError> {
    let mut section = tally::Section::new(Lines::new(text, COMMENT));
    let result = read(&mut section)?;
    match section.heading.filter(|it| !it.rest().eq_ignore_ascii_case("EOF")) {
        Some(line) => Err(line.error("a line must start with a number")),
        None => section.lines.next().map_or(Ok(result), |it| Err(it.error("this follows `EOF`"))),
    }
}

/// Each block at its best destination, in one period without limits.
fn without_time(mine: Mine) -> Mine {
    let best = |values: &[f64]| values.iter().copied().fold(f64::MIN, f64::max);
    let values = mine.values.chunks(mine.destinations).map(best).collect();
    Mine {
        values,
        destinations: 1,
        periods: 1,
        needs: mine.needs,
        order: mine.order,
        notes: mine.notes,
        ..Mine::default()
    }
}

/// Takes the capacities from the options, and the tonnes from a `column` of the blocks' table.
fn assemble(
    mut mine: Mine,
    column: impl Fn(f64) -> Result<Vec<f64>, ReadError>,
    options: &ReadOptions,
) -> Result<Mine, ReadError> {
    let [mining, plant, rate, tonnage, destination] =
        ASSEMBLY.map(|it| options.values.get(it).copied());
    let (Some(rate), Some(tonnage), true) =
        (rate, tonnage, plant.is_some() == destination.is_some())
    else {
        let [mining, plant, rate, tonnage, destination] = ASSEMBLY.map(Argument);
        return Err(ReadError::new(format!(
            "has no periods. For cpit-p give the .cpit file; or else, with a block model or a .blocks file, \
             `{rate}`, `{tonnage}`, and `{mining}` or both `{plant}` and `{destination}`"
        )));
    };
    let (tonnes, destinations) = (column(tonnage)?, destination.map(column).transpose()?);
    let ore = destinations.map(|all| {
        tonnes.iter().zip(all).map(|(&it, to)| if to == 1.0 { it } else { 0.0 }).collect()
    });
    for (amounts, most) in [Some(tonnes).zip(mining), ore.zip(plant)].into_iter().flatten() {
        mine.resources
            .push(Resource { amounts, limits: vec![Limit { least: f64::NEG_INFINITY, most }] });
    }
    Ok(Mine { discount_rate: rate, periods: 0, ..mine })
}

fn with_cones(
    mut mine: Mine,
    stated: StatedCone,
    options: &ReadOptions,
) -> Result<Mine, ReadError> {
    let given = |name, stated| options.values.get(name).copied().or(stated);
    if mine.places.is_empty() {
        return Err(
            ReadError::new("is missing; cones need the blocks' places").in_companion("blocks")
        );
    }
    let slope = given("slope", stated.slope);
    benches::count_in_blocks(&mut mine, slope.is_some())?;
    let default = Cone { radius: DEFAULT_RADIUS, slope: mine.slope().unwrap_or(DEFAULT_SLOPE) };
    let cone = Cone {
        radius: given("radius", stated.radius).unwrap_or(default.radius),
        slope: slope.unwrap_or(default.slope),
    };
    let fault = if !(1.0..=90.0).contains(&cone.slope) || cone.radius < 0.0 {
        "the slope must be from 1 to 90 degrees, and the radius at least 0".to_owned()
    } else if let Some(block) = mine.values.iter().position(|&it| it <= IMPOSSIBLE) {
        format!("block {block} cannot be mined, but a cone may hold any block")
    } else if let Some(block) =
        mine.capacities().find_map(|(_, amounts, most)| amounts.iter().position(|&it| it > most))
    {
        format!("block {block} alone is over a period's capacity, but a cone may hold any block")
    } else {
        return Ok(Mine { cone: Some(cone), has_default_cone: cone == default, ..mine });
    };
    Err(ReadError::new(fault))
}
