//! Where a name ends. CPLEX's format allows no operator in one, but Gurobi and SCIP write names as
//! they are, and set them apart by blanks.

use std::collections::HashSet;

use matheur_text::Lines;

use super::{COMMENT, Section, heading};
use crate::problem::draft::{Draft, shown};

pub(super) const OPERATORS: &str = "+-<>=:[]^*";
const RELATIONS: &str = "<>=:";
/// Four times what solvers allow a name.
const MAX_WORD: usize = 1024;
/// The comments by which those two sign a file.
const SIGNATURES: [&str; 2] = ["LP format - for model browsing", "SCIP STATISTICS"];

pub(super) struct Names<'a> {
    is_signed: bool,
    /// Whether the file has a sign between blanks.
    is_spaced: bool,
    /// The names in the sections that hold no sums.
    declared: HashSet<&'a str>,
    /// The names that stand somewhere without an operator in or beside them.
    plain: HashSet<&'a str>,
}

/// The length up to a blank, or to one of `ends` outside square brackets.
fn span(text: &str, ends: &str) -> usize {
    let mut depth = 0_usize;
    let is_end = |it: char| {
        match it {
            '[' => depth += 1,
            ']' => depth = depth.saturating_sub(1),
            _ => return it.is_whitespace() || depth == 0 && ends.contains(it),
        }
        false
    };
    // A long line without blanks is cut short here, so that reading it takes linear time.
    let text = &text[..text.floor_char_boundary(MAX_WORD)];
    text.find(is_end).unwrap_or(text.len())
}

/// The length of the label that `text` starts with, without its colon.
pub(super) fn label(text: &str) -> Option<usize> {
    Some(span(text, RELATIONS)).filter(|&it| it > 0 && text[it..].trim_start().starts_with(':'))
}

/// The pieces of a line between blanks, relations and colons.
fn words(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        line = line.trim_start_matches(|it: char| it.is_whitespace() || RELATIONS.contains(it));
        let word;
        (word, line) = line.split_at(span(line, RELATIONS));
        Some(word).filter(|it| !it.is_empty())
    })
}

fn without_coefficient(term: &str) -> &str {
    term.trim_start_matches(|it: char| it.is_ascii_digit() || "+-.".contains(it))
}

impl<'a> Names<'a> {
    pub(super) fn of(text: &'a str) -> Self {
        let mut comments = Lines::new(text, 0).take_while(|it| it.rest().starts_with('\\'));
        let is_signed = comments.any(|line| SIGNATURES.iter().any(|it| line.rest().contains(it)));
        let (mut declared, mut plain) = (HashSet::new(), HashSet::new());
        let (mut is_spaced, mut declares) = (false, false);
        for line in Lines::new(text, COMMENT).map(|it| it.rest()) {
            if let Some((section, _)) = heading(line) {
                declares = matches!(
                    section,
                    Section::Bounds | Section::Integers | Section::Binaries | Section::Semis
                );
            }
            for word in words(line) {
                is_spaced |= word == "+" || word == "-";
                let name = without_coefficient(word);
                if span(name, "+-") == name.len() {
                    plain.insert(name);
                }
                if declares && !word.starts_with(['+', '-']) && word.parse::<f64>().is_err() {
                    declared.insert(word);
                }
            }
        }
        plain.remove("");
        Self { is_signed, is_spaced, declared, plain }
    }

    /// The length of the name that `text` starts with, if a section declares it.
    pub(super) fn declared(&self, text: &str) -> Option<usize> {
        Some(span(text, RELATIONS)).filter(|&it| self.declared.contains(&text[..it]))
    }

    /// The length of the name that `text` starts with. A hyphen that may be a minus gets a note.
    pub(super) fn length(&self, text: &str, draft: &mut Draft) -> usize {
        let (strict, word) = (span(text, OPERATORS), &text[..span(text, RELATIONS)]);
        if self.is_signed {
            return word.len();
        } else if !word[strict..].starts_with('-') || word.ends_with('-') || word.contains('+') {
            return strict;
        }
        let is_known = |part| self.plain.contains(without_coefficient(part));
        if self.is_spaced && !word.split('-').any(is_known) {
            draft.note("one name", || format!(
                "`{}` is read as one name, as in Gurobi; CPLEX reads a difference, for which put blanks around the `-`", shown(word)
            ));
            return word.len();
        }
        draft.note("difference", || format!(
            "`{}` is read as a difference, as in CPLEX; Gurobi reads one name, for which list it under Bounds", shown(word)
        ));
        strict
    }
}
