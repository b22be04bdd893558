"""Reads the Settings of `pareto` and `robust` into `Objective`s and a `SamplingDesign`.

The distributions that `robust` draws from are those of the Uncertainty sheet.
"""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from xlportfolio.models.portfolio.fronts.objectives import UTILITY, Objective
from xlportfolio.models.portfolio.fronts.robustness import SamplingDesign
from xlportfolio.models.portfolio.problem import COST, NPV
from xlportfolio.tables.cells import Ref, Value
from xlportfolio.tables.findings import Findings
from xlportfolio.tables.names import Names, name_key
from xlportfolio.tables.reader import Reader
from xlportfolio.wording import figure, listing
from xlportfolio.workbook import shared
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.read import unsupported
from xlportfolio.workbook.portfolio.read.book import Portfolio, read_portfolio
from xlportfolio.workbook.portfolio.read.links import ProjectNames
from xlportfolio.workbook.portfolio.read.uncertainty import (
    Stated,
    narrowest,
    read_uncertainty,
    refuse_plan_risks,
)
from xlportfolio.workers import Workers

KNEE = "knee"
_IMPLAUSIBLE_SD = 2
"""An SD of this many times the estimate is taken for a percentage that lacks its % sign."""


@dataclass(frozen=True)
class Tradeoff:
    """The input of `pareto`: a portfolio, the objectives of its front, and the point to adopt."""

    portfolio: Portfolio
    objectives: tuple[Objective, ...]
    adopt: int | str | Counter[int] | None
    """A portfolio's number, the knee, or how often each project starts."""


@dataclass(frozen=True)
class RobustnessBook:
    """The input of `robust`: a multi-objective problem, and how to sample its coefficients."""

    tradeoff: Tradeoff
    design: SamplingDesign
    stated: list[Stated]
    seconds: float
    """The time limit, which is inf unless the user sets one."""
    workers: Workers = field(default_factory=Workers)


def read_tradeoff(reader: Reader, overrides: Mapping[str, Value]) -> Tradeoff:
    """A portfolio with two or more objectives. Raises InputError on any fault."""
    portfolio = read_portfolio(reader, overrides)
    tradeoff = tradeoff_of(portfolio, reader.findings, fewest=2)
    reader.findings.raise_errors()
    _note_surprises(tradeoff, reader.findings)
    return tradeoff


def tradeoff_of(portfolio: Portfolio, findings: Findings, fewest: int) -> Tradeoff:
    """Add the Objectives (at least `fewest`) and Adopt settings. Faults go to `findings`."""
    return Tradeoff(
        portfolio, _objectives(portfolio, findings, fewest), _adopt(portfolio, findings)
    )


def _listed(text: str, known: Names, at: Ref, findings: Findings) -> list[int]:
    """The positions of the names in a list separated by `;`. Empty if any is unknown."""
    names = known.split(text)
    found = [position for name in names if (position := known.find(name)) is not None]
    for name in names:
        if known.find(name) is None:
            findings.error(at, known.complaint(name, in_list=True))
    return found if len(found) == len(names) else []


def _objectives(portfolio: Portfolio, findings: Findings, fewest: int) -> tuple[Objective, ...]:
    own = [Objective(c.name, c) for c in portfolio.problem.criteria]
    taken = {name_key(objective.name) for objective in own}
    offered = own + [Objective(name) for name in (COST, UTILITY) if name_key(name) not in taken]
    text, at = portfolio.settings.get(sheets.OBJECTIVES), portfolio.settings.ref(sheets.OBJECTIVES)
    if text is None or at is None:
        if len(own) < fewest:
            message = f"There is one criterion, so the front sets it against {offered[1].name}."
            findings.note(Ref(""), message)
        return tuple(offered[: max(len(own), fewest)])
    known = Names("a possible objective", (o.name for o in offered))
    chosen = [offered[i] for i in _listed(text, known, at, findings)]
    if len(set(map(id, chosen))) < len(chosen):
        findings.error(at, "Objectives names one of them twice. Name each once.")
    elif 0 < len(chosen) < fewest or not text.strip("; "):
        example = "; ".join(objective.name for objective in offered[:2])
        findings.error(at, f"A front needs two or more Objectives, such as {example}.")
    return tuple(chosen)


def _adopt(portfolio: Portfolio, findings: Findings) -> int | str | Counter[int] | None:
    text, at = portfolio.settings.get(sheets.ADOPT), portfolio.settings.ref(sheets.ADOPT)
    if text is None or at is None:
        return None
    if text.isascii() and text.isdigit():
        return int(text)
    if name_key(text) == KNEE:
        return KNEE
    names = ProjectNames(portfolio.problem.projects, "a portfolio's number, knee or a project")
    return Counter(_listed(text, names, at, findings))


def _note_surprises(tradeoff: Tradeoff, findings: Findings) -> None:
    settings = tradeoff.portfolio.settings
    at = settings.ref(sheets.OBJECTIVES) or Ref("")
    if summed := [o.name for o in tradeoff.objectives if o.criterion and o.criterion.average]:
        findings.warn(
            at,
            f"As an objective, {listing(summed)} is summed and not averaged, so a portfolio here "
            "can be beaten on the average. To avoid that, leave it out of Objectives and give it "
            "a Target.",
        )


def read_robustness(reader: Reader, overrides: Mapping[str, Value]) -> RobustnessBook:
    """Raises InputError on any fault, and if no objective has an uncertain coefficient."""
    portfolio = read_portfolio(reader, overrides)
    problem, settings = portfolio.problem, portfolio.settings
    tradeoff = tradeoff_of(portfolio, reader.findings, fewest=1)
    stated = read_uncertainty(reader, portfolio)
    refuse_plan_risks(stated, problem, "Robustness")
    unsupported.refuse(
        problem, "Robustness", (unsupported.SIZES, unsupported.FUNDS), reader.findings
    )
    reader.findings.raise_errors()
    _note_surprises(tradeoff, reader.findings)
    in_objectives = {o.name for o in tradeoff.objectives if o.criterion}
    if any(o.is_utility for o in tradeoff.objectives):
        in_objectives |= {c.name for c in problem.criteria if c.weight}
    if problem.pathway.carbon and any(
        c.worked_out == NPV and c.name in in_objectives for c in problem.criteria
    ):
        in_objectives.add(problem.pathway.carbon)  # through its price
    used = [each for each in stated if each.criterion in in_objectives]
    for each in stated:
        _check_distribution(each, each.criterion in in_objectives)
    shapes = {
        (j, name): each.distribution.shape
        for (j, name), each in narrowest(used).items()
        if name not in problem.projects[j].actuals
    }
    if not shapes:
        table = reader.table(sheets.UNCERTAINTY)
        first = Ref(table.grid.name, table.header_row + 1, min(table.headers)) if table else Ref("")
        name = next((c.name for c in problem.criteria if c.name in in_objectives), "a criterion")
        reader.findings.error(
            first,
            "No objective is uncertain, so there is nothing to draw. On the Uncertainty sheet, add "
            f"a row such as: Criterion {name}, Distribution normal, SD 0.05.",
        )
    reader.findings.raise_errors()
    rounds, draws, seed = (int(settings[s]) for s in (sheets.ROUNDS, sheets.DRAWS, sheets.SEED))
    design = SamplingDesign(shapes, rounds, draws, settings[sheets.GREEN_THRESHOLD], seed)
    seconds = settings[shared.TIME_LIMIT] if settings.ref(shared.TIME_LIMIT) else math.inf
    return RobustnessBook(tradeoff, design, used, seconds)


def _check_distribution(stated: Stated, used: bool) -> None:
    row, sd = stated.row, stated.row.get(sheets.DEVIATION) or 0.0
    low, high = row.get(sheets.LOW) or 0.0, row.get(sheets.HIGH) or 0.0
    if used and stated.shape == "normal" and sd >= _IMPLAUSIBLE_SD:
        row.error(
            sheets.DEVIATION, f"SD is a multiple of the estimate. Did you mean {figure(sd)}%?"
        )
    elif used and stated.shape == "uniform" and low < 0 and stated.distribution.mean < 0.25:
        message = f"Did you mean {figure(1 + low)} to {figure(1 + high)}?"
        row.error(sheets.LOW, f"Low and High are multiples of the estimate. {message}")
    elif not used:
        message = f"Only objectives are drawn, so this row on {stated.criterion} is not used."
        stated.row.warn(sheets.UNCERTAIN, message)
    elif abs(stated.distribution.mean - 1) > 0.01:
        stated.row.note(
            sheets.DISTRIBUTION,
            f"These draws average {figure(stated.distribution.mean)} times the estimate. Later "
            "rounds close in on the estimate itself.",
        )
