"""Reads each supplier's sustainability: typed on any scale, or weighed from sub-criteria."""

import re
from dataclasses import dataclass, replace

from xlportfolio.models.scoring.hierarchy import Weighting, weigh
from xlportfolio.tables.kinds import Number
from xlportfolio.tables.names import name_key, suggestion, word_key
from xlportfolio.tables.reader import Reader
from xlportfolio.tables.schema import Field
from xlportfolio.tables.settings import Settings
from xlportfolio.tables.table import Row, Table
from xlportfolio.workbook.portfolio.read.criteria import Criteria, read_criteria
from xlportfolio.workbook.portfolio.read.judgments import read_tree
from xlportfolio.workbook.portfolio.sheets import GOAL
from xlportfolio.workbook.ratings import LEVELS, Ratings, usual_score, words_in
from xlportfolio.workbook.suppliers import sheets
from xlportfolio.workbook.suppliers.read.newer import newer_table
from xlportfolio.workbook.suppliers.read.offers import is_listed_only

_TOP = re.compile(
    r"(?i)(?:\b[01] ?(?:-|–|to|\.\.) ?|/ ?|\bof |\bmax\.? )([1-9][0-9]{0,3})\b(?! ?%)"
)
_ADVICE = 'If scores are out of 5 or 100, set "Scores out of" on Settings.'


@dataclass(frozen=True)
class Scores:
    """By supplier, from 0 to 1. `values` is empty if the workbook has no scores."""

    values: list[float]
    top: float = 1.0
    """What they are shown out of."""
    weighting: Weighting | None = None
    judges: tuple[str, ...] = ()
    """The people who are named with the judgments."""


def read_scores(
    reader: Reader, settings: Settings, table: Table | None, rows: list[Row], current: bool
) -> Scores:
    """A typed score stands, and a blank one is the weighted mean of the sub-criteria."""
    score = sheets.SUSTAINABILITY
    typed = [row for row in rows if not row.blank(score)]
    listed = newer_table(reader, sheets.CRITERIA, current or not typed)
    criteria = read_criteria(reader, schema=sheets.CRITERIA) if listed else None
    if not criteria and (judged := newer_table(reader, sheets.JUDGMENTS, current)):
        reader.findings.warn(judged.ref, "This is not used, since no Criteria are listed.")
    ratings = Ratings(reader, current, [score.name, *(criteria.leaves if criteria else ())])
    found = Scores([], settings[sheets.SCORES_OUT_OF])
    if table and criteria:
        blank = [row for row in rows if row.blank(score) and not is_listed_only(row)]
        found = _weighed(reader, criteria, table, rows, blank, found.top, ratings)
        for row in typed[:1]:
            row.note(score, "Where Sustainability is typed in, it is used instead of the Criteria.")
    if table and typed:
        column, top = _column(table, score, None, found.top, rows, ratings)
        values = [
            (found.values[i] if found.values else 0.0)
            if row.blank(score) and (found.values or is_listed_only(row))
            else (row.need(column) or 0) / top
            for i, row in enumerate(rows)
        ]
        found = replace(found, values=values, top=top)
    ratings.finish()
    return found


def _column(
    table: Table,
    column: Field[float],
    said: float | None,
    usual: float,
    rows: list[Row],
    ratings: Ratings,
) -> tuple[Field[float], float]:
    """The column with its range and its words' scores, and what it is out of."""
    label = table.labels[table.locate(column) or 0]
    in_header = _TOP.search(label)
    in_percent = "%" in label or any(row.is_percentage(column) for row in rows)
    top = said or (float(in_header[1]) if in_header else usual)
    part = column is not sheets.SUSTAINABILITY
    filled = [row for row in rows if not row.blank(column)]
    ticked = words_in(filled, table.locate(column) or 0)
    flag = part and sum(map(len, ticked.values())) == len(filled) and all(map(_is_yes_no, ticked))
    top = 1.0 if in_percent or (flag and filled) else top
    advice = (
        f"{_ADVICE} For this one alone, type its largest as Scale on Criteria." if part else _ADVICE
    )
    kind = Number(0, top, share=top == 1 and not part, advice=advice if top == usual else "")
    kind = replace(kind, share=True) if in_percent else kind
    figures = [figure for row in rows if (figure := row.figure(table.locate(column) or 0))]
    if top > 1 and figures and max(figures) <= 1 and not all(f.is_integer() for f in figures):
        at = table.header_ref(table.locate(column) or 0)
        table.findings.warn(at, f"These scores count as out of {top:g}, though none is above 1.")
    return ratings.column(table, replace(column, kind=kind), rows, usual=flag), top


def _is_yes_no(word: str) -> bool:
    return name_key(word) not in LEVELS and usual_score(word) is not None


def _weighed(
    reader: Reader,
    criteria: Criteria,
    table: Table,
    rows: list[Row],
    needed: list[Row],
    usual: float,
    ratings: Ratings,
) -> Scores:
    before = len(reader.findings.errors)
    tree = read_tree(reader, criteria, True)
    weighting = weigh(tree) if len(reader.findings.errors) == before else None
    values, tops = [0.0] * len(rows), set()
    ours = {word_key(column.name) for column in sheets.OFFERS.columns}
    for name in criteria.leaves:
        listed = criteria.rows[name]
        if word_key(name) in ours or table.position(name) is None:
            advice = suggestion(name, list(table.unclaimed().values())) if table.unclaimed() else ""
            message = f'{table.grid.name} has no column of scores "{name}". {advice}'.strip()
            listed.error(sheets.CRITERION, f"{message} List only parts of sustainability here.")
            continue
        said = listed.get(sheets.OUT_OF)
        column, top = _column(table, Field(name, Number()), said, usual, rows, ratings)
        weight = weighting.leaves[name] if weighting else 0.0
        tops.add(top)
        for i, row in enumerate(rows):
            share = ((row.need(column) if row in needed else row.get(column)) or 0.0) / top
            values[i] += weight * (1 - share if listed.get(GOAL) == "min" else share)
    for warning in weighting.warnings if weighting else ():
        reader.findings.warn(criteria.rows[criteria.leaves[0]].table.ref, warning)
    judges = dict.fromkeys(j.person for group in tree for j in group.judgments if j.person)
    return Scores(values, tops.pop() if len(tops) == 1 else usual, weighting, tuple(judges))
