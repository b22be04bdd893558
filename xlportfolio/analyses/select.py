"""`select`: the best plan, by MILP, with the helpers that the other portfolio analyses share."""

from collections.abc import Iterable
from dataclasses import replace

from xlportfolio.analyses.analysis import Answer, Method
from xlportfolio.analyses.unused import FOR_RANKING, Input, all_but
from xlportfolio.clock import Clock
from xlportfolio.models.portfolio.over_time.economics import appraise
from xlportfolio.models.portfolio.plan import Plan, clean_sum
from xlportfolio.models.portfolio.problem import COST, Problem, Project
from xlportfolio.models.portfolio.ranking import Ranking, rank, shortlisted
from xlportfolio.models.portfolio.selection import Selection, select
from xlportfolio.report.portfolio.selection import figures
from xlportfolio.report.portfolio.selection.dashboard import dashboard
from xlportfolio.report.portfolio.selection.details import details_sheet
from xlportfolio.report.portfolio.selection.plan import plan_sheet
from xlportfolio.report.portfolio.weights import weights_sheet
from xlportfolio.report.record import Record
from xlportfolio.report.sheet import Sheet
from xlportfolio.results import portfolio as results
from xlportfolio.wording import counted, figure, listing, money, percent, titled
from xlportfolio.workbook.portfolio.read.book import Portfolio, read_portfolio
from xlportfolio.workbook.portfolio.sheets import (
    ADOPT,
    LEFTOVER_VALUE,
    SELECTION_SETTINGS,
    SHORTLIST,
)


def _solve(portfolio: Portfolio, clock: Clock) -> Answer[results.Selection]:
    selection = select(screened(portfolio, clock), clock)
    if at := portfolio.settings.ref(ADOPT):
        note = (
            f"This is the best plan by the weights. For the one under Adopt ({at}), run "
            "Trade-offs (pareto)."
        )
        selection = replace(selection, warnings=(*selection.warnings, note))
    return answer(portfolio, selection)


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


def start_of(project: Project, period: str, size: float | None = None) -> results.Start:
    """The public form of a start, with the project's title and its ID apart."""
    return results.Start(project=project.title, period=period, id=project.id, size=size)


def starts_in(plan: Plan) -> list[results.Start]:
    """Each has a size if any project of the list has a Min size."""
    problem = plan.problem
    sized = any(project.min_size < 1 for project in problem.projects)
    return [
        start_of(problem.projects[j], problem.periods[t].name, plan.size(j, t) if sized else None)
        for j, t in plan.starts
    ]


def answer(portfolio: Portfolio, selection: Selection) -> Answer[results.Selection]:
    """The result, summary and sheets of a plan, whether from `select`, `dp` or an adopted point."""
    chosen = selection.plan.periods_of if selection.plan else ()
    warnings = [*selection.warnings, *warnings_for(portfolio, selection.problem, chosen)]

    def sheets(record: Record) -> list[Sheet]:
        """Dashboard, Plan, Weights and Details: the plan, and how it was made."""
        settings = [portfolio.settings.describe(setting) for setting in SELECTION_SETTINGS]
        front, further = [dashboard(selection, record)], _over_time(selection, record)
        if selection.problem.over_time and further:
            front.insert(0, further.pop(0))
        return [
            *front,
            plan_sheet(selection, record),
            *further,
            weights_sheet(portfolio.weighting, record, False),
            details_sheet(selection, record, settings),
        ]

    summary = (
        _summary(selection, selection.plan) if selection.plan else "\n".join(selection.reasons)
    )
    return Answer(_result(selection, warnings), summary, sheets)


def _over_time(selection: Selection, record: Record) -> list[Sheet]:
    problem, plan = selection.problem, selection.plan
    if plan is None or not (problem.over_time or problem.funds):
        return []
    from xlportfolio.report.portfolio.pathway.sheets import pathway_sheets  # few runs need it

    return pathway_sheets(selection, plan, record)


def _result(selection: Selection, warnings: list[str]) -> results.Selection:
    problem, plan = selection.problem, selection.plan
    timed = problem.over_time or any(c.worked_out for c in problem.criteria)
    return results.Selection(
        status=selection.status,
        notes=[*warnings, *selection.notes],
        warnings=warnings,
        objective=plan.objective(selection.utility) if plan else None,
        gap=selection.gap,
        cost=plan.cost if plan else None,
        totals=plan.totals() if plan else {},
        selected=starts_in(plan) if plan else [],
        spend={p.name: plan.use(COST, t) for t, p in enumerate(problem.periods)} if plan else {},
        shortfalls=plan.shortfalls() if plan else {},
        weights={c.name: c.weight for c in problem.criteria},
        scales=selection.utility.scales,
        reasons=selection.reasons,
        results={
            c.name: dict(zip(problem.horizon, plan.results(c.name), strict=True))
            for c in problem.criteria
            if plan and c.each_period
        },
        funding=_funding(plan) if plan else [],
        economics={
            p.name: results.Economics(**vars(appraise(problem, p)))
            for p in problem.projects
            if timed
        },
    )


def _funding(plan: Plan) -> list[results.Funding]:
    problem = plan.problem
    return [
        results.Funding(
            fund=problem.funds[f].name,
            project=problem.projects[j].title,
            period=problem.periods[t].name,
            amount=clean_sum([amount]),
            id=problem.projects[j].id,
        )
        for (f, j, t), amount in sorted(plan.payments.items())
    ]


def _summary(selection: Selection, plan: Plan) -> str:
    problem = plan.problem
    budget = figures.finite(problem.total_budget)
    paid = f". Funds pay {money(plan.cost - plan.net_cost)}, and the budget {money(plan.net_cost)}"
    paid = paid if plan.payments else ""
    lines = [
        f"{selection.status.capitalize()} plan ({figures.proof(selection)}).",
        f"{len(plan.periods_of):,} of {counted(len(problem.projects), 'project')}, costing "
        f"{money(plan.cost)}{paid}" + ("." if budget is None else f" of {money(budget)}."),
    ]
    for t, period in enumerate(problem.periods):
        names = [
            titled(
                problem.projects[j].label,
                percent(plan.sizes[j, t], 3) if (j, t) in plan.sizes else "",
            )
            for j, start in plan.starts
            if start == t
        ]
        lines.append(f"  {period.name}: {listing(names, most=10) or 'nothing starts'}")
    for c in (*problem.criteria, *problem.milestones):
        target = (
            ""
            if c.target is None
            else f" (target {money(c.target)}: {'missed' if plan.shortfall(c) else 'met'})"
        )
        lines.append(f"{figures.with_unit(c)}: {figure(plan.total(c))}{target}")
    return "\n".join(lines)


def unused(portfolio: Portfolio, *also_used: Input) -> list[Input]:
    """The inputs that play no part in a best plan, apart from those in `also_used`."""
    found = all_but(*also_used, *(FOR_RANKING if portfolio.settings.ref(SHORTLIST) else ()))
    return [*found, LEFTOVER_VALUE] if portfolio.problem.options.min_cost else found


METHOD = Method(read_portfolio, _solve, unused=lambda portfolio: unused(portfolio, ADOPT))
