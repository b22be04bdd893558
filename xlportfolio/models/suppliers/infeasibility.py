"""Why no portfolio exists: conditions that cannot hold together, and how far each must give."""

from dataclasses import dataclass

import numpy as np

from xlportfolio.clock import Clock, OutOfTimeError
from xlportfolio.models.suppliers.linear import LinearModel, Requirement
from xlportfolio.models.suppliers.problem import Purchase
from xlportfolio.solver.milp.iis import IISFinder


@dataclass(frozen=True)
class Infeasibility:
    """An IIS of the purchase's requirements, and the single changes that restore feasibility."""

    conditions: list[Requirement]
    """Unless time ran out, the rest of them can hold without any one."""
    repairs: dict[Requirement, float | None]
    """Each condition whose easing alone gives a portfolio, with the tightest value that does."""
    finished: bool


def explain(purchase: Purchase, linear: LinearModel, clock: Clock) -> Infeasibility:
    """Find an IIS, and relax each of its members in turn. The purchase must be infeasible."""
    clock.activity = "Finding the conflict"
    none = np.zeros(len(purchase.suppliers))

    def satisfied(kept: set[Requirement], clock: Clock) -> set[Requirement] | None:
        found = linear.least(none, none, clock, [c for c in linear.conditions if c not in kept])
        if found.shares is None and not found.proven:
            raise OutOfTimeError
        return None if found.shares is None else kept

    finder = IISFinder(linear.conditions[::-1], satisfied, linear.engine)
    conditions = finder.conflict(clock, smallest=False).families[::-1]
    repairs: dict[Requirement, float | None] = {}
    for condition in conditions:
        members = linear.members(condition.position)
        of_x, of_y, sign = {
            "budget": (purchase.variable_costs, purchase.fixed_costs, 1),
            "service": (purchase.services, none, -1),
            "least": (none, members, -1),
            "most": (none, members, 1),
        }.get(condition.kind, (none, none, 0))
        shares = linear.least(sign * of_x, sign * of_y, clock, [condition]).shares
        if shares is not None:
            value = float(shares @ of_x + (shares > 0) @ of_y)
            count = purchase.counts[condition.position]
            # A count that need not change was let through by the solver's tolerance elsewhere.
            if value != {"least": count.least, "most": count.most}.get(condition.kind):
                repairs[condition] = value if sign else None
    return Infeasibility(conditions, repairs, finished=clock.left > 0)
