"""What the parts of the model share: which sites are open, and the balance of goods at each."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlportfolio.models.network.big_m import BigM, floats
from xlportfolio.models.network.parts.objective_terms import ObjectiveTerms
from xlportfolio.models.network.problem import Limit, Network
from xlportfolio.solver.arrays import ABSENT, ArrayModel, Numbers
from xlportfolio.solver.program import Flags, Floats


@dataclass(frozen=True)
class FirstStage:
    """Bounds on a design that several scenarios share. They are wide enough for any of them."""

    switchable: Flags
    most_area: Floats
    """By site."""
    most_vehicles: Floats
    """By site and mode."""


class Frame:
    """The model under construction, with the binaries open[i] and the flow-balance rows.

    The methods that return rows create them without terms, which the caller adds by `model.add`.
    """

    def __init__(
        self,
        network: Network,
        method: str | None,
        tight: bool,
        big_m: BigM,
        shared: FirstStage | None,
    ) -> None:
        self.network, self.tight, self.big_m, self.shared = network, tight, big_m, shared
        self.periods = len(network.periods)
        self.model = ArrayModel(labelled=not tight)
        self.objectives = ObjectiveTerms(network, method)
        usable = floats(site.status != "never" for site in network.sites)
        costly = shared.switchable if shared else costs_something_to_open(network)
        self.switchable = costly & (usable > 0)
        """Where opening is a real choice. Other usable sites are fixed open, and shown if used."""
        self.open = self.model.variables(usable, usable * ~self.switchable, whole=True)
        nothing = np.zeros((len(network.sites), len(network.products), self.periods))
        self.balance = self.model.rows(nothing, nothing)
        """By site, product and period: inflow − outflow = 0."""

    def each_period(self, values: ArrayLike) -> Floats:
        """A vector repeated along a new last axis of periods."""
        return np.repeat(np.asarray(values, dtype=float)[:, None], self.periods, axis=1)

    def at_most(self, limits: ArrayLike, labels: Iterable[Limit] | None = None) -> Numbers:
        """Rows whose terms are at most the limit. An infinite limit gives ABSENT."""
        return self.model.rows(most=limits, labels=labels)

    def at_most_if(
        self, switch: Numbers, limits: Floats, labels: Iterable[Limit] | None = None
    ) -> Numbers:
        """Rows whose terms are at most limit × switch."""
        finite = np.isfinite(limits)
        rows = self.model.rows(most=np.where(finite, 0.0, np.inf), labels=labels)
        self.model.add(rows, switch, -np.where(finite, limits, 0.0))
        return rows

    def at_least_if(
        self, switch: Numbers, limits: Floats, labels: Iterable[Limit] | None = None
    ) -> Numbers:
        """Rows whose terms are at least limit × switch."""
        rows = self.model.rows(np.where(limits > 0, 0.0, -np.inf), labels=labels)
        self.model.add(rows, switch, -limits)
        return rows

    def only_if_open(self, columns: Numbers, most: Floats, sites: Numbers) -> None:
        """The big-M rows x ≤ most × open[site], for the sites that are `switchable`."""
        needed = self.switchable[sites] & (columns != ABSENT)
        self.model.add(self.at_most_if(self.open[sites], np.where(needed, most, np.inf)), columns)

    def capacity(self, limits: Floats, upper_bounds: Floats) -> Floats:
        """The limits that are tighter than their big-M, and so need a row. Others become inf."""
        return np.where(limits < upper_bounds, limits, np.inf)


def costs_something_to_open(network: Network) -> Flags:
    """By site, whether being open brings any cost, impact, job or duty."""
    sites = network.sites
    costs = floats(
        bool(s.fixed_cost or s.investment or s.jobs or s.min_area or s.min_flow)
        or s.parent is not None
        or i in network.parts
        or ("site", i, None) in network.footprints.rates
        for i, s in enumerate(sites)
    )
    costs[[offer.site for offer in network.offers if offer.least]] = 1
    costs[[store.site for store in network.stores if store.least or store.opening]] = 1
    costs[[line.site for line in network.lines if line.status == "must"]] = 1
    return costs > 0
