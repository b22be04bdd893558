"""The conditions without risk, which are linear: the extremes of the surface, and conflicts."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.models.suppliers.problem import TOKEN, Purchase
from xlportfolio.models.suppliers.risk import Floats
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import Task
from xlportfolio.solver.model import Model, total, weighted

_SIZE = 512.0
"""The size that rows and objectives are brought to. It makes the solver's tolerances finer."""


class Requirement(NamedTuple):
    """The label of a family of rows that the user has set, and that an IIS can name."""

    kind: Literal[
        "budget",
        "service",
        "least",
        "most",
        "min share",
        "max share",
        "capacity",
        "least order",
        "item share",
        "item sources",
    ]
    position: int = 0
    """For `least` and `most`, in `Purchase.counts`. For the last four, that of a tender's item."""


OF_AN_ITEM = ("capacity", "least order", "item share", "item sources")


@dataclass(frozen=True, eq=False)
class Extreme:
    """The shares that minimise one linear objective, or None if none were found."""

    shares: Floats | None
    proven: bool
    """Nothing is better; or with no shares, no portfolio exists."""


class LinearModel:
    """The purchase as a MILP without risk: a share x and a binary y for each supplier."""

    def __init__(self, purchase: Purchase, engine: Engine) -> None:
        self._purchase, self.engine, self._model = purchase, engine, Model()
        self.conditions: list[Requirement] = []
        """Those that the user has set, and could change."""
        model, size = self._model, len(purchase.suppliers)
        x = [model.continuous(1) for _ in range(size)]
        y = [model.integer() for _ in range(size)]
        self._variables = [*x, *y]
        model.require("demand", [_SIZE * total(x) == _SIZE])
        model.require("chosen", (x[i] <= y[i] for i in range(size)))
        model.require("chosen", (_SIZE * x[i] >= _SIZE * TOKEN * y[i] for i in range(size)))
        for i, unit in enumerate(np.eye(size)):
            if purchase.most_shares[i] < 1:
                self._limit(Requirement("max share"), unit, -purchase.most_shares[i] * unit, 0)
            if purchase.least_shares[i] > TOKEN:
                self._limit(Requirement("min share"), -unit, purchase.least_shares[i] * unit, 0)
        none = np.zeros(size)
        if math.isfinite(purchase.budget):
            over = purchase.variable_costs - purchase.budget
            self._limit(Requirement("budget"), over, purchase.fixed_costs, 0)
        if purchase.min_service:
            self._limit(Requirement("service"), purchase.min_service - purchase.services, none, 0)
        for q, quota in enumerate(purchase.counts):
            members = self.members(q)
            if quota.least > (q == 0):
                self._limit(Requirement("least", q), none, -members, -quota.least)
            if quota.most is not None:
                self._limit(Requirement("most", q), none, members, quota.most)

    def members(self, quota: int) -> Floats:
        """1 for each supplier in `Purchase.counts[quota]`, and 0 for the others."""
        flags = np.zeros(len(self._purchase.suppliers))
        flags[sorted(self._purchase.counts[quota].members)] = 1
        return flags

    def _limit(self, condition: Requirement, of_x: Floats, of_y: Floats, most: float) -> None:
        row = np.concatenate([of_x, of_y])
        scale = _SIZE / (np.abs(row).max() or 1.0)
        terms = zip((row * scale).tolist(), self._variables, strict=True)
        self._model.require(condition, [weighted(terms) <= most * scale])
        if condition not in self.conditions:
            self.conditions.append(condition)

    def least(
        self, of_x: Floats, of_y: Floats, clock: Clock, without: Collection[Requirement] = ()
    ) -> Extreme:
        """Minimise a weighted sum of the shares and of being chosen."""
        program = self._model.compile().without_rows(self._model.rows(without))
        cost = np.concatenate([of_x - of_x.min(), of_y])
        task = Task(program, cost * _SIZE / (np.abs(cost).max() or 1.0), strict=True)
        found = self.engine.run(task, clock)
        if found.x is None:
            return Extreme(None, found.finished)
        # Solved again with the suppliers fixed, the shares are a vertex, free of the tolerances.
        size, whole = len(of_x), program.integer
        fixed = replace(
            program,
            lower=np.where(whole, found.x.round(), 0.0),
            upper=np.where(whole, found.x.round(), 1.0),
        )
        exact = self.engine.run(replace(task, program=fixed, relaxed=True), Clock(5)).x
        shares = (found.x if exact is None else exact)[:size]
        return Extreme(np.where(found.x[size:] > 0.5, shares, 0.0), found.finished)
