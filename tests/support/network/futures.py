"""Scenarios for random networks, and two other ways to find the one design that is best for all."""

import copy
import math
import random
from collections import defaultdict
from itertools import combinations

import pulp

from tests.support.network.oracle import Oracle

SHARED = {"Design": "shared", "Then by": "none"}


def random_scenarios(seed, count=3, spread=0.3):
    draw = random.Random(seed)
    weights = [draw.randint(1, 5) for _ in range(count)]
    return [
        {"Scenario": f"Future {k}", "Probability": weight / sum(weights)}
        | {"Demand": round(draw.uniform(1 - spread, 1 + spread), 2)}
        | {name: round(draw.uniform(0.5, 2), 2) for name in ("Transport cost", "Supply cost")}
        for k, weight in enumerate(weights, 1)
    ]


def retyped(book, scenario):
    """The book, with the scenario's figures typed into its other sheets."""
    book = copy.deepcopy({name: rows for name, rows in book.items() if name != "Scenarios"})
    for sheet, columns, factor in (
        ("Demand", ("Quantity", "Up to"), "Demand"),
        ("Lanes", ("Unit cost",), "Transport cost"),
        ("Modes", ("Freight cost", "Trip cost"), "Transport cost"),
        ("Supply", ("Unit cost",), "Supply cost"),
    ):
        for row in book.get(sheet, ()):
            row |= {name: row[name] * scenario.get(factor, 1) for name in columns if name in row}
    for row in book["Periods"] if "Carbon price" in scenario else ():
        row["Carbon price"] = scenario["Carbon price"]
    return book


class _Stage(Oracle):
    """One scenario, which tells what it builds and what floor it needs."""

    def __init__(self, book, problem, needs):
        self.built, self.needs = [], needs
        super().__init__(book, problem)

    def keep(self, site, x, *rates):
        self.built.append(x)
        super().keep(site, x, *rates)

    def fit(self, site, area, needs):
        self.needs[site].append((area, needs))


def best_shared(book, objective):
    """The best expectation in the second model, or None if no design serves every scenario."""
    problem, needs = pulp.LpProblem("shared"), defaultdict(list)
    stages = [_Stage(retyped(book, each), problem, needs) for each in book["Scenarios"]]
    for stage in stages[1:]:
        for ours, theirs in zip(stages[0].built, stage.built, strict=True):
            problem += ours == theirs
    for site, each in needs.items():
        Oracle.fit(stages[0], site, each[0][0], [need for _, needed in each for need in needed])
    terms = zip(book["Scenarios"], stages, strict=True)
    expected = pulp.lpSum(row["Probability"] * stage.value(objective) for row, stage in terms)
    return stages[0].optimum(expected, objective)


def random_depots(seed, depots=5, markets=4):
    """Depots with fixed costs and capacities, between one source and the markets."""
    draw = random.Random(seed)
    names, towns = [f"W{i}" for i in range(depots)], [f"M{j}" for j in range(markets)]
    return {
        "Sites": [
            {"Site": "Source", "Kind": "supplier"},
            *(
                {"Site": w, "Kind": "warehouse"}
                | {"Fixed cost": draw.randint(100, 500), "Capacity": draw.randint(60, 140)}
                for w in names
            ),
            *({"Site": m, "Kind": "market"} for m in towns),
        ],
        "Supply": [{"Site": "Source", "Product": "Goods", "Unit cost": draw.randint(1, 4)}],
        "Demand": [
            {"Site": m, "Product": "Goods", "Quantity": draw.randint(20, 60)} for m in towns
        ],
        "Lanes": [
            *({"From": "Source", "To": w, "Unit cost": 0} for w in names),
            *({"From": w, "To": m, "Unit cost": draw.randint(1, 12)} for w in names for m in towns),
        ],
        "Scenarios": random_scenarios(seed, spread=0.5),
    }


def every_design(book):
    """For each set of depots, its cost in each scenario. It is infinite where demand is not met."""
    depots = [site for site in book["Sites"] if site["Kind"] == "warehouse"]
    futures = [(retyped(book, row), row.get("Without")) for row in book["Scenarios"]]
    return {
        frozenset(site["Site"] for site in chosen): [
            sum(site["Fixed cost"] for site in chosen)
            + _cheapest_flow(future, [site for site in chosen if site["Site"] != out])
            for future, out in futures
        ]
        for size in range(len(depots) + 1)
        for chosen in combinations(depots, size)
    }


def _cheapest_flow(book, depots):
    """By successive shortest paths."""
    price = book["Supply"][0]["Unit cost"]
    arcs = {("Source", site["Site"]): (site["Capacity"], price) for site in depots}
    arcs |= {(row["Site"], "Sink"): (row["Quantity"], 0) for row in book["Demand"]}
    for lane in book["Lanes"]:
        if lane["From"] != "Source":
            arcs[lane["From"], lane["To"]] = (math.inf, lane["Unit cost"])
    room = {arc: most for arc, (most, _) in arcs.items()} | {(b, a): 0 for a, b in arcs}
    costs = {arc: cost for arc, (_, cost) in arcs.items()}
    costs |= {(b, a): -cost for (a, b), cost in costs.items()}
    wanted, total = sum(row["Quantity"] for row in book["Demand"]), 0.0
    while wanted > 1e-9:
        paths, changed = {"Source": (0.0, [])}, True
        while changed:
            changed = False
            for (a, b), cost in costs.items():
                usable = a in paths and room[a, b] > 1e-9
                if usable and paths[a][0] + cost < paths.get(b, [math.inf])[0] - 1e-9:
                    paths[b], changed = (paths[a][0] + cost, [*paths[a][1], (a, b)]), True
        if "Sink" not in paths:
            return math.inf
        cost, path = paths["Sink"]
        amount = min(room[arc] for arc in path)
        for a, b in path:
            room[a, b] -= amount
            room[b, a] += amount
        wanted, total = wanted - amount, total + amount * cost
    return total
