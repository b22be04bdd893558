"""The kinds of rule between projects. A new kind is a class here and a line in RULES."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from xlportfolio.models.portfolio.conditions import Bound, Condition
from xlportfolio.models.portfolio.decisions import Decisions
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.problem import Overlap, Problem, Synergy
from xlportfolio.solver.model import Constraint, Terms, total
from xlportfolio.wording import counted, listing, number

Projects = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Requires(Condition):
    """chosen[j] ≤ chosen[k], for each j in `projects` and k in `needs`."""

    timed = False
    projects: Projects
    needs: Projects

    def constraints(self, d: Decisions) -> Iterator[Constraint]:
        return (d.chosen[j] <= d.chosen[k] for j in self.projects for k in self.needs)

    def holds(self, plan: Plan) -> bool:
        return not any(map(plan.chosen, self.projects)) or all(map(plan.chosen, self.needs))

    def describe(self, problem: Problem) -> str:
        return f"{_each(problem, self.projects)} requires {listing(problem.names(self.needs))}"


@dataclass(frozen=True, eq=False)
class RequiresAny(Requires):
    """chosen[j] ≤ Σ chosen[k] over k in `needs`, for each j in `projects`."""

    def constraints(self, d: Decisions) -> Iterator[Constraint]:
        return (d.chosen[j] <= total(d.chosen[k] for k in self.needs) for j in self.projects)

    def holds(self, plan: Plan) -> bool:
        return not any(map(plan.chosen, self.projects)) or any(map(plan.chosen, self.needs))

    def describe(self, problem: Problem) -> str:
        return (
            f"{_each(problem, self.projects)} requires {listing(problem.names(self.needs), 'or')}"
        )


@dataclass(frozen=True, eq=False)
class After(Requires):
    """start[j][t] ≤ Σ start[k][s] over s ≤ t − duration[k], for j in `projects`, k in `needs`."""

    timed = True

    def untimed(self) -> Condition:
        return Requires(self.projects, self.needs, where=self.where)

    def constraints(self, d: Decisions) -> Iterator[Constraint]:
        for j in self.projects:
            for k in self.needs:
                lead = d.problem.projects[k].duration
                for t, start in enumerate(d.start[j]):
                    # The running total is the tighter form, but holds only for a single start.
                    started = start if d.repeatable(j) else d.started_by(j, t)
                    yield started <= d.started_by(k, t - lead)

    def holds(self, plan: Plan) -> bool:
        projects = plan.problem.projects
        return all(
            any(s + projects[k].duration <= t for s in plan.periods_of.get(k, ()))
            for j in self.projects
            for t in plan.periods_of.get(j, ())
            for k in self.needs
        )

    def describe(self, problem: Problem) -> str:
        first = listing(problem.names(self.needs))
        return f"{_each(problem, self.projects)} can start only after the end of {first}"


@dataclass(frozen=True, eq=False)
class Together(Condition):
    """chosen[j] is the same for all j in `projects`."""

    timed = False
    projects: Projects

    def constraints(self, d: Decisions) -> Iterator[Constraint]:
        return (d.chosen[j] == d.chosen[self.projects[0]] for j in self.projects[1:])

    def holds(self, plan: Plan) -> bool:
        return len(set(map(plan.chosen, self.projects))) == 1

    def describe(self, problem: Problem) -> str:
        return f"{listing(problem.names(self.projects))} go together"


@dataclass(frozen=True, eq=False)
class Excludes(Condition):
    """Σ chosen[j] over `projects` ≤ 1."""

    timed = False
    projects: Projects

    def constraints(self, d: Decisions) -> Iterator[Constraint]:
        yield total(d.chosen[j] for j in self.projects) <= 1

    def holds(self, plan: Plan) -> bool:
        return sum(map(plan.chosen, self.projects)) <= 1

    def describe(self, problem: Problem) -> str:
        return f"{listing(problem.names(self.projects))} exclude each other"


@dataclass(frozen=True, eq=False)
class HowMany(Bound):
    """Σ chosen[j] over `projects` ≤ limit if `upper`, else ≥ limit."""

    timed = False
    projects: Projects

    def amount_terms(self, d: Decisions) -> Terms:
        return [(1.0, d.chosen[j]) for j in self.projects]

    def amount(self, plan: Plan) -> list[float]:
        return [1.0 for j in self.projects if plan.chosen(j)]

    def subject(self, problem: Problem) -> str:
        return f'the "{self.side}" rule on {listing(problem.names(self.projects))}'

    def describe(self, problem: Problem) -> str:
        names, verb = listing(problem.names(self.projects)), "may" if self.upper else "must"
        return f"{self.side} {number(self.limit)} of {names} {verb} be chosen"


@dataclass(frozen=True, eq=False)
class MaxProjects(HowMany):
    """Σ chosen[j] over all projects ≤ limit: the Max projects setting."""

    def subject(self, problem: Problem) -> str:
        return "Max projects"

    def describe(self, problem: Problem) -> str:
        return f"at most {counted(int(self.limit), 'project')} may be chosen"


def _each(problem: Problem, projects: Projects) -> str:
    return ("each of " if len(projects) > 1 else "") + listing(problem.names(projects))


@dataclass(frozen=True)
class RuleRow:
    """A parsed row of the Rules sheet. `others` is its With column."""

    projects: Projects
    others: Projects
    value: float
    applies_to: str
    where: str


@dataclass(frozen=True)
class RuleKind:
    """One choice in the Rules sheet: its help text, the cells it needs, and how it is built."""

    meaning: str
    make: Callable[[RuleRow], Condition | Synergy | Overlap]
    directed: bool = False
    """Projects depend on With. For the other kinds, With only lengthens the list of Projects."""
    value: str | None = None
    """`count`, `amount` or `share` if it needs a Value. The last two also need Applies to."""
    fewest: int = 1
    """The least number of projects that the row must name."""


RULES = {
    "requires": RuleKind(
        "Each of Projects is chosen only if all of With are.",
        lambda r: Requires(r.projects, r.others, where=r.where),
        directed=True,
    ),
    "requires any": RuleKind(
        "Each of Projects is chosen only if at least one of With is.",
        lambda r: RequiresAny(r.projects, r.others, where=r.where),
        directed=True,
    ),
    "after": RuleKind(
        "Like requires, and each of Projects starts only when each of With has finished.",
        lambda r: After(r.projects, r.others, where=r.where),
        directed=True,
    ),
    "excludes": RuleKind(
        "At most one of Projects is chosen.",
        lambda r: Excludes(r.projects, where=r.where),
        fewest=2,
    ),
    "together": RuleKind(
        "All of Projects are chosen, or none.",
        lambda r: Together(r.projects, where=r.where),
        fewest=2,
    ),
    "at least": RuleKind(
        "At least Value of Projects are chosen.",
        lambda r: HowMany(r.projects, limit=r.value, upper=False, where=r.where),
        value="count",
    ),
    "at most": RuleKind(
        "At most Value of Projects are chosen.",
        lambda r: HowMany(r.projects, limit=r.value, upper=True, where=r.where),
        value="count",
    ),
    "synergy": RuleKind(
        "If all of Projects are chosen, Value is added once to the criterion, or Cost, "
        "in Applies to.",
        lambda r: Synergy(r.projects, r.applies_to, r.value, r.where),
        value="amount",
    ),
    "overlap": RuleKind(
        "While one of With runs, each of Projects loses Value, a share, of the criterion or Saving "
        "in Applies to. A share below 0 is a gain.",
        lambda r: Overlap(r.projects, r.others, r.applies_to, r.value, r.where),
        directed=True,
        value="share",
    ),
}
