"""Everyday books, beside HiGHS, CP-SAT and 0.2.0: python -m tests.benchmarks.ordinary [PART...]

It needs the extra `benchmarks`, and a clone, from whose history it takes 0.2.0. A PART may also
be a case file of a knapsack.
"""

import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from functools import cache
from pathlib import Path

import numpy as np
import pulp

import xlportfolio
from tests.benchmarks.measure import COMMAND, header, row, table
from tests.support.books import write_book
from tests.support.large_books import large_book, plain_model

RELEASED, PEER_SECONDS = "6576b7a", 30
ROOT = Path(__file__).parents[2]


@cache
def released(folder):
    """A folder in which COMMAND is version 0.2.0."""
    place = Path(folder, "released")
    place.mkdir()
    archive = subprocess.run(
        ["git", "archive", RELEASED], cwd=ROOT, capture_output=True, check=True
    )
    subprocess.run(["tar", "-x", "-C", place], input=archive.stdout, check=True)
    subprocess.run([sys.executable, "-m", "compileall", "-q", place / "xlportfolio"], check=True)
    return place


def process(place, *arguments):
    """The seconds and the JSON of a whole process."""
    start = time.perf_counter()
    done = subprocess.run([*COMMAND, *arguments, "--json"], cwd=place, capture_output=True)
    return time.perf_counter() - start, json.loads(done.stdout)


def peer(solver, model):
    """Its seconds, its objective, and whether that is proven."""
    command = [sys.executable, "-m", "tests.benchmarks.plain_solve", solver, str(PEER_SECONDS)]
    given = json.dumps(model.to_dict())
    return json.loads(subprocess.check_output(command, input=given, text=True).splitlines()[-1])


def call(book, **settings):
    start = time.perf_counter()
    result = xlportfolio.select(book, settings={"Time limit": PEER_SECONDS, **settings})
    return time.perf_counter() - start, result


def shown(seconds, proven):
    return f"{seconds:.2f} s" if proven else f"not in {PEER_SECONDS} s"


def years(folder):
    table(
        "select over several years",
        *(
            "Projects × periods",
            "Discount",
            "Patience 2",
            "Short of the best",
            "0.2.0",
            "Faster by",
        ),
        *("To a proof", "HiGHS", "CP-SAT"),
    )
    for projects, periods, discount in ((60, 3, 0), (60, 3, 0.08), (150, 4, 0), (300, 5, 0.08)):
        book = large_book(projects, periods, 1, discount)
        path = write_book(Path(folder, "years.xlsx"), book)
        hasty, plan = process(ROOT, "select", path, "--set=Patience=2")
        before, _ = process(released(folder), "select", path)
        seconds, best = call(book)
        peers = [peer(solver, plain_model(book)) for solver in ("HiGHS", "CP-SAT")]
        loss = max(1 - plan["objective"] / best.objective, 0)
        row(
            *(f"{projects} × {periods}", f"{discount:.0%}", f"{hasty:.1f} s", f"{loss:.3%}"),
            *(
                f"{before:.1f} s",
                f"{before / hasty:.1f}×",
                shown(seconds, best.status == "optimal"),
            ),
            *(shown(time_taken, proven) for time_taken, _, proven in peers),
        )


def nearly_alike(seed, budget, groups, margin):
    """After the generator of Jooken, Leyman and De Causmaecker (2022), with 400 projects."""
    rng = random.Random(seed)
    sizes = [int((0.5 ** (1 + j % (groups - 1)) + margin) * budget) for j in range(320)] + [0] * 80
    costs, values = ([size + rng.randint(1, 200) for size in sizes] for _ in range(2))
    return [costs], [budget], values


def correlated(seed):
    """After the generator of Chu and Beasley (1998): 100 projects and five resources."""
    rng = random.Random(seed)
    uses = [[rng.randint(1, 1000) for _ in range(100)] for _ in range(5)]
    values = [int(sum(own) / 5 + 500 * rng.random()) for own in zip(*uses, strict=True)]
    return uses, [int(0.75 * sum(each)) for each in uses], values


def published(path):
    """A case file of one budget and one criterion."""
    sheets = json.loads(Path(path).read_text())["sheets"]
    names, *rows = sheets["Projects"]
    costs, values = ([r[names.index(n)] for r in rows] for n in ("Cost", sheets["Criteria"][1][0]))
    return [costs], [sheets["Budget"][1][1]], values


def knapsacks(folder, cases=()):
    table("One period, to a proof", "Book", "xlportfolio", "HiGHS", "CP-SAT")
    call(large_book(10, 1, 1, 0))  # so that no book's time has the imports
    books = {Path(path).stem: published(path) for path in cases} or {
        "Nearly alike, a budget of 10⁶": nearly_alike(1, 10**6, 10, 0.1),
        "Nearly alike, a budget of 10⁸": nearly_alike(1, 10**8, 6, 1e-5),
        **{f"Five resources, seed {seed}": correlated(seed) for seed in (1, 2, 3)},
    }
    for name, (uses, limits, values) in books.items():
        others = [f"R{i}" for i in range(1, len(uses))]
        listed = zip(*uses, values, strict=True)
        seconds, result = call(
            {
                "Projects": [
                    ["Project", "Cost", *others, "Gain"],
                    *([f"P{j}", *own] for j, own in enumerate(listed)),
                ],
                "Criteria": [["Criterion"], ["Gain"]],
                "Budget": [["Period", "Budget", *others], ["Now", *limits]],
            }
        )
        model = pulp.LpProblem("plain", pulp.LpMaximize)
        x = [model.add_variable(f"x{j}", 0, 1, pulp.LpInteger) for j in range(len(values))]
        model += pulp.lpDot(values, x)
        for own, limit in zip(uses, limits, strict=True):
            model += pulp.lpDot(own, x) <= limit
        peers = [peer(solver, model) for solver in ("HiGHS", "CP-SAT")]
        assert all(round(found) == result.totals["Gain"] for _, found, proven in peers if proven)
        own = shown(seconds, result.status == "optimal")
        row(name, own, *(shown(time_taken, proven) for time_taken, _, proven in peers))


def short_of(best, points):
    """The mean distance from each best point to the nearest of these, in shares of the range."""
    apart = ((best[:, None] - points) / np.ptp(best, axis=0)).max(axis=2).min(axis=1)
    return np.maximum(apart, 0).mean()


def fronts(folder):
    table(
        "pareto over several years, in 20 s",
        *("Projects × periods", "Time", "Points", "Short by", "Stated gap", "0.2.0: points"),
        "Short by",
    )
    for projects, periods in ((100, 4), (300, 5)):
        path = write_book(Path(folder, "front.xlsx"), large_book(projects, periods, 1, 0))
        asked = ("pareto", path, "--set=Objectives=CO2; NPV")
        runs = []
        for place in (ROOT, released(folder)):
            process(place, *asked, "--set=Time limit=4")  # so that it is compiled
            runs.append(process(place, *asked, "--set=Time limit=20"))
        ours, old = (np.array([point["values"] for point in run["front"]]) for _, run in runs)
        both = np.vstack([ours, old])
        best = np.array([p for p in both if not ((both >= p).all(1) & (both > p).any(1)).any()])
        row(
            *(f"{projects} × {periods}", f"{runs[0][0]:.1f} s", len(ours)),
            *(f"{short_of(best, ours):.3%}", f"{runs[0][1]['gap']:.1%}", len(old)),
            f"{short_of(best, old):.2%}",
        )


def example(folder):
    table("The example portfolio, median of 5", "Command", "xlportfolio", "0.2.0", "Faster by")
    places = {ROOT: Path(folder, "now.xlsx"), released(folder): Path(folder, "then.xlsx")}
    for place, path in places.items():
        subprocess.check_output([*COMMAND, "new", path, "--example=portfolio"], cwd=place)
    for command in ("dp", "sensitivity"):
        runs = [[process(at, command, path)[0] for at, path in places.items()] for _ in range(5)]
        now, then = map(statistics.median, zip(*runs, strict=True))
        row(f"`{command}`", f"{now:.2f} s", f"{then:.2f} s", f"{then / now:.1f}×")


if __name__ == "__main__":
    header()
    warnings.simplefilter("ignore", DeprecationWarning)
    parts = {part.__name__: part for part in (years, knapsacks, fronts, example)}
    with tempfile.TemporaryDirectory() as scratch:
        if cases := [name for name in sys.argv[1:] if name.endswith(".json")]:
            knapsacks(scratch, cases)
        for name in sys.argv[1:] or parts:
            if name not in cases:
                parts[name](scratch)
