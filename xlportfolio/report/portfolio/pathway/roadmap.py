"""The roadmap: when each chosen project is being built, and when it runs."""

import math

from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.report import styles
from xlportfolio.report.portfolio.pathway.board import Board
from xlportfolio.report.sheet import CellValue, Chart, Column, Series
from xlportfolio.wording import clipped, percent, titled

_ON_A_PAGE = 40


def add_roadmap(board: Board, plan: Plan) -> None:
    """A bar for each start, in order of time, on as many pages as that takes."""
    problem, length = plan.problem, len(plan.problem.horizon)
    years = [int(name) for name in problem.horizon if name.isascii() and name.isdecimal()]
    dated = bool(years) and years == list(range(years[0], years[0] + length))
    first = years[0] if dated else 1
    rows: list[list[CellValue]] = []
    for j, t in sorted(plan.starts, key=lambda s: (s[1], problem.projects[s[0]].lead)):
        project, size = problem.projects[j], plan.size(j, t)
        building = min(project.lead, length - t)
        name = titled(clipped(project.name, 44), percent(size, 2) if size < 1 else "")
        rows.append([name, first + t, building, min(project.lifetime, length - t - building)])
    pages = math.ceil(len(rows) / _ON_A_PAGE)
    for page in range(pages):
        board.new_page()
        part = rows[page * len(rows) // pages : (page + 1) * len(rows) // pages]
        title = "Roadmap" if pages == 1 else f"Roadmap, {page + 1} of {pages}"
        axis = (
            ""
            if dated
            else f"Periods, from {problem.horizon[0]} (1) to {problem.horizon[-1]} ({length})"
        )
        _add_page(board, title, part, axis, (first, first + length, math.ceil(length / 25)))


def _add_page(
    board: Board, title: str, rows: list[list[CellValue]], axis: str, scale: tuple[int, int, int]
) -> None:
    """The start has a blank header, as LibreOffice would take the wrong entry out of the legend."""
    area = board.area(round(len(rows) * 0.8) + 7)
    board.chart(
        title,
        [
            Column("Project", span=9),
            Column(" ", "0", 3),
            *(Column(t, "0.00", 3) for t in ("Building", "Running")),
        ],
        rows,
        lambda block: Chart(
            "bar",
            title,
            "For each project, the time from its start until it runs, and the time that it runs.",
            block,
            (Series(1, None), Series(2, styles.AMBER), Series(3, styles.BLUE)),
            "",
            axis,
            "0",
            area,
            stacked=True,
            gap=35,
            scale=scale,
        ),
    )
