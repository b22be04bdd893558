"""`evaluate`: a given plan as it is, beside the best one, with its risks."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from xlportfolio.analyses.analysis import Answer, Method, Request
from xlportfolio.analyses.plan_result import result_of, summary
from xlportfolio.analyses.select import below_the_confidence, screened, unused, warnings_for
from xlportfolio.analyses.unused import FOR_RISKS, Input
from xlportfolio.clock import Clock
from xlportfolio.models.portfolio.approved.given import breaches, given_plan
from xlportfolio.models.portfolio.problem import COST, Approval
from xlportfolio.models.portfolio.risk.assessment import assess
from xlportfolio.models.portfolio.risk.exposure import Risks
from xlportfolio.models.portfolio.selection import Selection, select
from xlportfolio.report.portfolio.adjust.sheet import ADJUST
from xlportfolio.report.portfolio.approved.follow_up import follow_up_sheets
from xlportfolio.report.portfolio.approved.risk import risk_sheet
from xlportfolio.report.portfolio.approved.score import score_sheet, verdict
from xlportfolio.report.portfolio.selection import words
from xlportfolio.report.portfolio.selection.details import details_sheet
from xlportfolio.report.portfolio.selection.for_slides import slide_sheet
from xlportfolio.report.record import Record
from xlportfolio.report.sheet import Sheet
from xlportfolio.results import portfolio as results
from xlportfolio.tables.cells import Value
from xlportfolio.tables.reader import Reader
from xlportfolio.wording import listing, sentence
from xlportfolio.workbook.portfolio.approval_sheets import APPROVED, CONFIDENCE
from xlportfolio.workbook.portfolio.read.approved import approved_starts
from xlportfolio.workbook.portfolio.read.book import Portfolio, read_portfolio
from xlportfolio.workbook.portfolio.read.own_plan import PLAN, OwnPlan, own_plan
from xlportfolio.workbook.portfolio.read.uncertainty import read_risks
from xlportfolio.workbook.portfolio.sheets import SELECTION_SETTINGS

_MOST_LINES = 20


@dataclass(frozen=True)
class _Scoring:
    portfolio: Portfolio
    risks: Risks
    approval: Approval | None
    plan: OwnPlan | None = None


def _read(reader: Reader, overrides: Mapping[str, Value]) -> _Scoring:
    portfolio = read_portfolio(reader, overrides, scoring=True)
    approved = approved_starts(portfolio.approved, portfolio.problem)
    return _Scoring(
        portfolio, read_risks(reader, portfolio), Approval(approved) if approved else None
    )


def _with_plan(given: _Scoring, reader: Reader, request: Request) -> _Scoring:
    plan = own_plan(given.portfolio, reader.findings, request.plan, APPROVED.name, PLAN)
    return replace(given, plan=plan)


def _solve(given: _Scoring, clock: Clock) -> Answer[results.Evaluation]:
    portfolio, own = given.portfolio, given.plan
    assert own
    plan = given_plan(portfolio.problem, own.sizes)
    broken, risks = breaches(plan), assess(plan, given.risks)
    clock.activity = "Finding the best plan to compare with"
    best = select(screened(portfolio, clock), clock, explained=False)
    scored = Selection(
        plan.problem, best.utility, "evaluated", plan, method="None: the plan is given"
    )
    warnings = [
        *warnings_for(portfolio, best.problem, plan.periods_of),
        *words.past_overspends(plan),
    ]
    if confidence := portfolio.settings.get(CONFIDENCE):
        warnings += below_the_confidence(risks, confidence)
    judged = replace(scored, confidence=confidence)
    notes = [f"The plan is taken from {own.sheet}."]
    if given.approval and own.sheet.startswith(ADJUST):
        notes[0] += f" To score the approved plan instead, delete {own.sheet}."
    if begun := [j for j, t in plan.problem.started if (j, t) not in own.sizes]:
        notes.append(f"{listing(plan.problem.labels(begun))} count as they have started.")
    if best.status != "optimal":
        notes.append(f"The best plan is {words.proof(best) if best.plan else best.status}.")
    if not given.risks.spreads:
        notes.append("Nothing is in doubt on an Uncertainty sheet, so each chance is 0 or 100%.")
    result = results.Evaluation(
        **vars(result_of(replace(scored, notes=tuple(notes)), warnings, risks)),
        breaks=[sentence(each.text, keep_case=True) for each in broken],
        best_objective=best.plan.objective(best.utility) if best.plan else None,
        ranges={o.criterion.name if o.criterion else COST: o.span for o in risks.outlooks},
    )

    def sheets(record: Record) -> list[Sheet]:
        """Score, its risks, any follow-up, and its details."""
        settings = [portfolio.settings.describe(setting) for setting in SELECTION_SETTINGS]
        risky = [risk_sheet(risks, confidence, record)] if given.risks.spreads else []
        return [
            score_sheet(judged, best, broken, own.sheet, record),
            *(replace(sheet, name="Risk of my plan") for sheet in risky),
            *follow_up_sheets(plan.problem, given.approval, record),
            details_sheet(scored, record, settings, name="Score details"),
        ]

    lines = [notes[0], summary(scored, risks), verdict(judged, best, broken)]
    lines += [f"  {text}" for text in result.breaks[:_MOST_LINES]]
    return Answer(result, "\n".join(lines), sheets, for_slides=lambda: [slide_sheet(scored, plan)])


def _unused(given: _Scoring) -> list[Input]:
    return unused(given.portfolio, APPROVED, *FOR_RISKS)


METHOD = Method(_read, _solve, unused=_unused, complete=_with_plan)
