//! Response surface methodology (Box and Wilson 1951, doi:10.1111/j.2517-6161.1951.tb00067.x), as in section
//! 3.1 of Caserta's survey: factorial designs and steepest descent, and then a central composite design.

use matheur_lab::LabError;
use matheur_stats::{ALPHA, Regression};

use crate::outcome::{Contour, Surface};
use crate::space::{Keys, Space};
use crate::{Trials, race};

/// How far a design reaches from its centre, in keys.
const REACH: f64 = 0.15;
/// The second-order model takes the numbers with the largest effects.
const MOST_FACTORS: usize = 3;
const DESCENTS: usize = 3;
/// Points on a path of steepest descent.
const STEPS: usize = 4;
const GRID: usize = 40;

fn numbers(space: &Space) -> Vec<usize> {
    (0..space.axes.len()).filter(|&it| space.axes[it].choices().is_none()).collect()
}

/// The centre, and then two levels of each factor: all their combinations up to four factors, and else a
/// fraction in which the main effects are still apart.
fn factorial(factors: usize) -> Vec<Vec<f64>> {
    let runs: usize = if factors <= 4 { 1 << factors } else { (factors + 1).next_power_of_two() };
    let column = |factor: usize| if factors <= 4 { 1 << factor } else { factor + 1 };
    let corner = |run: usize| {
        (0..factors).map(|it| [-1.0, 1.0][(run & column(it)).count_ones() as usize % 2]).collect()
    };
    [vec![0.0; factors]].into_iter().chain((0..runs).map(corner)).collect()
}

fn composite(factors: usize) -> Vec<Vec<f64>> {
    let axial = |it: usize| {
        (0..factors)
            .map(|factor| {
                f64::from(factor == it / 2) * [-1.0, 1.0][it % 2] * (factors.max(2) as f64).sqrt()
            })
            .collect()
    };
    factorial(factors).into_iter().chain((0..2 * factors).map(axial)).collect()
}

/// The runs of the choices, of one descent and of the composite design, on one block.
fn sizes(space: &Space) -> [usize; 3] {
    let count = numbers(space).len();
    [
        space.axes.iter().filter_map(|it| it.choices()).sum(),
        factorial(count).len() + STEPS,
        composite(count.min(MOST_FACTORS)).len(),
    ]
}

/// Each design on two blocks, and a last race.
pub(crate) fn least_budget(space: &Space) -> usize {
    2 * sizes(space).iter().sum::<usize>() + race::LEAST_BUDGET / 2
}

/// A design around a centre, in coded units.
struct Region {
    centre: Keys,
    factors: Vec<usize>,
}

impl Region {
    /// It keeps so many coded units clear of the ends.
    fn new(centre: &[f64], factors: &[usize], clearance: f64) -> Self {
        let mut centre = centre.to_vec();
        factors.iter().for_each(|&it| {
            centre[it] = centre[it].clamp(clearance * REACH, 1.0 - clearance * REACH)
        });
        Self { centre, factors: factors.to_vec() }
    }

    fn keys(&self, coded: &[f64]) -> Keys {
        let mut keys = self.centre.clone();
        self.factors
            .iter()
            .zip(coded)
            .for_each(|(&it, step)| keys[it] = (keys[it] + REACH * step).clamp(0.0, 1.0));
        keys
    }

    /// The regression on an effect for each block, and then on the `terms` of each point.
    fn fit(
        &self,
        trials: &mut Trials,
        design: &[Vec<f64>],
        blocks: usize,
        terms: fn(&[f64]) -> Vec<f64>,
    ) -> Result<Regression, LabError> {
        let table = trials.table(
            &Vec::from_iter(design.iter().map(|it| self.keys(it))),
            &Vec::from_iter(0..blocks),
            usize::MAX,
        )?;
        let table = table.ok_or_else(|| {
            LabError::Invalid("the budget is too small for the design".to_owned())
        })?;
        let row = |block: usize, point: &Vec<f64>| {
            (0..blocks).map(|it| f64::from(it == 0 || it == block)).chain(terms(point)).collect()
        };
        Ok(Regression::new(
            &Vec::from_iter(
                (0..blocks).flat_map(|block| design.iter().map(move |it| row(block, it))),
            ),
            &table.concat(),
        ))
    }
}

/// The linear terms, and one that tells the centre from the corners.
fn first_order(point: &[f64]) -> Vec<f64> {
    point.iter().copied().chain([point[0].abs()]).collect()
}

/// The linear terms, the squares and the products.
fn second_order(point: &[f64]) -> Vec<f64> {
    let products =
        (0..point.len()).flat_map(|one| (0..one).map(move |other| point[one] * point[other]));
    point.iter().copied().chain(point.iter().map(|it| it * it)).chain(products).collect()
}

pub(crate) fn tune(trials: &mut Trials) -> Result<(Keys, Option<Surface>), LabError> {
    let (space, kept) = (trials.space, (trials.left() / 8).max(race::LEAST_BUDGET / 2));
    let ([choosing, descending, last], mut factors, mut centre) =
        (sizes(space), numbers(space), space.default_keys());
    let blocks = ((trials.left() - kept) / (choosing + 2 * descending + 2 * last)).max(2);
    // A surface has no room for choices, so each is settled first.
    for (axis, count) in
        space.axes.iter().enumerate().filter_map(|it| Some((it.0, it.1.choices()?)))
    {
        let with = |choice: usize| {
            Vec::from_iter(centre.iter().enumerate().map(|(at, &key)| {
                if at == axis { (choice as f64 + 0.5) / count as f64 } else { key }
            }))
        };
        centre = trials
            .ranked(
                trials.distinct([centre.clone()].into_iter().chain((0..count).map(with)).collect()),
                blocks,
            )?
            .swap_remove(0)
            .1;
    }
    if factors.is_empty() {
        return Ok((race::validate(trials, vec![centre, space.default_keys()], blocks)?, None));
    }
    let (mut path, mut effects) = (vec![centre.clone()], vec![0.0; centre.len()]);
    while path.len() <= DESCENTS && trials.left() >= kept / 2 + blocks * (descending + last) {
        let (region, count) = (Region::new(&centre, &factors, 1.0), factors.len());
        let fit = region.fit(trials, &factorial(count), blocks, first_order)?;
        let slopes = &fit.coefficients[blocks..blocks + count];
        factors.iter().zip(slopes).for_each(|(&it, slope)| effects[it] += slope.abs());
        let steepest = slopes.iter().fold(f64::MIN_POSITIVE, |most, it| it.abs().max(most));
        let step = |length: usize| {
            region.keys(&Vec::from_iter(slopes.iter().map(|it| -it / steepest * length as f64)))
        };
        let best = trials.ranked((0..=STEPS).map(step).collect(), blocks)?.swap_remove(0).1;
        // It ends where no plane is seen, or the path gains nothing.
        let is_level = fit.test(blocks..blocks + count).is_some_and(|it| it.3 >= ALPHA)
            || best == region.centre;
        path.push(best.clone());
        centre = best;
        if is_level {
            break;
        }
    }
    factors.sort_by(|&a, &b| effects[b].total_cmp(&effects[a]));
    factors.truncate(MOST_FACTORS);
    let (count, radius) = (factors.len(), (factors.len().max(2) as f64).sqrt());
    let (region, design, blocks) = (
        Region::new(&centre, &factors, radius),
        composite(count),
        (trials.left().saturating_sub(kept) / last).max(2),
    );
    let fit = region.fit(trials, &design, blocks, second_order)?;
    let level =
        fit.coefficients[0] + fit.coefficients[1..blocks].iter().sum::<f64>() / blocks as f64;
    let height = |point: &[f64]| {
        level
            + fit.coefficients[blocks..]
                .iter()
                .zip(second_order(point))
                .map(|(a, b)| a * b)
                .sum::<f64>()
    };
    let coded = |step: usize| radius * (2.0 * step as f64 / GRID as f64 - 1.0);
    let cube = (0..(GRID + 1).pow(count as u32)).map(|code| {
        Vec::from_iter((0..count).map(|it| coded(code / (GRID + 1).pow(it as u32) % (GRID + 1))))
    });
    let lowest = cube.min_by(|a, b| height(a).total_cmp(&height(b))).unwrap_or_default();

    let slice = |x: usize, y: usize| {
        height(&Vec::from_iter(
            [coded(x), coded(y)].into_iter().chain(lowest.iter().copied().skip(2)).take(count),
        ))
    };
    let place = |point: &Vec<f64>| {
        [0, 1].map(|it| point.get(it).map_or(0.5, |step| 0.5 + step / radius / 2.0))
    };
    let ticks = |&factor: &usize| {
        (0..=4)
            .map(|it| space.axes[factor].text(region.centre[factor] + REACH * coded(it * GRID / 4)))
            .collect()
    };
    let contour = Contour {
        axes: factors.iter().take(2).map(|it| (space.axes[*it].name.clone(), ticks(it))).collect(),
        heights: (0..=GRID).map(|y| (0..=GRID).map(|x| slice(x, y)).collect()).collect(),
        design: design.iter().map(place).collect(),
        lowest: place(&lowest),
    };
    let surface = Surface::new(
        &fit,
        blocks,
        &Vec::from_iter(factors.iter().map(|&it| &*space.axes[it].name)),
        path.iter().map(|it| space.decode(it)).collect(),
        contour,
    );
    let observed =
        trials.ranked(design.iter().map(|it| region.keys(it)).collect(), blocks)?.swap_remove(0).1;
    Ok((
        race::validate(trials, vec![region.keys(&lowest), observed, centre], blocks)?,
        Some(surface),
    ))
}
