"""`dp`: the best plan by backward induction, with the value of each stage."""

from functools import partial

from xlportfolio.analyses.analysis import Answer, Method
from xlportfolio.analyses.select import answer, best_plan, screened, unused_in_a_plan
from xlportfolio.clock import Clock
from xlportfolio.models.portfolio.dynamic.induction import DynamicSolution, plan_by_stages
from xlportfolio.models.portfolio.stages import stages
from xlportfolio.report.portfolio.selection.stages import stages_sheet
from xlportfolio.report.record import Record
from xlportfolio.report.sheet import Sheet
from xlportfolio.results import portfolio as results
from xlportfolio.workbook.portfolio.read.planning import Planning, read_planning


def _solve(planning: Planning, clock: Clock) -> Answer[results.StagedSelection]:
    if planning.confidence:
        staged = DynamicSolution(best_plan(planning, clock), None)
    else:
        staged = plan_by_stages(screened(planning.portfolio, clock), clock)
    selection = staged.selection
    counts = zip(selection.problem.periods, staged.states or (), strict=False)
    states = "; ".join(f"{period.name}: {count:,}" for period, count in counts)
    base = answer(planning, selection, [("States in each period", states)] * bool(states))
    values = stages(selection.plan, selection.utility) if selection.plan else []
    result = results.StagedSelection(
        **vars(base.result),
        method="milp" if staged.states is None else "backward induction",
        stages=[
            results.Stage(period=period.name, value=stage.earned, value_to_go=stage.to_go)
            for period, stage in zip(selection.problem.periods, values, strict=False)
        ],
    )

    def sheets(record: Record) -> list[Sheet]:
        return [*base.sheets(record), stages_sheet(staged, record)]

    return Answer(result, base.summary, sheets, for_slides=base.for_slides)


METHOD = Method(partial(read_planning, carry_over=True), _solve, unused=unused_in_a_plan)
