"""A plan period by period: each stage's reward, and the value-to-go from it."""

import math
from dataclasses import dataclass

from xlportfolio.models.portfolio.plan import Plan, clean_sum
from xlportfolio.models.portfolio.utility import Utility


@dataclass(frozen=True)
class Stage:
    """One period's reward and value-to-go, in the units of the objective."""

    earned: float
    """This period's part of the objective: the utility of its starts, or its spend."""
    to_go: float
    """The objective from this period to the end, with the value of the money left then."""


def stages(plan: Plan, utility: Utility) -> list[Stage]:
    """One for each period. For an optimal plan, `to_go` is the value function along its path."""
    periods = range(len(plan.problem.periods))
    if plan.problem.options.min_cost:
        earned, final = [plan.net_spend(t) for t in periods], 0.0
    else:
        merits = [merit for c in plan.problem.criteria for merit in plan.merits(c, utility)]
        earned = [math.fsum(m.amount for m in merits if m.start == t) for t in periods]
        final = plan.objective(utility) - plan.utility(utility)
    return [Stage(earned[t], clean_sum([*earned[t:], final])) for t in periods]
