"""The states at the end of the horizon: their feasibility, cost and shortfall from targets."""

import numpy as np

from xlportfolio.models.portfolio.conditions import Condition
from xlportfolio.models.portfolio.dynamic.states import Flags, Keys, StateEncoding
from xlportfolio.models.portfolio.formulation import formulate
from xlportfolio.models.portfolio.problem import COST, COUNT, Problem
from xlportfolio.models.portfolio.utility import Utility
from xlportfolio.solver.program import NOISE, Floats


class TerminalStates:
    """Evaluates untimed conditions on keys from their own MILP rows, so that any new kind works."""

    def __init__(
        self, problem: Problem, encoding: StateEncoding, conditions: list[Condition]
    ) -> None:
        self._problem, self._encoding = problem, encoding
        d = formulate(problem, conditions)
        self._rows = d.model.compile().only_rows(d.model.rows(conditions))
        column = d.model.column
        self._chosen = {column(x): j for j, x in enumerate(d.chosen)}
        self._times = {column(x): j for j, x in enumerate(d.times)}
        # A total counts a synergy alike in every period, so its first variable stands for all.
        self._earned = {column(y[0]): synergy for synergy, y in d.earned if y}
        self._implied = {column(each) for _, y in d.earned for each in y[1:]}

    @property
    def supported(self) -> bool:
        """False if a condition depends on start periods, which a terminal state does not hold."""
        return set(self._rows.column.tolist()) <= {
            *self._chosen,
            *self._times,
            *self._earned,
            *self._implied,
        }

    def _variable(self, keys: Keys, column: int) -> Keys | Flags:
        if column in self._times:
            return self._encoding.count(keys, self._times[column])
        if column in self._chosen:
            return self._encoding.count(keys, self._chosen[column]) > 0
        return self._encoding.earned(keys, self._earned[column])

    def allowed(self, keys: Keys) -> Flags:
        """Whether each state satisfies the conditions, and has its projects' last starts marked."""
        encoding, rows = self._encoding, self._rows
        feasible = np.ones(len(keys), dtype=bool)
        for j in filter(encoding.declares_last, range(len(self._problem.projects))):
            feasible &= encoding.is_over(keys, j) == (encoding.count(keys, j) > 0)
        for row in range(rows.n_rows):
            left, entries = keys[feasible], rows.row == row
            level, size = np.zeros(len(left)), np.full(len(left), rows.row_size[row])
            for column, a in zip(
                rows.column[entries].tolist(), rows.value[entries].tolist(), strict=True
            ):
                if column not in self._implied:
                    term = a * self._variable(left, column)
                    level, size = level + term, size + np.abs(term)
            slack = NOISE * size
            feasible[feasible] = (level <= rows.row_upper[row] + slack) & (
                level >= rows.row_lower[row] - slack
            )
        return feasible

    def total(self, keys: Keys, measure: str) -> Floats:
        """Each state's sum of COUNT, COST or a criterion at the estimates, with synergies."""
        found = self.synergies(keys, measure)
        for j, project in enumerate(self._problem.projects):
            own = {COUNT: 1.0, COST: project.cost}
            found += {**project.values, **own}[measure] * self._encoding.count(keys, j)
        return found

    def synergies(self, keys: Keys, measure: str) -> Floats:
        """What each state's earned synergies add to COST or a criterion."""
        found = np.zeros(len(keys))
        for synergy in self._problem.synergies:
            if synergy.applies_to == measure:
                found += synergy.value * self._encoding.earned(keys, synergy)
        return found

    def cost(self, keys: Keys) -> Floats:
        """Each state's total spend, with synergies."""
        return self.total(keys, COST)

    def shortfall(self, keys: Keys, utility: Utility) -> Floats:
        """Each state's `Plan.weighted_shortfall`: 0 unless targets are soft."""
        found = np.zeros(len(keys))
        for c in self._problem.targets if self._problem.options.soft_targets else ():
            count = self.total(keys, COUNT) if c.average else np.ones(len(keys))
            result = self.total(keys, c.name) / np.maximum(count, 1)
            short = np.maximum(c.sign * ((c.target or 0.0) - result), 0)
            found += np.where(count > 0, utility.shortfall_rate(c) * short, c.weight)
        return found
