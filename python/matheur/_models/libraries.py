"""Each modelling library's model as a native one. None of them is imported unless its model is."""

import math
import os
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .._native import Model
from ..errors import InputError

_Row = tuple[str, float, float, list[int], list[float]]
# PuLP puts an underscore in place of each of these.
_PULP_NAMES = str.maketrans("-+[] ->/", "________")
# SCIP leaves most other kinds out of an MPS file.
_SCIP_KINDS = {"linear", "setppc", "logicor", "knapsack", "varbound", "SOS1", "SOS2", "indicator"}


def pulp_name(name: str) -> str:
    return name.translate(_PULP_NAMES)


def ends(low: float | None, high: float | None) -> tuple[float, float]:
    return -math.inf if low is None else low, math.inf if high is None else high


def _of_pulp(model: Any) -> Model:
    kinds = {1: model.sos1, 2: model.sos2}
    sets = [(width, name, own[name]) for width, own in kinds.items() for name in own]
    in_sets = [variable for *_, members in sets for variable in members]
    variables = list({id(own): own for own in [*model.variables(), *in_sets]}.values())
    places = {id(variable): place for place, variable in enumerate(variables)}

    def terms(factors: Any) -> tuple[list[int], list[float]]:
        return [places[id(variable)] for variable in factors.keys()], list(factors.values())

    costs = dict(zip(*terms(model.objective or {}), strict=True))
    columns = [
        (own.name, costs.get(place, 0), *ends(own.lowBound, own.upBound), own.isInteger(), False)
        for place, own in enumerate(variables)
    ]
    # Before PuLP 3.3 this is a dictionary.
    constraints = model.constraints() if callable(model.constraints) else model.constraints.values()
    rows = [
        (row.name or f"_C{number}", *ends(row.getLb(), row.getUb()), *terms(row))
        for number, row in enumerate(constraints, 1)
    ]
    listed_sets = [(str(name), width, *terms(members)) for width, name, members in sets]
    constant = getattr(model.objective, "constant", 0)
    return Model.of_lists(model.sense < 0, constant, columns, rows, listed_sets)


def _of_pyomo(model: Any) -> Model:
    from pyomo.core import Constraint, Objective, SOSConstraint, Var
    from pyomo.repn import generate_standard_repn

    kinds = {kind.__name__ for kind in model.collect_ctypes(active=True)}
    for kind in kinds & {"Disjunction", "LogicalConstraint", "Complementarity", "Arc"}:
        raise InputError(f"the model has a {kind}; apply Pyomo's transformation for it first")
    variables = list(model.component_data_objects(Var))
    places = {id(variable): place for place, variable in enumerate(variables)}

    def linear(name: str, expression: Any) -> tuple[float, list[int], list[float]]:
        form = generate_standard_repn(expression, quadratic=False)
        if not form.is_linear():
            raise InputError(f"in the model, `{name}` is not linear")
        for stranger in (own for own in form.linear_vars if id(own) not in places):
            raise InputError(
                f"`{name}` has the variable `{stranger.name}`, which is of another model"
            )
        return form.constant, [places[id(own)] for own in form.linear_vars], list(form.linear_coefs)

    def row(constraint: Any) -> _Row:
        constant, columns, factors = linear(constraint.name, constraint.body)
        low, high = ends(constraint.lb, constraint.ub)
        return constraint.name, low - constant, high - constant, columns, factors

    objectives = list(model.component_data_objects(Objective, active=True))
    if len(objectives) != 1:
        raise InputError(f"the model needs one active objective, and has {len(objectives)}")
    constant, priced, factors = linear(objectives[0].name, objectives[0].expr)
    costs = dict(zip(priced, factors, strict=True))
    columns = []
    for place, own in enumerate(variables):
        if not own.is_integer() and not own.is_continuous():
            raise InputError(f"in the model, `{own.name}` is neither an integer nor continuous")
        low, high = (own.value, own.value) if own.fixed else ends(own.lb, own.ub)
        columns.append(
            (own.name, costs.get(place, 0), low, high, own.is_integer() and not own.fixed, False)
        )
    rows = [row(own) for own in model.component_data_objects(Constraint, active=True)]
    sets = []
    for own in model.component_data_objects(SOSConstraint, active=True):
        members = {places[id(variable)]: weight for variable, weight in own.get_items()}
        sets.append((own.name, own.level, list(members), list(members.values())))
    return Model.of_lists(not objectives[0].is_minimizing(), constant, columns, rows, sets)


def _of_highspy(model: Any) -> Model:
    is_solver = hasattr(model, "getLp")
    if is_solver and model.getHessianNumNz():
        raise InputError("the model has a quadratic objective, and must be linear")
    lp = model.getLp() if is_solver else model
    # Each use of an attribute copies its array.
    starts, indices, factors = lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_
    rows: list[_Row] = [
        (name, low, high, [], [])
        for name, low, high in zip(
            _names(lp.row_names_, lp.num_row_, "r"), lp.row_lower_, lp.row_upper_, strict=True
        )
    ]
    is_by_column = lp.a_matrix_.format_.name == "kColwise"
    for line in range(lp.num_col_ if is_by_column else lp.num_row_):
        for entry in range(starts[line], starts[line + 1]):
            row, column = (indices[entry], line) if is_by_column else (line, indices[entry])
            rows[row][3].append(column)
            rows[row][4].append(factors[entry])
    kinds = [kind.name for kind in lp.integrality_] or [""] * lp.num_col_
    names = _names(lp.col_names_, lp.num_col_, "c")
    columns = [
        (name, cost, low, high, kind.endswith("Integer"), kind.startswith("kSemi"))
        for name, cost, low, high, kind in zip(
            names, lp.col_cost_, lp.col_lower_, lp.col_upper_, kinds, strict=True
        )
    ]
    return Model.of_lists(lp.sense_.name == "kMaximize", lp.offset_, columns, rows, [])


def _names(given: list[str], count: int, stem: str) -> list[str]:
    return [(given[at] if at < len(given) else "") or f"{stem}{at}" for at in range(count)]


def _sets_of_python_mip(solver: Any) -> int:
    if type(solver).__name__ == "SolverCbc":
        return int(sys.modules["mip.cbc"].cbclib.Cbc_numberSOS(solver._model))
    return int(solver.get_int_attr("NumSOS")) if type(solver).__name__ == "SolverGurobi" else 0


def _of_python_mip(model: Any) -> Model:
    if model.lazy_constrs_generator:
        raise InputError("the model generates lazy constraints, and must have all its rows")
    if _sets_of_python_mip(model.solver):
        raise InputError("python-mip does not show its special ordered sets; write them as rows")

    def row(constraint: Any) -> _Row:
        linear = constraint.expr
        low = -math.inf if linear.sense == "<" else -linear.const
        high = math.inf if linear.sense == ">" else -linear.const
        columns = [variable.idx for variable in linear.expr]
        return constraint.name, low, high, columns, list(linear.expr.values())

    columns = [
        (own.name, own.obj, own.lb, own.ub, own.var_type != "C", False) for own in model.vars
    ]
    rows = [row(constraint) for constraint in model.constrs]
    return Model.of_lists(model.sense == "MAX", model.objective_const, columns, rows, [])


def _of_file(write: Callable[[str], object], columns: list[str], rows: list[str]) -> Model:
    """A file carries sets and indicators. In it, the columns are x0 and on, and the rows c0."""
    for name, count in Counter(columns).items():
        # SCIP names an indicator's slack after its constraint.
        if count > 1 and not name.startswith("indslack_"):
            raise InputError(f"in the model, two columns are named `{name}`")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.mps")
        write(os.fspath(path))
        text = path.read_text(encoding="utf-8")
    kinds = {"x": columns, "c": rows}
    names = {f"{stem}{at}": name for stem, own in kinds.items() for at, name in enumerate(own)}
    return Model.of_text(text, names)


def _of_gurobipy(model: Any) -> Model:
    model.update()
    if model.IsMultiObj or model.NumScenarios or model.NumPWLObjVars:
        raise InputError(
            "the model must have one linear objective from `setObjective`, and no scenarios"
        )
    with model.copy() as plain:
        plain.Params.OutputFlag = 0
        plain.setAttr("VarName", plain.getVars(), [f"x{at}" for at in range(plain.NumVars)])
        plain.setAttr(
            "ConstrName", plain.getConstrs(), [f"c{at}" for at in range(plain.NumConstrs)]
        )
        rows = model.getAttr("ConstrName", model.getConstrs())
        return _of_file(plain.write, model.getAttr("VarName", model.getVars()), rows)


def _of_pyscipopt(model: Any) -> Model:
    def write(path: str) -> None:
        model.writeProblem(path, genericnames=True, verbose=False)

    for kind in {own.getConshdlrName() for own in model.getConss()} - _SCIP_KINDS:
        raise InputError(f"the model has a constraint of the kind `{kind}`, and must be linear")
    return _of_file(
        write, [own.name for own in model.getVars()], [own.name for own in model.getConss()]
    )


READERS: dict[str, Callable[[Any], Model]] = {
    "gurobipy": _of_gurobipy,
    "highspy": _of_highspy,
    "mip": _of_python_mip,
    "pulp": _of_pulp,
    "pyomo": _of_pyomo,
    "pyscipopt": _of_pyscipopt,
}
