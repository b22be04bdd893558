"""A sheet of judgments for each person: laying it out, and gathering it from returned copies."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from xlportfolio.models.scoring.ahp import Pair
from xlportfolio.models.scoring.hierarchy import Judgment
from xlportfolio.report.sheet import Cell, Entry, Sheet, width_for
from xlportfolio.tables.cells import Book, Ref
from xlportfolio.tables.findings import Finding, Findings, InputError
from xlportfolio.tables.names import name_key, tidy
from xlportfolio.tables.reader import Reader
from xlportfolio.wording import counted, listing
from xlportfolio.workbook.files.source import open_source
from xlportfolio.workbook.files.xlsx import read_xlsx
from xlportfolio.workbook.layouts import layout_of
from xlportfolio.workbook.ooxml.fill import fill_blanks
from xlportfolio.workbook.ooxml.graft import graft
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.read.criteria import Criteria, read_criteria
from xlportfolio.workbook.portfolio.read.judgments import (
    CORNER,
    Comparison,
    agree,
    read_comparisons,
)
from xlportfolio.workbook.settings import is_current, read_settings

_EXTENSIONS = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
_SCALE = (
    "In each yellow cell, type how many times as important its row is as its column: 1 equally, "
    "3 moderately, 5 strongly, 7 very strongly, 9 extremely. If the column matters more, type "
    "1/3, 1/5…"
)

Ratios = Mapping[tuple[str | None, Pair], float]
"""By the parent of a pair, and the pair."""


def judged_so_far(book: Book) -> tuple[Criteria, list[Comparison]]:
    """The criteria and every comparison cell, blank or not. Raises InputError on any fault."""
    reader = Reader(book)
    settings = read_settings(reader, {}, layout_of(book))
    criteria = read_criteria(reader)
    comparisons = read_comparisons(reader, criteria, is_current(settings)) if criteria else []
    reader.findings.raise_errors()
    assert criteria
    return criteria, comparisons


def matrix_sheet(criteria: Criteria, person: str, ratios: Ratios) -> Sheet:
    """A matrix for each group of siblings, of which the upper triangle is to be filled in."""
    groups = {parent: members for parent, members in criteria.children.items() if len(members) > 1}
    names = [name for members in groups.values() for name in members]
    across = max(5, *map(len, groups.values()))
    widths = [width_for([CORNER + "  ", *names]), *[width_for(names, 14, 22)] * across]
    sheet = Sheet(_sheet_name(person), widths, tab="input")
    sheet.heading(f"Judgments of {person}" if person else "Judgments", "Compare two at a time.")
    row = sheet.paragraphs(2, [_SCALE], "aside")
    for parent, members in groups.items():
        top = sheet.section(row, f"Within {parent}" if parent else "Overall")
        for k, name in enumerate((CORNER, *members)):
            sheet.put(top, k, Cell(name, "header", "General" if k else None))
        for i, name in enumerate(members):
            sheet.put(top + 1 + i, 0, Cell(name, "row strong"))
            for k in range(len(members)):
                cell = Cell(ratios.get((parent, (i, k))), "input number", "# ?/?")
                if k <= i:
                    cell = Cell(1 if k == i else None, "row muted", "General")
                sheet.put(top + 1 + i, 1 + k, cell)
            if i:
                rows = range(top + 1, top + 1 + i)
                sheet.entries.append(Entry(rows, 1 + i, sheets.RATIO.name, _SCALE))
        row = top + len(members) + 2
    return sheet


def _sheet_name(person: str) -> str:
    name = f"{sheets.JUDGMENTS.name} {person}".strip()
    if len(name) > 31 or re.search(r"[\[\]:*?/\\]|'$", name):
        raise InputError(
            f'"{person}" cannot be part of a sheet\'s name. Use at most 21 characters, and none of '
            "[ ] : * ? / \\"
        )
    return name


def with_matrices(data: bytes, file_name: str, people: Sequence[str]) -> tuple[bytes, list[str]]:
    """A workbook file with a sheet for each of these people who has none, and those sheets."""
    book, document = read_xlsx(data, file_name)
    criteria, _ = judged_so_far(book)
    if all(len(members) < 2 for members in criteria.children.values()):
        raise InputError("There is nothing to compare: list two or more criteria first.")
    taken = set(map(name_key, book.names))
    wanted = {name_key(person): tidy(person) for person in people} or {"": ""}
    pages = [matrix_sheet(criteria, person, {}) for person in wanted.values()]
    pages = [page for page in pages if name_key(page.name) not in taken]
    if not pages:
        return data, []
    graft(document, [(page, None) for page in pages])
    return document.to_bytes(), [page.name for page in pages]


def with_collected(data: bytes, path: Path, folder: Path) -> tuple[bytes, list[str]]:
    """A workbook file with the judgments of the copies in a folder, and what was done, in words.

    Only blank cells are filled. A judgment that contradicts the workbook or another copy is an
    error, since it cannot be told which is the later one.
    """
    book, document = read_xlsx(data, path.name)
    criteria, own = judged_so_far(book)
    new, said = _gathered(criteria, own, _copies(folder, path))
    if not new:
        return data, said
    blanks = {_key(c): c for c in reversed(own) if not c.filled}
    fills: dict[str, dict[tuple[int, int], float]] = {}
    unplaced: dict[str, dict[tuple[str | None, Pair], float]] = {}
    for key, judgment in new.items():
        if blank := blanks.get(key):
            ratio = 1 / judgment.ratio if blank.flipped else judgment.ratio
            fills.setdefault(blank.at.sheet, {})[blank.at.row, blank.at.column] = ratio
        else:
            unplaced.setdefault(judgment.person, {})[key[1:]] = judgment.ratio
    for name, cells in fills.items():
        fill_blanks(document, name, cells)
    pages = [matrix_sheet(criteria, person, ratios) for person, ratios in unplaced.items()]
    for page in (page for page in pages if name_key(page.name) in map(name_key, book.names)):
        message = "A copy judges pairs for which this sheet has no cell. Add them, or delete it."
        raise InputError([Finding(message, page.name)])
    if pages:
        graft(document, [(page, None) for page in pages])
    return document.to_bytes(), said


_Key = tuple[str, str | None, Pair]


def _key(comparison: Comparison, person: str | None = None) -> _Key:
    return name_key(person or comparison.person), comparison.parent, comparison.pair


def _copies(folder: Path, own: Path) -> list[Path]:
    if not folder.is_dir():
        raise InputError(f"There is no folder {folder}.")
    files = (file for file in sorted(folder.iterdir()) if file.suffix.lower() in _EXTENSIONS)
    copies = [f for f in files if f.name[0] not in ".~" and not (own.exists() and f.samefile(own))]
    if not copies:
        raise InputError(f"{folder} holds no other workbook to collect judgments from.")
    return copies


def _gathered(
    criteria: Criteria, own: list[Comparison], copies: list[Path]
) -> tuple[dict[_Key, Judgment], list[str]]:
    """The judgments that only the copies have, and a line of report for each file.

    A judgment that names nobody belongs to the person whom its file is named after.
    """
    known = {_key(c): c.judgment for c in own if c.judgment}
    new: dict[_Key, Judgment] = {}
    findings, said = Findings(), []
    for file in copies:
        count, people = 0, set[str]()
        for comparison in _read_copy(file, criteria):
            judgment = comparison.judgment
            before = known.get(_key(comparison))
            if judgment is None or (before and agree(before, judgment)):
                continue
            person = comparison.person or tidy(file.stem)
            key, where = _key(comparison, person), f"[{file.name}]{comparison.at.sheet}"
            at = Ref(where, comparison.at.row, comparison.at.column)
            if (first := known.get(key) or new.get(key)) is None:
                new[key] = Judgment(judgment.pair, judgment.ratio, person, str(at))
                count += 1
                people.add(person)
            elif not agree(first, judgment):
                advice = "Clear the one that is out of date."
                findings.error(
                    at, f"{person} gave another ratio at {first.where}. {advice}", "differs"
                )
        found = (
            f"{counted(count, 'judgment')} by {listing(sorted(people))}" if count else "nothing new"
        )
        said.append(f"{file.name}: {found}.")
    findings.raise_errors()
    return new, said


def _read_copy(file: Path, criteria: Criteria) -> list[Comparison]:
    try:
        reader = Reader(open_source(file).book)
        comparisons = read_comparisons(reader, criteria, current=True)
        reader.findings.raise_errors()
    except InputError as error:
        raise InputError(
            Finding(p.message, f"[{file.name}]{p.sheet or ''}", p.cell, p.others)
            for p in error.problems
        ) from None
    return comparisons
