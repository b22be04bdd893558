"""The time that a plan's risks take: python -m tests.benchmarks.risk"""

import statistics
import tempfile
import time
from pathlib import Path

import xlportfolio
from tests.benchmarks.measure import header, row, table
from tests.support.books import write_book
from tests.support.large_books import large_book
from xlportfolio.analyses import SELECT
from xlportfolio.analyses.output import with_result
from xlportfolio.api.calls import request_for
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.risk import assessment, sampling
from xlportfolio.tables.reader import Reader
from xlportfolio.workbook.portfolio.read.book import read_portfolio
from xlportfolio.workbook.portfolio.read.uncertainty import read_risks


def median_seconds(work):
    def once():
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return statistics.median(once() for _ in range(7))


def main(folder):
    book = large_book(200, 4, 1)
    names = ["Cost", *xlportfolio.select(book, settings={"Gap": 0.05}).totals]
    book["Uncertainty"] = [
        ["Criterion", "Distribution", "SD"],
        *([n, "normal", 0.2] for n in names),
    ]
    path = write_book(Path(folder, "book.xlsx"), book)
    request, _ = request_for(path, {}, {"Gap": 0.01})
    run = SELECT.run(request)
    portfolio = read_portfolio(reader := Reader(request.book), {"Draws": 100_000.0})
    problem, risks = portfolio.problem, read_risks(reader, portfolio)
    places = {project.name: j for j, project in enumerate(problem.projects)}
    plans = {
        "The best plan": Plan(
            problem, [(places[s.project], 0) for s in run.answer.result.selected]
        ),
        "Every project": Plan(problem, [(j, 0) for j in places.values()]),
    }

    def read_and_write():
        request, source = request_for(path, {}, None)
        read_portfolio(Reader(request.book), {})
        Path(folder, "out.xlsx").write_bytes(with_result(run, request, source))

    def draw(plan):
        sampling.deviations.cache_clear()
        sampling._standard_normal.cache_clear()
        return [outlook.span for outlook in assessment.assess(plan, risks).outlooks]

    title = f"100,000 draws, 200 projects, {len(names)} uncertain figures each, median of 7"
    table(title, "Plan", "Starts", "Draws", "Reading and writing once", "Ratio")
    for name, plan in plans.items():
        own, peer = median_seconds(lambda plan=plan: draw(plan)), median_seconds(read_and_write)
        row(name, len(plan.starts), f"{own:.2f} s", f"{peer:.2f} s", f"{own / peer:.2f}")


if __name__ == "__main__":
    header()
    with tempfile.TemporaryDirectory() as scratch:
        main(scratch)
