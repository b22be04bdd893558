"""Figures and phrases that several of the selection's sheets share."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping

from xlportfolio.models.portfolio.bounds import GroupLimit, target_title
from xlportfolio.models.portfolio.plan import Plan, at_most_zero, clean_sum
from xlportfolio.models.portfolio.problem import COST, Criterion, Problem, Project
from xlportfolio.models.portfolio.scales import open_projects
from xlportfolio.report.formats import number_format
from xlportfolio.report.sheet import Cell
from xlportfolio.tables.names import name_key
from xlportfolio.wording import clipped, listing, money, number, percent, titled

POINTS = "Points"
"""What utility is called on the sheets."""
OFFER_TITLE = "Against all that can be chosen"
_MOST_GROUPS = 30


def money_format(problem: Problem) -> str:
    """A number format with the decimals that the projects' costs need, never just one."""
    found = number_format(amount for project in problem.projects for amount in project.uses[COST])
    return "#,##0.00" if found == "#,##0.0" else found


def in_money(problem: Problem, title: str) -> str:
    """The title, followed by the currency if there is one."""
    return titled(title, problem.currency)


def with_unit(criterion: Criterion) -> str:
    """The criterion's name with its unit, and with "average" if it is one."""
    remarks = [criterion.unit] if criterion.unit else []
    if criterion.average:
        remarks.append("average")
    if criterion.each_period and not criterion.part:
        remarks.append("all periods")
    return titled(criterion.name, ", ".join(remarks))


def short_label(criterion: Criterion, room: int = 36) -> str:
    """The criterion's name in at most `room` characters, with its unit if that fits."""
    full = with_unit(criterion)
    return full if len(full) <= room else clipped(criterion.name, room)


def finite(value: float) -> float | None:
    """The value, or None (a blank cell) in place of infinity."""
    return value if math.isfinite(value) else None


def available(plan: Plan) -> list[float]:
    """The money at hand in each period, with what was carried into it."""
    amounts, carried = [], 0.0
    for t, period in enumerate(plan.problem.periods):
        amounts.append(clean_sum([period.budget, carried]))
        if plan.problem.options.carry_over:
            carried = amounts[-1] - plan.net_spend(t)
    return amounts


def share_of_target(plan: Plan, criterion: Criterion) -> float | None:
    """Result ÷ target. None if the target is missing or 0, or the plan has no result."""
    return (
        plan.total(criterion) / criterion.target
        if criterion.target and has_result(plan, criterion)
        else None
    )


def margin(plan: Plan, criterion: Criterion) -> float | None:
    """How far a result is on the good side of its target, as a share of that."""
    share = share_of_target(plan, criterion)
    return None if share is None else (1 - share if is_upper_limit(criterion) else share - 1)


def share_of_offer(plan: Plan, criterion: Criterion) -> float:
    """The plan's result ÷ that of all open projects together, by their absolute values."""
    sizes = [abs(by_itself(plan.problem, p, criterion)) for p in open_projects(plan.problem)]
    offer = sum(sizes) / (max(len(sizes), 1) if criterion.average else 1)
    return plan.total(criterion) / offer if offer else 0.0


def by_itself(problem: Problem, project: Project, criterion: Criterion) -> float:
    """What a project adds to a criterion's result, if it starts in the first period."""
    if not criterion.each_period:
        return project.values[criterion.name]
    periods = range(len(problem.horizon))
    return project.rates[criterion.name] * math.fsum(project.running(0, s) for s in periods)


def size_of(plan: Plan, project: int) -> float:
    """The sizes of its starts added up, which for a whole project is their number."""
    return math.fsum(plan.size(project, t) for t in plan.periods_of.get(project, ()))


def offer_remark(criterion: Criterion) -> str:
    """What a criterion's label needs beside it in a chart of `share_of_offer`."""
    words = ["average"] if criterion.average else []
    if not criterion.maximise:
        words.append("less is better")
    return f" ({', '.join(words)})" if words else ""


def is_upper_limit(criterion: Criterion) -> bool:
    """Whether the target is met at 100% or less, rather than at 100% or more."""
    return criterion.maximise == ((criterion.target or 0) < 0)


def has_result(plan: Plan, criterion: Criterion) -> bool:
    """False for an average over no projects, which is no result to show."""
    return bool(plan.starts) or not criterion.average


def points_format(values: Iterable[float | None]) -> str:
    """One decimal, or as many more as it takes to tell small figures from 0."""
    largest = max((abs(value) for value in values if value), default=1.0)
    decimals = 1 if largest >= 1 else min(1 - math.floor(math.log10(largest)), 6)
    return "#,##0." + "0" * decimals


def points(value: float) -> str:
    """A number of points as text: one decimal, or two significant digits below 1."""
    return f"{value + 0.0:,.1f}" if abs(value) >= 1 or not value else number(value, 2)


def differences(before: Plan, after: Plan) -> dict[str, float]:
    """After minus before, for Cost and each criterion's total. Those that stay are left out."""
    was, now = ({COST: plan.cost, **plan.totals()} for plan in (before, after))
    moves = {name: clean_sum([now[name], -was[name]]) for name in was}
    return {name: move for name, move in moves.items() if move}


def trade(before: Plan, after: Plan) -> str:
    """Such as "Emissions 140 t less, NPV 20,000 € more.", with any target that is then missed."""
    problem, moves = before.problem, differences(before, after)
    units = {COST: problem.currency, **{c.name: c.unit for c in problem.criteria}}
    averaged = {c.name for c in problem.criteria if c.average}
    parts = []
    for name in sorted(moves, key=lambda name: name == COST):
        if name in averaged and not (before.starts and after.starts):
            continue
        words = ("lower", "higher") if name in averaged else ("less", "more")
        unit = counting(units[name])
        amount, way = money(abs(moves[name])), words[moves[name] > 0]
        if len(unit.split()) > 2:  # such as "t avoided a year", after which "less" would be lost
            parts.append(f"{name} {amount} {way} ({unit})")
        else:
            parts.append(" ".join(filter(None, (name, amount, unit, way))))
    said = f"{', '.join(parts)}." if parts else "The same results."
    return " ".join(filter(None, (said, misses(after.problem, after.shortfalls()))))


def counting(unit: str) -> str:
    """A unit such as "score 1 to 7" describes a figure, and does not count it."""
    return "" if re.search("[0-9] ?(to|-|–) ?[0-9]", unit) else unit


def misses(problem: Problem, shortfalls: Mapping[str, float]) -> str:
    """Such as "It misses the CO2 target by 900 t.", or nothing."""
    known = {c.name: c for c in (*problem.criteria, *problem.milestones)}
    parts = (
        f"{target_title(problem, known[name])} by {money(by)} {counting(known[name].unit)}".strip()
        for name, by in shortfalls.items()
    )
    return f"It misses {listing(parts, most=4)}." if shortfalls else ""


def verdict(plan: Plan, criterion: Criterion) -> Cell:
    """A coloured cell that says Met, Missed or No target."""
    if criterion.target is None:
        return Cell("No target", "row muted")
    return Cell("Missed", "row bad") if plan.shortfall(criterion) else Cell("Met", "row good")


def is_over(plan: Plan, period: int, available: float) -> bool:
    """Whether the period spends money that it does not have."""
    spend = plan.use_terms(COST, [period])
    return math.fsum(spend) > 0 and not at_most_zero([*spend, -available], plan.noise)


def categories(problem: Problem) -> list[str]:
    """The columns that group projects, as opposed to notes. Limited ones first, numbers last."""
    limited = [rule.category for rule in problem.rules if isinstance(rule, GroupLimit)]
    sizes: dict[str, Counter[str]] = {}
    for project in problem.projects:
        for category, group in project.groups.items():
            sizes.setdefault(category, Counter())[name_key(group)] += 1
    grouping = [
        category
        for category, size in sizes.items()
        if 2 <= len(size) <= _MOST_GROUPS
        and len(size) < size.total()
        and 2 * size.total() >= len(problem.projects)
    ]
    grouping.sort(key=lambda category: not any(map(str.isalpha, "".join(sizes[category]))))
    return list(dict.fromkeys(limited + grouping))


def spend_by(plan: Plan, category: str | None) -> list[tuple[str, float]]:
    """The cost of the chosen projects by group, or by project, largest first."""
    spelling: dict[str, str] = {}
    costs: dict[str, list[float]] = {}
    for j, project in enumerate(plan.problem.projects):
        group = project.groups.get(category, "(blank)") if category else project.name
        group = spelling.setdefault(name_key(group), group)
        if plan.chosen(j) or (category and category in project.groups):
            costs.setdefault(group, []).append(project.cost * size_of(plan, j))
    return sorted(
        ((group, clean_sum(each)) for group, each in costs.items()), key=lambda item: -item[1]
    )


def short_numbers(values: Iterable[float]) -> str:
    """A format for an axis or a label, in k, M or bn."""
    largest = max(map(abs, values), default=0.0)
    if largest >= 5e9:
        return '#,##0.0,,,"bn"'
    if largest >= 5e6:
        return '#,##0,,"M"' if largest >= 1e8 else '#,##0.0,,"M"'
    return '#,##0,"k"' if largest >= 2e4 else "#,##0" if largest >= 100 else "General"


def start_names(plan: Plan, project: int) -> str:
    """The periods in which a project starts, joined by semicolons. Empty if it is out."""
    return "; ".join(plan.problem.periods[t].name for t in plan.periods_of.get(project, ()))


def when(plan: Plan, project: int) -> str:
    """Its starts, each with its size unless that is whole, or Out."""
    starts = (
        titled(plan.problem.periods[t].name, percent(size, 3) if size < 1 else "")
        for t in plan.periods_of.get(project, ())
        if (size := plan.size(project, t))
    )
    return "; ".join(starts) or "Out"


def all_results(plan: Plan) -> dict[str, float]:
    """By the name of each criterion and milestone."""
    return {c.name: plan.total(c) for c in (*plan.problem.criteria, *plan.problem.milestones)}
