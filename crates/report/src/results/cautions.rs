//! What the checker and the budgets cannot vouch for, as sentences for a report.

use std::collections::{BTreeMap, BTreeSet};

use matheur_lab::Criterion;

use super::{Results, Variant};
use crate::page::number::{counted, series, short};

/// Below this mean, in seconds, the times of runs are mostly noise.
const MEASURABLE_SECONDS: f64 = 0.02;
/// Equal work that takes this many times as long is no longer equal.
const SLOWER: f64 = 1.5;

impl Results {
    /// The outside programs whose instances' files give away what they must not use, the changes
    /// that the user called harmless, and the caveats.
    pub(crate) fn taken_on_trust(&self) -> Vec<String> {
        let mut trusted: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
        for (group, _) in self.runs().filter(|(_, run)| run.is_of_program) {
            if let Some(secret) = &self.instances[group.instance].reveals {
                trusted.entry(secret).or_default().insert(&self.variants[group.variant].label);
            }
        }
        let sentence = |(secret, labels): (&str, BTreeSet<&str>)| {
            format!(
                "The results of {} are taken on trust: an outside program or a Python function can read {secret} \
                 in its instance, and no checker can tell whether it did.",
                series(&Vec::from_iter(labels))
            )
        };
        trusted
            .into_iter()
            .map(sentence)
            .chain(self.vouched.iter().chain(&self.caveats).cloned())
            .collect()
    }

    /// The outside programs, whose solvers we cannot see.
    pub(crate) fn programs(&self) -> Vec<&str> {
        let is_program =
            |variant: &&Variant| variant.planned.as_ref().is_some_and(|planned| planned.is_program);
        self.variants.iter().filter(is_program).map(|variant| &*variant.label).collect()
    }

    /// Says so if the verdict rests on the clock, and rivals were timed by different commands.
    pub(crate) fn timed_apart(&self) -> Option<String> {
        if self.question.as_ref()?.measure == Criterion::Gap
            && !self.variants.iter().any(Variant::has_time_limit)
        {
            return None;
        }
        let mut sessions: BTreeMap<(usize, u32), BTreeSet<u64>> = BTreeMap::new();
        for (group, run) in self.runs() {
            sessions.entry((group.instance, run.repetition)).or_default().extend(run.session);
        }
        let span = |own: &BTreeSet<u64>| Some(own.last()? - own.first()?);
        let spans: Vec<u64> = sessions.values().filter_map(span).filter(|&span| span > 0).collect();
        // An interruption parts the rivals on one seed, which says nothing of the others.
        if spans.len() == 1 && sessions.len() > 1 {
            return None;
        }
        let apart = match *spans.iter().max()? as usize / 60_000 {
            minutes @ ..120 => counted(minutes + 1, "minute"),
            minutes @ ..2880 => counted(minutes.div_ceil(60), "hour"),
            minutes => counted(minutes.div_ceil(1440), "day"),
        };
        Some(format!(
            "The algorithms were not interleaved in {} of {}: they ran at different times, up to {apart} apart, and \
             perhaps under different loads. To time them together, use a new folder.",
            spans.len(),
            counted(sessions.len(), "repetition")
        ))
    }

    /// Says so if settings of one algorithm have the same budget of work, and one takes far longer for it.
    pub(crate) fn costlier_work(&self) -> Option<String> {
        let [usual, other] = &self.variants[..] else { return None };
        let (planned, other_planned) = (usual.planned.as_ref()?, other.planned.as_ref()?);
        let is_same_work = planned.algorithm == other_planned.algorithm
            && planned.budget == other_planned.budget
            && planned.budget.seconds.is_none();
        let mean_seconds = |variant: usize| {
            let runs = self.runs().filter(|(group, _)| group.variant == variant);
            matheur_stats::mean(&Vec::from_iter(runs.filter_map(|(_, run)| run.seconds)))
        };
        let (usual_seconds, seconds) = (mean_seconds(0)?, mean_seconds(1)?);
        (is_same_work && seconds > MEASURABLE_SECONDS.max(SLOWER * usual_seconds)).then(|| {
            format!(
                "Under the same budget of work, a run of {} took {} s and one of {} {} s, so any gain may only \
                 come from more time. Tune with a time limit to compare them at equal cost.",
                other.label,
                short(seconds),
                usual.label,
                short(usual_seconds)
            )
        })
    }
}
