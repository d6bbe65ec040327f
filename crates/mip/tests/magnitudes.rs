//! `mip` against brute force in exact arithmetic.

use matheur_mip::{AnyMip, Mip};
use matheur_testing::cases;
use matheur_testing::magnitudes::{Decimal, Magnitudes, Truth, solver_proves_most, tuples};

/// Six binaries under three rows.
fn program(seed: u64) -> Truth {
    let mut draw = Magnitudes::new(seed, 12);
    let costs = draw.list(6);
    let mut row = || {
        let unit = 10_i128.pow(draw.rng.below(8) as u32);
        let factors = Vec::from_iter((0..6).map(|_| unit * (draw.rng.below(9) as i128 - 2)));
        (factors, unit * draw.rng.below(9) as i128)
    };
    let rows = [row(), row(), row()];
    let sum = |factors: &[i128]| {
        String::from_iter((0..6).map(|it| format!(" + {} x{it}", Decimal(factors[it]))))
    };
    let lines = rows.iter().map(|it| format!("{} >= {}\n", sum(&it.0), Decimal(it.1)));
    let text = format!(
        "min\n{}\nst\n{}bin\n x0 x1 x2 x3 x4 x5\nend",
        sum(&costs),
        String::from_iter(lines)
    );
    let at = |factors: &[i128], point: &[usize]| {
        (0..6).map(|it| factors[it] * point[it] as i128).sum::<i128>()
    };
    let feasible = tuples(2, 6).filter(|point| rows.iter().all(|it| at(&it.0, point) >= it.1));
    Truth::in_thousandths(text, feasible.map(|it| at(&costs, &it)).min())
}

#[test]
fn the_solver_is_right_at_every_magnitude() {
    solver_proves_most::<AnyMip, Mip>(&Vec::from_iter(cases(150).map(program)));
}
