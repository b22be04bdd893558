"""What the sheets of a front have in common."""

from collections.abc import Callable, Sequence
from itertools import combinations

from xlportfolio.models.portfolio.fronts.front import PortfolioFront
from xlportfolio.models.portfolio.fronts.objectives import Objective
from xlportfolio.models.portfolio.problem import COST
from xlportfolio.report import styles
from xlportfolio.report.formats import number_format, rough
from xlportfolio.report.portfolio.selection import figures
from xlportfolio.report.portfolio.selection.dashboard import no_plan
from xlportfolio.report.record import Record
from xlportfolio.report.sheet import Axis, Block, CellValue, Column, Dots, Plot, Sheet, Tile
from xlportfolio.report.tiles import tile_row
from xlportfolio.wording import clipped, counted, listing, number, titled

LISTS = {"Pareto": "Portfolios", "Robustness": "Robust portfolios"}
"""The sheet that lists the portfolios of each, since the two may have different objectives."""
WIDTH = 30
CHART_ROWS = 19
_MOST_PAIRS = 6


def label(front: PortfolioFront, objective: Objective) -> str:
    """An objective's name with its unit, for a column or an axis."""
    if criterion := objective.criterion:
        remarks = [criterion.unit] if criterion.unit else []
        if criterion.average:
            remarks.append("sum")
        return titled(criterion.name, ", ".join(remarks))
    return (
        figures.in_money(front.model.problem, COST)
        if objective.name == COST
        else titled(objective.name, "points")
    )


def objective_columns(front: PortfolioFront, span: int = 1) -> list[Column]:
    """A column for each objective, with the decimals that its values on the front need."""
    return [
        Column(label(front, o), number_format(member.values[i] for member in front.members), span)
        for i, o in enumerate(front.objectives)
    ]


def role(front: PortfolioFront, position: int) -> str:
    """Why a portfolio stands out, such as "Knee; Best NPV". Empty if it does not."""
    losses = front.losses
    best = [
        objective.name
        for objective, column in zip(front.objectives, losses.T, strict=True)
        if column.argmin() == position and column.min() < column.max()
    ]
    knee = ["Knee"] if position == front.knee else []
    return "; ".join([*knee, *(f"Best {name}" for name in best)])


def standing_out(front: PortfolioFront) -> dict[int, str]:
    """The `role` of the knee and of the best on each objective, by position on the front."""
    positions = {
        *front.losses.argmin(axis=0).tolist(),
        *([] if front.knee is None else [front.knee]),
    }
    return {i: text for i in sorted(positions) if (text := role(front, i))}


def kind(share: float) -> str:
    """The word for a project that this share of the portfolios have: always, sometimes or never."""
    return "always" if share == 1 else "sometimes" if share else "never"


def begin(
    name: str,
    title: str,
    front: PortfolioFront,
    record: Record,
    tiles: Callable[[], list[Tile]],
) -> tuple[Sheet, int]:
    """Start the Pareto or Robustness sheet with its heading and tiles; return it and the free row.

    If there is no front, the sheet is complete and says why.
    """
    sheet = Sheet(name, [5.2] * WIDTH)
    if front.failure:
        return no_plan(sheet, front.failure, record), 0
    sheet.headline(title, _lead(front))
    return sheet, tile_row(sheet, tiles(), record.banner(record.under(f"{name} details")))


def _lead(front: PortfolioFront) -> str:
    if len(front.objectives) == 1:
        return (
            "At the estimates, the best plan has "
            f"{counted(len(front.members[0].plan.periods_of), 'project')}."
        )
    if len(front.members) == 1:
        return "One portfolio is the best on every objective, so there is nothing to trade off."
    always = counted(front.shares.count(1), "project")
    text = f"There are {len(front.members):,} efficient choices, which have {always} in common."
    if front.knee is None:
        return text
    pairs = zip(front.objectives, front.members[front.knee].values, strict=True)
    gives = listing((f"{o.name} {number(rough(value))}" for o, value in pairs), most=4)
    return f"{text} The knee, No. {front.knee + 1}, gives {gives}."


def foot(sheet: Sheet, row: int, record: Record, *more: str) -> int:
    """End the printed page with where the rest is. Returns the first free row."""
    where = f"The {record.sheet_name(LISTS[sheet.name])} sheet lists every portfolio."
    notes = record.notes_counted(record.under(f"{sheet.name} details"))
    return sheet.paragraphs(row, [" ".join([where, *more, f"Made {record.made}.{notes}"])], "aside")


def details(
    name: str, front: PortfolioFront, record: Record, facts: Sequence[tuple[str, str]] = ()
) -> Sheet:
    """For the sheet `name`: how the front was found, further `facts`, the record and the notes."""
    method = f"{front.method}, {front.seconds:.1f} s"
    check = "Every portfolio was checked against all conditions outside the solver."
    facts = [("Status", front.status), ("Front", method), ("Check", check), *facts]
    return record.close(*record.details(f"{name} details", "How the front was found."), facts)


def objective_pairs(front: PortfolioFront) -> list[tuple[int, int]]:
    """The pairs of objectives that get a chart."""
    return list(combinations(range(len(front.objectives)), 2))[:_MOST_PAIRS]


def points_table(
    sheet: Sheet, row: int, front: PortfolioFront, order: Sequence[int], title: str
) -> Block:
    """The figures behind a plot: the number and the objectives of these portfolios."""
    span = max(min(4, (WIDTH - 4) // len(front.objectives)), 1)
    columns = [Column(title, span=4), *objective_columns(front, span)]
    rows: list[list[CellValue]] = [[f"No. {i + 1}", *front.members[i].values] for i in order]
    return sheet.table(row, columns, rows)


def front_plot(
    front: PortfolioFront,
    pair: tuple[int, int],
    series: Sequence[Dots],
    knee: Block | None,
    title: str,
    area: tuple[int, int, int, int],
) -> Plot:
    """A scatter plot of `series` on a pair of objectives, with a ring around the knee."""
    x, y = pair
    columns = objective_columns(front)
    axes = [
        Axis(
            f"{clipped(columns[i].title, 40)}: "
            f"{'more' if front.objectives[i].maximise else 'less'} is better",
            _axis_format(front, i),
        )
        for i in pair
    ]
    if knee:
        ring = Dots("Knee", knee, x + 1, y + 1, styles.ORANGE, size=20, hollow=True, labels=0)
        series = [*series, ring]
    description = f"Each efficient portfolio by {columns[x].title} and {columns[y].title}."
    return Plot(title, description, tuple(series), axes[0], axes[1], area)


def _axis_format(front: PortfolioFront, i: int) -> str:
    values = [member.values[i] for member in front.members]
    reach = max(values) - min(values) or abs(values[0])
    return "#,##0" if reach >= 6 else "General"
