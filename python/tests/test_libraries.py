"""Each modelling library's model means what its own solver or plain arithmetic says."""

import gc

import gurobipy
import highspy
import mip
import pulp
import pyomo.environ as pyomo
import pyscipopt
import pytest
from pyomo.gdp import Disjunction

import matheur

# Each builds: maximise 7 + 5 a + 4 b - c, with 2 a + 3 b - c <= 9 and 1 <= a - b <= 2, a whole
# number a up to 4, a binary b, and c from -1 up. Then a = 3, b = 1, c = 0 gives 26.
A, B, C = "a[1, 2]", "b-x", "end"


def in_pulp():
    model = pulp.LpProblem("m", pulp.LpMaximize)
    a, b = model.add_variable(A, 0, 4, "Integer"), model.add_variable(B, cat="Binary")
    c = model.add_variable(C, -1)
    model += 7 + 5 * a + 4 * b - c
    model += 2 * a + 3 * b - c <= 9
    model += a - b >= 1
    model += a - b - 2 <= 0
    return model


def in_pyomo():
    model = pyomo.ConcreteModel()
    model.a = pyomo.Var([(1, 2)], domain=pyomo.Integers, bounds=(0, 4))
    model.b, model.end = pyomo.Var(domain=pyomo.Binary), pyomo.Var(bounds=(-1, None))
    model.seven = pyomo.Var(initialize=7)
    model.seven.fix()
    a, b, c = model.a[1, 2], model.b, model.end
    model.gain = pyomo.Objective(expr=model.seven + 5 * a + 4 * b - c, sense=pyomo.maximize)
    model.room = pyomo.Constraint(expr=2 * a + 3 * b - c + 1 <= 10)
    model.lead = pyomo.Constraint(expr=(1, a - b, 2))
    model.off = pyomo.Constraint(expr=a <= 0)
    model.off.deactivate()
    return model


def in_highspy():
    model = highspy.Highs()
    a, b = model.addIntegral(0, 4, name=A), model.addBinary(name=B)
    c = model.addVariable(-1, name=C)
    model.addConstrs(2 * a + 3 * b - c <= 9, a - b == [1, 2])
    model.setObjective(7 + 5 * a + 4 * b - c, highspy.ObjSense.kMaximize)
    return model


def in_gurobipy():
    model = gurobipy.Model()
    c, b = model.addVar(-1, name=C), model.addVar(vtype="B", name=B)
    a = model.addVar(0, 4, vtype="I", name=A)
    model.setObjective(7 + 5 * a + 4 * b - c, gurobipy.GRB.MAXIMIZE)
    model.addConstr(2 * a + 3 * b - c <= 9, "the room")
    model.addRange(a - b, 1, 2)
    return model


def in_python_mip():
    # python-mip deadlocks if an earlier model is collected while cffi parses a type.
    gc.collect()
    model = mip.Model(solver_name="CBC")
    a, b = model.add_var(A, 0, 4, var_type="I"), model.add_var(B, var_type="B")
    c = model.add_var(C, -1)
    model.objective = mip.maximize(7 + 5 * a + 4 * b - c)
    model += 2 * a + 3 * b - c <= 9
    model += a - b >= 1
    model += a - b <= 2
    return model


def in_pyscipopt():
    model = pyscipopt.Model()
    c, a, b = model.addVar(C, lb=-1), model.addVar(A, "I", 0, 4), model.addVar(B, "B")
    model.setObjective(7 + 5 * a + 4 * b - c, "maximize")
    model.addCons(2 * a + 3 * b - c <= 9)
    model.addCons(1 <= (a - b <= 2))
    return model


@pytest.mark.parametrize(
    "build", [in_pulp, in_pyomo, in_highspy, in_gurobipy, in_python_mip, in_pyscipopt]
)
def test_the_sense_the_constant_and_the_names_carry_over(build):
    a, b = ("a[1,2]", "b") if build is in_pyomo else (A, B)
    solver = matheur.MipSolver(build())
    found = solver.solve()
    assert (found.objective, found.is_optimal) == (26, True)
    assert [found.values[name] for name in (a, b, C)] == [3, 1, 0]
    assert solver.solve(fix={b: 0}).objective == 7 + 10 + 1


def test_pyomos_piecewise_function_keeps_its_set():
    model = pyomo.ConcreteModel()
    model.x, model.y = pyomo.Var(bounds=(0, 10)), pyomo.Var()
    points = {"pw_pts": [0, 5, 10], "f_rule": [0, 9, 10], "pw_constr_type": "EQ"}
    model.curve = pyomo.Piecewise(model.y, model.x, pw_repn="SOS2", **points)
    model.cost = pyomo.Objective(expr=model.y)
    for name in ("highs", "gurobi", "cplex"):
        assert matheur.MipSolver(model, name).solve({"x": 4}).objective == pytest.approx(7.2)


def test_sets_indicators_and_semi_continuous_columns_carry_over():
    model = gurobipy.Model()
    u, v, b = model.addVar(ub=3), model.addVar(ub=5), model.addVar(vtype="B")
    lot = model.addVar(2, 9, vtype="S")
    model.addSOS(1, [u, v])
    model.addConstr((b == 0) >> (v <= 1))
    model.addConstr(lot >= 0.1 * v)
    model.setObjective(u + 2 * v - b - lot, gurobipy.GRB.MAXIMIZE)
    assert matheur.MipSolver(model).solve().objective == 10 - 1 - 2

    model = pyscipopt.Model()
    u, v, b = model.addVar("u", ub=3), model.addVar("v", ub=5), model.addVar("b", "B")
    model.addConsSOS1([u, v])
    model.addConsIndicator(v <= 1, b, activeone=False)
    model.setObjective(u + 2 * v - b, "maximize")
    assert matheur.MipSolver(model).solve().objective == 10 - 1


def test_gurobis_lazy_rows_and_closed_lots_keep_their_meaning():
    model = gurobipy.Model()
    lot, other = model.addVar(0, 0, vtype="S"), model.addVar(ub=9)
    model.addConstr(lot + other <= 50, "the room")
    model.addConstr(other <= 5).Lazy = 2
    model.setObjective(lot + other, gurobipy.GRB.MAXIMIZE)
    solver = matheur.MipSolver(model)
    assert solver.solve().objective == 5 and solver.relaxation().duals["the room"] == 0


def test_what_is_not_linear_is_refused():
    model = in_pyomo()
    model.square = pyomo.Constraint(expr=model.b * model.end <= 1)
    with pytest.raises(matheur.InputError, match="`square` is not linear"):
        matheur.MipSolver(model)
    model = in_gurobipy()
    model.update()
    model.addConstr(model.getVars()[0] ** 2 <= 1)
    with pytest.raises(matheur.InputError, match="must be linear"):
        matheur.MipSolver(model)
    with pytest.raises(matheur.InputError, match="a model is one of"):
        matheur.MipSolver([1, 2])


def pyomo_with_a_disjunction():
    model = in_pyomo()
    own = next(model.component_data_objects(pyomo.Var))
    model.either = Disjunction(expr=[[own <= 0], [own >= 1]])
    return model


def pyomo_with_a_foreign_variable():
    model = in_pyomo()
    stranger = pyomo.Var()
    stranger.construct()
    model.stray = pyomo.Constraint(expr=stranger <= 1)
    return model


def pyomo_with_two_objectives():
    model = in_pyomo()
    model.second = pyomo.Objective(expr=next(model.component_data_objects(pyomo.Var)))
    return model


def gurobipy_with_two_objectives():
    model = in_gurobipy()
    model.update()
    model.setObjectiveN(model.getVars()[0], 1)
    return model


def pyscipopt_with_a_square():
    model = in_pyscipopt()
    model.addCons(model.getVars()[0] ** 2 <= 1)
    return model


def python_mip_with_lazy_rows():
    model = in_python_mip()
    model.lazy_constrs_generator = mip.ConstrsGenerator()
    return model


def python_mip_with_a_set():
    model = in_python_mip()
    model.add_sos([(model.vars[0], 1), (model.vars[1], 2)], 1)
    return model


def highspy_with_one_name_twice():
    model = in_highspy().getLp()
    model.col_names_ = [A, A, C]
    return model


def highspy_with_a_limit_that_is_no_number():
    model = in_highspy().getLp()
    model.col_upper_ = [float("nan")] * 3
    return model


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (pyomo_with_a_disjunction, "has a Disjunction"),
        (pyomo_with_a_foreign_variable, "`stray` has the variable .* of another model"),
        (pyomo_with_two_objectives, "one active objective, and has 2"),
        (gurobipy_with_two_objectives, "one linear objective"),
        (pyscipopt_with_a_square, "of the kind `nonlinear`"),
        (python_mip_with_lazy_rows, "generates lazy constraints"),
        (python_mip_with_a_set, "does not show its special ordered sets"),
        (highspy_with_one_name_twice, "another column has this name"),
        (highspy_with_a_limit_that_is_no_number, "a limit is not a number"),
    ],
)
def test_a_model_that_would_be_misread_is_refused(build, message):
    with pytest.raises(matheur.InputError, match=message):
        matheur.MipSolver(build())
