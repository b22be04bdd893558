"""Goals that are solved one by one, on this machine's cores or on a cluster."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from xlportfolio.clock import Clock
from xlportfolio.models.network.design import Design, Designer, Memo
from xlportfolio.models.network.goals import Brief, Goal
from xlportfolio.models.network.problem import Network
from xlportfolio.solver.engine import EnginePool
from xlportfolio.workers import Workers


@dataclass(frozen=True)
class _Jobs:
    """What all the solves share. It is pickled for a cluster's workers."""

    network: Network
    gap: float
    goals: list[Goal]
    memo: Memo
    engines: EnginePool


def solve_separately(
    brief: Brief,
    goals: Mapping[str, Goal],
    memo: Memo,
    engines: EnginePool,
    workers: Workers,
    clock: Clock,
) -> dict[str, Design]:
    """The best design for each goal, by name. One that time did not reach is `unknown`.

    Each solve starts from `memo` and learns nothing from the others, so that the order in which
    they end, and so the number of workers, cannot decide between designs that are equally good.
    """
    distinct = list(dict.fromkeys(goals.values()))
    jobs = _Jobs(brief.network, brief.gap, distinct, memo, engines)
    solved = workers.share(solve_scenario, jobs, len(distinct), "scenario", clock)
    designs = dict(zip(distinct, solved, strict=True))
    return {
        name: replace(designs[goal] or Design(goal, "unknown"), name=name)
        for name, goal in goals.items()
    }


def solve_scenario(jobs: _Jobs, number: int, clock: Clock) -> Design:
    """What a worker runs."""
    with jobs.engines.borrowed() as engine:
        designer = Designer(jobs.network, jobs.gap, engine, jobs.memo.copy())
        return designer.best(jobs.goals[number], clock)
