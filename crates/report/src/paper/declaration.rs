//! A published work as its folder under `baselines/` declares it.

use std::collections::BTreeMap;

use matheur_core::{Bundle, BundleError, UnknownName};
use matheur_data::{Catalog, Entry, Reference};
use matheur_lab::{LabError, Study};
use matheur_tune::{Method, Task};
use serde::Deserialize;
use wildmatch::WildMatch;

use super::published::Published;

/// A run's or a published row's value for each factor, such as `instance` or `algorithm`.
pub(crate) type Labels = BTreeMap<String, String>;

/// The factors that an id such as `ds1-u/500x500-3` gives: `instance`, `set`, `class` and `size`,
/// and as `data` the id without the problem that it is posed as.
pub(crate) fn instance_labels(id: &str) -> Labels {
    let (set, name) = id.split_once('/').unwrap_or(("", id));
    let class = name.rsplit_once('-').map_or(name, |it| it.0);
    [
        ("instance", id),
        ("data", id.split_once(" as ").map_or(id, |it| it.0)),
        ("set", set),
        ("class", class),
        ("size", name.split(['-', '_']).next().unwrap_or(name)),
    ]
    .map(|(a, b)| (a.to_owned(), b.to_owned()))
    .into()
}

/// For each factor, the levels that pass, in which `*` and `?` are wild.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(transparent)]
pub(crate) struct Filter(BTreeMap<String, Vec<String>>);

impl Filter {
    pub(crate) fn passes(&self, labels: &Labels) -> bool {
        self.0.iter().all(|(factor, patterns)| {
            let matches =
                |level: &String| patterns.iter().any(|it| WildMatch::new(it).matches(level));
            labels.get(factor).is_some_and(matches)
        })
    }

    /// This filter, with `factor` held at `level`.
    pub(crate) fn and(&self, factor: &str, level: &str) -> Self {
        self.among(factor, vec![level.to_owned()])
    }

    /// The same for several levels.
    pub(crate) fn among(&self, factor: &str, levels: Vec<String>) -> Self {
        let mut narrower = self.clone();
        narrower.0.insert(factor.to_owned(), levels);
        narrower
    }
}

/// What is read off a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Measure {
    /// The objective of a run that proved it optimal.
    Optimum,
    /// The catalog's value for the instance, which takes no run.
    Recorded,
    Objective,
    /// The bound of a run that ended by itself.
    Bound,
    /// The quantity's `fact`, among those that the problem tells of a solution.
    Fact,
    /// Percent worse than the reference value.
    Gap,
    /// Percent by which the run's bound lies beyond the reference value.
    BoundGap,
    /// Percent by which the run's bound lies beyond its own solution.
    OpenGap,
    /// 1 for a proof, and else 0.
    Proved,
    /// To the time limit, against the reference value or else the best of any run.
    PrimalIntegral,
    /// 1 if the run meets the reference value, and else 0.
    Hit,
    Work,
    Seconds,
    SecondsToBest,
}

/// How several values become one.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Summary {
    #[default]
    Mean,
    Sum,
    Least,
    Most,
    /// The root of the mean squared distance from the mean.
    Spread,
}

/// A measure over one experiment, and the published figures that stand beside it.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Quantity {
    pub(crate) label: String,
    #[serde(default)]
    pub(crate) experiment: String,
    #[serde(default, rename = "where")]
    pub(crate) filter: Filter,
    pub(crate) measure: Measure,
    #[serde(default)]
    pub(crate) fact: String,
    /// Makes it an exact quantity, which matches within this share of the published figure.
    pub(crate) tolerance: Option<f64>,
    /// Says that the published figure is a cost from the same method, and so is judged as a gap is.
    #[serde(default)]
    pub(crate) is_cost: bool,
    /// Over the runs of one repetition.
    #[serde(default)]
    pub(crate) summary: Summary,
    /// Then over the repetitions.
    #[serde(default)]
    pub(crate) over_runs: Summary,
    /// The value of a sound run that ends with no solution; without it, such a run spoils its cell.
    pub(crate) without_solution: Option<f64>,
    pub(crate) decimals: usize,
    #[serde(default)]
    pub(crate) published: Published,
    /// For the measure `recorded`.
    #[serde(skip)]
    pub(crate) references: Vec<(Labels, Reference)>,
    #[serde(default)]
    pub(crate) not_comparable: Vec<Exclusion>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Exclusion {
    #[serde(default, rename = "where")]
    pub(crate) filter: Filter,
    pub(crate) reason: String,
}

/// A table, or with `figure` also a plot of it. A cell is the mean over the factors not shown.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Exhibit {
    pub(crate) id: String,
    pub(crate) title: String,
    pub(crate) note: Option<String>,
    pub(crate) quantities: Vec<String>,
    pub(crate) rows: Vec<String>,
    /// The factor whose levels are the columns, and a figure's lines.
    pub(crate) across: Option<String>,
    #[serde(default, rename = "where")]
    pub(crate) filter: Filter,
    /// The label of a figure's horizontal axis, which shows the first factor of `rows`.
    pub(crate) figure: Option<String>,
    /// Plots the gaps of its runs over time.
    #[serde(default)]
    pub(crate) convergence: bool,
    /// The column that is tested against the published figures of the others.
    pub(crate) against: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Extreme {
    Lowest,
    Highest,
    /// No other level differs by more than the margin, in any of the sample.
    Equal,
    /// Higher than the published figure of the same level.
    AbovePublished,
    BelowPublished,
}

/// "At this level of this factor, the quantity's mean is the lowest", or the highest.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Claim {
    pub(crate) id: String,
    pub(crate) statement: String,
    pub(crate) quantity: String,
    pub(crate) factor: String,
    pub(crate) level: String,
    pub(crate) is: Extreme,
    /// By how much another level may be more extreme.
    #[serde(default)]
    pub(crate) margin: f64,
    /// The factor whose levels are the sample, where the repetitions are not.
    pub(crate) varies: Option<String>,
    #[serde(default, rename = "where")]
    pub(crate) filter: Filter,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Declaration {
    pub(crate) title: String,
    pub(crate) citation: String,
    pub(crate) note: Option<String>,
    #[serde(rename = "quantity")]
    pub(crate) quantities: BTreeMap<String, Quantity>,
    #[serde(rename = "exhibit")]
    pub(crate) exhibits: Vec<Exhibit>,
    #[serde(default, rename = "claim")]
    pub(crate) claims: Vec<Claim>,
    #[serde(default, rename = "tuning")]
    tunings: Vec<Tuning>,
}

/// A run of `matheur tune` that belongs to a paper.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tuning {
    pub id: String,
    pub title: String,
    pub note: String,
    pub method: Method,
    pub task: Task,
    /// It is left out of a profile that is not here.
    pub profile: BTreeMap<String, Effort>,
}

/// The tuner's runs, the limits of each, and the repetitions of the test.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Effort {
    pub budget: usize,
    pub time_limit: Option<f64>,
    pub max_work: Option<u32>,
    pub repetitions: u32,
}

#[derive(Clone, Debug)]
pub struct Paper {
    id: String,
    /// The text of its `study.toml`.
    study: String,
    pub(crate) declaration: Declaration,
}

impl Paper {
    /// Reads the folder `id` of `bundle`.
    pub fn new(bundle: &Bundle, id: &str, catalog: &Catalog) -> Result<Self, BundleError> {
        let path = format!("{id}/report.toml");
        let mut declaration: Declaration = bundle.toml(&path)?;
        for quantity in declaration.quantities.values_mut() {
            quantity.published.load(bundle, id, &quantity.filter)?;
            if quantity.measure == Measure::Recorded {
                let row = |it: &Entry| Some((instance_labels(&it.id), it.reference.clone()?));
                let rows = catalog.entries().filter_map(row);
                quantity.references = rows.filter(|it| quantity.filter.passes(&it.0)).collect();
            }
        }
        let shown = declaration.exhibits.iter().flat_map(|it| &it.quantities);
        let mut used = shown.chain(declaration.claims.iter().map(|it| &it.quantity));
        if let Some(name) = used.find(|&name| !declaration.quantities.contains_key(name)) {
            let known = declaration.quantities.keys().map(String::as_str);
            return Err(BundleError::new(&path, UnknownName::new("quantity", name, known)));
        }
        Ok(Self {
            id: id.to_owned(),
            study: bundle.text(&format!("{id}/study.toml"))?.to_owned(),
            declaration,
        })
    }

    pub fn id(&self) -> &str {
        &self.id
    }

    pub fn title(&self) -> &str {
        &self.declaration.title
    }

    pub fn citation(&self) -> &str {
        &self.declaration.citation
    }

    pub fn tunings(&self, profile: &str) -> impl Iterator<Item = (&Tuning, Effort)> {
        self.declaration.tunings.iter().filter_map(move |it| Some((it, *it.profile.get(profile)?)))
    }

    pub fn study(&self, profile: &str) -> Result<Study, LabError> {
        Study::of_paper(&self.id, &self.study, profile)
    }
}
