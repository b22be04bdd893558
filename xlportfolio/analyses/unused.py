"""Notes and warnings about input that is filled in but plays no part in the analysis at hand."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from xlportfolio.tables.cells import Ref, Value
from xlportfolio.tables.reader import Reader
from xlportfolio.tables.schema import Field, Schema
from xlportfolio.wording import listing
from xlportfolio.workbook.layout import Layout
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.approval_sheets import (
    APPROVED,
    CHANGE_TOLERANCE,
    CONFIDENCE,
    MAX_CHANGES,
)
from xlportfolio.workbook.settings import read_settings

Input = Schema | Field[Any]
"""A sheet, a column or a setting."""

FOR_UNCERTAINTY: tuple[Input, ...] = (sheets.UNCERTAINTY, sheets.PAST)
FOR_A_POLICY: tuple[Input, ...] = (sheets.EXPECTED_TARGETS, sheets.REWARD, sheets.PENALTY)
FOR_RANKING: tuple[Input, ...] = (sheets.PREFERENCE, *sheets.THRESHOLD_COLUMNS.values())
FOR_A_SWEEP: tuple[Input, ...] = (sheets.SWEEP_FROM, sheets.SWEEP_TO, sheets.SWEEP_POINTS)
FOR_WHAT_IF: tuple[Input, ...] = (
    *(sheets.SCENARIOS, sheets.SWEEP, *FOR_A_SWEEP),
    *(sheets.METHOD, sheets.WEIGHT_SPREAD, sheets.WEIGHT_DRAWS),
)
FOR_A_FRONT: tuple[Input, ...] = (sheets.OBJECTIVES, sheets.ADOPT)
FOR_ROBUSTNESS: tuple[Input, ...] = (sheets.ROUNDS, sheets.DRAWS, sheets.GREEN_THRESHOLD)
FOR_A_REPLAN: tuple[Input, ...] = (APPROVED, MAX_CHANGES, CHANGE_TOLERANCE)
FOR_RISKS: tuple[Input, ...] = (*FOR_UNCERTAINTY, sheets.DRAWS, sheets.SEED, CONFIDENCE)
FOR_UTILITY: tuple[Input, ...] = (sheets.SCALING, sheets.SCALE, sheets.DISCOUNT_RATE)
FOR_WEIGHTS: tuple[Input, ...] = (sheets.WEIGHT, sheets.JUDGMENTS)
SPECIAL: tuple[Input, ...] = (
    *(*FOR_UNCERTAINTY, *FOR_A_POLICY, *FOR_RANKING, *FOR_WHAT_IF, *FOR_A_FRONT),
    *(*FOR_ROBUSTNESS, sheets.SEED, *FOR_A_REPLAN, CONFIDENCE),
)
"""What only some analyses of projects use."""

_EXPECTED_TO_COUNT = {
    *(sheets.UNCERTAINTY, sheets.OBJECTIVE, sheets.DISCOUNT_RATE, sheets.LEFTOVER_VALUE),
    *(sheets.SWEEP_FROM, sheets.SWEEP_TO, CONFIDENCE, MAX_CHANGES),
}
"""Who fills these in may take the result to allow for them, so they get a warning."""


def all_but(*used: Input) -> list[Input]:
    """The inputs that only some analyses use, less those that this one does."""
    return [each for each in SPECIAL if each not in used]


def report_unused(
    reader: Reader,
    layout: Layout,
    overrides: Mapping[str, Value],
    label: str,
    unused: Collection[Input],
    plans: bool,
) -> None:
    """Add findings to `reader` that name each of the `unused` inputs that is filled in.

    With `plans`, those that a user would expect to shape the plan get a warning. All others get a
    note.
    """
    given = dict(_given(Reader(reader.book), layout, overrides, unused))
    serious = [each for each in given if plans and each in _EXPECTED_TO_COUNT]
    others = [each for each in given if each not in serious]
    for group, report in ((serious, reader.findings.warn), (others, reader.findings.note)):
        if group:
            names = listing((given[each] for each in group), "or", most=len(group))
            message = f"{label} does not use {names}."
            if plans and sheets.UNCERTAINTY in group:
                message += (
                    " To allow for uncertainty, set a Confidence for Best plan, or run Plan under "
                    "uncertainty or Robustness."
                )
            report(Ref(""), message)


def _given(
    reader: Reader, layout: Layout, overrides: Mapping[str, Value], unused: Collection[Input]
) -> Iterator[tuple[Input, str]]:
    """Each of `unused` that is neither at its default nor a template's preset, with its place."""
    settings = read_settings(reader, overrides, layout)
    for each in unused:
        if isinstance(each, Schema):
            if (table := reader.table(each)) and table.rows:
                yield each, f"the {table.grid.name} sheet"
        elif each in layout.settings:
            usual = (each.default, layout.presets.get(each))
            if (at := settings.ref(each)) and settings.get(each) not in usual:
                yield each, f"{each.name} ({at})"
        else:
            table = reader.table(
                next(s for s in layout.sheets if each in (*s.columns, *s.recognised))
            )
            rows = (row for row in (table.rows if table else ()) if row.get(each) != each.default)
            if row := next(rows, None):
                yield each, f"{each.name} ({row.ref(each)})"
