"""Speed and memory of plans over time: python -m tests.benchmarks.pathway [PART...]"""

import json
import random
import statistics
import sys
import tempfile
import time
from pathlib import Path

import openpyxl

import xlportfolio
from tests.benchmarks.measure import COMMAND, header, row, table, timed, watched
from tests.support.books import write_book
from tests.support.large_pathways import large_pathway, plain_model

PEER_SECONDS = 60


def varied(path, seed):
    """The example with each cost and each saving of carbon moved by up to a fifth."""
    book, rng = openpyxl.load_workbook(path), random.Random(seed)
    for cells in book["Measures"].iter_rows():
        cost, carbon = cells[4:6]
        if isinstance(cost.value, int | float):
            cost.value = round(cost.value * rng.uniform(0.8, 1.1), -3)
            carbon.value = round(carbon.value * rng.uniform(0.9, 1.2))
    book.save(path.with_stem(f"varied-{seed}"))
    return path.with_stem(f"varied-{seed}")


def example(folder):
    first, own = (
        xlportfolio.new(Path(folder, f"{name}.xlsx"), example=name)
        for name in ("portfolio", "net-zero")
    )
    books = {"net-zero": own} | {f"varied, seed {s}": varied(own, s) for s in range(1, 6)}
    table("To a gap of 0.1%, whole process, median of 5", "Book", "Time", "portfolio", "Ratio")
    for name, path in books.items():
        commands = [
            [*COMMAND, "select", book, "--out", book.with_stem(f"{book.stem}-out")]
            for book in (path, first)
        ]
        runs = [tuple(map(timed, commands)) for _ in range(5)]
        ours, peer = (statistics.median(each) for each in zip(*runs, strict=True))
        row(name, f"{ours:.1f} s", f"{peer:.1f} s", f"{ours / peer:.1f}")


def large(folder):
    table(
        "300 measures × 10 years, to a gap of 0.5%",
        *("Seed", "Whole process", "Gap", "Peak memory", "Plain HiGHS, solve alone", "Faster"),
    )
    for seed in (1, 2, 3):
        book = large_pathway(seed)
        path = write_book(Path(folder, f"large-{seed}.xlsx"), book)
        run = watched([*COMMAND, "select", path, "--json"], folder)
        gap = json.loads(run.output)["gap"]
        assert gap <= 0.005
        peer = plain_model(book)
        peer.setOptionValue("time_limit", PEER_SECONDS)
        start = time.perf_counter()
        peer.run()
        seconds, cut = time.perf_counter() - start, peer.getInfo().mip_gap > 0.005
        row(
            *(seed, f"{run.seconds:.1f} s", f"{gap:.2%}", f"{run.megabytes:.0f} MB"),
            f"{'stopped at ' * cut}{seconds:.0f} s",
            f"{'over ' * cut}{seconds / run.seconds:.0f}×",
        )


if __name__ == "__main__":
    header()
    parts = {part.__name__: part for part in (example, large)}
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or parts:
            parts[name](scratch)
