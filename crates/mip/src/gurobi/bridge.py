"""Solves the models that `mod.rs` sends. Each message in either direction is a line of JSON."""

import json
import os
import sys
import time
from typing import Any

import gurobipy
from gurobipy import GRB

INFINITE = 1e20
STATUSES = {getattr(GRB.Status, name): name for name in dir(GRB.Status) if name.isupper()}

# Gurobi's banner and log must not mix with the messages.
channel = os.fdopen(os.dup(1), "w")
os.dup2(2, 1)


def send(kind: str, content: object) -> None:
    print(json.dumps({kind: content}), file=channel, flush=True)


def progress(nodes: float, bound: float, values: list[float] | None) -> dict[str, object]:
    return {
        "nodes": int(nodes),
        "bound": bound if abs(bound) < INFINITE else None,
        "values": values,
    }


def solve(order: dict[str, Any], environment: gurobipy.Env, received: float) -> None:
    with gurobipy.read(order["file"], environment) as model:
        # A file `gurobi.env` in the working folder may have changed them.
        model.resetParams()
        model.setParam("OutputFlag", 0)
        # Gurobi adds a column of its own for each ranged row.
        columns = model.getVars()[: order["columns"]]
        if order["products"]:
            products = [cost * columns[a] * columns[b] for a, b, cost in order["products"]]
            model.setObjective(gurobipy.quicksum([model.getObjective(), *products]))
        if order["start"]:
            model.setAttr("Start", columns, order["start"])
        for name, value in order["parameters"].items():
            model.setParam(name, value)
        if order["seconds"] is not None:
            model.setParam("TimeLimit", max(0.0, order["seconds"] - (time.monotonic() - received)))
        last_bound = None

        def listen(_: gurobipy.Model, where: int) -> None:
            nonlocal last_bound
            if where == GRB.Callback.MIPSOL:
                nodes = model.cbGet(GRB.Callback.MIPSOL_NODCNT)
                send("solution", progress(nodes, INFINITE, model.cbGetSolution(columns)))
                if sys.stdin.readline().strip() != "true":
                    model.terminate()
            elif where == GRB.Callback.MIP:
                bound = model.cbGet(GRB.Callback.MIP_OBJBND)
                if bound != last_bound:
                    last_bound = bound
                    send("bound", progress(model.cbGet(GRB.Callback.MIP_NODCNT), bound, None))

        model.optimize(listen)
        values = model.getAttr("X", columns) if model.SolCount else None
        bound = INFINITE
        if model.IsMIP and model.Status in (GRB.OPTIMAL, GRB.TIME_LIMIT, GRB.NODE_LIMIT):
            bound = model.ObjBound
        elif model.Status == GRB.OPTIMAL:
            bound = model.ObjVal
        send("ended", [STATUSES[model.Status], progress(model.NodeCount, bound, values)])


def main() -> None:
    send("version", ".".join(map(str, gurobipy.gurobi.version())))
    # The environment takes a licence, and so waits until it is asked for.
    environment = None
    for line in iter(sys.stdin.readline, ""):
        received = time.monotonic()
        try:
            environment = environment or gurobipy.Env(params={"OutputFlag": 0})
            if order := json.loads(line):
                solve(order, environment, received)
            else:
                send("licensed", None)
        except gurobipy.GurobiError as error:
            send("failed", [error.errno, str(error)])
        except Exception as error:
            send("failed", [0, repr(error)])
    if environment:
        environment.dispose()


main()
