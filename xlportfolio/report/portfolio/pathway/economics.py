"""The Economics sheet: what each project is worth by itself, in the order of the cost curve."""

from xlportfolio.models.portfolio.over_time.cost_curve import CurveStep
from xlportfolio.models.portfolio.over_time.economics import appraise, carbon_saved
from xlportfolio.models.portfolio.plan import Plan, clean_sum
from xlportfolio.models.portfolio.problem import SAVING
from xlportfolio.report.formats import number_format
from xlportfolio.report.portfolio.selection import figures
from xlportfolio.report.record import REPLACED
from xlportfolio.report.sheet import Cell, CellValue, Column, Sheet, fitted_widths
from xlportfolio.wording import percent, titled


def economics_sheet(plan: Plan, curve: list[CurveStep], rival: Plan | None) -> Sheet:
    """A column that is blank for every project is left out."""
    problem, word = plan.problem, plan.problem.pathway.period_word
    per_tonne = {step.project: step.cost for step in curve}
    order = [*per_tonne, *(j for j in range(len(problem.projects)) if j not in per_tonne)]
    projects = [problem.projects[j] for j in order]
    worth = [appraise(problem, project) for project in projects]
    carbon = problem.criterion(problem.pathway.carbon) if problem.pathway.carbon else None
    money, paid = figures.money_format(problem), dict[int, list[float]]()
    for (_, j, _), amount in plan.payments.items():
        paid.setdefault(j, []).append(amount)
    tonnes = [carbon_saved(problem, project) if carbon else None for project in projects]
    costs = [per_tonne.get(j) for j in order]
    facts: list[tuple[Column, list[CellValue]]] = [
        (Column("Project", style="row wrap"), [project.label for project in projects]),
        (Column("In the plan"), [figures.when(plan, j) for j in order]),
        (Column("Down the cost curve"), [figures.when(rival, j) if rival else None for j in order]),
        (
            Column(
                figures.in_money(problem, "Abatement cost"),
                "#,##0"
                if max(map(abs, per_tonne.values()), default=0) > 50
                else number_format(costs),
            ),
            [*costs],
        ),
        (
            Column(
                titled(f"Carbon a {word}", carbon.unit if carbon else ""), number_format(tonnes)
            ),
            [*tonnes],
        ),
        (Column(figures.in_money(problem, "Cost"), money), [project.cost for project in projects]),
        (
            Column(figures.in_money(problem, f"Saving a {word}"), money),
            [p.rates.get(SAVING) for p in projects],
        ),
        (Column(figures.in_money(problem, "NPV"), money), [each.npv for each in worth]),
        (Column(f"Payback ({word}s)", "#,##0.0"), [each.payback for each in worth]),
        (Column(f"Lead time ({word}s)", "0.00"), [project.lead for project in projects]),
        (Column(f"Lifetime ({word}s)", "General"), [figures.finite(p.lifetime) for p in projects]),
        (
            Column(figures.in_money(problem, "From funds"), money),
            [clean_sum(paid[j]) if j in paid else None for j in order],
        ),
    ]
    facts = [fact for fact in facts if any(value is not None for value in fact[1])]
    columns = [column for column, _ in facts]
    rows = [
        [Cell(values[i], "row" if plan.chosen(j) else "row muted") for _, values in facts]
        for i, j in enumerate(order)
    ]
    sheet = Sheet("Economics", fitted_widths(columns, rows), freeze=(4, 1))
    rate = percent(problem.options.discount_rate)
    top = sheet.heading(
        "Economics",
        f"Each project by itself, at full size, started in {problem.horizon[0]} and discounted at "
        f"{rate}. {REPLACED}",
    )
    sheet.filtered = sheet.table(top, columns, rows)
    key = (
        "NPV counts the spend, and the savings and the carbon price over the whole Lifetime. "
        "Abatement cost is minus the NPV without a carbon price, for each discounted unit of "
        "carbon. Payback is Cost ÷ Saving. The Plan sheet has each project's figures as planned."
    )
    sheet.paragraphs(sheet.filtered.end + 1, [key], "aside")
    return sheet
