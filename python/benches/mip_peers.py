"""Runs one peer on one MPS file: `mip_peers.py PEER FILE SECONDS THREADS`.

Each prints a log, from which `LOG_LINES` picks the time and the objective of every solution. The
peers' own clocks start after they have read the file, as ours does.
"""

import sys
from importlib import import_module
from typing import Any

LOG_LINES = {
    "scip": r"^solution (\S+) (\S+)$",
    "cp-sat": r"^#\d+ +(\S+)s best:(\S+)",
    "local-mip": r"^c \[ *(\S+)\] obj\*: (\S+)",
}


def scip(file: str, seconds: float, _: int) -> None:
    library = import_module("pyscipopt")

    def print_solution(model: Any, _: Any) -> None:
        print("solution", model.getSolvingTime(), model.getSolObjVal(model.getBestSol()))

    model = library.Model()
    model.hideOutput()
    model.readProblem(file)
    model.setParam("limits/time", seconds)
    model.attachEventHandlerCallback(print_solution, [library.SCIP_EVENTTYPE.BESTSOLFOUND])
    model.optimize()
    # One that presolve finds raises no event.
    if model.getNSols():
        print_solution(model, None)


def cp_sat(file: str, seconds: float, threads: int) -> None:
    library = import_module("ortools.linear_solver.python.model_builder")
    model, solver = library.Model(), library.Solver("sat")
    model.import_from_mps_file(file)
    solver.enable_output(True)
    solver.set_time_limit_in_seconds(seconds)
    solver.set_solver_specific_parameters(f"num_workers:{threads}")
    solver.solve(model)


def local_mip(file: str, seconds: float, _: int) -> None:
    solver = import_module("localmip_py").LocalMIP()
    solver.set_model_file(file)
    solver.set_time_limit(seconds)
    solver.set_log_obj(True)
    solver.run()


if __name__ == "__main__":
    peer, file, seconds, threads = sys.argv[1:]
    run = {"scip": scip, "cp-sat": cp_sat, "local-mip": local_mip}[peer]
    run(file, float(seconds), int(threads))
