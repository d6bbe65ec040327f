//! The verdict on a claim: from the runs of the default reading, its control, and the paper's own table.

use std::collections::BTreeSet;

use super::claim::{Bearing, Claim, Judgement, Kind, judge, judge_table};
use super::declaration::Declaration;
use super::labels::{DEFAULT, READING};
use super::observation::{Observation, replaced, under};
use super::reading::{OpenPoint, Reading};
use crate::page::Tone;
use crate::page::number::series;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ruling {
    Holds,
    NotReproduced,
    DoesNotHold,
    Undecided,
}

impl Ruling {
    pub(crate) const ALL: [Self; 4] =
        [Self::Holds, Self::NotReproduced, Self::DoesNotHold, Self::Undecided];

    /// As JSON and CSV have it.
    pub(crate) fn key(self) -> &'static str {
        ["holds", "not-reproduced", "does-not-hold", "undecided"][self as usize]
    }

    pub(crate) fn word(self, kind: Kind) -> &'static str {
        let words = match kind {
            Kind::Claim => ["reproduced", "not reproduced", "contradicted", "inconclusive"],
            Kind::Theorem => ["confirmed", "violated", "violated", "inconclusive"],
            Kind::Question => ["yes", "no", "no", "inconclusive"],
        };
        words[self as usize]
    }

    pub(crate) fn tone(self) -> Tone {
        [Tone::Agrees, Tone::Worse, Tone::Differs, Tone::Open][self as usize]
    }
}

/// The verdict on a claim, with all that it depends on.
pub(crate) struct Finding<'a> {
    pub(crate) claim: &'a Claim,
    pub(crate) ruling: Ruling,
    pub(crate) default: Judgement,
    pub(crate) control: Option<Judgement>,
    /// The same test of the paper's own values.
    pub(crate) table: Option<Judgement>,
    /// Under each other reading that has runs for it.
    pub(crate) others: Vec<(&'a Reading, Judgement)>,
    /// Why it has this verdict, where its test does not say.
    pub(crate) doubt: Option<String>,
    pub(crate) is_on_our_instances: bool,
    pub(crate) depends_on_machine: bool,
}

impl<'a> Finding<'a> {
    pub(crate) fn new(claim: &'a Claim, declaration: &'a Declaration, all: &[Observation]) -> Self {
        let runs_of = |claim: &Claim| {
            let experiment = &declaration.quantities[&claim.quantity].experiment;
            Vec::from_iter(all.iter().filter(|it| it.group.experiment == *experiment).cloned())
        };
        let test = |claim: &Claim, reading: &str| {
            let (quantity, runs) = (&declaration.quantities[&claim.quantity], runs_of(claim));
            let compares_readings = claim.factor.as_deref() == Some(READING);
            judge(claim, quantity, &if compares_readings { runs } else { under(reading, &runs) })
        };
        let (quantity, default) = (&declaration.quantities[&claim.quantity], test(claim, DEFAULT));
        let used = Vec::from_iter(all.iter().filter(|it| default.basis.groups.contains(&it.index)));
        let mut finding = Self {
            claim,
            ruling: Ruling::Undecided,
            control: claim.control.as_ref().map(|control| {
                test(&control.test_of(claim), control.reading.as_deref().unwrap_or(DEFAULT))
            }),
            table: judge_table(claim, quantity),
            others: Vec::new(),
            doubt: None,
            is_on_our_instances: quantity.other_instances.is_some()
                || used.iter().any(|it| declaration.is_ours(it.level("data"))),
            depends_on_machine: default.basis.depends_on_machine,
            default,
        };

        let columns = BTreeSet::from_iter(used.iter().map(|it| it.column()));
        let runs = runs_of(claim);
        let mut unheard = Vec::new();
        let readings = declaration.open_points.iter().flat_map(|point| &point.readings);
        for reading in readings.filter(|_| claim.factor.as_deref() != Some(READING)) {
            let has_runs = runs.iter().any(|it| it.level(READING) == reading.id);
            let judgement = has_runs.then(|| test(claim, &reading.id));
            let may_matter = if has_runs {
                !replaced(&reading.id, &runs).is_disjoint(&columns)
            } else {
                reading.experiments.is_empty() || reading.experiments.contains(&quantity.experiment)
            };
            match judgement.filter(|judgement| judgement.basis.has_other_reading) {
                Some(judgement) => finding.others.push((reading, judgement)),
                None if may_matter => unheard.push(reading),
                None => {}
            }
        }
        (finding.ruling, finding.doubt) = finding.rule(&declaration.open_points, &unheard);
        finding
    }

    /// `unheard` are the readings that may matter, and have no runs for it.
    fn rule(&self, points: &[OpenPoint], unheard: &[&Reading]) -> (Ruling, Option<String>) {
        let Self { claim, default, control, table, .. } = self;
        let because = |ruling, reason: &str| (ruling, Some(reason.to_owned()));
        let is_against = |judgement: &Judgement| judgement.bearing == Bearing::Against;
        if claim.kind == Kind::Claim && table.as_ref().is_some_and(is_against) {
            return because(Ruling::DoesNotHold, "The paper's own table is against it.");
        }
        match (default.bearing, control.as_ref().map(|control| control.bearing)) {
            (Bearing::For, Some(Bearing::For)) => {
                because(Ruling::Undecided, "The test passes its control too, and so shows nothing.")
            }
            (Bearing::For, Some(Bearing::Untested)) => {
                because(Ruling::Undecided, "Its control could not be tested.")
            }
            (Bearing::For, _) if claim.needs_effort && default.basis.lacks_effort => because(
                Ruling::Undecided,
                "These runs had less effort than the paper's, which favours the claim.",
            ),
            (Bearing::For, _) => {
                let dissent = self.others.iter().filter(|(_, judgement)| is_against(judgement));
                let choices =
                    choices(points, &Vec::from_iter(dissent.map(|&(reading, _)| reading)));
                let doubt = || format!("Other readings are against it, in {}.", series(&choices));
                (Ruling::Holds, (!choices.is_empty()).then(doubt))
            }
            (Bearing::Against, _) if claim.kind != Kind::Claim => (Ruling::DoesNotHold, None),
            (Bearing::Against, _) => match self.explanations(points, unheard).as_slice() {
                [] => (Ruling::DoesNotHold, None),
                all => because(
                    Ruling::NotReproduced,
                    &format!("Our runs are against it. That may be due to {}.", series(all)),
                ),
            },
            _ => (Ruling::Undecided, default.wanted.clone()),
        }
    }

    /// What, other than a fault of the paper, may have turned our runs against it.
    fn explanations(&self, points: &[OpenPoint], unheard: &[&Reading]) -> Vec<String> {
        let dissent = self.others.iter().filter(|(_, it)| it.bearing != Bearing::Against);
        let readings = dissent.map(|&(reading, _)| reading).chain(unheard.iter().copied());
        let causes = [
            (self.is_on_our_instances, "other instances than the paper's"),
            (self.default.basis.lacks_effort, "less effort than the paper's"),
            (self.depends_on_machine, "our machine"),
        ];
        let causes = causes.into_iter().filter(|&(applies, _)| applies);
        let causes = causes.map(|(_, cause)| cause.to_owned());
        causes.chain(choices(points, &Vec::from_iter(readings))).collect()
    }
}

/// Each open choice that has one of these readings, if the text allows that.
fn choices(points: &[OpenPoint], readings: &[&Reading]) -> Vec<String> {
    let is_named =
        |reading: &&Reading| reading.plausible && readings.iter().any(|it| it.id == reading.id);
    let choice = |point: &OpenPoint| {
        let ids = Vec::from_iter(point.readings.iter().filter(is_named).map(|it| it.id.as_str()));
        let noun = if ids.len() == 1 { "reading" } else { "readings" };
        let choice = format!("the open choice “{}” (see the {noun} {})", point.name, series(&ids));
        (!ids.is_empty()).then_some(choice)
    };
    points.iter().filter_map(choice).collect()
}

#[cfg(test)]
mod tests {
    use matheur_text::TomlFile;

    use super::*;
    use crate::paper::fixture::{Runs, quantity};

    const LOW: &[f64] = &[1.0, 1.1, 0.9];
    const NOISY: &[f64] = &[0.0, 3.0, 1.5];
    const HIGH: &[f64] = &[3.0, 3.1, 2.9];
    const PLAUSIBLE: &str = "[[open_point]]\nname = 'Reset'\ndefault = ''\n\
                             readings = [{ id = 'late', text = '', plausible = true }]";

    /// The claim that a is below b, where b gives 2. The keys may end with further tables.
    struct Paper {
        head: &'static str,
        keys: &'static str,
        table: &'static str,
        has_effort: bool,
    }

    const PLAIN: Paper = Paper { head: "", keys: "", table: "value\n", has_effort: true };

    impl Paper {
        fn declaration(&self) -> Declaration {
            let Self { head, keys, .. } = self;
            let text = format!(
                "title = ''\ncitation = ''\nquantity = {{}}\nexhibit = []\n{head}\n[[claim]]\nid = ''\n\
                 statement = ''\nquantity = ''\nfactor = 'label'\nlevel = 'a'\nis = 'lowest'\n\
                 where.label = ['a', 'b']\n{keys}"
            );
            let mut declaration: Declaration = TomlFile::new("", &text).parse().unwrap();
            declaration.quantities.insert(String::new(), quantity("", self.table));
            declaration
        }

        fn ruling(&self, groups: &[(&'static str, &str, &[f64])]) -> (Ruling, String) {
            let declaration = self.declaration();
            let runs = Runs::new(&[groups, &[("b", "s/1", &[2.0; 3])]].concat());
            let mut observed = runs.observed();
            observed.iter_mut().for_each(|it| it.has_effort = self.has_effort);
            let finding = Finding::new(&declaration.claims[0], &declaration, &observed);
            (finding.ruling, finding.doubt.unwrap_or_default())
        }

        fn with(&self, values: &[f64]) -> (Ruling, String) {
            self.ruling(&[("a", "s/1", values)])
        }
    }

    #[test]
    fn a_test_that_passes_its_control_shows_nothing() {
        let paper =
            Paper { keys: "control = { name = 'random draws', level = 'random' }", ..PLAIN };
        let ruling = |draws| paper.ruling(&[("a", "s/1", LOW), ("random", "s/1", draws)]).0;
        assert_eq!([ruling(HIGH), ruling(LOW)], [Ruling::Holds, Ruling::Undecided]);
        assert_eq!(paper.with(LOW), (Ruling::Undecided, "Its control could not be tested.".into()));
    }

    #[test]
    fn only_the_default_reading_decides_whether_a_claim_is_reproduced() {
        let paper = Paper { keys: PLAUSIBLE, ..PLAIN };
        let ruling =
            |default, late| paper.ruling(&[("a", "s/1", default), ("a@late", "s/1", late)]);
        let (held, doubt) = ruling(LOW, HIGH);
        assert!(held == Ruling::Holds && doubt.contains("“Reset” (see the reading late)"));
        assert_eq!(ruling(HIGH, LOW).0, Ruling::NotReproduced);
        assert_eq!(ruling(HIGH, NOISY).0, Ruling::NotReproduced);
        assert_eq!(ruling(HIGH, HIGH).0, Ruling::DoesNotHold);
        assert_eq!(ruling(NOISY, LOW).0, Ruling::Undecided);
    }

    #[test]
    fn a_claim_is_contradicted_only_if_nothing_else_may_explain_our_runs() {
        assert_eq!(PLAIN.with(HIGH).0, Ruling::DoesNotHold);
        for (paper, cause) in [
            (Paper { has_effort: false, ..PLAIN }, "less effort"),
            (Paper { head: "our_instances = ['s/*']", ..PLAIN }, "other instances"),
            (Paper { keys: PLAUSIBLE, ..PLAIN }, "“Reset”"),
        ] {
            let (ruling, doubt) = paper.with(HIGH);
            assert!(ruling == Ruling::NotReproduced && doubt.contains(cause), "{doubt}");
        }
    }

    #[test]
    fn a_reading_that_ran_only_on_other_instances_may_still_explain_them() {
        let paper = Paper {
            keys: "where.instance = ['s/1']\n[[open_point]]\nname = ''\ndefault = ''\nreadings = [{ id = 'late', text = '', plausible = true }]",
            ..PLAIN
        };
        let ruling = |changed| paper.ruling(&[("a", "s/1", HIGH), (changed, "s/2", HIGH)]).0;
        assert_eq!(
            [ruling("a@late"), ruling("c@late")],
            [Ruling::NotReproduced, Ruling::DoesNotHold]
        );
    }

    #[test]
    fn a_reading_whose_settings_change_its_label_may_still_explain_them() {
        let declaration = Paper { keys: PLAUSIBLE, ..PLAIN }.declaration();
        let runs =
            Runs::new(&[("a", "s/1", HIGH), ("b", "s/1", &[1.0; 3]), ("a@late", "s/1", HIGH)]);
        let mut observed = runs.observed();
        observed[2].labels.insert("label".to_owned(), "a(reset=late)".to_owned());
        observed.iter_mut().for_each(|it| it.has_effort = true);
        let finding = Finding::new(&declaration.claims[0], &declaration, &observed);
        assert_eq!(finding.ruling, Ruling::NotReproduced);
    }

    #[test]
    fn the_papers_own_table_can_contradict_it() {
        let table = "instance,label,value\ns/1,a,3.0\ns/1,b,2.0\ns/2,a,4.1\ns/2,b,3.0\ns/3,a,2.0\ns/3,b,1.1\n";
        assert_eq!(Paper { table, ..PLAIN }.with(NOISY).0, Ruling::DoesNotHold);
    }

    #[test]
    fn an_open_claim_says_what_would_decide_it() {
        assert!(PLAIN.with(NOISY).1.contains("about 50 more repetitions"));
        let paper = Paper { keys: "needs_effort = true", has_effort: false, ..PLAIN };
        assert_eq!(paper.with(LOW).0, Ruling::Undecided);
    }
}
