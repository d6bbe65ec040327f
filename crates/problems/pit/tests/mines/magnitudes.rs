//! Exact methods and bounds against brute force in exact arithmetic.

use matheur_core::tolerance::TIE;
use matheur_pit::*;
use matheur_testing::cases;
use matheur_testing::magnitudes::{Decimal, Magnitudes, Truth, solver_proves_most, tuples};

const BLOCKS: usize = 6;
const PERIODS: usize = 2;

/// A mine with its optima as `upit` and as `cpit`. The discount is a power of two, and huge gains
/// are whole numbers, so that a double holds every value that can cancel.
fn mine(seed: u64) -> [Truth; 2] {
    let mut draw = Magnitudes::new(seed, 14);
    let (growth, has_huge_gains, has_floors) =
        ([1, 2, 4][draw.rng.below(3)], draw.rng.below(3) == 0, draw.rng.below(2));
    let mut value = |it: i128| match (it > 1_000_000, has_huge_gains, draw.rng.below(3)) {
        (true, false, _) => -it,
        (true, true, sign) => it / 1000 * [1000, -1000, -1000][sign],
        (_, _, sign) => it * [1, 1, -1][sign],
    };
    let values = Vec::from_iter(Magnitudes::new(seed, 14).list(BLOCKS).into_iter().map(&mut value));
    let rng = &mut draw.rng;
    let needs =
        Vec::from_iter((0..BLOCKS).map(|it| Vec::from_iter((0..it).filter(|_| rng.below(3) == 0))));
    let resources = Vec::from_iter((0..1 + rng.below(2)).map(|_| {
        let unit = [100, 1000, 1_000_000_100][rng.below(3)];
        let mut count = |most: usize| unit * rng.below(most) as i128;
        let limits = [(); PERIODS].map(|()| (count(1 + 5 * has_floors), count(12)));
        (limits.map(|(least, more)| (least, least + more)), [(); BLOCKS].map(|()| count(6)))
    }));

    let mut text = format!(
        "TYPE: CPIT\nNBLOCKS: {BLOCKS}\nNPERIODS: {PERIODS}\nNRESOURCE_SIDE_CONSTRAINTS: {}\nDISCOUNT_RATE: {}\nOBJECTIVE_FUNCTION:\n",
        resources.len(),
        growth - 1
    );
    text.extend((0..BLOCKS).map(|it| format!("{it} {}\n", Decimal(values[it]))));
    text += "RESOURCE_CONSTRAINT_LIMITS:\n";
    for (index, (limits, _)) in resources.iter().enumerate() {
        text.extend((0..PERIODS).map(|it| {
            format!("{index} {it} I {} {}\n", Decimal(limits[it].0), Decimal(limits[it].1))
        }));
    }
    text += "RESOURCE_CONSTRAINT_COEFFICIENTS:\n";
    for (index, (_, amounts)) in resources.iter().enumerate() {
        text.extend((0..BLOCKS).map(|it| format!("{it} {index} {}\n", Decimal(amounts[it]))));
    }
    text += "PRECEDENCES:\n";
    for (block, above) in needs.iter().enumerate() {
        text += &(above
            .iter()
            .fold(format!("{block} {}", above.len()), |line, it| format!("{line} {it}"))
            + "\n");
    }

    let is_closed = |periods: &Vec<usize>| {
        (0..BLOCKS).all(|block| needs[block].iter().all(|&it| periods[it] <= periods[block]))
    };
    let total = |numbers: &[i128], periods: &[usize], period: usize| {
        (0..BLOCKS).filter(|&it| periods[it] == period).map(|it| numbers[it]).sum::<i128>()
    };
    let fits = |periods: &Vec<usize>| {
        resources.iter().all(|(limits, amounts)| {
            (0..PERIODS)
                .all(|it| (limits[it].0..=limits[it].1).contains(&total(amounts, periods, it)))
        })
    };
    let pit = tuples(2, BLOCKS).filter(is_closed).map(|it| total(&values, &it, 0)).max();
    let schedules = tuples(PERIODS + 1, BLOCKS).filter(is_closed).filter(fits);
    let best = schedules.map(|it| growth * total(&values, &it, 0) + total(&values, &it, 1)).max();
    let optimum = best.map(|it| it as f64 / (1000 * growth) as f64);
    [Truth::in_thousandths(text.clone(), pit), Truth { text, optimum }]
}

#[test]
fn pits_and_schedules_are_solved_at_every_magnitude() {
    let (pits, schedules): (Vec<Truth>, Vec<Truth>) =
        cases(400).map(|seed| mine(seed).into()).unzip();
    pits.iter().for_each(Truth::is_proved_by::<Upit, Exact>);
    for truth in &schedules {
        truth.is_proved_by::<Cpit, Exact>();
        truth.holds::<Cpit, LpBound>(None, TIE);
        truth.holds::<Cpit, Toposort>(None, TIE);
    }
    solver_proves_most::<Upit, Mip>(&pits);
    solver_proves_most::<Cpit, Mip>(&schedules);
}
