"""`select`: the best plan, by MILP, with the helpers that the other portfolio analyses share."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from xlportfolio.analyses.analysis import Answer, Method
from xlportfolio.analyses.plan_result import result_of, summary
from xlportfolio.analyses.unused import FOR_A_REPLAN, FOR_RANKING, FOR_RISKS, Input, all_but
from xlportfolio.clock import Clock
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.problem import Problem
from xlportfolio.models.portfolio.ranking import Ranking, rank, shortlisted
from xlportfolio.models.portfolio.risk.assessment import Assessment, assess
from xlportfolio.models.portfolio.risk.confidence import select_with_confidence
from xlportfolio.models.portfolio.selection import Selection, select
from xlportfolio.report.portfolio.adjust.sheet import adjust_sheet
from xlportfolio.report.portfolio.approved.changes import changes_sheet
from xlportfolio.report.portfolio.approved.follow_up import follow_up_sheets
from xlportfolio.report.portfolio.approved.risk import risk_sheet
from xlportfolio.report.portfolio.selection import words
from xlportfolio.report.portfolio.selection.dashboard import dashboard
from xlportfolio.report.portfolio.selection.details import details_sheet
from xlportfolio.report.portfolio.selection.for_slides import slide_sheet
from xlportfolio.report.portfolio.selection.plan import plan_sheet
from xlportfolio.report.portfolio.weights import weights_sheet
from xlportfolio.report.record import Record
from xlportfolio.report.sheet import Sheet
from xlportfolio.results import portfolio as results
from xlportfolio.wording import counted, listing, percent
from xlportfolio.workbook.portfolio.approval_sheets import CHANGE_TOLERANCE, CONFIDENCE, MAX_CHANGES
from xlportfolio.workbook.portfolio.read.book import Portfolio
from xlportfolio.workbook.portfolio.read.own_plan import Sizes, unapproved_picks
from xlportfolio.workbook.portfolio.read.planning import Planning, read_planning
from xlportfolio.workbook.portfolio.sheets import (
    ADOPT,
    LEFTOVER_VALUE,
    SELECTION_SETTINGS,
    SHORTLIST,
)

_MOST_LOST = 5


def _solve(planning: Planning, clock: Clock) -> Answer[results.Selection]:
    portfolio = planning.portfolio
    selection = best_plan(planning, clock)
    if at := portfolio.settings.ref(ADOPT):
        note = (
            f"This is the best plan by the weights. For the one under Adopt ({at}), run "
            "Trade-offs (pareto)."
        )
        selection = replace(selection, warnings=(*selection.warnings, note))
    return answer(planning, selection)


def best_plan(planning: Planning, clock: Clock) -> Selection:
    """To the Confidence, if there is one."""
    problem = screened(planning.portfolio, clock)
    if planning.risks and planning.confidence:
        return select_with_confidence(problem, planning.risks, planning.confidence, clock)
    return select(problem, clock)


def screened(portfolio: Portfolio, clock: Clock, ranking: Ranking | None = None) -> Problem:
    """The problem within its shortlist, if it has one. Pass the ranking if it is already known."""
    problem, size = portfolio.problem, portfolio.settings.get(SHORTLIST)
    if size is None:
        return problem
    where = str(portfolio.settings.ref(SHORTLIST))
    return shortlisted(problem, ranking or rank(problem, clock), int(size), where)


def warnings_for(portfolio: Portfolio, problem: Problem, chosen: Iterable[int]) -> list[str]:
    """The warnings about the weights, the `chosen` projects' data, and the shortlist."""
    found = [*portfolio.weighting.warnings, *portfolio.doubts(chosen)]
    if out := sum(project.status == "screened out" for project in problem.projects):
        left_out = counted(out, "project")
        found.append(f"The shortlist leaves out {left_out}, with which a better plan may exist.")
    return found


def below_the_confidence(risks: Assessment, confidence: float) -> list[str]:
    """A warning, if a chance that must hold falls short by more than its margin."""
    problem = risks.plan.problem
    chances = {} if problem.options.soft_targets else risks.target_chances
    for t, period in list(enumerate(problem.periods))[problem.now :]:
        chances[f"the budget for {period.name}"] = risks.budget_chances[t]
    short = [f"{name} ({p:.1%})" for name, p in chances.items() if p + risks.margin(p) < confidence]
    return [
        f"The chance is below the Confidence of {percent(confidence)} for {listing(short)}."
    ] * bool(short)


def answer(
    planning: Planning, selection: Selection, facts: Sequence[tuple[str, str]] = ()
) -> Answer[results.Selection]:
    """The result, summary and sheets of a plan, whether from `select`, `dp` or an adopted point.

    `facts` go on Details.
    """
    portfolio, plan, risks = planning.portfolio, selection.plan, None
    chosen = plan.periods_of if plan else ()
    warnings = [*selection.warnings, *warnings_for(portfolio, selection.problem, chosen)]
    warnings += words.past_overspends(plan) if plan else []
    if plan and planning.risks and planning.confidence:
        risks = assess(plan, planning.risks)
        warnings += below_the_confidence(risks, planning.confidence)
    elif plan and planning.risks:
        warnings.append(
            "The plan is made on the estimates, and the Uncertainty sheet only gives its chances, "
            "on Risk. To allow for uncertainty in the plan, set a Confidence."
        )
    picks, lost = unapproved_picks(portfolio)
    warnings += [f"A pick is not kept. {fault}" for fault in lost[:_MOST_LOST]]
    other_picks = plan is not None and picks not in (None, plan.all_sizes)
    if other_picks:
        warnings.append(
            "Adjust holds picks of your own, which Approve plan and Score my plan take in place "
            "of this plan. To drop them, delete Adjust."
        )

    def sheets(record: Record) -> list[Sheet]:
        """Dashboard, Plan, Adjust, Weights and Details, and those that the input calls for."""
        described = (*SELECTION_SETTINGS, MAX_CHANGES, CHANGE_TOLERANCE, CONFIDENCE)
        settings = [portfolio.settings.describe(setting) for setting in described]
        front, further = [dashboard(selection, record)], _over_time(selection, record)
        if selection.problem.over_time and further:
            front.insert(0, further.pop(0))
        if plan and plan.problem.approval:
            front.append(changes_sheet(selection, plan, record, other_picks))
        if plan and planning.risks:
            further.append(
                risk_sheet(risks or assess(plan, planning.risks), planning.confidence, record)
            )
        if plan:
            further += follow_up_sheets(plan.problem, plan.problem.approval, record)
        return [
            *front,
            plan_sheet(selection, record),
            *further,
            _adjust(selection, picks),
            weights_sheet(portfolio.weighting, record, False),
            details_sheet(selection, record, settings, facts),
        ]

    return Answer(
        result_of(selection, warnings, risks),
        summary(selection, risks),
        sheets,
        for_slides=lambda: [slide_sheet(selection, plan)] if plan else [],
    )


def _adjust(selection: Selection, picks: Sizes | None) -> Sheet:
    """With no best plan, people can still try their own, from what has started."""
    plan = selection.plan or Plan(selection.problem, selection.problem.started)
    return adjust_sheet(plan, selection.utility, picks)


def _over_time(selection: Selection, record: Record) -> list[Sheet]:
    problem, plan = selection.problem, selection.plan
    if plan is None or not (problem.over_time or problem.funds):
        return []
    from xlportfolio.report.portfolio.pathway.sheets import pathway_sheets  # few runs need it

    return pathway_sheets(selection, plan, record)


def unused(portfolio: Portfolio, *also_used: Input) -> list[Input]:
    """The inputs that play no part in a best plan, apart from those in `also_used`."""
    found = all_but(*also_used, *(FOR_RANKING if portfolio.settings.ref(SHORTLIST) else ()))
    return [*found, LEFTOVER_VALUE] if portfolio.problem.options.min_cost else found


def unused_in_a_plan(planning: Planning, *also_used: Input) -> list[Input]:
    """As `unused`, where an approved plan and a Confidence count."""
    risks = FOR_RISKS if planning.risks else (CONFIDENCE,)
    return unused(planning.portfolio, *FOR_A_REPLAN, *risks, *also_used)


METHOD = Method(read_planning, _solve, unused=lambda planning: unused_in_a_plan(planning, ADOPT))
