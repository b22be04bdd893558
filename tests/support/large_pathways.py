"""A large decarbonisation book, and the textbook model of it for plain HiGHS."""

import random

import highspy
import numpy as np

from tests.support.pathways import FIRST, LONGEST, PathwayOracle


def large_pathway(seed, n=300, years=10):
    """A third of the measures are scalable, and a fifth lose carbon and saving to another."""
    rng = random.Random(seed)
    projects = [
        ["Project", "Cost", "Cost 2", "CO2", "Saving", "Lead time", "Lifetime", "Min size", "Type"]
    ]
    for j in range(n):
        cost = round(rng.lognormvariate(12.3, 1.0), -3)
        projects.append(
            [
                *(
                    f"M{j}",
                    cost,
                    round(cost * rng.uniform(0.3, 1), -3) if rng.random() < 0.25 else None,
                ),
                round(cost / 1000 * rng.lognormvariate(0.1, 0.7)),
                round(cost * rng.uniform(-0.04, 0.25), -2),
                *(rng.choice([None, 0.25, 0.5, 1, 1.5, 2, 3]), rng.choice([5, 8, 10, 15, 20, 25])),
                rng.choice([0.2, 0.3, 0.5]) if j % 3 == 0 else None,
                rng.choice(["Heat", "Power", "Fleet", "Efficiency", "Cooling"]),
            ]
        )
    money, carbon = (sum(row[c] for row in projects[1:]) for c in (1, 3))
    rules = [["Rule", "Projects", "With", "Value", "Applies to"]]
    for j in rng.sample(range(n), n // 5):
        k, share = rng.choice([k for k in range(n) if k != j]), rng.choice([0.1, 0.2, 0.3, 0.5])
        rules += [["overlap", f"M{j}", f"M{k}", share, measure] for measure in ("CO2", "Saving")]
    return {
        "Projects": projects,
        "Criteria": [
            ["Criterion", "Timing", "Weight", "Scale"],
            ["CO2", "each period", 1, 2 * carbon],
            ["NPV", "once", 2, money],
        ],
        "Budget": [
            ["Period", "Budget"],
            *([FIRST + t, round(0.045 * money, -3)] for t in range(years)),
        ],
        "Pathway": [
            ["Period", "Target"],
            *(
                [FIRST + t, round(carbon * 0.6 * (t / (years - 1)) ** 0.75)]
                for t in range(2, years)
            ),
        ],
        "Rules": rules,
        "Funds": [
            ["Fund", "Amount", "Applies to", "Max share"],
            ["Heat grant", round(0.03 * money, -3), "Heat", 0.3],
            ["Green loan", round(0.02 * money, -3), "Power; Fleet", 0.5],
        ],
        "Settings": [
            ["Setting", "Value"],
            *(["Format version", 3], ["Discount rate", 0.07], ["Carbon price", 80]),
            *(["Carry over", "yes" if seed % 2 else "no"], ["Gap", 0.005], ["Time limit", 600]),
        ],
    }


def plain_model(book):
    """A binary and a size for each start, a product for each overlap and period, and a payment for
    each fund, project and period. Returns HiGHS with its defaults, ready to maximise utility."""
    o, h = PathwayOracle(book), highspy.Highs()
    h.silent()
    periods, horizon = range(len(o.budget)), np.arange(LONGEST) < o.horizon
    start, size, runs = {}, {}, {}
    for j, p in o.projects.items():
        start[j] = [h.addBinary() for _ in range(len(periods) - len(o.profile(j)) + 1)]
        size[j] = [h.addVariable(0, 1) for _ in start[j]] if "Min size" in p else start[j]
        runs[j] = [o.running(j, t) for t in range(len(start[j]))]
        h.addConstr(h.qsum(start[j]) <= 1)
        for x, z in zip(start[j], size[j], strict=True) if "Min size" in p else ():
            h.addConstrs(z <= x, z >= p["Min size"] * x)

    def running(j, s):
        return h.qsum(
            float(part[s]) * z for part, z in zip(runs[j], size[j], strict=True) if part[s]
        )

    both, flows = {}, {measure: [[] for _ in range(LONGEST)] for measure in ("CO2", "Saving")}
    for s in range(LONGEST):
        for j, p in o.projects.items():
            for measure, terms in flows.items():
                terms[s].append(p[measure] * running(j, s))
        for rule in o.rules:
            j, k, measure = rule["Projects"], rule["With"], rule["Applies to"]
            if not all(any(part[s] for part in runs[each]) for each in (j, k)):
                continue
            if (j, k, s) not in both:
                w = both[j, k, s] = h.addVariable(0, 1)
                other = h.qsum(x for part, x in zip(runs[k], start[k], strict=True) if part[s])
                h.addConstrs(w <= running(j, s), w <= other, w >= running(j, s) + other - 1)
            flows[measure][s].append(-rule["Value"] * o.projects[j][measure] * both[j, k, s])
    carbon, saving = ([h.qsum(terms) for terms in flows[measure]] for measure in flows)
    gross, net, paid = [[] for _ in periods], [[] for _ in periods], [[] for _ in o.funds]
    for j, p in o.projects.items():
        for t in periods:
            lags = [lag for lag in range(len(o.profile(j))) if 0 <= t - lag < len(size[j])]
            spend = h.qsum(o.profile(j)[lag] * size[j][t - lag] for lag in lags)
            gross[t].append(spend)
            net[t].append(spend)
            for fund, own in zip(o.funds, paid, strict=True):
                if p["Type"] in fund["Applies to"]:  # no project has two funds
                    own.append(h.addVariable(0))
                    h.addConstr(own[-1] <= fund["Max share"] * spend)
                    net[t].append(-1 * own[-1])
    for fund, own in zip(o.funds, paid, strict=True):
        h.addConstr(h.qsum(own) <= fund["Amount"])
    for t in periods:
        span = range(0 if o.settings["Carry over"] == "yes" else t, t + 1)
        h.addConstr(
            h.qsum(x for s in span for x in net[s]) <= sum(o.budget[s]["Budget"] for s in span)
        )
    for row in o.pathway:
        h.addConstr(carbon[row["Period"] - FIRST] >= row["Target"])
    rate = {name: c["Weight"] / 3 / c["Scale"] for name, c in o.criteria.items()}
    per_tonne = o.discount * (rate["CO2"] * horizon + rate["NPV"] * o.price)
    terms = [
        float(per_tonne[s]) * carbon[s] + float(rate["NPV"] * o.discount[s]) * saving[s]
        for s in range(LONGEST)
    ]
    terms += [float(-rate["NPV"] * o.discount[t]) * h.qsum(gross[t]) for t in periods]
    h.setObjective(1e6 * h.qsum(terms), highspy.ObjSense.kMaximize)
    h.setOptionValue("mip_rel_gap", o.settings["Gap"])
    return h
