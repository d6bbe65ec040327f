//! Parsers of single values.

pub(super) fn finite(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|it: &f64| it.is_finite()).ok_or("it must be a number")
}

pub(super) fn positive(text: &str) -> Result<f64, &'static str> {
    finite(text)
        .ok()
        .filter(|it| *it > 0.0 && *it <= 1e15)
        .ok_or("it must be a number above 0, up to 1e15")
}

pub(super) fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it as KEY=VALUE")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

pub(super) fn percent(text: &str) -> Result<f64, &'static str> {
    let value = finite(text.trim_end_matches('%')).ok().filter(|it| *it >= 0.0);
    value.ok_or("it must be a percentage, from 0 up")
}
