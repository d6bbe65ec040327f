//! The finding in one sentence, and the reason for the test behind it.

use matheur_lab::Criterion;
use matheur_stats::{ALPHA, Comparison, Method, fewest_instances};

use super::Study;
use crate::page::number::{counted, series, short};

/// The variant that is significantly better than every other.
pub(super) fn winner(study: &Study) -> Option<usize> {
    let tests = study.tests.as_ref()?;
    study.order.iter().copied().find(|&it| tests.beaten_by(it).len() == study.order.len() - 1)
}

pub(super) fn sentence(study: &Study) -> String {
    let Some(tests) = &study.tests else {
        return match study.order[..] {
            [only] => {
                format!("There is nothing to compare: {} is the only algorithm.", study.label(only))
            }
            _ => "The data cannot tell: there is no instance on which every algorithm ran."
                .to_owned(),
        };
    };
    let basis = format!(
        "by {} on {}",
        study.scores.names().0,
        counted(study.scores.shared.len(), "instance")
    );
    if let Some(winner) = winner(study) {
        let others = series(&study.labels(&tests.beaten_by(winner)));
        return format!(
            "{} wins: it is significantly better than {others} {basis}.",
            study.label(winner)
        );
    }
    if let Some(control) = tests.control {
        return of_control(study, tests, control, &basis);
    }
    let is_beaten = |variant: &usize| {
        tests.pairs.iter().any(|it| {
            it.winner.is_some_and(|winner| winner != *variant) && [it.a, it.b].contains(variant)
        })
    };
    let (beaten, leading): (Vec<usize>, Vec<usize>) =
        study.order.iter().copied().partition(is_beaten);
    let (leaders, losers) = (series(&study.labels(&leading)), series(&study.labels(&beaten)));
    match (leading.len(), beaten.len()) {
        (0, _) => format!(
            "The data cannot tell which is best {basis}: every algorithm is beaten by some other."
        ),
        (_, 0) => format!("The data cannot tell {leaders} apart {basis}."),
        (1, _) => format!(
            "The data cannot tell for sure {basis}: only {leaders} is unbeaten, but it does not beat all others."
        ),
        (_, count) => {
            let verb = if count == 1 { "is" } else { "are each" };
            format!(
                "The data cannot tell {leaders} apart {basis}, but {losers} {verb} significantly worse than one or more of the others."
            )
        }
    }
}

fn of_control(study: &Study, tests: &Comparison, control: usize, basis: &str) -> String {
    let worse = tests.beaten_by(control);
    let others = study.order.iter().filter(|&&other| other != control && !worse.contains(&other));
    let (better, alike): (Vec<usize>, Vec<usize>) =
        others.partition(|&&other| tests.beaten_by(other).contains(&control));
    let (name, rest) = (study.label(control), series(&study.labels(&alike)));
    let sides = [("better", worse), ("worse", better)].into_iter();
    let findings: Vec<String> = sides
        .filter(|(_, others)| !others.is_empty())
        .map(|(word, others)| {
            format!("significantly {word} than {}", series(&study.labels(&others)))
        })
        .collect();
    let findings = findings.join(", and ");
    match (findings.is_empty(), alike.is_empty()) {
        (true, _) => format!("The data cannot tell {name} from {rest} {basis}."),
        (_, true) => format!("{name} is {findings} {basis}."),
        _ => format!("{name} is {findings} {basis}. The data cannot tell it from {rest}."),
    }
}

/// The name of the test that decides.
pub(super) fn test(study: &Study) -> Option<&'static str> {
    study.tests.as_ref().map(|tests| match tests.method {
        Method::Parametric if tests.control.is_some() => "Dunnett's test against the control",
        _ if tests.control.is_some() => "Wilcoxon's signed-rank test against the control with Holm's adjustment,",
        Method::Parametric => "a repeated-measures ANOVA, followed by Tukey's test of each pair,",
        _ if tests.pairs.len() == 1 => "Wilcoxon's signed-rank test",
        _ => "Friedman's test in the Iman-Davenport form, followed by Wilcoxon's signed-rank test of each pair with Holm's adjustment,",
    })
}

/// Which test decides, why, and what it found.
pub(super) fn method(study: &Study) -> String {
    let unit = "The instance is the unit of comparison, and its seeds are averaged first.";
    let Some(tests) = &study.tests else { return unit.to_owned() };
    let (pair, friedman) = (&tests.pairs[0], &tests.friedman);
    let control = study.label(study.control());
    let test = match &tests.anova {
        _ if tests.control.is_some() && tests.method == Method::Parametric => {
            format!("Dunnett's test of each algorithm against the control, {control}")
        }
        _ if tests.control.is_some() => format!(
            "Wilcoxon's test of each algorithm against the control, {control}, adjusted by Holm's method for these pairs alone"
        ),
        Some(anova) if tests.method == Method::Parametric => format!(
            "repeated-measures ANOVA (p = {}, partial η² = {}) with Tukey's test of each pair",
            short(anova.test.p),
            short(anova.test.partial_eta_squared)
        ),
        _ if tests.pairs.len() == 1 => format!(
            "Wilcoxon's signed-rank test (p = {}, rank-biserial r = {})",
            short(pair.wilcoxon.p),
            short(pair.wilcoxon.rank_biserial.abs())
        ),
        _ => format!(
            "Friedman's test in the Iman-Davenport form (p = {}, Kendall's W = {}) with Wilcoxon's test of each pair, \
             adjusted by Holm's method",
            short(friedman.iman_davenport.p),
            short(friedman.kendall_w)
        ),
    };
    let reason = match tests.method {
        Method::Parametric => "the checks of normality, equal variances and sphericity pass",
        Method::Ordinal => "failed runs can only be ranked last, not measured",
        Method::FewInstances => "there are too few instances to check what an ANOVA assumes",
        Method::NotNormal => "the residuals are not normal, as an ANOVA would need",
        Method::UnequalVariances => {
            "the variances are not equal and spherical, as an ANOVA would need"
        }
    };
    format!(
        "{unit} The test is {test}, at the {}% level. It fits because {reason}.{}",
        100.0 * ALPHA,
        advice(study)
    )
}

/// What to do when no test could have found a difference.
fn advice(study: &Study) -> String {
    let pairs = Vec::from_iter(study.tests.iter().flat_map(Comparison::decided_pairs));
    let unequal = pairs.iter().map(|it| it.wilcoxon.wins + it.wilcoxon.losses).max().unwrap_or(0);
    let needed = fewest_instances(pairs.len());
    if unequal >= needed || pairs.iter().any(|it| it.winner.is_some()) {
        return String::new();
    }
    let cure = match study.scores.criterion {
        Some(Criterion::Gap) if study.scores.shared.len() >= needed => {
            "harder instances, or the measure `time-to-target`"
        }
        _ => "more instances",
    };
    let found = if unequal == 0 { "none".to_owned() } else { format!("at most {unequal}") };
    format!(
        " It needs two algorithms to differ on at least {needed} instances, and they differ on {found}: try {cure}."
    )
}
