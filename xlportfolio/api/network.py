"""The function `network`."""

from collections.abc import Mapping
from typing import Any

from xlportfolio.analyses import NETWORK
from xlportfolio.api.calls import BookLike, PathLike, request_for, run
from xlportfolio.results.network import NetworkDesign


def network(
    book: "BookLike | None" = None,
    *,
    settings: Mapping[str, Any] | None = None,
    out: PathLike | None = None,
    html: PathLike | None = None,
) -> NetworkDesign:
    return run(NETWORK, *request_for(book, {}, settings), out, html)
