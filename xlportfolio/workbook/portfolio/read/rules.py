"""Reads the Rules sheet into conditions and synergies, and the Limits sheet into `GroupLimit`s.

The kinds of rule are declared in `models.portfolio.rules.RULES`.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from xlportfolio.models.portfolio.bounds import GroupLimit
from xlportfolio.models.portfolio.conditions import Condition
from xlportfolio.models.portfolio.problem import COST, COUNT, SAVING, Overlap, Project, Synergy
from xlportfolio.models.portfolio.rules import RULES, RuleRow
from xlportfolio.tables.kinds import Number, Text
from xlportfolio.tables.names import Names, name_key, split_unit
from xlportfolio.tables.schema import Field
from xlportfolio.tables.table import Row, Table
from xlportfolio.wording import counted, money, number, percent
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.read.links import ProjectNames

_COUNT = replace(sheets.RULE_VALUE, kind=Number(least=0, whole=True))
_SHARE = Number(0, 1, share=True, advice="For a plain number, set As to total.")
_LOSS = replace(sheets.RULE_VALUE, kind=Number(-1, 1, share=True))
Rule = Condition | Synergy | Overlap


@dataclass(frozen=True)
class Measures:
    """What a row may name under Applies to. Both lists are empty if Criteria could not be read."""

    for_synergy: list[str]
    for_overlap: list[str]
    rates: list[str]
    """The criteria that count in each period, to which nothing can be added once."""
    savings: list[str]
    """The criteria that are read from the Saving column, and so lose what it loses."""


def read_rules(table: Table, projects: list[Project], measures: Measures) -> list[Rule]:
    """What the active rows state."""
    names, found = ProjectNames(projects), list[Rule]()
    lost: dict[tuple[int, str], float] = {}
    for row in (row for row in table.rows if _in_use(row) and row.get(sheets.ACTIVE)):
        rule = _rule(row, projects, names, measures)
        if isinstance(rule, Overlap):
            same = dict.fromkeys([SAVING, *measures.savings])
            overlaps = (
                [replace(rule, applies_to=name) for name in same]
                if rule.applies_to in same
                else [rule]
            )
            _check_overlap(row, overlaps[0], projects, lost)
            found += overlaps
        elif rule:
            found.append(rule)
    return found


def _check_overlap(
    row: Row, overlap: Overlap, projects: list[Project], lost: dict[tuple[int, str], float]
) -> None:
    """`lost` adds up what each project can lose of each measure."""
    if repeated := [projects[k].name for k in overlap.others if projects[k].repeats > 1]:
        message = (
            f"{repeated[0]} has Repeats, so it is unclear what it takes. List each start as a "
            "project."
        )
        row.error(sheets.RULE_WITH, message)
    for j in overlap.projects:
        key = (j, overlap.applies_to)
        lost[key] = lost.get(key, 0.0) + max(overlap.share, 0.0) * len(overlap.others)
        if lost[key] > 1 + 1e-9:
            row.error(
                sheets.RULE_VALUE,
                f"With this row, {projects[j].name} can lose {percent(lost[key])} of its "
                f"{overlap.applies_to}. Overlaps add up, so lower them to 100% in all.",
            )


def names_in_rules(table: Table | None) -> set[str]:
    """The `name_key` of each name under Projects or With. Those rows are never taken for totals."""
    columns = (sheets.RULE_PROJECTS, sheets.RULE_WITH)
    texts = (row.text(column) for row in (table.rows if table else ()) for column in columns)
    return {name_key(name) for text in texts for name in (text, *text.split(";"))}


def _in_use(row: Row) -> bool:
    """False for a row that holds nothing but a note or its defaults."""
    return not all(row.blank(c) for c in row.table.schema.columns if c.default is None)


def _rule(row: Row, listed: list[Project], names: Names, measures: Measures) -> Rule | None:
    word = row.need(sheets.RULE)
    row.need(sheets.RULE_PROJECTS)
    projects, others = (row.pick_all(c, names) for c in (sheets.RULE_PROJECTS, sheets.RULE_WITH))
    if word is None:
        return None
    kind = RULES[word]
    value, applies_to = _value_and_measure(row, word, measures)
    if kind.directed:
        row.need(sheets.RULE_WITH, kind.meaning)
    if not projects or others is None:
        if projects == () and not row.blank(sheets.RULE_PROJECTS):
            row.error(sheets.RULE_PROJECTS, "Projects names no project.")
        return None
    _check_with(row, word, projects, others, names)
    if not kind.directed:
        projects += others
    if len(projects) < kind.fewest:
        row.error(
            sheets.RULE_PROJECTS, f'"{word}" needs {kind.fewest} or more projects, separated by ;.'
        )
    if word == "at least" and value and value > len(projects):
        row.error(
            sheets.RULE_VALUE,
            f"Found {number(value)}, but the rule lists {counted(len(projects), 'project')}.",
        )
    if applies_to and value and kind.value == "amount":
        _check_not_a_percentage(row, value, applies_to, [listed[j] for j in projects])
    at = row.ref(sheets.RULE_VALUE if kind.value else sheets.RULE)
    return kind.make(RuleRow(projects, others, value or 0.0, applies_to or "", str(at)))


def _value_and_measure(row: Row, word: str, measures: Measures) -> tuple[float | None, str | None]:
    """The cells under Value and Applies to. Each is None unless this kind of rule takes it."""
    kind = RULES[word]
    value = applies_to = None
    if kind.value:
        value = row.need({"count": _COUNT, "share": _LOSS}.get(kind.value, sheets.RULE_VALUE))
    measured = kind.value in ("amount", "share")
    if measured and row.need(sheets.APPLIES_TO) is not None and measures.for_synergy:
        applies_to = _measure(row, kind.value == "share", measures)
    for column, used in (
        (sheets.RULE_VALUE, kind.value),
        (sheets.APPLIES_TO, measured),
    ):
        if not used and not row.blank(column):
            row.error(
                column, f'"{word}" takes no {column.name}. Clear the cell, or change the rule.'
            )
    return value, applies_to


def _measure(row: Row, of_overlap: bool, measures: Measures) -> str | None:
    if of_overlap:
        what = "Saving, or a criterion that is a sum and has a column"
        return _pick_name(row, sheets.APPLIES_TO, what, measures.for_overlap)
    name = _pick_name(row, sheets.APPLIES_TO, "a criterion or Cost", measures.for_synergy)
    if name in measures.rates:
        row.error(
            sheets.APPLIES_TO,
            f"A synergy is added once, but {name} counts in each period. Use the rule overlap, "
            "with a share below 0 for a gain.",
        )
    return name


def _check_with(
    row: Row, word: str, projects: tuple[int, ...], others: tuple[int, ...], names: Names
) -> None:
    """Report a With cell (`others`) that is empty, overlaps Projects or is ambiguous."""
    kind = RULES[word]
    if kind.directed and not others and not row.blank(sheets.RULE_WITH):
        row.error(sheets.RULE_WITH, "With names no project.")
    if both := [j for j in others if j in projects]:
        row.error(
            sheets.RULE_WITH, f'"{names.names[both[0]]}" is under Projects too. Name it once.'
        )
    if word == "excludes" and others and len(projects + others) > 2:
        row.error(
            sheets.RULE_WITH,
            "It is unclear which of these exclude which. List them all under Projects if at most "
            "one may be chosen, or give each pair a row of its own.",
        )


def _check_not_a_percentage(row: Row, value: float, name: str, members: list[Project]) -> None:
    """A synergy is an absolute amount, so −20% would be read as −0.2 t."""
    sizes = [abs(p.cost if name == COST else p.values.get(name, 0.0)) for p in members]
    if max(sizes) <= 1:
        return  # the criterion may be a percentage itself
    advice = (
        f"A synergy is an amount of {name}, and {percent(value)} of these projects' is "
        f"{money(value * sum(sizes))}. Type the amount, or for a share use the rule overlap."
    )
    if row.is_percentage(sheets.RULE_VALUE):
        row.error(sheets.RULE_VALUE, f"Found {percent(value)}. {advice}")
    elif abs(value) < 1 and abs(value) * 100 < sum(sizes):
        row.warn(sheets.RULE_VALUE, f"This adds just {number(value)}. {advice}")


def _pick_name(row: Row, column: Field[str], what: str, known: list[str]) -> str | None:
    position = row.pick(column, Names(what, known))
    return None if position is None else known[position]


def read_limits(
    table: Table, listed: Table, projects: list[Project], leaves: list[str] | None
) -> list[Condition]:
    """A `GroupLimit` for each row, group and bound. `listed` is the Projects table."""
    categories = list(dict.fromkeys(name for project in projects for name in project.groups))
    return [
        limit
        for row in table.rows
        if _in_use(row)
        for limit in _limits(row, listed, projects, categories, leaves)
    ]


def _limits(
    row: Row,
    listed: Table,
    projects: list[Project],
    categories: list[str],
    leaves: list[str] | None,
) -> Iterator[GroupLimit]:
    category = measure = None
    if name := row.need(sheets.CATEGORY, "To cap the whole plan, set Max projects on Settings."):
        bare = Names("", (split_unit(c)[0] for c in categories)).find(name)
        what = "a category column of the Projects sheet"
        category = (
            _pick_name(row, sheets.CATEGORY, what, categories) if bare is None else categories[bare]
        )
    if row.need(sheets.MEASURE) and leaves:
        measure = _pick_name(
            row, sheets.MEASURE, "count, Cost or a criterion", [*leaves, COUNT, COST]
        )
    share = row.get(sheets.LIMIT_AS) == "share"
    low, high = _bounds(row, share)
    if category is None:
        return
    position = next(c for c in listed.headers if category in (listed.headers[c], listed.labels[c]))
    listed.report_unreadable(Field(category, Text(), position=position))
    members = _group_members(row, projects, category)
    groups = list(members)
    if not row.blank(sheets.GROUP):
        one = _pick_name(row, sheets.GROUP, f"a {category} of any project", groups)
        groups = [one] if one else []
    for group in groups if measure else ():
        assert measure
        for column, limit in ((sheets.MINIMUM, low), (sheets.MAXIMUM, high)):
            if limit is not None:
                yield GroupLimit(
                    *(category, group, frozenset(members[group]), measure, share),
                    each=row.blank(sheets.GROUP),
                    limit=limit,
                    upper=column is sheets.MAXIMUM,
                    where=str(row.ref(column)),
                )


def _bounds(row: Row, share: bool) -> tuple[float | None, float | None]:
    """Min and Max, with None for no bound."""
    low, high = (
        row.get(replace(c, kind=_SHARE) if share else c) for c in (sheets.MINIMUM, sheets.MAXIMUM)
    )
    if row.blank(sheets.MAXIMUM):
        row.limit(sheets.MAXIMUM)
    if row.blank(sheets.MINIMUM) and row.blank(sheets.MAXIMUM):
        row.warn(sheets.MINIMUM, "This limit has no Min and no Max, so it does nothing.")
    if low is not None and high is not None and low > high:
        row.error(sheets.MAXIMUM, f"Max is {number(high)}, which is below Min ({number(low)}).")
    return low, high


def _group_members(row: Row, projects: list[Project], category: str) -> dict[str, list[int]]:
    """The projects in each group of a category, under the group's first spelling."""
    members: dict[str, list[int]] = {}
    spelling: dict[str, str] = {}
    for j, project in enumerate(projects):
        if group := project.groups.get(category):
            members.setdefault(spelling.setdefault(name_key(group), group), []).append(j)
    if outside := len(projects) - sum(map(len, members.values())):
        row.warn(
            sheets.CATEGORY,
            f"{category} is blank for {counted(outside, 'project')}; no group holds those.",
        )
    return members
