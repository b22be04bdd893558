"""The functions that make and check workbooks of every kind."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from xlportfolio.analyses.check import check_inputs, check_results
from xlportfolio.analyses.new import new_workbook
from xlportfolio.api.calls import BookLike, PathLike, TableLike
from xlportfolio.api.portfolio import portfolio_request
from xlportfolio.tables.cells import Book
from xlportfolio.tables.findings import Finding, InputError
from xlportfolio.tables.plain import plain_grid
from xlportfolio.workbook.files.source import open_source


@dataclass(frozen=True, kw_only=True)
class Check:
    problems: list[Finding]
    notes: list[str]
    stale: list[str]
    """The result sheets whose inputs have changed since they were made."""

    @property
    def ok(self) -> bool:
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
) -> Path:
    """Write a new workbook: blank, an example, or around a list of projects.

    With `pairs` or `people`, its Judgments sheet lists the pairs of criteria to be judged.
    `template` is the kind of a blank one: portfolio, suppliers or network.
    """
    listed: Book | None
    if isinstance(projects, str | os.PathLike):
        listed = open_source(Path(projects)).book
    else:
        listed = None if projects is None else Book.of([plain_grid("Projects", projects)])
    return new_workbook(
        Path(path), example, listed, _names(criteria), pairs, _names(people), template
    ).path


def check(
    book: "BookLike | None" = None,
    *,
    projects: "TableLike | None" = None,
    criteria: "TableLike | None" = None,
    budget: "TableLike | float | None" = None,
    judgments: "TableLike | None" = None,
    rules: "TableLike | None" = None,
    limits: "TableLike | None" = None,
    uncertainty: "TableLike | None" = None,
    past_projects: "TableLike | None" = None,
    scenarios: "TableLike | None" = None,
    settings: Mapping[str, Any] | None = None,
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
                judgments,
                rules,
                limits,
                uncertainty,
                past_projects,
                scenarios,
            ),
            settings,
        )
        stale = check_results(request, source.marks if source else ()).stale
        return Check(problems=[], notes=check_inputs(request)[1], stale=stale)
    except InputError as error:
        return Check(problems=list(error.problems), notes=[], stale=stale)


def _names(names: Sequence[str]) -> list[str]:
    return names.split(";") if isinstance(names, str) else list(names)
