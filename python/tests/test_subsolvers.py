"""Each solver is kept over many subproblems, and held against brute force or the checker."""

import itertools
import signal
import time

import numpy as np
import pytest

import matheur


def subsets(count):
    return np.array(list(itertools.product([False, True], repeat=count))).reshape(2**count, count)


def restriction(rng, count):
    kind = rng.choice(3, count, p=[0.7, 0.2, 0.1])
    return kind == 1, kind == 2


def allowed(sets, forbidden, forced):
    return ~(sets & forbidden).any(axis=1) & (sets | ~forced).all(axis=1)


def checked_cost(instance, is_open):
    check = matheur.verify(instance, {"open": is_open.nonzero()[0]})
    return check.objective if check.feasible else np.inf


@pytest.mark.parametrize("seed", range(12))
def test_facilities_with_sites_forbidden_or_forced_and_a_cutoff(town, seed):
    instance = town(seed, problem="uflp" if seed % 4 == 3 else "cflp")
    rng, sets = np.random.default_rng(seed), subsets(8)
    costs = np.array([checked_cost(instance, it) for it in sets])
    solver = matheur.FacilitySolver(instance)
    for _ in range(60):
        forbidden, forced = restriction(rng, 8)
        least = costs[allowed(sets, forbidden, forced)].min()
        cutoff = rng.choice([None, least, least + 0.01, least * 2, least - 1, 0])
        answer = solver.solve(forbidden=forbidden, forced=set(forced.nonzero()[0]), cutoff=cutoff)
        if least >= (np.inf if cutoff is None else cutoff):
            assert answer is None
            continue
        assert answer.objective == pytest.approx(least, rel=1e-9)
        assert matheur.verify(instance, answer).objective == pytest.approx(least, rel=1e-9)
        assert allowed(np.isin(range(8), answer.open)[None], forbidden, forced)


def test_forced_sites_hold_in_a_search_that_branches(town):
    instance = town(5, sites=40, customers=60)
    forced, forbidden = [1, 2, 3, 4, 5, 6], [7, 8]
    kept = np.setdiff1d(range(40), forbidden)
    fixed_costs = np.where(np.isin(range(40), forced), 0, instance.fixed_costs)
    twin = matheur.FacilityLocation(
        instance.capacities[kept], fixed_costs[kept], instance.demands, instance.costs[kept]
    )
    truth = matheur.solve(twin, "mip").objective + instance.fixed_costs[forced].sum()
    answer = matheur.FacilitySolver(instance).solve(forbidden=forbidden, forced=forced)
    assert answer.objective == pytest.approx(truth, rel=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_transportation_from_warm_prices(town, seed):
    base = town(seed)
    instance = matheur.FacilityLocation.transportation(base.capacities, base.demands, base.costs)
    solver = matheur.TransportationSolver(instance)
    for is_open in np.random.default_rng(seed).permutation(subsets(8)):
        answer = solver.solve(is_open)
        cost = answer.objective if answer else np.inf
        assert cost == pytest.approx(checked_cost(instance, is_open), rel=1e-9)


@pytest.mark.parametrize("seed", range(10))
def test_knapsacks_with_profits_of_any_sign(seed):
    rng, sets = np.random.default_rng(seed), subsets(10)
    weights = rng.integers(0, 20, 10)
    pairs = np.triu(rng.integers(0, 30, (10, 10)) * (rng.random((10, 10)) < 0.5), 1)
    instance = matheur.QuadraticKnapsack(weights, rng.integers(0, 9, 10), pairs, 40)
    solvers = {
        matheur.KnapsackSolver(weights, 40): np.zeros(len(sets)),
        matheur.QuadraticKnapsackSolver(instance): ((sets @ pairs) * sets).sum(axis=1),
    }
    for _ in range(50):
        profits = rng.normal(0, 40, 10).round(rng.choice([0, 5]))
        (forbidden, forced), capacity = restriction(rng, 10), rng.choice([None, 0, 15, 70, 10**11])
        room = 40 if capacity is None else capacity
        fits = allowed(sets, forbidden, forced) & (sets @ weights <= room)
        for solver, joint in solvers.items():
            answer = solver.solve(profits, capacity=capacity, forbidden=forbidden, forced=forced)
            assert (answer is not None) == fits.any()
            if answer:
                values, own = sets @ profits + joint, (2 ** (9 - answer.chosen)).sum()
                assert fits[own] and answer.objective == pytest.approx(values[own], abs=1e-9)
                assert answer.objective == pytest.approx(values[fits].max(), abs=1e-6)


def test_the_quadratic_knapsack_reaches_a_published_optimum():
    instance = matheur.load("billionnet-soutif/100_25_1")
    assert matheur.QuadraticKnapsackSolver(instance).solve().objective == instance.optimum == 18558


@pytest.mark.parametrize("seed", range(20))
def test_closures_of_graphs_with_cycles(seed):
    rng, sets = np.random.default_rng(seed), subsets(9)
    arcs = rng.integers(0, 9, (seed, 2))
    closed = sets[(~sets[:, arcs[:, 0]] | sets[:, arcs[:, 1]]).all(axis=1)]
    solver = matheur.ClosureSolver(9, arcs)
    for _ in range(40):
        weights = rng.integers(-9, 10, 9)
        best = closed[closed @ weights == (closed @ weights).max()]
        answer = solver.solve(weights)
        assert answer.objective == (closed @ weights).max()
        assert answer.chosen.tolist() == best.all(axis=0).nonzero()[0].tolist()


def test_a_mine_is_a_closure():
    mine = matheur.load("minelib/newman1", problem="upit")
    answer = matheur.ClosureSolver(mine.blocks, mine.precedences).solve(mine.values)
    assert answer.objective == pytest.approx(mine.optimum, abs=1)


def test_a_tour_costs_what_the_checker_finds():
    instance, rng = matheur.load("tsppdh/20-1"), np.random.default_rng(1)
    evaluator, feasible = matheur.TourEvaluator(instance), 0
    for _ in range(200):
        tour = rng.permutation(20) + 1
        check, cost = matheur.verify(instance, {"tour": tour}), evaluator.cost(tour)
        assert (cost is not None) == check.feasible
        if check.feasible:
            feasible += 1
            travel = instance.distances[[0, *tour], [*tour, 0]].sum()
            assert cost == pytest.approx(check.objective, rel=1e-12)
            assert evaluator.handling(list(tour)) == pytest.approx(cost - travel, rel=1e-9)
            assert evaluator.reshuffles(tour)[-1] == 20
    assert 0 < feasible < 200


def test_bad_arguments_raise_and_leave_the_solver_whole(town):
    solver, knapsack = matheur.FacilitySolver(town(1)), matheur.KnapsackSolver([1, 2], 2)
    tours = matheur.TourEvaluator(matheur.load("tsppdh/20-1"))
    wide = np.random.default_rng(1).integers(10**9, 10**10, 50)
    before = solver.solve().objective
    for call, message in [
        (lambda: solver.solve(forbidden=[8]), "`forbidden` has 8, but takes numbers from 0 to 7"),
        (lambda: solver.solve(forced=np.array([-1])), "`forced` has -1"),
        (lambda: solver.solve(forced=np.ones(3, bool)), "has 3 entries, but needs 8"),
        (lambda: solver.solve(forced=[True, False]), "whole numbers, but met True"),
        (lambda: solver.solve(forced=[1.5]), "whole numbers, but met 1.5"),
        (lambda: solver.solve(forced=3), "collection"),
        (lambda: solver.solve(cutoff=np.nan), "not a number"),
        (lambda: matheur.FacilitySolver("orlib/cap41"), "needs an instance"),
        (lambda: matheur.FacilitySolver(town(1, problem="sscflp")), "and not sscflp"),
        (lambda: knapsack.solve([1, np.inf]), r"`profits\[1\]` is inf"),
        (lambda: knapsack.solve([[1, 2]]), "one dimension"),
        (lambda: matheur.KnapsackSolver([0.5], 1), "whole numbers"),
        (lambda: matheur.KnapsackSolver(wide, 10**11).solve(wide), "scale its weights"),
        (lambda: matheur.ClosureSolver(2, [[0, 2]]), "not 2"),
        (lambda: matheur.ClosureSolver(2, [0, 1]), "two columns"),
        (lambda: tours.cost([1] * 20), "visits customer 1 20 times"),
        (lambda: tours.cost(range(20)), "from 1 to 20"),
    ]:
        with pytest.raises((matheur.InputError, TypeError), match=message):
            call()
    assert solver.solve(forbidden=[0], forced=[0]) is None
    assert solver.solve().objective == before
    assert matheur.ClosureSolver(0, []).solve([]).objective == 0


def layouts(values):
    """The same numbers, laid out in memory in every way."""
    values = np.asarray(values)
    record = np.zeros(values.shape, [("tag", "S3"), ("value", values.dtype)])
    record["value"] = values
    shifted = np.frombuffer(b"\0" + values.tobytes(), values.dtype, offset=1)
    yield from (record["value"], shifted.reshape(values.shape), values[::-1].copy()[::-1])
    yield from (values.astype(values.dtype.newbyteorder()), np.asfortranarray(values))
    yield np.ma.array(values, mask=False)
    if values.dtype == float:
        yield from (values.astype(kind) for kind in (np.float16, np.longdouble, object))


def test_an_array_is_read_rightly_whatever_its_layout():
    for weights, profits in zip(
        layouts([5.0, 4, 3, 3]), layouts([10.5, 7.5, 1.5, 6.5]), strict=True
    ):
        assert matheur.KnapsackSolver(weights, 7).solve(profits).chosen.tolist() == [1, 3]
        items = matheur.QuadraticKnapsack(weights, [0] * 4, np.zeros((4, 4)), 7)
        assert matheur.QuadraticKnapsackSolver(items).solve(profits).objective == 14
    for arcs in layouts([[0.0, 1], [2, 3], [2, 0]]):
        assert matheur.ClosureSolver(4, arcs).solve([5, -1, 2, -3]).chosen.tolist() == [0, 1]
    knapsack = matheur.KnapsackSolver([1] * 4, 4)
    for forbidden in [*layouts([3, 1]), *layouts([False, True, False, True])]:
        assert knapsack.solve([1] * 4, forbidden=forbidden).chosen.tolist() == [0, 2]


def test_an_array_that_would_lose_a_part_is_refused():
    masked, knapsack = np.ma.array([1, 0], mask=[False, True]), matheur.KnapsackSolver([1, 1], 1)
    for lossy in [masked, [1j, 1], np.array([1, 2], "m8[s]"), [10**400, 1], [None, 1]]:
        with pytest.raises(matheur.InputError, match="`profits"):
            knapsack.solve(lossy)
        with pytest.raises(matheur.InputError, match="`values`"):
            matheur.Mine(lossy, [])
    for forbidden in [masked, masked.astype(bool)]:
        with pytest.raises((matheur.InputError, TypeError), match="`forbidden`"):
            knapsack.solve([1, 1], forbidden=forbidden)
    with pytest.raises(matheur.InputError, match="masked"):
        matheur.ClosureSolver(2, [masked])
    with pytest.raises(matheur.InputError, match="`constant` has NaN"):
        matheur.Mip([1], [0], [1], [0], [[0, 0]], [1], [0], [1], constant=np.nan)


@pytest.mark.parametrize("unit", [5e-324, 1e-300, 1e-7])
def test_tiny_profits_choose_what_whole_ones_do(unit):
    rng, sets = np.random.default_rng(1), subsets(8)
    for _ in range(50):
        weights, profits = rng.integers(10, 60, 8), rng.integers(-3, 9, 8)
        best = (sets[sets @ weights <= 100] @ profits).max()
        solvers = [matheur.KnapsackSolver(weights, 100)]
        if unit > 1e-9:
            items = matheur.QuadraticKnapsack(weights, [0] * 8, np.zeros((8, 8)), 100)
            solvers.append(matheur.QuadraticKnapsackSolver(items))
        for chosen in (solver.solve(unit * profits).chosen for solver in solvers):
            assert weights[chosen].sum() <= 100 and profits[chosen].sum() == best
        chosen = matheur.ClosureSolver(8, []).solve(unit * profits).chosen
        assert chosen.tolist() == (profits > 0).nonzero()[0].tolist()


def long_call(kind):
    rng = np.random.default_rng(1)
    if kind == "knapsack":
        weights = 2 * rng.integers(200, 400, 600)
        return lambda: matheur.KnapsackSolver(weights, 200_001).solve(weights)
    if kind == "pairs":
        weights, pairs = rng.integers(1, 50, 700), np.triu(rng.integers(0, 100, (700, 700)), 1)
        items = matheur.QuadraticKnapsack(weights, weights, pairs, weights.sum() // 2)
        return matheur.QuadraticKnapsackSolver(items).solve
    costs = np.outer(np.arange(1, 401), np.arange(1, 801))
    town = matheur.FacilityLocation(np.full(400, 2), np.ones(400), np.ones(800), costs)
    return (matheur.TransportationSolver if kind == "flows" else matheur.FacilitySolver)(town).solve


@pytest.mark.parametrize("kind", ["knapsack", "pairs", "flows", "sites"])
def test_ctrl_c_ends_a_long_call_at_once(kind):
    call, usual = long_call(kind), signal.signal(signal.SIGPROF, signal.default_int_handler)
    start = time.process_time()
    signal.setitimer(signal.ITIMER_PROF, 0.03)
    try:
        with pytest.raises(KeyboardInterrupt):
            call()
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, usual)
    assert time.process_time() - start < 0.3


def test_a_vector_of_zeros_and_ones_is_not_taken_for_indices():
    solver = matheur.KnapsackSolver([1, 1, 1, 1], 2)
    with pytest.raises(matheur.InputError, match="array of booleans"):
        solver.solve([1, 2, 30, 40], forced=np.array([0, 0, 0, 1]))
