//! The tests as tables, each p beside its effect size.

use matheur_stats::{Comparison, FTest, Method, Nested, Pair, Test};

use super::{Study, heading};
use crate::page::Block;
use crate::page::number::{ABSENT, integrated, maybe, short};

pub(super) fn pairs(study: &Study) -> Vec<Block> {
    let Some(tests) = &study.tests else { return Vec::new() };
    let is_parametric = tests.method == Method::Parametric;
    let row = |pair: &Pair| {
        let test = pair.wilcoxon;
        let mut row = vec![
            study.label(pair.a).to_owned(),
            study.label(pair.b).to_owned(),
            format!("{} / {} / {}", test.wins, test.ties, test.losses),
            short(test.p),
            short(pair.holm_p),
            format!("{:+.2}", test.rank_biserial),
        ];
        if is_parametric {
            let dunnett = tests.control.and(tests.anova.as_ref());
            let p = dunnett.map(|anova| anova.dunnett_p(pair.a, pair.b)).or(pair.tukey_p);
            row.extend([maybe(p, integrated), maybe(pair.cohen_d, signed)]);
        }
        row.push(pair.winner.map_or("cannot tell", |it| study.label(it)).to_owned());
        row
    };
    let (title, p) = match tests.control {
        Some(_) => ("Against the control", "Dunnett p"),
        None => ("Pairs", "Tukey p"),
    };
    let parametric: &[&str] = if is_parametric { &[p, "d"] } else { &[] };
    let header = [
        &["A", "B", "A wins / ties / losses", "Wilcoxon p", "Holm p", "r"],
        parametric,
        &["better"],
    ]
    .concat();
    let note = "Wins are counted in instances. An effect size is positive when A is better; r is the rank-biserial \
                correlation, from −1 to 1.";
    [heading(title, note.to_owned()), vec![Block::table(&header, tests.decided_pairs().map(row))]]
        .concat()
}

/// The ANOVA split into algorithms and their settings, where a study has both.
pub(super) fn nested(study: &Study) -> Option<Nested> {
    let groups = study.results.variants.iter().map(|it| Some(&it.planned.as_ref()?.group));
    study.tests.as_ref()?.anova.as_ref()?.nested(&groups.collect::<Option<Vec<_>>>()?)
}

pub(super) fn details(study: &Study) -> Vec<Block> {
    let Some(tests) = &study.tests else { return Vec::new() };
    let note = "These are for reference. Only the test named at the top decides: picking another after seeing its p \
                would void the error rate.";
    let mut blocks = heading("All tests", note.to_owned());
    blocks.push(Block::table(&["test", "statistic", "p", "effect size"], overall(study, tests)));

    let row = |it: &Pair| {
        let (a, b) = (study.label(it.a).to_owned(), study.label(it.b).to_owned());
        let ranks = signed(tests.friedman.mean_ranks[it.b] - tests.friedman.mean_ranks[it.a]);
        let (r, tukey) = (signed(it.wilcoxon.rank_biserial), maybe(it.tukey_p, integrated));
        vec![
            a,
            b,
            short(it.hochberg_p),
            r,
            integrated(it.nemenyi_p),
            ranks,
            tukey,
            maybe(it.cohen_d, signed),
        ]
    };
    blocks.push(Block::Paragraph(
        "All pairs, by other procedures. Cohen's d is in standard deviations of a difference."
            .to_owned(),
    ));
    let header = ["A", "B", "Wilcoxon-Hochberg p", "r", "Nemenyi p", "rank lead", "Tukey p", "d"];
    blocks.push(Block::table(&header, tests.pairs.iter().map(row)));

    let control = study.control();
    let rows = tests.against(control).into_iter().map(|it| {
        let pair = tests
            .pairs
            .iter()
            .find(|pair| [pair.a, pair.b] == [it.column.min(control), it.column.max(control)]);
        let d =
            pair.and_then(|pair| Some(pair.cohen_d? * if pair.a == control { -1.0 } else { 1.0 }));
        let ranks =
            signed(tests.friedman.mean_ranks[control] - tests.friedman.mean_ranks[it.column]);
        let [dunn, holm, hochberg] = [it.bonferroni_dunn_p, it.holm_p, it.hochberg_p].map(short);
        vec![
            study.label(it.column).to_owned(),
            dunn,
            holm,
            hochberg,
            ranks,
            maybe(it.dunnett_p, integrated),
            maybe(d, signed),
        ]
    });
    blocks.push(Block::Paragraph(format!(
        "Each against the control, {}. The first three test mean ranks.",
        study.label(control)
    )));
    blocks.push(Block::table(
        &["algorithm", "Bonferroni-Dunn p", "Holm p", "Hochberg p", "rank lead", "Dunnett p", "d"],
        rows,
    ));
    blocks
}

fn overall(study: &Study, tests: &Comparison) -> Vec<Vec<String>> {
    let row = |name: &str, test: Test, effect: String| {
        vec![name.to_owned(), short(test.statistic), short(test.p), effect]
    };
    let f_row = |name: &str, it: FTest| {
        let name = format!("{name}, F({}, {})", it.freedom, it.error_freedom);
        row(
            &name,
            Test { statistic: it.statistic, p: it.p },
            format!("partial η² = {}", short(it.partial_eta_squared)),
        )
    };
    let friedman = &tests.friedman;
    let agreement = format!("Kendall's W = {}", short(friedman.kendall_w));
    let mut rows = vec![
        row(
            "Friedman, χ²",
            Test { statistic: friedman.statistic, p: friedman.p },
            agreement.clone(),
        ),
        row("Iman-Davenport, F", friedman.iman_davenport, agreement),
    ];
    rows.extend(tests.anova.as_ref().map(|it| f_row("Repeated-measures ANOVA", it.test)));
    if let Some(nested) = nested(study) {
        rows.push(f_row("Nested ANOVA: between algorithms", nested.between_groups));
        rows.push(f_row("Nested ANOVA: settings within algorithms", nested.within_groups));
    }
    let checks = tests.assumptions.iter().flat_map(|it| {
        [
            ("Assumption: normal residuals (Shapiro-Wilk, W)", it.normality),
            ("Assumption: equal variances (Levene, F)", it.equal_variances),
            ("Assumption: sphericity (Mauchly, W)", it.sphericity),
        ]
    });
    rows.extend(checks.filter_map(|(name, test)| Some(row(name, test?, ABSENT.to_owned()))));
    rows
}

fn signed(value: f64) -> String {
    format!("{:+.2}", value + 0.0)
}
