"""The functions that weigh criteria and choose one plan."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from xlportfolio.analyses import AHP, DP, RANK, SDP, SELECT, SENSITIVITY
from xlportfolio.analyses.analysis import Request
from xlportfolio.analyses.output import collect_into, destination
from xlportfolio.api.calls import (
    BookLike,
    BudgetLike,
    PathLike,
    SheetLike,
    TableLike,
    request_for,
    run,
)
from xlportfolio.results.portfolio import (
    Policy,
    Ranking,
    Selection,
    Sensitivity,
    StagedSelection,
    Weights,
)
from xlportfolio.workbook.files.source import Source
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.time_sheets import FUNDS
from xlportfolio.workbook.shared import FORMAT, FORMAT_VERSION


def ahp(
    book: "BookLike | None" = None,
    *,
    criteria: "TableLike | None" = None,
    judgments: "TableLike | None" = None,
    collect: PathLike | None = None,
    out: PathLike | None = None,
) -> Weights:
    """Weigh the criteria. A workbook is written only to `out`. Raises InputError.

    `collect` is a folder of returned copies of the workbook, whose judgments are taken in first.
    """
    request, source = portfolio_request(book, (None, criteria, None, None, None, judgments), None)
    if collect is None:
        return run(AHP, request, source, out)
    if source is None or request.stand_ins:
        raise TypeError("collect adds to a workbook, so pass its path and no tables")
    place = None if out is None else destination(source, Path(out))
    source = collect_into(source, Path(collect))[0]
    return run(AHP, Request(source.book), source, place)


def select(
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
) -> Selection:
    """Find the best plan. A workbook is written only to `out`. Raises InputError.

    `budget` may be one amount, or one for each period. `sheet` and `columns` describe a list of
    your own, as in `columns={"Cost": "CAPEX"}`. That no plan exists is a result, with its
    reasons, and not an error.
    """
    tables = (projects, criteria, budget, pathway, funds, judgments, rules, limits)
    return run(SELECT, *portfolio_request(book, tables, settings, sheet, columns), out)


def dp(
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
) -> StagedSelection:
    """As `select`, by backward induction, with money carried over unless the settings say not."""
    tables = (projects, criteria, budget, pathway, funds, judgments, rules, limits)
    return run(DP, *portfolio_request(book, tables, settings, sheet, columns), out)


def sdp(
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
) -> Policy:
    """Find what to start now when results or budgets are uncertain. Otherwise as `select`."""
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
    return run(SDP, *portfolio_request(book, tables, settings, sheet, columns), out)


def sensitivity(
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
    scenarios: "TableLike | None" = None,
    settings: Mapping[str, Any] | None = None,
    sheet: SheetLike | None = None,
    columns: Mapping[str, str] | None = None,
    out: PathLike | None = None,
) -> Sensitivity:
    """Question the best plan: sweeps, weight ranges, why not, and scenarios. As `select`."""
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
        scenarios,
    )
    return run(SENSITIVITY, *portfolio_request(book, tables, settings, sheet, columns), out)


def rank(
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
) -> Ranking:
    """Rank the projects by PROMETHEE II, and fund them from the top. Arguments as for `select`."""
    tables = (projects, criteria, budget, pathway, funds, judgments, rules, limits)
    return run(RANK, *portfolio_request(book, tables, settings, sheet, columns), out)


def portfolio_request(
    book: "BookLike | None",
    tables: Sequence[Any],
    settings: Mapping[str, Any] | None,
    sheet: SheetLike | None = None,
    columns: Mapping[str, str] | None = None,
) -> tuple[Request, Source | None]:
    """As `request_for`, with `tables` in the order of `PORTFOLIO_SHEETS`."""
    given = dict(zip(sheets.PORTFOLIO_SHEETS, tables, strict=False))
    if given.get(FUNDS) is not None and isinstance(settings, Mapping | None):
        settings = {FORMAT_VERSION.name: FORMAT, **(settings or {})}  # in which Funds counts
    return request_for(book, given, settings, sheet, columns)
