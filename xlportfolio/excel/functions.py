"""The worksheet functions. Their names and the order of their arguments are public."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.excel.arguments import Argument, ArgumentError, Cells, Matrix, Spill
from xlportfolio.portfolio import simple
from xlportfolio.portfolio.plan import Plan
from xlportfolio.portfolio.problem import Problem
from xlportfolio.portfolio.selection import select
from xlportfolio.scoring import ahp
from xlportfolio.scoring.owa import owa
from xlportfolio.solver.highs import SolverError
from xlportfolio.sourcing.risk import Floats, Risk, vetted
from xlportfolio.tables.kinds import Number, is_dash
from xlportfolio.wording import listing, percent

SECONDS = 20.0
"""Excel stands still while a function runs, so this is all the time that it gets."""
_NOT_NEGATIVE = Number(least=0)
_SHARE = Number(0, 1, share=True)


@dataclass(frozen=True)
class Function:
    name: str
    help: str
    arguments: dict[str, str]
    compute: Callable[..., Spill]
    repeats: bool = False
    """Its one argument may be given any number of times."""

    @property
    def signature(self) -> str:
        return f"{self.name}({', '.join(self.arguments)}{', …' * self.repeats})"


FUNCTIONS: dict[str, Function] = {}


def call(name: str, given: Sequence[object]) -> Spill:
    """Bad input gives one cell of text that starts with #, and never a number."""
    if name not in FUNCTIONS:
        return [[f"#{name} is not in this version. Run: xlportfolio install"]]
    function = FUNCTIONS[name]
    names = list(function.arguments)
    if function.repeats:
        names = [f"{names[0]} {n}" for n in range(1, max(len(given), 1) + 1)]
    try:
        if len(given) != len(names):
            raise ArgumentError(f"Use it as {function.signature}.")
        return function.compute(*map(Argument.of, names, given))
    except (ArgumentError, SolverError) as error:
        return [[f"#{name}: {error}"[:255]]]


def _function(
    name: str, repeats: bool = False, **arguments: str
) -> Callable[[Callable[..., Spill]], None]:
    def register(compute: Callable[..., Spill]) -> None:
        FUNCTIONS[name] = Function(
            name, " ".join((compute.__doc__ or "").split()), arguments, compute, repeats
        )

    return register


_MATRIX = (
    "A square range: how many times as important each row's criterion is as each column's. One "
    "triangle is enough, a blank is a missing pair, and names may run along the top and side."
)
_VALUES = "Each project's value, in one row or column."


@_function("XP_AHP_WEIGHTS", judgments=_MATRIX)
def _weights(judgments: Argument) -> Spill:
    """The AHP weights of the criteria, as a column that sums to 1."""
    return [[weight] for weight in Matrix.of(judgments).priorities().weights]


@_function("XP_AHP_CONSISTENCY", judgments=_MATRIX)
def _consistency(judgments: Argument) -> Spill:
    """The consistency ratio of the judgments. Up to 0.10 is acceptable."""
    return [[Matrix.of(judgments).priorities().consistency_ratio]]


@_function("XP_AHP_MEND", judgments=_MATRIX)
def _mend(judgments: Argument) -> Spill:
    """The judgment that hurts consistency most, as a row: its two criteria, its ratio, the ratio
    that fits the others best, and the consistency ratio after that change."""
    matrix = Matrix.of(judgments)
    if matrix.priorities().consistency_ratio <= ahp.ACCEPTABLE:
        return [["Consistent: nothing to mend"]]
    for mend in ahp.mends(len(matrix.labels), matrix.ratios):
        a, b = (matrix.labels[i] for i in mend.pair)
        return [[a, b, mend.judged, mend.better, mend.consistency_ratio]]
    return [["No one change on the scale from 1/9 to 9 helps"]]


def _people(given: Sequence[Argument], connected: bool) -> list[Matrix]:
    matrices = [Matrix.of(argument, connected) for argument in given]
    named = [
        [str(v).casefold() for v in m.labels] for m in matrices if isinstance(m.labels[0], str)
    ]
    if len({len(m.labels) for m in matrices}) > 1 or any(names != named[0] for names in named):
        raise ArgumentError("Every person's range must hold the same criteria, in the same order.")
    return matrices


@_function(
    "XP_AHP_GROUP",
    repeats=True,
    judgments="One square range for each person, as for XP_AHP_WEIGHTS.",
)
def _group(*judgments: Argument) -> Spill:
    """The AHP weights of several people together, from the geometric mean of their ratios."""
    people = _people(judgments, connected=False)
    together = Matrix(people[0].labels, ahp.pooled(person.ratios for person in people))
    together.require_connected("The group")
    return [[weight] for weight in together.priorities().weights]


@_function(
    "XP_AHP_CONSENSUS", repeats=True, judgments="One square range for each of two or more people."
)
def _consensus(*judgments: Argument) -> Spill:
    """The share of the weight that two people place alike, on average. 1 is full agreement."""
    found = ahp.consensus(
        [person.priorities().weights for person in _people(judgments, connected=True)]
    )
    if found is None:
        raise ArgumentError("It needs the judgments of two or more people.")
    return [[found]]


@_function(
    "XP_OWA",
    scores="One project's scores in a row or column, or a table with a row for each project.",
    weights="The first goes to the highest score, the last to the lowest. Only their ratios count.",
)
def _owa(scores: Argument, weights: Argument) -> Spill:
    """The ordered weighted average of each project's scores. A blank counts as 0."""
    by_rank = [weight or 0.0 for weight in weights.vector(_NOT_NEGATIVE)]
    if not any(by_rank):
        raise weights.error("must have a number above 0.")
    rows, by_row = scores.numbers(), scores.shape[1] == len(by_rank)
    if not by_row:
        if scores.shape[0] != len(by_rank):
            raise scores.error(f"must have {len(by_rank)} columns or rows, one for each weight.")
        rows = [list(column) for column in zip(*rows, strict=True)]
    found: list[str | float] = [owa(_zeros(row), by_rank) if _filled(row) else "" for row in rows]
    return [[score] for score in found] if by_row else [found]


def _zeros(cells: Cells) -> list[float]:
    return [cell or 0.0 for cell in cells]


def _filled(cells: Sequence[float | None]) -> bool:
    return any(cell is not None for cell in cells)


def _listed(costs: list[Cells], others: list[Cells]) -> list[int]:
    """The positions that hold a project. Spare, blank ones are skipped."""
    listed = [j for j, cells in enumerate(zip(*costs, *others, strict=True)) if _filled(cells)]
    for j in listed:
        if costs[0][j] is None:
            raise ArgumentError(f"costs is blank for project {j + 1}. Type 0 if it costs nothing.")
    if not listed:
        raise ArgumentError("The ranges hold no project.")
    return listed


def _only(listed: list[int], cells: Cells) -> list[float]:
    return [cells[j] or 0.0 for j in listed]


def _proven(problem: Problem, clock: Clock) -> Plan:
    selection = select(problem, clock)
    if selection.status == "infeasible":
        raise ArgumentError(" ".join(selection.reasons))
    if selection.status != "optimal" or selection.plan is None:
        raise ArgumentError(
            f"No proven answer in {SECONDS:.0f} s. Use the Best plan button, which shows its gap."
        )
    return selection.plan


def _marks(plan: Plan, listed: list[int], along: Argument) -> Spill:
    chosen: dict[int, str | float] = {j: float(plan.chosen(i)) for i, j in enumerate(listed)}
    return along.alike([chosen.get(j, "") for j in range(max(along.shape))])


@_function(
    "XP_SELECT",
    values=_VALUES,
    costs="Each project's cost, with a column (or row) for each budget.",
    budgets="One budget, or several. A blank is no limit.",
)
def _select(values: Argument, costs: Argument, budgets: Argument) -> Spill:
    """The projects that give the most value within the budgets: 1 for in, 0 for out."""
    worth, limits = values.vector(), budgets.vector(_NOT_NEGATIVE)
    if not _filled(limits):
        raise budgets.error("is blank.")
    uses = costs.lists(len(limits), values)
    listed = _listed(uses, [worth])
    room = [math.inf if limit is None else limit for limit in limits]
    problem = simple.most_value(
        _only(listed, worth), [_only(listed, u) for u in uses], room, SECONDS
    )
    return _marks(_proven(problem, Clock()), listed, values)


@_function(
    "XP_CHEAPEST",
    costs="Each project's cost, in one row or column.",
    benefits="What each project gives, with a column (or row) for each target.",
    targets="The least that the chosen projects must give together. A blank is no target.",
)
def _cheapest(costs: Argument, benefits: Argument, targets: Argument) -> Spill:
    """The cheapest projects that meet the targets: 1 for in, 0 for out."""
    prices, aims = costs.vector(), targets.vector()
    if not _filled(aims):
        raise targets.error("is blank.")
    gains = benefits.lists(len(aims), costs)
    listed = _listed([prices], gains)
    problem = simple.least_cost(
        _only(listed, prices), [_only(listed, g) for g in gains], aims, SECONDS
    )
    return _marks(_proven(problem, Clock()), listed, costs)


@_function(
    "XP_BUDGET_CURVE",
    values=_VALUES,
    costs="Each project's cost, in one row or column.",
    budgets="The budgets to try, in one row or column.",
)
def _budget_curve(values: Argument, costs: Argument, budgets: Argument) -> Spill:
    """The most value that each of the budgets can buy."""
    worth, [prices] = values.vector(), costs.lists(1, values)
    listed, clock = _listed([prices], [worth]), Clock()
    found: list[str | float] = []
    for budget in budgets.vector(_NOT_NEGATIVE):
        if budget is None:
            found.append("")
            continue
        problem = simple.most_value(
            _only(listed, worth), [_only(listed, prices)], [budget], SECONDS
        )
        found.append(_proven(problem, clock).total(problem.criteria[0]))
    return budgets.alike(found)


_SHARES = "Each supplier's share of the order, in one row or column. They must add up to 100%."
_HISTORY = (
    "Service levels from 0 to 1, with a column for each supplier and a row for each period. A "
    "blank is a gap."
)


def _shares(shares: Argument) -> Floats:
    split = np.array(_zeros(shares.vector(_SHARE)))
    if abs(split.sum() - 1) > 0.002:  # shares that were rounded to a tenth of a per cent pass
        raise shares.error(f"must add up to 100%, but add up to {percent(split.sum())}.")
    return split


@_function(
    "XP_RISK",
    shares=_SHARES,
    covariance="A square range of the covariances of the suppliers' service, without names. One "
    "triangle is enough.",
)
def _risk(shares: Argument, covariance: Argument) -> Spill:
    """A supplier portfolio's risk: the standard deviation of its service."""
    split = _shares(shares)
    if covariance.shape != (len(split), len(split)):
        size = "must be {0} by {0} to match the shares, but is {1} by {2}."
        raise covariance.error(size.format(len(split), *covariance.shape))
    typed = np.array(covariance.numbers(), float)
    listed = np.flatnonzero((split > 0) | ~np.isnan(np.diag(typed)))
    typed = np.where(np.isnan(typed), typed.T, typed)[np.ix_(listed, listed)]
    for row, column in listed[np.argwhere(np.isnan(typed))] + 1:
        raise covariance.error(f"is blank in row {row}, column {column}. Type 0 if it is 0.")
    found = vetted(typed)
    for flaw in found.flaws:
        what = "symmetric" if flaw.kind == "asymmetric" else "positive semidefinite"
        rows = listing(str(listed[k] + 1) for k in sorted(set(flaw.among)))
        raise covariance.error(f"is not {what}. Check the rows and columns numbered {rows}.")
    return [[float(Risk(found.covariance).of(split[listed]))]]


def _past_risk(shares: Argument, history: Argument, downside: bool) -> Spill:
    split = _shares(shares)
    if history.shape[1] != len(split):
        count = history.shape[1]
        raise history.error(f"must have a column for each of {len(split)} shares, but has {count}.")
    dashless = [[None if is_dash(value) else value for value in row] for row in history.rows]
    past = np.array(Argument(history.name, dashless).numbers(_SHARE), float)
    for column in np.flatnonzero((split > 0) & ((~np.isnan(past)).sum(axis=0) < 2)):
        raise history.error(f"needs two or more periods in column {column + 1}.")
    return [[float(Risk.from_history(past[:, split > 0], downside).of(split[split > 0]))]]


@_function("XP_HISTORY_RISK", shares=_SHARES, history=_HISTORY)
def _history_risk(shares: Argument, history: Argument) -> Spill:
    """A supplier portfolio's risk from past service: the standard deviation of its service."""
    return _past_risk(shares, history, downside=False)


@_function("XP_DOWNSIDE_RISK", shares=_SHARES, history=_HISTORY)
def _downside_risk(shares: Argument, history: Argument) -> Spill:
    """A supplier portfolio's downside risk from past service: the root of its semivariance."""
    return _past_risk(shares, history, downside=True)
