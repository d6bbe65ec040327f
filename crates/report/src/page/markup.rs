//! HTML and JUnit XML, from templates that escape every value.

use matheur_lab::repeat::check::{Case, Finding};
use minijinja::value::Value;
use minijinja::{AutoEscape, Environment, Error};
use serde_json::json;

use super::{Block, tame};

/// One page that needs no other file. `runs` is the JSON behind its cells.
pub(crate) fn html(title: &str, blocks: &[&Block], runs: &str) -> Result<String, Error> {
    let context = minijinja::context! {
        title,
        blocks => Value::from_serialize(blocks),
        // Inside a script element, only "<" can begin an escape from it.
        runs => Value::from_safe_string(runs.replace('<', "\\u003c")),
        style => Value::from_safe_string(include_str!("report.css").to_owned()),
        script => Value::from_safe_string(include_str!("report.js").to_owned()),
    };
    render(include_str!("report.html"), context)
}

/// The findings of `matheur check`, as CI servers read them.
pub fn junit(cases: &[Case]) -> Result<String, String> {
    let case = |it: &Case| {
        let (kind, message) = match &it.finding {
            Finding::Passed => ("", String::new()),
            Finding::Failed(cause) => ("failure", tame(cause)),
            Finding::Skipped(cause) => ("skipped", tame(cause)),
        };
        let (class, seconds) =
            (format!("{}.{}", it.problem, it.algorithm), format!("{:.3}", it.seconds));
        json!({"class": tame(&class), "name": tame(&it.instance), "seconds": seconds, "kind": kind, "message": message})
    };
    let cases = Value::from_serialize(Vec::from_iter(cases.iter().map(case)));
    render(include_str!("junit.xml"), minijinja::context! { cases })
        .map_err(|error| error.to_string())
}

fn render(template: &str, context: Value) -> Result<String, Error> {
    let mut environment = Environment::new();
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    environment.set_trim_blocks(true);
    environment.set_lstrip_blocks(true);
    environment.set_keep_trailing_newline(true);
    environment.render_str(template, context)
}
