import inspect
import json
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import Annotated

import pytest
from guessing import open_all

import matheur


class Guessing(matheur.Problem):
    name = "guessing"
    sense = "maximize"

    def check(self, instance, solution):
        return solution if solution <= instance["most"] else matheur.Check(solution, ["too high"])


@matheur.algorithm
def guess(instance, run, share: Annotated[float, matheur.Range(0.1, 1.5)] = 0.2):
    run.offer(share * instance["most"], share * instance["most"])


def test_a_comparison_has_its_runs_its_page_and_a_frame(town):
    towns = [town(1, name="001"), town(2, name="NA"), town(3, name="<b>&")]
    entries = ["exact", "tabu:available=0.9", matheur.configure("blind", available=[0.8, 0.9])]
    report = matheur.compare(
        [*towns, "orlib/cap41"], entries, max_work=50, repetitions=2, quiet=True
    )
    runs = report.to_pandas()
    assert len(runs) == len(report.rows()) == 4 * 4 * 2
    assert set(runs["instance"]) == {"001", "NA", "<b>&", "orlib/cap41"}
    exact = runs[(runs["algorithm"] == "exact") & (runs["instance"] == "001")]
    assert set(exact["objective"]) == {matheur.solve(towns[0], "exact").objective}
    assert "friedman" in report.findings and "blind(available=0.8)" in repr(report)
    assert "<b>" not in report._repr_html_() and "&lt;svg" in report._repr_html_()
    with pytest.raises(matheur.InputError, match="choose from .*summary"):
        report.rows("nothing")


def test_a_problem_of_ones_own_takes_objects_and_files_and_rejects_false_solutions():
    Path("b.json").write_text(json.dumps({"most": 20}))
    instances = {"a": {"most": 10}, "b": "b.json"}
    entry = matheur.configure(guess, share=[0.5, 1, 1.5])
    with pytest.warns(matheur.MatheurWarning):
        report = matheur.compare(
            instances, entry, problem=Guessing, optimum={"a": 10}, max_work=1, repetitions=1
        )
    assert "the checker rejected 2 run(s)" in report.fault
    runs = {(it["instance"], it["algorithm"]): it for it in report.rows()}
    assert float(runs["b", "guess(share=0.5)"]["objective"]) == 10
    assert runs["a", "guess(share=1.5)"]["stop"] == "rejected"
    assert matheur.verify("b.json", 21, problem=Guessing).violations == ["too high"]
    assert matheur.solve("b.json", guess, problem=Guessing(), max_work=1).objective == 4

    record = next(
        it
        for it in Path("results/compare/runs").rglob("*.json")
        if "0.5" in json.dumps(json.loads(it.read_text())["request"]["parameters"])
    )
    subprocess.run(
        [sys.executable, "-m", "matheur", "replay", record, "--run-programs"], check=True
    )


def test_tuning_finds_the_better_end_of_a_range():
    instances = {f"n{it}": {"most": it} for it in range(10, 14)}
    space = {"share": matheur.Range(0.1, 1)}
    tuning = matheur.tune(
        guess, instances, problem=Guessing, space=space, max_work=1, budget=30, repetitions=1
    )
    assert 0.5 < tuning.parameters["share"] <= 1
    assert matheur.solve({"most": 1}, tuning.algorithm, problem=Guessing).objective > 0.5


def test_a_tuned_native_algorithm_goes_into_a_comparison(town):
    towns = [town(seed) for seed in range(4)]
    tuning = matheur.tune("blind", towns, space={"available": [0.2, 1.0]}, max_work=1, budget=30)
    assert tuning.parameters["available"] == 1
    report = matheur.compare(towns, [tuning.algorithm, "exact"], max_work=99, quiet=True)
    assert "blind (tuned)" in repr(report) and "tuned on" in repr(report)


def test_a_reproduction_has_each_papers_tables_and_needs_no_pandas(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    report = matheur.reproduce("cabrera2012", profile="smoke", out="out", quiet=True)
    assert report.findings == json.loads(Path("out/summary.json").read_text())
    assert {it["paper"] for it in report.rows()} == {"cabrera2012"}
    assert report.papers["cabrera2012"].rows("table2")
    opened = matheur.open("out")
    assert (opened.findings, opened.rows()) == (report.findings, report.rows())
    assert opened.papers["cabrera2012"].rows() == report.papers["cabrera2012"].rows()
    with pytest.raises(ImportError, match="pip install pandas"):
        report.to_pandas()


def test_bad_studies_are_named(town):
    for call, message in [
        (lambda: matheur.compare("orlib", ["exact"], repetitions=0), "`repetitions`"),
        (lambda: matheur.compare("orlib", ["exact"], measure="x"), "time-to-proof"),
        (lambda: matheur.compare([town(1), town(1)], ["exact"]), "two instances are named"),
        (lambda: matheur.compare([], ["exact"]), "instance"),
        (lambda: matheur.compare([{"most": 1}], [guess], problem=Guessing), "need names"),
        (lambda: matheur.tune("tabu", "orlib", method="x"), "`method`"),
        (lambda: matheur.tune(guess, "orlib", space={"x": [1]}), "no parameter `x`"),
        (lambda: matheur.reproduce("nobody"), "unknown paper"),
        (lambda: matheur.reproduce("caserta", profile="x"), "profile"),
    ]:
        with pytest.raises(matheur.InputError, match=message):
            call()


def test_compare_has_an_argument_for_each_key_of_a_study():
    with pytest.raises(matheur.InputError) as refusal:
        matheur._native.compare('{"?": 1}', "{}", matheur._messages.Listener())
    keys = set(re.findall(r"`(\w+)`", str(refusal.value))) - {"algorithm"}
    assert "target_gap" in keys and keys <= set(inspect.signature(matheur.compare).parameters)


def test_a_dry_run_counts_the_runs_and_the_instances_that_a_verdict_needs(town):
    algorithms = [open_all, "tabu", "best", "blind"]
    plan = matheur.compare([town(1), town(2)], algorithms, max_work=1, dry_run=True)
    assert plan.findings == {"runs": 24, "to_run": 24} and not Path("results/compare/runs").exists()
    assert "That takes 8 instances, or 7 with a `control`" in str(plan)


def test_a_control_has_a_verdict_where_all_pairs_have_none(town):
    towns = [town(seed, 12, 6) for seed in range(7)]
    others = [{"name": open_all, "label": f"plain {number}"} for number in range(3)]
    mine, keys = matheur.configure(open_all, closing=True), {"max_work": 1, "repetitions": 1}
    assert matheur.compare(towns, [mine, *others], **keys).findings["winner"] is None
    found = matheur.compare(towns, [mine, *others], control=mine, **keys).findings
    assert found["winner"] == "open_all(closing=true)"
    assert [it["adjusted_p"] for it in found["pairwise"] if it["better"]] == [3 * 2 / 2**7] * 3


def test_components_are_switched_and_a_tie_has_no_box_plot(town):
    keys = {"max_work": 1, "repetitions": 1}
    parts = matheur.compare([town(1), town(2)], [open_all], components=["closing"], **keys)
    assert {it["algorithm"] for it in parts.rows()} == {"open_all(+closing)", "open_all(-closing)"}
    assert Path("results/compare/boxes.svg").exists()
    matheur.compare([town(1), town(2)], ["exact", "mip"], repetitions=1, time_limit=60)
    assert not {"boxes.svg", "critical-difference.svg"} & set(os.listdir("results/compare"))


def test_check_fails_on_a_gap_and_on_other_steps(town):
    keys = {"max_work": 1, "repetitions": 1, "quiet": True}
    optimum = {"town-1": matheur.solve(town(1), "exact").objective}
    best = matheur.configure(open_all, closing=True, label="open_all")
    matheur.check([town(1)], [best], optimum=optimum, allowed_gap=0, **keys)
    with pytest.raises(AssertionError, match="open_all on town-1: .* worse than the recorded"):
        matheur.check([town(1)], [open_all], optimum=optimum, allowed_gap=0, **keys)
    matheur.check([town(1)], [best], trajectories="steps.csv", bless=True, **keys)
    matheur.check([town(1)], [best], trajectories="steps.csv", **keys)
    with pytest.raises(AssertionError, match="1 of 1 run"):
        matheur.check([town(1)], [open_all], trajectories="steps.csv", **keys)
