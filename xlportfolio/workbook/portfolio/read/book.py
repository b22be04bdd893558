"""Reads a whole portfolio workbook into a `Problem`, by calling the reader of each sheet."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import product

from xlportfolio.models.portfolio.conditions import Condition
from xlportfolio.models.portfolio.over_time.economics import with_worked_out
from xlportfolio.models.portfolio.problem import (
    COST,
    SAVING,
    Overlap,
    Pathway,
    Period,
    Problem,
    Project,
    Synergy,
    Yardstick,
)
from xlportfolio.models.portfolio.rules import MaxProjects
from xlportfolio.models.portfolio.scales import (
    is_open,
    skewed_criteria,
    with_fixed_yardsticks,
    yardsticks,
)
from xlportfolio.models.scoring.hierarchy import Weighting, weigh
from xlportfolio.tables.cells import Book, Ref, Value
from xlportfolio.tables.kinds import Number
from xlportfolio.tables.names import word_key
from xlportfolio.tables.reader import Reader
from xlportfolio.tables.remarks import quoted
from xlportfolio.tables.schema import Field
from xlportfolio.tables.settings import Settings
from xlportfolio.tables.table import Table
from xlportfolio.wording import counted, figure, listing
from xlportfolio.workbook import shared
from xlportfolio.workbook.layouts import layout_of
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.read import time_checks
from xlportfolio.workbook.portfolio.read.approved import approved_table, with_kept_yardsticks
from xlportfolio.workbook.portfolio.read.budget import period_names, read_periods
from xlportfolio.workbook.portfolio.read.criteria import Criteria, read_criteria
from xlportfolio.workbook.portfolio.read.funds import funds_table, read_funds
from xlportfolio.workbook.portfolio.read.judgments import read_tree
from xlportfolio.workbook.portfolio.read.options import selection_options
from xlportfolio.workbook.portfolio.read.pathway import pathway_table, read_pathway
from xlportfolio.workbook.portfolio.read.progress import current_period, with_actuals
from xlportfolio.workbook.portfolio.read.projects import Context, ProjectList, read_projects
from xlportfolio.workbook.portfolio.read.rules import (
    Measures,
    Rule,
    names_in_rules,
    read_limits,
    read_rules,
)
from xlportfolio.workbook.portfolio.read.schedule import ONLY_PERIOD
from xlportfolio.workbook.portfolio.read.started_sizes import at_started_sizes
from xlportfolio.workbook.ratings import Ratings
from xlportfolio.workbook.settings import is_current, read_settings

_STAND_IN = "Use my sheet (setup) adds it, or on the command line {} stands in for it."


@dataclass(frozen=True)
class Portfolio:
    """A portfolio workbook as read: the selection problem, how its weights arose, its settings."""

    problem: Problem
    weighting: Weighting
    settings: Settings
    suspects: Mapping[int, str]
    """The projects that may be totals of others, each with its cell."""
    approved: Table | None
    """The Approved sheet. Only its scales have been read."""
    yardsticks: Mapping[str, Yardstick]
    """Those of the estimates."""
    current: bool
    """Whether it is read as format 3."""
    book: Book

    def doubts(self, chosen: Iterable[int]) -> list[str]:
        """A warning, if any of these projects may be a total."""
        found = sorted(self.suspects.keys() & set(chosen))
        if not found:
            return []
        names = quoted(self.problem.names(tuple(found)), most=5)
        what = "may be a total of other rows, but counts as a project"
        if len(found) > 1:
            what = "may be totals of other rows, but count as projects"
        advice = "Delete a total, or give it a SUM formula."
        return [f"{self.suspects[found[0]]}: {names} {what}. {advice}"]


def read_weighting(reader: Reader, overrides: Mapping[str, Value]) -> Weighting:
    """The criteria's weights, from Criteria and Judgments. Raises InputError on any fault."""
    # Settings can refuse the workbook, but do not change weights, so they leave no fingerprint.
    layout = layout_of(reader.book)
    settings = read_settings(Reader(reader.book, reader.findings), overrides, layout)
    criteria = read_criteria(reader)
    tree = read_tree(reader, criteria, is_current(settings)) if criteria else []
    reader.findings.raise_errors()
    return weigh(tree)


def read_portfolio(
    reader: Reader, overrides: Mapping[str, Value], carry_over: bool = False, scoring: bool = False
) -> Portfolio:
    """The deterministic selection problem. Raises InputError with every fault that was found.

    `overrides` replace settings by name, and `carry_over` is the default of that setting.
    With `scoring`, an Approved sheet counts in a workbook of any format.
    """
    settings = read_settings(reader, overrides)
    settings.defaults[sheets.CARRY_OVER] = carry_over
    options = selection_options(settings)
    listed = reader.need(sheets.PROJECTS)
    current = is_current(settings) or bool(listed and listed.foreign)
    criteria = read_criteria(reader, _STAND_IN.format("--maximize COLUMN"))
    tree = read_tree(reader, criteria, current) if criteria else []
    leaves = criteria.leaves if criteria else None

    if options.min_cost and not reader.has(sheets.BUDGETS):
        reader.table(sheets.BUDGETS)
        budget, periods = None, [Period(ONLY_PERIOD, {COST: math.inf})]
    else:
        budget = reader.need(sheets.BUDGETS, _STAND_IN.format("--budget AMOUNT"))
        periods = read_periods(budget, listed) if budget else []
    rule_table, limit_table = reader.table(sheets.RULES), reader.table(sheets.LIMITS)
    context = Context(
        criteria,
        periods,
        Ratings(reader, current, criteria.scored_columns if criteria else []),
        names_in_rules(rule_table),
        current,
        int(settings[sheets.SHIFT]),
        options.carry_over,
    )
    found = read_projects(listed, context) if listed else ProjectList([], [], periods, [], {})
    projects, periods = found.estimated, found.periods
    now = current_period(settings, period_names(periods), projects, reader.findings)

    rules: list[Rule] = [*found.rules]
    measures = _measures(criteria, found, listed)
    if (most := settings.get(sheets.MAX_PROJECTS)) is not None:
        where = str(settings.ref(sheets.MAX_PROJECTS))
        rules.append(MaxProjects(tuple(range(len(projects))), limit=most, upper=True, where=where))
    if rule_table and projects:
        rules += read_rules(rule_table, projects, measures)
    if limit_table and listed and projects:
        rules += read_limits(limit_table, listed, projects, leaves)
    if options.leftover_value and any(math.isinf(period.budget) for period in periods):
        at = settings.ref(sheets.LEFTOVER_VALUE) or Ref("")
        reader.findings.error(at, "Leftover value needs a budget for every period.")
    timed = bool(found.worked_out or (criteria and criteria.each_period))
    dates, grants = pathway_table(reader, timed, current), funds_table(reader, current or timed)
    pathway = (
        read_pathway(reader, dates, criteria, periods, settings, measures.savings)
        if criteria
        else Pathway()
    )
    funds = read_funds(grants, listed, projects, periods) if grants and listed and projects else []
    reader.findings.raise_errors()
    assert criteria and listed

    weighting = weigh(tree)
    weights = weighting.leaves
    problem = Problem(
        tuple(projects),
        tuple(
            replace(criteria.leaf(name, weight, listed), worked_out=found.worked_out.get(name))
            for name, weight in weights.items()
        ),
        tuple(periods),
        tuple(rule for rule in rules if isinstance(rule, Condition)),
        tuple(rule for rule in rules if isinstance(rule, Synergy)),
        options,
        settings.get(shared.CURRENCY)
        or listed.unit(COST)
        or found.currency
        or (budget.unit("Budget") if budget else ""),
        now,
        pathway,
        tuple(rule for rule in rules if isinstance(rule, Overlap)),
        tuple(funds),
        units={
            name: listed.unit(name) or (budget.unit(name) if budget else "")
            for name in periods[0].available
        },
    )
    problem, known = _with_worst_for_blanks(problem, found)
    approved = approved_table(reader, settings, current or scoring)
    problem, known = at_started_sizes(problem, known, approved, reader.findings)
    if timed:
        time_checks.check_worked_out(problem, found, criteria)
        time_checks.check_horizon(problem, found, reader.findings)
        time_checks.check_price(problem, settings, dates, reader.findings)
        reader.findings.raise_errors()
        known = list(with_worked_out(replace(problem, projects=tuple(known))).projects)
        problem = with_worked_out(time_checks.with_units(problem))
    problem = with_kept_yardsticks(problem, approved)
    reader.findings.raise_errors()
    if options.scaling == "reach":
        problem = with_fixed_yardsticks(problem)
    _note_surprises(reader, problem, criteria, settings)
    if context.shift and not found.scheduled:
        at = settings.ref(sheets.SHIFT) or Ref("")
        reader.findings.note(at, "Shift has no effect, since the list gives no spend by period.")
    _warn_of_benefits_as_resources(problem, budget)
    return Portfolio(
        with_actuals(problem, known),
        weighting,
        settings,
        found.suspects,
        approved,
        yardsticks(problem),
        current,
        reader.book,
    )


def _measures(criteria: Criteria | None, found: ProjectList, listed: Table | None) -> Measures:
    if not (criteria and listed):
        return Measures([], [], [], [])
    saving = found.running.saving
    own = [name for name in criteria.leaves if name in found.blanks]  # those that have a column
    summed = [name for name in own if criteria.rows[name].get(sheets.AGGREGATE) == "sum"]
    return Measures(
        [*criteria.leaves, COST],
        list(dict.fromkeys([*summed, *([SAVING] if saving else [])])),
        criteria.each_period,
        [name for name in summed if saving and listed.position(name) == saving.position],
    )


def _with_worst_for_blanks(problem: Problem, found: ProjectList) -> tuple[Problem, list[Project]]:
    """Report blank criterion values. Returns the problem, and its projects with their actuals.

    A blank counts as 0, but on a minimised average as the worst listed value, so that a blank
    payback is not the shortest.
    """
    estimated, known = list(problem.projects), list(found.known)
    for c in problem.criteria:
        blanks = found.blanks.get(c.name)
        if not blanks:
            continue
        first, *others = blanks.values()
        more = f", as for {counted(len(others), 'more project')}" if others else ""
        said, column = f"{c.name} is blank here{more}, and counts as", Field(c.name, Number())
        if c.maximise:
            first.note(column, f"{said} 0.")
        elif not c.average:
            first.warn(column, f"{said} 0, though less is better.")
        else:
            given, among = [p for j, p in enumerate(estimated) if j not in blanks], "is listed"
            if problem.options.scaling == "reach":
                given, among = [p for p in given if is_open(p, problem)], "can be chosen"
            worst = max((p.values[c.name] for p in given), default=0.0)
            first.warn(column, f"{said} the worst that {among}, {figure(worst)}.")
            for projects, j in product((estimated, known), blanks):
                if c.name not in projects[j].actuals:
                    projects[j] = replace(projects[j], values={**projects[j].values, c.name: worst})
    return replace(problem, projects=tuple(estimated)), known


def _warn_of_benefits_as_resources(problem: Problem, budget: Table | None) -> None:
    """A maximised criterion with a column on Budget is capped there, which is seldom meant."""
    gains = {word_key(c.name) for c in problem.criteria if c.maximise}
    for name in (name for name in problem.resources if word_key(name) in gains):
        assert budget
        budget.findings.warn(
            budget.header_ref(budget.position(name) or 0),
            f"{name} is a limit here: no period may have more. If it is a target, delete this "
            "column and give a Target on Criteria, or one for each period on a Pathway sheet.",
        )


def _note_surprises(
    reader: Reader, problem: Problem, criteria: Criteria, settings: Settings
) -> None:
    """Input that is valid, but probably does not do what was meant."""
    options = problem.options
    if options.min_cost and not problem.targets:
        at = settings.ref(sheets.OBJECTIVE) or Ref("")
        reader.findings.warn(
            at, "No criterion has a Target, so the cheapest plan may be to do nothing."
        )
    if moved := skewed_criteria(problem):
        reader.findings.warn(
            settings.ref(sheets.SCALING) or Ref(""),
            f"Projects that cannot be chosen change how much {listing(c.name for c in moved)} "
            "counts, and so may change the plan. Set Scaling to reach, under which they do not.",
        )
    if (
        options.min_cost
        and options.discount_rate
        and not any(c.worked_out for c in problem.criteria)
    ):
        at = settings.ref(sheets.DISCOUNT_RATE) or Ref("")
        reader.findings.warn(at, "Spend is not discounted, so the Discount rate only breaks ties.")
    for criterion in problem.criteria:
        row = criteria.rows[criterion.name]
        if word_key(criterion.name) == word_key(COST) and criterion.maximise:
            row.warn(sheets.GOAL, "The goal for Cost is max, so dearer projects score higher.")
        if options.soft_targets and criterion.target is not None and not criterion.weight:
            row.warn(sheets.TARGET, "This soft target is not pursued, since its weight is 0.")
