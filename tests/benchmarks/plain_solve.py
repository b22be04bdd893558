"""A PuLP model of binaries, maximised by a peer with its defaults, in a process of its own.

python -m tests.benchmarks.plain_solve SOLVER SECONDS < model.json
"""

import json
import sys
import time


def cp_sat(model, seconds):
    from ortools.sat.python import cp_model

    program, solver = cp_model.CpModel(), cp_model.CpSolver()
    x = {each["name"]: program.new_bool_var("") for each in model["variables"]}

    def total(terms, kind):
        return sum(kind(term["value"]) * x[term["name"]] for term in terms)

    for each in model["constraints"]:
        program.add(each["sense"] * (total(each["coefficients"], int) + int(each["constant"])) >= 0)
    terms = model["objective"]["coefficients"]
    program.maximize(total(terms, int if all(t["value"] % 1 == 0 for t in terms) else float))
    solver.parameters.max_time_in_seconds, solver.parameters.absolute_gap_limit = seconds, 0
    start = time.perf_counter()
    proven = solver.solve(program) == cp_model.OPTIMAL
    return time.perf_counter() - start, solver.objective_value, proven


def highs(model, seconds):
    import pulp

    problem, start = pulp.LpProblem.from_dict(model)[1], time.perf_counter()
    problem.solve(pulp.HiGHS(msg=False, gapRel=0, timeLimit=seconds))
    proven = problem.sol_status == pulp.LpSolutionOptimal
    return time.perf_counter() - start, pulp.value(problem.objective), proven


if __name__ == "__main__":
    solve = {"CP-SAT": cp_sat, "HiGHS": highs}[sys.argv[1]]
    print(json.dumps(solve(json.load(sys.stdin), float(sys.argv[2]))))
