"""`pareto`: the Pareto front, with a portfolio for each non-dominated point."""

from collections import Counter
from dataclasses import replace

from xlportfolio.analyses import select
from xlportfolio.analyses.analysis import Answer, Method
from xlportfolio.analyses.plan_result import starts_in
from xlportfolio.analyses.unused import FOR_A_FRONT, FOR_UTILITY, FOR_WEIGHTS, Input
from xlportfolio.clock import Clock
from xlportfolio.models.portfolio.fronts.adoption import adopt, obstacle, starts_of
from xlportfolio.models.portfolio.fronts.front import PortfolioFront, find_front
from xlportfolio.report.portfolio.fronts.explorer import explorer
from xlportfolio.report.portfolio.fronts.pareto import pareto_sheet
from xlportfolio.report.portfolio.fronts.parts import LISTS, details
from xlportfolio.report.portfolio.fronts.portfolios import portfolios_sheet
from xlportfolio.report.record import Record
from xlportfolio.report.sheet import Sheet
from xlportfolio.results import fronts as results
from xlportfolio.results.portfolio import Selection
from xlportfolio.tables.cells import Ref
from xlportfolio.tables.findings import Finding, InputError
from xlportfolio.wording import counted, figure, listing
from xlportfolio.workbook.portfolio.read.fronts import Tradeoff, read_tradeoff
from xlportfolio.workbook.portfolio.read.planning import Planning
from xlportfolio.workbook.portfolio.sheets import (
    ADOPT,
    DISCOUNT_RATE,
    LEFTOVER_VALUE,
    OBJECTIVE,
    PATIENCE,
    SHORTLIST,
)
from xlportfolio.workbook.shared import GAP


def _solve(given: Tradeoff, clock: Clock) -> Answer[results.Front]:
    front = find_front(select.screened(given.portfolio, clock), given.objectives, clock)
    plan = adopted(given, front, clock)

    shown = front.in_points()

    def sheets(record: Record) -> list[Sheet]:
        """Pareto and Portfolios, after the sheets of any adopted plan."""
        own = [pareto_sheet(shown, record), portfolios_sheet(LISTS["Pareto"], shown)]
        own.append(details("Pareto", shown, record))
        return [*plan.sheets(record), *own] if plan else own

    return Answer(
        result_of(given, front, plan),
        "\n".join([*summary(shown), *([plan.summary] if plan else [])]),
        sheets,
        (lambda: explorer(shown)) if front.members else None,
        plan.for_slides if plan else list,
    )


def adopted(given: Tradeoff, front: PortfolioFront, clock: Clock) -> Answer[Selection] | None:
    """The plan that the Adopt setting asks for, if any. Raises InputError if it does not exist."""
    choice, at = given.adopt, given.portfolio.settings.ref(ADOPT) or Ref("")
    if choice is None or not front.members:
        return None

    def refusal(message: str) -> InputError:
        return InputError([Finding(message, at.sheet, at.cell)])

    if isinstance(choice, Counter):
        selection = adopt(front, choice, clock)
    else:
        position = choice - 1 if isinstance(choice, int) else front.knee
        if position is None or position not in range(len(front.members)):
            lack = "no knee" if position is None else f"no portfolio {choice}"
            raise refusal(f"The front has {lack}. Adopt a number from 1 to {len(front.members)}.")
        selection = adopt(front, starts_of(front, position), clock, position)
    if selection is None:
        assert isinstance(choice, Counter)
        raise refusal(f"These projects do not make a plan, since {obstacle(front, choice)}.")
    answer = select.answer(Planning(given.portfolio), selection)
    if isinstance(choice, Counter):
        return answer
    note = (
        f"{at}: The numbers change with the inputs{'' if front.complete else ' and the time'}. "
        "To keep this portfolio, copy its Projects cell to Adopt."
    )
    return replace(answer, result=replace(answer.result, notes=[*answer.result.notes, note]))


def result_of(
    given: Tradeoff, front: PortfolioFront, plan: Answer[Selection] | None
) -> results.Front:
    """The public result, in the model's units. `plan` is the adopted portfolio, if there is one."""
    problem = front.model.problem
    chosen = (j for j, share in enumerate(front.shares) if share)
    warnings = [*front.warnings, *select.warnings_for(given.portfolio, problem, chosen)]
    notes, timed = [*front.notes], len(problem.periods) > 1 or not problem.plain
    if plan:
        warnings += [each for each in plan.result.warnings if each not in warnings]
        notes += plan.result.notes
    return results.Front(
        status=front.status,
        notes=notes,
        warnings=warnings,
        objectives=[objective.name for objective in front.objectives],
        complete=front.complete,
        front=[
            results.Point(
                values=list(member.values),
                projects=problem.names(member.projects),
                cost=member.plan.cost,
                proven=member.proven,
                selected=starts_in(member.plan) if timed else [],
            )
            for member in front.members
        ],
        knee=None if front.knee is None else front.knee + 1,
        shares={p.name: share for p, share in zip(problem.projects, front.shares, strict=False)},
        method=front.method,
        gap=front.gap,
        adopted=plan.result if plan else None,
        reasons=front.failure.reasons if front.failure else [],
    )


def summary(front: PortfolioFront) -> list[str]:
    """The lines to print: the size and ranges of the front and its knee, or why there is none."""
    if front.failure:
        return front.failure.reasons
    if len(front.objectives) == 1:
        [objective], best = front.objectives, front.members[0]
        chosen = counted(len(best.plan.periods_of), "project")
        return [f"At the estimates, {chosen} give {objective.name} {figure(best.values[0])}."]
    state = f"The front is {front.standing}"
    lines = [f"{state}: {counted(len(front.members), 'portfolio')}."]
    for i, objective in enumerate(front.objectives):
        values = [member.values[i] for member in front.members]
        lines.append(f"  {objective.name}: {figure(min(values))} to {figure(max(values))}")
    if front.knee is not None:
        pairs = zip(front.objectives, front.members[front.knee].values, strict=True)
        at_knee = listing(f"{objective.name} {figure(value)}" for objective, value in pairs)
        lines.append(f"The knee is portfolio {front.knee + 1}, with {at_knee}.")
    always, never = front.shares.count(1), front.shares.count(0)
    sometimes = len(front.shares) - always - never
    return [*lines, f"Projects: {always:,} always, {sometimes:,} sometimes, {never:,} never."]


def unused(given: Tradeoff, *also_used: Input) -> list[Input]:
    """The inputs that play no part in a front, which follows the Objectives setting."""
    portfolio = given.portfolio
    found = [
        *select.unused(portfolio, *FOR_A_FRONT, *also_used),
        OBJECTIVE,
        LEFTOVER_VALUE,
        PATIENCE,
    ]
    found += [] if portfolio.problem.scalable else [GAP]
    if not any(objective.is_utility for objective in given.objectives):
        weighed = portfolio.problem.options.soft_targets or portfolio.settings.ref(SHORTLIST)
        found += [*FOR_UTILITY, *(() if weighed else FOR_WEIGHTS)]
    if any(c.worked_out for c in portfolio.problem.criteria):
        return [each for each in found if each is not DISCOUNT_RATE]
    return found


METHOD = Method(read_tradeoff, _solve, unused=unused)
