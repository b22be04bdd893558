"""Reads the Settings and Scenarios sheets into `Goal`s: objectives, caps and fixed decisions."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

from xlportfolio.models.network.conditions import Choices
from xlportfolio.models.network.goals import Brief, Cap, Goal
from xlportfolio.models.network.objectives import AIMS, COST, IMPACT, NPV, SOCIAL
from xlportfolio.models.network.problem import Network, Origin
from xlportfolio.models.network.study import BASE, EXPECTED
from xlportfolio.tables.cells import Ref
from xlportfolio.tables.findings import Findings
from xlportfolio.tables.names import Names, name_key, suggestion, word_key
from xlportfolio.tables.schema import Field
from xlportfolio.tables.settings import Settings
from xlportfolio.tables.table import Row
from xlportfolio.wording import listing
from xlportfolio.workbook.network import sheets as s
from xlportfolio.workbook.network.read.common import Places, split_names, unique
from xlportfolio.workbook.network.read.futures import in_words, read_conditions, read_probabilities
from xlportfolio.workbook.shared import GAP, TIME_LIMIT

T = TypeVar("T")

_CAPS = {COST: s.MAX_COST, NPV: s.MIN_NPV, IMPACT: s.MAX_IMPACT, SOCIAL: s.MIN_SOCIAL}
_WEIGHTS = {s.MONEY_WEIGHT: (COST, NPV), s.IMPACT_WEIGHT: (IMPACT,), s.SOCIAL_WEIGHT: (SOCIAL,)}
_WORDS = {word_key(word): name for name, aim in AIMS.items() for word in (name, aim)}
_LACKS = {
    IMPACT: "There are no impacts to measure. Fill in the Impacts sheet.",
    SOCIAL: "There are no jobs to count. Give Jobs under Sites or Technologies, or those of Modes.",
}
_UNCERTIFIED = "uncertified"


class _GoalSettings:
    """The settings, under one row of Scenarios if there is one."""

    def __init__(self, settings: Settings, findings: Findings, row: Row | None = None) -> None:
        self.settings, self.findings, self.row = settings, findings, row

    def get(self, field: Field[T]) -> T | None:
        own = self.row and not self.row.blank(field)
        return self.row.get(field) if self.row and own else self.settings.get(field)

    def ref(self, field: Field[Any]) -> Ref:
        if self.row and not self.row.blank(field):
            return self.row.ref(field)
        return self.settings.ref(field) or Ref("Settings")

    def error(self, field: Field[Any], message: str) -> None:
        self.findings.error(self.ref(field), message)


def read_brief(
    network: Network, places: Places, rows: Sequence[Row], settings: Settings, findings: Findings
) -> Brief:
    """The network with its base goal, any front, and a goal for each active row of Scenarios."""
    asked = _GoalSettings(settings, findings)
    front = _front(asked, network)
    first = front[0] if front else _WORDS[word_key(settings[s.OBJECTIVE].replace("front", COST))]
    base = _goal(asked, network, first, asked.ref(s.OBJECTIVE))
    active = {name: row for name, row in unique(rows, s.SCENARIO).items() if row.get(s.ACTIVE)}
    shared, scenarios = settings[s.DESIGN] == s.SHARED, {}
    for name, row in active.items():
        taken = name_key(name) == name_key(EXPECTED if shared else BASE)
        if taken or (front and name_key(name).startswith("point ")):
            row.error(s.SCENARIO, "The results use this name themselves. Choose another.")
        goal = _scenario(_GoalSettings(settings, findings, row), row, network, places, first)
        scenarios[name] = _of_a_shared_design(goal, row, base, bool(front)) if shared else goal
    names, shown = Names("an active scenario", scenarios), settings.get(s.SHOW)
    position = None if shown is None else names.find(shown)
    point = re.fullmatch(r"(?:point )?([0-9]+)", name_key(shown or "")) if front else None
    if position is not None:
        shown = names.names[position]
    elif point:
        shown = f"Point {int(point[1])}"
    elif shown:
        asked.error(s.SHOW, names.complaint(shown))
    return Brief(
        network,
        base,
        front,
        int(settings[s.GRID]),
        _weights(asked, front),
        scenarios,
        read_probabilities(active, settings, findings),
        shown,
        settings[GAP],
        settings[TIME_LIMIT],
    )


def _measured(network: Network) -> list[str]:
    """One objective for each of money, impact and jobs that has data, in that order."""
    objectives = [NPV if network.has_prices else COST]
    if network.footprints.methods:
        objectives.append(IMPACT)
    if network.has_jobs:
        objectives.append(SOCIAL)
    return objectives


def _needs_data(findings: Findings, at: Ref, objective: str, network: Network) -> None:
    if objective in _LACKS and objective not in _measured(network):
        findings.error(at, _LACKS[objective])
    elif objective == NPV and not network.has_prices:
        findings.warn(at, "No row of Demand has a Price, so NPV counts only costs.")


def _objectives(asked: _GoalSettings, field: Field[str], network: Network) -> list[str]:
    found = []
    for word in split_names((asked.get(field) or "").replace(",", ";")):
        if objective := _WORDS.get(word_key(word)):
            _needs_data(asked.findings, asked.ref(field), objective, network)
            found.append(objective)
        else:
            asked.error(field, f'"{word}" is not an objective. {suggestion(word, AIMS)}')
    return list(dict.fromkeys(found))


def _front(asked: _GoalSettings, network: Network) -> tuple[str, ...]:
    """The objectives of the Pareto front, or none if no front is asked for."""
    named = _objectives(asked, s.OBJECTIVES, network)
    if asked.get(s.OBJECTIVE) != "front":
        if named:
            asked.findings.warn(asked.ref(s.OBJECTIVES), "This is used only if Objective is front.")
        if asked.settings.ref(s.GRID):
            asked.findings.note(asked.ref(s.GRID), "Grid is used only if Objective is front.")
        return ()
    objectives = named or _measured(network)
    if named and not 2 <= len(named) <= 3:
        asked.error(s.OBJECTIVES, "A front needs two or three objectives.")
    elif len(objectives) < 2:
        asked.error(s.OBJECTIVE, "A front needs more than money: fill in Impacts, or give Jobs.")
    if asked.get(s.WITHIN) is not None:
        asked.error(s.WITHIN, "Within does not go with a front. Use a cap, such as Max cost.")
    return tuple(objectives)


def _weights(asked: _GoalSettings, front: tuple[str, ...]) -> tuple[float, ...]:
    """A weight for each objective of the front, or none if the user gives none."""
    given = {field: weight for field in _WEIGHTS if (weight := asked.get(field)) is not None}
    needed = {o: field for field, pillar in _WEIGHTS.items() for o in pillar if o in front}
    for field in given:
        if field not in needed.values():
            why = "the front has no such objective" if front else "Objective is not front"
            asked.findings.warn(asked.ref(field), f"{field.name} has no effect, since {why}.")
    if not (used := [field for field in given if field in needed.values()]):
        return ()
    if lacking := dict.fromkeys(field.name for field in needed.values() if field not in given):
        asked.error(used[0], f"Give {listing(lacking)} too. A weight of 0 does not count at all.")
        return ()
    if not any(given[field] for field in used):
        asked.error(used[0], "Every weight is 0. Raise one, or leave them all blank.")
    return tuple(given[needed[objective]] for objective in front)


def _goal(asked: _GoalSettings, network: Network, first: str, at: Ref) -> Goal:
    """The lexicographic order of objectives that starts with `first`, and the caps on them."""
    _needs_data(asked.findings, at, first, network)
    measured = _measured(network)
    if asked.get(s.THEN_BY) is None:
        later = measured[1:] if first in (COST, NPV) else measured
    elif word_key(asked.get(s.THEN_BY) or "") == "none":
        later = []
    else:
        later = _objectives(asked, s.THEN_BY, network)
    caps = []
    for objective, field in _CAPS.items():
        if (value := asked.get(field)) is not None:
            _needs_data(asked.findings, asked.ref(field), objective, network)
            caps.append(Cap(objective, value, str(asked.ref(field))))
    methods, name = Names("a method", network.footprints.methods), asked.get(s.METHOD)
    if name and methods.find(name) is None:
        asked.error(s.METHOD, methods.complaint(name))
    method = methods.names[methods.find(name or "") or 0] if methods.names else None
    order = tuple(dict.fromkeys([first, *later]))
    return Goal(order, method, tuple(caps), _within(asked, network, first))


def _within(asked: _GoalSettings, network: Network, first: str) -> tuple[float, str] | None:
    """The share of another objective's optimum that may be asked up, and that objective."""
    share, word = asked.get(s.WITHIN), asked.get(s.WITHIN_OF)
    own = asked.row is None or not (asked.row.blank(s.WITHIN) and asked.row.blank(s.WITHIN_OF))
    if share is None:
        if word and own:
            asked.error(s.WITHIN_OF, "Give a share under Within too, such as 5%.")
        return None
    other = _WORDS[word_key(word)] if word else _measured(network)[0]
    _needs_data(asked.findings, asked.ref(s.WITHIN_OF), other, network)
    if other == first and own:
        message = f"The objective is {AIMS[first]} already. Choose another, or another Within of."
        asked.error(s.WITHIN, message)
    return None if other == first else (share, other)


def _scenario(asked: _GoalSettings, row: Row, network: Network, places: Places, first: str) -> Goal:
    word, at = row.get(s.SCENARIO_OBJECTIVE), row.ref(s.SCENARIO_OBJECTIVE)
    at = at if word else asked.ref(s.OBJECTIVE)
    text, without = row.get(s.WITHOUT) or "", Choices()
    for name in [text] if _options(text, network, places) else split_names(text):
        options = _options(name, network, places)
        if not options:
            known = [
                *places.choices,
                *(line.technology for line in network.lines),
                *(mode.name for mode in network.modes[:-1]),
                *(f"{_UNCERTIFIED} {product.name}" for product in network.products),
            ]
            message = f'"{name}" is not a site, group, technology or mode.'
            row.error(s.WITHOUT, f"{message} {suggestion(name, dict.fromkeys(known))}")
        elif len(options) > 1:
            row.error(s.WITHOUT, f'"{name}" names things on two sheets. Rename one of them.')
        elif options[0] == Choices():
            row.warn(s.WITHOUT, f'"{name}" switches nothing off.')
        else:
            without |= options[0]
    forced = frozenset(places.pick(row, s.WITH, centres=True))
    for i in forced:
        if not without.sites.isdisjoint({i, network.sites[i].parent}):
            row.error(s.WITH, f"{network.sites[i].name} is switched off under Without.")
    first = _WORDS[word_key(word)] if word else first
    typed = ((column.name.lower(), split_names(row.get(column))) for column in (s.WITHOUT, s.WITH))
    changes = tuple(f"{word} {listing(names)}" for word, names in typed if names)
    goal, conditions = _goal(asked, network, first, at), read_conditions(row, network)
    changes = (*in_words(conditions), *changes)
    return replace(goal, without=without, forced=forced, conditions=conditions, changes=changes)


def _of_a_shared_design(goal: Goal, row: Row, base: Goal, front: bool) -> Goal:
    """Refuse what would give a scenario an aim or sites of its own. Without becomes an outage."""
    within = s.WITHIN_OF if row.blank(s.WITHIN) else s.WITHIN
    for column, differs in (
        (s.SCENARIO_OBJECTIVE, front or goal.order[0] != base.order[0]),
        (within, goal.within != base.within),
        (s.METHOD, goal.method != base.method),
    ):
        if differs and not row.blank(column):
            row.error(
                column,
                f"A shared design has one {column.name} for all scenarios, that of Settings. "
                "Clear this cell, or set Design to each.",
            )
    if goal.forced:
        row.error(
            s.WITH,
            "A shared design has the same sites in every scenario. Clear this cell, and give them "
            "the Status must under Sites; or set Design to each.",
        )
    at = Origin(row.table.grid.name, row.number)
    conditions = replace(goal.conditions, outage=goal.without, at=at)
    return replace(goal, without=Choices(), conditions=conditions)


def _options(name: str, network: Network, places: Places) -> list[Choices]:
    """What a name under Without could mean."""
    key, found = name_key(name), []
    if (sites := places.find(name, centres=True)) is not None:
        found.append(Choices(sites=frozenset(sites)))
    if lines := {g for g, line in enumerate(network.lines) if name_key(line.technology) == key}:
        found.append(Choices(lines=frozenset(lines)))
    if modes := {m for m, mode in enumerate(network.modes[:-1]) if name_key(mode.name) == key}:
        found.append(Choices(modes=frozenset(modes)))
    products = {
        p
        for p, product in enumerate(network.products)
        if key in (_UNCERTIFIED, f"{_UNCERTIFIED} {name_key(product.name)}")
    }
    if products and not found:
        offers = (
            k for k, o in enumerate(network.offers) if o.product in products and not o.certified
        )
        found.append(Choices(offers=frozenset(offers)))
    return found
