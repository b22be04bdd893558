"""The function `suppliers`."""

from collections.abc import Mapping
from typing import Any

from xlportfolio.analyses import SUPPLIERS
from xlportfolio.api.calls import (
    BookLike,
    PathLike,
    SheetLike,
    TableLike,
    request_for,
    run,
)
from xlportfolio.results.suppliers import SupplierPortfolios
from xlportfolio.workbook.suppliers import sheets as inputs


def suppliers(
    book: "BookLike | None" = None,
    *,
    suppliers: "TableLike | None" = None,
    history: "TableLike | None" = None,
    covariance: "TableLike | None" = None,
    quotas: "TableLike | None" = None,
    items: "TableLike | None" = None,
    quotes: "TableLike | None" = None,
    deliveries: "TableLike | None" = None,
    criteria: "TableLike | None" = None,
    judgments: "TableLike | None" = None,
    settings: Mapping[str, Any] | None = None,
    sheet: SheetLike | None = None,
    columns: Mapping[str, str] | None = None,
    out: PathLike | None = None,
    slides: PathLike | None = None,
    html: PathLike | None = None,
) -> SupplierPortfolios:
    """Find the efficient ways to split an order among suppliers. Raises InputError.

    A workbook is written only to `out`, and the interactive page to `html`. The index of a
    DataFrame may hold the suppliers or periods, as that of `history.cov()` does.
    """
    tables = {
        inputs.OFFERS: _keyed(suppliers, inputs.SUPPLIER.name),
        inputs.HISTORY: _keyed(history, inputs.PERIOD.name),
        inputs.COVARIANCE: _keyed(covariance, inputs.SUPPLIER.name),
        inputs.QUOTAS: quotas,
        inputs.ITEMS: items,
        inputs.QUOTES: quotes,
        inputs.DELIVERIES: deliveries,
        inputs.CRITERIA: criteria,
        inputs.JUDGMENTS: judgments,
    }
    return run(
        SUPPLIERS,
        *request_for(book, tables, settings, sheet, columns, SUPPLIERS.layout),
        out,
        html,
        slides,
    )


def _keyed(table: Any, key: str) -> Any:
    """The table, with a DataFrame's index named as the key column if it lacks that column."""
    if not hasattr(table, "itertuples") or table.index.nlevels > 1:
        return table
    if key.casefold() in (str(column).strip().casefold() for column in table.columns):
        return table
    if key != inputs.PERIOD.name and type(table.index).__name__ == "RangeIndex":
        return table
    return table.rename_axis(index=key)
