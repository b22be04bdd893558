"""The Criteria and Judgments sheets."""

import math
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from xlportfolio.portfolio.problem import Criterion
from xlportfolio.scoring import ahp
from xlportfolio.scoring.hierarchy import Judgment, Siblings
from xlportfolio.scoring.promethee import THRESHOLDS, Preference
from xlportfolio.tables.named_rows import named_rows
from xlportfolio.tables.names import Names, name_key, nearest
from xlportfolio.tables.reader import Reader
from xlportfolio.tables.schema import Field
from xlportfolio.tables.table import Row
from xlportfolio.wording import listing, number
from xlportfolio.workbook import sheets

_LEAF_ONLY: tuple[Field[Any], ...] = (
    sheets.TARGET,
    sheets.SCALE,
    sheets.GOAL,
    sheets.AGGREGATE,
    sheets.OWA_OF,
    sheets.OWA_WEIGHTS,
)


@dataclass(frozen=True)
class Criteria:
    rows: dict[str, Row]
    parent: dict[str, str | None]
    children: dict[str | None, list[str]]

    @property
    def leaves(self) -> list[str]:
        return [name for name in self.rows if name not in self.children]

    def leaf(self, name: str, weight: float) -> Criterion:
        row = self.rows[name]
        return Criterion(
            name,
            weight,
            maximise=row.get(sheets.GOAL) == "max",
            average=row.get(sheets.AGGREGATE) == "average",
            target=row.get(sheets.TARGET),
            scale=row.get(sheets.SCALE),
            unit=row.get(sheets.UNIT) or "",
            cells={"Target": str(row.ref(sheets.TARGET))},
            reward=row.get(sheets.REWARD) or 0.0,
            penalty=row.get(sheets.PENALTY) or 0.0,
            preference=_preference(row),
        )


def _preference(row: Row) -> Preference:
    shape = row.get(sheets.PREFERENCE) or "usual"
    given = {}
    for letter, column in sheets.THRESHOLD_COLUMNS.items():
        if letter in THRESHOLDS[shape]:
            given[letter.lower()] = row.need(column, f"The {shape} preference uses it.")
        elif row.get(column):
            row.note(column, f"The {shape} preference does not use {letter}.")
    q, p = given.get("q"), given.get("p")
    if q is not None and p is not None and p <= q:
        row.error(
            sheets.THRESHOLD_COLUMNS["P"], f"P is {number(p)}, but must be above Q ({number(q)})."
        )
    return Preference(shape, **{name: value for name, value in given.items() if value is not None})


@dataclass(frozen=True)
class Comparison:
    """A row of the Judgments sheet, which may still lack its ratio."""

    row: Row
    parent: str | None
    pair: ahp.Pair
    person: str
    judgment: Judgment | None


def read_criteria(reader: Reader, advice: str = "") -> Criteria | None:
    table = reader.need(sheets.CRITERIA, advice)
    rows = named_rows(table, sheets.CRITERION, sheets.WEIGHT, subtotals=False) if table else {}
    if not rows:
        return None
    names = Names("a criterion of this sheet", rows)
    parent: dict[str, str | None] = {}
    for name, row in rows.items():
        position = row.pick(sheets.PARENT, names)
        if position is None and not row.blank(sheets.PARENT):  # go on with what was meant
            position = names.find(nearest(row.text(sheets.PARENT), set(rows) - {name}) or "")
        above = parent[name] = None if position is None else names.names[position]
        while above is not None and above != name:
            above = parent.get(above)
        if above == name:
            row.error(sheets.PARENT, f"{name} would be a part of itself. Change its Parent.")
            parent[name] = None
    children: dict[str | None, list[str]] = {}
    for name in rows:
        children.setdefault(parent[name], []).append(name)
    criteria = Criteria(rows, parent, children)
    for name, row in rows.items():
        criteria.leaf(name, 0.0)  # reads every cell, so that every fault is reported
        for column in _LEAF_ONLY:
            if name in children and row.get(column) != column.default:
                row.error(
                    column,
                    f"{name} is made up of {listing(children[name])}, so it has no {column.name} "
                    "of its own. Set it on those.",
                )
    return criteria


def read_comparisons(reader: Reader, criteria: Criteria) -> list[Comparison]:
    table = reader.table(sheets.JUDGMENTS)
    names = Names("a criterion", criteria.rows)
    people: dict[str, str] = {}
    found = []
    for row in table.rows if table else ():
        if all(row.blank(column) for column in sheets.JUDGMENTS.required):
            continue
        ratio, person = row.get(sheets.RATIO), row.get(sheets.PERSON) or ""
        person = people.setdefault(name_key(person), person)
        row.need(sheets.JUDGED_A)
        row.need(sheets.JUDGED_B)
        i, k = row.pick(sheets.JUDGED_A, names), row.pick(sheets.JUDGED_B, names)
        if i is None or k is None:
            continue
        a, b = names.names[i], names.names[k]
        siblings = criteria.children[criteria.parent[a]]
        if a == b or b not in siblings:
            others = listing((name for name in siblings if name != a), "or") or "nothing"
            row.error(
                sheets.JUDGED_B,
                f'Found "{b}", but {a} can be compared with {others}: those with the same Parent.',
            )
            continue
        first, second = siblings.index(a), siblings.index(b)
        pair, flipped = (min(first, second), max(first, second)), first > second
        judgment = None
        if ratio is not None:
            where = str(row.ref(sheets.RATIO))
            judgment = Judgment(pair, 1 / ratio if flipped else ratio, person, where, flipped)
            if not 0.105 <= ratio <= 9:
                row.note(sheets.RATIO, "This ratio is outside the usual scale of 1/9 to 9.")
        found.append(Comparison(row, criteria.parent[a], pair, person, judgment))
    return found


def read_tree(reader: Reader, criteria: Criteria) -> list[Siblings]:
    comparisons = read_comparisons(reader, criteria)
    tree = []
    for parent, members in criteria.children.items():
        own = [c for c in comparisons if c.parent == parent]
        rows = [criteria.rows[name] for name in members]
        typed = [row.get(sheets.WEIGHT) for row in rows]
        judgments = _once_each(own)
        filled = [c for c in own if not c.row.blank(sheets.RATIO)]
        if filled:
            _check_connected(members, filled)
            if any(weight is not None for weight in typed):
                rows[0].note(
                    sheets.WEIGHT, f"Judgments replace the typed weights of {listing(members)}."
                )
            tree.append(Siblings(parent, tuple(members), judgments=judgments))
        else:
            if own and all(weight is None for weight in typed):
                own[0].row.note(
                    sheets.RATIO,
                    f"No pair of {listing(members)} is judged yet, so they count equally.",
                )
            tree.append(Siblings(parent, tuple(members), _typed_weights(members, rows, typed)))
    return tree


def _once_each(comparisons: list[Comparison]) -> tuple[Judgment, ...]:
    """A pair may stand both ways round, as in a full matrix, if the two agree."""
    seen: dict[tuple[str, ahp.Pair], Judgment] = {}
    for comparison in comparisons:
        if judgment := comparison.judgment:
            first = seen.setdefault((judgment.person, judgment.pair), judgment)
            if not math.isclose(first.ratio, judgment.ratio, rel_tol=ahp.RECIPROCAL_TOLERANCE):
                comparison.row.error(
                    sheets.RATIO,
                    f"This pair has another ratio at {first.where}. Keep one of them, or give "
                    "each its Person.",
                )
    return tuple(seen.values())


def _check_connected(members: list[str], filled: list[Comparison]) -> None:
    parts = ahp.components(len(members), (c.pair for c in filled))
    if len(parts) > 1:
        rest = [members[i] for part in parts[1:] for i in part]
        filled[0].row.error(
            sheets.RATIO,
            f"No judgment links {listing((members[i] for i in parts[0]), 'or')} with "
            f"{listing(rest, 'or')}, so their weights cannot be compared. Judge "
            f"{listing(f'{members[0]} against {members[part[0]]}' for part in parts[1:])}.",
        )


def _typed_weights(
    members: list[str], rows: list[Row], typed: list[float | None]
) -> tuple[float, ...] | None:
    blank = [row for row in rows if row.blank(sheets.WEIGHT)]
    if len(blank) == len(rows):
        return None
    for row in blank:
        row.need(sheets.WEIGHT, f"Give all of {listing(members)} a weight, or none of them.")
    if all(weight == 0 for weight in typed):
        rows[0].error(
            sheets.WEIGHT, f"The weights of {listing(members)} are all 0. One must be above 0."
        )
    return tuple(weight or 0.0 for weight in typed)


def unlisted_pairs(
    criteria: Criteria, comparisons: list[Comparison], people: list[str]
) -> list[tuple[str, str, str]]:
    """A, B and Person for each pair that has no row yet, for these people and those who judged."""
    everyone = {name_key(p): p for p in [*people, *(c.person for c in comparisons)]}
    if people:
        everyone.pop("", None)
    listed = {(name_key(c.person), c.parent, c.pair) for c in comparisons}
    return [
        (members[a], members[b], person)
        for key, person in (everyone or {"": ""}).items()
        for parent, members in criteria.children.items()
        for a, b in combinations(range(len(members)), 2)
        if (key, parent, (a, b)) not in listed
    ]
