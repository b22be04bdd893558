"""Lagrangian relaxation of a fixed-charge model, in which each site decides for itself.

A site is a binary with a capacity row, Σ a·x ≤ capacity·y. All other rows are priced or left out,
so what remains is a continuous knapsack for each site, and a least number of sites that can meet
the demand. Prices rise by Barahona and Anbil's volume algorithm. The bound holds at any prices.
"""

import math
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import Task
from xlportfolio.solver.program import Flags, Floats, Indices, Program

_ROUNDS, _MISSES, _LEAST_STEP = 1500, 12, 2e-4
_BLEND = 0.1
"""The weight of the latest solution in the mean, which gives the direction."""
_GUESSES = 12


@dataclass(frozen=True)
class SiteBound:
    """A lower bound, and the choices of sites that came up most often near it."""

    bound: float
    guesses: list[Floats]
    shares: Floats
    """The mean solution, which nearly satisfies the priced rows."""


class SiteRelaxation:
    """For a task whose variables are bounded, and are either fixed or start from 0."""

    def __init__(self, task: Task) -> None:
        self._whole = whole = task.program
        self._free = whole.lower < whole.upper
        self._task = task.restricted(self._free, whole.lower)
        self._program = program = self._task.program
        switches = _switch_rows(program)
        binary = switches[program.row] & program.integer[program.column]
        site_of, self._capacity = np.zeros(program.n_rows, np.int32), np.zeros(program.n_rows)
        site_of[program.row[binary]] = program.column[binary]
        self._capacity[program.row[binary]] = -program.value[binary]
        kept = _tightest(program, switches, self._capacity)
        self._flow, self._row = program.column[kept], program.row[kept]
        self._load, self._site = program.value[kept], site_of[self._row]
        self._is_site = np.isin(np.arange(program.n_columns), self._site)
        self._priced = program.without_rows(np.flatnonzero(switches).astype(np.int32))
        self._servers, self._least = self._cover(site_of)
        self._switches = switches

    @property
    def applies(self) -> bool:
        """Whether most of the model belongs to sites."""
        program = self._program
        bounded = not program.lower.any() and np.isfinite(program.upper).all()
        return bool(bounded and 2 * len(self._flow) > program.n_columns)

    def _cover(self, site_of: Indices) -> tuple[Indices, int]:
        """The sites that serve demand, and how many of them it takes at least."""
        rows, load = self._priced, np.zeros(self._program.n_columns)
        load[self._flow] = self._load
        sign = np.where(rows.row_lower > 0, 1.0, np.where(rows.row_upper < 0, -1.0, 0.0))
        gives = rows.value * sign[rows.row]
        demand = (sign != 0) & (rows.row_sums((gives > 0) & (load[rows.column] == 0)) == 0)
        serves = demand[rows.row] & (gives > 0)
        columns = rows.column[serves]
        if not len(columns) or np.bincount(columns).max() > 1:
            return np.zeros(0, np.int32), 0
        lightest = np.full(rows.n_rows, np.inf)
        np.minimum.at(lightest, rows.row[serves], load[columns] / gives[serves])
        amounts, served = np.where(sign > 0, rows.row_lower, -rows.row_upper), lightest < np.inf
        used = np.unique(self._row[np.isin(self._flow, columns)])
        sites, place = np.unique(site_of[used], return_inverse=True)
        largest = np.sort(np.bincount(place, self._capacity[used]))[::-1].cumsum()
        needed = float(lightest[served] @ amounts[served]) * (1 - 1e-6)
        return sites, min(int(largest.searchsorted(needed)) + 1, len(sites))

    def _solved(self, prices: Floats) -> tuple[float, Floats]:
        """The bound at these prices, and the solution that gives it."""
        rows, upper = self._priced, self._program.upper
        reduced = self._task.cost - rows.column_sums(rows.value * prices[rows.row])
        x = np.where(reduced < 0, upper, 0.0)
        i = np.flatnonzero(reduced[self._flow] < 0)
        i = i[np.lexsort((reduced[self._flow[i]] / self._load[i], self._row[i]))]
        flow, row, load, site = self._flow[i], self._row[i], self._load[i], self._site[i]
        before = (load * upper[flow]).cumsum() - load * upper[flow]
        room = self._capacity[row] - (before - before[row.searchsorted(row)])
        amounts = np.clip(room / load, 0, upper[flow])
        worth = reduced + np.bincount(site, reduced[flow] * amounts, len(x))
        x[self._is_site] = worth[self._is_site] < 0
        x[self._servers[np.argsort(worth[self._servers])[: self._least]]] = 1
        x[flow] = amounts * x[site]
        sides = np.where(prices > 0, rows.row_lower, np.where(prices < 0, rows.row_upper, 0.0))
        return self._task.offset + float((reduced * x).sum() + (prices * sides).sum()), x

    def _first_prices(self, engine: Engine, clock: Clock) -> Floats:
        """Zero, or the duals of an LP if goods pass through sites.

        Prices along a chain of balance rows must rise together, which small steps fail to do.
        """
        rows = self._priced
        if ((rows.row_lower == 0) & (rows.row_upper == 0))[rows.row].any():
            needless = self._switches.copy()
            needless[self._row] = False
            plain = self._program.without_rows(np.flatnonzero(needless).astype(np.int32))
            duals = engine.run(replace(self._task, program=plain, relaxed=True), clock).duals
            if duals is not None:
                return duals[~self._switches[~needless]]
        return np.zeros(rows.n_rows)

    def ascend(self, engine: Engine, clock: Clock) -> SiteBound:
        """Raise the prices until the bound stalls, or time runs out."""
        rows, size = self._priced, np.full(self._priced.n_rows, 1e-12)
        np.maximum.at(size, rows.row, np.abs(rows.value) * rows.upper[rows.column])
        least = np.where(np.isfinite(rows.row_upper), -np.inf, 0.0)
        most = np.where(np.isfinite(rows.row_lower), np.inf, 0.0)
        prices = np.clip(self._first_prices(engine, clock), least, most)
        (bound, mean), step, misses = self._solved(prices), 0.1, 0
        typical = float(np.abs(self._task.cost[self._is_site]).mean())
        chosen: list[bytes] = []
        while len(chosen) < _ROUNDS and step > _LEAST_STEP and clock.left > 0:
            clock.beat()
            activity = rows.row_sums(rows.value * mean[rows.column])
            wanted = np.clip(activity, rows.row_lower, rows.row_upper)
            wanted = np.where(prices > 0, rows.row_lower, wanted)
            slope = (np.where(prices < 0, rows.row_upper, wanted) - activity) / size
            if not (norm := float(np.square(slope).sum())):
                break
            rise = 0.1 * max(abs(bound), typical, 1.0)
            trial = np.clip(prices + step * rise / norm * slope / size, least, most)
            value, x = self._solved(trial)
            mean += _BLEND * (x - mean)
            chosen.append((x[self._is_site] > 0).tobytes())
            if value > bound:
                prices, bound, step, misses = trial, value, min(step * 1.1, 2.0), 0
            elif (misses := misses + 1) % _MISSES == 0:
                step *= 0.66
        guesses = []
        for choice, _ in Counter(chosen[len(chosen) // 2 :]).most_common(_GUESSES):
            guess = mean.copy()
            guess[self._is_site] = np.frombuffer(choice, dtype=bool)
            guesses.append(self._in_whole(guess))
        noise = 1e-9 * (abs(bound) + math.fsum(np.abs(prices) * size))
        return SiteBound(bound - noise, guesses, self._in_whole(mean))

    def _in_whole(self, part: Floats) -> Floats:
        x = self._whole.lower.copy()
        x[self._free] = part
        return x


def _switch_rows(program: Program) -> Flags:
    """The rows Σ a·x ≤ capacity·y, with one binary y and positive a."""
    whole = program.integer[program.column]
    binary = whole & (program.value < 0) & (program.upper[program.column] == 1)
    other = ~binary & (whole | (program.value <= 0))
    shape: Flags = (program.row_sums(binary) == 1) & (program.row_sums(other) == 0)
    shape &= (program.row_upper == 0) & (program.row_lower == -np.inf)
    return shape


def _tightest(program: Program, switches: Flags, capacity: Floats) -> Indices:
    """For each amount, its entry in the switch row that is the most overbooked."""
    amounts = switches[program.row] & ~program.integer[program.column]
    booked = program.row_sums(np.where(amounts, program.value * program.upper[program.column], 0))
    entries = np.flatnonzero(amounts)
    rows = program.row[entries]
    entries = entries[np.argsort(-booked[rows] / capacity[rows], kind="stable")]
    return entries[np.unique(program.column[entries], return_index=True)[1]].astype(np.int32)
