"""Seeded tenders as workbooks, and every order of a small one, worked out from its sheets alone."""

import math
import random
import time
from itertools import groupby, product

import highspy


def large_tender(seed, suppliers=30, items=20, breaks=3):
    """Greener and more punctual suppliers are dearer, and none can deliver all of an item."""
    rng = random.Random(seed)
    goods = [(f"I{i}", rng.randint(5, 100) * 100, rng.uniform(5, 40)) for i in range(items)]
    spend = sum(demand * price for _, demand, price in goods)
    firms = [
        (
            f"S{s}",
            round(spend * rng.uniform(0.002, 0.01)),
            rng.uniform(0.3, 0.95),
            rng.uniform(0.8, 1),
        )
        for s in range(suppliers)
    ]
    quotes = []
    for (name, _, score, service), (item, demand, usual) in product(firms, goods):
        price = usual * (0.5 + 0.25 * score + 0.4 * service) * rng.uniform(0.92, 1.08)
        capacity = round(demand * rng.uniform(0.3, 0.8))
        for tier in range(breaks):
            start = round(capacity * (tier + rng.uniform(-0.3, 0.3)) / breaks) if tier else 0
            quotes.append([name, item, round(price, 2), start, capacity])
            price *= rng.uniform(0.92, 0.98)
    return {
        "Suppliers": [
            ["Supplier", "Fixed cost", "Sustainability", "Service"],
            *([name, fixed, round(a, 2), round(b, 3)] for name, fixed, a, b in firms),
        ],
        "Items": [["Item", "Demand"], *([item, demand] for item, demand, _ in goods)],
        "Quotes": [["Supplier", "Item", "Unit cost", "From quantity", "Capacity"], *quotes],
        "Settings": [["Setting", "Value"], ["Format version", 3]],
    }


def small_tender(seed):
    """Three suppliers and two items, with a few of each kind of condition. Some have no order."""
    rng = random.Random(seed)

    def maybe(value, chance=0.25):
        return value if rng.random() < chance else None

    quotes = []
    for name, item in product("ABC", ("Bolt", "Nut")):
        if name == "A" or rng.random() < 0.85:
            starts = sorted(
                {maybe(rng.randint(1, 3)) or 0, *rng.sample(range(2, 9), rng.randint(0, 2))}
            )
            prices = sorted((rng.randint(10, 24) / 2 for _ in starts), reverse=rng.random() < 0.85)
            capacity = maybe(rng.randint(3, 7), 0.5)
            quotes += [[name, item, p, n, capacity] for n, p in zip(starts, prices, strict=True)]
    settings = {
        "Format version": 3,
        "Min suppliers": rng.choice([1, 1, 2, 3]),
        "Max suppliers": maybe(3),
        "Budget": maybe(rng.randint(130, 190)),
        "Min service": maybe(rng.randint(85, 92) / 100),
        "Grid": 3,
    }
    header = ["Supplier", "Fixed cost", "Sustainability", "Service", "Min share", "Max share"]
    return {
        "Suppliers": [
            [*header, "Status", "Local"],
            *(
                [
                    *(name, rng.randint(0, 12), rng.randint(2, 9) / 10, rng.randint(80, 99) / 100),
                    *(maybe(0.2), maybe(0.55), maybe(rng.choice(["must", "never"]), 0.1)),
                    rng.choice(["yes", "no"]),
                ]
                for name in "ABC"
            ),
        ],
        "Items": [
            ["Item", "Demand", "Min suppliers", "Max share"],
            *([item, rng.randint(6, 9), maybe(2), maybe(0.7)] for item in ("Bolt", "Nut")),
        ],
        "Quotes": [["Supplier", "Item", "Unit cost", "From quantity", "Capacity"], *quotes],
        "Quotas": [["Flag", "Min", "Max"], ["Local", maybe(1) or 0, maybe(1)]],
        "Settings": [["Setting", "Value"], *map(list, settings.items())],
    }


def every_order(book):
    """By its set of (supplier, item, quantity), each allowed order's cost, score and lateness."""
    firms, terms = book["Suppliers"][1:], dict(book["Settings"][1:])
    total = sum(row[1] for row in book["Items"][1:])

    def splits(item, demand, sources, share):
        for amounts in product(range(demand + 1), repeat=len(firms)):
            lines = [(firm[0], item, n) for firm, n in zip(firms, amounts, strict=True) if n]
            reached = [
                [q for q in book["Quotes"] if q[:2] == [name, item] and q[3] <= n <= (q[4] or n)]
                for name, _, n in lines
            ]
            fits = len(lines) >= (sources or 1) and max(amounts) <= (share or 1) * demand
            if sum(amounts) == demand and fits and all(reached):
                yield lines, sum(q[-1][2] * line[2] for q, line in zip(reached, lines, strict=True))

    orders = {}
    for parts in product(*(list(splits(*row)) for row in book["Items"][1:])):
        lines = [line for own, _ in parts for line in own]
        shares = [(f, sum(n for name, _, n in lines if name == f[0]) / total) for f in firms]
        used = [(firm, share) for firm, share in shares if share]
        cost = sum(paid for _, paid in parts) + sum(firm[1] for firm, _ in used)
        score, service = (sum(firm[k] * share for firm, share in used) for k in (2, 3))
        _, least, most = book["Quotas"][1]
        if (
            all((f[4] or 0) <= share <= (f[5] or 1) for f, share in used)
            and all(f[6] != ("never" if share else "must") for f, share in shares)
            and least <= sum(f[7] == "yes" for f, _ in used) <= (most or math.inf)
            and terms["Min suppliers"] <= len(used) <= (terms["Max suppliers"] or math.inf)
            and cost <= (terms["Budget"] or math.inf)
            and service >= (terms["Min service"] or 0) - 1e-12
        ):
            orders[frozenset(lines)] = (cost, score, 1 - service)
    return orders


def plain_highs(book, gap, seconds=math.inf):
    """The three awards of a `large_tender` by the textbook model, with HiGHS's own settings.

    It returns the cheapest cost, the best merit and the balanced cost, the time of the solves, and
    whether one of them ran out of time.
    """
    highs, firms = highspy.Highs(), {row[0]: row for row in book["Suppliers"][1:]}
    highs.silent()
    highs.setOptionValue("mip_rel_gap", gap)
    highs.setOptionValue("time_limit", seconds)
    chosen, lines = {name: highs.addBinary() for name in firms}, []
    for (name, item), rows in groupby(book["Quotes"][1:], lambda row: row[:2]):
        rows, tiers = list(rows), []
        for row, end in zip(rows, [*(r[3] - 1 for r in rows[1:]), rows[0][4]], strict=True):
            tiers.append(highs.addBinary())
            units = highs.addIntegral(ub=end)
            highs.addConstr(units <= end * tiers[-1])
            highs.addConstr(units >= row[3] * tiers[-1])
            lines.append((firms[name], item, row[2], units))
        highs.addConstr(highs.qsum(tiers) <= chosen[name])
    for item, demand in book["Items"][1:]:
        highs.addConstr(highs.qsum(line[3] for line in lines if line[1] == item) == demand)
    cost = highs.qsum(price * units for *_, price, units in lines)
    cost += highs.qsum(firm[1] * chosen[name] for name, firm in firms.items())
    losses = []
    for k in (2, 3):
        worst, best = (pick(firm[k] for firm in firms.values()) for pick in (min, max))
        losses.append(highs.qsum((best - f[k]) / (best - worst) * units for f, *_, units in lines))
    values, ends, stopped, start = [], [], False, time.perf_counter()
    for objective in (cost, losses[0] + losses[1], cost):
        if len(ends) == 2:
            for loss, at_cheapest, at_best in zip(losses, *ends, strict=True):
                highs.addConstr(loss <= max((at_cheapest + at_best) / 2, at_best))
        highs.minimize(objective)
        stopped |= highs.getModelStatus() == highspy.HighsModelStatus.kTimeLimit
        values.append(highs.getObjectiveValue())
        ends.append([highs.val(loss) for loss in losses])
    return values, time.perf_counter() - start, stopped
