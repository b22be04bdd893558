"""The functions for the cost of cutting carbon."""

from xlportfolio.excel.arguments import ANY_NUMBER, Argument, ArgumentError, Cells, Spill
from xlportfolio.excel.functions.projects import placed, project_positions
from xlportfolio.excel.functions.registry import function
from xlportfolio.models.portfolio.over_time.economics import appraise
from xlportfolio.models.portfolio.problem import (
    COST,
    SAVING,
    Criterion,
    Options,
    Pathway,
    Period,
    Problem,
    Project,
)
from xlportfolio.tables.kinds import Kind
from xlportfolio.workbook.portfolio.sheets import DISCOUNT_RATE
from xlportfolio.workbook.portfolio.time_sheets import LEAD_TIME, LIFETIME

_CARBON = "tonnes"


def _for_each(given: Argument, along: Argument, kind: Kind[float] = ANY_NUMBER) -> Cells:
    """A figure for each project. One cell serves them all."""
    cells, length = given.vector(kind), max(along.shape)
    if len(cells) not in (1, length):
        raise given.error(f"must be one cell, or {length} like {along.name}, but is {len(cells)}.")
    return cells * (length // len(cells))


@function(
    "XP_COST_PER_TONNE",
    costs="Each project's investment, in one cell, row or column.",
    tonnes="The carbon that each saves in a year.",
    savings="The money that each saves in a year. A running cost is negative.",
    lifetimes="For how many years each runs.",
    lead_times="Years from the investment until each runs. 1 is as Excel's NPV has it.",
    rate="The discount rate for a year, such as 7%.",
)
def _cost_per_tonne(
    costs: Argument,
    tonnes: Argument,
    savings: Argument,
    lifetimes: Argument,
    lead_times: Argument,
    rate: Argument,
) -> Spill:
    """Each project's abatement cost: minus its NPV, for each discounted tonne that it saves."""
    prices, carbon, saved = costs.vector(), _for_each(tonnes, costs), _for_each(savings, costs)
    lives, leads = (
        _for_each(lifetimes, costs, LIFETIME.kind),
        _for_each(lead_times, costs, LEAD_TIME.kind),
    )
    discount, *more = rate.vector(DISCOUNT_RATE.kind)
    if more or discount is None:
        raise rate.error("must be one number, such as 7%.")
    problem = Problem(
        (),
        (Criterion(_CARBON, 1.0, each_period=True),),
        (Period("year 1", {COST: 0.0}),),
        options=Options(discount_rate=discount),
        pathway=Pathway(carbon=_CARBON),
    )
    listed, found = project_positions([prices], [carbon] if max(tonnes.shape) > 1 else []), {}
    for j in listed:
        if (life := lives[j]) is None:
            raise lifetimes.error(f"is blank for project {j + 1}.")
        rates = {_CARBON: carbon[j] or 0.0, SAVING: saved[j] or 0.0}
        project = Project(
            "", {COST: (prices[j] or 0.0,)}, {}, rates=rates, lead_time=leads[j], lifetime=life
        )
        if (cost := appraise(problem, project).abatement_cost) is not None:
            found[j] = cost
    return costs.alike(placed(list(found.values()), list(found), costs))


@function(
    "XP_COST_CURVE",
    tonnes="The carbon that each project saves in a year, in one row or column.",
    costs_per_tonne="Each project's abatement cost, as from XP_COST_PER_TONNE.",
)
def _cost_curve(tonnes: Argument, costs_per_tonne: Argument) -> Spill:
    """The cost curve's corners, for a scatter chart: tonnes added up, cost, and project number."""
    widths, costs = tonnes.vector(), _for_each(costs_per_tonne, tonnes)
    steps = []
    for number, (width, cost) in enumerate(zip(widths, costs, strict=True), 1):
        if width and width > 0 and cost is None:
            raise costs_per_tonne.error(f"is blank for project {number}.")
        if width and width > 0 and cost is not None:
            steps.append((cost, number, width))
    if not steps:
        raise ArgumentError("No project saves any carbon.")
    points: Spill = []
    edge = 0.0
    for cost, number, width in sorted(steps):
        points += [[edge, cost, number], [edge + width, cost, number]]
        edge += width
    return points
