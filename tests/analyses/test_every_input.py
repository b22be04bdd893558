"""Each analysis honours, warns of or refuses every column and setting that its workbook declares.

An input is varied in books where it can matter. Nothing here lists the inputs or the analyses, so
one that is added later fails until it changes an answer or is reported.
"""

import json
import re
from dataclasses import replace
from functools import cache

import pytest

import xlportfolio
from tests.support import probed_books
from xlportfolio.analyses import ANALYSES
from xlportfolio.api.calls import request_for
from xlportfolio.models.network.formulation import Formulation
from xlportfolio.tables.kinds import Keyword, Number, Ratio, YesNo
from xlportfolio.tables.mapping import COLUMNS
from xlportfolio.tables.reader import Reader
from xlportfolio.workbook import shared
from xlportfolio.workbook.marks import Placement
from xlportfolio.workbook.portfolio import sheets, time_sheets
from xlportfolio.workbook.suppliers import sheets as suppliers

BOOKS = {
    "portfolio": probed_books.PORTFOLIOS,
    "suppliers": probed_books.PURCHASES,
    "network": probed_books.NETWORKS,
}
LABELS = (sheets.UNIT, shared.CURRENCY, sheets.PERSON, sheets.ID, sheets.PERIOD, time_sheets.FUND)
"""These only name things, so they must be shown on the best plan's sheets."""
OF_THE_SEARCH = ("Time limit", "Gap", "Patience", "Seed")
"""These matter only in large books, so they need only reach the problem."""
NO_PART_OF_A_PROBLEM = (sheets.PAST.columns[0], shared.FORMAT_VERSION)
LABEL = "Zebra"


def inputs(layout):
    for sheet in (*layout.sheets, *layout.on_request):
        if sheet is not COLUMNS:  # it renames the others; see tests of the Columns sheet
            own = sheet is shared.SETTINGS
            fields = layout.settings if own else (*sheet.columns, *sheet.recognised)
            yield from ((sheet, f) for f in fields if f not in NO_PART_OF_A_PROBLEM)


def values_to_try(field, now, others):
    kind = field.kind
    if isinstance(kind, Keyword):
        return kind.words
    if isinstance(kind, YesNo):
        return ["yes", "no"]
    if isinstance(kind, Number | Ratio):
        near = [float(now) * factor for factor in (0.5, 2)] if now not in (None, "") else []
        return [*near, 0.9, 0.5, 0.1, 1, 2, 3, 30, 10_500, 1e7]
    return [*probed_books.TEXTS.get(field.name, ()), *list(dict.fromkeys(others))[:4], LABEL]


def variants(book, sheet, field):
    """The book without the input, and the books in which one of its cells is another."""
    header, *rows = book.get(sheet.name) or [None]
    if header is None:
        return None, []
    if sheet is shared.SETTINGS:
        now = next((row[1] for row in rows if row[0] == field.name), None)
        rest = [header, *(row for row in rows if row[0] != field.name)]
        tried = values_to_try(field, now, names_in(book, field))
        return book | {sheet.name: rest}, [
            book | {sheet.name: [*rest, [field.name, value]]} for value in tried if value != now
        ]
    header = list(dict.fromkeys([*header, field.name]))
    at, rows = (
        header.index(field.name),
        [[*row, *[None] * len(header)][: len(header)] for row in rows],
    )
    rows = [row for row in rows if any(row)]
    others = [*names_in(book, field), *(row[at] for row in rows if row[at])]
    changed = [
        book | {sheet.name: [header, *rows[:i], [*row[:at], value, *row[at + 1 :]], *rows[i + 1 :]]}
        for i, row in enumerate(rows)
        for value in values_to_try(field, row[at], others)
        if str(value)
        != str(row[at] or (None if field.default is None else field.kind.show(field.default)))
    ]
    return book | {sheet.name: [r[:at] + r[at + 1 :] for r in (header, *rows)]}, changed


def names_in(book, field):
    return [row[0] for row in book.get(field.names_from, [])[1:]]


def outcome(analysis, book, field):
    """The answer and the messages, or None if the book is refused."""
    how = "sheets" if field in LABELS else "problem" if field.name in OF_THE_SEARCH else "answer"
    return _outcome(analysis.name, json.dumps(book), how)


@cache
def _outcome(name, book, how):
    analysis = ANALYSES[name]
    request, _ = request_for(json.loads(book), {}, None)
    try:
        if name == "network" and how != "sheets":
            return _network_model(analysis, request)
        run = analysis.run(request)
    except xlportfolio.InputError:
        return None
    answer = run.answer.result.to_dict()
    notes, _ = set(answer.pop("notes")), answer.pop("warnings")
    if name in ("select", "dp") and how == "answer" and "Uncertainty" in request.book.names:
        # Without a Confidence, uncertainty shows on Risk alone.
        shown = (sheet for sheet, _ in run.sheets(Placement((), ())))
        cells = (cell for sheet in shown if sheet.name == "Risk" for cell in sheet.cells.values())
        answer["Risk"] = [cell.value for cell in cells if isinstance(cell.value, float)]
    if how == "sheets":
        return LABEL in str([sheet for sheet, _ in run.sheets(Placement((), ()))]), notes
    if how == "problem":
        problem = analysis.method.read(Reader(request.book), {})
        if name == "suppliers":
            gap = problem.tender and problem.tender.gap
            return (problem.settings[suppliers.TIME_LIMIT], gap), notes
        return re.findall(r"\b(?:gap|patience|time_limit|seed)=([^,)]+)", repr(problem)), notes
    return (answer, run.answer.summary), notes


def _network_model(analysis, request):
    """Few of a network's inputs bind at once, so its model stands for its answer."""
    reader = Reader(request.book)
    brief = analysis.method.read(reader, {}).brief
    model = Formulation(brief.network, brief.base.method)
    arrays = (*vars(model.program).values(), *model.costs.values(), model.units)
    asked = re.sub(r"place='[^']*'", "", repr(replace(brief, network=None)))
    names = [each.name for each in (*brief.network.sites, *brief.network.periods)]
    found = (hash(tuple(array.tobytes() for array in arrays)), model.scales, asked, names)
    return found, {*reader.findings.notes, *reader.findings.warnings}


def _names(field, notes):
    return any(field.name.lower() in note.lower() for note in notes)


def fate(analysis, sheet, field):
    refused = accepted = False
    for book in BOOKS[analysis.layout.name]:
        book = probed_books.with_a_plan(book) if analysis.name == "evaluate" else book
        without, changed = variants(book, sheet, field)
        if not changed:
            continue
        if not (base := outcome(analysis, book, field)):  # it has what this analysis refuses
            refused = True
            continue
        before, said = base
        if any(re.search(f"does not use .*the {sheet.name} sheet", note) for note in said):
            return "reported"
        _, said_anyway = outcome(analysis, without, field) or (None, said)
        if _names(field, said - said_anyway):
            return "reported"
        for each in changed:
            if not (found := outcome(analysis, each, field)):
                refused = True
                continue
            answer, notes = found
            if _names(field, notes - said_anyway):
                return "reported"
            if answer != before:
                return "honoured"
            accepted = True
    return "dropped" if accepted else "refused" if refused else "in no book of this test"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("analysis", "sheet", "field"),
    [
        pytest.param(analysis, sheet, field, id=f"{name}-{sheet.name}-{field.name}")
        for name, analysis in ANALYSES.items()
        for sheet, field in inputs(analysis.layout)
        if field not in LABELS or name in ("select", "suppliers", "network")
    ],
)
def test_no_input_is_dropped_in_silence(analysis, sheet, field):
    assert fate(analysis, sheet, field) in ("honoured", "reported", "refused")


def test_an_input_that_is_dropped_would_be_found(monkeypatch):
    monkeypatch.setattr("xlportfolio.analyses.analysis.report_unused", lambda *_: None)
    _outcome.cache_clear()
    try:
        assert fate(ANALYSES["select"], shared.SETTINGS, sheets.ROUNDS) == "dropped"
    finally:
        _outcome.cache_clear()
