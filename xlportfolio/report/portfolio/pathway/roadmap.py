"""The roadmap: when each chosen project is being built, and when it runs."""

import math
from collections.abc import Iterable
from functools import partial

from xlportfolio.models.portfolio.plan import Plan, Start
from xlportfolio.models.portfolio.problem import Problem
from xlportfolio.report import styles
from xlportfolio.report.portfolio.pathway.board import Area, Board
from xlportfolio.report.sheet import Block, CellValue, Chart, Column, Series
from xlportfolio.wording import clipped, percent, titled

_ON_A_PAGE = 40


def add_roadmap(board: Board, plan: Plan) -> None:
    """A bar for each start, in order of time, on as many pages as that takes."""
    columns, rows = roadmap_table(plan, plan.starts)
    pages = math.ceil(len(rows) / _ON_A_PAGE)
    for page in range(pages):
        board.new_page()
        part = rows[page * len(rows) // pages : (page + 1) * len(rows) // pages]
        title = "Roadmap" if pages == 1 else f"Roadmap, {page + 1} of {pages}"
        area = board.area(round(len(part) * 0.8) + 7)
        board.chart(title, columns, part, partial(roadmap_chart, plan.problem, title, area))


def first_year(problem: Problem) -> int | None:
    """If the periods are years in a row."""
    years = [int(name) for name in problem.horizon if name.isascii() and name.isdecimal()]
    in_a_row = years and years == list(range(years[0], years[0] + len(problem.horizon)))
    return years[0] if in_a_row else None


def roadmap_table(
    plan: Plan, starts: Iterable[Start]
) -> tuple[list[Column], list[list[CellValue]]]:
    """The start has a blank header, as LibreOffice would take the wrong entry out of the legend."""
    problem, length = plan.problem, len(plan.problem.horizon)
    first, rows = first_year(problem) or 1, list[list[CellValue]]()
    for j, t in sorted(starts, key=lambda s: (s[1], problem.projects[s[0]].lead)):
        project, size = problem.projects[j], plan.size(j, t)
        building = min(project.lead, length - t)
        name = titled(clipped(project.name, 44), percent(size, 2) if size < 1 else "")
        rows.append([name, first + t, building, min(project.lifetime, length - t - building)])
    phases = (Column(title, "0.00", 3) for title in ("Building", "Running"))
    return [Column("Project", span=9), Column(" ", "0", 3), *phases], rows


def roadmap_chart(problem: Problem, title: str, area: Area, block: Block) -> Chart:
    """Of a `roadmap_table`."""
    year, length = first_year(problem), len(problem.horizon)
    numbered = f"Periods, from {problem.horizon[0]} (1) to {problem.horizon[-1]} ({length})"
    return Chart(
        "bar",
        title,
        "For each project, the time from its start until it runs, and the time that it runs.",
        block,
        (Series(1, None), Series(2, styles.AMBER), Series(3, styles.BLUE)),
        "",
        "" if year else numbered,
        "0",
        area,
        stacked=True,
        gap=35,
        scale=(year or 1, (year or 1) + length, math.ceil(length / 25)),
    )
