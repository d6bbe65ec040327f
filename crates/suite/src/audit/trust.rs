//! What a pack's report rests on, and its audit has not confirmed.

use matheur_core::Status;
use matheur_data::Catalog;

use super::{Audit, Evidence};

pub(super) fn list(audit: &Audit, evidence: &Evidence, catalog: &Catalog) -> Vec<String> {
    let records = || evidence.runs.iter().filter_map(|run| run.record.as_ref());
    let own_references = evidence.plans.iter().map(|plan| plan.given_references(catalog)).sum();
    let own_papers =
        evidence.plans.iter().filter(|it| it.kind.is_paper() && it.declaration.is_some());
    let archived_tunings = evidence.plans.iter().flat_map(|plan| &plan.archive);
    let tunings =
        evidence.tunings + archived_tunings.map(|archive| archive.tunings.len()).sum::<usize>();
    let claims = records().filter(|record| {
        let is_proof = matches!(record.outcome.status, Status::Optimal | Status::Infeasible);
        record.program.is_some() && (is_proof || record.outcome.bound.is_some())
    });
    let not_drawn = audit.runs - audit.need_programs - audit.unrepeatable - audit.rerun;
    let counted = [
        (own_references, "reference value(s) that the author gave"),
        (own_papers.count(), "paper(s), with their published values and their claims"),
        (
            evidence.plans.iter().map(|plan| plan.published.len()).sum(),
            "published table(s) of rivals",
        ),
        (tunings, "tuning(s), apart from the runs of their test"),
        (
            audit.unrepeatable,
            "run(s) that a limit on time or memory had a say in: their incumbents, bounds, work and end, and that the algorithm found their solution",
        ),
        (claims.count(), "proof(s) or bound(s) of outside programs"),
        (audit.need_programs, "run(s) of the pack's programs, which were not started"),
        (not_drawn, "run(s) that were not drawn for a rerun"),
        (
            evidence.built_in_lines,
            "archived line(s), which are those of this program's own archive",
        ),
        (
            evidence.runs.iter().filter(|run| !run.is_same_build).count(),
            "run(s) of another build: their earlier incumbents and their facts",
        ),
        (
            records().filter(|record| !record.vouched.is_empty()).count(),
            "run(s) from before a change that the author calls harmless",
        ),
        (
            evidence.unbound_plans,
            "plan(s) without a study to hold them against: their labels, seeds and reference values",
        ),
    ];
    let always =
        "all seconds and memory, the names of builds and machines, and the runs' messages and logs";
    let counted = counted.into_iter().filter(|&(count, _)| count > 0);
    let counted = counted.map(|(count, what)| format!("{count} {what}"));
    [always.to_owned()].into_iter().chain(counted).collect()
}
