"""The functions that make and check workbooks of every kind."""

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from xlportfolio.analyses.approve import with_approval
from xlportfolio.analyses.check import check_inputs, check_results
from xlportfolio.analyses.new import new_workbook
from xlportfolio.analyses.output import destination
from xlportfolio.analyses.setup import prepare
from xlportfolio.api.calls import (
    BookLike,
    BudgetLike,
    PathLike,
    SheetLike,
    TableLike,
    amounts_of,
    given_from,
)
from xlportfolio.api.portfolio import portfolio_request
from xlportfolio.excel.macro_template import macro_workbook
from xlportfolio.tables.cells import Book
from xlportfolio.tables.findings import Finding, InputError
from xlportfolio.tables.plain import plain_grid, plain_value
from xlportfolio.workbook.files.source import open_source
from xlportfolio.workbook.portfolio.layout import PORTFOLIO
from xlportfolio.workbook.stand_ins import with_columns


@dataclass(frozen=True, kw_only=True)
class Check:
    """What `check` found: the problems that stop a run, notes, and stale results."""

    problems: list[Finding]
    notes: list[str]
    stale: list[str]
    """The result sheets whose inputs have changed since they were made."""
    warnings: Sequence[str] = ()
    """Those of the notes that may make a result wrong."""

    @property
    def ok(self) -> bool:
        """Whether the input has no problems. Stale results do not count against it."""
        return not self.problems


def new(
    path: PathLike,
    *,
    example: str | None = None,
    projects: "TableLike | PathLike | None" = None,
    criteria: Sequence[str] = (),
    pairs: bool = False,
    people: Sequence[str] = (),
    template: str = "portfolio",
    matrix: bool = False,
    sheet: SheetLike | None = None,
    columns: Mapping[str, str] | None = None,
    add: Sequence[str] = (),
) -> Path:
    """Write a new workbook: blank, an example, or around a list of projects.

    With `pairs` or `people`, its Judgments sheet lists the pairs of criteria to be judged; with
    `matrix`, each person gets a sheet of square matrices instead.
    `template` is the kind of a blank one: portfolio, suppliers or network. `add` names further
    sheets and columns, such as "pathway".
    """
    listed: Book | None
    if isinstance(projects, str | os.PathLike):
        listed = open_source(Path(projects)).book
    else:
        listed = None if projects is None else Book.of([plain_grid("Projects", projects)])
    if listed:
        listed = with_columns(listed, PORTFOLIO, given_from(sheet, columns))[0]
    elif sheet or columns:
        raise TypeError("sheet and columns describe a list, so pass projects too")
    return new_workbook(
        Path(path),
        example,
        listed,
        _names(criteria),
        pairs,
        _names(people),
        template,
        matrix,
        macro_workbook,
        _names(add),
    )[0].path


def setup(
    book: PathLike,
    *,
    sheet: SheetLike | None = None,
    columns: Mapping[str, str] | None = None,
    budget: float | Sequence[float] | None = None,
    maximize: Sequence[str] = (),
    minimize: Sequence[str] = (),
    settings: Mapping[str, Any] | None = None,
    out: PathLike | None = None,
    add: Sequence[str] = (),
) -> Path:
    """Add Columns, Criteria, Budget and Settings beside your own list, and return the file.

    What is not given is guessed. The list stays as it is. `add` is as for `new`. Raises InputError.
    """
    source = open_source(Path(book))
    place = destination(source, None if out is None else Path(out))
    if budget is not None and not amounts_of(budget):
        raise TypeError("budget is an amount, or a list with one for each period")
    given = replace(
        given_from(sheet, columns),
        budgets=amounts_of(budget),
        maximize=_names(maximize),
        minimize=_names(minimize),
    )
    overrides = {name: plain_value(value) for name, value in (settings or {}).items()}
    data = prepare(source, given, overrides, _names(add)).data
    return place.path if data == place.existing else place.save(data).path


def approve(
    book: PathLike,
    *,
    plan: str | None = None,
    settings: Mapping[str, Any] | None = None,
    out: PathLike | None = None,
) -> Path:
    """Copy a plan to the Approved sheet of the book, or of `out`, and return that file.

    `plan` is the sheet that has it. By default that is Adjust if it has been changed, or else Plan.
    It warns if the plan breaks a condition. Raises InputError.
    """
    source = open_source(Path(book))
    place = destination(source, None if out is None else Path(out))
    overrides = {name: plain_value(value) for name, value in (settings or {}).items()}
    data, done = with_approval(source, overrides, plan)
    saved = place.save(data)
    for warning in filter(None, (*done.warnings, saved.warning)):
        warnings.warn(warning, stacklevel=2)
    return saved.path


def check(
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
    approved: "TableLike | None" = None,
    settings: Mapping[str, Any] | None = None,
    sheet: SheetLike | None = None,
    columns: Mapping[str, str] | None = None,
) -> Check:
    """Find every input problem, and any stale result, without solving or raising."""
    stale: list[str] = []
    try:
        request, source = portfolio_request(
            book,
            (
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
                approved,
            ),
            settings,
            sheet,
            columns,
        )
        stale = check_results(request, source.marks if source else ()).stale
        checked = check_inputs(request)
        notes = [*checked.warnings, *checked.notes]
        return Check(problems=[], notes=notes, stale=stale, warnings=checked.warnings)
    except InputError as error:
        return Check(problems=list(error.problems), notes=[], stale=stale, warnings=[])


def _names(names: Sequence[str]) -> list[str]:
    return names.split(";") if isinstance(names, str) else list(names)
