"""One run within one time limit: the base case and each scenario, or one design for them all."""

from dataclasses import dataclass, replace

from xlportfolio.clock import Clock, OutOfTimeError
from xlportfolio.models.network.design import Design, Designer, DesignFront, Memo
from xlportfolio.models.network.goals import Brief, Goal
from xlportfolio.models.network.infeasibility import Shortfall, shortfalls
from xlportfolio.models.network.reasons import reasons, shared_reasons
from xlportfolio.models.network.regret import Hindsight, hindsight, own_goals
from xlportfolio.models.network.separately import solve_separately
from xlportfolio.models.network.shared import SharedDesigner
from xlportfolio.solver.engine import Engine, EnginePool
from xlportfolio.workers import Workers

BASE, EXPECTED = "Base case", "On average"
_FRONT_TURNS = 8
"""A front gets the time of this many scenarios."""
_SHARED_TURN = 0.75
"""The share of the time that a shared design may take. The rest is for its regrets."""
_EXPLAINING = 20.0
"""Seconds for saying why there is no design, even if the time limit has passed."""
_NO_DESIGN = "Finding out why there is no design"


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
    """The base case, unless a scenario is the same, and the scenarios.

    For a shared design: its expectation, and then its outcome in each scenario.
    """
    front: DesignFront | None
    hindsight: Hindsight | None = None
    """Only if there is a shared design."""

    @property
    def designs(self) -> list[Design]:
        """Each that has a plan, once."""
        every = {d.name: d for d in (*self.cases, *(self.front.designs if self.front else ()))}
        return [design for design in every.values() if design.accounts]


def check_capacity(brief: Brief, engine: Engine, clock: Clock) -> None:
    """Raise ShortfallError if demand cannot be met even with every site open.

    That is the demand as it is typed, or for a shared design that of any scenario.
    """
    if not brief.shared:
        if found := shortfalls(brief.network, engine, clock):
            raise ShortfallError(found)
        return
    for name, goal in sorted(brief.scenarios.items(), key=lambda item: -item[1].conditions.demand):
        if clock.left > 0 and (found := shortfalls(goal.network(brief.network), engine, clock)):
            raise ShortfallError([replace(s, text=f"Scenario {name}: {s.text}") for s in found])


def study(brief: Brief, workers: Workers, clock: Clock) -> NetworkStudy:
    """Solve all that the brief asks for, and explain what has no design.

    Raises ShortfallError if the base case cannot meet its demand.
    """
    clock = clock.limited_to(brief.time_limit)
    workers.check()
    with EnginePool() as engines:
        return (_shared if brief.shared else _each)(brief, engines, workers, clock)


def _each(brief: Brief, engines: EnginePool, workers: Workers, clock: Clock) -> NetworkStudy:
    """The base case or its front, and then a design for each scenario."""
    twin = next((name for name, goal in brief.scenarios.items() if goal == brief.base), None)
    goals, memo, front = dict(brief.scenarios), Memo(), None
    with engines.borrowed() as engine:
        designer = Designer(brief.network, brief.gap, engine, memo)
        if brief.front:
            clock.activity = "Tracing the front"
            turn = clock.within(clock.left * _FRONT_TURNS / (_FRONT_TURNS + len(goals)))
            front = designer.front(brief.base, brief.front, brief.grid, brief.weights, turn)
            base = _from_front(brief.base, front, BASE)
        else:
            goals.pop(twin or "", None)
            base = replace(designer.best(brief.base, clock.turn(1 + len(goals))), name=twin or BASE)
        if not base.accounts:
            check_capacity(brief, engine, _spare(clock))
    designs = {base.name: base} | solve_separately(brief, goals, memo, engines, workers, clock)
    clock.activity = _NO_DESIGN
    with engines.borrowed() as engine:
        designer, spare = Designer(brief.network, brief.gap, engine, memo), _spare(clock)
        for name, design in designs.items():
            if not design.accounts:
                why = reasons(brief, design, designer, engine, spare)
                designs[name] = replace(design, reasons=why)
    names = list(brief.scenarios)
    if base.name not in names:
        names.insert(0, base.name)
    main = designs.get(brief.shown or "")
    if main is None and front and front.designs:
        main = _from_front(brief.base, front, BASE, brief.shown)
    return NetworkStudy(brief, main or designs[base.name], [designs[n] for n in names], front)


def _shared(brief: Brief, engines: EnginePool, workers: Workers, clock: Clock) -> NetworkStudy:
    """One design for all scenarios, or a front of them, and then each scenario's own best."""
    with engines.borrowed() as engine:
        design, front, proven = _best_shared(brief, engine, clock)
        if not design.accounts:
            clock.activity = _NO_DESIGN
            design = replace(design, reasons=shared_reasons(brief, design, engine, _spare(clock)))
    outcomes = {
        name: replace(
            design.outcomes.get(name) or Design(goal, "", name, reasons=design.reasons[:1]),
            status=design.status,
            gap=design.gap,
        )
        for name, goal in brief.scenarios.items()
    }
    cases = [design, *outcomes.values()]
    if not design.accounts:
        return NetworkStudy(brief, design, cases, front)
    own = solve_separately(brief, own_goals(brief, design), Memo(), engines, workers, clock)
    main = outcomes.get(brief.shown or "", design)
    return NetworkStudy(brief, main, cases, front, hindsight(brief, design, own, proven))


def _best_shared(
    brief: Brief, engine: Engine, clock: Clock
) -> tuple[Design, DesignFront | None, bool]:
    """The design, any front that it is from, and whether its plans are all proven best."""
    goal, front = replace(brief.base, caps=()), None  # each scenario has the caps already
    clock.activity = "Tracing the front" if brief.front else "Seeking one design for all scenarios"
    try:
        designer = SharedDesigner(brief, engine, clock)
    except OutOfTimeError:
        return Design(goal, "unknown", EXPECTED), None, False
    turn = clock.within(clock.left * _SHARED_TURN)
    if brief.front:
        front = designer.front(goal, brief.front, brief.grid, brief.weights, turn)
        design = _from_front(goal, front, EXPECTED, brief.shown)
    else:
        design = designer.best(goal, turn)
        if design.status == "unknown":  # with no design, there are no regrets to keep time for
            design = designer.best(goal, clock)
        design = replace(design, name=EXPECTED)
    return design, front, design.status == "optimal" and designer.recourse_proven


def _spare(clock: Clock) -> Clock:
    return clock if clock.left > _EXPLAINING or clock.stopped else Clock(_EXPLAINING)


def _from_front(goal: Goal, front: DesignFront, name: str, shown: str | None = None) -> Design:
    """The point that is `shown`, or else the one nearest the ideal. `name` is for no design."""
    if front.nearest is None:
        return Design(goal, "infeasible" if front.complete else "unknown", name)
    design = next((d for d in front.designs if d.name == shown), front.designs[front.nearest])
    return design if front.complete else replace(design, status="feasible")
