"""The accounts of a shared design, as the probability-weighted mean of those of its scenarios."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from xlportfolio.models.network.accounts import Accounts
from xlportfolio.models.network.problem import Network

K = TypeVar("K")


class ExpectedAccounts(Accounts):
    """Every figure is an expectation, since all that `Accounts` derives is linear in its entries.

    Its `plan` has the shared design with the mean quantities. It is for showing, and is no plan
    that any one scenario follows.
    """

    def __init__(self, network: Network, outcomes: Sequence[tuple[float, Accounts]]) -> None:
        def mean(of: Callable[[Accounts], Mapping[K, float]]) -> dict[K, float]:
            totals: dict[K, float] = defaultdict(float)
            for probability, accounts in outcomes:
                for key, amount in of(accounts).items() if probability else ():
                    totals[key] += probability * amount
            return {key: float(f"{total:.13g}") for key, total in totals.items()}

        def by_period(of: Callable[[Accounts], list[float]]) -> list[float]:
            return [math.fsum(p * of(each)[t] for p, each in outcomes) for t in self._periods]

        first = outcomes[0][1]
        self._network, self._periods = network, range(len(network.periods))
        self.plan = replace(
            first.plan,
            network=network,
            bought=mean(lambda each: each.plan.bought),
            sold=mean(lambda each: each.plan.sold),
            made=mean(lambda each: each.plan.made),
            stock=mean(lambda each: each.plan.stock),
            returned=mean(lambda each: each.plan.returned),
            flows=mean(lambda each: each.plan.flows),
            trips=mean(lambda each: each.plan.trips),
        )
        self.investment = first.investment
        self.running = mean(lambda each: each.running)
        self.jobs = mean(lambda each: each.jobs)
        self.emissions = mean(lambda each: each.emissions)
        self.flow_costs = mean(lambda each: each.flow_costs)
        self.trip_costs = mean(lambda each: each.trip_costs)
        self.revenue = by_period(lambda each: each.revenue)
        self.carbon = by_period(lambda each: each.carbon)
