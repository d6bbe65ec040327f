//! A command with placeholders, for a program that has flags of its own.

use std::collections::{BTreeMap, BTreeSet};

use matheur_core::{Request, UnknownName};

/// Every placeholder must have a value, and every parameter a placeholder.
pub(super) fn fill(
    command: &[String],
    instance: &str,
    request: &Request,
) -> Result<Vec<String>, String> {
    let mut values = BTreeMap::from_iter(request.parameters.texts().map(|it| (it.0, Some(it.1))));
    for (name, value) in [
        ("instance", Some(instance.to_owned())),
        ("seed", Some(request.seed.to_string())),
        ("time_limit", request.budget.seconds.map(|it| it.to_string())),
        ("max_work", request.budget.work.map(|it| it.to_string())),
        ("threads", Some(request.threads.to_string())),
    ] {
        if values.insert(name, value).is_some() {
            return Err(format!(
                "`{{{name}}}` is the run's own, so no parameter can have that name"
            ));
        }
    }
    let mut unused = BTreeSet::from_iter(request.parameters.texts().map(|it| it.0));
    let mut value = |name: &str| {
        unused.remove(name);
        match values.get(name) {
            Some(Some(value)) => Ok(value.clone()),
            Some(None) => Err(format!("the command has `{{{name}}}`, but no `{name}` is set")),
            None => Err(format!(
                "{}. A parameter needs a value in `set`, or for tuning a `default`; `{{{{{name}}}}}` gives the braces themselves",
                UnknownName::new("placeholder", name, values.keys().copied())
            )),
        }
    };
    let words = command.iter().map(|it| replace(it, &mut value)).collect::<Result<_, _>>()?;
    match unused.first() {
        Some(name) => Err(format!("`{name}` is set, but the command has no `{{{name}}}`")),
        None => Ok(words),
    }
}

/// Braces around anything but a name stay as they are, and so does a shell's `${name}`.
fn replace(
    mut word: &str,
    value: &mut impl FnMut(&str) -> Result<String, String>,
) -> Result<String, String> {
    let is_name = |it: &str| {
        it.starts_with(char::is_alphabetic)
            && it.chars().all(|it| it.is_alphanumeric() || "_-.".contains(it))
    };
    let mut filled = String::new();
    while let Some((before, after)) = word.split_once('{') {
        filled += before;
        if let Some((name, rest)) = after.strip_prefix('{').and_then(|it| it.split_once("}}"))
            && is_name(name)
        {
            (filled, word) = (format!("{filled}{{{name}}}"), rest);
        } else if let Some((name, rest)) = after.split_once('}')
            && is_name(name)
            && !before.ends_with('$')
        {
            (filled, word) = (filled + &value(name)?, rest);
        } else {
            (filled, word) = (filled + "{", after);
        }
    }
    Ok(filled + word)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_names_in_single_braces_are_replaced_and_only_once() {
        let mut value = |name: &str| Ok(format!("<{{{name}}}>"));
        assert_eq!(
            replace(r#"-s={a}{b} {{c}} ${d} {"e": {f}} { {1} {"#, &mut value).unwrap(),
            r#"-s=<{a}><{b}> {c} ${d} {"e": <{f}>} { {1} {"#
        );
    }
}
