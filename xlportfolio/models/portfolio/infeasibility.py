"""Why no plan exists, as an irreducible infeasible subset (IIS), and the repairs that allow one."""

import contextlib
from dataclasses import dataclass, replace

from xlportfolio.clock import Clock, OutOfTimeError
from xlportfolio.models.portfolio import formulation
from xlportfolio.models.portfolio.bounds import Capacity, capacities
from xlportfolio.models.portfolio.conditions import Condition
from xlportfolio.models.portfolio.feasibility_relaxation import (
    Change,
    FeasibilityRelaxation,
    Repair,
)
from xlportfolio.models.portfolio.problem import Problem
from xlportfolio.models.portfolio.statuses import NotEmpty, Past, Started, Status
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import SolverError
from xlportfolio.solver.milp.iis import IISFinder
from xlportfolio.wording import listing

_MOST_TRIED = 12
_MOST_NAMED = 12


@dataclass(frozen=True)
class Explanation:
    """An IIS of an infeasible problem and its repairs, in the user's words."""

    conflict: tuple[tuple[str, str], ...]
    """The conditions that cannot hold together, each in words and with its cell."""
    irreducible: bool
    """False if time ran out while the conflict might still hold a needless condition."""
    smallest: bool
    """Whether it is proven that no IIS has fewer conditions."""
    repairs: tuple[tuple[Change, ...], ...]
    """Each of these, on its own, is known to allow a plan."""
    causes: tuple[str, ...] = ()
    """Sentences on what lies behind some of the conditions."""

    @property
    def lead(self) -> str:
        """The words that introduce the list of conflicting conditions."""
        if len(self.conflict) == 1:
            return "No plan can meet this"
        return "No plan can meet all of these" + (
            "" if self.irreducible else " (time ran out before the list was cut to the fewest)"
        )

    @property
    def sentences(self) -> list[str]:
        """One sentence for the conflict, its causes, then one for each repair."""
        clauses = [_with_cell(text, where) for text, where in self.conflict]
        if len(clauses) > _MOST_NAMED:
            clauses[_MOST_NAMED:] = [f"and {len(clauses) - _MOST_NAMED:,} more"]
        found = [f"{self.lead}: {'; '.join(clauses)}.", *self.causes]
        for i, repair in enumerate(self.repairs):
            changes = listing((_with_cell(c.text, c.where) for c in repair), most=_MOST_NAMED)
            found.append(f"{'Or' if i else 'To mend it,'} {changes}.")
        return found


def _with_cell(text: str, where: str) -> str:
    return f"{text} ({where})" if where else text


def explain(problem: Problem, engine: Engine, clock: Clock) -> Explanation:
    """Find an IIS and repairs for a problem that is proven infeasible.

    Each condition of the IIS is relaxed on its own. If none of that allows a non-empty plan, a
    minimal correction set is relaxed.
    """
    clock = clock.within(clock.left)
    clock.activity = "No plan exists; finding out why"
    everything = formulation.conditions(problem)
    conflict = _iis_finder(problem, everything, engine).conflict(clock.within(clock.left / 2))

    # One change can only repair the whole problem if it touches this conflict.
    candidates: list[list[Condition]] = []
    for condition in conflict.families:
        related = _with_related([condition], everything)
        if related not in candidates:
            candidates.append(related)
    del candidates[_MOST_TRIED:]
    tried = (
        _repair(
            problem,
            everything,
            relaxable,
            engine,
            clock.within(clock.left / (len(candidates) - i + 1)),
        )
        for i, relaxable in enumerate(candidates)
    )
    repairs = [repair for repair in tried if repair]
    if all(repair.empty for repair in repairs):
        with contextlib.suppress(OutOfTimeError):
            relaxable = _correction(problem, everything, engine, clock.within(clock.left / 2))
            if repair := _repair(
                problem, everything, _with_related(relaxable, everything), engine, clock
            ):
                repairs.append(repair)
    # A change that only allows choosing nothing is no help, unless there is no other.
    useful = [repair for repair in repairs if not repair.empty] or repairs[:1]
    described = tuple((c.describe(problem), c.where) for c in conflict.families)
    changes = tuple(repair.changes for repair in useful)
    causes = (c.cause(problem) for c in conflict.families if conflict.irreducible)
    return Explanation(
        described, conflict.irreducible, conflict.smallest, changes, (*filter(None, causes),)
    )


def _repair(
    problem: Problem,
    everything: list[Condition],
    relaxable: list[Condition],
    engine: Engine,
    clock: Clock,
) -> Repair | None:
    """A repair is tried on the workbook as it will be once the repair is typed in."""
    cleared = {c.project for c in relaxable if isinstance(c, Started)}
    projects = (
        p.estimate if j in cleared and p.estimate else p for j, p in enumerate(problem.projects)
    )
    typed = replace(problem, projects=tuple(projects))
    with contextlib.suppress(SolverError):  # that no plan exists is proven all the same
        if not any(isinstance(c, Past) for c in relaxable):
            return FeasibilityRelaxation(typed, everything, engine, problem).solve(relaxable, clock)
        others = [c for c in relaxable if not isinstance(c, Past)]
        for now in reversed(range(problem.now)):
            # The budgets of the periods that open again hold again.
            earlier = replace(typed, now=now)
            reopened = [c for c in capacities(earlier) if c.periods[-1] < problem.now]
            past = [Past(now, frozenset(problem.started))] if now else []
            required = [*(c for c in everything if not isinstance(c, Past)), *reopened, *past]
            change = Change(f"set Current period to {problem.periods[now].name}", "")
            if repair := FeasibilityRelaxation(earlier, required, engine, problem).solve(
                others, clock, [change]
            ):
                return repair
    return None


def why_nothing(problem: Problem, engine: Engine, clock: Clock) -> str:
    """A sentence on why the optimal plan is the empty one."""
    everything = formulation.conditions(problem)
    finder = _iis_finder(problem, everything, engine, NotEmpty())
    with contextlib.suppress(OutOfTimeError):
        if not finder.feasible(set(everything), clock):
            clauses = [
                _with_cell(c.describe(problem), c.where) for c in finder.conflict(clock).families
            ]
            blocks = "; ".join(clauses[:_MOST_NAMED]) or "each lasts longer than the budget does"
            return f"No project can be chosen, since {blocks}."
    if problem.options.min_cost:
        return "Nothing is chosen, since no target needs a project."
    return "Nothing is chosen, since no allowed plan scores better than doing nothing."


def what_forbids(problem: Problem, wish: Status, clock: Clock) -> tuple[str, ...]:
    """An IIS that rules out `wish`, as clauses, or () if time ran out.

    The problem must be proven infeasible with `wish` added.
    """
    if wish.must and not problem.fitting_starts(wish.project):
        return ("it lasts longer than the budget does",)
    with Engine() as engine:
        finder = _iis_finder(problem, formulation.conditions(problem), engine, wish)
        conflict = finder.conflict(clock, smallest=False)
    found = conflict.families if conflict.irreducible else []
    return tuple(_with_cell(c.describe(problem), c.where) for c in found)


def _iis_finder(
    problem: Problem, everything: list[Condition], engine: Engine, *given: Condition
) -> IISFinder[Condition]:
    return IISFinder.for_model(
        formulation.formulate(problem, [*given, *everything]).model, everything, engine
    )


def _correction(
    problem: Problem, everything: list[Condition], engine: Engine, clock: Clock
) -> list[Condition]:
    """A minimal correction set: without it a plan exists, not empty if any project fits."""
    can_start = any(map(problem.fitting_starts, range(len(problem.projects))))
    given = [NotEmpty()] if can_start else []
    finder = _iis_finder(problem, everything, engine, *given)
    return finder.correction(set(), clock)


def _with_related(some: list[Condition], everything: list[Condition]) -> list[Condition]:
    """Add what is relaxed with them: all that one cell states, and a resource in all periods."""

    def group(c: Condition) -> object:
        return (c.resource,) if isinstance(c, Capacity) else c.where or c

    wanted = set(map(group, some))
    return [c for c in everything if group(c) in wanted]
