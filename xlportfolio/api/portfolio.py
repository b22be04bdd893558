"""The functions that weigh criteria and choose one plan."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from xlportfolio.analyses import AHP, COMPARE, DP, EVALUATE, RANK, SDP, SELECT, SENSITIVITY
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
    Comparison,
    Evaluation,
    Policy,
    Ranking,
    Selection,
    Sensitivity,
    StagedSelection,
    Weights,
)
from xlportfolio.workbook.files.source import Source
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.approval_sheets import APPROVED
from xlportfolio.workbook.portfolio.time_sheets import FUNDS
from xlportfolio.workbook.shared import FORMAT, FORMAT_VERSION


def ahp(
    book: "BookLike | None" = None,
    *,
    criteria: "TableLike | None" = None,
    judgments: "TableLike | None" = None,
    collect: PathLike | None = None,
    out: PathLike | None = None,
    slides: PathLike | None = None,
) -> Weights:
    """Weigh the criteria. A workbook is written only to `out`. Raises InputError.

    `collect` is a folder of returned copies of the workbook, whose judgments are taken in first.
    """
    request, source = portfolio_request(book, (None, criteria, None, None, None, judgments), None)
    if collect is None:
        return run(AHP, request, source, out, slides=slides)
    if source is None or request.stand_ins:
        raise TypeError("collect adds to a workbook, so pass its path and no tables")
    place = None if out is None else destination(source, Path(out))
    source = collect_into(source, Path(collect))[0]
    return run(AHP, Request(source.book), source, place, slides=slides)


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
    uncertainty: "TableLike | None" = None,
    past_projects: "TableLike | None" = None,
    approved: "TableLike | None" = None,
    settings: Mapping[str, Any] | None = None,
    sheet: SheetLike | None = None,
    columns: Mapping[str, str] | None = None,
    out: PathLike | None = None,
    slides: PathLike | None = None,
) -> Selection:
    """Find the best plan. A workbook is written only to `out`. Raises InputError.

    `budget` may be one amount, or one for each period. `sheet` and `columns` describe a list of
    your own, as in `columns={"Cost": "CAPEX"}`. That no plan exists is a result, with its
    reasons, and not an error.
    """
    tables: tuple[Any, ...] = (projects, criteria, budget, pathway, funds, judgments, rules, limits)
    tables += (uncertainty, past_projects, None, approved)
    return run(
        SELECT, *portfolio_request(book, tables, settings, sheet, columns), out, slides=slides
    )


def evaluate(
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
    approved: "TableLike | None" = None,
    settings: Mapping[str, Any] | None = None,
    sheet: SheetLike | None = None,
    columns: Mapping[str, str] | None = None,
    plan: str | None = None,
    out: PathLike | None = None,
    slides: PathLike | None = None,
) -> Evaluation:
    """Score a plan as it is, with its risks. Otherwise as `select`.

    `plan` is the sheet that has it: Adjust, Approved or Plan. By default that is Adjust if it has
    been changed, or else Approved, or else Plan. A table given as `approved` is always taken.
    """
    tables: tuple[Any, ...] = (projects, criteria, budget, pathway, funds, judgments, rules, limits)
    tables += (uncertainty, past_projects, None, approved)
    request, source = portfolio_request(book, tables, settings, sheet, columns)
    request = replace(request, plan=plan or (None if approved is None else APPROVED.name))
    return run(EVALUATE, request, source, out, slides=slides)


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
    uncertainty: "TableLike | None" = None,
    past_projects: "TableLike | None" = None,
    approved: "TableLike | None" = None,
    settings: Mapping[str, Any] | None = None,
    sheet: SheetLike | None = None,
    columns: Mapping[str, str] | None = None,
    out: PathLike | None = None,
    slides: PathLike | None = None,
) -> StagedSelection:
    """As `select`, by backward induction, with money carried over unless the settings say not."""
    tables: tuple[Any, ...] = (projects, criteria, budget, pathway, funds, judgments, rules, limits)
    tables += (uncertainty, past_projects, None, approved)
    return run(DP, *portfolio_request(book, tables, settings, sheet, columns), out, slides=slides)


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
    slides: PathLike | None = None,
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
    return run(SDP, *portfolio_request(book, tables, settings, sheet, columns), out, slides=slides)


def compare(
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
) -> Comparison:
    """Set ranking, least cost, most utility, `dp` and `sdp` side by side. As `sdp`."""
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
    return run(
        COMPARE, *portfolio_request(book, tables, settings, sheet, columns), out, slides=slides
    )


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
    slides: PathLike | None = None,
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
    return run(
        SENSITIVITY, *portfolio_request(book, tables, settings, sheet, columns), out, slides=slides
    )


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
    slides: PathLike | None = None,
) -> Ranking:
    """Rank the projects by PROMETHEE II, and fund them from the top. Arguments as for `select`."""
    tables = (projects, criteria, budget, pathway, funds, judgments, rules, limits)
    return run(RANK, *portfolio_request(book, tables, settings, sheet, columns), out, slides=slides)


def portfolio_request(
    book: "BookLike | None",
    tables: Sequence[Any],
    settings: Mapping[str, Any] | None,
    sheet: SheetLike | None = None,
    columns: Mapping[str, str] | None = None,
) -> tuple[Request, Source | None]:
    """As `request_for`, with `tables` in the order of `PORTFOLIO_SHEETS`."""
    given = dict(zip(sheets.PORTFOLIO_SHEETS, tables, strict=False))
    of_format_3 = any(given.get(schema) is not None for schema in (FUNDS, APPROVED))
    if of_format_3 and isinstance(settings, Mapping | None):
        settings = {FORMAT_VERSION.name: FORMAT, **(settings or {})}  # in which they count
    return request_for(book, given, settings, sheet, columns)
