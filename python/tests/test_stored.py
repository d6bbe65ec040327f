"""Opening a study, and asking it new questions."""

import json
import shutil
from pathlib import Path

import pytest
from guessing import Guess, Lenient, climb, prove_and_crash, version

import matheur

NUMBERS = {f"n{number}": number for number in range(10, 17)}
QUICK = matheur.configure(climb, step=2, label="quick")


def study(out="a", numbers=NUMBERS, algorithms=(climb, QUICK), **keys):
    keys = {"max_work": 6, "repetitions": 1, "warmup": 0, "quiet": True} | keys
    return matheur.compare(numbers, algorithms, problem=Guess, out=out, **keys)


def objectives(report):
    return {(it["instance"], it["algorithm"]): it["objective"] for it in report.rows()}


def test_an_opened_study_is_the_one_that_ran():
    ran, before = study(), sorted(Path("a").rglob("*"))
    opened = matheur.open("a")
    assert isinstance(opened, matheur.Comparison) and sorted(Path("a").rglob("*")) == before
    assert (str(opened), opened.findings) == (str(ran), ran.findings)
    assert {"runs", "traces"} <= set(opened.tables)
    runs = opened.to_pandas().set_index(["instance", "algorithm"])
    row = runs.loc["n11", "quick"]
    assert list(row[["step", "parameter_seed", "guesses", "size", "parity"]]) == [
        2,
        0,
        6,
        11,
        "odd",
    ]
    assert runs.loc[("n11", "climb"), "step"] == 1
    traces = opened.to_pandas("traces").query("instance == 'n11' and algorithm == 'quick'")
    assert list(traces.objective) == [22, 20, 18, 16, 14, 12] and list(traces.work) == [
        1,
        2,
        3,
        4,
        5,
        6,
    ]
    assert (opened.solution("n11", "quick"), opened.log("n11", "quick")) == (10, "climbing to 11\n")
    with pytest.raises(matheur.InputError, match="did you mean `quick`"):
        opened.log("n11", "quack")


def test_a_folder_that_is_no_whole_study_is_refused():
    Path("empty").mkdir()
    study("results/a")
    for folder, cause in [("none", "none"), ("empty", "no plan.json"), ("results", "results/a")]:
        with pytest.raises(matheur.InputError, match=cause):
            matheur.open(folder)
    gone, damaged, *_ = Path("results/a/runs").glob("*/*.json")
    gone.unlink()
    damaged.write_text(damaged.read_text()[:100])
    with pytest.raises(matheur.InputError, match=f"2 of its 14 runs.*{damaged.name} is damaged"):
        matheur.open("results/a")
    assert len(matheur.open("results/a", partial=True).rows()) == 12


@pytest.mark.parametrize("work", [1, 4])
def test_a_shorter_limit_gives_what_a_shorter_study_does(work):
    study()
    short = matheur.open("a", max_work=work)
    assert objectives(short) == objectives(study("b", max_work=work))
    assert "would have acted otherwise" in short.findings["setup"]
    with pytest.raises(matheur.InputError, match="came after this limit"):
        short.solution("n16", "climb")
    with pytest.raises(matheur.InputError, match="did only 6 units"):
        matheur.open("a", max_work=7)
    with pytest.raises(matheur.InputError, match="has a study"):
        short.write("a")


def test_a_time_before_the_first_solution_has_none():
    study()
    assert set(objectives(matheur.open("a", time_limit=1e-9)).values()) == {""}
    assert objectives(matheur.open("a", time_limit=99)) == objectives(matheur.open("a"))


def test_earlier_versions_stand_beside_the_current_one():
    first, *_ = [study(algorithms=[version(offset)]) for offset in (3, 2, 1)]
    listed = [(it["name"], it["runs"], it["is_current"]) for it in matheur.versions("a")]
    assert listed == [("mine@1", 7, False), ("mine@2", 7, False), ("mine@3", 7, True)]
    assert objectives(matheur.open("a", earlier="mine"))["n10", "mine@2"] == "12"
    both = matheur.open("a", earlier={"first": "mine@1"})
    assert (objectives(both)["n10", "first"], both.findings["winner"]) == ("13", "mine")
    assert (both.solution("n10", "first"), both.solution("n10", "mine")) == (13, 11)
    assert first.log("n10", "mine") == "offset 3\n"
    with pytest.raises(matheur.InputError, match="earlier version `mine@3`"):
        matheur.open("a", earlier="mine@3")
    study(algorithms=[version(0)], max_work=7)
    with pytest.raises(matheur.InputError, match="there is no earlier `mine`"):
        matheur.open("a", earlier="mine")


def test_joined_studies_are_the_whole_one():
    few, others = dict(list(NUMBERS.items())[:4]), dict(list(NUMBERS.items())[3:])
    study("a", few, [climb]), study("b", others, [climb]), study("c", NUMBERS, [QUICK])
    joined, whole = matheur.open(["a", "b", "c"]), study("whole")
    assert len(joined.rows()) == 14 and objectives(joined) == objectives(whole)
    assert joined.findings["pairwise"] == whole.findings["pairwise"]
    assert joined.solution("n16", "quick") == 10


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        ({"max_work": 5}, "its budget is 5 units of work"),
        ({"seed": 2}, "its seed is 2"),
        ({"instances": {"n10": 11}}, "its n10 is another instance"),
        ({"instances": {"ten": 10}}, "its ten is the instance n10"),
        ({"best_known": {"n10": 11}}, "its reference value for n10 is 11"),
        ({"algorithms": [version(2)]}, "its mine differs"),
        ({"problem": Lenient}, "its checker is another"),
    ],
)
@pytest.mark.filterwarnings("ignore::matheur.MatheurWarning")
def test_an_unfair_join_is_refused(other, cause):
    keys = {"algorithms": [version(1)], "problem": Guess, "max_work": 6, "warmup": 0}
    keys |= {"repetitions": 1, "quiet": True}
    matheur.compare({"n10": 10}, out="a", best_known={"n10": 10}, **keys)
    matheur.compare(out="b", **{"instances": {"n10": 10}} | keys | other)
    with pytest.raises(matheur.InputError, match=f"b: cannot be joined with a: {cause}"):
        matheur.open(["a", "b"])


def test_results_are_grouped_by_a_feature():
    study(by="size")
    assert Path("a/groups.svg").exists()
    groups = matheur.open("a", by="parity").to_pandas("groups").set_index(["group", "algorithm"])
    gaps = [100 * 5 / (2 * number - 10) for number in (11, 13, 15)]
    assert groups.value["odd", "climb"] == pytest.approx(sum(gaps) / 3)
    assert list(groups.instances) == [4, 4, 3, 3]
    with pytest.raises(matheur.InputError, match="no feature `sise`; it has parity, size"):
        study("b", by="sise")
    assert not Path("b/runs").exists()


def test_a_built_in_instance_has_its_sizes(town):
    ran = matheur.compare([town(1), "hj/20-3-25-1"], ["best"], max_work=1, repetitions=1)
    runs = ran.to_pandas()
    assert (runs.sites[0], runs.customers[0], runs["items"][1], runs.knapsacks[1]) == (8, 12, 20, 3)


def table(best=0.0, mean=0.0, names=NUMBERS):
    """Its values are those of `quick`, and so much more."""
    own = {name: 2 * NUMBERS.get(name, 10) - 10 for name in names}
    rows = [f"{name},{value + best},{value + mean},99" for name, value in own.items()]
    Path("smith.csv").write_text("\n".join(["Instance,Best,Avg.,Time (s)", *rows]))
    return {"file": "smith.csv", "runs": 1}


def findings(**rival):
    found = matheur.open("a", published=rival, control="quick").findings
    return {it["statistic"]: it for it in found["published"]}, " ".join(found["warnings"])


def test_best_is_held_against_best_and_mean_against_mean():
    study()
    tests, _ = findings(**table(best=-1, mean=1))
    assert [tests[kind]["better"] for kind in ("best", "mean")] == ["smith", "quick"]
    assert tests["mean"]["adjusted_p"] == 2 * 2 / 2**7
    tests, warnings = findings(**table(best=-1, mean=1) | {"runs": 5})
    assert tests["best"]["better"] is None and "it had 5 runs, and ours had 1" in warnings
    assert findings(**table(best=1, mean=-1))[0]["mean"]["wilcoxon_p"] is None
    assert "of another size" in findings(**table(best=999, mean=999))[1]


@pytest.mark.filterwarnings("ignore:as it is, a referee")
def test_a_rival_takes_no_part_in_the_other_tests_and_goes_into_the_pack():
    plain, beside = study("b"), study(published={"Smith": table(mean=1)})
    assert plain.findings["pairwise"] == beside.findings["pairwise"]
    assert "Smith (published) seconds" in Path("a/report.md").read_text()
    audit = matheur.audit(matheur.pack("a"), run_programs=True, reruns=1)
    assert audit and "1 published table(s)" in " ".join(audit.findings["trusted"])
    assert matheur.open(audit.folder).findings["published"] == beside.findings["published"]
    with pytest.warns(matheur.MatheurWarning, match="need run_programs"):
        assert not matheur.audit("a.zip")


def test_a_table_of_other_instances_is_refused_before_any_run():
    with pytest.raises(matheur.InputError, match="no row for 1 of.*n16, and its `N16` is none"):
        study(published=table(names=[*list(NUMBERS)[:6], "N16"]))
    Path("smith.csv").write_text("instance,objective\nn10,3\n")
    with pytest.raises(matheur.InputError, match="a column `best` or `mean`"):
        study(published="smith.csv")
    assert not Path("a/runs").exists()


def test_a_tuning_opens_as_it_was():
    space = {"step": [1, 2, 3], "seed": [0, 1]}
    keys = {"problem": Guess, "max_work": 6, "repetitions": 1, "quiet": True}
    tuning = matheur.tune(
        climb, NUMBERS, space=space, conditions={"seed": "step == 3"}, forbidden="step > 2",
        budget=30, out="t", optimum=NUMBERS, **keys,
    )  # fmt: skip
    opened = matheur.open("t")
    assert opened.parameters == tuning.parameters == {"step": 2} and str(opened) == str(tuning)
    assert all(row["gap_percent"] for row in opened.rows())
    again = study(algorithms=[opened.algorithm]).findings
    assert "For climb (tuned), we tuned step = 2 on n1" in again["setup"]
    assert "was tuned on" in again["warnings"][0] and "numpy " in again["setup"]


def test_shards_merge_into_the_whole_study():
    parts = [study(f"part{part}", shard=f"{part}/2") for part in (1, 2)]
    assert parts[0].tables == []
    assert objectives(matheur.merge(["part1", "part2"], "all")) == objectives(study())


def test_a_store_of_the_last_release_opens():
    stores = Path(__file__).parents[2] / "crates/cli/tests/stores"
    plans = [it for it in stores.rglob("plan.json") if json.loads(it.read_text())["question"]]
    for number, plan in enumerate(plans):
        assert matheur.open(shutil.copytree(plan.parent, f"old{number}")).rows("traces")
    assert plans


def test_shards_from_before_and_after_an_edit_get_no_report():
    for part in (1, 2):
        study(f"part{part}", algorithms=[version(part)], shard=f"{part}/2")
    with pytest.raises(matheur.InputError, match="two versions of mine"):
        matheur.merge(["part1", "part2"], "all")
    study(algorithms=[version(1)])
    study(algorithms=[version(2)], shard="1/2")
    with pytest.raises(matheur.InputError, match="two versions of mine"):
        matheur.open("a")


def test_functions_of_one_name_are_no_versions_of_each_other():
    both = [matheur.configure(version(offset), label=f"plus {offset}") for offset in (1, 2)]
    assert objectives(study(algorithms=both)) == objectives(study(algorithms=both[::-1]))
    assert [it["name"] for it in matheur.versions("a")] == ["plus 1@1", "plus 2@1"]


def test_runs_that_stopped_at_the_optimum_have_no_time_to_proof():
    study(optimum=NUMBERS)
    with pytest.raises(matheur.InputError, match="runs of quick were stopped at the optimum"):
        matheur.open("a", measure="time-to-proof")


def test_a_rival_has_one_table_in_a_join_and_ties_within_its_rounding():
    study("a", algorithms=[version(0.4)], published=table(best=0.25))
    study("b", algorithms=[QUICK], published=table(best=0.5))
    with pytest.raises(matheur.InputError, match="its rival smith has other values"):
        matheur.open(["a", "b"])
    for form, ties in [("{}", 7), ("{}.0", 0)]:
        rows = [f"{name},{form.format(number)}" for name, number in NUMBERS.items()]
        Path("smith.csv").write_text("\n".join(["instance,mean", *rows]))
        assert matheur.open("a", published="smith.csv").findings["published"][0]["ties"] == ties


@pytest.mark.filterwarnings("ignore::matheur.MatheurWarning")
def test_a_proof_before_a_later_crash_counts_at_a_shorter_limit():
    study(numbers={"n": 3}, algorithms=[prove_and_crash])
    (run,) = matheur.open("a", max_work=2).rows()
    assert (run["status"], run["objective"], run["stop"]) == ("optimal", "3", "work-limit")


@pytest.mark.filterwarnings("ignore::matheur.MatheurWarning")
def test_a_tuning_names_a_misspelt_choice_or_parameter():
    keys = {"problem": Guess, "max_work": 1, "budget": 30, "quiet": True}
    held = matheur.configure(prove_and_crash, crashes=False)
    with pytest.raises(matheur.InputError, match="unknown choice `no`"):
        matheur.tune(held, NUMBERS, space={"x": [1, 2]}, forbidden="crashes == 'no'", **keys)
    Path("parameters.txt").write_text('stepp "" i (1, 99)')
    with pytest.raises(matheur.InputError, match="no parameter `stepp`"):
        matheur.tune(climb, NUMBERS, space="parameters.txt", **keys)
