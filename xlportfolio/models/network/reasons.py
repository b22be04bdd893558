"""Which explanation fits a goal with no design: its demand, its caps, or a conflict of limits."""

import contextlib
from dataclasses import replace

import numpy as np

from xlportfolio.clock import Clock, OutOfTimeError
from xlportfolio.models.network.design import Design, Designer
from xlportfolio.models.network.extensive_form import ExtensiveForm
from xlportfolio.models.network.formulation import Formulation
from xlportfolio.models.network.goals import Brief, Goal
from xlportfolio.models.network.infeasibility import ADVICE, conflict, shortfalls
from xlportfolio.models.network.objectives import NOUNS, SIGNS
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import Task
from xlportfolio.solver.milp.iis import IISFinder, proven_solution
from xlportfolio.solver.milp.mixed import minimise_mixed
from xlportfolio.wording import figure, listing, number

_LATE = "No design was found in time, though one may exist. Raise the Time limit."


def reasons(
    brief: Brief, design: Design, designer: Designer, engine: Engine, clock: Clock
) -> list[str]:
    """Why a case that was solved by itself has no design, as lines of text."""
    if design.status == "unknown":
        return [_LATE]
    goal = design.goal
    network = goal.network(brief.network)
    if short := shortfalls(network, engine, clock):
        return [f"{each.demand.at.place('Quantity')}: {each.text}" for each in short]
    return (
        _caps_out_of_reach(goal, designer, clock)
        or conflict(Formulation(network, None, tight=False), engine, clock)
        or [ADVICE]
    )


def _caps_out_of_reach(goal: Goal, designer: Designer, clock: Clock) -> list[str]:
    """Empty if there is no design even without the caps."""
    missed = []
    for cap in goal.caps:
        alone = replace(goal, order=(cap.objective,), caps=(), within=None)
        best = designer.best(alone, clock.within(clock.left / 2))
        if best.status == "infeasible":
            return []
        sign = SIGNS[cap.objective]
        if best.accounts and sign * best.value(cap.objective) > sign * cap.value:
            known = "that any design has" if best.status == "optimal" else "that was found"
            missed.append(
                f"{cap.place}: the {NOUNS[cap.objective]} must be at "
                f"{'most' if sign > 0 else 'least'}"
                f" {number(cap.value)}, but the best {known} is "
                f"{figure(best.value(cap.objective))}."
            )
    together = [f"{cap.place}: {cap.limit.text}." for cap in goal.caps]
    return missed or (["No design keeps these caps:", *together] if together else [])


def shared_reasons(brief: Brief, design: Design, engine: Engine, clock: Clock) -> list[str]:
    """Why no one design serves all scenarios: those that conflict, and their limits."""
    if design.status == "unknown":
        return [_LATE]

    def form(names: list[str], clock: Clock, tight: bool) -> ExtensiveForm:
        goals = {name: brief.scenarios[name] for name in names}
        return ExtensiveForm(brief.network, goals, {}, clock, tight)

    def satisfied(kept: set[str], clock: Clock) -> set[str] | None:
        if not kept:
            return kept
        program = form([name for name in brief.scenarios if name in kept], clock, True).program
        result = minimise_mixed(Task(program, np.zeros(program.n_columns)), engine, clock)
        return None if proven_solution(result) is None else kept

    # Most often the highest demand is to blame, which is quick to see.
    by_demand = sorted(brief.scenarios, key=lambda name: -brief.scenarios[name].conditions.demand)
    finder = IISFinder(by_demand, satisfied, engine)
    turn, names = clock.within(clock.left / 2), []
    with contextlib.suppress(OutOfTimeError):
        names = next(([name] for name in by_demand if not finder.feasible({name}, turn)), [])
    names = names or finder.conflict(turn, smallest=False).families
    if len(names) == 1:
        alone = Design(brief.scenarios[names[0]], "infeasible")
        designer = Designer(brief.network, brief.gap, engine)
        lead = f"A shared design must serve every scenario, and no design serves {names[0]}."
        return [lead, *reasons(brief, alone, designer, engine, clock)]
    names, limits = [name for name in brief.scenarios if name in names], []
    with contextlib.suppress(OutOfTimeError):
        limits = conflict(form(names, clock, False), engine, clock)
    return [
        f"No one design serves {listing(names)} together.",
        *(limits or [ADVICE]),
        "Ease one of these limits, or set Design to each, for a design in each scenario.",
    ]
