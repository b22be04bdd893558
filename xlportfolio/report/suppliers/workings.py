"""The figures and formulas at the foot of the Choose sheet, which its upper part is made from.

They use only functions that Excel 2007 and LibreOffice have, and only cells of their own sheet.
Each formula is saved with the value that it has before any bound is typed.
"""

from dataclasses import dataclass

import numpy as np

from xlportfolio.report.sheet import Block, Cell, CellValue, Column, Sheet
from xlportfolio.report.suppliers.figures import SurfaceView
from xlportfolio.tables.cells import column_letters

NUMBER, OBJECTIVES, MIX, RANKS, KEY, LEFT, OUT, PARTS = 0, 1, 5, 6, 9, 10, 12, 14
"""The columns of the portfolios. There is room for three objectives and three ranks. LEFT and OUT
each hold those after cost for the charts, which cannot be relied on to draw one over the other.
From PARTS on, each supplier has its place, its quantity and its cost."""
_OPEN = 1e300
_LONGEST_MIX = 170


def at(row: int, column: int) -> str:
    """The absolute address of a cell counted from 0, such as $B$3 for row 2 and column 1."""
    return f"${column_letters(column + 1)}${row + 1}"


def down(block: Block, position: int) -> str:
    """The absolute range of one column of a block, without its header."""
    column = block.columns[position]
    return f"{at(block.top + 1, column)}:{at(block.end - 1, column)}"


@dataclass(frozen=True)
class Inputs:
    """The addresses of the cells that are typed in."""

    bounds: list[tuple[str, str]]
    order: str
    number: str


@dataclass(frozen=True)
class Workings:
    """Where the helper tables stand, for the formulas that refer to them."""

    portfolios: Block
    suppliers: Block
    chosen: Block
    """One row: its position among the portfolios or 0, and its objectives or #N/A."""
    listed: Block
    """For each row of the list, its position among the portfolios or 0."""
    demand: str
    suggested: str
    """The address of the balanced award's position."""

    @property
    def position(self) -> str:
        """The address of the cell that holds the chosen portfolio's position."""
        return at(self.chosen.top + 1, 0)


def write_workings(
    sheet: Sheet, row: int, view: SurfaceView, inputs: Inputs, length: int
) -> Workings:
    """Write the Choose sheet's helper tables from `row` down, for a list of `length` rows."""
    row = sheet.paragraphs(
        sheet.section(row, "Figures behind the list and the charts"),
        ["Leave these as they are. #N/A is how a chart is told to leave a dot out."],
        "aside",
    )
    # These stand side by side, so that the addresses of all are known before any is written.
    top = row + max(length, len(view.used), 8) + 2
    portfolios = Block(top, len(view.shown), tuple(range(PARTS + 3 * int(view.sizes.max()))))
    listed = _listed(sheet, row, portfolios, length)
    limits = _limits(sheet, row, view, inputs)
    order = "1"
    for k, figure in enumerate(view.objectives[1:], 2):
        order = f'IF({inputs.order}="{figure.word}",{k},{order})'
    general = sheet.table(
        limits.end + 1,
        [Column("Order", "0"), Column("Demand", "General"), Column("Balanced", "0")],
        [[Cell(1, "row", formula=f"={order}"), view.purchase.demand, _suggested(view) + 1]],
        left=7,
    )
    _portfolios(sheet, portfolios, view, limits, at(general.top + 1, 7))
    names = [[view.names[i]] for i in view.used]
    suppliers = sheet.table(row, [Column("Supplier", span=2)], names, left=11)
    demand, suggested = (at(general.top + 1, column) for column in (8, 9))
    first = at(listed.top + 1, listed.columns[0])
    usual = f'IF(INDEX({down(portfolios, KEY)},{suggested})="",{first},{suggested})'
    chosen = _chosen(sheet, row, view, portfolios, usual, inputs.number)
    return Workings(portfolios, suppliers, chosen, listed, demand, suggested)


def _suggested(view: SurfaceView) -> int:
    return int(np.searchsorted(view.shown, view.suggested.position))


def by_supplier(view: SurfaceView, position: int) -> list[tuple[int, float, float]]:
    """Each supplier of a portfolio with its quantity, and its cost with the fixed cost."""
    found: dict[int, tuple[float, float]] = {}
    for line in view.surface.lines(position):
        fixed = view.purchase.suppliers[line.supplier].fixed_cost
        units, paid = found.get(line.supplier, (0.0, fixed))
        found[line.supplier] = units + line.quantity, paid + line.quantity * line.unit_cost
    return [(i, *figures) for i, figures in found.items()]


def _listed(sheet: Sheet, row: int, portfolios: Block, length: int) -> Block:
    keys = down(portfolios, KEY)
    formulas = (f"=IFERROR(MATCH(SMALL({keys},{k}),{keys},0),0)" for k in range(1, length + 1))
    rows = [[Cell(k, "row", formula=formula)] for k, formula in enumerate(formulas, 1)]
    return sheet.table(row, [Column("Listed", "0")], rows, left=5)


def _limits(sheet: Sheet, row: int, view: SurfaceView, inputs: Inputs) -> Block:
    def limit(cell: str, blank: float) -> Cell:
        return Cell(blank, "row", formula=f"=IF(ISNUMBER({cell}),{cell},{blank:G})")

    rows: list[list[CellValue | Cell]] = [
        [figure.word, limit(low, -_OPEN), limit(high, _OPEN)]
        for figure, (low, high) in zip(view.objectives, inputs.bounds, strict=True)
    ]
    columns = [Column("Bound"), Column("From", "General"), Column("To", "General")]
    return sheet.table(row, columns, rows, left=7)


def _chosen(
    sheet: Sheet, row: int, view: SurfaceView, portfolios: Block, usual: str, number: str
) -> Block:
    position = at(row + 1, 0)
    find = f'=IF({number}="",{usual},IFERROR(MATCH({number},{down(portfolios, NUMBER)},0),0))'
    figures = (
        Cell(
            float(figure.values[view.suggested.position]),
            "row",
            formula=f"=IF({position},INDEX({down(portfolios, OBJECTIVES + k)},{position}),NA())",
        )
        for k, figure in enumerate(view.objectives)
    )
    columns = [Column("Chosen", "0"), *(Column(f.word, f.format) for f in view.objectives)]
    return sheet.table(row, columns, [[Cell(_suggested(view) + 1, "row", formula=find), *figures]])


def _portfolios(sheet: Sheet, block: Block, view: SurfaceView, limits: Block, order: str) -> None:
    shown, objectives = view.shown, view.objectives
    columns = [Column("")] * len(block.columns)
    columns[NUMBER], columns[MIX] = Column("No.", "0"), Column("Suppliers")
    columns[KEY] = Column("Rank, if left", "0")
    for k, f in enumerate(view.figures):
        columns[OBJECTIVES + k] = Column(f.word, f.format)
    for k, f in enumerate(objectives):
        columns[RANKS + k] = Column(f"Rank by {f.word.lower()}", "0")
    for k, f in enumerate(objectives[1:]):
        columns[LEFT + k] = Column(f"{f.word}, if left", f.format)
        columns[OUT + k] = Column(f"{f.word}, if out", f.format)
    kinds = (("Supplier", "0"), ("Quantity", view.quantity_format), ("Cost", view.money_format))
    slots = range(1, int(view.sizes.max()) + 1)
    columns[PARTS:] = [Column(f"{word} {slot}", look) for slot in slots for word, look in kinds]
    ranks = [np.argsort(f.losses[shown], kind="stable").argsort() + 1 for f in objectives]
    ranks[0] = np.arange(1, len(shown) + 1)

    def here(column: int) -> str:
        return f"{column_letters(column + 1)}{{0}}"

    within = ",".join(
        f"{here(OBJECTIVES + k)}{sign}{at(limits.top + 1 + k, column)}"
        for k in range(len(objectives))
        for sign, column in zip((">=", "<="), limits.columns[1:], strict=True)
    )
    choices = ",".join(here(RANKS + k) for k in range(len(objectives)))
    key = f'=IF(AND({within}),CHOOSE({order},{choices}),"")'
    drawn = [
        (first + k, k + 1, f'=IF({here(KEY)}{test}"",NA(),{here(OBJECTIVES + k + 1)})')
        for first, test in ((LEFT, "="), (OUT, "<>"))
        for k in range(len(objectives) - 1)
    ]
    place = {supplier: k for k, supplier in enumerate(view.used, 1)}
    rows = []
    for k, p in enumerate(shown.tolist()):
        line, figures = block.top + 2 + k, [float(f.values[p]) for f in view.figures]
        parts = [v for i, *amounts in by_supplier(view, p) for v in (place[i], *amounts)]
        row: list[CellValue | Cell] = [None] * len(columns)
        row[: 1 + len(figures)] = [p + 1, *figures]
        row[MIX : RANKS + len(ranks)] = [short_mix(view, p), *(int(rank[k]) for rank in ranks)]
        row[KEY] = Cell(k + 1, "row", formula=key.format(line))
        for column, objective, formula in drawn:
            value = figures[objective] if column < OUT else "#N/A"
            row[column] = Cell(value, "row", formula=formula.format(line))
        row[PARTS : PARTS + len(parts)] = parts
        rows.append(row)
    sheet.table(block.top, columns, rows)


def short_mix(view: SurfaceView, position: int) -> str:
    """Each supplier with its share or, of a dozen, as many as fit in three lines."""
    parts = view.shares_in_words(position)
    for kept in range(min(len(parts), 16), 0, -1):
        text = "; ".join(parts[:kept])
        if kept < len(parts):
            text += f"; {len(parts) - kept} more"
        if len(text) <= _LONGEST_MIX:
            break
    return text
