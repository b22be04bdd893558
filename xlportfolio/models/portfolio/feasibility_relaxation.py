"""Feasibility relaxation: how far conditions must be relaxed for a plan to exist."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from xlportfolio.clock import Clock
from xlportfolio.models.portfolio.bounds import Capacity
from xlportfolio.models.portfolio.conditions import Bound, Condition
from xlportfolio.models.portfolio.decisions import Decisions
from xlportfolio.models.portfolio.formulation import formulate
from xlportfolio.models.portfolio.plan import Plan, at_most_zero, clean_sum
from xlportfolio.models.portfolio.problem import COST, Problem
from xlportfolio.models.portfolio.statuses import NotEmpty
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.milp.lexicographic import LexicographicObjective, minimise_in_order
from xlportfolio.solver.model import Expression, total
from xlportfolio.wording import number, rounded

_MOST_STEPS = 20
_NEARLY_LEAST, _SHORT_SEARCH = 0.02, 3.0
"""Who allows a gap in the plan need not wait for a proof that a change is the very least."""


@dataclass(frozen=True)
class Change:
    """One edit to the workbook: an instruction in words, and the cell that it applies to."""

    text: str
    where: str
    value: float | None = None
    """What to type in the cell; None if the condition is to be taken away."""


@dataclass(frozen=True)
class Repair:
    """Changes that together make the problem feasible."""

    changes: tuple[Change, ...]
    empty: bool
    """The plan that they allow chooses nothing."""


@dataclass
class _Progress:
    """The conditions that hold so far, a plan that meets them, and the changes that led there."""

    kept: list[Condition]
    plan: Plan
    changes: list[Change]


class FeasibilityRelaxation:
    """Small changes to some conditions that make an infeasible problem feasible.

    Bounds are relaxed one after another, each as little as the earlier ones allow, so the changes
    are minimal lexicographically and not in sum. Other conditions are removed if they are violated.
    """

    def __init__(
        self, problem: Problem, conditions: list[Condition], engine: Engine, shown: Problem
    ) -> None:
        """`shown` is the problem as the user has it now, of which the changes speak."""
        self._shown = shown
        self._problem, self._conditions, self._engine = problem, conditions, engine

    def solve(
        self, relaxable: list[Condition], clock: Clock, made: Sequence[Change] = ()
    ) -> Repair | None:
        """Relax these conditions as little as possible, one cell after another.

        None if no change to them is enough. `made` are changes that the problem has had already.
        """
        relaxed = set(relaxable)
        kept = [c for c in self._conditions if c not in relaxed]
        if (plan := self._feasible_plan(kept, clock)) is None:
            return None
        state = _Progress(kept, plan, [*made])
        cells, resources = _by_cell_and_resource(relaxable)
        for i, bounds in enumerate(cells):
            turn = clock.within(clock.left / (len(cells) + len(resources) - i))
            self._relax_cell(bounds, state, turn, alone=len(relaxable) == 1)
        for i, capacities in enumerate(resources):
            self._relax_resource(capacities, state, clock.within(clock.left / (len(resources) - i)))
        others = (c for c in relaxable if not isinstance(c, Bound) and not c.holds(state.plan))
        changes = (*state.changes, *(Change(c.removal(self._shown), c.where) for c in others))
        return Repair(changes, not state.plan.starts) if changes else None

    def _relax_cell(self, bounds: list[Bound], state: _Progress, clock: Clock, alone: bool) -> None:
        bound = bounds[0]
        closest = self._closest if len(bounds) == 1 else self._closest_to_all
        state.plan, proven = closest(bounds, state.kept, state.plan, clock)
        reached = _furthest(bounds, state.plan)
        if all(each.holds(state.plan) for each in bounds):
            state.kept += bounds
        elif reached is None:
            state.changes.append(Change(bound.removal(self._problem), bound.where))
        else:
            limit = rounded(reached, up=bound.upper)
            state.kept += [replace(each, limit=limit) for each in bounds]
            state.changes.append(self._move(bound, limit, proven and alone))

    def _relax_resource(self, capacities: list[Capacity], state: _Progress, clock: Clock) -> None:
        state.plan = self._least_extra(capacities, state.kept, clock) or state.plan
        extra = _extra_needed(capacities, state.plan)
        for c in capacities:
            state.kept.append(replace(c, limit=c.limit + sum(extra.get(t, 0) for t in c.periods)))
            if c.periods[-1] in extra:
                state.changes.append(self._top_up(c, extra[c.periods[-1]]))

    def _feasible_plan(self, required: list[Condition], clock: Clock) -> Plan | None:
        """A feasible plan, which is not empty if that can be avoided. None if none is found."""
        found = (
            self._minimise(formulate(self._problem, [*more, *required]), total([]), clock)[0]
            for more in ([NotEmpty()], [])
        )
        return next(filter(None, found), None)

    def _minimise(
        self, d: Decisions, objective: Expression, clock: Clock
    ) -> tuple[Plan | None, bool]:
        gap = _NEARLY_LEAST if self._problem.options.gap else 0.0
        if gap and len(objective):
            clock = clock.within(max(_SHORT_SEARCH, clock.left / 10))
        found = minimise_in_order(
            d.model, [LexicographicObjective(objective)], gap, self._engine, clock
        )
        return (None if found.x is None else d.plan(found.x)), found.proven > 0

    def _closest(
        self, bounds: list[Bound], kept: list[Condition], plan: Plan, clock: Clock
    ) -> tuple[Plan, bool]:
        """The plan closest to the bound, and whether that is proven.

        A ratio is optimised by Dinkelbach's method (1967).
        """
        [bound], d = bounds, formulate(self._problem, kept)
        is_ratio = bound.base_terms(d) is not None
        if is_ratio:
            d.model.require("not empty", NotEmpty().constraints(d))
        reached = bound.reached(plan)
        for _ in range(_MOST_STEPS):
            level = bound.limit if reached is None else reached
            found, proven = self._minimise(d, bound.excess(d, level), clock)
            now = None if found is None else bound.reached(found)
            if found is None or now is None:
                break
            if reached is not None and bound.sign * (now - reached) >= 0:
                return plan, proven
            plan, reached = found, now
            if not is_ratio:
                return plan, proven
        return plan, False

    def _closest_to_all(
        self, bounds: list[Bound], kept: list[Condition], plan: Plan, clock: Clock
    ) -> tuple[Plan, bool]:
        """One cell limits each of several groups, so find the one value for all by bisection."""
        too_tight, sign = bounds[0].limit, bounds[0].sign
        for step in range(_MOST_STEPS):
            reached = _furthest(bounds, plan)
            if reached is None or sign * (reached - too_tight) <= 1e-5 * (
                abs(reached) or abs(bounds[0].limit)
            ):
                break
            level = (reached + too_tight) / 2 if step else too_tight
            required = [NotEmpty(), *kept, *(replace(bound, limit=level) for bound in bounds)]
            found, _ = self._minimise(formulate(self._problem, required), total([]), clock)
            plan, too_tight = (found, too_tight) if found else (plan, level)
        return plan, False

    def _least_extra(
        self, capacities: list[Capacity], kept: list[Condition], clock: Clock
    ) -> Plan | None:
        """The plan that needs the least extra of one resource, over all periods."""
        d = formulate(self._problem, kept)
        extra = {c.periods[-1]: d.model.continuous() for c in capacities}
        resource = capacities[0].resource
        unit = (
            max(abs(a) for p in self._problem.projects for a in (1e-9, *p.uses[resource])) / 2**14
        )
        d.model.require(
            "top-up",
            (
                c.excess(d, c.limit) <= unit * total(extra.get(t, 0) for t in c.periods)
                for c in capacities
            ),
        )
        return self._minimise(d, total(extra.values()), clock)[0]

    def _move(self, bound: Bound, limit: float, proven: bool) -> Change:
        text, typed = bound.moved(self._problem, limit)
        if proven:
            text += f", the {'least' if bound.upper else 'most'} that a plan can reach"
        return Change(text, bound.where, typed)

    def _top_up(self, capacity: Capacity, extra: float) -> Change:
        period = self._problem.periods[capacity.periods[-1]]
        what = "budget" if capacity.resource == COST else f"{capacity.resource} available"
        value = clean_sum([period.available[capacity.resource], extra])
        return Change(
            f"add {number(extra, 15)} to the {what} for {period.name}", capacity.where, value
        )


def _by_cell_and_resource(
    conditions: list[Condition],
) -> tuple[list[list[Bound]], list[list[Capacity]]]:
    """The bounds that each cell states, and the capacities of each resource."""
    cells: dict[object, list[Bound]] = {}
    resources: dict[str, list[Capacity]] = {}
    for c in conditions:
        if isinstance(c, Capacity):
            resources.setdefault(c.resource, []).append(c)
        elif isinstance(c, Bound):
            cells.setdefault(c.where or c, []).append(c)
    return list(cells.values()), list(resources.values())


def _furthest(bounds: list[Bound], plan: Plan) -> float | None:
    figures = [figure for bound in bounds if (figure := bound.reached(plan)) is not None]
    return (max if bounds[0].upper else min)(figures, default=None)


def _extra_needed(capacities: list[Capacity], plan: Plan) -> dict[int, float]:
    """What the plan lacks in each period. Money that carries over is added as late as possible."""
    extra: dict[int, float] = {}
    for capacity in capacities:
        terms = [
            *capacity.amount(plan),
            -capacity.limit,
            *(-extra.get(t, 0.0) for t in capacity.periods),
        ]
        if not at_most_zero(terms, plan.noise):
            extra[capacity.periods[-1]] = rounded(clean_sum(terms), up=True)
    return extra
