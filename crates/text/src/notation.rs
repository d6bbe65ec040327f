//! Numbers as spreadsheets write them, with either decimal mark and with grouped digits.

/// Which mark sets off the decimals. The other, like blanks and apostrophes, groups thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Point,
    Comma,
}

impl Notation {
    pub fn decimal_mark(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    /// The value of `text`, if it is a finite number in this notation.
    pub fn parse(self, text: &str) -> Option<f64> {
        let text = text.replace('−', "-");
        let (whole, fraction) = text.split_once(self.decimal_mark()).unwrap_or((&text, ""));
        let is_grouping = |it: char| ".,'’".contains(it) || it.is_whitespace();
        let groups: Vec<&str> = whole.split(is_grouping).collect();
        if let [first, rest @ ..] = &groups[..]
            && !rest.is_empty()
        {
            let first = first.trim_start_matches(['-', '+']);
            let is_grouped = (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && rest.iter().all(|it| it.len() == 3);
            let is_digits = first
                .bytes()
                .chain(rest.iter().flat_map(|it| it.bytes()))
                .all(|it| it.is_ascii_digit());
            if !is_grouped || !is_digits {
                return None;
            }
        }
        let point = if whole.len() < text.len() { "." } else { "" };
        format!("{}{point}{fraction}", groups.concat())
            .parse()
            .ok()
            .filter(|it: &f64| it.is_finite())
    }
}

#[cfg(test)]
mod tests {
    use super::Notation::{Comma, Point};

    #[test]
    fn each_text_has_its_value_in_each_notation() {
        for (text, point, comma) in [
            ("12", Some(12.0), Some(12.0)),
            ("0.125", Some(0.125), None),
            ("−1,5E-01", None, Some(-0.15)),
            ("1,234", Some(1234.0), Some(1.234)),
            ("1.234.567,5", None, Some(1234567.5)),
            ("1'234.5", Some(1234.5), None),
            ("1\u{202f}234,5", None, Some(1234.5)),
            ("12,34,56", None, None),
            ("1.5e3", Some(1500.0), None),
            ("inf", None, None),
        ] {
            assert_eq!((Point.parse(text), Comma.parse(text)), (point, comma), "{text}");
        }
    }
}
