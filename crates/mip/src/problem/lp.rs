//! CPLEX's LP format.

use matheur_core::text::{Line, Lines, ReadError};

use super::Program;
use super::draft::{Draft, Row, coefficient, confirm_ends, limit, shown};
use crate::Column;

const COMMENT: u8 = b'\\';
const OPERATORS: &str = "+-<>=:[]^*";
const KEYWORDS: [(Section, &[&str]); 8] = [
    (Section::Minimise, &["minimize", "minimise", "minimum", "min"]),
    (Section::Maximise, &["maximize", "maximise", "maximum", "max"]),
    (Section::Rows, &["subject to", "such that", "s.t.", "st.", "st"]),
    (Section::Bounds, &["bounds", "bound"]),
    (Section::Integers, &["generals", "general", "gen", "integers", "integer"]),
    (Section::Binaries, &["binaries", "binary", "bin"]),
    (
        Section::Unsupported,
        &[
            "semi-continuous",
            "semis",
            "semi",
            "sos",
            "general constraints",
            "lazy constraints",
            "user cuts",
        ],
    ),
    (Section::End, &["end"]),
];

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Minimise,
    Maximise,
    Rows,
    Bounds,
    Integers,
    Binaries,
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
    Some((section, word.len() + usize::from(line[word.len()..].starts_with(':'))))
}

pub(super) fn is_one(text: &str) -> bool {
    let first = Lines::new(text, COMMENT).next().and_then(|it| heading(it.rest()));
    matches!(first, Some((Section::Minimise | Section::Maximise, _)))
}

/// The next token of a line that is not at its end.
fn scan<'a>(line: &mut Line<'a>) -> Result<Token<'a>, String> {
    let rest = line.rest();
    let span = |from: usize, takes: &dyn Fn(char) -> bool| {
        rest[from..].find(|it| !takes(it)).map_or(rest.len(), |it| from + it)
    };
    Ok(match rest.as_bytes() {
        [b'+' | b'-', ..] => Token::Sign(if line.take(1) == "-" { -1.0 } else { 1.0 }),
        [b'<' | b'>' | b'=', ..] => match line.take(span(0, &|it| "<>=".contains(it))) {
            "<" | "<=" | "=<" => Token::Relation(false, true),
            ">" | ">=" | "=>" => Token::Relation(true, false),
            "=" | "==" => Token::Relation(true, true),
            other => return Err(format!("`{}` is not a relation", shown(other))),
        },
        [b'0'..=b'9' | b'.', ..] => {
            let end = span(0, &|it| it.is_ascii_digit() || it == '.');
            Token::Number(limit(line.take(match rest.as_bytes()[end..] {
                [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] | [b'e' | b'E', b'0'..=b'9', ..] => {
                    span(end + 2, &|it| it.is_ascii_digit())
                }
                [b',', ..] => span(end, &|it| !it.is_whitespace()),
                _ => end,
            }))?)
        }
        [first, ..] if OPERATORS.as_bytes().contains(first) => {
            return Err(format!("`{}` cannot stand here; the model must be linear", line.take(1)));
        }
        _ => match line.take(span(0, &|it| {
            !it.is_whitespace() && (it == '[' || it == ']' || !OPERATORS.contains(it))
        })) {
            name if line.rest().starts_with(':') && !line.take(1).is_empty() => Token::Label(name),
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
    draft: Draft<'a>,
}

pub(super) fn read(text: &str) -> Result<Program, ReadError> {
    let mut reader = Reader {
        lines: Lines::new(text, COMMENT),
        line: None,
        next: None,
        draft: Draft::default(),
    };
    match reader.sections() {
        Ok(()) => Ok(reader.draft.finish()),
        Err(cause) => {
            Err(reader.line.map_or_else(|| reader.lines.error(&cause), |it| it.error(&cause)))
        }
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
        self.next =
            Some(scan(self.line.as_mut().ok_or("the file ends without `End`; is it cut short?")?)?);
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
            Section::Unsupported => {
                Err("this section is not supported; the model must be linear".to_owned())
            }
            _ => Err("a sign or `Subject To` should be here".to_owned()),
        }
    }

    fn row(&mut self) -> Result<(), String> {
        let name =
            self.label()?.map_or_else(|| format!("c{}", self.draft.rows.len() + 1), str::to_owned);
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
        self.draft.rows.push(Row { name, low, high, terms });
        confirm_ends(low, high)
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
