"""`select`: the best plan."""

from dataclasses import replace

from xlportfolio.analyses.analysis import Answer, Method
from xlportfolio.clock import Clock
from xlportfolio.portfolio.plan import Plan
from xlportfolio.portfolio.problem import COST, Problem
from xlportfolio.portfolio.ranking import Ranking, rank, shortlisted
from xlportfolio.portfolio.selection import Selection, select
from xlportfolio.report.record import Record
from xlportfolio.report.selection import figures
from xlportfolio.report.selection.dashboard import dashboard
from xlportfolio.report.selection.details import details_sheet
from xlportfolio.report.selection.plan import plan_sheet
from xlportfolio.report.sheet import Sheet
from xlportfolio.report.weights import weights_sheet
from xlportfolio.results import portfolio as results
from xlportfolio.wording import counted, figure, listing, number
from xlportfolio.workbook.read.portfolio import Portfolio, read_portfolio
from xlportfolio.workbook.sheets import ADOPT, SELECTION_SETTINGS, SHORTLIST


def _solve(portfolio: Portfolio, clock: Clock) -> Answer[results.Selection]:
    selection = select(screened(portfolio, clock), clock)
    if at := portfolio.settings.ref(ADOPT):
        note = (
            f"This is the best plan by the weights. To adopt the one at {at}, run "
            "Trade-offs (pareto)."
        )
        selection = replace(selection, notes=(*selection.notes, note))
    return answer(portfolio, selection)


def screened(portfolio: Portfolio, clock: Clock, ranking: Ranking | None = None) -> Problem:
    """The problem within its shortlist, if it has one. Pass the ranking if it is already known."""
    problem, size = portfolio.problem, portfolio.settings.get(SHORTLIST)
    if size is None:
        return problem
    where = str(portfolio.settings.ref(SHORTLIST))
    return shortlisted(problem, ranking or rank(problem, clock), int(size), where)


def cautions(portfolio: Portfolio, problem: Problem) -> list[str]:
    """What qualifies any plan for this problem."""
    out = sum(project.status == "screened out" for project in problem.projects)
    note = (
        f"The shortlist leaves out {counted(out, 'project')}, with which a better plan may exist."
    )
    return [*portfolio.weighting.warnings, *[note] * bool(out)]


def answer(portfolio: Portfolio, selection: Selection) -> Answer[results.Selection]:
    warnings = [*selection.notes, *cautions(portfolio, selection.problem)]

    def sheets(record: Record) -> list[Sheet]:
        settings = [portfolio.settings.describe(setting) for setting in SELECTION_SETTINGS]
        return [
            dashboard(selection, record, warnings),
            plan_sheet(selection, record),
            weights_sheet(portfolio.weighting, record, False),
            details_sheet(selection, record, settings),
        ]

    summary = (
        _summary(selection, selection.plan) if selection.plan else "\n".join(selection.reasons)
    )
    return Answer(_result(selection, warnings), summary, sheets)


def _result(selection: Selection, notes: list[str]) -> results.Selection:
    problem, plan = selection.problem, selection.plan
    return results.Selection(
        status=selection.status,
        notes=notes,
        objective=plan.objective(selection.utility) if plan else None,
        gap=selection.gap,
        cost=plan.cost if plan else None,
        totals=plan.totals() if plan else {},
        selected=[
            results.Start(project=problem.projects[j].name, period=problem.periods[t].name)
            for j, t in (plan.starts if plan else ())
        ],
        spend={p.name: plan.use(COST, t) for t, p in enumerate(problem.periods)} if plan else {},
        shortfalls={
            c.name: plan.shortfall(c) for c in problem.targets if plan and plan.shortfall(c)
        },
        weights={c.name: c.weight for c in problem.criteria},
        scales=selection.utility.scales,
        reasons=selection.reasons,
    )


def _summary(selection: Selection, plan: Plan) -> str:
    problem = plan.problem
    budget = figures.finite(problem.total_budget)
    lines = [
        f"{selection.status.capitalize()} plan ({figures.proof(selection)}).",
        f"{len(plan.periods_of):,} of {counted(len(problem.projects), 'project')}, costing "
        f"{number(plan.cost)}" + ("." if budget is None else f" of {number(budget)}."),
    ]
    for t, period in enumerate(problem.periods):
        names = [problem.projects[j].name for j, start in plan.starts if start == t]
        lines.append(f"  {period.name}: {listing(names, most=10) or 'nothing starts'}")
    for c in problem.criteria:
        target = (
            ""
            if c.target is None
            else f" (target {number(c.target)}: {'met' if figures.met(plan, c) else 'missed'})"
        )
        lines.append(f"{figures.with_unit(c)}: {figure(plan.total(c))}{target}")
    return "\n".join(lines)


METHOD = Method(read_portfolio, _solve)
