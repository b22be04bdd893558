"""Books with several objectives, and their fronts by other means."""

import random
from fractions import Fraction

from tests.support.oracle import Oracle
from tests.support.random_books import random_book, started_book
from xlportfolio.api.calls import request_for
from xlportfolio.clock import Clock
from xlportfolio.models.portfolio.fronts.front import find_front
from xlportfolio.models.portfolio.fronts.model import FrontModel
from xlportfolio.tables.reader import Reader
from xlportfolio.workbook.portfolio.read.fronts import read_tradeoff


def front_by(method, book, clock=None):
    given = read_tradeoff(Reader(request_for(book, {}, None)[0].book), {})
    return find_front(given.portfolio.problem, given.objectives, clock or Clock(), method)


def model_of(book):
    given = read_tradeoff(Reader(request_for(book, {}, None)[0].book), {})
    return FrontModel(given.portfolio.problem, given.objectives, [])


def with_objectives(book, *names):
    kept = [row for row in book.get("Settings", []) if row["Setting"] != "Targets"]
    return book | {"Settings": [*kept, {"Setting": "Objectives", "Value": "; ".join(names)}]}


def random_tradeoff(seed):
    rng = random.Random(seed)
    names = rng.sample(("Gain", "Harm", "Score", "Cost", "Utility"), rng.choice((2, 2, 3, 4)))
    return with_objectives((started_book if seed % 5 == 0 else random_book)(seed), *names), names


def values_of(oracle, plan, names):
    """Exact, and signed so that more is better."""

    def value(name):
        if name in ("Cost", "Utility"):
            return -oracle.cost(plan) if name == "Cost" else oracle.utility(plan)
        starts = sum(map(len, plan.values())) if oracle.averaged(name) else 1
        return oracle.direction(name) * oracle.result(plan, name) * starts

    return tuple(Fraction(value(name)) for name in names)


def undominated(points):
    kept = []
    for point in sorted(set(points), reverse=True):
        if not any(all(a >= b for a, b in zip(other, point, strict=True)) for other in kept):
            kept.append(point)
    return kept


def enumerated(book, names):
    """Each point of the front, with the least cost at which it is reached."""
    oracle, least = Oracle(book), {}
    for plan in filter(oracle.allowed, oracle.plans()):
        point, cost = values_of(oracle, plan, names), oracle.cost(plan)
        least[point] = min(least.get(point, cost), cost)
    return {point: least[point] for point in undominated(least)}


def knapsack(size, seed, resources=0, criteria="AB", top=100):
    rng = random.Random(seed)
    used = ["Cost", *(f"R{letter}" for letter in "abc"[:resources])]
    rows = [
        {"Project": f"P{j}", **{name: rng.randint(1, top) for name in (*used, *criteria)}}
        for j in range(size)
    ]
    half = {name: sum(row[name] for row in rows) // 2 for name in used}
    return {
        "Projects": rows,
        "Criteria": [{"Criterion": name} for name in criteria],
        "Budget": [{"Period": "Y0", "Budget": half.pop("Cost"), **half}],
    }


def points(result):
    return sorted(tuple(point.values) for point in result.front)
