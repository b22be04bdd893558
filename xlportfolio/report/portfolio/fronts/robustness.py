"""The Robustness sheet: figures 6 to 8 and table 3 of Xidonas et al. (2015)."""

from collections.abc import Sequence
from itertools import groupby

from xlportfolio.models.portfolio.fronts.front import PortfolioFront
from xlportfolio.models.portfolio.fronts.robustness import Robustness, SamplingDesign
from xlportfolio.report import styles
from xlportfolio.report.portfolio.fronts import parts
from xlportfolio.report.portfolio.fronts.parts import CHART_ROWS, WIDTH
from xlportfolio.report.record import Record
from xlportfolio.report.sheet import (
    Axis,
    Block,
    Cell,
    CellValue,
    Chart,
    Column,
    Dots,
    Plot,
    Series,
    Sheet,
    Tile,
)
from xlportfolio.report.tiles import status_tile
from xlportfolio.wording import counted, percent

_HALF = WIDTH // 2
_MOST_BARS = 60
_FREQUENCY_ROWS = 15
_BLUES = ("#9CC7E4", "#6BAED6", "#3E8EC4", styles.BLUE, "#0B4F82", styles.NAVY)
Area = tuple[int, int, int, int]


def robustness_sheet(
    front: PortfolioFront,
    study: Robustness | None,
    design: SamplingDesign,
    record: Record,
) -> Sheet:
    """The Robustness sheet: the index, each round's green, grey and red sets, and the projects.

    `study` is None if time ran out before any draw.
    """
    title = "How firm is the plan?" if len(front.objectives) == 1 else "How firm is the front?"
    sheet, top = parts.begin(
        "Robustness", title, front, record, lambda: _tiles(front, study, design)
    )
    if front.failure or study is None:
        return sheet
    what = "choices" if len(front.objectives) > 1 else "plan's projects"
    firm = f"At the full uncertainty, {study.rounds[0].green_share:.0%} of the {what} stay firm."
    sheet.headline(title, f"{sheet.lead} {firm}")
    pairs = parts.objective_pairs(front)
    areas = [
        (top + i // 2 * CHART_ROWS, i % 2 * _HALF, CHART_ROWS, _HALF) for i in range(len(pairs) + 2)
    ]
    wide = (areas[-1][0] + CHART_ROWS, 0, _FREQUENCY_ROWS, WIDTH)
    if len(areas) % 2:
        wide = (areas[-1][0], _HALF, CHART_ROWS, _HALF)
    rounds = _rounds(sheet, sheet.gap(wide[0] + wide[2]), front, study, design)
    sheet.page = parts.foot(sheet, rounds.end, record)

    projects = _projects(sheet, sheet.section(sheet.page + 1, "Projects"), front, study)
    row = projects.end + 1
    if pairs:
        _bubbles(sheet, sheet.section(row, "Figures behind the charts"), front, study, areas)
    sheet.charts.append(_classes(rounds, areas[-2], "Portfolios" if pairs else "Projects"))
    sheet.charts += [_curve(front, study, rounds, areas[-1]), _frequency(front, projects, wide)]
    return sheet


def _tiles(front: PortfolioFront, study: Robustness | None, design: SamplingDesign) -> list[Tile]:
    if study is None:
        return [status_tile("feasible", "no draw was made")]
    one, first = len(front.objectives) == 1, study.rounds[0]
    size = len(front.members[0].plan.periods_of) if one else len(front.members)
    whole = study.draws == design.draws
    return [
        (
            "Robustness index",
            Cell(study.index, "tile value", "0.00"),
            "from 0 (fragile) to 1 (firm)",
        ),
        (
            "Projects chosen" if one else "Efficient portfolios",
            Cell(size, "tile value", "#,##0"),
            "at the estimates",
        ),
        (
            "Firm from round 1",
            Cell(round(first.green_share * size), "tile value", "#,##0"),
            "green at the full spread",
        ),
        (
            "Portfolios in round 1",
            Cell(study.first_portfolios, "tile value", "#,##0"),
            f"in {counted(study.draws, 'draw')}",
        ),
        status_tile(
            "optimal" if whole else "feasible",
            "every draw solved exactly" if whole else "stopped early",
        ),
    ]


def _rounds(
    sheet: Sheet, row: int, front: PortfolioFront, study: Robustness, design: SamplingDesign
) -> Block:
    columns = [
        *(Column("Round", "0", 2), Column("Spread", "0%", 2)),
        *(Column(c, "#,##0", 2, f"row {c.lower()}") for c in ("Green", "Grey", "Red")),
        Column("Green of the final", "0%", 5),
    ]
    rows = [
        (n, r.spread, r.green, r.grey, r.red, r.green_share) for n, r in enumerate(study.rounds, 1)
    ]
    block = sheet.table(row, columns, rows)
    share, one = percent(design.threshold), len(front.objectives) == 1
    key = [
        "Each round draws with less spread; the last uses the estimates.",
        f"Green: {'a project chosen' if one else 'a portfolio that is efficient'} in {share} of a "
        "round's draws.",
        f"Red: {'a project chosen' if one else 'a portfolio of round 1 that is efficient'} in "
        "none of them.",
        "Grey: the others.",
        "The earlier it turns green, the higher its robustness degree.",
    ]
    sheet.paragraphs(row, key[: block.height + 1], "aside", column=_HALF + 1, span=_HALF - 1)
    return block


def _projects(sheet: Sheet, row: int, front: PortfolioFront, study: Robustness) -> Block:
    names, one = [p.label for p in front.model.problem.projects], len(front.objectives) == 1
    columns = [
        Column("Project", span=9, style="row wrap"),
        Column("Draws of round 1" if one else "Portfolios of round 1", "0.0%", 4),
        Column("Final plan" if one else "Final front", "0.0%", 4),
        *(
            [Column("Class", span=4), Column("Robustness degree", "0.00", 4)]
            if one
            else [Column("Chosen", span=3)]
        ),
    ]
    rows: list[list[CellValue | Cell]] = []
    for j in sorted(range(len(names)), key=lambda j: (-front.shares[j], -study.first_shares[j])):
        rows.append([names[j], study.first_shares[j], front.shares[j]])
        if one:
            since = study.decided_from[j]
            colour = "green" if front.shares[j] else "red"
            rows[-1] += [Cell(f"{colour} from round {since}", f"row {colour}"), study.degree(since)]
        else:
            rows[-1].append(parts.kind(front.shares[j]))
    return sheet.table(row, columns, rows)


def _bubbles(
    sheet: Sheet, row: int, front: PortfolioFront, study: Robustness, areas: Sequence[Area]
) -> int:
    """One series for each degree, with the firmest largest."""
    order = sorted(range(len(front.members)), key=lambda i: study.green_from[i])
    points = parts.points_table(sheet, row, front, order, "Firmest first")
    knee = None if front.knee is None else points.part(order.index(front.knee), 1)
    groups, skipped, last = [], 0, len(study.rounds)
    for since, own in groupby(order, key=lambda i: study.green_from[i]):
        block = points.part(skipped, len(list(own)))
        groups.append((study.degree(since), (last - since) / (last - 1), block))
        skipped += block.height
    for pair, area in zip(parts.objective_pairs(front), areas, strict=False):
        series = [
            Dots(
                f"Degree {degree:.2f}",
                block,
                pair[0] + 1,
                pair[1] + 1,
                _BLUES[round(firm * 5)],
                size=4 + round(firm * 11),
            )
            for degree, firm, block in groups
        ]
        sheet.charts.append(
            parts.front_plot(front, pair, series, knee, "The front, by robustness degree", area)
        )
    return points.end + 1


def _classes(rounds: Block, area: Area, what: str) -> Chart:
    series = (Series(2, styles.GREEN), Series(3, styles.PALE_GREY), Series(4, styles.RED))
    description = f"How many {what.lower()} are green, grey and red in each round."
    return Chart(
        "column",
        f"{what} by class",
        description,
        rounds,
        series,
        "Round",
        what,
        "0",
        area,
        stacked=True,
    )


def _curve(front: PortfolioFront, study: Robustness, rounds: Block, area: Area) -> Plot:
    what = "plan's projects" if len(front.objectives) == 1 else "front"
    return Plot(
        f"Robustness chart: the index is {study.index:.2f}",
        f"The share of the final {what} that is green by each round. The index is the area below.",
        (Dots("Green", rounds, 0, 5, styles.GREEN, line=2),),
        Axis("Round", "0", 1, len(study.rounds), max(len(study.rounds) // 10, 1)),
        Axis(f"Green share of the final {what}", "0%", 0, 1, 0.25),
        area,
    )


def _frequency(front: PortfolioFront, projects: Block, area: Area) -> Chart:
    title = "How often each project is chosen"
    if projects.height > _MOST_BARS:
        title += f" (first {_MOST_BARS})"
    return Chart(
        "column",
        title,
        "Each project's share of the first round, beside its share at the estimates.",
        projects.first(_MOST_BARS),
        (Series(1, styles.AMBER), Series(2, styles.BLUE)),
        "Project",
        "Share",
        "0%",
        area,
    )
