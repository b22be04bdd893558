"""What is wrong with results over time that no one sheet shows."""

import math
from dataclasses import replace

from xlportfolio.models.portfolio.over_time.economics import appraise, carbon_saved
from xlportfolio.models.portfolio.problem import ABATEMENT_COST, NPV, SAVING, Problem
from xlportfolio.models.portfolio.scales import is_affordable
from xlportfolio.models.portfolio.statuses import openings, statuses
from xlportfolio.tables.cells import Ref
from xlportfolio.tables.findings import Findings
from xlportfolio.tables.settings import Settings
from xlportfolio.tables.table import Table
from xlportfolio.tables.units import at_odds, currency, is_scaled
from xlportfolio.wording import listing
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio import time_sheets as timed
from xlportfolio.workbook.portfolio.read.criteria import Criteria
from xlportfolio.workbook.portfolio.read.projects import ProjectList


def check_worked_out(problem: Problem, found: ProjectList, criteria: Criteria) -> None:
    """That each criterion which is worked out has what it needs."""
    priced = any(problem.pathway.prices.values())
    for c in (c for c in problem.criteria if c.worked_out):
        row = criteria.rows[c.name]
        if c.worked_out == NPV and c.average:
            row.error(sheets.AGGREGATE, "A worked-out NPV adds up. Set Aggregate to sum.")
        if c.maximise != (c.worked_out == NPV):
            way = "more" if c.maximise else "less"
            row.warn(
                sheets.GOAL, f"With this Goal, {way} {c.name} is better, which is seldom meant."
            )
        if c.worked_out == ABATEMENT_COST and not problem.pathway.carbon:
            row.error(
                sheets.CRITERION,
                f"{c.name} needs carbon by period. Set Carbon criterion on Settings.",
            )
        elif not found.running.saving:
            row.warn(
                sheets.CRITERION,
                f"{c.name} is worked out with no savings, since no column is Saving.",
            )
        lacking = []
        for project, own in zip(problem.projects, found.rows, strict=True):
            carbon = carbon_saved(problem, project) if priced or c.worked_out != NPV else 0.0
            flows = (project.rates.get(SAVING) or carbon) and project.status != "never"
            if flows and math.isinf(project.lifetime) and c.worked_out in (NPV, ABATEMENT_COST):
                column = found.running.lifetime or timed.LIFETIME
                own.need(column, f"{c.name} is worked out over a project's life.")
            elif (
                c.worked_out != NPV
                and appraise(problem, project).figure(c.worked_out or "") is None
            ):
                lacking.append(project.name)
        if lacking:
            message = (
                f"There is no {c.name} for {listing(lacking, most=4)}, which count as the worst "
                "listed."
            )
            row.warn(sheets.CRITERION, message)


def check_horizon(problem: Problem, found: ProjectList, findings: Findings) -> None:
    """That the projects can give their results before the horizon ends."""
    rated = [c.name for c in problem.criteria if c.each_period]
    allowed, late, in_time = openings(problem, statuses(problem)).allowed, [], False
    for j, project in enumerate(problem.projects):
        if allowed[j] and any(project.rates[name] for name in rated) and is_affordable(problem, j):
            if min(allowed[j]) + project.lead < len(problem.horizon) - 1e-9:
                in_time = True
            else:
                late.append(j)
    if late:
        at = found.rows[late[0]].ref(found.running.lead_time or sheets.PROJECT)
        who = listing(problem.names(tuple(late)), most=4) if in_time else "No project"
        (findings.warn if in_time else findings.error)(
            at,
            f"{who} can give {'no' if in_time else 'any'} result by the end of "
            f"{problem.horizon[-1]}, where the plan ends. "
            "Add a row for a later period on a Pathway sheet, or shorten the Lead time.",
        )


def check_price(
    problem: Problem, settings: Settings, table: Table | None, findings: Findings
) -> None:
    """That the carbon price counts, and is in the money that costs are in."""
    pathway = problem.pathway
    if not (pathway.carbon and any(pathway.prices.values())):
        return
    stated = [(settings.ref(timed.CARBON_PRICE), settings.unit(timed.CARBON_PRICE))]
    if table and (position := table.position(timed.PRICE.name)) and table.sample(position):
        stated.append((table.header_ref(position), table.unit(timed.PRICE.name)))
    given = [(at, unit) for at, unit in stated if at]
    for at, unit in given:
        if at_odds(unit, problem.currency):
            findings.error(
                at,
                f"The carbon price is in {unit}, but Cost is in {problem.currency}. Use one unit.",
            )
        elif is_scaled(problem.currency) and not currency(unit):
            findings.warn(at, f"The carbon price counts in {problem.currency}, as Cost does.")
    if not any(c.worked_out == NPV for c in problem.criteria):
        findings.warn(
            given[0][0] if given else Ref(""),
            "The carbon price does not change the plan. To let it, add the criterion NPV, with no "
            "column on the list.",
        )


def with_units(problem: Problem) -> Problem:
    """Give each worked-out criterion its unit, unless the user has."""
    carbon = problem.criterion(problem.pathway.carbon).unit if problem.pathway.carbon else ""
    per_tonne = f"{problem.currency}/{carbon}" if problem.currency and carbon else ""
    units = {NPV: problem.currency, ABATEMENT_COST: per_tonne}
    criteria = (
        replace(c, unit=c.unit or units.get(c.worked_out, f"{problem.pathway.period_word}s"))
        if c.worked_out
        else c
        for c in problem.criteria
    )
    return replace(problem, criteria=tuple(criteria))
