//! Which column of a table holds what.

use std::collections::{HashMap, HashSet};

use matheur_text::{ReadError, Row};

use matheur_data::typed_table::{BEST_KNOWN, INSTANCE, OPTIMUM, key, rank};

use super::Columns;
use super::doubt::Doubt;
use super::header::{Header, is_number};
use super::rivals::{self, Candidate};
use super::table::text;
use super::words::{self, without_unit};
use crate::page::number::series;

/// One column of objectives.
pub(super) struct Series {
    /// Its algorithm, unless a column or the file's name gives that.
    pub(super) label: Option<String>,
    pub(super) objective: usize,
    /// With the seconds in its unit.
    pub(super) seconds: Option<(usize, f64)>,
}

#[derive(Default)]
pub(super) struct Layout {
    /// Together they name an instance.
    pub(super) instance: Vec<usize>,
    pub(super) algorithm: Option<usize>,
    pub(super) seed: Option<usize>,
    pub(super) best_known: Option<usize>,
    pub(super) sense: Option<usize>,
    pub(super) series: Vec<Series>,
    pub(super) doubts: Vec<Doubt>,
}

struct Finder<'a> {
    header: &'a Header,
    given: &'a Columns,
    rows: &'a [Row<'a>],
    layout: Layout,
}

type Found<T> = Result<T, String>;

impl Layout {
    pub(super) fn new(header: &Header, rows: &[Row], given: &Columns) -> Result<Self, ReadError> {
        let mut finder = Finder { header, given, rows, layout: Self::default() };
        finder.find().map_err(|cause| ReadError::at(header.line, 1, cause))?;
        Ok(finder.layout)
    }

    /// Whether anything is read from the column.
    pub(super) fn reads(&self, place: usize) -> bool {
        let is_own =
            |it: &Series| it.objective == place || it.seconds.is_some_and(|it| it.0 == place);
        self.instance.contains(&place)
            || [self.algorithm, self.seed, self.best_known, self.sense].contains(&Some(place))
            || self.series.iter().any(is_own)
    }

    /// What was taken for what, unless the columns have their usual names.
    pub(super) fn describe(&self, header: &Header) -> Option<String> {
        let objectives = Vec::from_iter(self.series.iter().map(|it| it.objective));
        let roles = [
            ("instance", &self.instance[..]),
            ("algorithm", self.algorithm.as_slice()),
            ("objective", &objectives),
            ("best known value", self.best_known.as_slice()),
        ];
        let titles = |places: &[usize]| {
            Vec::from_iter(places.iter().map(|&it| format!("`{}`", header.columns[it].title())))
        };
        let unusual = roles.iter().filter(|(role, places)| {
            places.iter().any(|&it| key(&header.columns[it].name) != *role)
        });
        let parts = Vec::from_iter(
            unusual.map(|(role, places)| format!("the {role} is in {}", titles(places).join(", "))),
        );
        (!parts.is_empty()).then(|| parts.join("; "))
    }
}

impl Finder<'_> {
    fn find(&mut self) -> Found<()> {
        let given = self.given;
        let is_objective = |place: usize| {
            given.objective.iter().any(|name| self.header.columns[place].is_named(name))
        };
        let others =
            Vec::from_iter((0..self.header.columns.len()).filter(|&place| !is_objective(place)));
        // Before the first bar of a table in Markdown, there is an empty column.
        let filled = |place: usize| self.cells(place).filter(|cell| !cell.is_empty()).count();
        let first = usize::from(self.name(0).is_empty() && 2 * filled(0) < filled(1));
        let first = first.min(self.header.columns.len() - 1);
        self.layout.instance = match &given.instance[..] {
            [] => vec![self.one(&others, INSTANCE, None, "instance")?.unwrap_or(first)],
            named => self.all_named(named)?,
        };
        let rest = Vec::from_iter(self.free().into_iter().filter(|place| others.contains(place)));
        let has_objective = !given.objective.is_empty()
            || rest.iter().any(|&place| rank(self.name(place), words::OBJECTIVE).is_some());
        // In a wide table, `heuristic` is the name of an algorithm.
        let mut names = rest.clone();
        names.retain(|&place| has_objective || !self.cells(place).any(is_number));
        // A column such as `optimal` may only say whether a run was.
        let mut values = rest.clone();
        values.retain(|&place| {
            self.cells(place).any(|cell| is_number(cell) && cell != "0" && cell != "1")
        });
        let best_known = format!("{BEST_KNOWN}|{OPTIMUM} reference");
        self.layout.algorithm =
            self.one(&names, words::ALGORITHM, given.algorithm.as_ref(), "algorithm")?;
        self.layout.seed = self.one(&rest, words::SEED, given.seed.as_ref(), "seed")?;
        self.layout.best_known =
            self.one(&values, &best_known, given.best_known.as_ref(), "best-known")?;
        self.layout.sense =
            rest.into_iter().find(|&place| rank(self.name(place), words::SENSE).is_some());
        self.layout.series = self.series()?;
        if given.instance.is_empty() {
            let doubt = rivals::doubt_of_names(self.header, self.rows, &self.layout);
            self.layout.doubts.extend(doubt);
            let class = self.free().into_iter().find(|&it| self.tells_instances_apart(it));
            self.layout.instance.splice(..0, class);
        }
        Ok(())
    }

    fn name(&self, place: usize) -> &str {
        &self.header.columns[place].name
    }

    fn cells(&self, place: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |&row| text(row, place))
    }

    /// The columns that have a name, and no role yet.
    fn free(&self) -> Vec<usize> {
        (0..self.header.columns.len())
            .filter(|&it| !self.name(it).is_empty() && !self.layout.reads(it))
            .collect()
    }

    fn listed(&self, places: impl IntoIterator<Item = usize>) -> String {
        series(&Vec::from_iter(
            places.into_iter().map(|it| format!("`{}`", self.header.columns[it].title())),
        ))
    }

    fn all_named(&self, patterns: &[String]) -> Found<Vec<usize>> {
        let mut places = Vec::new();
        for pattern in patterns {
            let mut named = self.free();
            // `A*` and `ILS+` are names of their own before they are patterns.
            let is_exact = |place: usize| self.header.columns[place].title() == *pattern;
            let has_exact = named.iter().copied().any(is_exact);
            named.retain(|&place| {
                if has_exact {
                    is_exact(place)
                } else {
                    self.header.columns[place].is_named(pattern)
                }
            });
            if named.is_empty() {
                return Err(format!(
                    "there is no column `{pattern}`, only {}",
                    self.listed(self.free())
                ));
            }
            places.extend(Vec::from_iter(named.into_iter().filter(|it| !places.contains(it))));
        }
        Ok(places)
    }

    /// The column that an option names, or else the likeliest by its header.
    fn one(
        &mut self,
        among: &[usize],
        list: &str,
        option: Option<&String>,
        role: &str,
    ) -> Found<Option<usize>> {
        let rank = |place: usize| rank(self.name(place), list);
        let likeliest = among.iter().filter_map(|&it| rank(it)).min();
        let places = match option {
            Some(pattern) => self.all_named(std::slice::from_ref(pattern))?,
            None => among
                .iter()
                .copied()
                .filter(|&it| rank(it).is_some() && rank(it) == likeliest)
                .collect(),
        };
        if let [first, _, ..] = places[..] {
            let cause = format!(
                "{} could each be meant; name one with `--{role}-column`",
                self.listed(places.clone())
            );
            if option.is_some() || self.name(first) == self.name(places[1]) {
                return Err(cause);
            }
            let doubt = Doubt::new(cause, &format!("{role}-column"), [self.name(first)]);
            self.layout.doubts.push(doubt);
        }
        Ok(places.first().copied())
    }

    /// Whether it is a class of instances, in two of which one name occurs.
    fn tells_instances_apart(&self, place: usize) -> bool {
        let mut classes = HashMap::new();
        let mut pairs = self.cells(self.layout.instance[0]).zip(self.cells(place));
        rank(self.name(place), words::CLASS).is_some()
            && pairs.any(|(name, class)| {
                !words::is_summary(name) && *classes.entry(name).or_insert(class) != class
            })
    }

    fn series(&mut self) -> Found<Vec<Series>> {
        let free = self.free();
        let labelled = self.objectives(&free)?;
        let places = || labelled.iter().map(|(place, _)| *place);
        let mut seen = HashSet::new();
        if labelled.len() > 1 && self.layout.algorithm.is_some() {
            return Err(format!(
                "{} could each be the objective; name one with `--objective-column`",
                self.listed(places())
            ));
        } else if let Some((_, label)) = labelled.iter().find(|(_, label)| !seen.insert(label)) {
            return Err(format!(
                "the algorithm `{label}` has two columns; name those to take with `--objective-column`"
            ));
        }
        let is_run = |(place, label): &(usize, String)| {
            label.parse::<u32>().is_ok() && label != self.name(*place)
        };
        let is_one_algorithm = labelled.len() == 1 || labelled.iter().all(is_run);
        let times =
            Vec::from_iter(free.into_iter().filter(|place| places().all(|it| it != *place)));
        let is_alone = labelled.len() == 1;
        let series = labelled.into_iter().map(|(objective, label)| {
            let group = &self.header.columns[objective].group;
            let seconds = self.seconds(
                &times,
                group,
                Some(&*label).filter(|_| !is_alone && group.is_empty()),
            )?;
            Ok(Series {
                label: Some(label).filter(|_| !is_one_algorithm || !group.is_empty()),
                objective,
                seconds,
            })
        });
        series.collect()
    }

    /// Each column of objectives, with its algorithm.
    fn objectives(&mut self, free: &[usize]) -> Found<Vec<Candidate>> {
        let header = self.header;
        let group = |place: usize| &header.columns[place].group;
        // `z*` is an optimum, and no algorithm's `z`.
        let mut unstarred = free.to_vec();
        unstarred.retain(|&place| free.len() < 3 || !self.name(place).ends_with('*'));
        let (mut candidates, mut others) = (Vec::new(), free.to_vec());
        if !self.given.objective.is_empty() {
            let named = self.all_named(&self.given.objective)?.into_iter();
            return Ok(named.map(|place| (place, self.label_by_option(place))).collect());
        } else if free.iter().any(|&place| !group(place).is_empty()) {
            let groups = free.chunk_by(|&one, &next| group(one) == group(next));
            for own in groups.filter(|own| !group(own[0]).is_empty()) {
                if rank(group(own[0]), words::OBJECTIVE).is_some() {
                    candidates
                        .extend(own.iter().map(|&place| (place, self.name(place).to_owned())));
                    others.retain(|other| !own.contains(other));
                } else if let Some(place) = self.one(own, words::OBJECTIVE, None, "objective")? {
                    candidates.push((place, group(place).clone()));
                    others.retain(|other| !own.contains(other));
                }
            }
        } else if let Some(only) = self.one(&unstarred, words::OBJECTIVE, None, "objective")? {
            return Ok(vec![(only, String::new())]);
        } else if self.layout.algorithm.is_none() {
            candidates = self.side_by_side(free);
            others.retain(|other| candidates.iter().all(|(place, _)| place != other));
        }
        // Under an algorithm's name, `UB` may be its objective.
        others.retain(|&place| !words::is_fact(self.name(place)) || !group(place).is_empty());
        others.retain(|&place| self.has_results(place));
        if candidates.is_empty() {
            let cause = format!(
                "no column is known to hold the objective; name one of {} with `--objective-column`",
                self.listed(free.iter().copied())
            );
            let likeliest = others.iter().find(|&&place| !words::is_fact(self.name(place)));
            let likeliest =
                self.name(*likeliest.or(others.first()).ok_or(cause.clone())?).to_owned();
            self.layout.doubts.push(Doubt::new(cause, "objective-column", [&likeliest]));
            let named = self.all_named(&[likeliest])?.into_iter();
            return Ok(named.map(|place| (place, self.label_by_option(place))).collect());
        }
        let (likeliest, doubt) =
            rivals::choose(header, self.rows, &self.layout, candidates, &others);
        self.layout.doubts.extend(doubt);
        Ok(likeliest)
    }

    /// A column's group, or else what a pattern such as `Obj*` leaves of its name.
    fn label_by_option(&self, place: usize) -> String {
        let heading = &self.header.columns[place];
        let patterns =
            self.given.objective.iter().filter(|it| it.contains('*') && heading.is_named(it));
        let rest = patterns.filter_map(|it| words::beside(&heading.name, &key(it))).next();
        Some(&*heading.group)
            .filter(|group| !group.is_empty() && rank(group, words::OBJECTIVE).is_none())
            .or(rest)
            .unwrap_or(&heading.name)
            .to_owned()
    }

    fn has_results(&self, place: usize) -> bool {
        self.cells(place).any(|cell| cell.contains(|letter: char| letter.is_ascii_digit()))
            || self.cells(place).all(|cell| words::is_no_result(cell) && !cell.is_empty())
    }

    /// Columns such as `obj_tabu` and `obj_ils`, or else all that hold numbers and are no facts of an instance.
    fn side_by_side(&self, free: &[usize]) -> Vec<Candidate> {
        for word in words::OBJECTIVE.split([' ', '|']).chain(["run", "seed"]) {
            let rests = free
                .iter()
                .filter_map(|&it| Some((it, words::beside(self.name(it), word)?.to_owned())));
            if let labelled @ [_, _, ..] = &Vec::from_iter(rests)[..] {
                return labelled.to_vec();
            }
        }
        let algorithms =
            free.iter().filter(|&&it| !words::is_fact(self.name(it)) && self.has_results(it));
        algorithms.map(|&it| (it, self.name(it).to_owned())).collect()
    }

    /// The column of times in a group, or the one that names the algorithm `label` too.
    fn seconds(
        &self,
        among: &[usize],
        group: &str,
        label: Option<&str>,
    ) -> Found<Option<(usize, f64)>> {
        let own = among.iter().copied().filter(|&it| self.header.columns[it].group == group);
        let rank = |place: usize| {
            let name = without_unit(self.name(place)).0;
            match (&self.given.seconds, label) {
                (Some(pattern), _) => {
                    let is_own =
                        label.is_none_or(|it| words::beside(name, &key(pattern)) == Some(it));
                    (self.header.columns[place].is_named(pattern) && is_own).then_some(0)
                }
                (None, None) => rank(name, words::SECONDS),
                (None, Some(label)) => words::SECONDS
                    .split([' ', '|'])
                    .position(|it| words::beside(name, it) == Some(label)),
            }
        };
        self.given
            .seconds
            .as_ref()
            .map(|it| self.all_named(std::slice::from_ref(it)))
            .transpose()?;
        let best = own.filter_map(|it| Some((rank(it)?, it))).min();
        Ok(best.map(|(_, place)| (place, without_unit(self.name(place)).1)))
    }
}
