"""Why no portfolio exists: conditions that cannot hold together, and how far each must give."""

from dataclasses import dataclass

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.sourcing.linear import Condition, Linear
from xlportfolio.sourcing.problem import Purchase


@dataclass(frozen=True)
class Conflict:
    conditions: list[Condition]
    """Unless time ran out, the rest of them can hold without any one."""
    mends: dict[Condition, float | None]
    """Each condition whose easing alone gives a portfolio, with the tightest value that does."""
    finished: bool


def explain(purchase: Purchase, linear: Linear, clock: Clock) -> Conflict:
    clock.activity = "Finding the conflict"
    none = np.zeros(len(purchase.suppliers))
    dropped: list[Condition] = []
    for condition in linear.conditions:
        found = linear.least(none, none, clock, [*dropped, condition])
        if found.shares is None and found.proven:
            dropped.append(condition)
    conditions = [condition for condition in linear.conditions if condition not in dropped]
    mends: dict[Condition, float | None] = {}
    for condition in conditions:
        members = linear.members(condition.quota)
        of_x, of_y, sign = {
            "budget": (purchase.variable_costs, purchase.fixed_costs, 1),
            "service": (purchase.services, none, -1),
            "least": (none, members, -1),
            "most": (none, members, 1),
        }.get(condition.kind, (none, none, 0))
        shares = linear.least(sign * of_x, sign * of_y, clock, [condition]).shares
        if shares is not None:
            value = float(shares @ of_x + (shares > 0) @ of_y)
            count = purchase.counts[condition.quota]
            # A count that need not change was let through by the solver's tolerance elsewhere.
            if value != {"least": count.least, "most": count.most}.get(condition.kind):
                mends[condition] = value if sign else None
    return Conflict(conditions, mends, finished=clock.left > 0)
