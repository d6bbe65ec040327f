//! The error for a name that is not among the known ones.

/// An unknown name, with the nearest known one or else the choices.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("unknown {kind} `{name}`; {hint}")]
pub struct UnknownName {
    kind: &'static str,
    name: String,
    hint: String,
}

impl UnknownName {
    /// Fails unless `name` is one of the `known`.
    pub fn unless_among<'a>(
        kind: &'static str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Result<(), Self> {
        let mut seen = std::collections::HashSet::new();
        let known: Vec<&str> = known.into_iter().filter(|other| seen.insert(*other)).collect();
        if seen.contains(name) { Ok(()) } else { Err(Self::new(kind, name, known)) }
    }

    pub fn new<'a>(
        kind: &'static str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let known: Vec<&str> = known.into_iter().collect();
        let lower = name.to_lowercase();
        let likeness = |other: &str| {
            let contains = if lower.len() > 2 && other.contains(&lower) { 0.6 } else { 0.0 };
            contains + strsim::normalized_damerau_levenshtein(&lower, other)
        };
        let nearest = known.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        let hint = match nearest {
            None => "there are none".to_owned(),
            Some(nearest) if likeness(nearest) >= 0.6 => format!("did you mean `{nearest}`?"),
            Some(_) if known.len() <= 20 => format!("choose from {}", known.join(", ")),
            Some(_) => format!("see `matheur list {kind}s`"),
        };
        Self { kind, name: name.to_owned(), hint }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggests_a_near_name_or_lists_all() {
        let message = |name| UnknownName::new("algorithm", name, ["tabu", "blind"]).to_string();
        assert_eq!(message("tbau"), "unknown algorithm `tbau`; did you mean `tabu`?");
        assert_eq!(message("x"), "unknown algorithm `x`; choose from tabu, blind");
    }
}
