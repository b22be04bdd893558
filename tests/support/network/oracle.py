"""Random small networks, and a second model of them, written from the docs in plain PuLP."""

import itertools
import random
from collections import defaultdict

import pulp

BIG = 3000
PERIODS = (1, 2)
FACTORS = {"CO2": 1.0, "Land": 0.3}


def random_book(seed):
    """A closed loop in which each optional figure is there about half of the time."""
    draw = random.Random(seed)

    def some(chance=0.5, **ranges):
        return {
            name.replace("_", " ").capitalize(): round(draw.uniform(*ends), 2)
            for name, ends in ranges.items()
            if draw.random() < chance
        }

    def site(name, kind):
        figures = some(fixed_cost=(5, 60), investment=(10, 90), jobs=(1, 5), wage=(1, 4))
        figures |= some(0.3, handling_cost=(0, 2), capacity=(40, 120), min_flow=(1, 8))
        if draw.random() < 0.1:
            figures["Status"] = "must"
        if kind in ("factory", "warehouse"):
            figures |= some(
                min_area=(2, 15), max_area=(30, 90), area_cost=(0, 2), area_jobs=(0, 0.3)
            )
        return {"Site": name, "Kind": kind, **figures, **some(1, regional_factor=(0.5, 2))}

    kinds = {"S1": "supplier", "S2": "supplier", "F1": "factory", "F2": "factory", "W": "warehouse"}
    routes = [(s, f, "Ore") for s in ("S1", "S2") for f in ("F1", "F2")]
    routes += [(a, b, "Goods") for a in ("F1", "F2", "W") for b in ("W", "M1", "M2") if a != b]
    routes += [(m, f, "Used") for m in ("M1", "M2") for f in ("F1", "F2")]
    lanes = [
        {
            "From": a,
            "To": b,
            "Products": p,
            "Mode": "Van" if p == "Goods" and draw.random() < 0.3 else "Hired",
        }
        | some(1, distance=(1, 9))
        | some(0.2, unit_cost=(0, 2), capacity=(15, 60))
        for a, b, p in routes
    ]
    return {
        "Sites": [site(*each) for each in kinds.items()]
        + [{"Site": m, "Kind": "market", "Regional factor": 1} for m in ("M1", "M2")],
        "Periods": [
            {"Period": t, **some(1, carbon_price=(0, 1), allowances=(0, 90))} for t in PERIODS
        ],
        "Products": [
            {"Product": p, **some(1, weight=(0.5, 2), area=(0.2, 1.5), rotation=(1, 4))}
            for p in ("Ore", "Goods", "Used")
        ],
        "Supply": [
            {"Site": s, "Product": "Ore", "Period": t, "Certified": s == "S2"}
            | some(1, unit_cost=(1, 6))
            | some(0.4, max=(25, 70), min=(1, 20))
            for s in ("S1", "S2")
            for t in PERIODS
        ],
        "Demand": [
            {"Site": m, "Product": "Goods", "Period": t}
            | some(1, quantity=(5, 20), price=(8, 30))
            | some(0.3, up_to=(20, 30))
            for m in ("M1", "M2")
            for t in PERIODS
        ],
        "Lanes": lanes,
        "Technologies": [
            {"Technology": name, "Product": "Goods", "Site": f}
            | some(capacity=(15, 50), unit_cost=(1, 5), fixed_cost=(1, 20), investment=(5, 50))
            | some(0.3, min_level=(1, 8), jobs=(1, 4))
            for name in ("Old", "New", "Remake")
            for f in ("F1", "F2")
        ],
        "Recipes": [
            {"Product": "Goods", "Input": p, "Technology": name, **some(1, quantity=(0.8, 1.6))}
            for name, p in (("Old", "Ore"), ("New", "Ore"), ("Remake", "Used"))
        ],
        "Stock": [
            {"Site": s, "Product": p}
            | some(opening=(0, 6), min=(0, 3), max=(6, 20), holding_cost=(0, 1))
            for s, p in (("W", "Goods"), ("F1", "Ore"))
        ],
        "Modes": [
            {"Mode": "Hired"}
            | some(1, freight_cost=(0.1, 0.4))
            | some(freight_jobs=(0, 0.002), contract=(90, 260)),
            {"Mode": "Van", "Speed": 10, "Hours": 3, "Min use": 0.3, "Vehicle jobs": 1}
            | some(1, load=(6, 12), trip_cost=(0.1, 0.5), vehicle_price=(3, 15)),
        ],
        "Returns": [
            {"Product": "Goods", "Returns as": "Used", "Max share": 0.6}
            | some(min_share=(0.05, 0.3), unit_cost=(0, 3), earlier_sales=(5, 15))
        ],
        "Impacts": [
            {
                "Activity": activity,
                "Applies to": name,
                "CO2": round(draw.uniform(0, top), 2),
                "Land": round(draw.uniform(0, top), 2),
            }
            for activity, name, top in [
                *(
                    ("supply", None, 2),
                    ("credit", None, 2.5),
                    ("area", None, 1),
                    ("site", None, 20),
                ),
                *(("production", name, 3) for name in ("Old", "New", "Remake")),
                *(("transport", name, 0.3) for name in ("Hired", "Van")),
            ]
        ],
        "Methods": [{"Method": "Mine", "Category": c, "Factor": f} for c, f in FACTORS.items()],
        "Settings": [
            {"Setting": name, "Value": value}
            for name, value in (
                {"Carbon category": "CO2", "Fleet budget": 40}
                | some(1, discount_rate=(0, 0.2), tax_rate=(0, 0.4), salvage=(0, 0.5))
            ).items()
        ],
    }


class Oracle:
    numbers = itertools.count()

    def __init__(self, book, problem=None):
        self.book, self.problem = book, pulp.LpProblem("oracle") if problem is None else problem
        self.sites = {row["Site"]: row for row in book["Sites"]}
        self.products = {row["Product"]: row for row in book["Products"]}
        self.net, self.out, self.floor, self.spent, self.earned, self.carbon = (
            defaultdict(pulp.LpAffineExpression) for _ in range(6)
        )
        self.invested, self.impact, self.social = (pulp.LpAffineExpression() for _ in range(3))
        self.open = {name: self.variable(1, whole=True) for name in self.sites}
        self.goods()
        self.transport()
        self.buildings()
        for balance in self.net.values():
            self.problem += balance == 0

    def variable(self, most=BIG, whole=False, site=None):
        x = self.problem.add_variable(
            f"v{next(self.numbers):07}", 0, most, "Integer" if whole else "Continuous"
        )
        if site:
            self.problem += x <= most * self.open[site]
        return x

    def emit(self, activity, name, amount, t):
        row = next(
            r for r in self.book["Impacts"] if (r["Activity"], r["Applies to"]) == (activity, name)
        )
        self.impact += amount * sum(row[c] * f for c, f in FACTORS.items())
        if activity not in ("supply", "credit"):
            self.carbon[t] += row["CO2"] * amount

    def keep(self, site, x, cost=0, investment=0, jobs=0):
        self.invested += investment * x
        self.social += self.sites[site]["Regional factor"] * jobs * x
        for t in PERIODS:
            self.spent[t] += (cost + jobs * self.sites[site].get("Wage", 0)) * x

    def goods(self):
        book, sold = self.book, {}
        for row in book["Supply"]:
            s, t = row["Site"], row["Period"]
            x = self.variable(row.get("Max", BIG), site=s)
            self.problem += x >= row.get("Min", 0) * self.open[s]
            self.net[s, "Ore", t] += x
            self.spent[t] += row["Unit cost"] * x
            self.emit("supply", None, x, t)
            self.emit("credit", None, -x * row["Certified"], t)
        for row in book["Demand"]:
            s, t = row["Site"], row["Period"]
            x = sold[s, t] = self.variable(row.get("Up to", row["Quantity"]))
            self.problem += x >= row["Quantity"]
            self.net[s, "Goods", t] -= x
            self.earned[t] += row["Price"] * x
        (row,) = book["Returns"]
        for s, t in sold:
            x, sales = self.variable(), sold.get((s, t - 1), row.get("Earlier sales", 0))
            self.problem += x <= row["Max share"] * sales
            self.problem += x >= row.get("Min share", 0) * sales
            self.net[s, "Used", t] += x
            self.spent[t] += row.get("Unit cost", 0) * x
        installed = {}
        for row in book["Technologies"]:
            s, name = row["Site"], row["Technology"]
            z = installed[s, name] = self.variable(1, True, s)
            self.keep(s, z, *(row.get(key, 0) for key in ("Fixed cost", "Investment", "Jobs")))
            recipe = next(r for r in book["Recipes"] if r["Technology"] == name)
            for t in PERIODS:
                x = self.variable()
                self.problem += x <= row.get("Capacity", BIG) * z
                self.problem += x >= row.get("Min level", 0) * z
                self.net[s, "Goods", t] += x
                self.net[s, recipe["Input"], t] -= recipe["Quantity"] * x
                self.spent[t] += row.get("Unit cost", 0) * x
                self.emit("production", name, x, t)
        for s in ("F1", "F2"):
            self.problem += installed[s, "Old"] + installed[s, "New"] <= 1
        for row in book["Stock"]:
            s, p = row["Site"], row["Product"]
            before = row.get("Opening", 0) * self.open[s]
            for t in PERIODS:
                x = self.variable(row.get("Max", BIG), site=s)
                self.problem += x >= row.get("Min", 0) * self.open[s]
                self.net[s, p, t] += before - x
                self.floor[s, t] += self.products[p]["Area"] * x
                self.spent[t] += row.get("Holding cost", 0) * x
                before = x
            self.problem += x <= row.get("Max", max(row.get("Opening", 0), row.get("Min", 0)))

    def transport(self):
        hired, van = self.book["Modes"]
        weights, hours, loaded = (defaultdict(pulp.LpAffineExpression) for _ in range(3))
        for row in self.book["Lanes"]:
            a, p, km = row["From"], self.products[row["Products"]], row["Distance"]
            for t in PERIODS:
                x = self.variable(row.get("Capacity", BIG), site=a)
                self.net[a, row["Products"], t] -= x
                self.net[row["To"], row["Products"], t] += x
                self.out[a, t] += x
                self.floor[a, t] += p["Area"] / p["Rotation"] * x
                self.spent[t] += (
                    row.get("Unit cost", 0) + self.sites[a].get("Handling cost", 0)
                ) * x
                weight = p["Weight"] * x
                self.emit("transport", row["Mode"], km * weight, t)
                if row["Mode"] == "Hired":
                    weights[t] += weight
                    self.spent[t] += hired["Freight cost"] * km * weight
                    jobs = hired.get("Freight jobs", 0) * km / len(PERIODS)
                    self.social += self.sites[a]["Regional factor"] * jobs * weight
                else:
                    trips = self.variable(50, True)
                    self.problem += weight <= van["Load"] * trips
                    self.spent[t] += van["Trip cost"] * 2 * km * trips
                    hours[a, t] += 2 * km / van["Speed"] * trips
                    loaded[a] += 2 * km / van["Speed"] / van["Load"] * weight
        fleet = {s: self.variable(50, True) for s in loaded}
        for s, count in fleet.items():
            self.keep(s, count, 0, van["Vehicle price"], van["Vehicle jobs"])
            self.problem += loaded[s] >= van["Min use"] * van["Hours"] * len(PERIODS) * count
            for t in PERIODS:
                self.problem += hours[s, t] <= van["Hours"] * count
        self.problem += van["Vehicle price"] * pulp.lpSum(fleet.values()) <= 40
        for weight in weights.values():
            self.problem += weight <= hired.get("Contract", 10 * BIG)

    def buildings(self):
        for s, row in self.sites.items():
            y = self.open[s]
            self.problem += y >= int(row.get("Status") == "must")
            self.keep(s, y, *(row.get(key, 0) for key in ("Fixed cost", "Investment", "Jobs")))
            for t in PERIODS:
                self.problem += self.out[s, t] <= row.get("Capacity", BIG) * y
                self.problem += self.out[s, t] >= row.get("Min flow", 0) * y
            if row["Kind"] not in ("factory", "warehouse"):
                continue
            area = self.variable(row.get("Max area", BIG))
            needs = [row.get("Min area", 0) * y, *(self.floor[s, t] for t in PERIODS)]
            self.fit(s, area, needs)
            self.keep(s, area, row.get("Area cost", 0), 0, row.get("Area jobs", 0))
            for t in PERIODS:
                self.emit("site", None, y, t)
                self.emit("area", None, area, t)

    def fit(self, site, area, needs):
        picks = [self.variable(1, True) for _ in needs]
        self.problem += pulp.lpSum(picks) == 1
        for need, pick in zip(needs, picks, strict=True):
            self.problem += area >= need
            self.problem += area <= need + BIG * (1 - pick)

    def best(self, objective):
        """None if there is no design."""
        return self.optimum(self.value(objective), objective)

    def value(self, objective):
        settings = {row["Setting"]: row["Value"] for row in self.book["Settings"]}
        rate, tax, salvage = (settings[key] for key in ("Discount rate", "Tax rate", "Salvage"))
        cost, npv = self.invested + 0, -self.invested
        for t, row in zip(PERIODS, self.book["Periods"], strict=True):
            costs = self.spent[t] + row["Carbon price"] * (self.carbon[t] - row["Allowances"])
            cash = (1 - tax) * (self.earned[t] - costs) + tax * (1 - salvage) / 2 * self.invested
            cost += costs
            npv += (cash + salvage * (t == PERIODS[-1]) * self.invested) / (1 + rate) ** t
        return {"cost": cost, "npv": npv, "impact": self.impact, "social": self.social}[objective]

    def optimum(self, value, objective):
        self.problem.setObjective(value if objective in ("cost", "impact") else -value)
        # CBC's preprocessing can cut off the optimum, and still call what is left optimal.
        options = ["integerT 1e-9", "preprocess off"]
        self.problem.solve(pulp.PULP_CBC_CMD(msg=False, options=options))
        return value.value() if self.problem.status == pulp.LpStatusOptimal else None
