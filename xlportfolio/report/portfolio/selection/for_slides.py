"""What the slides of a plan show besides its sheets: a short roadmap, and what is left out."""

from xlportfolio.models.portfolio.approved.given import breaches, given_plan
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.scales import is_affordable
from xlportfolio.models.portfolio.selection import Selection
from xlportfolio.models.portfolio.statuses import openings, statuses
from xlportfolio.report.portfolio.pathway.roadmap import first_year, roadmap_chart, roadmap_table
from xlportfolio.report.portfolio.selection import figures
from xlportfolio.report.sheet import Column, Exhibit, Sheet, Topic

_ON_THE_ROADMAP, _LEFT_OUT = 18, 8


def slide_sheet(selection: Selection, plan: Plan) -> Sheet:
    """A sheet that holds these exhibits, and is written to no workbook."""
    sheet = Sheet("Slides", [14.0] * 18)
    costs = {
        start: plan.problem.projects[start[0]].cost * plan.size(*start) for start in plan.starts
    }
    largest = sorted(costs, key=lambda start: -costs[start])
    if len(plan.problem.horizon) > 1 and largest and first_year(plan.problem):
        row = _roadmap(sheet, plan, largest)
    else:
        columns = [Column("Project"), Column("Start"), _cost_column(plan)]
        rows = [
            (plan.problem.projects[j].label, plan.problem.periods[t].name, costs[j, t])
            for j, t in largest
        ]
        block = sheet.table(0, columns, rows)
        sheet.exhibits += [Exhibit(Topic.ROADMAP, block, "What starts when, largest first")] * bool(
            rows
        )
        row = block.end
    _left_out(sheet, row, selection, plan)
    return sheet


def _cost_column(plan: Plan) -> Column:
    return Column(figures.in_money(plan.problem, "Cost"), figures.money_format(plan.problem))


def _roadmap(sheet: Sheet, plan: Plan, largest: list[tuple[int, int]]) -> int:
    block = sheet.table(0, *roadmap_table(plan, largest[:_ON_THE_ROADMAP]))
    chart = roadmap_chart(plan.problem, "Roadmap", (0, 0, 1, 1), block)
    cut = f"The {block.height} largest of {len(largest):,} starts." * (len(largest) > block.height)
    sheet.exhibits.append(Exhibit(Topic.ROADMAP, chart, remark=cut))
    return block.end


def _left_out(sheet: Sheet, row: int, selection: Selection, plan: Plan) -> None:
    problem, worth = plan.problem, selection.utility.of_project
    out = sorted((j for j in range(len(worth)) if not plan.chosen(j)), key=lambda j: -worth[j])
    if not out:
        return
    rows = [
        (problem.projects[j].label, problem.projects[j].cost, _why_out(selection, plan, j))
        for j in out[:_LEFT_OUT]
    ]
    block = sheet.table(row, [Column("Project"), _cost_column(plan), Column("Why")], rows)
    which = f"The {len(rows)} most valuable of {len(out):,}. " if len(out) > len(rows) else ""
    remark = f"{which}What if shows what forcing each of them in would displace."
    sheet.exhibits.append(Exhibit(Topic.LEFT_OUT, block, "What is left out, and why", remark))


def _why_out(selection: Selection, plan: Plan, j: int) -> str:
    """From adding it to the plan as that is, at its least size and in each period in turn."""
    problem, project = plan.problem, plan.problem.projects[j]
    if project.status in ("never", "screened out"):
        return "It is marked never." if project.status == "never" else "It is not on the shortlist."
    if not is_affordable(problem, j):
        return "It costs more than all budgets together."
    known = {each.where for each in breaches(plan)}
    trials = (
        given_plan(problem, {**plan.all_sizes, (j, t): project.min_size})
        for t in openings(problem, statuses(problem)).allowed[j]
    )
    broken = [[b for b in breaches(trial) if b.where not in known] for trial in trials]
    if not broken:
        return "No period is left in which it may start."
    budgets = {period.cells.get("Cost") for period in problem.periods}
    fewest = min(broken, key=lambda each: (sum(b.where not in budgets for b in each), len(each)))
    if rules := [each.clause for each in fewest if each.where not in budgets]:
        return f"A rule stands in the way: {rules[0]}."
    if problem.options.min_cost:
        return "The targets do not need it."
    if selection.utility.of_project[j] <= 0:
        return "By the weights, it takes away more than it gives."
    if selection.status == "evaluated":
        return "The money is spent on others." if fewest else "It would fit."
    if fewest:
        return "The money does more in the chosen ones."
    risky = "It would make a budget or target too risky."
    return risky if selection.confidence else "It would fit, but gains too little."
