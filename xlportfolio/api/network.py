"""The function `network`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from xlportfolio.analyses import NETWORK
from xlportfolio.api.calls import (
    BookLike,
    PathLike,
    SheetLike,
    TableLike,
    request_for,
    run,
)
from xlportfolio.results.network import NetworkDesign
from xlportfolio.workbook.network.sheets import DEMAND, LANES, SITES, SUPPLY
from xlportfolio.workers import Workers


def network(
    book: "BookLike | None" = None,
    *,
    sites: "TableLike | None" = None,
    supply: "TableLike | None" = None,
    demand: "TableLike | None" = None,
    lanes: "TableLike | None" = None,
    settings: Mapping[str, Any] | None = None,
    sheet: SheetLike | None = None,
    columns: Mapping[str, str] | None = None,
    out: PathLike | None = None,
    slides: PathLike | None = None,
    html: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> NetworkDesign:
    """Design a supply chain. A workbook is written only to `out`. Raises InputError.

    Further tables come through `book`, as a dict by sheet name. `html` is a page for exploring
    the front or the scenarios. Those are solved on so many `workers` (all cores), or on the Dask
    `scheduler` at this address.
    """
    tables = {SITES: sites, SUPPLY: supply, DEMAND: demand, LANES: lanes}
    request, source = request_for(book, tables, settings, sheet, columns, NETWORK.layout)
    request = replace(request, workers=Workers(workers, scheduler))
    return run(NETWORK, request, source, out, html, slides)
