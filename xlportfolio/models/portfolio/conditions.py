"""The base classes of everything that a plan must satisfy.

A condition has three forms: MILP constraints, a check of a plan in plain arithmetic, and words
for the user. The equations in subclasses use the variables of `Decisions`.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import ClassVar

from xlportfolio.models.portfolio.decisions import Decisions
from xlportfolio.models.portfolio.plan import Plan, at_most_zero, clean_sum
from xlportfolio.models.portfolio.problem import Problem
from xlportfolio.solver.model import Constraint, Expression, Terms, Variable, weighted
from xlportfolio.wording import money


@dataclass(frozen=True, eq=False)
class Condition(ABC):
    """A family of constraints that an IIS or a feasibility relaxation treats as one unit."""

    where: str = field(default="", kw_only=True)
    """The cell that states it."""
    timed: ClassVar[bool] = True
    """Whether it depends on when projects start, and not only on which do."""

    @abstractmethod
    def constraints(self, d: Decisions) -> Iterator[Constraint]:
        """Its rows in the MILP."""

    @abstractmethod
    def holds(self, plan: Plan) -> bool:
        """Whether the plan satisfies it, computed without the model or the solver."""

    @abstractmethod
    def describe(self, problem: Problem) -> str:
        """A clause, such as "Heat pump must be chosen"."""

    def untimed(self) -> "Condition | None":
        """The part of it that does not depend on start periods, or None if there is none."""
        return None if self.timed else self

    def cause(self, problem: Problem) -> str | None:
        """A sentence on why it is hard to meet, if there is more to say than its conflict shows."""
        return None

    def removal(self, problem: Problem) -> str:
        """An instruction that takes the condition away."""
        return f"switch off the rule that {self.describe(problem)}"


@dataclass(frozen=True, eq=False)
class Bound(Condition):
    """amount ≤ limit × base if `upper`, else amount ≥ limit × base.

    The base is 1, unless the limit is on a ratio such as a share or an average.
    """

    limit: float = field(kw_only=True)
    upper: bool = field(kw_only=True)

    @abstractmethod
    def amount_terms(self, d: Decisions) -> Terms:
        """The amount as a linear expression in the model's variables."""

    @abstractmethod
    def amount(self, plan: Plan) -> list[float]:
        """The amount's terms in a plan, unsummed so that the tolerance can follow their size."""

    @abstractmethod
    def subject(self, problem: Problem) -> str:
        """What is bounded, such as "the Waste target"."""

    def base_terms(self, d: Decisions) -> Terms | None:
        """The denominator of a ratio as a linear expression. None if the limit is absolute."""
        return None

    def base(self, plan: Plan) -> list[float]:
        """The terms of the denominator in a plan: [1.0] if the limit is absolute."""
        return [1.0]

    def show(self, value: float) -> str:
        """A value of the limit, formatted for a message."""
        return money(value)

    def moved(self, problem: Problem, limit: float) -> tuple[str, float]:
        """An instruction that relaxes it to `limit`, and what to type in its cell."""
        verb, old, new = "raise" if self.upper else "lower", self.show(self.limit), self.show(limit)
        return f"{verb} {self.subject(problem)} from {old} to {new}", limit

    @property
    def sign(self) -> int:
        """1 for ≤ and -1 for ≥, so that sign × (amount − limit × base) ≤ 0."""
        return 1 if self.upper else -1

    @property
    def side(self) -> str:
        """The inequality in words."""
        return "at most" if self.upper else "at least"

    def excess(self, d: Decisions, limit: float) -> Expression:
        """An expression that is 0 or less exactly when the amount is within `limit`."""
        amount, base = self.amount_terms(d), self.base_terms(d)
        if base is None:
            return weighted((self.sign * a, x) for a, x in amount) - self.sign * limit
        # In decimals, so that 1000.1 − 1000 is 0.1 and can cancel 999.9 − 1000.
        exact: dict[Variable, Decimal] = {}
        for factor, terms in ((Decimal(1), amount), (-Decimal(repr(limit)), base)):
            for a, x in terms:
                exact[x] = exact.get(x, Decimal(0)) + factor * Decimal(repr(a))
        sizes = {x: abs(limit * a) for a, x in base}
        return weighted(
            (self.sign * float(a), x) for x, a in exact.items() if abs(a) > 1e-14 * sizes.get(x, 0)
        )

    def constraints(self, d: Decisions) -> Iterator[Constraint]:
        yield self.excess(d, self.limit) <= 0

    def holds(self, plan: Plan) -> bool:
        terms = [*self.amount(plan), *(-self.limit * b for b in self.base(plan))]
        return at_most_zero([self.sign * term for term in terms], plan.noise)

    def reached(self, plan: Plan) -> float | None:
        """The plan's amount / base, or None if the base is 0 or less."""
        base = math.fsum(self.base(plan))
        return clean_sum(self.amount(plan)) / base if base > 0 else None

    def removal(self, problem: Problem) -> str:
        return f"remove {self.subject(problem)}"
