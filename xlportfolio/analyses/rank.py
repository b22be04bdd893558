"""`rank`: PROMETHEE II, and funding from the top beside the best plan."""

from functools import cache

from xlportfolio.analyses.analysis import Answer, Method
from xlportfolio.analyses.plan_result import starts_in
from xlportfolio.analyses.select import screened, warnings_for
from xlportfolio.analyses.unused import FOR_RANKING, FOR_UTILITY, Input, all_but
from xlportfolio.clock import Clock
from xlportfolio.models.portfolio.ranking import fund_from_the_top, rank
from xlportfolio.models.portfolio.selection import Selection, select
from xlportfolio.report.portfolio.ranking import ranking_sheets
from xlportfolio.report.record import Record
from xlportfolio.report.sheet import Sheet
from xlportfolio.results import portfolio as results
from xlportfolio.wording import counted, money
from xlportfolio.workbook.portfolio import sheets as inputs
from xlportfolio.workbook.portfolio.read.book import Portfolio, read_portfolio

_MOST_LINES = 20
_BY_RANK = (
    "Funding by rank takes all periods as one and each project once. Timing, repeats, scales and "
    "the other settings of Best plan count only in the best plan beside it."
)
_SCHEDULED = (
    "Each project is ranked by itself, as if started in the first period. Funding by rank then "
    "starts each once, as early as the money and the rules allow."
)
_OF_THE_BEST_PLAN: tuple[Input, ...] = (
    *(inputs.EARLIEST, inputs.LATEST, inputs.REPEATS, inputs.OBJECTIVE, inputs.TARGETS),
    *(inputs.SHORTLIST, inputs.LEFTOVER_VALUE, *FOR_UTILITY),
)


def _solve(portfolio: Portfolio, clock: Clock) -> Answer[results.Ranking]:
    problem = portfolio.problem
    clock.activity = "Ranking"
    ranking = rank(problem, clock)
    shortlist = screened(portfolio, clock, ranking)
    baseline = fund_from_the_top(problem, ranking)
    plan, names = baseline.plan, [project.name for project in problem.projects]
    warnings = warnings_for(portfolio, shortlist, plan.periods_of)
    warnings += [
        f"Funding by rank has no timing, so it is not checked that {text} ({where})."
        for text, where in baseline.unchecked
    ]
    funded = [
        results.Funded(project=problem.projects[j].title, id=problem.projects[j].id)
        for j in ranking.order
        if plan.chosen(j)
    ]
    if not problem.plain:
        place = {j: i for i, j in enumerate(ranking.order)}
        starts = sorted(
            zip(plan.starts, starts_in(plan), strict=True), key=lambda s: place[s[0][0]]
        )
        funded = [results.Funded(**vars(start)) for _, start in starts]
    result = results.Ranking(
        status="feasible",
        notes=[_BY_RANK if problem.plain else _SCHEDULED],
        warnings=warnings,
        net_flows={names[j]: ranking.flows[j] for j in ranking.order},
        selected=funded,
        cost=plan.cost,
        totals=plan.totals(),
        breaks=[f"{text} ({where})" for text, where in baseline.breaks],
    )
    lines = [
        f"{ranking.flows[j]:7.3f}  {'funded' if plan.chosen(j) else '':6}  "
        f"{problem.projects[j].label}"
        for j in ranking.order[:_MOST_LINES]
    ]
    lines.append(
        f"Funding from the top takes {counted(len(plan.periods_of), 'project')} of {len(names):,}, "
        f"costing {money(plan.cost)}."
    )
    lines += [f"It breaks the condition that {broken}." for broken in result.breaks[:_MOST_LINES]]

    @cache
    def best() -> Selection:
        """Only the sheets show it, so a run for JSON alone does not wait for it."""
        clock.activity = "Finding the best plan to compare with"
        return select(shortlist, clock)

    def sheets(record: Record) -> list[Sheet]:
        """Ranking: funding by rank beside the best plan."""
        return ranking_sheets(ranking, baseline, best(), record)

    return Answer(result, "\n".join(lines), sheets)


def _unused(portfolio: Portfolio) -> list[Input]:
    found = [*all_but(*FOR_RANKING), *_OF_THE_BEST_PLAN]
    if not portfolio.problem.plain:
        timing = (inputs.EARLIEST, inputs.LATEST)
        discounted = portfolio.problem.over_time or any(
            c.worked_out for c in portfolio.problem.criteria
        )
        return [
            each
            for each in found
            if each not in timing and not (discounted and each is inputs.DISCOUNT_RATE)
        ]
    # Carry over says only whether the money of past periods is still there.
    return found if portfolio.problem.now else [*found, inputs.CARRY_OVER]


METHOD = Method(read_portfolio, _solve, unused=_unused, subject="Funding by rank")
