"""`compare`: ranking, least cost, most utility, stages and uncertainty, side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlportfolio.analyses.analysis import Answer, Method
from xlportfolio.analyses.select import screened, unused, warnings_for
from xlportfolio.analyses.unused import (
    FOR_A_POLICY,
    FOR_A_SWEEP,
    FOR_RANKING,
    FOR_UNCERTAINTY,
    Input,
)
from xlportfolio.clock import Clock
from xlportfolio.models.portfolio.stochastic.problem import StochasticProblem
from xlportfolio.models.portfolio.what_if import models
from xlportfolio.models.portfolio.what_if.models import ModelComparison, ModelOutcome
from xlportfolio.report.portfolio.what_if.models import DETAILS, lead, misses, models_sheet
from xlportfolio.report.record import Record
from xlportfolio.report.sheet import Sheet
from xlportfolio.results import portfolio as results
from xlportfolio.tables.cells import Value
from xlportfolio.tables.findings import InputError
from xlportfolio.tables.reader import Reader
from xlportfolio.wording import counted, money
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.read.book import Portfolio, read_portfolio
from xlportfolio.workbook.portfolio.read.sweep import read_sweep
from xlportfolio.workbook.portfolio.read.uncertainty import stochastic_book_of

_POINTS = 5
_NO_PLAN = {"infeasible": "the conditions conflict.", "unknown": "time ran out."}


@dataclass(frozen=True)
class _Comparing:
    portfolio: Portfolio
    stochastic: StochasticProblem
    left_out: dict[str, str]
    """The models that do not apply, with why."""
    criterion: str | None
    weights: Sequence[float]
    own_sweep: bool


def _read(reader: Reader, overrides: Mapping[str, Value]) -> _Comparing:
    portfolio = read_portfolio(reader, overrides)
    problem, settings, left_out = portfolio.problem, portfolio.settings, {}
    settings.defaults[sheets.SWEEP_POINTS] = _POINTS
    stochastic = stochastic_book_of(reader, portfolio, uncertain=False).stochastic
    try:
        if stochastic_book_of(Reader(reader.book), portfolio, uncertain=True).stated:
            stochastic = stochastic_book_of(reader, portfolio, uncertain=True).stochastic
        else:
            left_out[models.UNCERTAIN] = "there is no Uncertainty sheet that states anything."
    except InputError as error:
        left_out[models.UNCERTAIN] = str(error.problems[0])
    if not problem.targets:
        left_out[models.LEAST_COST] = "there is no target to meet."
    sweep = read_sweep(settings, problem, reader.findings)
    reader.findings.raise_errors()
    if sweep and sweep.kind == "weight":
        return _Comparing(portfolio, stochastic, left_out, sweep.criterion, sweep.values, True)
    heaviest = max(problem.criteria, key=lambda c: c.weight).name if problem.criteria[1:] else None
    weights = np.linspace(0, 1, int(settings[sheets.SWEEP_POINTS])).round(12).tolist()
    return _Comparing(portfolio, stochastic, left_out, heaviest, weights, False)


def _solve(given: _Comparing, clock: Clock) -> Answer[results.Comparison]:
    portfolio = given.portfolio
    stochastic = replace(given.stochastic, problem=screened(portfolio, clock))
    which = [model for model in models.MODELS if model not in given.left_out]
    found = models.compare_models(stochastic, which, given.criterion, given.weights, clock)
    reasons = {n: _NO_PLAN[o.status] for n, o in found.outcomes.items() if o.status in _NO_PLAN}
    reasons |= given.left_out
    every = [*found.outcomes.values(), *(each for own in found.swept.values() for each in own)]
    proven = all(each.status not in ("feasible", "unknown") for each in every)
    chosen = {j for each in found.outcomes.values() for j, p in enumerate(each.chances) if p}
    result = results.Comparison(
        status="optimal" if proven else "feasible",
        notes=[f"{name} has no plan here: {why}" for name, why in reasons.items()],
        warnings=warnings_for(portfolio, found.problem, chosen),
        models={name: _outcome(found, each) for name, each in found.outcomes.items()},
        reasons=reasons,
        swept=found.criterion,
        sweeps={
            name: [
                results.SweepPoint(value=weight, **vars(_outcome(found, each)))
                for weight, each in zip(found.weights, own, strict=True)
            ]
            for name, own in found.swept.items()
        },
    )

    def result_sheets(record: Record) -> list[Sheet]:
        """Models, and its details."""
        settings = [portfolio.settings.describe(s)[:2] for s in sheets.SELECTION_SETTINGS[1:]]
        details = record.close(*record.details(DETAILS, "How the models were run."), settings)
        return [models_sheet(found, reasons, record), details]

    lines = [
        f"  {name}: {counted(round(sum(o.chances)), 'project')}, costing {money(o.cost or 0.0)}"
        for name, o in found.outcomes.items()
        if o.chances
    ]
    return Answer(result, "\n".join([lead(found), *lines, *result.notes]), result_sheets)


def _outcome(found: ModelComparison, own: ModelOutcome) -> results.Outcome:
    problem = found.problem
    return results.Outcome(
        status=own.status,
        objective=own.utility,
        totals={c.name: own.totals[c.name] for c in problem.criteria if own.chances},
        projects=problem.names(tuple(j for j, chance in enumerate(own.chances) if chance)),
        shortfalls={
            c.name: abs((c.target or 0.0) - own.totals[c.name])
            for c in problem.targets
            if own.chances and misses(c, own)
        },
    )


def _unused(given: _Comparing) -> list[Input]:
    used: list[Input] = [*FOR_RANKING, *([sheets.SWEEP_POINTS] if given.criterion else [])]
    used += [sheets.SWEEP, *FOR_A_SWEEP] if given.own_sweep else []
    if models.UNCERTAIN not in given.left_out:
        used += [*FOR_UNCERTAINTY, *FOR_A_POLICY, sheets.SEED]
    return [*unused(given.portfolio, *used), sheets.OBJECTIVE]


METHOD = Method(_read, _solve, unused=_unused)
