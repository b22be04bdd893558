"""Refusing, by name, what an analysis cannot allow for."""

from collections.abc import Collection

from xlportfolio.models.portfolio.problem import NPV, Problem
from xlportfolio.tables.cells import Ref
from xlportfolio.tables.findings import Findings

BY_PERIOD, WORKED_NPV = "results in each period", "a worked-out NPV"
SIZES, OVERLAPS, FUNDS = "a Min size", "overlaps", "funds"
EVERYTHING = (BY_PERIOD, WORKED_NPV, SIZES, OVERLAPS, FUNDS)


def refuse(problem: Problem, label: str, parts: Collection[str], findings: Findings) -> None:
    """Record an error, at a cell that asks for it, for each of these parts that the problem has."""
    cells = {
        BY_PERIOD: [c.cells["Timing"] for c in problem.criteria if c.each_period],
        WORKED_NPV: [c.cells["Criterion"] for c in problem.criteria if c.worked_out == NPV],
        SIZES: [project.cells["Min size"] for project in problem.projects if project.scalable],
        OVERLAPS: [overlap.where for overlap in problem.overlaps],
        FUNDS: [fund.where for fund in problem.funds],
    }
    for part in parts:
        for where in cells[part][:1]:
            advice = "Take that out, or use Best plan and What if, which can."
            findings.error(Ref.parsed(where), f"{label} cannot allow for {part}. {advice}")
