"""`MipSolver` against enumeration, and against the library that it stands in for."""

import itertools

import highspy
import numpy as np
import pytest

import matheur

NAMES = [f"x{item}" for item in range(8)]
POINTS = np.array(list(itertools.product([0, 1], repeat=8)))


def knapsack(rng, sense="maximize", items=8):
    sign = 1 if sense == "maximize" else -1
    gains, weights = sign * rng.integers(1, 30, items), rng.integers(1, 20, (3, items))
    entries, room = np.argwhere(weights), weights.sum(axis=1) // 2
    ends = np.zeros(items), np.ones(items), np.ones(items)
    model = matheur.Mip(gains, *ends, entries, weights.ravel(), [-np.inf] * 3, room, 5, sense=sense)
    return model, gains, weights, room


@pytest.mark.parametrize("name", ["highs", "gurobi", "cplex"])
@pytest.mark.parametrize("sense", ["maximize", "minimize"])
def test_each_restriction_holds_for_one_call(name, sense):
    rng = np.random.default_rng(1)
    model, gains, weights, room = knapsack(rng, sense)
    solver, best = matheur.MipSolver(model, name), max if sense == "maximize" else min
    for _ in range(25):
        fixed = {item: rng.integers(2) for item in rng.permutation(8)[: rng.integers(9)]}
        count = int(rng.integers(1, 5))
        fits = (POINTS @ weights.T <= room).all(axis=1) & (POINTS.sum(axis=1) <= count)
        fits &= (POINTS[:, list(fixed)] == list(fixed.values())).all(axis=1)
        optimum = best(5 + POINTS[fits] @ gains, default=None)
        given = {
            "fix": {NAMES[item]: value for item, value in fixed.items()},
            "rows": [(dict.fromkeys(NAMES, 1), "<=", count)],
        }
        found = solver.solve(**given)
        assert (found and found.objective) == optimum and solver.is_complete
        if found:
            assert 5 + gains @ [found.values[name] for name in NAMES] == optimum
            assert solver.solve(**given, cutoff=optimum) is None and solver.is_complete
            worse = optimum - best(-1, 1)
            assert solver.solve(**given, cutoff=worse, start=found.values).objective == optimum


def test_a_relaxation_has_the_duals_of_highspy():
    rng = np.random.default_rng(2)
    model, *_ = knapsack(rng)
    model.write("model.mps")
    solver = matheur.MipSolver("model.mps")
    for call in range(6):
        item, factors = int(rng.integers(8)), rng.uniform(1, 2, 8)
        rows = [(dict(zip(NAMES, factors, strict=True)), "<=", 3)] * (call % 2)
        ours = solver.relaxation({NAMES[item]: 0}, rows=rows)
        highs = highspy.Highs()
        highs.readModel("model.mps")
        highs.setOptionValue("solve_relaxation", True)
        highs.changeColBounds(item, 0, 0)
        for _ in rows:
            highs.addRow(-np.inf, 3, 8, range(8), factors)
        highs.run()
        theirs = highs.getSolution()
        assert ours.objective == pytest.approx(highs.getObjectiveValue())
        assert [*ours.duals.values(), *ours.added_duals] == pytest.approx(theirs.row_dual)
        assert list(ours.reduced_costs.values()) == pytest.approx(theirs.col_dual)
        assert solver.solve({NAMES[item]: 0}, rows=rows, relax=NAMES).objective == pytest.approx(
            ours.objective
        )
    assert solver.relaxation(dict.fromkeys(NAMES, 1)) is None


def test_it_keeps_to_the_budget_of_its_run():
    @matheur.algorithm
    def again(model, run):
        solver = matheur.MipSolver(model)
        while True:
            found = solver.solve(nodes=1)
            run.offer(found.objective, {"values": found.values})

    model, *_ = knapsack(np.random.default_rng(3), items=30)
    by_work = matheur.solve(model, again, max_work=3)
    assert (by_work.work, by_work.stop) == (3, "work-limit")
    by_time = matheur.solve(model, again, time_limit=0.5)
    assert by_time.stop == "time-limit" and by_time.objective is not None


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"fix": {"y": 1}}, "`fix` names an unknown column: the model has no `y`"),
        ({"fix": {"x0": float("nan")}}, "`x0` cannot be from NaN"),
        ({"rows": [({"x0": 1}, "<", 1)]}, "relation"),
        ({"relax": "x0"}, "needs a list of names"),
    ],
)
def test_a_wrong_argument_is_named(given, message):
    with pytest.raises(matheur.InputError, match=message):
        matheur.MipSolver(knapsack(np.random.default_rng(4))[0]).solve(**given)


def test_a_start_that_highs_misprices_hides_no_optimum(write):
    rows = "-3 <= 2 c - 2 b + d <= 4.5\nbounds\n1 <= a <= 3\nb <= 4\nc <= 4\nd <= 4"
    write("model.lp", f"min\n-7 a + 2 b - 8 c + 2 d + 4\nst\n{rows}\ngeneral\na b c\nend")
    solver = matheur.MipSolver("model.lp")
    for cutoff in (None, -1):
        assert solver.solve(start={"a": 1, "d": 1}, cutoff=cutoff).objective == -21 + 4 - 32 + 4
