//! CPLEX's LP format.

mod names;

use matheur_text::{Line, Lines, ReadError};

use super::Program;
use super::draft::{Draft, Row, Set, coefficient, limit, shown, validate_ends};
use crate::Column;
use names::{Names, OPERATORS};

const COMMENT: u8 = b'\\';
/// GLPK keeps the objective's constant only in this comment.
const GLPK_CONSTANT: &str = "\\* constant term =";
const KEYWORDS: [(Section, &[&str]); 11] = [
    (Section::Minimise, &["minimize", "minimise", "minimum", "min"]),
    (Section::Maximise, &["maximize", "maximise", "maximum", "max"]),
    (Section::Rows, &["subject to", "such that", "s.t.", "st.", "st", "lazy constraints"]),
    (Section::Cuts, &["user cuts"]),
    (Section::Bounds, &["bounds", "bound"]),
    (Section::Integers, &["generals", "general", "gen", "integers", "integer"]),
    (Section::Binaries, &["binaries", "binary", "bin"]),
    (Section::Semis, &["semi-continuous", "semis", "semi"]),
    (Section::Sets, &["sos"]),
    (Section::Unsupported, &["general constraints"]),
    (Section::End, &["end"]),
];

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Minimise,
    Maximise,
    Rows,
    Cuts,
    Bounds,
    Integers,
    Binaries,
    Semis,
    Sets,
    Unsupported,
    End,
}

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Heading(Section),
    /// A name and its colon.
    Label(&'a str),
    Name(&'a str),
    Number(f64),
    Sign(f64),
    /// Whether it limits its left side from below, and from above.
    Relation(bool, bool),
    /// That of an indicator constraint.
    Arrow,
    /// `S1::` or `S2::`, with its number.
    Width(usize),
}

/// The section that a line starts, and the length of its keyword. A column may be named `bin` or `end`.
fn heading(line: &str) -> Option<(Section, usize)> {
    let all =
        KEYWORDS.iter().flat_map(|(section, words)| words.iter().map(|word| (*section, *word)));
    let mut fitting = all
        .filter(|it| line.get(..it.1.len()).is_some_and(|start| start.eq_ignore_ascii_case(it.1)));
    let (section, word) = fitting.find(|(section, word)| match &line[word.len()..] {
        "" => true,
        rest if matches!(section, Section::Minimise | Section::Maximise) => {
            rest.starts_with([' ', '\t', ':'])
        }
        rest => {
            *section == Section::Rows
                && (rest == ":"
                    || rest.starts_with([' ', '\t'])
                        && rest.trim_start().starts_with(char::is_alphanumeric))
        }
    })?;
    // Gurobi may add how lazy they are.
    if word.starts_with("lazy") && line[word.len()..].trim().parse::<u8>().is_ok() {
        return Some((section, line.len()));
    }
    Some((section, word.len() + usize::from(line[word.len()..].starts_with(':'))))
}

pub(super) fn is_one(text: &str) -> bool {
    let first = Lines::new(text, COMMENT).next().and_then(|it| heading(it.rest()));
    matches!(first, Some((Section::Minimise | Section::Maximise, _))) || is_lp_solves(text)
}

/// lp_solve's format has the same extension. Its comments are C's, and a semicolon ends each statement.
fn is_lp_solves(text: &str) -> bool {
    let mut lines = Lines::new(text, COMMENT).map(|it| it.rest()).take(100);
    let is_objective = |line: &str| {
        line.split_once(':').is_some_and(|(word, _)| {
            matches!(heading(word.trim_end()), Some((Section::Minimise | Section::Maximise, length)) if length == word.trim_end().len())
        })
    };
    let first = lines.clone().next().unwrap_or("");
    (first.starts_with("/*") || first.starts_with("//") || is_objective(first))
        && lines.any(|it| it.ends_with(';'))
}

/// The next token of a line that is not at its end.
fn scan<'a>(line: &mut Line<'a>, names: &Names, draft: &mut Draft) -> Result<Token<'a>, String> {
    let rest = line.rest();
    if let Some(length) = names::label(rest) {
        let label = line.take(length);
        line.take(1);
        if let ("S1" | "s1" | "S2" | "s2", true) = (label, line.rest().starts_with(':')) {
            line.take(1);
            return Ok(Token::Width(if label.ends_with('1') { 1 } else { 2 }));
        }
        return Ok(Token::Label(label));
    }
    let declared = names.declared(rest);
    let span = |from: usize, takes: &dyn Fn(char) -> bool| {
        rest[from..].find(|it| !takes(it)).map_or(rest.len(), |it| from + it)
    };
    Ok(match rest.as_bytes() {
        [b'-', b'>', ..] => {
            line.take(2);
            Token::Arrow
        }
        [b'+' | b'-', ..] => Token::Sign(if line.take(1) == "-" { -1.0 } else { 1.0 }),
        [b'<' | b'>' | b'=', ..] => match line.take(span(0, &|it| "<>=".contains(it))) {
            "<" | "<=" | "=<" => Token::Relation(false, true),
            ">" | ">=" | "=>" => Token::Relation(true, false),
            "=" | "==" => Token::Relation(true, true),
            other => return Err(format!("`{}` is not a relation", shown(other))),
        },
        [b'0'..=b'9' | b'.', ..] if declared.is_none() => {
            let end = span(0, &|it| it.is_ascii_digit() || it == '.');
            Token::Number(limit(line.take(match rest.as_bytes()[end..] {
                [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] | [b'e' | b'E', b'0'..=b'9', ..] => {
                    span(end + 2, &|it| it.is_ascii_digit())
                }
                [b',', ..] => span(end, &|it| !it.is_whitespace()),
                _ => end,
            }))?)
        }
        [b'[' | b'^', ..] => {
            line.take(1);
            return Err("quadratic terms are not supported; the model must be linear".to_owned());
        }
        [first, ..] if OPERATORS.as_bytes().contains(first) => {
            return Err(format!("`{}` cannot stand here; the model must be linear", line.take(1)));
        }
        _ => match line.take(declared.unwrap_or_else(|| names.length(rest, draft))) {
            name if ["inf", "infinity"].iter().any(|it| it.eq_ignore_ascii_case(name)) => {
                Token::Number(f64::INFINITY)
            }
            name => Token::Name(name),
        },
    })
}

struct Reader<'a> {
    lines: Lines<'a>,
    /// It has just given `next`.
    line: Option<Line<'a>>,
    next: Option<Token<'a>>,
    names: Names<'a>,
    draft: Draft<'a>,
}

pub(super) fn read(text: &str) -> Result<Program, ReadError> {
    if is_lp_solves(text) {
        return Err(ReadError::new(
            "is in lp_solve's LP format, not in CPLEX's; convert it with `lp_solve -S1 -parse FILE -wfmps model.mps`",
        ));
    }
    let mut reader = Reader {
        names: Names::of(text),
        lines: Lines::new(text, COMMENT),
        line: None,
        next: None,
        draft: Draft::default(),
    };
    match reader.sections() {
        Ok(()) => {
            add_glpk_constant(text, &mut reader.draft);
            reader.draft.finish().map_err(ReadError::new)
        }
        Err(cause) => {
            Err(reader.line.map_or_else(|| reader.lines.error(&cause), |it| it.error(&cause)))
        }
    }
}

fn add_glpk_constant(text: &str, draft: &mut Draft) {
    let word = text.split_once(GLPK_CONSTANT).and_then(|it| it.1.split_whitespace().next());
    if let Some(constant) = word.and_then(|it| coefficient(limit(it).ok()?).ok()) {
        draft.constant += constant;
        draft.note("constant", || format!(
            "GLPK's comment gives the objective the constant {constant}, which we add; other readers ignore it"
        ));
    }
}

impl<'a> Reader<'a> {
    fn advance(&mut self) -> Result<(), String> {
        if self.line.as_ref().is_none_or(Line::is_at_end) {
            self.line = self.lines.next();
            let is_first = self.next.is_none();
            let fits = |it: &(Section, usize)| {
                is_first == matches!(it.0, Section::Minimise | Section::Maximise)
            };
            if let Some(line) = &mut self.line
                && let Some((section, length)) = heading(line.rest()).filter(fits)
            {
                line.take(length);
                self.next = Some(Token::Heading(section));
                return Ok(());
            }
        }
        let line = self.line.as_mut().ok_or("the file ends without `End`; is it cut short?")?;
        self.next = Some(scan(line, &self.names, &mut self.draft)?);
        Ok(())
    }

    /// The next token's content, if `pick` accepts it.
    fn take<T>(&mut self, pick: fn(Token<'a>) -> Option<T>) -> Result<Option<T>, String> {
        self.next.and_then(pick).map(|it| self.advance().map(|()| it)).transpose()
    }

    fn relation(&mut self) -> Result<Option<(bool, bool)>, String> {
        self.take(|it| if let Token::Relation(low, high) = it { Some((low, high)) } else { None })
    }

    fn label(&mut self) -> Result<Option<&'a str>, String> {
        self.take(|it| if let Token::Label(name) = it { Some(name) } else { None })
    }

    fn column(&mut self) -> Result<Option<Column>, String> {
        let name = self.take(|it| if let Token::Name(name) = it { Some(name) } else { None })?;
        Ok(name.map(|it| self.draft.column(it)))
    }

    /// Signs, and a number if there is one.
    fn signed(&mut self) -> Result<(f64, Option<f64>), String> {
        let mut sign = 1.0;
        while let Some(next) =
            self.take(|it| if let Token::Sign(sign) = it { Some(sign) } else { None })?
        {
            sign *= next;
        }
        Ok((sign, self.take(|it| if let Token::Number(value) = it { Some(value) } else { None })?))
    }

    fn number(&mut self) -> Result<f64, String> {
        let (sign, number) = self.signed()?;
        Ok(sign * number.ok_or("a number should be here")?)
    }

    /// Its terms and its constant.
    fn sum(&mut self) -> Result<(Vec<(Column, f64)>, f64), String> {
        let (mut terms, mut constant, mut is_first) = (Vec::new(), 0.0, true);
        while matches!(
            (self.next, is_first),
            (Some(Token::Sign(_)), _) | (Some(Token::Name(_) | Token::Number(_)), true)
        ) {
            let ((sign, number), column) = (self.signed()?, self.column()?);
            match column {
                Some(column) => terms.push((column, coefficient(sign * number.unwrap_or(1.0))?)),
                None => constant += sign * number.ok_or("a term should be here")?,
            }
            is_first = false;
        }
        Ok((terms, constant))
    }

    fn sections(&mut self) -> Result<(), String> {
        self.advance()?;
        if !matches!(self.next, Some(Token::Heading(_))) {
            return Err("an LP file starts with Minimize or Maximize".to_owned());
        }
        while let Some(Token::Heading(section)) =
            self.next.filter(|&it| it != Token::Heading(Section::End))
        {
            self.advance()?;
            if matches!(section, Section::Minimise | Section::Maximise) {
                self.label()?;
                let (terms, constant) = self.sum()?;
                (self.draft.constant, self.draft.is_maximised) =
                    (coefficient(constant)?, section == Section::Maximise);
                terms
                    .into_iter()
                    .for_each(|(column, cost)| self.draft.model.variables[column.0].cost += cost);
            }
            while !matches!(self.next, Some(Token::Heading(_))) {
                self.statement(section)?;
            }
        }
        Ok(())
    }

    fn statement(&mut self, section: Section) -> Result<(), String> {
        match section {
            Section::Rows => self.row(),
            Section::Cuts => {
                self.draft.note_cuts();
                self.row().map(|()| drop(self.draft.rows.pop()))
            }
            Section::Bounds => self.bound(),
            Section::Integers | Section::Binaries => {
                let column = self.column()?.ok_or("a name should be here")?;
                self.draft.model.variables[column.0].is_integer = true;
                let (low, high) = self.draft.model.range(column);
                if section == Section::Binaries {
                    self.draft.bound(column, Some(low.max(0.0)), Some(high.min(1.0)))
                } else {
                    Ok(())
                }
            }
            Section::Semis => {
                let column = self.column()?.ok_or("a name should be here")?;
                self.draft.semis.push(column);
                Ok(())
            }
            Section::Sets => self.set_entry(),
            Section::Unsupported => {
                Err("general constraints are not supported; the model must be linear".to_owned())
            }
            _ => Err("a sign or `Subject To` should be here".to_owned()),
        }
    }

    /// A set's head, as in `name: S2::`, or a member with its weight, as in `x:1`.
    fn set_entry(&mut self) -> Result<(), String> {
        let label = self.label()?;
        if let Some(width) =
            self.take(|token| if let Token::Width(width) = token { Some(width) } else { None })?
        {
            let name =
                label.map_or_else(|| format!("s{}", self.draft.sets.len() + 1), str::to_owned);
            self.draft.sets.push(Set { name, width, members: Vec::new() });
            return Ok(());
        }
        let member = (
            self.draft.column(label.ok_or("a set's member is written as `name:weight`")?),
            self.number()?,
        );
        self.draft
            .sets
            .last_mut()
            .ok_or("a set starts with `S1::` or `S2::`")?
            .members
            .push(member);
        Ok(())
    }

    fn row(&mut self) -> Result<(), String> {
        let name =
            self.label()?.map_or_else(|| format!("c{}", self.draft.rows.len() + 1), str::to_owned);
        let row = self.relation_of_terms(name)?;
        if self.take(|token| (token == Token::Arrow).then_some(()))?.is_none() {
            self.draft.rows.push(row);
            return Ok(());
        }
        let (&[(switch, 1.0)], (0.0, 0.0) | (1.0, 1.0)) = (&row.terms[..], (row.low, row.high))
        else {
            return Err("an indicator constraint starts as in `binary = 1 ->`".to_owned());
        };
        let value = row.low == 1.0;
        let implied = self.relation_of_terms(row.name)?;
        self.draft.indicators.push((implied, switch, value));
        Ok(())
    }

    fn relation_of_terms(&mut self, name: String) -> Result<Row, String> {
        let ((mut terms, mut constant), mut limits) = (self.sum()?, Vec::new());
        let relation = self.relation()?.ok_or("a sign or a relation should be here")?;
        match terms.is_empty() {
            // The constant is the lower or upper end of a range, unless the row is empty.
            true => {
                limits.push(((relation.1, relation.0), constant));
                (terms, constant) = self.sum()?;
                if let Some(relation) = self.relation()? {
                    limits.push((relation, self.number()?));
                }
            }
            false => limits.push((relation, self.number()?)),
        }
        let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
        for ((is_low, is_high), value) in limits {
            let value = value - coefficient(constant)?;
            (low, high) = (
                if is_low { low.max(value) } else { low },
                if is_high { high.min(value) } else { high },
            );
        }
        if matches!(self.next, Some(Token::Name(_) | Token::Sign(_)))
            && self.line.as_ref().is_some_and(|it| !it.is_at_start())
        {
            return Err("only a number may follow a row's relation".to_owned());
        }
        validate_ends(low, high).map(|()| Row { name, low, high, terms })
    }

    fn bound(&mut self) -> Result<(), String> {
        let mut limits = Vec::new();
        if !matches!(self.next, Some(Token::Name(_))) {
            let (value, relation) =
                (self.number()?, self.relation()?.ok_or("a relation should be here")?);
            limits.push(((relation.1, relation.0), value));
        }
        let column = self.column()?.ok_or("a name should be here")?;
        if self
            .take(|it| {
                matches!(it, Token::Name(word) if word.eq_ignore_ascii_case("free")).then_some(())
            })?
            .is_some()
        {
            return self.draft.bound(column, Some(f64::NEG_INFINITY), Some(f64::INFINITY));
        } else if let Some(relation) = self.relation()? {
            limits.push((relation, self.number()?));
        } else if limits.is_empty() {
            return Err("a relation or `free` should be here".to_owned());
        }
        limits.into_iter().try_for_each(|((low, high), value)| {
            self.draft.bound(column, low.then_some(value), high.then_some(value))
        })
    }
}
