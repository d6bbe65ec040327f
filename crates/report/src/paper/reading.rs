//! The points that a paper leaves open, and a claim's verdict over their readings.

use serde::Deserialize;

use super::claim::{Claim, ClaimVerdict, Judgement, judge};
use super::labels::{DEFAULT, READING};
use super::observation::{Observation, under};
use super::quantity::Quantity;
use crate::page::Block;
use crate::page::number::series;

/// A choice that the paper does not make.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct OpenPoint {
    name: String,
    /// What we do, and why the text supports it.
    default: String,
    pub(crate) readings: Vec<Reading>,
}

/// Another way to make that choice.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Reading {
    pub(crate) id: String,
    text: String,
    /// The text allows it, so that it can leave a claim undecided.
    pub(crate) plausible: bool,
    /// The experiments that run it, in any profile.
    #[serde(skip)]
    pub(crate) experiments: Vec<String>,
}

/// The verdict on a claim, with all that it depends on.
pub(crate) struct Finding<'a> {
    pub(crate) claim: &'a Claim,
    pub(crate) claim_verdict: ClaimVerdict,
    pub(crate) default: Judgement,
    /// Under each other reading that has runs for it.
    pub(crate) others: Vec<(&'a Reading, Judgement)>,
    /// Why the runs of the default reading do not decide it.
    pub(crate) doubt: Option<String>,
    pub(crate) depends_on_machine: bool,
}

impl<'a> Finding<'a> {
    pub(crate) fn new(
        claim: &'a Claim,
        quantity: &Quantity,
        points: &'a [OpenPoint],
        all: &[Observation],
    ) -> Self {
        let all = Vec::from_iter(
            all.iter().filter(|it| it.group.experiment == quantity.experiment).cloned(),
        );
        let compares_readings = claim.factor.as_deref() == Some(READING);
        let default = match compares_readings {
            true => judge(claim, quantity, &all),
            false => judge(claim, quantity, &under(DEFAULT, &all)),
        };
        let mut finding = Self {
            claim,
            claim_verdict: default.claim_verdict,
            depends_on_machine: default.basis.depends_on_machine,
            default,
            others: Vec::new(),
            doubt: None,
        };
        let mut choices = Vec::new();
        for point in points.iter().filter(|_| !compares_readings) {
            let mut dissent = Vec::new();
            for reading in &point.readings {
                let disagrees = finding.hear(reading, quantity, &under(&reading.id, &all));
                dissent.extend((disagrees && reading.plausible).then_some(reading.id.as_str()));
            }
            if !dissent.is_empty() {
                choices.push((point.name.as_str(), dissent));
            }
        }
        let mut doubts = Vec::from_iter(dependence(&choices));
        // Our own questions have no paper's effort to match.
        let needs_effort = claim.needs_effort && finding.claim_verdict == ClaimVerdict::Holds
            || claim.section.is_some() && finding.claim_verdict == ClaimVerdict::DoesNotHold;
        if needs_effort && finding.default.basis.lacks_effort {
            doubts.insert(0, "These runs had less effort than the paper's.".to_owned());
        }
        if !doubts.is_empty() {
            (finding.claim_verdict, finding.doubt) =
                (ClaimVerdict::Undecided, Some(doubts.join(" ")));
        }
        finding
    }

    /// Adds the judgement under `reading`, and tells whether it keeps the default's from standing.
    /// To hold, a claim must not be contradicted. To fail, it must fail under every reading.
    fn hear(&mut self, reading: &'a Reading, quantity: &Quantity, runs: &[Observation]) -> bool {
        if runs.is_empty() {
            let may_matter = reading.experiments.is_empty()
                || reading.experiments.contains(&quantity.experiment);
            return may_matter
                && self.claim.section.is_some()
                && self.claim_verdict == ClaimVerdict::DoesNotHold;
        }
        let judgement = judge(self.claim, quantity, runs);
        if !judgement.basis.has_other_reading {
            return false;
        }
        let disagrees = match self.claim_verdict {
            ClaimVerdict::Holds => judgement.claim_verdict == ClaimVerdict::DoesNotHold,
            ClaimVerdict::DoesNotHold => judgement.claim_verdict != ClaimVerdict::DoesNotHold,
            ClaimVerdict::Undecided => judgement.claim_verdict != ClaimVerdict::Undecided,
        };
        self.depends_on_machine |= reading.plausible && judgement.basis.depends_on_machine;
        self.others.push((reading, judgement));
        disagrees
    }
}

/// The sentence that names the open choices behind a verdict, each with its dissenting readings.
fn dependence(choices: &[(&str, Vec<&str>)]) -> Option<String> {
    let named = Vec::from_iter(choices.iter().map(|(choice, readings)| {
        let noun = if readings.len() == 1 { "reading" } else { "readings" };
        format!("“{choice}” (see the {noun} {})", series(readings))
    }));
    match named.as_slice() {
        [] => None,
        [only] => Some(format!("The verdict depends on the open choice {only}.")),
        all => Some(format!("The verdict depends on these open choices: {}.", series(all))),
    }
}

/// The section that lists every reading.
pub(crate) fn describe(points: &[OpenPoint], all: &[Observation]) -> Vec<Block> {
    let line = |reading: &Reading| {
        let has_runs = all.iter().any(|it| it.level(READING) == reading.id);
        let remarks =
            [(!reading.plausible, " (not the paper's)"), (!has_runs, " (not run in this profile)")];
        let remarks = String::from_iter(remarks.into_iter().filter(|it| it.0).map(|it| it.1));
        format!("{}{remarks}: {}", reading.id, reading.text)
    };
    let item = |point: &OpenPoint| {
        let lines = [format!("{DEFAULT}: {}", point.default)].into_iter();
        (point.name.clone(), lines.chain(point.readings.iter().map(line)).collect())
    };
    match points.is_empty() {
        true => Vec::new(),
        false => vec![
            Block::Heading(2, "What the paper leaves open".to_owned()),
            Block::List(points.iter().map(item).collect()),
        ],
    }
}

#[cfg(test)]
mod tests {
    use matheur_core::TomlFile;

    use super::*;
    use crate::paper::fixture::{Runs, quantity};

    const LOW: &[f64] = &[1.0, 1.1, 0.9];
    const NOISY: &[f64] = &[0.0, 4.0, 2.0];
    const HIGH: &[f64] = &[3.0, 3.1, 2.9];

    /// The verdict on "a is below b", where b gives 2 and a gives `default`, or under the one other
    /// reading `other`.
    fn verdict(
        default: &[f64],
        other: Option<&[f64]>,
        keys: [&str; 2],
        has_effort: bool,
    ) -> (ClaimVerdict, String) {
        let mut groups = vec![("a", "s/1", default), ("b", "s/1", &[2.0; 3][..])];
        groups.extend(other.map(|it| ("a@late", "s/1", it)));
        let runs = Runs::new(&groups);
        let mut observed = runs.observed();
        observed.iter_mut().for_each(|it| it.has_effort = has_effort);
        let claim = format!(
            "id = ''\nstatement = ''\nsection = '4'\nquantity = ''\nfactor = 'label'\nlevel = 'a'\nis = 'lowest'\n{}",
            keys[0]
        );
        let point = format!(
            "name = 'Reset'\ndefault = ''\nreadings = [{{ id = 'late', text = '', {} }}]",
            keys[1]
        );
        let claim = TomlFile::new("", &claim).parse().unwrap();
        let points = [TomlFile::new("", &point).parse().unwrap()];
        let finding = Finding::new(&claim, &quantity("", "value\n"), &points, &observed);
        (finding.claim_verdict, finding.doubt.unwrap_or_default())
    }

    #[test]
    fn a_claim_fails_only_under_every_plausible_reading() {
        let plausible = |default, other| verdict(default, other, ["", "plausible = true"], true);
        assert_eq!(plausible(HIGH, Some(HIGH)).0, ClaimVerdict::DoesNotHold);
        assert_eq!(plausible(LOW, Some(NOISY)).0, ClaimVerdict::Holds);
        for (default, other) in [
            (HIGH, Some(LOW)),
            (HIGH, Some(NOISY)),
            (HIGH, None),
            (LOW, Some(HIGH)),
            (NOISY, Some(LOW)),
        ] {
            let doubt =
                "The verdict depends on the open choice “Reset” (see the reading late).".to_owned();
            assert_eq!(plausible(default, other), (ClaimVerdict::Undecided, doubt));
        }
        assert_eq!(
            verdict(HIGH, Some(LOW), ["", "plausible = false"], true).0,
            ClaimVerdict::DoesNotHold
        );
    }

    #[test]
    fn several_open_choices_share_one_sentence() {
        assert_eq!(
            dependence(&[("Reset", vec!["late"]), ("Size", vec!["small", "large"])]).unwrap(),
            "The verdict depends on these open choices: “Reset” (see the reading late) and \
             “Size” (see the readings small and large)."
        );
    }

    #[test]
    fn a_claim_fails_only_with_the_effort_of_the_paper() {
        let with_less = |values, keys| verdict(values, None, [keys, "plausible = false"], false).0;
        assert_eq!(with_less(HIGH, ""), ClaimVerdict::Undecided);
        assert_eq!(with_less(LOW, ""), ClaimVerdict::Holds);
        assert_eq!(with_less(LOW, "needs_effort = true"), ClaimVerdict::Undecided);
    }
}
