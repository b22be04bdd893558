"""The function `suppliers`."""

from collections.abc import Mapping
from typing import Any

from xlportfolio.analyses import SUPPLIERS
from xlportfolio.api.calls import BookLike, PathLike, request_for, run
from xlportfolio.results.suppliers import SupplierPortfolios


def suppliers(
    book: "BookLike | None" = None,
    *,
    settings: Mapping[str, Any] | None = None,
    out: PathLike | None = None,
    html: PathLike | None = None,
) -> SupplierPortfolios:
    return run(SUPPLIERS, *request_for(book, {}, settings), out, html)
