"""Reads the Uncertainty and Past projects sheets into a `StochasticProblem`."""

from collections.abc import Mapping
from dataclasses import dataclass

from xlportfolio.models.portfolio.problem import Problem
from xlportfolio.models.portfolio.stochastic.distributions import Distribution
from xlportfolio.models.portfolio.stochastic.problem import StochasticProblem
from xlportfolio.tables.cells import Ref, Value
from xlportfolio.tables.names import Names, name_key
from xlportfolio.tables.reader import Reader
from xlportfolio.tables.table import Row, Table
from xlportfolio.wording import listing
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.read import unsupported
from xlportfolio.workbook.portfolio.read.book import Portfolio, read_portfolio
from xlportfolio.workbook.portfolio.read.distributions import read_distribution

_BUDGET = "Budget"


@dataclass(frozen=True)
class Stated:
    """A distribution as the user gave it."""

    applies_to: str
    criterion: str
    shape: str
    distribution: Distribution
    members: frozenset[int]
    """Projects, or for the budget, periods."""
    row: Row
    level: int
    """0 for a project or period, 1 for a group, 2 for all."""


@dataclass(frozen=True)
class StochasticBook:
    """The input of `sdp`: a portfolio, its stochastic problem, and the distributions as typed."""

    portfolio: Portfolio
    stochastic: StochasticProblem
    stated: list[Stated]


def read_stochastic(reader: Reader, overrides: Mapping[str, Value]) -> StochasticBook:
    """The whole workbook, where Carry over defaults to yes. Raises InputError on any fault."""
    return stochastic_book_of(
        reader, read_portfolio(reader, overrides, carry_over=True), uncertain=True
    )


def stochastic_book_of(reader: Reader, portfolio: Portfolio, uncertain: bool) -> StochasticBook:
    """Add the Uncertainty sheet to a portfolio, or with `uncertain` false no distributions."""
    problem, settings = portfolio.problem, portfolio.settings
    seed = int(settings[sheets.SEED])
    if not uncertain:
        return StochasticBook(portfolio, StochasticProblem(problem, {}, {}, seed=seed), [])
    stated = read_uncertainty(reader, problem)
    unsupported.refuse(problem, "Plan under uncertainty", unsupported.EVERYTHING, reader.findings)
    if problem.now >= len(problem.periods):
        at = settings.ref(sheets.CURRENT_PERIOD) or Ref("")
        reader.findings.error(
            at, "Every period is over, so nothing is left to decide. Set Current period."
        )
    reader.findings.raise_errors()
    if not stated:
        reader.findings.warn(
            Ref(""), "The Uncertainty sheet states nothing, so every estimate is taken as certain."
        )
    held = settings[sheets.EXPECTED_TARGETS] != "no"
    if problem.targets and held == problem.options.soft_targets:
        advice = (
            "soft, but this policy must meet them on average. To let it miss them, set Expected "
            "targets to no."
            if held
            else "hard, but this policy may give them up. To hold them on average, set Expected "
            "targets to at end."
        )
        reader.findings.warn(
            settings.ref(sheets.EXPECTED_TARGETS) or Ref(""),
            f"The targets of {listing(c.name for c in problem.targets)} are {advice}",
        )
    applied = narrowest(stated)
    results = {
        (j, name): each.distribution
        for (j, name), each in applied.items()
        if name != _BUDGET and name not in problem.projects[j].actuals
    }
    budgets = {t: each.distribution for (t, name), each in applied.items() if name == _BUDGET}
    stochastic = StochasticProblem(
        problem, results, budgets, settings[sheets.EXPECTED_TARGETS], seed
    )
    return StochasticBook(portfolio, stochastic, stated)


def read_uncertainty(reader: Reader, problem: Problem) -> list[Stated]:
    """A distribution for each Applies to and Criterion. Faults are recorded, and not raised."""
    subjects = Names("a criterion or Budget", [*(c.name for c in problem.criteria), _BUDGET])
    groups: dict[tuple[str, int], list[Row]] = {}
    table, past = (
        reader.table(sheets.UNCERTAINTY),
        _past_ratios(reader.table(sheets.PAST), subjects),
    )
    for row in table.rows if table else ():
        row.need(sheets.UNCERTAIN)
        if (position := row.pick(sheets.UNCERTAIN, subjects)) is not None:
            groups.setdefault((name_key(row.get(sheets.SCOPE) or ""), position), []).append(row)
    stated = []
    for (scope, position), rows in groups.items():
        row, name = rows[0], subjects.names[position]
        ratios = [ratio for of, group, ratio in past if of == position and scope in ("", group)]
        members, distribution = (
            _members(row, problem, name == _BUDGET),
            read_distribution(rows, ratios),
        )
        if distribution and name == _BUDGET and min(distribution.factors) < 0:
            row.error(sheets.DISTRIBUTION, "This would make the budget negative. Narrow it.")
        if distribution:
            own = name == _BUDGET or any(
                scope in (name_key(p.name), name_key(p.id or p.name)) for p in problem.projects
            )
            level = 2 if not scope else 0 if own else 1
            if name == _BUDGET and members and max(members) <= problem.now:
                row.warn(
                    sheets.SCOPE,
                    "The budget of the period being decided is taken as known, so this "
                    "is not used.",
                )
            shape = row.get(sheets.DISTRIBUTION) or "discrete"
            stated.append(
                Stated(
                    row.get(sheets.SCOPE) or "All", name, shape, distribution, members, row, level
                )
            )
    if past and not any(each.shape == "past" for each in stated):
        unused = Ref(reader.sheet(sheets.PAST) or "")
        reader.findings.warn(unused, "This is not used, since no Distribution is past.")
    narrowest(stated)
    return stated


def _members(row: Row, problem: Problem, of_budget: bool) -> frozenset[int]:
    items = [p.name for p in problem.periods] if of_budget else [p.name for p in problem.projects]
    if row.blank(sheets.SCOPE):
        return frozenset(range(len(items)))
    sets: dict[str, set[int]] = {}
    for j, project in enumerate(() if of_budget else problem.projects):
        for group in project.groups.values():
            sets.setdefault(name_key(group), set()).add(j)
    sets |= {name_key(item): {i} for i, item in enumerate(items)}
    groups = () if of_budget else (g for p in problem.projects for g in p.groups.values())
    known = Names(
        "a period" if of_budget else "a project or a group",
        dict.fromkeys([*items, *groups]),
    )
    position = row.pick(sheets.SCOPE, known)
    return frozenset(() if position is None else sets[name_key(known.names[position])])


def narrowest(stated: list[Stated]) -> dict[tuple[int, str], Stated]:
    """By project (or period) and criterion, the distribution that has the fewest members.

    `level` breaks ties, and a tie that remains is recorded as an error.
    """
    found: dict[tuple[int, str], Stated] = {}

    def breadth(each: Stated) -> tuple[int, int]:
        return len(each.members), each.level

    for each in sorted(stated, key=breadth):
        for member in each.members:
            first = found.setdefault((member, each.criterion), each)
            if first is not each and breadth(first) == breadth(each):
                each.row.error(
                    sheets.SCOPE,
                    f"{each.applies_to} and {first.applies_to} "
                    f"({first.row.ref(sheets.SCOPE).cell}) "
                    "overlap, and neither is narrower. Give the projects in both a row "
                    "of their own.",
                )
    return found


def _past_ratios(table: Table | None, subjects: Names) -> list[tuple[int, str, float]]:
    """For each past result: its criterion, its group, and actual ÷ estimate."""
    found = []
    for row in table.rows if table else ():
        row.need(sheets.UNCERTAIN)
        position, estimate, actual = (
            row.pick(sheets.UNCERTAIN, subjects),
            row.need(sheets.ESTIMATE),
            row.need(sheets.ACTUAL),
        )
        if estimate == 0:
            row.error(
                sheets.ESTIMATE, "Estimate is 0, so no factor follows from it. Delete the row."
            )
        if position is not None and estimate and actual is not None:
            found.append((position, name_key(row.get(sheets.PAST_GROUP) or ""), actual / estimate))
    return found
