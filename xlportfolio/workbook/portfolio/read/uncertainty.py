"""Reads the Uncertainty and Past projects sheets into a `StochasticProblem`."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from xlportfolio.models.portfolio.problem import COST, SAVING, Problem, Project
from xlportfolio.models.portfolio.risk.exposure import BUDGET, Risks, Spread
from xlportfolio.models.portfolio.stochastic.distributions import Distribution
from xlportfolio.models.portfolio.stochastic.problem import StochasticProblem
from xlportfolio.tables.cells import Ref, Value
from xlportfolio.tables.names import Names, name_key
from xlportfolio.tables.reader import Reader
from xlportfolio.tables.table import Row, Table
from xlportfolio.wording import listing
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.approval_sheets import TOGETHER
from xlportfolio.workbook.portfolio.read import unsupported
from xlportfolio.workbook.portfolio.read.book import Portfolio, read_portfolio
from xlportfolio.workbook.portfolio.read.distributions import read_distribution

_RISK_DRAWS = 20_000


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
    together: Row | None = None
    """The row that says that its members share one draw, if one does."""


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
    stated = read_uncertainty(reader, portfolio)
    refuse_plan_risks(stated, problem, "Plan under uncertainty")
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
        if name != BUDGET and name not in problem.projects[j].actuals
    }
    budgets = {t: each.distribution for (t, name), each in applied.items() if name == BUDGET}
    stochastic = StochasticProblem(
        problem, results, budgets, settings[sheets.EXPECTED_TARGETS], seed
    )
    return StochasticBook(portfolio, stochastic, stated)


def refuse_plan_risks(stated: list[Stated], problem: Problem, label: str) -> None:
    """Record an error for each risk that only the analyses of one fixed plan can allow for."""
    advice = "Take that out, or use Score my plan, or Best plan with a Confidence, which can."
    for each in stated:
        if each.criterion not in (BUDGET, *(c.name for c in problem.criteria)):
            what = f"an uncertain {each.criterion}"
            each.row.error(sheets.UNCERTAIN, f"{label} cannot allow for {what}. {advice}")
        if each.together and len(each.members) > 1:
            each.together.error(TOGETHER, f"{label} cannot allow for Together. {advice}")


def read_risks(reader: Reader, portfolio: Portfolio) -> Risks:
    """The whole distributions, for a fixed plan. Raises InputError on any fault."""
    problem, settings = portfolio.problem, portfolio.settings
    stated = read_uncertainty(reader, portfolio)
    reader.findings.raise_errors()
    spreads = {}
    for (member, name), each in narrowest(stated).items():
        if name == BUDGET:
            known = member <= problem.now or math.isinf(problem.periods[member].budget)
        else:
            known = _is_known(problem.projects[member], name)
        if not known:
            measure = COST if name_key(name) == name_key(COST) else name
            together = each.row.number if each.together else None
            spreads[member, measure] = Spread(each.distribution.shape, together, each.applies_to)
    draws = settings[sheets.DRAWS] if settings.ref(sheets.DRAWS) else _RISK_DRAWS
    return Risks(spreads, int(draws), int(settings[sheets.SEED]))


def _is_known(project: Project, measure: str) -> bool:
    """Whether an Actual figure has replaced the estimate."""
    before = project.estimate
    if before and name_key(measure) == name_key(COST):
        return COST in project.actuals or project.cost != before.cost
    return measure in project.actuals


def read_uncertainty(reader: Reader, portfolio: Portfolio) -> list[Stated]:
    """A distribution for each Applies to and Criterion. Faults are recorded, and not raised."""
    problem = portfolio.problem
    others = [COST, *([SAVING] if SAVING in problem.projects[0].rates else []), BUDGET]
    names = [c.name for c in problem.criteria]
    names += [name for name in others if name_key(name) not in map(name_key, names)]
    subjects = Names("a criterion, Cost or Budget", names)
    finished = _finished_ratios(problem, subjects) if portfolio.current else []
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
        typed = {each.project for each in past if each.subject == position}
        ratios = [
            each.ratio
            for each in (*past, *(ratio for ratio in finished if ratio.project not in typed))
            if each.subject == position and (not scope or scope in each.groups)
        ]
        members, distribution = (
            _members(row, problem, name == BUDGET),
            read_distribution(rows, ratios),
        )
        if distribution and name == BUDGET and min(distribution.factors) < 0:
            row.error(sheets.DISTRIBUTION, "This would make the budget negative. Narrow it.")
        if distribution:
            own = name == BUDGET or any(
                scope in (name_key(p.name), name_key(p.id or p.name)) for p in problem.projects
            )
            level = 2 if not scope else 0 if own else 1
            if name == BUDGET and members and max(members) <= problem.now:
                row.warn(
                    sheets.SCOPE,
                    "The budget of the period being decided is taken as known, so this "
                    "is not used.",
                )
            shape = row.get(sheets.DISTRIBUTION) or "discrete"
            stated.append(
                Stated(
                    row.get(sheets.SCOPE) or "All",
                    name,
                    shape,
                    distribution,
                    members,
                    row,
                    level,
                    next((each for each in rows if each.get(TOGETHER)), None),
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


class _Ratio(NamedTuple):
    """Actual ÷ estimate of one result. The project and its groups are name keys."""

    subject: int
    project: str
    groups: Collection[str]
    ratio: float


def _finished_ratios(problem: Problem, subjects: Names) -> list[_Ratio]:
    """Of the list's own projects that are finished and have Actual figures."""
    found = []
    for project in problem.projects:
        before = project.estimate
        if not (
            before and project.started and project.started[0] + project.duration <= problem.now
        ):
            continue
        groups = set(map(name_key, project.groups.values()))
        was, now = ({COST: p.cost, **p.values, **p.rates} for p in (before, project))
        for i, name in enumerate(subjects.names):
            if was.get(name) and _is_known(project, name):
                found.append(_Ratio(i, name_key(project.name), groups, now[name] / was[name]))
    return found


def _past_ratios(table: Table | None, subjects: Names) -> list[_Ratio]:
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
            name, group = (name_key(row.text(c)) for c in (sheets.PAST_PROJECT, sheets.PAST_GROUP))
            found.append(_Ratio(position, name, [group], actual / estimate))
    return found
