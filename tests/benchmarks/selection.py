"""Speed and memory of `select`, beside its peers: python -m tests.benchmarks.selection [PART...]"""

import json
import statistics
import sys
import tempfile
import time
import warnings
from pathlib import Path

import pulp

import xlportfolio
from tests.benchmarks.measure import COMMAND, header, row, table, timed, watched
from tests.support.books import write_book
from tests.support.large_books import large_book, plain_model
from tests.support.oracle import Oracle

PEER_SECONDS = 60


def example(folder):
    path = xlportfolio.new(Path(folder, "example.xlsx"), example="portfolio")
    ours = [*COMMAND, "select", path, "--out", Path(folder, "out.xlsx")]
    peer = [sys.executable, "-c", "import pandas, openpyxl, pulp, highspy"]
    runs = [(timed(ours), timed(peer)) for _ in range(11)]
    own, imports = (statistics.median(each) for each in zip(*runs, strict=True))
    table("The example, whole process, median of 11", "xlportfolio", "Imports alone", "Ratio")
    row(f"{own:.2f} s", f"{imports:.2f} s", f"{own / imports:.2f}")


def medium(folder):
    table(
        "500 projects × 5 periods, to a gap of 0.1%",
        "Seed",
        "xlportfolio",
        "Gap",
        "PuLP + HiGHS",
        "PuLP + CBC",
        "Faster than the better peer",
    )
    warnings.simplefilter("ignore", DeprecationWarning)
    for seed in (1, 2, 3):
        book = large_book(500, 5, seed)
        start = time.perf_counter()
        result = xlportfolio.select(book, settings={"Gap": 0.001})
        own = time.perf_counter() - start
        assert result.gap <= 0.001
        peers = []
        for solver in (pulp.HiGHS, pulp.PULP_CBC_CMD):
            start = time.perf_counter()
            plain_model(book).solve(solver(msg=False, gapRel=0.001, timeLimit=PEER_SECONDS))
            peers.append(time.perf_counter() - start)
        unfinished = [seconds > 0.95 * PEER_SECONDS for seconds in peers]
        shown = (
            f"{'stopped at ' * cut}{s:.0f} s" for s, cut in zip(peers, unfinished, strict=True)
        )
        row(
            seed,
            f"{own:.1f} s",
            f"{result.gap:.3%}",
            *shown,
            f"{'over ' * all(unfinished)}{min(peers) / own:.0f}×",
        )


def large(folder):
    table(
        "5,000 projects × 10 periods, whole process, results written",
        "Settings",
        "Time",
        "Status",
        "Gap",
        "Peak memory",
    )
    book = large_book(5000, 10, 1)
    path, oracle = write_book(Path(folder, "large.xlsx"), book), Oracle(book)
    for setting in ("Gap=1%", "Time limit=60", "Time limit=10"):
        options = ["--json", "--set", setting, "--out", Path(folder, "large-out.xlsx")]
        run = watched([*COMMAND, "select", path, *options], folder)
        result = json.loads(run.output)
        assert oracle.allowed(
            {s["project"]: (oracle.periods.index(s["period"]),) for s in result["selected"]}
        )
        row(
            setting,
            f"{run.seconds:.0f} s",
            result["status"],
            f"{result['gap']:.3%}",
            f"{run.megabytes:.0f} MB",
        )


if __name__ == "__main__":
    header()
    parts = {part.__name__: part for part in (example, medium, large)}
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or parts:
            parts[name](scratch)
