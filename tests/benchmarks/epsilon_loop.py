"""The peers of `pareto`: a plain ε-constraint loop on one solver, in a process of its own.

python -m tests.benchmarks.epsilon_loop SOLVER < model.json, where the model has `gains` to
maximise, and `rows` and `limits`, all in whole numbers over binaries. OR-Tools and highspy each
bring their own HiGHS, so they cannot share a process.
"""

import json
import sys
import time
import warnings

import numpy as np


def cp_sat():
    from ortools.sat.python import cp_model

    def solve(gain, rows, limits):
        model, solver = cp_model.CpModel(), cp_model.CpSolver()
        x = [model.new_bool_var("") for _ in gain]
        for row, limit in zip(rows, limits, strict=True):
            model.add(cp_model.LinearExpr.weighted_sum(x, row) <= limit)
        model.maximize(cp_model.LinearExpr.weighted_sum(x, gain))
        solver.parameters.num_workers = 1
        return [solver.value(v) for v in x] if solver.solve(model) == cp_model.OPTIMAL else None

    return solve


def with_pulp(name):
    import pulp

    warnings.simplefilter("ignore", DeprecationWarning)

    def solve(gain, rows, limits):
        model = pulp.LpProblem("front", pulp.LpMaximize)
        x = [model.add_variable(f"x{j}", cat="Binary") for j in range(len(gain))]
        model += pulp.lpDot(gain, x)
        for row, limit in zip(rows, limits, strict=True):
            model += pulp.lpDot(row, x) <= limit
        model.solve(getattr(pulp, name)(msg=False, gapRel=0))
        return [round(v.value()) for v in x] if model.status == pulp.LpStatusOptimal else None

    return solve


def front(solve, gains, rows, limits):
    """Augmented, with the bypass in every loop, and no solve whose answer is already known."""
    gain = gains[0] * (np.abs(gains[1:]).sum() + 1) + gains[1:].sum(axis=0)
    known = []

    def sweep(k, least):
        if k == 0:
            for asked, point in known:
                if (least >= asked).all() and (point is None or (point[1:] >= least).all()):
                    return point
            x = solve(gain.tolist(), rows + (-gains[1:]).tolist(), limits + (-least).tolist())
            known.append((least, None if x is None else gains @ x))
            return known[-1][1]
        worst = None
        while (met := sweep(k - 1, least)) is not None:
            worst = met if worst is None else np.minimum(worst, met)
            least = np.where(np.arange(len(least)) == k - 1, met[k] + 1, least)
        return worst

    sweep(len(gains) - 1, np.minimum(gains[1:], 0).sum(axis=1))
    return {tuple(point.tolist()) for _, point in known if point is not None}


if __name__ == "__main__":
    given = json.load(sys.stdin)
    solver = (
        cp_sat()
        if sys.argv[1] == "CP-SAT"
        else with_pulp({"CBC": "PULP_CBC_CMD"}.get(sys.argv[1], "HiGHS"))
    )
    start = time.perf_counter()
    points = front(solver, np.array(given["gains"]), given["rows"], given["limits"])
    print(json.dumps({"seconds": time.perf_counter() - start, "points": len(points)}))
