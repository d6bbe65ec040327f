//! Numbers for people.

use matheur_stats::Interval;

pub(crate) const ABSENT: &str = "–";

/// Three significant digits, and no fewer than the whole part has.
pub(crate) fn short(value: f64) -> String {
    match value.abs() {
        0.0 => "0".to_owned(),
        size if !size.is_finite() => if size.is_nan() { ABSENT } else { "∞" }.to_owned(),
        size if !(1e-4..1e15).contains(&size) => format!("{value:.2e}"),
        size => format!("{value:.*}", (2.0 - size.log10().floor()).max(0.0) as usize),
    }
}

/// Up to six decimals, without trailing zeros.
pub(crate) fn full(value: f64) -> String {
    if value != 0.0 && value.abs() < 1e-3 {
        return format!("{value:.5e}");
    }
    format!("{:.6}", value + 0.0).trim_end_matches('0').trim_end_matches('.').to_owned()
}

pub(crate) fn maybe(value: Option<f64>, show: fn(f64) -> String) -> String {
    value.map_or(ABSENT.to_owned(), show)
}

pub(crate) fn with_interval(value: f64, interval: Option<Interval>) -> String {
    let range = interval.map(|it| format!(" ({} to {})", short(it.low), short(it.high)));
    short(value) + &range.unwrap_or_default()
}

/// A p-value that comes from numerical integration, which cannot tell smaller ones apart.
pub(crate) fn integrated(p: f64) -> String {
    if p < 1e-8 { "<1e-8".to_owned() } else { short(p) }
}

/// "1 run", "2 runs".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "a, b and c", cut short after five.
pub(crate) fn series(names: &[impl AsRef<str>]) -> String {
    let mut names: Vec<String> = names.iter().map(|it| it.as_ref().to_owned()).collect();
    if names.len() > 6 {
        let more = names.split_off(5).len();
        names.push(format!("{more} more"));
    }
    whole_series(&names)
}

pub(crate) fn whole_series(names: &[String]) -> String {
    match names {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_numbers_keep_three_digits() {
        let shown = [0.0, 1.862e-9, 0.012345, -2.5, 123456.7, f64::INFINITY].map(short);
        assert_eq!(shown, ["0", "1.86e-9", "0.0123", "-2.50", "123457", "∞"]);
        assert_eq!([100.0, -0.0, 0.25].map(full), ["100", "0", "0.25"]);
    }
}
