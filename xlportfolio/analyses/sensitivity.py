"""`sensitivity`: sweeps, weight ranges, why a project is in or out, and scenarios."""

from dataclasses import replace

from xlportfolio.analyses.analysis import Answer, Method
from xlportfolio.analyses.select import screened, unused, warnings_for
from xlportfolio.analyses.unused import (
    FOR_A_POLICY,
    FOR_A_SWEEP,
    FOR_UNCERTAINTY,
    FOR_WHAT_IF,
    Input,
)
from xlportfolio.clock import Clock
from xlportfolio.models.portfolio.selection import Selection
from xlportfolio.models.portfolio.what_if.study import SensitivityStudy, study
from xlportfolio.report.portfolio.selection import figures
from xlportfolio.report.portfolio.selection.figures import differences
from xlportfolio.report.portfolio.what_if.scenarios import scenarios_sheet
from xlportfolio.report.portfolio.what_if.sensitivity import DETAILS, sensitivity_sheet
from xlportfolio.report.portfolio.what_if.why_not import reversal_text, why_not_sheet
from xlportfolio.report.record import Record
from xlportfolio.report.sheet import Sheet
from xlportfolio.results import portfolio as results
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.read.what_if import WhatIf, read_what_if

_MOST_LINES = 10


def _solve(given: WhatIf, clock: Clock) -> Answer[results.Sensitivity]:
    portfolio, asked = given.portfolio, given.questions
    found = study(
        replace(
            asked,
            stochastic=replace(asked.stochastic, problem=screened(portfolio, clock)),
            scenarios={
                n: screened(replace(portfolio, problem=p), clock)
                for n, p in asked.scenarios.items()
            },
        ),
        clock,
    )

    def result_sheets(record: Record) -> list[Sheet]:
        """Sensitivity, Why not and Compared: how firm the plan is."""
        settings = [
            portfolio.settings.describe(s)[:2]
            for s in (sheets.METHOD, *sheets.SELECTION_SETTINGS, sheets.SEED)
        ]
        return [
            sensitivity_sheet(found, record),
            why_not_sheet(found),
            scenarios_sheet(found),
            record.close(
                *record.details(DETAILS, "How the plan was questioned."),
                [("Status of the plan", found.base.status), *settings],
            ),
        ]

    base = found.base
    chosen = base.plan.periods_of if base.plan else ()
    warnings = [*base.warnings, *warnings_for(portfolio, base.problem, chosen)]
    return Answer(_result(found, warnings), _summary(found), result_sheets)


def _outcome(selection: Selection) -> results.Outcome:
    problem, plan = selection.problem, selection.plan
    return results.Outcome(
        status=selection.status,
        objective=plan.objective(selection.utility) if plan else None,
        totals=plan.totals() if plan else {},
        projects=problem.names(tuple(sorted(plan.periods_of))) if plan else [],
        shortfalls=plan.shortfalls() if plan else {},
    )


def _result(found: SensitivityStudy, warnings: list[str]) -> results.Sensitivity:
    base, names = found.base, found.base.problem.names
    return results.Sensitivity(
        status="feasible" if base.plan and not found.proven else base.status,
        notes=[*base.notes],
        warnings=warnings,
        reasons=base.reasons,
        plan=_outcome(base),
        sweeps={
            sweep.title: [
                results.SweepPoint(
                    value=p.value,
                    status=p.status,
                    objective=p.objective,
                    totals=p.totals,
                    projects=names(p.projects),
                    shortfalls=p.shortfalls,
                )
                for p in points
            ]
            for sweep, points in found.sweeps
        },
        weight_ranges={each.criterion: [each.low, each.high] for each in found.ranges},
        frequencies=dict(
            zip(
                (p.name for p in base.problem.projects),
                found.frequencies if found.draws else (),
                strict=False,
            )
        ),
        draws=found.draws,
        why={
            base.problem.projects[r.project].name: results.Why(
                chosen=r.chosen,
                status=r.status,
                loss=r.loss,
                displaces=names(r.out),
                brings_in=names(r.into),
                forbidden_by=list(r.forbidden_by),
                changes=differences(base.plan, r.plan) if base.plan and r.plan else {},
                shortfalls=r.plan.shortfalls() if r.plan else {},
            )
            for r in found.reversals
        },
        scenarios={name: _outcome(selection) for name, selection in found.scenarios.items()},
    )


def _summary(found: SensitivityStudy) -> str:
    problem = found.base.problem
    lines = [*found.base.reasons]
    lines += [
        f"The plan stays the best for a weight of {each.criterion} from {each.low:.1%} to "
        f"{each.high:.1%}."
        for each in found.ranges
        if each.low is not None and each.high is not None
    ]
    nearest = sorted((r for r in found.reversals if not r.chosen), key=lambda r: r.order)
    for r in nearest[:_MOST_LINES]:
        lines.append(f"Why not {problem.projects[r.project].label}? {reversal_text(found.base, r)}")
    for name, each in found.scenarios.items():
        trade = (
            f" {figures.trade(found.base.plan, each.plan)}" if found.base.plan and each.plan else ""
        )
        lines.append(f"Scenario {name}: {each.status}.{trade}")
    return "\n".join(lines) or "Every project is chosen."


def _unused(given: WhatIf) -> list[Input]:
    asked = given.questions
    used = [each for each in FOR_WHAT_IF if asked.sweep or each not in FOR_A_SWEEP]
    if asked.method == "sdp":
        used += [*FOR_UNCERTAINTY, *FOR_A_POLICY]
    return unused(given.portfolio, *used, sheets.SEED)


METHOD = Method(read_what_if, _solve, unused=_unused)
