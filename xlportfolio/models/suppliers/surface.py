"""The efficient surface by the ε-constraint method (Kellner and Utz, 3.2)."""

from dataclasses import replace

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.models.suppliers.branching import NONE
from xlportfolio.models.suppliers.grid import EpsilonGrid
from xlportfolio.models.suppliers.infeasibility import explain
from xlportfolio.models.suppliers.linear import LinearModel
from xlportfolio.models.suppliers.portfolios import Surface
from xlportfolio.models.suppliers.problem import TOKEN, Purchase
from xlportfolio.models.suppliers.risk import Floats
from xlportfolio.models.suppliers.search import RiskSearch, Sets
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.pareto.dominance import non_dominated

_SAME = 1e-9
"""Scaled figures that differ by less are the same."""


def efficient_surface(purchase: Purchase, clock: Clock) -> Surface:
    """Minimise risk at each point of a grid of limits on cost and sustainability.

    If time runs out, it returns what it has. If no portfolio exists, `conflict` says why.
    """
    usable = [i for i, supplier in enumerate(purchase.suppliers) if supplier.max_share >= TOKEN]
    order = sorted(usable, key=lambda i: _identity(purchase, i))
    nothing = Surface(purchase, "unknown", np.zeros((0, len(purchase.suppliers))))
    with Engine() as engine:
        linear = LinearModel(purchase, engine)
        part = clock.within(clock.left / 3)
        cheapest = linear.least(purchase.variable_costs, purchase.fixed_costs, part)
        if cheapest.shares is None and cheapest.proven:
            return replace(nothing, status="infeasible", conflict=explain(purchase, linear, clock))
        if cheapest.shares is None:
            return replace(nothing, out_of_time=True)
        greenest = linear.least(-purchase.scores, 0 * purchase.scores, part)
    ends = np.array(
        [cheapest.shares if e.shares is None else e.shares for e in (cheapest, greenest)]
    )
    found = _search(purchase.among(order), ends[:, order], clock)
    shares = np.zeros((len(found.shares), len(purchase.suppliers)))
    shares[:, order] = found.shares
    found = replace(found, purchase=purchase, shares=shares)
    if len(shares) and not (cheapest.proven and greenest.proven):
        return replace(found, status="feasible", out_of_time=True)
    return found


def _identity(purchase: Purchase, i: int) -> tuple[object, ...]:
    """Orders suppliers by their data, so that names and rows decide only between equal ones."""
    s, row = purchase.suppliers[i], purchase.risk.covariance[i]
    figures = (s.unit_cost, -s.sustainability, s.fixed_cost, s.min_share, -s.max_share)
    noisy = [float(f"{v:.9g}") for v in (-(s.service or 0.0), row[i], *sorted(row))]
    flags = sorted(quota.flag for quota in purchase.quotas if i in quota.members)
    return *figures, noisy, flags, s.name


def _search(purchase: Purchase, ends: Floats, clock: Clock) -> Surface:
    """`ends` holds the cheapest portfolio and the most sustainable one."""
    search = RiskSearch(purchase)
    known = np.packbits(ends > 0, axis=1)
    best = _tightest(search, purchase, ends, known)
    clock.activity = "Finding the ranges of cost and sustainability"
    part = clock.within(clock.left * (0.4 if purchase.grid > 30 else 0.7))
    worst, known, ranged = _loosest(search, purchase, best, known, part)
    clock.activity = "Finding the efficient portfolios"
    grid = EpsilonGrid(
        search, *(_steps(a, b, purchase.grid) for a, b in zip(best, worst, strict=True))
    )
    grid.solve(known, clock.within(0.95 * clock.left))

    shares = _tidied(purchase, search.shares(grid.points, grid.distinct(), clock))
    allowed = purchase.allows(shares).astype(bool)
    complete = ranged and bool(grid.proven.all())
    status = (
        "optimal" if complete and search.sound and allowed.all() and len(shares) else "feasible"
    )
    if status != "optimal":
        shares = np.vstack([shares, _tidied(purchase, ends)])
        shares = shares[purchase.allows(shares).astype(bool)]
    found = Surface(purchase, status, shares, float(grid.proven.mean()), not complete)
    units = search.units
    risk = found.risk / np.sqrt(units.variance)
    losses = (units.cost(found.cost), units.lack(found.sustainability), risk / 100)
    kept = non_dominated(np.round(np.column_stack(losses) / _SAME))
    return replace(found, shares=shares[kept], status=status if len(kept) else "unknown")


def _tightest(search: RiskSearch, purchase: Purchase, ends: Floats, sets: Sets) -> Floats:
    """The least cost and least lack, each eased by as much as rounding makes necessary."""
    units = search.units
    best = np.array([units.cost(purchase.cost(ends[0])), units.lack(ends[1] @ purchase.scores)])
    eased = np.r_[0.0, 10.0 ** np.arange(-11, -6)]
    for k in (0, 1):
        caps = np.full((len(eased), 2), _upper_bounds(search, purchase))
        caps[:, k] = np.minimum(best[k] + eased, caps[:, k])
        points = search.points(caps)
        search.try_sets(points, np.arange(len(eased)), sets[k], Clock())
        best[k] = caps[np.argmax(points.values < NONE), k]
    return best


def _upper_bounds(search: RiskSearch, purchase: Purchase) -> Floats:
    """A cost and a lack that no allowed portfolio exceeds."""
    fixed = np.sort(purchase.fixed_costs)[::-1][: purchase.max_suppliers].sum()
    dearest = min(purchase.budget, float(purchase.variable_costs.max() + fixed))
    return np.array([search.units.cost(dearest), search.units.lack(purchase.scores.min())])


def _loosest(
    search: RiskSearch, purchase: Purchase, best: Floats, known: Sets, clock: Clock
) -> tuple[Floats, Sets, bool]:
    """The worst cost and lack of an efficient portfolio, the sets met, and whether all is proven.

    The paper takes the worst of any portfolio, which can leave most of the grid with nothing new.
    The dearest efficient portfolio is on the front of the other two objectives, and likewise the
    least sustainable one, so those two fronts are traced.
    """
    upper_bounds, proven, met = _upper_bounds(search, purchase), True, [known]
    worst = best.copy()
    for k in (0, 1):
        caps = [np.array([bound]) for bound in upper_bounds]
        caps[k] = _steps(best[k], worst[k] if k else upper_bounds[k], max(purchase.grid, 100))
        front = EpsilonGrid(search, *caps)
        front.solve(np.unique(np.vstack(met), axis=0), clock.within(clock.left / (2 - k)))
        found = front.points.values < NONE
        worst = np.vstack([worst, front.points.figures[found]]).max(axis=0)
        met.append(front.points.sets[found])
        proven &= bool(front.proven.all())
    return np.minimum(worst, upper_bounds), np.unique(np.vstack(met), axis=0), proven


def _steps(tightest: float, loosest: float, intervals: int) -> Floats:
    if loosest - tightest < _SAME:
        return np.array([max(tightest, loosest)])
    return np.linspace(tightest, loosest, intervals + 1)


def _tidied(purchase: Purchase, shares: Floats) -> Floats:
    """Without rounding noise: 0.1, where the solver has 0.09999999999."""
    chosen = shares > TOKEN / 2
    np.clip(shares, purchase.least_shares, purchase.most_shares, out=shares)
    shares *= chosen
    return np.round(shares, 13, out=shares)
