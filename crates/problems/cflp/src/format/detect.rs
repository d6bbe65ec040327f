//! Which format a file is in. Four of them are bare numbers, often equally many, so the line breaks
//! must agree too: each of a format's records starts a line.

use matheur_text::{Argument, ReadError, Tokens};

use super::{AVELLA_BOCCIA, DIAZ_FERNANDEZ, HOLMBERG, KLOSE_GOERTZ, ORLIB, sizes};

/// A format as runs of records: how many there are, and how many numbers each has.
struct Layout {
    format: &'static str,
    runs: Vec<(usize, usize)>,
}

/// A file that fits no format goes to the likeliest one, whose reader says where it is damaged.
pub(super) fn format(text: &str) -> Result<&'static str, ReadError> {
    if text.trim_start().starts_with('[') {
        return Ok(KLOSE_GOERTZ);
    }
    let layouts = layouts(text);
    let most = layouts.iter().map(Layout::count).max().unwrap_or(0);
    let mut starts = Vec::new();
    for token in Tokens::new(text).skip(2).take(most + 1) {
        if token.text.eq_ignore_ascii_case("capacity") {
            return Ok(ORLIB);
        }
        starts.push(token.starts_line);
    }
    let counted: Vec<&Layout> = layouts.iter().filter(|it| it.count() == starts.len()).collect();
    let laid: Vec<&Layout> = layouts.iter().filter(|it| it.starts_lines(&starts)).collect();
    let both = laid.iter().copied().filter(|it| it.count() == starts.len()).collect();
    let (both, laid) = (narrow(both, &starts), narrow(laid, &starts));
    match (&both[..], laid.first()) {
        ([only], _) => Ok(only),
        // With one customer, these two are the same.
        ([ORLIB, HOLMBERG], _) if layouts[0].runs[1].0 == 1 => Ok(ORLIB),
        ([], Some(likeliest)) if !starts.iter().all(|&it| it) || counted.is_empty() => {
            Ok(likeliest)
        }
        ([], _) if counted.is_empty() => Ok(ORLIB),
        ([], _) => Err(undecided(&names(&counted))),
        _ => Err(undecided(&both)),
    }
}

/// Some files end with their optimum, on a line of its own. Only a file whose other lines are just as
/// its format has them can be told from one with a number too many.
pub(super) fn without_closing_value<'a>(text: &'a str, given: Option<&str>) -> &'a str {
    let Some((body, last_line)) = text.trim_end().rsplit_once(['\n', '\r']) else { return text };
    if !last_line.trim().parse().is_ok_and(f64::is_finite) {
        return text;
    }
    let mut layouts = layouts(text);
    layouts.retain(|layout| given.is_none_or(|format| format == layout.format));
    let starts = Vec::from_iter(Tokens::new(body).skip(2).map(|token| token.starts_line));
    let fits = |layout: &Layout| {
        layout.count() == starts.len() && layout.starts_lines(&starts) && layout.is_even(&starts)
    };
    let is_needed = layouts.iter().any(|layout| layout.count() == starts.len() + 1);
    // With one number to a line, the lines say nothing.
    if layouts.iter().any(fits) && !is_needed && starts.contains(&false) { body } else { text }
}

fn undecided(formats: &[&str]) -> ReadError {
    ReadError::new(format!(
        "could be in the format {}, and its line breaks do not settle it; name it with `{}`",
        formats.join(" or "),
        Argument("format")
    ))
}

fn layouts(text: &str) -> Vec<Layout> {
    let mut layouts = Vec::new();
    let mut add =
        |format, runs: &[(usize, usize)]| layouts.push(Layout { format, runs: runs.to_vec() });
    if let Ok((sites, customers)) = sizes(&mut Tokens::new(text), false) {
        add(ORLIB, &[(sites, 2), (customers, 1 + sites)]);
        add(HOLMBERG, &[(sites, 2), (1 + sites, customers)]);
        add(AVELLA_BOCCIA, &[(1, customers), (2, sites), (sites, customers)]);
    }
    if let Ok((sites, customers)) = sizes(&mut Tokens::new(text), true) {
        add(AVELLA_BOCCIA, &[(1, customers), (2, sites), (sites, customers)]);
        add(DIAZ_FERNANDEZ, &[(customers, sites), (1, customers), (2, sites)]);
    }
    layouts
}

/// The formats whose records are also wrapped evenly, or else all.
fn narrow(layouts: Vec<&Layout>, starts: &[bool]) -> Vec<&'static str> {
    let even: Vec<&Layout> = layouts.iter().copied().filter(|it| it.is_even(starts)).collect();
    names(if even.is_empty() { &layouts } else { &even })
}

fn names(layouts: &[&Layout]) -> Vec<&'static str> {
    let mut names: Vec<&str> = layouts.iter().map(|it| it.format).collect();
    names.dedup();
    names
}

impl Layout {
    fn count(&self) -> usize {
        self.runs.iter().map(|(records, length)| records * length).sum()
    }

    /// The records that are there, each as the marks of the numbers that start a line.
    fn records<'a>(&self, mut starts: &'a [bool]) -> impl Iterator<Item = &'a [bool]> {
        let lengths = self.runs.iter().flat_map(|&(records, it)| std::iter::repeat_n(it, records));
        lengths.map_while(move |length| starts.split_off(..length))
    }

    fn starts_lines(&self, starts: &[bool]) -> bool {
        self.records(starts).all(|record| record[0])
    }

    /// Whether all lines of each record are as long as its first, but for a shorter last one.
    fn is_even(&self, starts: &[bool]) -> bool {
        let is_even = |record: &[bool]| {
            let width = 1 + record[1..].iter().take_while(|&&it| !it).count();
            record.iter().enumerate().all(|(place, &it)| it == (place % width == 0))
        };
        let has_lone_demand = |record: &[bool]| self.format == ORLIB && record[1];
        self.records(starts).all(|it| is_even(if has_lone_demand(it) { &it[1..] } else { it }))
    }
}

#[cfg(test)]
mod tests {
    use matheur_core::ReadOptions;

    use super::*;
    use crate::format::read;

    /// One instance, with two sites and four customers.
    const FILES: [(&str, &str); 5] = [
        (ORLIB, "2 4\n10 1\n20 0\n1\n2 3\n4\n8 12\n7\n7 14\n1\n2 2\n"),
        (HOLMBERG, "2 4\n10 1\n20 0\n1 4 7 1\n2 8 7 2\n3 12 14 2\n"),
        (DIAZ_FERNANDEZ, "4 2\n2 3\n8 12\n7 14\n2 2\n1 4 7 1\n1 0\n10 20\n"),
        (AVELLA_BOCCIA, "2 4\n1 4 7 1\n10 20\n1 0\n2 2 1 2\n3 3 2 2\n"),
        (AVELLA_BOCCIA, "4 2\n1 4 7 1\n10 20\n1 0\n2 2 1 2\n3 3 2 2\n"),
    ];

    fn named(text: &str, format: Option<&str>) -> Result<crate::Instance, String> {
        let options = ReadOptions { format: format.map(str::to_owned), ..Default::default() };
        read(text, &options).map_err(|error| error.to_string())
    }

    #[test]
    fn every_format_gives_the_same_instance() {
        let expected = named(FILES[0].1, Some(ORLIB)).unwrap();
        assert_eq!(expected.costs(1), [3.0, 12.0, 14.0, 2.0]);
        for (name, text) in FILES {
            assert_eq!(named(text, Some(name)).as_ref(), Ok(&expected));
            // Two sites make the lines of Holmberg's and Díaz and Fernández's files look alike.
            assert!(format(text).map_or_else(|it| it.to_string().contains(name), |it| it == name));
        }
        assert_eq!(format(FILES[0].1), Ok(ORLIB));
    }

    #[test]
    fn a_last_line_with_the_optimum_is_passed_over_and_a_number_too_many_is_not() {
        for (name, text) in FILES {
            let closed = format!("{text}30.5\n");
            assert_eq!(named(&closed, Some(name)), named(text, Some(name)));
            assert_eq!(named(&closed, None), named(text, None));
            for damaged in [text.replace("10", "10 5"), format!("{closed}31 32\n")] {
                assert!(named(&damaged, Some(name)).is_err(), "{damaged}");
            }
        }
    }

    #[test]
    fn a_reflowed_file_is_refused_until_its_format_is_given() {
        for (name, text) in FILES {
            for separator in [" ", "\n"] {
                let reflowed = text.split_whitespace().collect::<Vec<_>>().join(separator);
                let error = named(&reflowed, None).unwrap_err();
                assert!(
                    error.contains("could be in the format") && error.contains(name),
                    "{error}"
                );
                assert_eq!(named(&reflowed, Some(name)), named(text, Some(name)));
            }
        }
    }

    #[test]
    fn damage_is_named_in_every_format() {
        for (name, text) in FILES {
            let error = |text: &str| named(text, Some(name)).unwrap_err();
            assert!(error(&text[..text.len() - 3]).contains("is it cut short?"), "{name}");
            assert!(named(&text[..text.len() - 3], None).is_err(), "{name}");
            assert!(error(&text.replace("10", "-10")).contains("must not be negative"), "{name}");
        }
    }
}
