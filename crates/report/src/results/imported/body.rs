//! Which rows below a header are runs, and which are titles, summaries or another table.

use std::collections::{HashMap, HashSet};

use matheur_data::typed_table::{is_rule, key, rank};
use matheur_text::Row;

use super::doubt::Doubt;
use super::header::{Header, is_number};
use super::layout::Layout;
use super::summaries::{self, name_of};
use super::table::text;
use super::{Columns, Stacked, words};

#[derive(Default)]
pub(super) struct Body<'a> {
    pub(super) rows: Vec<Row<'a>>,
    /// Each with its line.
    pub(super) titles: Vec<(usize, &'a str)>,
    /// The lines of headers that differ from the first.
    other_headers: Vec<usize>,
    /// The names of the rows that sum others up.
    pub(super) summaries: Vec<String>,
    pub(super) doubts: Vec<Doubt>,
}

/// Whether the row repeats the header. Its first cell may be a title instead.
pub(super) fn is_header(row: Row, header: &Header) -> bool {
    let fits = |place: usize| {
        let (heading, text) = (&header.columns[place], key(text(row, place)));
        [&heading.name, &heading.group].iter().any(|own| !own.is_empty() && key(own) == text)
    };
    let mut filled = (0..header.columns.len()).filter(|&place| !text(row, place).is_empty());
    let Some(first) = filled.next() else { return false };
    let rest: Vec<usize> = filled.collect();
    let has_words = rest.iter().any(|&place| !is_number(text(row, place)));
    rest.into_iter().all(fits) && (fits(first) || has_words)
}

impl<'a> Body<'a> {
    pub(super) fn new(
        below: &[Row<'a>],
        header: &Header,
        layout: &Layout,
        given: &Columns,
    ) -> Self {
        let mut body = Self::default();
        let usual = summaries::usual_names(below, layout);
        // In one algorithm's table, a name alone may be a run that failed.
        let is_single = layout.algorithm.is_none() && layout.series.len() == 1;
        for &row in below.iter().filter(|&&row| !is_rule(row)) {
            let name = name_of(row, layout);
            let mut filled = row.texts().filter(|text| !text.is_empty());
            let (first, is_alone) = (filled.next().unwrap_or_default(), filled.next().is_none());
            if is_header(row, header) {
                let is_new =
                    header.columns.iter().all(|heading| key(&heading.title()) != key(first));
                body.titles.extend(is_new.then_some((row.line, first)));
            } else if !name.is_empty() && name == header.columns[layout.instance[0]].name {
                body.titles.push((row.line, first));
                body.other_headers.push(row.line);
            } else if is_alone
                && !is_number(first)
                && !usual.contains(&name)
                && !given.kept_rows.contains(&name)
            {
                body.titles.push((row.line, first));
                body.rows.extend((is_single && !name.is_empty()).then_some(row));
            } else {
                body.rows.push(row);
            }
        }
        summaries::leave_out(&mut body, &usual, layout, given);
        body.end_at_second_table(layout, given);
        if given.instance.is_empty() {
            let unread = (0..header.columns.len()).filter(|&place| !layout.reads(place));
            let doubt = body.doubt_of_repeats(unread, header, layout);
            body.doubts.extend(doubt);
        }
        body
    }

    /// Instances that come again below a title, or in a wide table below any gap, may have another figure there.
    fn end_at_second_table(&mut self, layout: &Layout, given: &Columns) {
        let (mut blocks, mut start) = (HashMap::new(), 0);
        for (place, &row) in self.rows.iter().enumerate() {
            let previous = self.rows[place.saturating_sub(1)].line;
            let titles_above =
                |line: usize| self.titles.partition_point(|(title, _)| *title <= line);
            let titles = &self.titles[titles_above(previous)..titles_above(row.line)];
            if !titles.is_empty() || layout.series.len() > 1 && row.line > previous + 1 {
                start = place;
            }
            if self.other_headers.first().is_some_and(|&line| line < row.line) && place > 0 {
                let cause = format!(
                    "a table with another header begins on line {}; `--stacked first` leaves it out",
                    self.other_headers[0]
                );
                let is_open = given.stacked != Some(Stacked::First);
                self.doubts.extend(is_open.then(|| Doubt::new(cause, "stacked", ["first"])));
                return self.end_before(place);
            }
            let is_other = titles.iter().any(|(_, title)| words::announces_other_figures(title));
            let is_repeated = *blocks.entry(run_of(row, layout)).or_insert(start) != start;
            if !is_other && !is_repeated || given.stacked == Some(Stacked::All) {
                continue;
            }
            let line = self.rows[start].line;
            let cause = format!(
                "a second table begins on line {line}; `--stacked first` leaves it out, and \
                 `--stacked all` takes its rows as further runs"
            );
            self.doubts
                .extend(given.stacked.is_none().then(|| Doubt::new(cause, "stacked", ["first"])));
            return self.end_before(start);
        }
    }

    fn end_before(&mut self, place: usize) {
        let last = self.rows[place - 1].line;
        self.titles.retain(|(title, _)| *title < last);
        self.rows.truncate(place);
    }

    /// Rows that a further column tells apart may be of several instances or measures, and no repetitions.
    fn doubt_of_repeats(
        &self,
        unread: impl Iterator<Item = usize>,
        header: &Header,
        layout: &Layout,
    ) -> Option<Doubt> {
        let mut repeats = HashMap::new();
        for &row in &self.rows {
            *repeats.entry(run_of(row, layout)).or_insert(0) += 1;
        }
        let most: usize = repeats.into_values().max().filter(|&most| most > 1)?;
        let title = |place: usize| header.columns[place].title();
        unread.filter(|&place| !title(place).is_empty()).find_map(|place| {
            let values: HashSet<&str> = self.rows.iter().map(|&row| text(row, place)).collect();
            let name = title(place);
            if rank(&name, words::MEASURE).is_some() && values.len() > 1 {
                let cause = format!("by `{name}`, the rows hold several measures; keep only those of the objective");
                return Some(Doubt { cause, options: Vec::new() });
            }
            let mut seen = HashSet::new();
            if values.len() > most || !self.rows.iter().all(|&row| seen.insert((run_of(row, layout), text(row, place)))) {
                return None;
            }
            let cause = format!(
                "rows of one instance and algorithm differ in `{name}`; say whether that names instances, with \
                 `--instance-column`, or repetitions, with `--seed-column`"
            );
            let counts = values.iter().all(|value| value.parse().is_ok_and(|number: usize| number <= most));
            Some(if counts {
                Doubt::new(cause, "seed-column", [name])
            } else {
                Doubt::new(cause, "instance-column", layout.instance.iter().map(|&own| title(own)).chain([name]))
            })
        })
    }
}

fn run_of<'a>(row: Row<'a>, layout: &Layout) -> (String, &'a str, &'a str) {
    (name_of(row, layout), text(row, layout.algorithm), text(row, layout.seed))
}
