"""The states that a good plan can reach, with the decisions that lead from one to the next.

A period's decision is taken one project at a time. Histories that reach the same state merge at
once, so the work grows with the number of states, and not with states times sets of projects.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlportfolio.clock import Clock
from xlportfolio.models.portfolio.bounds import capacities
from xlportfolio.models.portfolio.dynamic.regrets import Regrets
from xlportfolio.models.portfolio.dynamic.states import Flags, Keys, StateEncoding
from xlportfolio.models.portfolio.problem import COST, Problem
from xlportfolio.models.portfolio.rules import After
from xlportfolio.models.portfolio.statuses import Openings
from xlportfolio.models.portfolio.utility import Utility
from xlportfolio.solver.program import NOISE, Floats, Indices

MOST_STATES = 4_000_000
MOST_IN_ALL = 70_000_000
"""States at one time, and over all steps. Together they keep memory near 1 GB."""


class StateSpaceTooLargeError(Exception):
    """Its text says why, as a clause."""


@dataclass(frozen=True)
class Move:
    """One action, applied to all states of a step: make the `start`, or with None make none."""

    leads_to: Indices
    """For each state, the next one, or -1 where the move is not possible."""
    start: tuple[int, int] | None = None
    gain: float | Floats = 0.0
    """The discounted utility that it earns, as one number or one for each state."""


@dataclass(frozen=True)
class _Candidates:
    possible: Flags
    keys: Keys
    used: NDArray[np.float64]
    regret: Floats


class Graph:
    """The layered state graph. After `build`, `keys` are the terminal states.

    `steps` has the moves of each layer, of which the first starts nothing. With `regrets`, a state
    is left out if every way to it has more regret than `reach`.
    """

    def __init__(
        self,
        problem: Problem,
        encoding: StateEncoding,
        openings: Openings,
        utility: Utility,
        regrets: Regrets | None = None,
        reach: float = np.inf,
    ) -> None:
        self._regrets, self._reach, self._regret = regrets, reach, np.zeros(1)
        self._problem, self._encoding = problem, encoding
        self._openings, self._utility = openings, utility
        self._limits = {(c.resource, c.periods[-1]): c.limit for c in capacities(problem)}
        self._resources = list(dict.fromkeys(resource for resource, _ in self._limits))
        self._carried = np.array(
            [r == COST and problem.options.carry_over for r in self._resources], dtype=bool
        )
        self.keys: Keys = np.zeros(1, dtype=np.int64)
        self._used = np.zeros((len(self._resources), 1))
        self.steps: list[list[Move]] = []
        self.states_by_period: list[int] = []
        self._size = 0

    def build(self, clock: Clock) -> None:
        """Enumerate the states. Raises StateSpaceTooLargeError past a size or time limit."""
        for t in range(len(self._problem.periods)):
            self.states_by_period.append(len(self.keys))
            open_now = [j for j, periods in enumerate(self._openings.allowed) if t in periods]
            for i, j in enumerate(open_now):
                clock.beat()
                if clock.left <= 0:
                    raise StateSpaceTooLargeError("it would take too much of the time limit")
                self._decide(j, t, self._room(t, open_now[i + 1 :]))
            self._close(t)

    def _room(self, t: int, undecided: list[int]) -> Floats:
        """The most that may be used by now, given the income that this period could still bring."""
        rooms = []
        for resource in self._resources:
            amounts = [self._problem.projects[j].uses[resource][0] for j in undecided]
            amounts += [
                s.value
                for s in self._problem.synergies
                if s.applies_to == resource and set(s.projects) & set(undecided)
            ]
            limit = self._limits.get((resource, t), np.inf)
            income = sum(
                min(a, 0) for project in self._problem.projects for a in project.uses[resource]
            )
            rooms.append(
                limit - sum(min(amount, 0) for amount in amounts) + 2 * NOISE * (limit - income)
            )
        return np.array(rooms).reshape(-1, 1)

    def _decide(self, j: int, t: int, room: Floats) -> None:
        may_skip = (j, t) not in self._openings.forced
        regret = self._regret_after(j, t, False, self.keys)
        skip = _Candidates(np.full(len(self.keys), may_skip), self.keys, self._used, regret)
        options = [(skip, 0.0), *self._starts(j, t)]
        maps = self._merge([candidates for candidates, _ in options], room)
        starts = [None, *[(j, t)] * (len(options) - 1)]
        self.steps.append(
            [
                Move(m, start, gain)
                for m, start, (_, gain) in zip(maps, starts, options, strict=True)
            ]
        )

    def _starts(self, j: int, t: int) -> Iterator[tuple[_Candidates, float | Floats]]:
        encoding, project = self._encoding, self._problem.projects[j]
        possible = encoding.count(self.keys, j) < min(
            project.repeats, len(self._openings.allowed[j])
        )
        if encoding.declares_last(j):
            possible &= ~encoding.is_over(self.keys, j)
        for rule in self._problem.rules:
            for k in rule.needs if isinstance(rule, After) and j in rule.projects else ():
                possible &= encoding.has_finished(self.keys, k)
        for last in (False, True) if encoding.declares_last(j) else (False,):
            keys = encoding.after_start(self.keys, j, last)
            used = self._used + np.array([project.uses[r][0] for r in self._resources]).reshape(
                -1, 1
            )
            gain: float | Floats = self._utility.of_project[j]
            for synergy in self._problem.synergies:
                if j in synergy.projects:
                    earned = encoding.earned(keys, synergy)
                    gain = gain + earned * self._utility.of_synergy(synergy)
                    if synergy.applies_to == COST and COST in self._resources:
                        used[self._resources.index(COST)] += earned * synergy.value
            regret = self._regret_after(j, t, True, keys)
            yield _Candidates(possible, keys, used, regret), gain * self._utility.discount(t)

    def _regret_after(self, j: int, t: int, starts: bool, keys: Keys) -> Floats:
        if not (regrets := self._regrets):
            return self._regret
        regret: Floats = self._regret + (regrets.start if starts else regrets.skip)[j, t]
        if t == max(self._openings.allowed[j]):
            regret += regrets.unmade[j] * (regrets.most[j] - self._encoding.count(keys, j))
        return regret

    def _close(self, t: int) -> None:
        """Check the period's limits, and charge the next one for the projects that are running."""
        within = np.asarray((self._used <= self._room(t, [])).all(axis=0))
        keys = self._encoding.a_period_later(self.keys)
        used = self._used * self._carried.reshape(-1, 1)
        for j, project in enumerate(self._problem.projects):
            for lag in self._encoding.lags(j)[1:]:
                amounts = [sum(project.uses[r][lag : lag + 1]) for r in self._resources]
                used += np.array(amounts).reshape(-1, 1) * self._encoding.started_ago(keys, j, lag)
        moved = _Candidates(within, keys, used, self._regret)
        [leads_to] = self._merge([moved], np.full((len(used), 1), np.inf))
        self.steps.append([Move(leads_to)])

    def _merge(self, options: list[_Candidates], room: Floats) -> list[Indices]:
        """Make the distinct feasible candidates the next layer. Returns each one's `leads_to`."""
        kept = [each.possible & (each.regret <= self._reach) for each in options]
        for each, k in zip(options, kept, strict=True):
            for use, most in zip(each.used, room[:, 0], strict=True):
                k &= use <= most
        keys = np.concatenate([each.keys[k] for each, k in zip(options, kept, strict=True)])
        used = np.concatenate(
            [each.used.compress(k, axis=1) for each, k in zip(options, kept, strict=True)], axis=1
        )
        # Money that carries over follows from the key. What is used in this period alone does not.
        sort_keys = [*used[~self._carried], keys]
        order = np.lexsort(sort_keys) if len(sort_keys) > 1 else np.argsort(keys, kind="stable")
        new = np.ones(len(keys), dtype=bool)
        new[1:] = np.logical_or.reduce([np.diff(part[order]) != 0 for part in sort_keys])
        first = order[new]
        self.keys, self._used = keys[first], used.take(first, axis=1)
        self._regret = np.zeros(len(first))
        if self._regrets and len(first):
            regret = np.concatenate([each.regret[k] for each, k in zip(options, kept, strict=True)])
            self._regret = np.minimum.reduceat(regret[order], np.flatnonzero(new))
        self._size += len(self.keys)
        if len(self.keys) > MOST_STATES or self._size > MOST_IN_ALL:
            raise StateSpaceTooLargeError(
                "it has more than "
                f"{MOST_STATES if len(self.keys) > MOST_STATES else MOST_IN_ALL:,} states"
            )
        position = np.empty(len(keys), dtype=np.int32)
        position[order] = np.cumsum(new) - 1
        maps = []
        for k, own in zip(
            kept, np.split(position, np.cumsum([k.sum() for k in kept])[:-1]), strict=True
        ):
            maps.append(np.full(len(k), -1, dtype=np.int32))
            maps[-1][k] = own
        return maps
