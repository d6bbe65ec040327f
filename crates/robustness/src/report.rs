//! The price of robustness against the chance of overload.

use matheur_cflp::Risk;
use matheur_core::Status;
use matheur_lab::LabError;
use matheur_report::{Chart, Report, csv};
use matheur_stats::share_interval;
use serde_json::{Value, json};

/// The JSON keys and CSV columns, each with its heading and its decimals in the table.
const COLUMNS: [(&str, &str, Option<usize>); 9] = [
    ("problem", "problem", None),
    ("omega", "omega", None),
    ("status", "status", None),
    ("worst_cost", "worst cost", Some(2)),
    ("mean_cost", "mean cost", Some(2)),
    ("price_percent", "price, %", Some(3)),
    ("overload_percent", "overload, %", Some(2)),
    ("overload_low", "from", Some(2)),
    ("overload_high", "to", Some(2)),
];

/// A robust problem's solution at one level of protection.
pub(crate) struct Protection {
    pub(crate) problem: String,
    pub(crate) omega: f64,
    pub(crate) status: Status,
    pub(crate) worst_objective: Option<f64>,
    pub(crate) risk: Option<Risk>,
}

/// `method` says how the solutions were found.
pub(crate) fn report(
    instance: &str,
    method: &str,
    samples: u64,
    rows: &[Protection],
) -> Result<Report, LabError> {
    let unprotected = rows.iter().filter(|it| it.omega == 0.0).filter_map(|it| it.risk);
    let base = unprotected.map(|it| it.mean_objective).reduce(f64::min);
    let price = |risk: Risk| Some(100.0 * (risk.mean_objective / base? - 1.0));
    let overloaded = |risk: Risk| 100.0 * risk.failures as f64 / samples as f64;
    let values = |row: &Protection| {
        let interval = row.risk.and_then(|it| share_interval(it.failures, samples, 0.95));
        let numbers = [
            row.worst_objective,
            row.risk.map(|it| it.mean_objective),
            row.risk.and_then(price),
            row.risk.map(overloaded),
            interval.map(|it| 100.0 * it.low),
            interval.map(|it| 100.0 * it.high),
        ];
        let names = [json!(row.problem), json!(row.omega), json!(row.status)];
        names.into_iter().chain(numbers.map(|it| json!(it))).collect()
    };
    let table: Vec<Vec<Value>> = rows.iter().map(values).collect();

    let mut problems: Vec<&str> = rows.iter().map(|it| it.problem.as_str()).collect();
    problems.dedup();
    let curve = |problem: &&str| {
        let risks = rows.iter().filter(|it| it.problem == *problem).filter_map(|it| it.risk);
        risks.filter_map(|risk| Some((price(risk)?, overloaded(risk)))).collect()
    };
    let object =
        |row: &Vec<Value>| Value::from_iter(COLUMNS.map(|it| it.0).into_iter().zip(row.clone()));
    let json = json!({ "instance": instance, "samples": samples, "levels": Value::from_iter(table.iter().map(object)) });
    let csv = csv(COLUMNS.map(|it| it.0), table.iter().map(|row| texts(row, false)));
    let method = format!(
        "{method} Each solution meets the same {samples} samples, in which demands are uniform and independent. \
             A sample is overloaded if any site is; the range is a 95% interval. The price is the rise of the \
             mean cost over omega 0. A problem's levels end at the first with no overload."
    );
    let chart = Chart {
        id: "robustness",
        description: "Overload against price",
        across: "Price of robustness: rise of the mean cost, %",
        up: "Chance of an overloaded site, %",
        series: problems.iter().map(|problem| (*problem, curve(problem))).collect(),
        header: &COLUMNS.map(|(_, heading, _)| heading),
        rows: table.iter().map(|row| texts(row, true)).collect(),
    };
    let files =
        vec![("robustness.csv".to_owned(), csv), ("robustness.json".to_owned(), json.to_string())];
    Report::of_chart(format!("The price of robustness on {instance}"), method, chart, files)
}

fn texts(row: &[Value], is_rounded: bool) -> Vec<String> {
    let text = |(value, (_, _, decimals)): (&Value, (&str, &str, Option<usize>))| match (
        value.as_f64(),
        decimals,
    ) {
        (Some(number), Some(decimals)) if is_rounded => format!("{number:.decimals$}"),
        (Some(number), _) => number.to_string(),
        (None, _) => value.as_str().unwrap_or_default().to_owned(),
    };
    row.iter().zip(COLUMNS).map(text).collect()
}
