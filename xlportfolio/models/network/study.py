"""One run: the base case or its front, and each scenario, within one time limit."""

from dataclasses import dataclass, replace

from xlportfolio.clock import Clock
from xlportfolio.models.network.design import Design, Designer, DesignFront
from xlportfolio.models.network.goals import Brief, Goal
from xlportfolio.models.network.infeasibility import Shortfall, conflict, shortfalls
from xlportfolio.models.network.objectives import NOUNS, SIGNS
from xlportfolio.solver.engine import Engine
from xlportfolio.wording import figure, number

BASE = "Base case"
_FRONT_TURNS = 8
"""A front gets the time of this many scenarios."""
_EXPLAINING = 20.0
"""Seconds for saying why there is no design, even if the time limit has passed."""


class ShortfallError(Exception):
    """The network as it is typed cannot meet its demand."""

    def __init__(self, found: list[Shortfall]) -> None:
        super().__init__(found)
        self.shortfalls = found


@dataclass(frozen=True)
class NetworkStudy:
    """The result of `study`: a design for each case, and the front if one was asked for."""

    brief: Brief
    main: Design
    """The one that stands for the result."""
    cases: list[Design]
    """The base case, unless a scenario is the same, and the scenarios."""
    front: DesignFront | None

    @property
    def designs(self) -> list[Design]:
        """Each that has a plan, once."""
        every = {d.name: d for d in (*self.cases, *(self.front.designs if self.front else ()))}
        return [design for design in every.values() if design.accounts]


def check_capacity(brief: Brief, engine: Engine, clock: Clock) -> None:
    """Raise ShortfallError if demand cannot be met even with every site open."""
    if found := shortfalls(brief.network, engine, clock):
        raise ShortfallError(found)


def study(brief: Brief, clock: Clock) -> NetworkStudy:
    """Solve the base case or its front, then each scenario, and explain those with no design.

    Raises ShortfallError if the network as it is typed cannot meet its demand.
    """
    clock = clock.limited_to(brief.time_limit)
    twin = next((name for name, goal in brief.scenarios.items() if goal == brief.base), None)
    goals = dict(brief.scenarios)
    with Engine() as engine:
        designer, front = Designer(brief.network, brief.gap, engine), None
        if brief.front:
            clock.activity = "Tracing the front"
            turn = clock.within(clock.left * _FRONT_TURNS / (_FRONT_TURNS + len(goals)))
            front = designer.front(brief.base, brief.front, brief.grid, turn)
            base = _from_front(brief.base, front)
        else:
            goals.pop(twin or "", None)
            base = designer.best(brief.base, _turn(clock, 1 + len(goals)))
            base = replace(base, name=twin or BASE)
        if not base.accounts:
            check_capacity(brief, engine, _spare(clock))
        designs = {base.name: base}
        for done, (name, goal) in enumerate(goals.items()):
            clock.activity = f"Solving scenario {done + 1} of {len(goals)}"
            designs[name] = replace(designer.best(goal, _turn(clock, len(goals) - done)), name=name)
        clock.activity, spare = "Finding out why there is no design", _spare(clock)
        for name, design in designs.items():
            if not design.accounts:
                designs[name] = replace(design, reasons=_reasons(design, designer, engine, spare))
    names = list(brief.scenarios)
    if base.name not in names:
        names.insert(0, base.name)
    points = {design.name: design for design in front.designs} if front else {}
    main = designs.get(brief.shown or "") or points.get(brief.shown or "") or designs[base.name]
    if main.name in points and front and not front.complete:
        main = replace(main, status="feasible")
    return NetworkStudy(brief, main, [designs[n] for n in names], front)


def _turn(clock: Clock, waiting: int) -> Clock:
    """More than an even share, since most searches end early."""
    return clock.within(clock.left * 2 / (waiting + 1))


def _spare(clock: Clock) -> Clock:
    return clock if clock.left > _EXPLAINING or clock.stopped else Clock(_EXPLAINING)


def _from_front(goal: Goal, front: DesignFront) -> Design:
    if front.nearest is None:
        return Design(goal, "infeasible" if front.complete else "unknown", BASE)
    design = front.designs[front.nearest]
    return design if front.complete else replace(design, status="feasible")


def _reasons(design: Design, designer: Designer, engine: Engine, clock: Clock) -> list[str]:
    if design.status == "unknown":
        return ["No design was found in time, though one may exist. Raise the Time limit."]
    goal, network = design.goal, designer.model(design.goal).network
    if short := shortfalls(network, engine, clock):
        return [f"{each.demand.at.place('Quantity')}: {each.text}" for each in short]
    missed = []
    for cap in goal.caps:
        alone = replace(goal, order=(cap.objective,), caps=(), within=None)
        best = designer.best(alone, clock.within(clock.left / 2))
        if best.status == "infeasible":
            break
        sign = SIGNS[cap.objective]
        if best.accounts and sign * best.value(cap.objective) > sign * cap.value:
            known = "that any design has" if best.status == "optimal" else "that was found"
            missed.append(
                f"{cap.place}: the {NOUNS[cap.objective]} must be at "
                f"{'most' if sign > 0 else 'least'}"
                f" {number(cap.value)}, but the best {known} is "
                f"{figure(best.value(cap.objective))}."
            )
    else:
        if goal.caps:
            together = (f"{cap.place}: {cap.limit.text}." for cap in goal.caps)
            return missed or ["No design keeps these caps:", *together]
    return conflict(network, engine, clock)
