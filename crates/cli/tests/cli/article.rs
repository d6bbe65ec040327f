//! A report's parts for an article.

use std::collections::BTreeSet;
use std::process::Command;

use crate::sandbox::{Output, Sandbox, tool};

/// Two classes of two instances, on which `a` has runs of 10 and 14 and `b` of 11 and 11, times a scale.
const TABLE: &str = "instance,algorithm,seed,objective,seconds,best_known
x-1,a,1,10,1,10\nx-1,a,2,14,3,10\nx-1,b,1,11,5,10\nx-1,b,2,11,5,10
x-2,a,1,20,1,20\nx-2,a,2,28,3,20\nx-2,b,1,22,5,20\nx-2,b,2,22,5,20
y-1,a,1,30,1,30\ny-1,a,2,42,3,30\ny-1,b,1,33,5,30\ny-1,b,2,33,5,30
y-2,a,1,40,1,40\ny-2,a,2,56,3,40\ny-2,b,1,44,5,40\ny-2,b,2,,5,40";

fn squeezed(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

#[test]
fn the_table_of_results_has_its_values_its_winners_and_its_means() {
    let sandbox = Sandbox::new();
    sandbox.write("table.csv", TABLE);
    sandbox.run("compare --csv table.csv --best-known-column best_known --out out").exits(0);
    let page = squeezed(&sandbox.read("out/report.md"));
    for row in [
        "| x-1 | 10 | 11 | **11.0** | 10.00 | 5.00 | **10** | 12.0 | 20.00 | 2.00 |",
        "| y-2 | 40 | 44 | – | – | 5.00 | **40** | **48.0** | 20.00 | 2.00 |",
        "| x (2) | 15.00 | 16.50 | **16.50** | **10.00** | 5.00 | **15.00** | 18.00 | 20.00 | 2.00 |",
        "| mean | 25.0 | 27.5 | – | – | 5.00 | **25.0** | **30.0** | **20.00** | 2.00 |",
    ] {
        assert!(page.contains(row), "`{row}` is not in {page}");
    }
    let latex = sandbox.read("out/article/table-results-by-instance.tex");
    assert!(
        latex.contains(r"\label{tab:results-by-instance}")
            && latex.contains(r"\multicolumn{4}{c}{b}")
    );
}

#[test]
fn the_set_up_tells_what_the_records_do() {
    let sandbox = Sandbox::new();
    let setup = |more: &str| {
        let study = "instances = ['*.cfl']\nseed = 42\nrepetitions = 2\nmax_work = 7";
        sandbox.write(
            "study.toml",
            format!("{study}\nalgorithm = ['swap', {{ name = 'tabu'{more} }}]"),
        );
        sandbox.run("run study.toml --out out").exits(0);
        sandbox.read("out/article/setup.tex")
    };
    let text = setup("");
    for part in [
        "on 8 instances, with 2 runs",
        "same random seeds, derived from the seed 42",
        "7 units",
        "Wilcoxon",
    ] {
        assert!(text.contains(part), "`{part}` is not in {text}");
    }
    assert!(setup(", seed = 5").contains("different random seeds"));
}

/// Compiles a report's article in two columns, and returns the log.
pub(crate) fn typeset(sandbox: &Sandbox, folder: &str) -> String {
    let mut command = Command::new(tool(&["pdflatex"]));
    command.current_dir(sandbox.path(folder).join("article"));
    command.args(["-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "article.tex"]);
    Output::of(&mut command).exits(0).says("Output written").out
}

/// The same, but fails if anything sticks out of its column or page.
pub(crate) fn compile(sandbox: &Sandbox, folder: &str) {
    let log = typeset(sandbox, folder);
    let excesses =
        log.split("Overfull \\hbox (").skip(1).filter_map(|it| it.split_once("pt")?.0.parse().ok());
    assert!(excesses.fold(0.0, f64::max) < 20.0 && !log.contains("Float too large"), "{log}");
}

#[test]
#[ignore = "needs LaTeX"]
fn a_long_and_wide_table_is_continued_and_compiles() {
    let sandbox = Sandbox::new();
    let cell =
        |it: usize| format!("i-{},method {},{}\n", it / 9, it % 9, 1_000_000 + it * 7919 % 1000);
    let rows = String::from_iter((0..9 * 130).map(cell));
    sandbox.write("table.csv", format!("instance,algorithm,objective\n{rows}"));
    sandbox.run("compare --csv table.csv --out out").exits(0);
    let latex = sandbox.read("out/article/table-results-by-instance.tex");
    assert!(latex.matches("continued").count() > 3 && latex.contains("i-129 &"));
    compile(&sandbox, "out");
}

#[test]
fn a_report_removes_what_the_last_one_wrote_and_nothing_of_the_users() {
    let sandbox = Sandbox::new();
    let files = |folder: &str| {
        let entries = |inner: &str| std::fs::read_dir(sandbox.path(folder).join(inner)).unwrap();
        let names = entries("").chain(entries("article")).map(|entry| entry.unwrap().file_name());
        BTreeSet::from_iter(names.map(|name| name.into_string().unwrap()))
    };
    sandbox.write("table.csv", TABLE);
    sandbox.run("compare --csv table.csv --out fresh").exits(0);
    sandbox
        .run("compare --set-of town-1.cfl --algo swap --algo tabu --max-work 2 --out used")
        .exits(0);
    assert!(files("used").contains("figure-convergence.pdf"));
    sandbox.write("used/article/figure-mine.tex", "mine");
    sandbox.write("used/article/figure-convergence.tex", "edited");
    let beyond = format!("{}  ../table.csv\n", matheur_text::files::sha256(TABLE.as_bytes()));
    sandbox.write("used/.report-files", sandbox.read("used/.report-files") + &beyond);

    sandbox.run("compare --csv table.csv --out used").exits(0);
    let further = &files("used") - &files("fresh");
    let kept = ["figure-convergence.tex", "figure-mine.tex", "plan.json", "runs"];
    assert_eq!(Vec::from_iter(further), kept);
    assert_eq!(sandbox.read("table.csv"), TABLE);
}
