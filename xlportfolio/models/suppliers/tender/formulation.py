"""The tender as a MILP: a binary for each supplier and price tier, and a quantity in each tier."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.models.suppliers.risk import Floats
from xlportfolio.models.suppliers.tender.problem import Tender
from xlportfolio.solver.arrays import ArrayModel, power_of_two
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import Task

_EXACT = 1e-9
_ROUNDING = 0.5
"""Seconds for making quantities whole, even after the time limit."""
_NEARBY = 10
"""Units by which that may move a quantity. With no such bound, HiGHS rounds poorly."""
_SPARE = 0.95
"""The part of the gap that the search may use. The rest is for whole units."""

MANY_TIERS = 400
"""From so many on, a search starts among the suppliers that the relaxation uses."""
_KERNELS = ((0.3, 200), (1e-6, 1000))
"""How much of a supplier the relaxation must choose, and the nodes for searching among those."""
_KERNEL_GAP = 5e-4

Limits = tuple[tuple[Floats, float], ...]
"""Vectors over the columns, each with the most that it may come to."""


@dataclass(frozen=True, eq=False)
class Solved:
    """A checked order or None, and a lower bound that is infinite if there is no order."""

    quantities: Floats | None = None
    value: float = math.inf
    bound: float = -math.inf
    out_of_time: bool = False

    @property
    def gap(self) -> float:
        """As a share of the value. It is 0 for a proof, also of there being no order."""
        if self.value <= self.bound + _EXACT * max(abs(self.bound), 1.0) > -math.inf:
            return 0.0
        return (
            (self.value - self.bound) / abs(self.value) if 0 < self.value < math.inf else math.inf
        )


_NOTHING = Solved()


class TenderModel:
    """Objectives and limits are vectors over its columns, such as `cost` and `losses`."""

    def __init__(self, tender: Tender, engine: Engine) -> None:
        self._tender, self._engine, purchase = tender, engine, tender.purchase
        tiers = np.array(_tiers(tender), float).reshape(-1, 5)
        self._least, self._most, price, needed = tiers[:, 1:].T
        self._quote = quote = tiers[:, 0].astype(int)
        self._seller = seller = np.array([q.supplier for q in tender.quotes], int)[quote]
        item = np.array([q.item for q in tender.quotes], int)[quote]

        model, ones = ArrayModel(labelled=False), np.ones(len(purchase.suppliers))
        self._chosen = chosen = model.variables(ones, whole=True)
        self._tier = tier = model.variables(np.ones(len(quote)), whole=True)
        self._amount = amount = model.variables(self._most)
        for ends, rows in (
            (self._most, model.rows(most=0 * price)),
            (self._least, model.rows(np.where(needed, 0, -np.inf))),
        ):
            model.add(rows, amount)
            model.add(rows, tier, -ends)
        one_tier = model.rows(most=np.zeros(len(tender.quotes)))
        model.add(one_tier[quote], tier)
        model.add(one_tier, chosen[[q.supplier for q in tender.quotes]], -1.0)
        demands = [each.demand for each in tender.items]
        model.add(model.rows(demands, demands)[item], amount)
        sources = [
            each.min_suppliers if each.min_suppliers > 1 else -np.inf for each in tender.items
        ]
        model.add(model.rows(sources)[item], tier)
        limited = np.where(tender.most_units < purchase.demand, 0, np.inf)
        for ends, rows in (
            (tender.least_units, model.rows(0 * ones)),
            (tender.most_units, model.rows(most=limited)),
        ):
            model.add(rows[seller], amount)
            model.add(rows, chosen, -ends)
        for quota in purchase.counts:
            row = model.rows([quota.least], np.inf if quota.most is None else quota.most)
            model.add(row, chosen[sorted(quota.members)])
        program = model.compile()
        program.integer[tier] = needed > 0

        self.cost = np.concatenate([purchase.fixed_costs, 0 * price, price])
        self.losses = np.array([self.by_unit(each) for each in tender.unit_losses.T])
        if math.isfinite(purchase.budget):
            program = program.with_row(self.cost, purchase.budget)
        if purchase.min_service:
            program = program.with_row(self.by_unit(purchase.min_service - purchase.services), 0)
        self.program = program

    def by_unit(self, figures: Floats) -> Floats:
        """The sum over all units of their supplier's figure."""
        vector = np.zeros(len(self._chosen) + 2 * len(self._tier))
        vector[self._amount] = figures[self._seller]
        return vector

    def count(self, members: frozenset[int]) -> Floats:
        """How many of these suppliers are chosen."""
        return np.isin(np.arange(self.program.n_columns), list(members)).astype(float)

    def columns(self, quantities: Floats) -> Floats:
        """The solution vector of an order."""
        amounts = quantities[self._quote]
        inside = (amounts >= self._least) & (amounts <= self._most)
        return np.concatenate([quantities @ self._tender.sellers > 0, inside, inside * amounts])

    def least(
        self,
        objective: Floats,
        clock: Clock,
        limits: Limits = (),
        known: Solved = _NOTHING,
        gap: float = 0.0,
    ) -> Solved:
        """Minimise, improving on what is `known` within the same limits.

        Quantities are first continuous, since once the tiers are chosen they are mostly whole.
        """
        program, best = self.program, known
        for vector, most in limits:
            program = program.with_row(vector, most) if vector.any() else program
        scale = float(power_of_two(np.abs(objective[self._amount]).max(initial=0)))
        task = Task(program, objective / scale, gap=gap * _SPARE, no_restarts=True)
        seen = clock.observed(lambda value, bound: clock.observe(value * scale, bound * scale))

        def improved(x: Floats | None) -> Solved:
            quantities = None if x is None else self._checked(x, limits)
            if quantities is None or (value := objective @ self.columns(quantities)) >= best.value:
                return best
            return replace(best, quantities=quantities, value=float(value))

        def rounded(x: Floats) -> Floats | None:
            tiers = whole.fixed(program.integer, x.round())
            lower, upper = x.round() - _NEARBY, x.round() + _NEARBY
            box = replace(tiers, lower=tiers.lower.clip(lower), upper=tiers.upper.clip(max=upper))
            return self._engine.run(replace(task, program=box, nodes=50), Clock(_ROUNDING)).x

        integer = program.integer.copy()
        integer[self._amount] = True
        whole = replace(program, integer=integer)
        if len(self._tier) >= MANY_TIERS:
            bound, start = self._kernel_search(task, clock)
            best = replace(best, bound=max(best.bound, bound * scale))
            best = best if start is None else improved(rounded(start))
            if best.gap <= gap or not clock.left:
                return replace(best, out_of_time=best.gap > gap)
        for each, strict in ((program, False), (whole, False), (whole, True)):
            warm = None if best.quantities is None else self.columns(best.quantities)
            attempt = replace(task, program=each, warm_start=warm, strict=strict)
            found = self._engine.run(attempt, seen)
            if found.bound < math.inf or best.quantities is None:
                best = replace(best, bound=max(best.bound, found.bound * scale))
            best = improved(found.x)
            if found.x is not None and best.gap > gap and each is program:
                best = improved(rounded(found.x))
            if best.gap <= gap or not found.finished:
                return replace(best, out_of_time=best.gap > gap)
        return best

    def _kernel_search(self, task: Task, clock: Clock) -> tuple[float, Floats | None]:
        """The relaxation's bound, and a good solution. With limits, HiGHS is slow to find one."""
        relaxed, start = self._engine.run(replace(task, relaxed=True), clock), None
        if relaxed.x is None:
            return -math.inf, None
        for least, nodes in _KERNELS:
            kept = relaxed.x[self._chosen] > least
            free = np.concatenate([kept, kept[self._seller], kept[self._seller]])
            short = replace(task, gap=max(task.gap / 2, _KERNEL_GAP), nodes=nodes, warm_start=start)
            found = self._engine.run(short.restricted(free, np.zeros(len(free))), clock)
            if found.x is not None:
                start = np.zeros(len(free))
                start[free] = found.x
        return relaxed.bound, start

    def _checked(self, x: Floats, limits: Limits) -> Floats | None:
        summed = np.bincount(self._quote, x[self._amount], len(self._tender.quotes))
        quantities = summed.round().astype(float)
        if not self._tender.allows(quantities):
            return None
        x = self.columns(quantities)
        fine = all(vector @ x <= most + _EXACT * max(abs(most), 1) for vector, most in limits)
        return quantities if fine else None


def _tiers(tender: Tender) -> list[tuple[int, float, float, float, bool]]:
    """Each tier that can be ordered: its quote, least and most units, price, and need of a binary.

    A first tier with no least order needs none if prices only fall, unless sources are counted:
    moving its units to a later tier that is in use never costs more.
    """
    tiers: list[tuple[int, float, float, float, bool]] = []
    for k, quote in enumerate(tender.quotes):
        item = tender.items[quote.item]
        most = math.floor(min(quote.capacity, item.most_each, tender.most_units[quote.supplier]))
        falls = all(a >= b for a, b in pairwise(quote.prices))
        for least, beyond, price in zip(
            quote.breaks, (*quote.breaks[1:], math.inf), quote.prices, strict=True
        ):
            if max(least, 1) <= min(beyond - 1, most):
                needed = least > 1 or item.min_suppliers > 1 or not falls
                tiers.append((k, max(least, 1), min(beyond - 1, most), price, needed))
    return tiers
