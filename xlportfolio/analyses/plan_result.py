"""A plan as the public result, and as the lines that a command prints."""

from collections.abc import Iterable

from xlportfolio.models.portfolio.approved.departures import departures
from xlportfolio.models.portfolio.over_time.economics import appraise
from xlportfolio.models.portfolio.plan import Plan, clean_sum
from xlportfolio.models.portfolio.problem import COST, Project
from xlportfolio.models.portfolio.risk.assessment import Assessment
from xlportfolio.models.portfolio.selection import Selection
from xlportfolio.report.portfolio.selection import figures, words
from xlportfolio.report.tiles import STATUS_WORDS
from xlportfolio.results import portfolio as results
from xlportfolio.wording import counted, figure, listing, money, percent, titled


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


def result_of(
    selection: Selection, warnings: list[str], risks: Assessment | None
) -> results.Selection:
    """With the chances of `risks`, if they are given."""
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
        changes=_changes(plan) if plan else [],
        target_probability=risks.target_chances if risks else {},
        budget_probability=_budget_chances(risks) if risks else {},
        probability_margin=_widest_margin(risks) if risks else None,
    )


def _budget_chances(risks: Assessment) -> dict[str, float]:
    names = (period.name for period in risks.plan.problem.periods)
    return dict(zip(names, risks.budget_chances, strict=True))


def _widest_margin(risks: Assessment) -> float:
    return max(map(risks.margin, [*risks.target_chances.values(), *risks.budget_chances]))


def _changes(plan: Plan) -> list[results.Change]:
    problem = plan.problem

    def named(periods: Iterable[int]) -> str | None:
        return "; ".join(problem.periods[t].name for t in periods) or None

    return [
        results.Change(
            project=problem.projects[each.project].title,
            from_=named(each.before),
            to=named(each.after),
            id=problem.projects[each.project].id,
        )
        for each in (departures(plan, problem.approval) if problem.approval else ())
    ]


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


def summary(selection: Selection, risks: Assessment | None) -> str:
    """The plan by period, its results, any changes and chances; or why there is none."""
    if (plan := selection.plan) is None:
        return "\n".join(selection.reasons)
    problem = plan.problem
    budget = figures.finite(problem.total_budget)
    paid = f". Funds pay {money(plan.cost - plan.net_cost)}, and the budget {money(plan.net_cost)}"
    paid = paid if plan.payments else ""
    lines = [
        f"{STATUS_WORDS[selection.status]}: {words.proof(selection)}.",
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
    if problem.approval:
        changed = departures(plan, problem.approval)
        each = (f"{problem.projects[c.project].label} {c.kind}" for c in changed)
        lines.append(f"Against the approved plan: {listing(each, most=12) or 'no change'}.")
    if risks and risks.risks.spreads:
        budgets = {f"budget for {name}": p for name, p in _budget_chances(risks).items()}
        chances = (f"{name} {p:.0%}" for name, p in (risks.target_chances | budgets).items())
        lines.append(f"Chances (± {_widest_margin(risks):.1%}): {listing(chances, most=30)}.")
    return "\n".join(lines)
