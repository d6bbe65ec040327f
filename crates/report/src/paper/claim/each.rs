//! A claim that the paper makes of each level of a factor, or of some.

use super::case::Case;
use super::judgement::figures;
use super::{Bearing, Claim, Judgement, judge_once};
use crate::page::number::series;

/// More levels are only counted.
const NAMED: usize = 4;

pub(super) fn judge(case: &Case) -> Judgement {
    let Case { claim, .. } = *case;
    let Some(factor) = &claim.each else { return judge_once(case) };
    let mut levels = case.levels(factor, &claim.filter);
    if levels.is_empty() {
        return judge_once(case);
    }
    // A level that the claim names and that has no runs stays open.
    for named in claim.filter.named_levels(factor) {
        if !levels.contains(&named.as_str()) {
            levels.push(named);
        }
    }
    let needed = claim.at_least.unwrap_or(levels.len());
    let chances_for = if needed < levels.len() { levels.len() } else { 1 };
    let chances_against = if needed > 1 { levels.len() } else { 1 };
    let judge = |level: &&str| {
        let claim = &Claim { filter: claim.filter.and(factor, level), ..claim.clone() };
        judge_once(&Case { claim, chances_for, chances_against, ..*case })
    };
    let parts: Vec<Judgement> = levels.iter().map(judge).collect();
    let with = |bearing: Bearing| {
        let all = levels.iter().copied().zip(&parts);
        Vec::from_iter(all.filter(|(_, part)| part.bearing == bearing))
    };
    let (true_at, false_at) = (with(Bearing::For), with(Bearing::Against));
    let bearing = if true_at.len() >= needed {
        Bearing::For
    } else if levels.len() >= needed && levels.len() - false_at.len() < needed {
        Bearing::Against
    } else if with(Bearing::Neither).is_empty() && !with(Bearing::Untested).is_empty() {
        Bearing::Untested
    } else {
        Bearing::Neither
    };
    let shown = |parts: &[(&str, &Judgement)]| match parts.len() {
        1..=NAMED => series(&Vec::from_iter(parts.iter().map(|&(level, _)| level))),
        count => count.to_string(),
    };
    let open = [with(Bearing::Neither), with(Bearing::Untested)].concat();
    let mut test = format!("It takes {needed} of {}.", levels.len());
    let example = with(bearing).into_iter().next();
    test.extend(example.map(|(level, part)| format!(" At {level}: {}", part.test)));
    let whole = judge_once(case);
    Judgement {
        bearing,
        figures: match whole.figures.is_empty() {
            true => Vec::new(),
            false => figures([
                ("true at", shown(&true_at)),
                ("false at", shown(&false_at)),
                ("open", shown(&open)),
            ]),
        },
        test,
        wanted: example.and_then(|(_, part)| part.wanted.clone()),
        basis: whole.basis,
    }
}
