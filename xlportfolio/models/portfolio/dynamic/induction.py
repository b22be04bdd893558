"""The best plan by backward induction (Gutiérrez Martínez, 2016, section 2.3).

The thesis's state is the money left and the projects still open. Here it also fixes the benefit
gathered so far, without which the final targets could not be enforced.
"""

import logging
import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from xlportfolio.clock import Clock
from xlportfolio.models.portfolio import formulation
from xlportfolio.models.portfolio.bounds import Capacity
from xlportfolio.models.portfolio.dynamic.graph import Graph, Move, StateSpaceTooLargeError
from xlportfolio.models.portfolio.dynamic.regrets import regrets_of
from xlportfolio.models.portfolio.dynamic.states import MOST_BITS, StateEncoding
from xlportfolio.models.portfolio.dynamic.terminal_states import TerminalStates
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.problem import Problem
from xlportfolio.models.portfolio.rules import After
from xlportfolio.models.portfolio.selection import Selection, select, with_reasons
from xlportfolio.models.portfolio.statuses import Timing, openings
from xlportfolio.models.portfolio.utility import Utility
from xlportfolio.solver.engine import Engine
from xlportfolio.wording import listing

_log = logging.getLogger(__name__)

_MOST_SETS = 2**26
"""More sets of projects than this are not tried, even though the budget may rule most out."""
_REACHES = (0.1, 0.3, 1.0, 3.0)
"""The limits on regret that are tried in turn, in typical starts. The last pass has none."""
_Values = NDArray[np.float64]
"""For each state: shortfall, the objective, its tie-break and lateness, all to be minimised."""


@dataclass(frozen=True)
class DynamicSolution:
    """The best plan, with the size of the state space that gave it."""

    selection: Selection
    states: list[int] | None
    """How many states were kept at the start of each period. None if the MILP found the plan."""


def plan_by_stages(problem: Problem, clock: Clock) -> DynamicSolution:
    """Solve by backward induction, or by the equivalent MILP, with a note, where that cannot."""
    limited = clock.limited_to(problem.options.time_limit)
    try:
        selection, states = _induce(problem, limited.within(limited.left * 0.6))
    except StateSpaceTooLargeError as why:
        _log.info("Handing over to the MILP, since %s", why)
        selection = select(problem, clock)
        note = f"Backward induction handed over to the equivalent MILP, since {why}."
        return DynamicSolution(replace(selection, notes=(*selection.notes, note)), None)
    with Engine() as engine:
        return DynamicSolution(with_reasons(selection, engine, limited), states)


def _induce(problem: Problem, clock: Clock) -> tuple[Selection, list[int]]:
    if not problem.plain:
        raise StateSpaceTooLargeError(
            "its states hold no results by period, sizes, overlaps or funds"
        )
    if problem.approval:
        raise StateSpaceTooLargeError("its states do not count changes to an approved plan")
    clock.activity = "Working out the states"
    conditions, utility = formulation.conditions(problem), Utility(problem)
    open_starts = openings(problem, conditions)
    most = [
        min(p.repeats, len(periods))
        for p, periods in zip(problem.projects, open_starts.allowed, strict=True)
    ]
    encoding = StateEncoding(problem, most)
    if math.prod(n + 1 for n in most) > _MOST_SETS or encoding.bits > MOST_BITS:
        raise StateSpaceTooLargeError(
            f"{sum(map(bool, most)):,} open projects have too many states"
        )
    terminal = TerminalStates(
        problem, encoding, [c for c in conditions if not isinstance(c, Capacity | After | Timing)]
    )
    if not terminal.supported:
        raise StateSpaceTooLargeError(
            "one of the rules depends on timing in a way that its states do not hold"
        )
    regrets = regrets_of(problem, conditions, utility, clock)
    reaches = iter([share * regrets.step for share in _REACHES] if regrets else [])
    reach = next(reaches, math.inf)
    while True:
        bounded = regrets if reach < math.inf else None
        graph = Graph(problem, encoding, open_starts, utility, bounded, reach)
        graph.build(clock)
        values = _terminal_values(problem, graph, terminal, utility)
        starts = _best_path(graph.steps, values, problem, clock)
        plan = None if starts is None else Plan(problem, starts)
        needed = bounded.of(plan, utility) if bounded and plan else math.inf
        if needed <= reach:
            break
        reach = min(needed, next(reaches, math.inf))
    if plan is None:
        return Selection(
            problem, utility, "infeasible", method="Backward induction"
        ), graph.states_by_period
    if broken := formulation.faults(plan):
        raise StateSpaceTooLargeError(f"rounding leaves it in doubt whether {listing(broken)}")
    selection = Selection(
        problem, utility, "optimal", plan, plan.objective(utility), method="Backward induction"
    )
    return selection, graph.states_by_period


def _terminal_values(
    problem: Problem, graph: Graph, terminal: TerminalStates, utility: Utility
) -> _Values:
    allowed = terminal.allowed(graph.keys)
    keys = graph.keys[allowed]
    cost, options = terminal.cost(keys), problem.options
    aims = (cost, 0 * cost) if options.min_cost else (options.leftover_value * cost, cost)
    values = np.zeros((4, len(allowed)))
    values[0] = np.inf
    values[:3, allowed] = terminal.shortfall(keys, utility), *aims
    return values


def _best_path(
    steps: list[list[Move]], values: _Values, problem: Problem, clock: Clock
) -> list[tuple[int, int]] | None:
    """Give each state the value of its best move, from the last step to the first."""
    if not np.isfinite(values[0]).any():
        return None
    utility_row = 2 if problem.options.min_cost else 1
    sizes = np.abs(values[:, np.isfinite(values[0])]).max(axis=1)
    sizes[utility_row] += sum(
        float(np.abs(move.gain).max(initial=0)) for moves in steps for move in moves[1:2]
    )
    tolerances = 1e-13 * np.maximum(sizes, [1, 0, 0, 0])
    choices = []
    for moves in reversed(steps):
        clock.beat()
        later = np.concatenate([values, [[np.inf], [0], [0], [0]]], axis=1)  # the state -1
        values, choice = (
            later[:, moves[0].leads_to],
            np.zeros(len(moves[0].leads_to), dtype=np.int8),
        )
        for number, move in enumerate(moves[1:], 1):
            assert move.start
            states = np.flatnonzero(np.isfinite(later[0])[move.leads_to])
            offered = later[:, move.leads_to[states]]
            offered[utility_row] -= move.gain if isinstance(move.gain, float) else move.gain[states]
            offered[3] += move.start[1]
            better = _is_better(offered, values[:, states], tolerances)
            values[:, states[better]], choice[states[better]] = offered[:, better], number
        choices.append(choice)

    starts, state = [], 0
    for moves, choice in zip(steps, reversed(choices), strict=True):
        move = moves[choice[state]]
        starts += [move.start] if move.start else []
        state = int(move.leads_to[state])
    return starts


def _is_better(one: _Values, other: _Values, tolerances: NDArray[np.float64]) -> NDArray[np.bool_]:
    """For each state, whether `one` is lexicographically less, beyond each row's tolerance."""
    better, tied = np.zeros(one.shape[1], dtype=bool), np.ones(one.shape[1], dtype=bool)
    for difference, noise in zip(one - other, tolerances, strict=True):
        better |= tied & (difference < -noise)
        tied &= np.abs(difference) <= noise
    return better
