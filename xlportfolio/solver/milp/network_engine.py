"""HiGHS as it serves the design of a network best, which depends on the model's size.

A small model is solved faster without restarts and sub-MIPs. On a large one even the first
relaxation can outlast the time limit, so a plan and a bound are first had from its average period
or, if it has only one, from a relaxation by site.
"""

import math
from dataclasses import replace

from xlportfolio.clock import Clock
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import SolveResult, Task
from xlportfolio.solver.milp.aggregation_heuristic import AggregationHeuristic, ModelStructure

_SMALL, _LARGE = 3_000, 12_000
"""In variables."""


class NetworkEngine(Engine):
    """Wraps an engine, which its caller still owns, and picks a strategy for each task."""

    def __init__(self, engine: Engine, structure: ModelStructure) -> None:
        super().__init__()
        self._engine, self._structure = engine, structure

    def run(self, task: Task, clock: Clock) -> SolveResult:
        """As `Engine.run`. A large MILP gets a warm start and a bound from aggregation first."""
        n_columns = task.program.n_columns
        if clock.left <= 0:
            return SolveResult()
        if not task.relaxed and n_columns <= _SMALL:
            return self._engine.run(replace(task, no_restarts=True), clock)
        if (
            task.relaxed
            or task.strict
            or n_columns < _LARGE
            or n_columns != len(self._structure.main)
        ):
            return self._engine.run(task, clock)
        unobserved = clock.within(math.inf)
        heuristic = AggregationHeuristic(task, self._structure, self._engine).outcome(unobserved)
        clock.observe(task.value(heuristic.x), heuristic.bound)
        if heuristic.finished:
            return heuristic
        full = self._engine.run(replace(task, warm_start=heuristic.x), clock)
        if full.bound == math.inf and heuristic.x is not None:
            return heuristic
        incumbent = min(full.x, heuristic.x, key=task.value)
        return SolveResult(incumbent, max(full.bound, heuristic.bound), full.finished)
