import inspect
import pickle
import subprocess
import sys

import numpy as np
import pytest

import matheur

CATALOG = [
    ("orlib/cap41", None),
    ("holmberg/p1", "sscflp"),
    ("billionnet-soutif/100_25_1", None),
    ("hj/20-3-25-1", None),
    ("minelib/newman1", "upit"),
    ("minelib/newman1", "cpit"),
    ("tsppdh/20-1", None),
    ("scp/scp41", None),
    ("lotsizing/G51", None),
    ("ikps/50-1", None),
    ("brp/data3-3-1", None),
    ("sbh/20-1", None),
    ("srp/8-1", None),
    ("rap/fyffe-w191", None),
    ("lad/breast-cancer-wisconsin", None),
    ("orlib/cap41", "mip"),
]


def same_data(first, second):
    assert first.data.keys() == second.data.keys()
    for name in first.data.keys() - {"names"}:
        np.testing.assert_array_equal(first.data[name], second.data[name], err_msg=name)


@pytest.mark.parametrize(("name", "problem"), CATALOG)
def test_an_instance_is_the_same_when_made_from_its_arrays(name, problem):
    loaded = matheur.load(name, problem=problem)
    wanted = inspect.signature(type(loaded)).parameters
    known = loaded.data | {"problem": loaded.problem}
    made = type(loaded)(**{key: it for key, it in known.items() if key in wanted})
    assert (made.problem, made.sense) == (loaded.problem, loaded.sense)
    same_data(made, loaded)
    same_data(pickle.loads(pickle.dumps(made)), loaded)
    assert type(loaded).__annotations__.keys() == loaded.data.keys()


def test_arrays_are_what_the_file_says_and_are_read_only(tmp_path):
    (tmp_path / "two.txt").write_text("2 3\n10 7\n20 9\n1\n2 3\n4\n5 6\n7\n8 9\n")
    instance = matheur.load(tmp_path / "two.txt", format="orlib")
    assert instance.costs.tolist() == [[2, 5, 8], [3, 6, 9]]
    assert instance.demands.tolist() == [1, 4, 7]
    with pytest.raises(ValueError, match="read-only"):
        instance.costs[0, 0] = 1
    with pytest.raises(AttributeError, match="read-only"):
        instance.demands = [1, 2, 3]
    with pytest.raises(AttributeError, match="no `cost`, but has .*costs"):
        _ = instance.cost


def test_options_and_references_come_with_a_catalog_id():
    assert matheur.load("orlib/cap41").optimum == pytest.approx(1040444.375)
    assert matheur.load("billionnet-soutif/100_25_1", knapsacks=4).knapsacks == 4
    assert matheur.load("orlib/cap41", problem="cflp-box", omega=2).omega == 2
    with pytest.raises(matheur.InputError, match="no Mine"):
        matheur.Mine.load("orlib/cap41")


def test_a_function_is_least_at_its_shift():
    function = matheur.ContinuousFunction("sphere", [1, 2])
    assert (function.value([1, 2]), function.value([1, 5])) == (0, 9)


def test_a_model_from_arrays_has_its_optimum():
    model = matheur.Mip(
        [3, 2], [0, -np.inf], [4, 2.5], [True, False], [[0, 0], [0, 1]], [2, 1], [1], [7.5], 10,
        sense="maximize",
    )  # fmt: skip
    assert matheur.solve(model, "mip").objective == pytest.approx(22)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: matheur.load("orlib/cap0"), "no such file, and unknown instance"),
        (lambda: matheur.load("orlib/cap41", problem="tsp"), "unknown problem"),
        (lambda: matheur.load("orlib/cap41", omega=-1), "`omega` does not apply to cflp"),
        (lambda: matheur.load("orlib/cap41", problem="cflp-box", omega=-1), "`omega` must be"),
        (lambda: matheur.load("orlib/cap41", omega="x"), "`omega`: invalid type"),
        (lambda: matheur.FacilityLocation([1], [1], [1, 1], [[1]]), "`costs` has the shape"),
        (lambda: matheur.FacilityLocation([1], [1], [-1], [[1]]), "^the demand of customer 0"),
        (lambda: matheur.FacilityLocation([1], [np.nan], [1], [[1]]), "`fixed_costs` has NaN"),
        (lambda: matheur.FacilityLocation([], [], [], np.zeros((0, 0))), "number of sites"),
        (lambda: matheur.FacilityLocation("a", [1], [1], [[1]]), "no array of numbers"),
        (lambda: matheur.QuadraticKnapsack([1, 1], [1, 1], [[0, 1], [2, 0]], 1), "symmetric"),
        (lambda: matheur.QuadraticKnapsack([1.5], [1], [[0]], 1), "whole number"),
        (lambda: matheur.Mine([1, 1], [[0, 1], [1, 0]]), "cycle"),
        (lambda: matheur.Mine([1, 1], [[0, 2]]), "`precedences` has 2"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(matheur.InputError, match=message):
        make()


def test_a_file_that_cannot_be_fetched_is_an_os_error(tmp_path):
    script = "import matheur\ntry: matheur.load('orlib/cap41')\nexcept OSError as it: print(it)"
    env = {"MATHEUR_OFFLINE": "1", "MATHEUR_CACHE": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", script], env=env, capture_output=True, text=True)
    assert "cannot get" in done.stdout


def test_a_changed_file_is_not_solved_in_place_of_the_loaded_one(town):
    town(1).write("town.txt")
    instance = matheur.load("town.txt", format="orlib")
    town(2).write("town.txt")
    with pytest.raises(matheur.InputError, match="changed"):
        matheur.solve(instance, "exact")
