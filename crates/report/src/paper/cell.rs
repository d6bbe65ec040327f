//! One published value beside ours, with the verdict.

use std::fmt;

use matheur_stats::Interval;

use super::labels::Filter;
use super::quantity::{Exclusion, Quantity, Summary};
use super::sample::{Sample, statistic};
use crate::page::Tone;

const LESS_EFFORT: &str = "ours is worse, but had less effort than the paper's";

/// How our figure stands to the published one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    Matches,
    Differs,
    Consistent,
    Better,
    Worse,
    NotComparable,
    NotRun,
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Matches => "matches",
            Self::Differs => "differs",
            Self::Consistent => "consistent",
            Self::Better => "better",
            Self::Worse => "worse",
            Self::NotComparable => "not comparable",
            Self::NotRun => "not run",
        })
    }
}

impl Verdict {
    pub(crate) fn tone(self) -> Tone {
        match self {
            Self::Matches | Self::Consistent => Tone::Agrees,
            Self::Differs => Tone::Differs,
            Self::Better => Tone::Better,
            Self::Worse => Tone::Worse,
            Self::NotComparable => Tone::Open,
            Self::NotRun => Tone::Absent,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub(crate) ours: Option<f64>,
    /// Where the published value should lie if the paper's runs were like ours.
    pub(crate) interval: Option<Interval>,
    pub(crate) sample: Sample,
    pub(crate) published: Option<f64>,
    /// The rows of the paper's table behind that figure.
    pub(crate) published_rows: Vec<usize>,
    pub(crate) verdict: Verdict,
    /// Why it is not comparable, or not run.
    pub(crate) reason: Option<String>,
}

impl Cell {
    pub(crate) fn new(quantity: &Quantity, filter: &Filter, sample: Sample) -> Self {
        let source = &quantity.published;
        let published_rows = source.rows(filter);
        let count = match quantity.other_instances {
            Some(count) => count.get().saturating_mul(published_rows.len().max(1) as u32),
            None => source.repetitions,
        };
        let is_random = quantity.best().is_some() || quantity.other_instances.is_some();
        let has_interval = is_random && source.is_declared();
        let mut cell = Self {
            ours: sample.figure(quantity),
            interval: has_interval.then(|| sample.expected(quantity, count)).flatten(),
            sample,
            published: source.value(filter),
            published_rows,
            verdict: Verdict::NotRun,
            reason: None,
        };
        let (verdict, reason) = match cell.sample.finished {
            0 => {
                (Verdict::NotRun, cell.declared(&quantity.not_run, quantity).or(cell.sample.flaw()))
            }
            _ => match cell.judge(quantity) {
                Ok(verdict) => (verdict, None),
                Err(reason) => (Verdict::NotComparable, Some(reason)),
            },
        };
        (cell.verdict, cell.reason) = (verdict, reason.map(str::to_owned));
        cell
    }

    /// By how much an exact value may miss the published one. That is under one unit of its last digit,
    /// since some tables cut digits off instead of rounding.
    pub(crate) fn allowance(quantity: &Quantity, published: f64) -> f64 {
        let last_digit = (2.0 - 1e-6) * quantity.published.rounding();
        quantity.tolerance.map_or(last_digit, |tolerance| tolerance * published.abs())
    }

    pub(crate) fn is_worse_with_less_effort(&self) -> bool {
        self.reason.as_deref() == Some(LESS_EFFORT)
    }

    pub(crate) fn is_judged(&self) -> bool {
        !matches!(self.verdict, Verdict::NotComparable | Verdict::NotRun)
    }

    /// The verdict, or why there is none.
    fn judge<'a>(&self, quantity: &'a Quantity) -> Result<Verdict, &'a str> {
        let (sample, source) = (&self.sample, &quantity.published);
        if sample.has_rejected && quantity.is_exact() {
            return Ok(Verdict::Differs);
        }
        if let Some(reason) = sample.flaw().or(self.declared(&quantity.not_comparable, quantity)) {
            return Err(reason);
        }
        let (ours, published) =
            self.ours.zip(self.published).ok_or("we have no published value for it")?;
        if quantity.is_time() {
            return Err("seconds on another machine, with another solver");
        } else if sample.lacks_rows {
            return Err("this profile runs only a part of what is behind the paper's mean");
        } else if quantity.is_exact() {
            let is_equal = (ours - published).abs() <= Self::allowance(quantity, published);
            return Ok(if is_equal { Verdict::Matches } else { Verdict::Differs });
        }
        let Some(interval) = self.interval else {
            return Err(match (quantity.other_instances, quantity.best()) {
                (Some(_), _) => "one instance gives no interval",
                (_, Some(_)) => "one repetition gives no interval",
                _ => "the published value is there for reference, and is not of the same method",
            });
        };
        let is_below =
            interval.high < published - source.slack(&self.published_rows) - source.rounding();
        if !is_below && interval.low <= published + source.rounding() {
            return Ok(Verdict::Consistent);
        }
        let has_fewer_runs = sample.values.len() < source.repetitions as usize;
        let is_point = interval.high - interval.low <= 1e-9 * ours.abs();
        match quantity.best() {
            _ if is_point && quantity.other_instances.is_some() => {
                Err("all our instances give one value, and so no interval for others")
            }
            _ if is_point && has_fewer_runs && statistic(quantity) == Summary::Mean => {
                Err("our few runs agree, and so give no interval for the mean of more")
            }
            None => Ok(Verdict::Differs),
            Some(best) if is_below == (best == Summary::Least) => Ok(Verdict::Better),
            _ if sample.lacks_effort => Err(LESS_EFFORT),
            _ if has_fewer_runs && is_point => {
                Err("our few runs agree, and so say nothing of the best of more")
            }
            _ => Ok(Verdict::Worse),
        }
    }

    /// The first declared reason that applies to one of its published rows.
    fn declared<'a>(&self, reasons: &'a [Exclusion], quantity: &Quantity) -> Option<&'a str> {
        let rows = || self.published_rows.iter().map(|&it| quantity.published.row(it));
        let applies = reasons.iter().find(|it| rows().any(|row| it.filter.passes(&row.labels)));
        applies.map(|it| it.reason.as_str())
    }
}

#[cfg(test)]
mod tests {
    use matheur_text::FileSet;

    use super::*;

    /// The verdict on our `values` where the paper prints 1.00, as a mean of ten runs.
    fn verdict(measure: &str, values: &[f64], change: fn(&mut Sample)) -> Verdict {
        let (measure, more) = measure.split_once(' ').unwrap_or((measure, ""));
        let declared = format!(
            "label = ''\nexperiment = ''\nmeasure = '{measure}'\ndecimals = 2\n{more}\n\
             published = {{ file = 't.csv', column = 'value', decimals = 2, repetitions = 10 }}"
        );
        let file_set = FileSet::new([("p/t.csv", "value\n1.00\n")]);
        let mut quantity: Quantity = matheur_text::TomlFile::new("", &declared).parse().unwrap();
        quantity.published.load(&file_set, "p", &Filter::default()).unwrap();
        let (planned, finished) = (values.len(), values.len());
        let mut sample = Sample { values: values.to_vec(), planned, finished, ..Sample::default() };
        change(&mut sample);
        Cell::new(&quantity, &Filter::default(), sample).verdict
    }

    #[test]
    fn a_gap_is_judged_by_its_interval() {
        assert_eq!(verdict("gap", &[0.4, 0.5, 0.6], |_| ()), Verdict::Better);
        assert_eq!(verdict("gap", &[0.0, 0.5, 1.0], |_| ()), Verdict::Consistent);
        assert_eq!(verdict("gap", &[1.004, 1.004], |_| ()), Verdict::Consistent);
        assert_eq!(verdict("gap", &[1.006; 10], |_| ()), Verdict::Worse);
        assert_eq!(verdict("gap", &[0.0; 3], |_| ()), Verdict::NotComparable);
        assert_eq!(verdict("gap", &[1.0], |_| ()), Verdict::NotComparable);
    }

    #[test]
    fn the_best_of_ten_runs_may_lie_further_out_than_their_mean() {
        let ours = [1.2, 1.3, 1.4, 1.3, 1.3];
        assert_eq!(verdict("objective", &ours, |_| ()), Verdict::NotComparable);
        assert_eq!(verdict("objective is_cost = true", &ours, |_| ()), Verdict::Worse);
        let best = "objective is_cost = true\nover_runs = 'least'";
        assert_eq!(verdict(best, &ours, |_| ()), Verdict::Consistent);
    }

    #[test]
    fn an_upper_limit_is_beaten_only_below_the_least_that_it_stands_for() {
        let text = "label = ''\nmeasure = 'gap'\ndecimals = 1\n\
                    published = { file = 't.csv', column = 'gap', least = 'low', decimals = 1 }";
        let mut quantity: Quantity = matheur_text::TomlFile::new("", text).parse().unwrap();
        let all = Filter::default();
        quantity
            .published
            .load(&FileSet::new([("p/t.csv", "gap,low\n5.0,3.0\n")]), "p", &all)
            .unwrap();
        let verdicts = [2.0, 4.0, 6.0].map(|it| {
            let sample =
                Sample { values: vec![it; 3], planned: 3, finished: 3, ..Sample::default() };
            Cell::new(&quantity, &all, sample).verdict
        });
        assert_eq!(verdicts, [Verdict::Better, Verdict::Consistent, Verdict::Worse]);
    }

    #[test]
    fn a_profit_is_better_when_it_is_higher() {
        let profit = "objective is_profit = true";
        assert_eq!(verdict(profit, &[1.4, 1.5, 1.6], |_| ()), Verdict::Better);
        let best = "objective is_profit = true\nover_runs = 'most'";
        assert_eq!(verdict(best, &[0.8, 0.7, 0.6, 0.7, 0.7], |_| ()), Verdict::Consistent);
        assert_eq!(verdict(best, &[0.3, 0.2, 0.1, 0.2, 0.2], |_| ()), Verdict::Worse);
    }

    #[test]
    fn worse_needs_the_effort_of_the_paper_and_better_does_not() {
        assert_eq!(verdict("gap", &[2.0; 10], |it| it.lacks_effort = true), Verdict::NotComparable);
        assert_eq!(verdict("gap", &[0.0; 10], |it| it.lacks_effort = true), Verdict::Better);
    }

    #[test]
    fn two_equal_runs_do_not_refute_the_best_of_ten() {
        let best = "gap over_runs = 'least'";
        assert_eq!(verdict(best, &[2.0; 2], |_| ()), Verdict::NotComparable);
        assert_eq!(verdict(best, &[2.0; 10], |_| ()), Verdict::Worse);
    }

    #[test]
    fn a_mean_optimum_on_other_instances_is_judged_by_its_interval() {
        let class = "optimum other_instances = 5";
        assert_eq!(verdict(class, &[0.5, 1.0, 2.0], |_| ()), Verdict::Consistent);
        assert_eq!(verdict(class, &[0.0; 5], |_| ()), Verdict::NotComparable);
        assert_eq!(verdict(class, &[1.9, 2.0, 2.1], |_| ()), Verdict::Differs);
    }

    #[test]
    fn an_optimum_must_agree_to_the_last_digit() {
        assert_eq!(verdict("optimum", &[1.009], |_| ()), Verdict::Matches);
        assert_eq!(verdict("optimum", &[0.98], |_| ()), Verdict::Differs);
        assert_eq!(verdict("optimum", &[1.0], |it| it.has_rejected = true), Verdict::Differs);
    }

    #[test]
    fn flawed_samples_and_seconds_get_no_verdict() {
        assert_eq!(verdict("optimum", &[], |_| ()), Verdict::NotRun);
        assert_eq!(verdict("optimum", &[1.0], |it| it.lacking = 1), Verdict::NotComparable);
        assert_eq!(verdict("optimum", &[1.0], |it| it.planned = 2), Verdict::NotComparable);
        assert_eq!(
            verdict("optimum", &[1.0], |it| it.has_stand_ins = true),
            Verdict::NotComparable
        );
        assert_eq!(verdict("seconds", &[1.0, 1.0], |_| ()), Verdict::NotComparable);
    }
}
