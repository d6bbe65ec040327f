//! Our runs beside a rival's published table: best against best, and mean against mean.

use matheur_data::{Printed, PublishedRow, ReferenceKind};
use matheur_lab::Rival;
use matheur_stats::{ALPHA, Wilcoxon, holm, mean};
use serde::Serialize;

use super::{Study, heading};
use crate::page::Block;
use crate::page::number::{ABSENT, counted, full, maybe, series, short};
use crate::results::{Instance, Run};

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Statistic {
    Best,
    Mean,
}

/// One of our variants against one column of a rival.
#[derive(Serialize)]
pub(super) struct Match<'a> {
    algorithm: &'a str,
    rival: &'a str,
    statistic: Statistic,
    wins: usize,
    ties: usize,
    losses: usize,
    /// None where a test would be unfair.
    wilcoxon_p: Option<f64>,
    adjusted_p: Option<f64>,
    rank_biserial: f64,
    better: Option<&'a str>,
}

pub(super) struct Published<'a> {
    study: &'a Study<'a>,
    pub(super) matches: Vec<Match<'a>>,
    pub(super) warnings: Vec<String>,
}

impl Statistic {
    fn word(self) -> &'static str {
        if self == Self::Best { "best" } else { "mean" }
    }

    fn printed(self, row: &PublishedRow) -> Option<Printed> {
        if self == Self::Best { row.best } else { row.mean }
    }

    /// Those that the rival has.
    fn of(rival: &Rival) -> impl Iterator<Item = Self> {
        let is_printed = |own: &Self| rival.rows.values().any(|row| own.printed(row).is_some());
        [Self::Best, Self::Mean].into_iter().filter(is_printed)
    }
}

impl<'a> Published<'a> {
    pub(super) fn new(study: &'a Study<'a>) -> Self {
        let mut published = Self { study, matches: Vec::new(), warnings: Vec::new() };
        let variants = study.results.control().map_or(study.order.clone(), |control| vec![control]);
        for rival in &study.results.published {
            let doubt = published.doubt(rival);
            for statistic in Statistic::of(rival) {
                let obstacle = doubt.clone().or_else(|| published.unequal_runs(rival, statistic));
                for &variant in &variants {
                    published.matches.push(published.test(
                        rival,
                        statistic,
                        variant,
                        obstacle.is_none(),
                    ));
                }
                published.warnings.extend(obstacle);
            }
        }
        published.warnings.dedup();
        let plain: Vec<f64> = published.matches.iter().filter_map(|own| own.wilcoxon_p).collect();
        let tested = published.matches.iter_mut().filter(|own| own.wilcoxon_p.is_some());
        for (own, p) in tested.zip(holm(&plain)) {
            own.adjusted_p = Some(p);
            own.better = (p < ALPHA).then_some(if own.rank_biserial > 0.0 {
                own.algorithm
            } else {
                own.rival
            });
        }
        published
    }

    /// The instances that the rival has, each with its place and its row.
    fn rows(
        &self,
        rival: &'a Rival,
    ) -> impl Iterator<Item = (usize, &'a Instance, &'a PublishedRow)> {
        let instances = self.study.results.instances.iter().enumerate();
        instances.filter_map(|(place, instance)| {
            Some((place, instance, rival.rows.get(&instance.name)?))
        })
    }

    fn runs(&self, instance: usize, variant: usize) -> &'a [Run] {
        let group = self.study.scores.groups[instance][variant];
        group.map_or(&[], |group| &self.study.results.groups[group].runs)
    }

    /// None without a solution, or for a mean with a failed run.
    fn ours(
        &self,
        rival: &Rival,
        statistic: Statistic,
        instance: usize,
        variant: usize,
    ) -> Option<f64> {
        let (runs, sense) =
            (self.runs(instance, variant), self.study.results.instances[instance].sense);
        if statistic == Statistic::Mean {
            return mean(&runs.iter().map(Run::objective).collect::<Option<Vec<_>>>()?);
        }
        let most = rival.runs.map_or(usize::MAX, |runs| runs.get() as usize);
        let objectives = runs.iter().take(most).filter_map(Run::objective);
        objectives.min_by(|&one, &other| sense.excess(one, other).total_cmp(&0.0))
    }

    fn test(
        &self,
        rival: &'a Rival,
        statistic: Statistic,
        variant: usize,
        is_fair: bool,
    ) -> Match<'a> {
        let excess = |(place, instance, row): (usize, &Instance, &PublishedRow)| {
            let printed =
                statistic.printed(row).filter(|_| !self.runs(place, variant).is_empty())?;
            // A failure ranks below every solution.
            let Some(ours) = self.ours(rival, statistic, place, variant) else {
                return Some(1e300);
            };
            let margin = instance.margin(printed.value).max(printed.rounding);
            Some(matheur_stats::gap_percent(ours, printed.value, margin, instance.sense))
        };
        let excesses: Vec<f64> = self.rows(rival).filter_map(excess).collect();
        let test = Wilcoxon::new(&excesses, &vec![0.0; excesses.len()]);
        Match {
            algorithm: self.study.label(variant),
            rival: &rival.label,
            statistic,
            wins: test.wins,
            ties: test.ties,
            losses: test.losses,
            wilcoxon_p: is_fair.then_some(test.p),
            adjusted_p: None,
            rank_biserial: test.rank_biserial,
            better: None,
        }
    }

    /// More runs have a better best.
    fn unequal_runs(&self, rival: &'a Rival, statistic: Statistic) -> Option<String> {
        let variants = 0..self.study.results.variants.len();
        let counts = self
            .rows(rival)
            .flat_map(|(at, ..)| variants.clone().map(move |own| self.runs(at, own).len()));
        let fewest =
            counts.filter(|&count| count > 0).min().filter(|_| statistic == Statistic::Best)?;
        let cause = match rival.runs {
            None => "its `runs` are not given".to_owned(),
            Some(runs) if fewest < runs.get() as usize => {
                format!("it had {runs} runs, and ours had {fewest}")
            }
            Some(_) => return None,
        };
        Some(format!(
            "The best values of {} are not tested, since {cause}, and more runs have a better best.",
            rival.label
        ))
    }

    /// Why its values cannot be objectives of these instances.
    fn doubt(&self, rival: &'a Rival) -> Option<String> {
        let (mut near, mut far) = (0, 0);
        for (place, instance, row) in self.rows(rival) {
            let margin = |own: Printed| instance.margin(own.value).max(own.rounding);
            let beats =
                |own: Printed, other: f64| instance.sense.excess(other, own.value) > margin(own);
            let Some(printed) = row.best.or(row.mean) else { continue };
            let optimum =
                instance.reference.as_ref().filter(|own| own.kind == ReferenceKind::Optimum);
            let cause = match (optimum, row.best.zip(row.mean)) {
                (Some(optimum), _) if beats(printed, optimum.value) => {
                    format!(
                        "its {} on {} beats the optimum {}",
                        full(printed.value),
                        instance.name,
                        full(optimum.value)
                    )
                }
                (_, Some((best, mean)))
                    if beats(mean, instance.sense.worsen(best.value, -best.rounding)) =>
                {
                    format!("its mean on {} is better than its best value", instance.name)
                }
                _ => {
                    let ours =
                        self.study.scores.measures[place].reference.filter(|&own| own != 0.0);
                    let is_near =
                        ours.is_none_or(|ours| (0.1..10.0).contains(&(printed.value / ours)));
                    *if is_near { &mut near } else { &mut far } += 1;
                    continue;
                }
            };
            return Some(format!("{} is not tested, since {cause}.", rival.label));
        }
        (far > near).then(|| format!(
            "{} is not tested, since most of its values are of another size than ours. They must be objectives, and not gaps.",
            rival.label
        ))
    }

    /// One for each rival's column that was tested.
    pub(super) fn sentences(&self) -> Vec<String> {
        let columns = self
            .matches
            .chunk_by(|one, other| (one.rival, one.statistic) == (other.rival, other.statistic));
        let sentence = |matches: &[Match]| {
            let Match { rival, statistic, wins, ties, losses, .. } = matches[0];
            let kinds = [
                (1, "significantly better"),
                (-1, "significantly worse"),
                (0, "not significantly different"),
            ];
            let findings = kinds.into_iter().filter_map(|(side, words)| {
                let side_of =
                    |own: &Match| own.better.map_or(0, |_| own.rank_biserial.signum() as i32);
                let names: Vec<&str> = matches
                    .iter()
                    .filter(|own| side_of(own) == side)
                    .map(|own| own.algorithm)
                    .collect();
                let verb = if names.len() == 1 { "is" } else { "are" };
                (!names.is_empty()).then(|| format!("{} {verb} {words}", series(&names)))
            });
            let findings = Vec::from_iter(findings).join(", and ");
            format!(
                "Against the published {} values of {rival} on {}, {findings}.",
                statistic.word(),
                counted(wins + ties + losses, "instance")
            )
        };
        columns.filter(|matches| matches[0].wilcoxon_p.is_some()).map(sentence).collect()
    }

    pub(super) fn tests(&self) -> Vec<Block> {
        if self.matches.is_empty() {
            return Vec::new();
        }
        let row = |own: &Match| {
            let undecided = if own.wilcoxon_p.is_some() { "cannot tell" } else { "not tested" };
            vec![
                own.algorithm.to_owned(),
                format!("{} (published)", own.rival),
                own.statistic.word().to_owned(),
                format!("{} / {} / {}", own.wins, own.ties, own.losses),
                maybe(own.adjusted_p, short),
                own.better.unwrap_or(undecided).to_owned(),
            ]
        };
        let note = "A rival's values were not run or checked here, and its budget and machine were not ours. So it takes \
                    no part in the other tests, and its seconds are never tested. Each row is Wilcoxon's test of the \
                    relative differences, adjusted by Holm's method for these rows. Values within the rival's rounding tie.";
        let header = ["A", "B", "values", "A wins / ties / losses", "Holm p", "better"];
        [
            heading("Against published results", note.to_owned()),
            vec![Block::table(&header, self.matches.iter().map(row))],
        ]
        .concat()
    }

    /// The rival's table, with our values beside it.
    pub(super) fn table(&self, rival: &'a Rival) -> Vec<Block> {
        let (order, label) = (&self.study.order, &rival.label);
        let has_seconds = rival.rows.values().any(|row| row.seconds.is_some());
        let mut header = vec!["instance".to_owned()];
        for word in Statistic::of(rival).map(Statistic::word) {
            header.push(format!("{label} (published) {word}"));
            header.extend(
                order.iter().map(|&variant| format!("{} {word}", self.study.label(variant))),
            );
        }
        header.extend(has_seconds.then(|| format!("{label} (published) seconds")));
        let row = |(place, instance, row): (usize, &Instance, &PublishedRow)| {
            let mut cells = vec![instance.name.clone()];
            for statistic in Statistic::of(rival) {
                cells.push(statistic.printed(row).map_or(ABSENT.to_owned(), |own| full(own.value)));
                let ours = order.iter().map(|&variant| self.ours(rival, statistic, place, variant));
                cells.extend(ours.map(|value| maybe(value, |own| full(rounded(own)))));
            }
            cells.extend(has_seconds.then(|| maybe(row.seconds, full)));
            cells
        };
        let runs = rival.runs.map_or("all our runs".to_owned(), |runs| {
            format!("at most {}", counted(runs.get() as usize, "run"))
        });
        let instances = counted(self.study.results.instances.len(), "instance");
        let mut note = format!("The objectives on {} of {instances}.", rival.rows.len());
        if Statistic::of(rival).any(|statistic| statistic == Statistic::Best) {
            note += &format!(" Our best value is that of {runs}.");
        }
        let header: Vec<&str> = header.iter().map(String::as_str).collect();
        [
            heading(&format!("Beside {label}"), note),
            vec![Block::table(&header, self.rows(rival).map(row))],
        ]
        .concat()
    }
}

/// To eight digits, since a mean has endless ones.
fn rounded(value: f64) -> f64 {
    format!("{value:.7e}").parse().unwrap_or(value)
}
