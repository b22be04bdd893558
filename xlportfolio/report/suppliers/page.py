"""The portfolios for the interactive page."""

from collections.abc import Mapping, Sequence

from xlportfolio.report.explorer.data import DetailTable, Explorer, Measure
from xlportfolio.report.suppliers.figures import SurfaceView


def explorer(
    view: SurfaceView,
    notes: Sequence[str],
    marked: Sequence[tuple[str, int]] | None = None,
    opens_on: str | None = None,
    details: Mapping[int, DetailTable] | None = None,
) -> Explorer:
    """The page's data: the same portfolios as on the sheets, under the same numbers.

    `marked` and `details` count positions among all portfolios of the surface. By default the best
    on each objective is marked.
    """
    if marked is None:
        marked = list(view.bests.items())
    shown = sorted({*view.shown.tolist(), *(position for _, position in marked)})
    on_page = {position: k for k, position in enumerate(shown)}
    measures = [
        Measure(f.title, f.values[shown].tolist(), f.goal, percent=f.goal is None, filtered=True)
        for f in view.figures
    ]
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
        marked=[(name, on_page[position]) for name, position in marked],
        notes=notes,
        numbers=[position + 1 for position in shown],
        whole=view.purchase.demand,
        opens_on=opens_on,
        details={on_page[p]: table for p, table in (details or {}).items() if p in on_page},
    )
