"""Results as linear terms in the MILP's variables, with overlaps.

An overlap takes a share of project j's result while k runs, which is a product of two decisions.
It gets a variable for each pair of starts, both[t][u] = size[j][t] × start[k][u], held by the rows
of a transportation problem. That serves every measure and period at once, and its LP relaxation is
much tighter than a product for each period would give.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from xlportfolio.models.portfolio.over_time.economics import last_period
from xlportfolio.models.portfolio.problem import COST, NPV, SAVING, Criterion
from xlportfolio.solver.model import Constraint, Terms, Variable, total
from xlportfolio.solver.program import Floats

if TYPE_CHECKING:
    from xlportfolio.models.portfolio.decisions import Decisions


class ResultTerms:
    """Adds the variables of the overlaps to the model, and gives each result's terms.

    With `integral`, those that can only be 0 or 1 are declared so, as an exact front needs.
    """

    def __init__(self, d: "Decisions", integral: bool) -> None:
        self._d, self._problem = d, d.problem
        pairs = {(j, k): None for o in d.problem.overlaps for j in o.projects for k in o.others}
        self._both = {(j, k): self._product(j, k, integral) for j, k in pairs}

    def _product(self, j: int, k: int, integral: bool) -> list[list[Variable]]:
        d = self._d
        whole = integral and not self._problem.projects[j].scalable
        both = [
            [d.model.integer() if whole else d.model.continuous(1) for _ in d.start[k]]
            for _ in d.start[j]
        ]

        def rows(starts: Sequence[int]) -> Iterator[Constraint]:
            """For starts of j of which one at most is made. k has one start at most."""
            for t in starts:
                yield total(both[t]) <= d.size[j][t]
            for u, start in enumerate(d.start[k]):
                yield total(both[t][u] for t in starts) <= start
            own = total(d.size[j][t] for t in starts)
            yield total(x for t in starts for x in both[t]) >= own + d.chosen[k] - 1

        every = range(len(both))
        for starts in [[t] for t in every] if d.repeatable(j) else [list(every)]:
            d.model.require("overlap", rows(starts))
        return both

    @cached_property
    def _length(self) -> int:
        """The number of periods until the last result."""
        problem, last = self._problem, len(self._problem.periods) - 1
        ends = (last_period(problem, project, last) for project in problem.projects)
        return max(len(problem.horizon), *ends)

    @cached_property
    def _discount(self) -> Floats:
        return np.array([self._problem.options.discount(s) for s in range(self._length)])

    @cached_property
    def _running(self) -> list[Floats]:
        """For each project: by start and period, the part of the period in which it runs."""
        found, periods = [], np.arange(self._length)
        for project, starts in zip(self._problem.projects, self._d.start, strict=True):
            from_first = np.array([0.0, *(project.running(0, s) for s in range(self._length))])
            found.append(from_first[np.maximum(periods - np.arange(len(starts))[:, None] + 1, 0)])
        return found

    def of(self, criterion: Criterion, projects: Iterable[int], discounted: bool = False) -> Terms:
        """What these projects add to a criterion or a milestone, without synergies."""
        if not criterion.over_time:
            return self._once(criterion, projects, discounted)
        if criterion.worked_out == NPV:
            members = list(projects)
            return [
                *self._flow(SAVING, self._discount, members),
                *self.carbon_value(members),
                *self._outlay(members),
            ]
        periods = np.arange(self._length)
        counted = periods < len(self._problem.horizon)
        if criterion.part:
            counted = periods == criterion.part[1]
        weights = np.where(counted, self._discount if discounted else 1.0, 0.0)
        return self._flow(criterion.whole, weights, projects)

    def by_measure(self, criterion: Criterion, project: int) -> dict[str, Terms]:
        """What one project adds to a criterion, by the listed figure that it is in step with."""
        found = {criterion.whole: self.of(criterion, [project])}
        if criterion.worked_out == NPV:
            found[SAVING] = self._flow(SAVING, self._discount, [project])
            found[COST] = self._outlay([project])
            found[self._problem.pathway.carbon or ""] = self.carbon_value([project])
        return found

    def carbon_value(self, projects: Iterable[int]) -> Terms:
        """The part of their NPV that is the price of the carbon saved."""
        pathway = self._problem.pathway
        if not (pathway.carbon and any(pathway.prices.values())):
            return []
        prices = np.array([pathway.price(s) for s in range(self._length)])
        sign = self._problem.criterion(pathway.carbon).sign
        return self._flow(pathway.carbon, sign * prices * self._discount, projects)

    def _outlay(self, projects: Iterable[int]) -> Terms:
        terms = []
        for j in projects:
            profile, discount = self._problem.projects[j].uses[COST], self._problem.options.discount
            at_start = sum(amount * discount(lag) for lag, amount in enumerate(profile))
            terms += [(-at_start * discount(t), x) for t, x in enumerate(self._d.size[j])]
        return terms

    def _flow(self, measure: str, weights: Floats, projects: Iterable[int]) -> Terms:
        """Σ_s weights[s] × the result of period s."""
        terms: Terms = []
        losses = self._problem.losses(measure)
        for j in projects:
            results = self._running[j] * weights * self._problem.projects[j].rates.get(measure, 0)
            terms += zip(results.sum(axis=1).tolist(), self._d.size[j], strict=True)
            for k, share in losses.get(j, ()):
                lost = -share * results @ (self._running[k] > 0).T
                for amounts, both in zip(lost.tolist(), self._both[j, k], strict=True):
                    terms += zip(amounts, both, strict=True)
        return terms

    def _once(self, criterion: Criterion, projects: Iterable[int], discounted: bool) -> Terms:
        d, terms, losses = self._d, [], self._problem.losses(criterion.name)
        for j in projects:
            project = self._problem.projects[j]
            value, sized = (
                project.values[criterion.name],
                project.scalable and not criterion.average,
            )
            if not (discounted or sized or j in losses):
                terms.append((value, d.times[j]))
                continue
            for t, x in enumerate(d.size[j] if sized else d.start[j]):
                amount = value * (self._problem.options.discount(t) if discounted else 1.0)
                terms.append((amount, x))
                for k, share in losses.get(j, ()):
                    terms += ((-share * amount, both) for both in self._both[j, k][t])
        return terms
