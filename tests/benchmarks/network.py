"""Speed and memory of `network`, beside CBC: python -m tests.benchmarks.network [PART...]"""

import json
import math
import statistics
import sys
import tempfile
import time
import timeit
import tracemalloc
import warnings
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pulp

import xlportfolio
from tests.benchmarks.measure import COMMAND, header, row, table, watched
from tests.support.books import write_book
from tests.support.network.futures import random_scenarios
from tests.support.network.large import large_network
from xlportfolio.api.calls import request_for
from xlportfolio.clock import Clock
from xlportfolio.models.network.design import Designer
from xlportfolio.models.network.extensive_form import ExtensiveForm
from xlportfolio.models.network.formulation import Formulation
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import Task
from xlportfolio.tables.reader import Reader
from xlportfolio.workbook.network.layout import NETWORK
from xlportfolio.workbook.network.read.book import read_network

GAP = 0.001
PEER_SECONDS = 60
EXAMPLES = Path(xlportfolio.__file__).parent / "workbook" / "examples"


def brief_of(book):
    return read_network(Reader(request_for(book, {}, None)[0].book), {}).brief


def in_pulp(model, objective):
    """The very rows and bounds that HiGHS is given."""
    program, problem = model.program, pulp.LpProblem("network")
    kinds = np.where(program.integer, pulp.LpInteger, pulp.LpContinuous)
    ends = zip(program.lower.tolist(), program.upper.tolist(), kinds.tolist(), strict=True)
    x = [problem.add_variable(f"x{j}", *each) for j, each in enumerate(ends)]
    problem += pulp.LpAffineExpression(zip(x, model.costs[objective].tolist(), strict=True))
    starts = np.searchsorted(program.row, np.arange(program.n_rows + 1))
    for i, (least, most) in enumerate(zip(program.row_lower, program.row_upper, strict=True)):
        part = slice(starts[i], starts[i + 1])
        terms = [(x[j], a) for j, a in zip(program.column[part], program.value[part], strict=True)]
        if terms:
            total = pulp.LpAffineExpression(terms)
            problem += (
                total == most
                if least == most
                else total <= most
                if most < math.inf
                else total >= least
            )
    return problem


def in_cbc(brief, objective):
    """Building and solving are timed, as ours are. Putting the model in PuLP's form is not."""
    warnings.simplefilter("ignore", DeprecationWarning)
    start = time.perf_counter()
    model = Formulation(brief.network, brief.base.method)
    building = time.perf_counter() - start
    problem = in_pulp(model, objective)
    start = time.perf_counter()
    problem.solve(pulp.PULP_CBC_CMD(msg=False, gapRel=GAP, timeLimit=PEER_SECONDS))
    seconds = building + time.perf_counter() - start
    return seconds, pulp.value(problem.objective) * model.scales[objective]


def ours(brief, objective):
    """From the network to an audited plan."""
    start = time.perf_counter()
    with Engine() as engine:
        design = Designer(brief.network, GAP, engine).best(
            replace(brief.base, order=(objective,)), Clock()
        )
    assert design.gap <= GAP
    return time.perf_counter() - start, design.value(objective)


def examples(folder):
    table(
        "Each example, one objective to a gap of 0.1%, median of 5",
        *("Example", "Objective", "xlportfolio", "CBC", "Ratio"),
    )
    for name in NETWORK.examples:
        brief = brief_of(EXAMPLES / name)
        if brief.shared:
            continue  # `whole` times it
        for objective in ("npv" if brief.network.has_prices else "cost", "impact", "social"):
            runs = [(*ours(brief, objective), *in_cbc(brief, objective)) for _ in range(5)]
            own, value, peer, peer_value = map(statistics.median, zip(*runs, strict=True))
            assert math.isclose(value, peer_value, rel_tol=2 * GAP), (value, peer_value)
            row(name, objective, f"{own:.2f} s", f"{peer:.2f} s", f"{own / peer:.2f}")


def whole(folder):
    table(
        "Each example with its own settings, whole process", "Example", "Designs", "Time", "Memory"
    )
    for name in NETWORK.examples:
        path = xlportfolio.new(Path(folder, f"{name}.xlsx"), example=name)
        done = watched(
            [*COMMAND, "network", path, "--json", "--out", Path(folder, "out.xlsx")], folder
        )
        result = json.loads(done.output)
        assert result["complete"]
        designs = len(result["scenarios"]) + len(result["front"])
        row(name, designs, f"{done.seconds:.1f} s", f"{done.megabytes:.0f} MB")


def building(folder):
    table(
        "Reading a workbook and building its model, CPU time: 50 sites × 5 products × 5 periods",
        *("Markets", "Lanes", "Variables", "Reading", "Building", "Per 1,000 lanes", "Memory"),
    )
    for markets in (50, 100, 200, 400):
        path = write_book(Path(folder, "large.xlsx"), large_network(markets=markets))
        start = time.process_time()
        network = brief_of(path).network
        read = time.process_time() - start
        width = Formulation(network, None).program.n_columns
        both = time.process_time() - start
        tracemalloc.start()
        Formulation(brief_of(path).network, None)
        peak = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        lanes = len(network.lanes)
        times = (f"{seconds:.2f} s" for seconds in (read, both - read, both / lanes * 1000))
        row(markets, f"{lanes:,}", f"{width:,}", *times, f"{peak:.0f} MB")


def with_futures(book, count):
    return book | {
        "Scenarios": random_scenarios(1, count),
        "Settings": [["Setting", "Value"], ["Design", "shared"]],
    }


def scenarios(folder):
    table(
        "Building a shared design, CPU time: 50 sites × 50 markets × 2 products × 2 periods",
        *("Scenarios", "Variables", "Building", "Per scenario", "Memory", "Per scenario"),
    )
    for count in (1, 5, 10, 25, 50):
        brief = brief_of(with_futures(large_network(50, 50, 2, 2), count))
        build = partial(ExtensiveForm, brief.network, brief.scenarios, brief.probabilities, Clock())
        seconds = min(timeit.repeat(build, timer=time.process_time, number=1, repeat=3))
        tracemalloc.start()
        width = build().program.n_columns
        peak = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        times = f"{seconds:.2f} s", f"{seconds / count * 1000:.0f} ms"
        row(count, f"{width:,}", *times, f"{peak:.0f} MB", f"{peak / count:.1f} MB")


def large(folder):
    table(
        "50 sites × 200 markets × 5 products × 5 periods, whole process",
        *("Time limit", "Time", "Memory", "Status", "Cost", "Gap"),
    )
    path = write_book(Path(folder, "large.xlsx"), large_network())
    for limit in (20, 60):
        done = watched(
            [*COMMAND, "network", path, "--json", "--set", f"Time limit={limit}"], folder
        )
        result = json.loads(done.output)
        shown = {"cost": "{:,.0f}", "gap": "{:.2%}"}.items()
        figures = [
            result["status"],
            *("" if result[k] is None else f.format(result[k]) for k, f in shown),
        ]
        row(f"{limit} s", f"{done.seconds:.0f} s", f"{done.megabytes:.0f} MB", *figures)


def sites(folder):
    table(
        "One period, with unequal capacities, in 20 s",
        *("Sites × markets × products", "Gap", "Cost", "Plain HiGHS: gap", "Cost"),
    )
    for size in ((50, 500, 1), (100, 1000, 1), (50, 300, 3)):
        book = large_network(*size, periods=1)
        del book["Stock"]
        brief = brief_of(book)
        with Engine() as engine:
            design = Designer(brief.network, 0, engine).best(brief.base, Clock(20))
            clock, model = Clock(20), Formulation(brief.network, None)
            task = Task(model.program, model.costs["cost"])
            plain = engine.run(task, clock)
        value = task.value(plain.x)
        peer = (f"{1 - plain.bound / value:.1%}", f"{value * model.scales['cost']:,.0f}")
        own = (f"{design.gap:.2%}", f"{design.value('cost'):,.0f}")
        row(" × ".join(map(str, size)), *own, *(("No design", "") if plain.x is None else peer))


PARTS = {part.__name__: part for part in (examples, whole, building, scenarios, sites, large)}

if __name__ == "__main__":
    header()
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or PARTS:
            PARTS[name](scratch)
