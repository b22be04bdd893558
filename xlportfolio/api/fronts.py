"""The functions `pareto` and `robust`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from xlportfolio.analyses import PARETO, ROBUST
from xlportfolio.api.calls import BookLike, BudgetLike, PathLike, SheetLike, TableLike, run
from xlportfolio.api.portfolio import portfolio_request
from xlportfolio.results.fronts import Front, RobustFront
from xlportfolio.workers import Workers


def pareto(
    book: "BookLike | None" = None,
    *,
    projects: "TableLike | None" = None,
    criteria: "TableLike | None" = None,
    budget: "BudgetLike | None" = None,
    judgments: "TableLike | None" = None,
    rules: "TableLike | None" = None,
    limits: "TableLike | None" = None,
    pathway: "TableLike | None" = None,
    funds: "TableLike | None" = None,
    settings: Mapping[str, Any] | None = None,
    sheet: SheetLike | None = None,
    columns: Mapping[str, str] | None = None,
    out: PathLike | None = None,
    slides: PathLike | None = None,
    html: PathLike | None = None,
) -> Front:
    """Find every efficient portfolio. `html` names an interactive page. Otherwise as `select`."""
    tables = (projects, criteria, budget, pathway, funds, judgments, rules, limits)
    return run(
        PARETO, *portfolio_request(book, tables, settings, sheet, columns), out, html, slides
    )


def robust(
    book: "BookLike | None" = None,
    *,
    projects: "TableLike | None" = None,
    criteria: "TableLike | None" = None,
    budget: "BudgetLike | None" = None,
    judgments: "TableLike | None" = None,
    rules: "TableLike | None" = None,
    limits: "TableLike | None" = None,
    pathway: "TableLike | None" = None,
    funds: "TableLike | None" = None,
    uncertainty: "TableLike | None" = None,
    past_projects: "TableLike | None" = None,
    settings: Mapping[str, Any] | None = None,
    sheet: SheetLike | None = None,
    columns: Mapping[str, str] | None = None,
    out: PathLike | None = None,
    slides: PathLike | None = None,
    html: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> RobustFront:
    """As `pareto`, with how firmly each portfolio stays efficient when the estimates are off.

    The draws run on so many `workers` (all cores), or on the Dask `scheduler` at this address.
    """
    tables = (
        projects,
        criteria,
        budget,
        pathway,
        funds,
        judgments,
        rules,
        limits,
        uncertainty,
        past_projects,
    )
    request, source = portfolio_request(book, tables, settings, sheet, columns)
    return run(
        ROBUST, replace(request, workers=Workers(workers, scheduler)), source, out, html, slides
    )
