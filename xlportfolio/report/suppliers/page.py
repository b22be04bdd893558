"""The portfolios for the interactive page."""

from collections.abc import Sequence

from xlportfolio.report.explorer.data import DetailTable, Explorer, Measure
from xlportfolio.report.suppliers.figures import SurfaceView
from xlportfolio.report.suppliers.tables import line_cells, line_columns


def explorer(view: SurfaceView, notes: Sequence[str]) -> Explorer:
    """The page's data: the same portfolios as on the sheets, under the same numbers."""
    shown, awarded = view.shown.tolist(), [award.position for award in view.awards]
    on_page = {position: k for k, position in enumerate(shown)}
    measures = [
        Measure(f.title, f.values[shown].tolist(), f.goal, "%" in f.format, filtered=True)
        for f in view.figures
    ]
    ordered = awarded if view.purchase.risk_by == "covariance" else shown
    advice = " Click one, or narrow them with the filters. Its number is the same in the workbook."
    return Explorer(
        "Supplier mix",
        view.headline + (advice if len(shown) > 1 else ""),
        "portfolio",
        [*measures, Measure("Number of suppliers", view.sizes[shown].tolist())],
        "supplier",
        view.names,
        [dict(view.parts(position)) for position in shown],
        shares=True,
        marked=[(award.name, on_page[award.position]) for award in view.awards],
        notes=notes,
        numbers=[position + 1 for position in shown],
        whole=view.purchase.demand,
        opens_on=view.suggested.name,
        details={on_page[position]: _order(view, position) for position in ordered},
    )


def _order(view: SurfaceView, position: int) -> DetailTable:
    lines = view.surface.lines(position)
    header = [column.title for column in line_columns(view, lines)]
    rows = [line_cells(view, line) for line in lines]
    if not lines[0].item:
        header, rows = [header[0], *header[2:]], [[row[0], *row[2:]] for row in rows]
    fixed = view.purchase.fixed_costs[view.surface.shares[position] > 0].any()
    return DetailTable("The order to place" + ", before fixed costs" * bool(fixed), header, rows)
