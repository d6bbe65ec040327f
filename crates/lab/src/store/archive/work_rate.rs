//! A machine's speed, by which the archive's seconds are scaled for a forecast.

use std::hint::black_box;
use std::sync::LazyLock;
use std::time::Instant;

/// The seconds that a small sort takes here. The least of many tries is that of a quiet machine.
pub(super) fn here() -> f64 {
    static PACE: LazyLock<f64> = LazyLock::new(|| {
        let numbers = Vec::from_iter((0..20_000_u64).map(|it| (it * it * 7919 % 100_003) as f64));
        let attempt = |_| {
            let (mut numbers, start) = (numbers.clone(), Instant::now());
            black_box(&mut numbers).sort_unstable_by(f64::total_cmp);
            start.elapsed().as_micros().max(1)
        };
        (0..50).map(attempt).min().unwrap_or(1) as f64 / 1e6
    });
    *PACE
}
