"""Speed and memory of `suppliers`, beside SCIP: python -m tests.benchmarks.suppliers [PART...]

SCIP's time for a whole grid is its mean over a random sample of the points, times their number.
Its settings are tuned for speed (tests/support/suppliers/peers.py). A tender is compared with plain
HiGHS. Building a peer's model is not counted.
"""

import json
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import xlportfolio
from tests.benchmarks.measure import COMMAND, header, row, table, watched
from tests.support.books import write_book
from tests.support.suppliers import peers
from tests.support.suppliers.books import book_of, paper_book
from tests.support.suppliers.instances import market
from tests.support.suppliers.tenders import large_tender, plain_highs
from xlportfolio.api.calls import request_for
from xlportfolio.clock import Clock
from xlportfolio.models.suppliers.tender.search import AwardSearch
from xlportfolio.solver.engine import Engine
from xlportfolio.tables.reader import Reader
from xlportfolio.workbook.suppliers.read.book import read_suppliers

PEER_SECONDS, TENDER_SECONDS = 10, 120
PATIENT = ("--set", "Time limit=600")
COLUMNS = (
    "Case",
    "Portfolios",
    "Status",
    "Time",
    "Peak memory",
    "SCIP a point",
    "SCIP in all",
    "Ratio",
)


def compare(name, book, folder, sample, *options):
    path = write_book(Path(folder, "book.xlsx"), book)
    run = watched([*COMMAND, "suppliers", path, "--json", *options], folder)
    result = json.loads(run.output)
    cost, score, risk = (
        np.array([p[key] for p in result["portfolios"]])
        for key in ("cost", "sustainability", "risk")
    )
    purchase = read_suppliers(Reader(request_for(book, {}, None)[0].book), {}).purchase
    steps = purchase.grid + 1
    costs, scores = (np.linspace(v.min(), v.max(), steps) for v in (cost, score))
    seconds, stopped = [], 0
    for a, b in np.random.default_rng(0).integers(steps, size=(sample, 2)):
        try:
            least = peers.scip(purchase, costs[a], scores[b], PEER_SECONDS, seconds)
        except TimeoutError:
            stopped += 1
            continue
        near = (cost <= costs[min(a + 1, steps - 1)]) & (score >= scores[max(b - 1, 0)])
        assert least is None or risk[near].min() <= least * 1.001
    whole, over = np.mean(seconds) * steps**2, "over " * bool(stopped)
    row(
        name,
        f"{len(cost):,}",
        result["status"],
        f"{run.seconds:.1f} s",
        f"{run.megabytes:.0f} MB",
        f"{over}{np.mean(seconds) * 1000:,.0f} ms ({sample} points)",
        f"{over}{whole / 3600:.1f} h",
        f"{over}{whole / run.seconds:,.0f}×",
    )


def paper(folder):
    table("The paper's case at Grid 1000, whole process", *COLUMNS)
    compare("As JSON", paper_book(), folder, 300)
    files = ("--out", Path(folder, "out.xlsx"), "--html", Path(folder, "out.html"))
    compare("With workbook and page", paper_book(), folder, 300, *files)


def limited(folder):
    table("30 generated suppliers, at most 5 chosen, Grid 100, whole process", *COLUMNS)
    compare("With fixed costs", book_of(market(30, 5, 1)), folder, 5, *PATIENT)
    compare("No fixed costs", book_of(market(30, 5, 2, fixed=0)), folder, 5, *PATIENT)


def unlimited(folder):
    table("31 generated suppliers, any number chosen, whole process", *COLUMNS)
    plain = market(31, None, 4, fixed=0, least=0)
    compare("No fixed costs or Min share, Grid 100", book_of(plain), folder, 4, *PATIENT)
    compare("With both, Grid 20", book_of(market(31, None, 3, grid=20)), folder, 4, *PATIENT)


def tender(folder):
    table(
        "30 suppliers, 20 items, 3 price breaks: three awards within 0.1%, then the whole run",
        *("Seed", "Awards", "Plain HiGHS", "Ratio", "Whole run", "Portfolios", "Largest gap"),
    )
    for seed in range(1, 6):
        book = large_tender(seed)
        (least, *_), peer, stopped = plain_highs(book, 1e-3, TENDER_SECONDS)
        request = request_for(book, {}, {"Gap": 1e-3})[0]
        problem = read_suppliers(Reader(request.book), request.settings).tender
        start = time.perf_counter()
        with Engine() as engine:
            gaps = AwardSearch(problem, engine).awards(Clock(600))
        seconds = time.perf_counter() - start
        path = write_book(Path(folder, "book.xlsx"), book)
        run = watched([*COMMAND, "suppliers", path, "--json"], folder)
        result = json.loads(run.output)
        assert max(gaps) <= 1e-3 and abs(result["awards"][0]["cost"] / least - 1) < 1.01e-3
        over = "over " * stopped
        row(
            seed,
            *(f"{seconds:.1f} s", f"{over}{peer:.0f} s", f"{over}{peer / seconds:.1f}×"),
            *(f"{run.seconds:.0f} s", len(result["portfolios"])),
            f"{max(award['gap'] for award in result['awards']):.3%}",
        )


if __name__ == "__main__":
    header()
    xlportfolio.suppliers(paper_book(), settings={"Grid": 1})  # the first run ever compiles
    parts = {part.__name__: part for part in (paper, limited, unlimited, tender)}
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or parts:
            parts[name](scratch)
