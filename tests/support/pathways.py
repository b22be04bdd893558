"""Books with results over time, and their best plans by enumeration, with an LP for each schedule.

It follows the equations of docs/reference/pathway.md, and shares no code with the product.
"""

import random
from itertools import combinations, product

import numpy as np
from scipy.optimize import linprog

FIRST = 2027
LONGEST = 40


def random_pathway(seed, sizes=True, funds=True):
    rng = random.Random(seed)
    n, periods = rng.randint(3, 4), rng.randint(2, 3)
    header = ["Project", "Cost", "Cost 2", "CO2", "Jobs", "Fit", "Saving", "Lead time", "Lifetime"]
    projects = [[*header, "Min size", "Repeats", "Type", "Staff"]]
    for j in range(n):
        projects.append(
            [
                *(f"M{j}", rng.randrange(20, 120, 5), rng.choice([None, None, 30, -10])),
                *(rng.randint(-10, 150), rng.randint(0, 9), rng.randint(1, 5), rng.randint(-8, 40)),
                *(rng.choice([None, 0, 0.5, 1.25, 2]), rng.choice([1, 2.5, 3, 15])),
                rng.choice([None, 0.3, 0.5]) if sizes else None,
                2 if j == 0 and rng.random() < 0.3 else None,
                *(("Heat", "Power")[j % 2], rng.randint(0, 3)),
            ]
        )
    projects[-1][7] = 0  # so that something can give a result
    projects[-1][1:4] = [20, None, rng.randint(20, 90)]
    criteria = [["Criterion", "Timing", "Weight", "Scale", "Aggregate", "Target"]]
    criteria += [["CO2", "each period", 2, 500, None, rng.choice([None, None, 200])]]
    criteria += [["NPV", None, rng.randint(0, 2), 100, None, rng.choice([None, None, 0])]]
    criteria += [
        ["Jobs", None, 1, 20, None, None],
        ["Fit", None, 0, 5, "average", rng.choice([None, 2])],
    ]
    rules = [["Rule", "Projects", "With", "Value", "Applies to"]]
    for j, k in rng.sample([(j, k) for j in range(n) for k in range(1, n) if j != k], 3):
        share, measure = rng.choice([0.2, 0.3, -0.25]), rng.choice(["CO2", "CO2", "Saving", "Jobs"])
        rules.append(["overlap", f"M{j}", f"M{k}", share, measure])
    rules += [["synergy", "M1; M2", None, -15, "Cost"]] * (rng.random() < 0.3)
    book = {
        "Projects": projects,
        "Criteria": criteria,
        "Budget": [["Period", "Budget", "Staff"]]
        + [[FIRST + t, rng.randint(40, 140), rng.randint(2, 6)] for t in range(periods)],
        "Pathway": [
            ["Period", "Target", "Business as usual", "Cap", "Price"],
            [FIRST + 1, rng.choice([None, 20]), None, None, None],
            [FIRST + 3, None, 1000, 1000 - rng.randint(0, 130), rng.choice([None, 0.3])],
            [FIRST + 5, rng.choice([None, 10]), None, None, None],
        ],
        "Rules": rules,
        "Settings": [
            ["Setting", "Value"],
            ["Format version", 3],
            ["Objective", rng.choice(["max utility", "min cost"])],
            ["Targets", rng.choice(["hard", "soft"])],
            ["Carry over", rng.choice(["yes", "no"])],
            ["Discount rate", rng.choice([0, 0.08])],
            ["Carbon price", rng.choice([0, 0.1])],
        ],
    }
    if rng.random() < 0.3:
        book["Limits"] = [["Category", "Group", "Measure", "Max"], ["Type", "Heat", "CO2", 0.7]]
    if funds:
        book["Funds"] = [
            ["Fund", "Amount", "Period", "Applies to", "Max share"],
            ["Grant", rng.randint(10, 80), None, "Heat", rng.choice([0.4, 0.8])],
            ["Loan", rng.randint(10, 60), FIRST + 1, rng.choice([None, "M0; M1"]), None],
        ]
    return book


def records(book, name):
    header, *rows = book.get(name, [[]])
    return [{h: v for h, v in zip(header, row, strict=False) if v is not None} for row in rows]


class PathwayOracle:
    """Each figure of a schedule is linear in its sizes, so it is a vector over its starts."""

    def __init__(self, book):
        self.projects = {p["Project"]: p for p in records(book, "Projects")}
        self.criteria = {c["Criterion"]: c for c in records(book, "Criteria")}
        self.budget, self.pathway, self.rules, self.funds, self.limits = (
            records(book, name) for name in ("Budget", "Pathway", "Rules", "Funds", "Limits")
        )
        self.settings = {s["Setting"]: s["Value"] for s in records(book, "Settings")}
        self.discount = (1.0 + self.settings["Discount rate"]) ** -np.arange(LONGEST)
        self.horizon = max(row["Period"] for row in self.budget + self.pathway) - FIRST + 1
        self.price = np.full(LONGEST, float(self.settings["Carbon price"]))
        for row in (row for row in self.pathway if "Price" in row):
            self.price[row["Period"] - FIRST :] = row["Price"]

    def profile(self, j):
        p = self.projects[j]
        return [p["Cost"], *([p["Cost 2"]] if "Cost 2" in p else [])]

    def schedules(self):
        options = []
        for j, p in self.projects.items():
            window = range(len(self.budget) - len(self.profile(j)) + 1)
            counts = range(p.get("Repeats", 1) + 1)
            options.append([[(j, t) for t in ts] for n in counts for ts in combinations(window, n)])
        return ([start for own in pick for start in own] for pick in product(*options))

    def running(self, j, t):
        p, s = self.projects[j], np.arange(LONGEST)
        begins = t + p.get("Lead time", len(self.profile(j)))
        return np.clip(np.minimum(s + 1, begins + p["Lifetime"]) - np.maximum(s, begins), 0, 1)

    def kept(self, starts, j, measure):
        kept = np.ones(LONGEST)
        for rule in self.rules:
            if (rule["Rule"], rule["Projects"], rule["Applies to"]) == ("overlap", j, measure):
                for k, u in starts:
                    if k == rule["With"]:
                        kept -= rule["Value"] * (self.running(k, u) > 0 if measure != "Jobs" else 1)
        return kept

    def flow(self, starts, measure):
        """By start and period."""
        rows = [
            self.projects[j][measure] * self.running(j, t) * self.kept(starts, j, measure)
            for j, t in starts
        ]
        return np.reshape(rows, (len(starts), LONGEST))

    def spend(self, starts, column="Cost"):
        found = np.zeros((len(starts), LONGEST))
        for i, (j, t) in enumerate(starts):
            profile = self.profile(j) if column == "Cost" else [self.projects[j][column]]
            found[i, t : t + len(profile)] = profile
        return found

    def model(self, starts):
        """Over (sizes, payments, 1): each figure, and the rows that are at most 0."""
        spend, carbon, periods = (
            self.spend(starts),
            self.flow(starts, "CO2"),
            range(len(self.budget)),
        )
        pays = [
            (f, i, t)
            for f, fund in enumerate(self.funds)
            for i, (j, _) in enumerate(starts)
            for t in periods
            if spend[i, t] > 0
            and fund.get("Period", FIRST + t) == FIRST + t
            and (
                "Applies to" not in fund
                or {j, self.projects[j]["Type"]} & set(fund["Applies to"].split("; "))
            )
        ]

        def linear(by_size=0.0, paid=lambda *_: 0, constant=0.0):
            return np.array(
                [*(np.zeros(len(starts)) + by_size), *(float(paid(*p)) for p in pays), constant]
            )

        bonus = np.zeros(LONGEST)
        for rule in self.rules:
            if rule["Rule"] == "synergy" and {"M1", "M2"} <= {j for j, _ in starts}:
                bonus[max(t for j, t in starts if j in ("M1", "M2"))] = rule["Value"]
        net = [linear(spend[:, t], lambda f, i, s, t=t: -(s == t), bonus[t]) for t in periods]
        rows, carry = [], self.settings["Carry over"] == "yes"
        for t in periods:
            span = range(0 if carry else t, t + 1)
            rows.append(sum(net[s] - linear(constant=self.budget[s]["Budget"]) for s in span))
            rows.append(
                linear(self.spend(starts, "Staff")[:, t], constant=-self.budget[t]["Staff"])
            )
        for g, fund in enumerate(self.funds):
            rows.append(linear(paid=lambda f, i, t, g=g: f == g, constant=-fund["Amount"]))
        for g, k, s in pays:
            own = -spend[:, s] * (np.arange(len(starts)) == k)
            rows.append(
                linear(own * self.funds[g].get("Max share", 1), lambda *p, q=(g, k, s): p == q)
            )
            rows.append(linear(own, lambda f, i, t, q=(k, s): (i, t) == q))
        within = carbon[:, : self.horizon]
        for limit in self.limits:
            heat = np.array([self.projects[j]["Type"] == limit["Group"] for j, _ in starts])
            rows.append(linear(within.sum(axis=1) * (heat - limit["Max"])))
        jobs = np.array(
            [self.projects[j]["Jobs"] * self.kept(starts, j, "Jobs")[0] for j, _ in starts]
        )
        cash = self.flow(starts, "Saving") + carbon * self.price - spend
        totals = {
            "CO2": linear(within.sum(axis=1)),
            "NPV": linear(cash @ self.discount, constant=-bonus @ self.discount),
            "Jobs": linear(jobs),
            "Fit": linear(constant=np.mean([self.projects[j]["Fit"] for j, _ in starts] or [0])),
        }
        discounted = totals | {
            "CO2": linear(within @ self.discount[: self.horizon]),
            "Jobs": linear(jobs * self.discount[[t for _, t in starts]]),
        }
        whole = sum(c["Weight"] for c in self.criteria.values())
        utility = sum(
            c["Weight"] / whole / c["Scale"] * discounted[name] for name, c in self.criteria.items()
        )
        targets = [
            (totals[n], c["Target"], c["Weight"] / whole, n)
            for n, c in self.criteria.items()
            if "Target" in c
        ]
        for row in self.pathway:
            target = row["Business as usual"] - row["Cap"] if "Cap" in row else row.get("Target")
            if target is not None:
                targets.append((linear(carbon[:, row["Period"] - FIRST]), target, 2 / whole, "CO2"))
        bounds = (
            [(self.projects[j].get("Min size", 1), 1) for j, _ in starts]
            + [(0, None)] * len(pays)
            + [(1, 1)]
        )
        return totals | {"net": sum(net), "utility": utility}, rows, targets, bounds

    def solve(self, starts, aim, sign=1, floors=()):
        """The least of sign × aim with hard targets and (figure, least) floors, or None."""
        figures, rows, targets, bounds = self.model(starts)
        one = np.eye(len(bounds))[-1]
        rows += [target * one - result for result, target, *_ in targets]
        rows += [least * one - figures[name] for name, least in floors]
        found = linprog(sign * figures[aim], rows, np.zeros(len(rows)), bounds=bounds)
        return (
            {name: float(each @ found.x) for name, each in figures.items()}
            if found.success
            else None
        )

    def best(self):
        """The best objective with hard targets, or None."""
        aim, sign = ("net", 1) if self.settings["Objective"] == "min cost" else ("utility", -1)
        found = [each[aim] for s in self.schedules() if (each := self.solve(s, aim, sign))]
        return min(found, key=lambda value: sign * value, default=None)

    def least_shortfall(self, scales):
        """Σ weight × relative shortfall. `scales` stand in for targets of 0."""
        best = np.inf
        for starts in self.schedules():
            _, rows, targets, bounds = self.model(starts)
            one, short = np.eye(len(bounds))[-1], np.eye(len(targets))
            rows = [[*row, *np.zeros(len(targets))] for row in rows]
            rows += [[*(t * one - result), *-short[i]] for i, (result, t, *_) in enumerate(targets)]
            cost = [*np.zeros(len(bounds)), *(w / (abs(t) or scales[n]) for _, t, w, n in targets)]
            found = linprog(
                cost, rows, np.zeros(len(rows)), bounds=bounds + [(0, None)] * len(targets)
            )
            best = min(best, found.fun if found.success else np.inf)
        return best

    def figures_of(self, result):
        """Of the product's plan, from its starts and sizes alone."""
        starts = [(start.project, int(start.period) - FIRST) for start in result.selected]
        sizes = np.array([start.size or 1 for start in result.selected])
        figures, _, _, bounds = self.model(starts)
        x = np.array([*sizes, *np.zeros(len(bounds) - len(sizes) - 1), 1])
        results = sizes @ self.flow(starts, "CO2")[:, : self.horizon]
        return {name: float(each @ x) for name, each in figures.items()}, results.tolist()
