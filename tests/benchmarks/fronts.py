"""`robust` and `pareto` beside ε-constraint loops: python -m tests.benchmarks.fronts [CASE.json...]

With no arguments it times the paper's study. A case is a JSON file whose `sheets` hold a
knapsack problem of one period, with whole numbers.
"""

import csv
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import xlportfolio
from tests.benchmarks.measure import COMMAND, header, row, table, timed, watched
from tests.support.books import write_book

PEER_SECONDS = float(os.environ.get("PEER_SECONDS", 600))
SOLVERS = os.environ.get("PEERS", "CP-SAT CBC HiGHS").split()
LOANS = Path(xlportfolio.__file__).parent / "workbook/examples/green-loans/Projects.csv"


def peer(solver, model, points):
    """Its seconds, without its imports; None if it does not finish."""
    command = [sys.executable, "-m", "tests.benchmarks.epsilon_loop", solver]
    try:
        done = subprocess.run(
            command,
            input=json.dumps(model),
            capture_output=True,
            text=True,
            timeout=PEER_SECONDS,
            check=True,
        )
    except subprocess.TimeoutExpired:
        return None
    found = json.loads(done.stdout)
    assert found["points"] == points, (solver, found)
    return found["seconds"]


def loans_model():
    """Constraints 8 to 12 of the paper."""
    firms = list(csv.DictReader(LOANS.read_text().splitlines()))
    costs = [int(firm["Cost"]) // 10 for firm in firms]
    rows = [costs]
    for category in ("Sector", "Region"):
        for group in sorted({firm[category] for firm in firms}):
            inside = [firm[category] == group for firm in firms]
            rows.append([2 * member - 1 for member in inside])
            rows.append(
                [cost * (1 - 10 * member) for cost, member in zip(costs, inside, strict=True)]
            )
    gains = [
        [int(firm["NPV"]) // 100 for firm in firms],
        [round(float(firm["EECR"]) * 100) for firm in firms],
    ]
    return {"gains": gains, "rows": rows, "limits": [300_000] + [0] * 16}


def study(folder):
    book = xlportfolio.new(Path(folder, "loans.xlsx"), example="green-loans")
    command = [*COMMAND, "robust", book, "--out", Path(folder, "out.xlsx")]
    timed([*command, "--set", "Draws=1"])  # so that the cache is warm
    one = statistics.median(peer("HiGHS", loans_model(), 34) for _ in range(3))
    table(
        "The paper's study of 5,001 fronts, whole process",
        "Cores",
        "xlportfolio",
        "Peak memory",
        "HiGHS, one front",
        "Faster than 5,001 of those",
    )
    for cores in dict.fromkeys((os.cpu_count(), 1)):
        run = watched([*command, "--workers", str(cores)], folder)
        assert "from 1,000 draws" in run.output
        row(
            cores,
            f"{run.seconds:.1f} s",
            f"{run.megabytes:.0f} MB",
            f"{one:.2f} s",
            f"{5001 * one / run.seconds:,.0f}×",
        )


def knapsack_model(sheets):
    (names, *projects), (resources, budget) = sheets["Projects"], sheets["Budget"]

    def column(name):
        return [project[names.index(name)] for project in projects]

    return {
        "gains": [column(criterion) for criterion, *_ in sheets["Criteria"][1:]],
        "rows": [column(name) for name in ("Cost", *resources[2:])],
        "limits": [math.floor(amount) for amount in budget[1:]],
    }


def cases(paths, folder):
    table(
        "Complete fronts",
        "Case",
        "Points",
        "xlportfolio",
        "Whole process",
        *SOLVERS,
        "Faster than the best peer",
    )
    for path in paths:
        sheets, times = json.loads(Path(path).read_text())["sheets"], []
        for _ in range(3):
            start = time.perf_counter()
            result = xlportfolio.pareto(sheets)
            times.append(time.perf_counter() - start)
        assert result.complete
        book, own = write_book(Path(folder, "case.xlsx"), sheets), statistics.median(times)
        whole = timed([*COMMAND, "pareto", book, "--json"])
        peers = [peer(solver, knapsack_model(sheets), len(result.front)) for solver in SOLVERS]
        best = min(filter(None, peers), default=None)
        row(
            Path(path).stem,
            len(result.front),
            f"{own:.2f} s",
            f"{whole:.1f} s",
            *(f"{seconds:.1f} s" if seconds else f"over {PEER_SECONDS:.0f} s" for seconds in peers),
            f"{'over ' * (not best)}{(best or PEER_SECONDS) / own:.0f}×" if SOLVERS else "",
        )


if __name__ == "__main__":
    header()
    with tempfile.TemporaryDirectory() as scratch:
        cases(sys.argv[1:], scratch) if sys.argv[1:] else study(scratch)
