//! A condition on parameters, written as in irace or as in Python: `accept == "anneal" && heat > 2`.

use std::cmp::Ordering;
use std::iter::Peekable;
use std::vec::IntoIter;

/// Longer ones first, each with the word that it stands for.
const SIGNS: [(&str, &str); 17] = [
    ("%in%", "in"),
    ("&&", "and"),
    ("||", "or"),
    ("==", "=="),
    ("!=", "!="),
    ("<=", "<="),
    (">=", ">="),
    ("&", "and"),
    ("|", "or"),
    ("!", "not"),
    ("<", "<"),
    (">", ">"),
    ("(", "("),
    ("[", "("),
    (")", ")"),
    ("]", ")"),
    (",", ","),
];
const RELATIONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];
/// This also limits how deep the parser goes.
const MAX_TOKENS: usize = 1000;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Operand {
    Parameter(String),
    Constant(String),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Condition {
    Relation(Operand, &'static str, Operand),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
}

#[derive(Debug, PartialEq)]
enum Token {
    Sign(&'static str),
    Operand(Operand),
}

/// A parameter's value, unless it is inactive.
pub(crate) type Lookup<'a> = &'a dyn Fn(&str) -> Option<String>;

impl Condition {
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let parse = || {
            let mut parser = Parser(tokens(text)?.into_iter().peekable());
            let condition = parser.any()?;
            parser.0.next().map_or(Ok(condition), |_| Err("it goes on after its end".to_owned()))
        };
        parse().map_err(|cause| format!("in the condition `{text:.200}`, {cause}"))
    }

    /// A relation with an inactive parameter is neither true nor false, as with R's `NA`.
    pub(crate) fn holds(&self, value_of: Lookup) -> bool {
        self.truth(value_of) == Some(true)
    }

    fn truth(&self, value_of: Lookup) -> Option<bool> {
        let joined = |parts: &[Self], deciding: bool| {
            let truths: Vec<_> = parts.iter().map(|part| part.truth(value_of)).collect();
            let is_decided = truths.contains(&Some(deciding));
            (is_decided || !truths.contains(&None)).then_some(is_decided == deciding)
        };
        match self {
            Self::Not(inner) => inner.truth(value_of).map(|truth| !truth),
            Self::All(parts) => joined(parts, false),
            Self::Any(parts) => joined(parts, true),
            Self::Relation(left, relation, right) => {
                let order = order(&left.value(value_of)?, &right.value(value_of)?);
                Some(match *relation {
                    "==" => order.is_eq(),
                    "!=" => order.is_ne(),
                    "<" => order.is_lt(),
                    "<=" => order.is_le(),
                    ">" => order.is_gt(),
                    _ => order.is_ge(),
                })
            }
        }
    }

    pub(crate) fn relations(&self) -> Vec<(&Operand, &'static str, &Operand)> {
        match self {
            Self::Relation(left, relation, right) => vec![(left, relation, right)],
            Self::Not(inner) => inner.relations(),
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::relations).collect(),
        }
    }

    pub(crate) fn parameters(&self) -> Vec<&str> {
        let operands = self.relations().into_iter().flat_map(|(left, _, right)| [left, right]);
        operands.filter_map(Operand::name).collect()
    }

    /// As R has it, where `parameter` writes each parameter.
    pub(crate) fn in_r(&self, parameter: &dyn Fn(&str) -> String) -> String {
        let joined = |parts: &[Self], sign: &str| {
            let parts: Vec<_> = parts.iter().map(|part| part.in_r(parameter)).collect();
            format!("({})", parts.join(sign))
        };
        match self {
            Self::Not(inner) => format!("(!({}))", inner.in_r(parameter)),
            Self::All(parts) => joined(parts, " & "),
            Self::Any(parts) => joined(parts, " | "),
            Self::Relation(left, relation, right) => {
                // irace holds choices as texts, even those that are numbers.
                let is_of_numbers = !["==", "!="].contains(relation)
                    || [left, right].iter().any(|operand| operand.is_number());
                let [left, right] = [left, right].map(|operand| match operand {
                    Operand::Constant(text) if operand.is_number() => text.clone(),
                    Operand::Constant(text) => format!("{text:?}"),
                    Operand::Parameter(name) if is_of_numbers => {
                        format!("as.numeric({})", parameter(name))
                    }
                    Operand::Parameter(name) => parameter(name),
                });
                format!("{left} {relation} {right}")
            }
        }
    }
}

/// As numbers if both are, and otherwise as texts.
pub(crate) fn order(left: &str, right: &str) -> Ordering {
    let numbers = left.parse::<f64>().ok().zip(right.parse::<f64>().ok());
    numbers.and_then(|(left, right)| left.partial_cmp(&right)).unwrap_or_else(|| left.cmp(right))
}

impl Operand {
    fn name(&self) -> Option<&str> {
        if let Self::Parameter(name) = self { Some(name) } else { None }
    }

    fn is_number(&self) -> bool {
        matches!(self, Self::Constant(text) if text.parse().is_ok_and(f64::is_finite))
    }

    fn value(&self, value_of: Lookup) -> Option<String> {
        match self {
            Self::Parameter(name) => value_of(name),
            Self::Constant(text) => Some(text.clone()),
        }
    }

    fn of_word(word: &str) -> Self {
        match word {
            "true" | "True" | "TRUE" => Self::Constant("true".to_owned()),
            "false" | "False" | "FALSE" => Self::Constant("false".to_owned()),
            _ if word.parse().is_ok_and(f64::is_finite) => Self::Constant(word.to_owned()),
            _ => Self::Parameter(word.to_owned()),
        }
    }
}

fn tokens(text: &str) -> Result<Vec<Token>, String> {
    let (mut rest, mut tokens) = (text.trim(), Vec::new());
    while let Some(first) = rest.chars().next() {
        let is_in_word = |letter: char| letter.is_alphanumeric() || "_.+-".contains(letter);
        let sign = SIGNS.iter().find(|(sign, _)| rest.starts_with(sign));
        let (token, length) = if let Some((sign, word)) = sign {
            (Token::Sign(word), sign.len())
        } else if "\"'".contains(first) {
            let (inner, _) = rest[1..].split_once(first).ok_or("a quote is not closed")?;
            (Token::Operand(Operand::Constant(inner.to_owned())), inner.len() + 2)
        } else if is_in_word(first) {
            let word = rest.split(|letter| !is_in_word(letter)).next().unwrap_or(rest);
            let keyword = ["and", "or", "not", "in"].into_iter().find(|keyword| *keyword == word);
            (
                keyword.map_or_else(|| Token::Operand(Operand::of_word(word)), Token::Sign),
                word.len(),
            )
        } else {
            return Err(format!(
                "`{first}` has no meaning; compare with ==, !=, <, <=, >, >= or in"
            ));
        };
        tokens.push(token);
        rest = rest[length..].trim_start();
        if tokens.len() > MAX_TOKENS {
            return Err(format!("there are over {MAX_TOKENS} words and signs"));
        }
    }
    Ok(tokens)
}

struct Parser(Peekable<IntoIter<Token>>);

impl Parser {
    fn takes(&mut self, sign: &'static str) -> bool {
        self.0.next_if_eq(&Token::Sign(sign)).is_some()
    }

    fn needs(&mut self, sign: &'static str) -> Result<(), String> {
        if self.takes(sign) { Ok(()) } else { Err(format!("`{sign}` is missing")) }
    }

    fn list<T>(
        &mut self,
        separator: &'static str,
        item: fn(&mut Self) -> Result<T, String>,
    ) -> Result<Vec<T>, String> {
        let mut items = vec![item(self)?];
        while self.takes(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn any(&mut self) -> Result<Condition, String> {
        let all = |parser: &mut Self| Ok(joined(parser.list("and", Self::single)?, Condition::All));
        Ok(joined(self.list("or", all)?, Condition::Any))
    }

    fn single(&mut self) -> Result<Condition, String> {
        if self.takes("not") {
            return Ok(Condition::Not(Box::new(self.single()?)));
        } else if self.takes("(") {
            let inner = self.any()?;
            return self.needs(")").map(|()| inner);
        }
        let left = self.operand()?;
        if let Some(relation) = RELATIONS.into_iter().find(|relation| self.takes(relation)) {
            Ok(Condition::Relation(left, relation, self.operand()?))
        } else if self.takes("not") {
            self.needs("in")?;
            Ok(Condition::Not(Box::new(self.among(&left)?)))
        } else if self.takes("in") {
            self.among(&left)
        } else {
            Ok(Condition::Relation(left, "==", Operand::of_word("true")))
        }
    }

    /// After `in`: a list in brackets, which R starts with `c`.
    fn among(&mut self, left: &Operand) -> Result<Condition, String> {
        self.0.next_if_eq(&Token::Operand(Operand::of_word("c")));
        self.needs("(")?;
        let mut members = vec![self.operand()?];
        while self.takes(",") && self.0.peek() != Some(&Token::Sign(")")) {
            members.push(self.operand()?);
        }
        self.needs(")")?;
        let equals = |member| Condition::Relation(left.clone(), "==", member);
        Ok(joined(members.into_iter().map(equals).collect(), Condition::Any))
    }

    fn operand(&mut self) -> Result<Operand, String> {
        match self.0.next() {
            // Values are compared as numbers wherever they are numbers.
            Some(Token::Operand(word)) if word.name() == Some("as.numeric") => {
                self.needs("(")?;
                let inner = self.operand()?;
                self.needs(")").map(|()| inner)
            }
            Some(Token::Operand(operand)) => Ok(operand),
            _ => Err("a parameter or a value is missing".to_owned()),
        }
    }
}

fn joined(mut parts: Vec<Condition>, join: fn(Vec<Condition>) -> Condition) -> Condition {
    if parts.len() == 1 { parts.remove(0) } else { join(parts) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value_of(name: &str) -> Option<String> {
        let values = [("rule", "anneal"), ("heat", "10"), ("size", "9"), ("on", "true")];
        values.iter().find(|(own, _)| *own == name).map(|(_, value)| (*value).to_owned())
    }

    #[test]
    fn conditions_of_r_and_of_python_mean_what_they_do_there() {
        for (text, expected) in [
            ("rule == \"anneal\"", true),
            ("rule != 'anneal'", false),
            ("heat > size && heat == 10.0", true),
            ("rule %in% c(\"a\", \"anneal\") & !on", false),
            ("rule not in ('a', 'b',) and on == True", true),
            ("on or heat < 0 and size < 0", true),
            ("(on || heat < 0) && size < -1e-3", false),
            ("as.numeric(size) >= 9", true),
            ("inactive == 1", false),
            ("!(inactive == 1)", false),
            ("inactive == 1 | on", true),
            ("not (inactive == 1 and heat == 0)", true),
        ] {
            let condition = Condition::parse(text).unwrap();
            assert_eq!(condition.holds(&value_of), expected, "{text}");
            let in_r = Condition::parse(&condition.in_r(&str::to_owned)).unwrap();
            assert_eq!(in_r, condition);
        }
    }

    #[test]
    fn a_malformed_condition_is_refused() {
        let deep = "(".repeat(9999);
        for text in ["", "a = 1", "a == 'b", "(a", "a b", "a * 2 > 1", "a in 1", "1 < a < 2", &deep]
        {
            assert!(Condition::parse(text).is_err(), "{text}");
        }
    }
}
