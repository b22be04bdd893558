"""The Pareto sheet: the front, its knee, and each project's share of it."""

from xlportfolio.models.portfolio.fronts.front import PortfolioFront
from xlportfolio.report import styles
from xlportfolio.report.portfolio.fronts import parts
from xlportfolio.report.portfolio.fronts.parts import CHART_ROWS, WIDTH
from xlportfolio.report.record import Record
from xlportfolio.report.sheet import (
    Block,
    Cell,
    CellValue,
    Chart,
    Column,
    Dots,
    Series,
    Sheet,
    Tile,
)
from xlportfolio.report.tiles import status_tile
from xlportfolio.wording import clipped, listing

_MOST_BARS = 40
_HALF = WIDTH // 2
_ADOPT = (
    "To make a portfolio the plan, type its number beside Adopt on the Settings sheet, and run "
    "this again."
)


def pareto_sheet(front: PortfolioFront, record: Record) -> Sheet:
    """The Pareto sheet: plots of the front, its knee and extremes, and each project's share."""
    title = f"Trade-offs: {listing((clipped(o.name, 24) for o in front.objectives), most=4)}"
    sheet, top = parts.begin("Pareto", title, front, record, lambda: _tiles(front))
    if front.failure:
        return sheet
    pairs = parts.objective_pairs(front)
    areas = [
        (top + i // 2 * CHART_ROWS, i % 2 * _HALF, CHART_ROWS, _HALF) for i in range(len(pairs) + 1)
    ]
    row = _standing_out(sheet, sheet.gap(areas[-1][0] + CHART_ROWS), front)
    sheet.page = row = parts.foot(sheet, row, record, _ADOPT)

    shares = _shares(sheet, sheet.section(row + 1, "Each project's share of the portfolios"), front)
    row = sheet.section(shares.end + 1, "Figures behind the charts")
    points = parts.points_table(sheet, row, front, range(len(front.members)), "Portfolio")
    knee = None if front.knee is None else points.part(front.knee, 1)
    size = 7 if len(front.members) <= 60 else 4
    name = "The Pareto front" if front.complete else f"The Pareto front ({front.standing})"
    for pair, area in zip(pairs, areas, strict=False):
        dots = Dots("Efficient portfolio", points, pair[0] + 1, pair[1] + 1, styles.BLUE, size=size)
        sheet.charts.append(parts.front_plot(front, pair, [dots], knee, name, area))
    sheet.charts.append(_share_chart(front, shares, areas[-1]))
    return sheet


def _tiles(front: PortfolioFront) -> list[Tile]:
    kinds = [parts.kind(share) for share in front.shares]
    knee = "None" if front.knee is None else f"No. {front.knee + 1}"
    return [
        (
            "Efficient portfolios",
            Cell(len(front.members), "tile value", "#,##0"),
            "all that there are" if front.complete else "a spread of them",
        ),
        (
            "Knee",
            Cell(knee, "tile value"),
            "no bend" if front.knee is None else "the sharpest trade-off",
        ),
        (
            "Always chosen",
            Cell(kinds.count("always"), "tile value", "#,##0"),
            f"of {len(kinds):,} projects",
        ),
        (
            "Never chosen",
            Cell(kinds.count("never"), "tile value", "#,##0"),
            f"{kinds.count('sometimes'):,} sometimes",
        ),
        status_tile(
            front.status,
            "proven: the front is complete" if front.complete else f"the front is {front.standing}",
        ),
    ]


def _standing_out(sheet: Sheet, row: int, front: PortfolioFront) -> int:
    span = max(min(4, 16 // len(front.objectives)), 1)
    columns = [
        Column("Stands out", span=8, style="row wrap"),
        Column("Portfolio", "0", 3),
        *parts.objective_columns(front, span),
        Column("Projects", "#,##0", 3),
    ]
    rows: list[list[CellValue]] = [
        [role, i + 1, *front.members[i].values, len(front.members[i].plan.periods_of)]
        for i, role in (parts.standing_out(front) or {0: "Best on all"}).items()
    ]
    return sheet.table(row, columns, rows).end


def _shares(sheet: Sheet, row: int, front: PortfolioFront) -> Block:
    """Write each project's share. Those chosen only sometimes come first, as they are in doubt."""
    projects, shares = front.model.problem.projects, front.shares
    order = sorted(range(len(projects)), key=lambda j: (shares[j] in (0, 1), -shares[j]))
    columns = [
        Column("Project", span=9, style="row wrap"),
        Column("Share", "0%", 3),
        Column("Chosen", span=3),
    ]
    return sheet.table(
        row, columns, [(projects[j].label, shares[j], parts.kind(shares[j])) for j in order]
    )


def _share_chart(front: PortfolioFront, shares: Block, area: tuple[int, int, int, int]) -> Chart:
    doubtful = sum(0 < share < 1 for share in front.shares)
    title = "Projects that are sometimes chosen" if doubtful else "Projects in the portfolios"
    count = doubtful or shares.height
    if count > _MOST_BARS:
        title += f" (first {_MOST_BARS})"
    shown = shares.first(min(count, _MOST_BARS))
    return Chart(
        "column",
        title,
        "The share of the efficient portfolios that have each project.",
        shown,
        (Series(1, styles.BLUE),),
        "Project",
        "Share of the portfolios",
        "0%",
        area,
    )
