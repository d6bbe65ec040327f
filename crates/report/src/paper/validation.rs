//! Finding the mistakes in a `report.toml` that its syntax does not show, each with its line.

use std::collections::BTreeSet;

use matheur_core::UnknownName;
use matheur_lab::Study;
use matheur_text::{FileSet, FileSetError, TomlFile};

use super::claim::Claim;
use super::declaration::{Declaration, Exhibit};
use super::labels::{READING, instance_labels};
use super::quantity::{Measure, Quantity};

/// With the word in whose line it lies, if that is not the entry's first.
struct Mistake(String, Option<String>);

fn known<'a>(
    kind: &'static str,
    name: &str,
    all: impl Iterator<Item = &'a str> + Clone,
) -> Result<(), Mistake> {
    UnknownName::unless_among(kind, name, all)
        .map_err(|unknown| Mistake(unknown.to_string(), Some(name.to_owned())))
}

fn unless(is_sound: bool, cause: impl Into<String>) -> Result<(), Mistake> {
    if is_sound { Ok(()) } else { Err(Mistake(cause.into(), None)) }
}

pub(super) struct Validator<'a> {
    file_set: &'a FileSet,
    paper: &'a str,
    study: &'a Study,
}

impl<'a> Validator<'a> {
    pub(super) fn new(file_set: &'a FileSet, paper: &'a str, study: &'a Study) -> Self {
        Self { file_set, paper, study }
    }

    /// What can be checked before the published values are read.
    pub(super) fn files(&self, declaration: &Declaration) -> Result<(), FileSetError> {
        let names = self.file_set.names(self.paper).filter(|it| it.ends_with(".csv"));
        self.each_quantity(declaration, |it| match it.published.is_declared() {
            true => known("CSV file", &it.published.file, names.clone()),
            false => Ok(()),
        })
    }

    pub(super) fn entries(&self, declaration: &Declaration) -> Result<(), FileSetError> {
        let terms = Terms::new(declaration, self.study);
        let experiments = self.study.experiments.iter().map(|experiment| experiment.name.as_str());
        self.each_quantity(declaration, |it| {
            if it.measure != Measure::Recorded && !it.experiment.is_empty() {
                known("experiment", &it.experiment, experiments.clone())?;
            }
            terms.quantity(it)
        })?;
        let mut ids = BTreeSet::new();
        self.each("exhibit", &declaration.exhibits, |it| {
            unless(ids.insert(it.id.clone()), format!("another exhibit has the id `{}`", it.id))?;
            terms.exhibit(it)
        })?;
        let mut ids = BTreeSet::new();
        let mut judged = |it: &Claim, is_claim: bool| {
            let id = &it.id;
            unless(ids.insert(id.clone()), format!("another claim or question has the id `{id}`"))?;
            unless(
                it.section.is_some() == is_claim,
                match is_claim {
                    true => format!("`{id}` needs the `section` that makes it, or is a question"),
                    false => format!("`{id}` has a `section`, and so is a claim, not a question"),
                },
            )?;
            terms.claim(it)?;
            let Some(control) = &it.control else { return Ok(()) };
            let readings = declaration.open_points.iter().flat_map(|point| &point.readings);
            let readings = readings.map(|reading| reading.id.as_str());
            control.reading.iter().try_for_each(|id| known("reading", id, readings.clone()))?;
            terms.claim(&control.test_of(it))
        };
        self.each("claim", &declaration.claims, |it| judged(it, true))?;
        self.each("theorem", &declaration.theorems, |it| judged(it, true))?;
        self.each("question", &declaration.questions, |it| judged(it, false))?;
        let all_claims =
            declaration.claims.iter().chain(&declaration.theorems).chain(&declaration.questions);
        let claims = Vec::from_iter(all_claims.map(|it| &*it.id));
        let tables = Vec::from_iter(declaration.exhibits.iter().map(|it| &*it.id));
        self.each("finding", &declaration.headlines, |it| {
            it.validate(&claims, &tables).map_err(|it| Mistake(it.to_string(), None))
        })
    }

    fn each_quantity(
        &self,
        declaration: &Declaration,
        check: impl Fn(&Quantity) -> Result<(), Mistake>,
    ) -> Result<(), FileSetError> {
        declaration.quantities.iter().try_for_each(|(name, quantity)| {
            check(quantity).map_err(|mistake| self.error(&["quantity", name], mistake))
        })
    }

    fn each<T>(
        &self,
        key: &str,
        entries: &[T],
        mut check: impl FnMut(&T) -> Result<(), Mistake>,
    ) -> Result<(), FileSetError> {
        entries.iter().enumerate().try_for_each(|(index, entry)| {
            check(entry).map_err(|mistake| self.error(&[key, &index.to_string()], mistake))
        })
    }

    fn error(&self, keys: &[&str], Mistake(cause, word): Mistake) -> FileSetError {
        let path = format!("{}/report.toml", self.paper);
        let file = TomlFile::new(&path, self.file_set.text(&path).unwrap_or_default());
        FileSetError::new(&file.place_of(keys, word.as_deref()), cause)
    }
}

/// The names that an entry may use.
struct Terms<'a> {
    declaration: &'a Declaration,
    factors: BTreeSet<String>,
    /// The names and labels of the algorithms, in the study or in a published table.
    algorithms: BTreeSet<String>,
    /// A file of parameters brings factors that are not known here.
    has_other_factors: bool,
}

impl<'a> Terms<'a> {
    fn new(declaration: &'a Declaration, study: &Study) -> Self {
        let mut factors = BTreeSet::from_iter(instance_labels("", &Default::default()).into_keys());
        factors.extend(["algorithm", "label", READING].map(str::to_owned));
        let (mut algorithms, mut has_other_factors) = (BTreeSet::new(), false);
        for experiment in &study.experiments {
            let options = experiment.instances.iter().flat_map(|selector| selector.options.keys());
            factors.extend(options.map(|key| key.replace('_', "-")));
            for entry in &experiment.algorithms {
                factors.extend(entry.set.keys().cloned());
                factors.extend(entry.components.iter().map(|component| component.name.clone()));
                algorithms.extend(entry.label.iter().chain([&entry.name]).cloned());
                has_other_factors |= entry.parameters.is_some();
            }
        }
        for row in declaration.quantities.values().flat_map(|it| it.published.labels()) {
            row.keys().for_each(|it| _ = factors.contains(it) || factors.insert(it.clone()));
            algorithms
                .extend(["algorithm", "label"].into_iter().filter_map(|it| row.get(it).cloned()));
        }
        Self { declaration, factors, algorithms, has_other_factors }
    }

    fn factors<'f>(&self, names: impl Iterator<Item = &'f String>) -> Result<(), Mistake> {
        let mut names = names.filter(|_| !self.has_other_factors);
        names.try_for_each(|it| known("factor", it, self.factors.iter().map(String::as_str)))
    }

    fn quantity_name(&self, name: &str) -> Result<(), Mistake> {
        known("quantity", name, self.declaration.quantities.keys().map(String::as_str))
    }

    fn quantity(&self, it: &Quantity) -> Result<(), Mistake> {
        let has_source = !it.experiment.is_empty()
            || it.measure == Measure::Recorded
            || it.published.is_declared();
        unless(has_source, "this quantity needs the `experiment` whose runs it measures")?;
        unless(
            it.measure != Measure::Fact || !it.fact.is_empty(),
            "the measure `fact` needs the name of a `fact`",
        )?;
        unless(it.decimals.max(it.published.decimals) <= 17, "`decimals` is at most 17")?;
        unless(it.published.spread.is_none_or(|spread| spread >= 0.0), "`spread` is at least 0")?;
        let excluded = it.not_comparable.iter().chain(&it.not_run).map(|it| &it.filter);
        let filters = excluded.chain(it.apart.iter().map(|it| &it.filter)).chain([&it.filter]);
        self.factors(filters.flat_map(|it| it.factors()))
    }

    fn exhibit(&self, it: &Exhibit) -> Result<(), Mistake> {
        let is_plain = |it: char| it.is_ascii_alphanumeric() || it == '-' || it == '_';
        let id = &it.id;
        unless(
            id.chars().all(is_plain),
            format!("`{id}` names a file, and may have only letters, digits and hyphens"),
        )?;
        unless(
            !["", "claims", "questions", "runs"].contains(&&**id),
            format!("the report has a file `{id}.csv` of its own; choose another `id`"),
        )?;
        unless(
            !it.quantities.is_empty() && !it.rows.is_empty(),
            format!("`{id}` needs one of `quantities` and one of `rows` at least"),
        )?;
        it.quantities.iter().try_for_each(|it| self.quantity_name(it))?;
        self.factors(it.rows.iter().chain(&it.across).chain(it.filter.factors()))
    }

    fn claim(&self, it: &Claim) -> Result<(), Mistake> {
        self.quantity_name(&it.quantity)?;
        it.test().map_err(|fault| Mistake(format!("`{}` {fault}", it.id), None))?;
        self.factors(
            [&it.factor, &it.varies, &it.each, &it.grows_with]
                .into_iter()
                .flatten()
                .chain(it.filter.factors()),
        )?;
        match (it.factor.as_deref(), &it.level) {
            // Settings are added to a label in brackets, and a file of them after an @.
            (Some("algorithm" | "label"), Some(level)) if !level.contains(['(', '@', '*', '?']) => {
                known("level", level, self.algorithms.iter().map(String::as_str))
            }
            _ => Ok(()),
        }
    }
}
