//! Whether the columns of a wide table are algorithms. Their names cannot show it, but rivals' objectives are alike.

use std::collections::HashSet;

use matheur_data::typed_table::{INSTANCE, rank};
use matheur_text::Row;

use super::doubt::{Doubt, are_near};
use super::header::Header;
use super::layout::Layout;
use super::table::{rough_number, text};
use super::words;
use crate::page::number::series;

/// So many instances show what a column is like.
const SAMPLE: usize = 200;

/// A column, and the algorithm that it would be of.
pub(super) type Candidate = (usize, String);

/// A column's values on a sample of the instances.
struct Profile {
    values: Vec<Option<f64>>,
    distinct: usize,
}

impl Profile {
    fn new(sample: &[Row], place: usize) -> Self {
        let values: Vec<_> = sample.iter().map(|&row| rough_number(text(row, place))).collect();
        let distinct: HashSet<u64> = values.iter().flatten().map(|value| value.to_bits()).collect();
        Self { distinct: distinct.len(), values }
    }

    fn is_like(&self, other: &Self) -> bool {
        let pairs =
            self.values.iter().zip(&other.values).filter_map(|(own, other)| own.zip(*other));
        let (near, far): (Vec<_>, Vec<_>) = pairs.partition(|&(own, other)| are_near(own, other));
        near.len() >= far.len() && !self.repeats_beside(other) && !other.repeats_beside(self)
    }

    /// Many instances have one size, and few have one objective.
    fn repeats_beside(&self, other: &Self) -> bool {
        other.distinct >= 6 && 2 * self.distinct <= other.distinct && !self.values.contains(&None)
    }

    fn size(&self) -> f64 {
        self.values.iter().flatten().map(|value| value.abs()).sum()
    }
}

fn sample<'a>(rows: &[Row<'a>], layout: &Layout) -> Vec<Row<'a>> {
    let mut seen = HashSet::new();
    let firsts = rows.iter().copied().filter(|&row| seen.insert(text(row, layout.instance[0])));
    firsts.take(SAMPLE).collect()
}

/// The likeliest algorithms, and a doubt unless they are plain. `others` are further columns with numbers.
pub(super) fn choose(
    header: &Header,
    rows: &[Row],
    layout: &Layout,
    candidates: Vec<Candidate>,
    others: &[usize],
) -> (Vec<Candidate>, Option<Doubt>) {
    let sample = sample(rows, layout);
    let title = |place: usize| header.columns[place].title();
    let profiled = |candidate: Candidate| (Profile::new(&sample, candidate.0), candidate);
    let candidates: Vec<_> = candidates.into_iter().map(profiled).collect();
    let largest = candidates.iter().map(|(profile, _)| profile.size()).fold(0.0, f64::max);
    let (mut unsure, mut named): (Vec<_>, Vec<_>) =
        candidates.into_iter().partition(|(profile, (_, label))| {
            words::may_be_figure(label) || words::is_plural(label) && profile.size() < 0.9 * largest
        });
    let lacks_names = named.is_empty();
    if lacks_names {
        named.push(unsure.remove(0));
    }
    unsure.extend(others.iter().map(|&place| profiled((place, title(place)))));

    let likes = |own: &Profile| named.iter().filter(|(other, _)| own.is_like(other)).count();
    let ranked = named.iter().map(|(profile, _)| (likes(profile), profile));
    let Some((like_it, typical)) = ranked.max_by(|(count, one), (other_count, other)| {
        count.cmp(other_count).then(one.size().total_cmp(&other.size()))
    }) else {
        return (Vec::new(), None);
    };
    // It takes both a column's name and its values to show that it is no algorithm.
    unsure.retain(|(profile, (place, label))| {
        profile.is_like(typical) && profile.distinct > 0
            || !others.contains(place) && !words::suggests_fact(label)
    });
    let is_plain = like_it == named.len() && unsure.is_empty() && !lacks_names;

    let taken = named.iter().filter(|(profile, _)| like_it == 1 || profile.is_like(typical));
    let needs_rival = named.len() == 1 && !lacks_names;
    let also = unsure.iter().filter(|(_, (place, label))| {
        needs_rival || others.contains(place) && !words::may_be_figure(label)
    });
    let mut likeliest: Vec<Candidate> = taken.chain(also).map(|(_, own)| own.clone()).collect();
    likeliest.sort();
    let doubt = (!is_plain).then(|| {
        let mut places: Vec<usize> = named.iter().chain(&unsure).map(|(_, (place, _))| *place).collect();
        places.sort_unstable();
        let titles: Vec<String> = places.into_iter().map(|place| format!("`{}`", title(place))).collect();
        let cause = format!(
            "{} could each be the objective of an algorithm, or be a size, a time or a bound; name the \
             objectives with `--objective-column`",
            series(&titles)
        );
        Doubt::new(cause, "objective-column", likeliest.iter().map(|(place, _)| title(*place)))
    });
    (likeliest, doubt)
}

/// A doubt if the column that names the instances is only the first, and seems to be something else.
pub(super) fn doubt_of_names(header: &Header, rows: &[Row], layout: &Layout) -> Option<Doubt> {
    let (place, sample) = (layout.instance[0], sample(rows, layout));
    let name = &header.columns[place].name;
    if name.is_empty() || rank(name, INSTANCE).is_some() || words::is_fact(name) {
        return None;
    }
    let first_rival = Profile::new(&sample, layout.series.first()?.objective);
    let is_rival = sample.iter().all(|&row| !text(row, place).starts_with(char::is_alphabetic))
        && Profile::new(&sample, place).is_like(&first_rival);
    let is_other = [words::ALGORITHM, words::SEED].iter().any(|list| rank(name, list).is_some());
    let cause = format!(
        "no column is known to name the instances, and `{name}` seems not to; give each instance a row with \
         its name, or say which column has that with `--instance-column`"
    );
    (is_rival || is_other).then_some(Doubt { cause, options: Vec::new() })
}
