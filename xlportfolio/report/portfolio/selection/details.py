"""The Details sheet: how the plan was made, and the check of each of its conditions."""

from collections.abc import Sequence

from xlportfolio.models.portfolio.approved.departures import change_limits
from xlportfolio.models.portfolio.bounds import fund_limits
from xlportfolio.models.portfolio.conditions import Bound
from xlportfolio.models.portfolio.plan import Plan, clean_sum
from xlportfolio.models.portfolio.problem import COST
from xlportfolio.models.portfolio.selection import Selection
from xlportfolio.models.portfolio.statuses import statuses
from xlportfolio.report.formats import number_format
from xlportfolio.report.portfolio.selection import figures, words
from xlportfolio.report.record import REPLACED, Record
from xlportfolio.report.sheet import Cell, CellValue, Column, Sheet, width_for
from xlportfolio.wording import figure, listing, money, percent, rounded, sentence, titled

Line = list[CellValue | Cell]


def details_sheet(
    selection: Selection,
    record: Record,
    settings: Sequence[tuple[str, str, str]],
    facts: Sequence[tuple[str, str]] = (),
    name: str = "Details",
) -> Sheet:
    """The Details sheet: objective and gap, settings, criteria, resources, and each rule's check.

    `settings` holds each setting's name, its value, and where that came from.
    """
    problem, plan = selection.problem, selection.plan
    first = width_for(map(figures.with_unit, problem.criteria), least=26, most=50)
    sheet = Sheet(name, [first, *[15.0] * 7], upright=True)
    row = sheet.heading(name, f"How the plan was made and checked. {REPLACED}")
    if plan:
        row = _checks(sheet, _resources(sheet, _criteria(sheet, row, selection, plan), plan), plan)
    columns = [Column("Setting"), Column("Value"), Column("From", span=2)]
    row = sheet.table(sheet.section(row, "Settings"), columns, settings).end + 1
    return record.close(sheet, row, [*_facts(selection), *facts])


def _facts(selection: Selection) -> list[tuple[str, CellValue | Cell]]:
    facts: list[tuple[str, CellValue | Cell]] = [("Status", selection.status)]
    check = "Every budget, target, rule and limit was worked out again outside the solver."
    if selection.adopted:
        facts += [
            ("Adopted", f"{selection.adopted.origin}: {words.proof(selection)}"),
            ("Check", check),
        ]
    elif selection.status != "evaluated" and (plan := selection.plan):
        options = plan.problem.options

        def show(objective: float) -> str:
            if options.min_cost:
                return money(objective)
            points = objective * selection.utility.points
            return f"{figures.points(points)} points{' out of 100' if points <= 100 else ''}"

        what = f" (spend{', after funds' * bool(plan.payments)})" if options.min_cost else ""
        if options.leftover_value and not options.min_cost:
            what = ", with the value of the money left"
        facts += [
            ("Objective", show(plan.objective(selection.utility)) + what),
            ("Best possible", "not known" if selection.bound is None else show(selection.bound)),
            ("Gap", "not known" if selection.gap is None else percent(selection.gap, 3)),
            ("Check", check),
        ]
    return [*facts, ("Solver", f"{selection.method}, {selection.seconds:.1f} s")]


def _criteria(sheet: Sheet, row: int, selection: Selection, plan: Plan) -> int:
    columns = [
        *(Column("Criterion", style="row wrap"), Column("Goal"), Column("Weight", "0.0%")),
        *(Column("Scale", "General"), Column("Result", "General"), Column("Target", "General")),
        *(Column(figures.POINTS, "General"), Column("Verdict")),
    ]
    criteria = plan.problem.criteria
    utilities = [plan.utility_of(c, selection.utility) * selection.utility.points for c in criteria]
    rows: list[Line] = []
    for c, utility in zip(criteria, utilities, strict=True):
        scale, digits = selection.utility.scales[c.name], number_format([plan.total(c), c.target])
        rows.append(
            [
                *(figures.with_unit(c), "max" if c.maximise else "min", c.weight),
                Cell(scale, "row", number_format([scale])),
                *(Cell(plan.total(c), "row", digits), Cell(c.target, "row", digits)),
                *(Cell(utility, "row", figures.points_format(utilities)), figures.verdict(plan, c)),
            ]
        )
    for c in plan.problem.milestones:
        digits = number_format([plan.total(c), c.target])
        amounts = (Cell(amount, "row", digits) for amount in (plan.total(c), c.target))
        rows.append(
            [figures.with_unit(c), None, None, None, *amounts, None, figures.verdict(plan, c)]
        )
    row = sheet.table(sheet.section(row, "Criteria"), columns, rows).end
    return sheet.paragraphs(row, _key(selection), "aside") + 1


def _key(selection: Selection) -> list[str]:
    problem, yardsticks = selection.problem, selection.utility.yardsticks
    by_reach = problem.options.scaling == "reach"
    whole = "as much of each criterion as the money could buy of it alone"
    lines = [
        "Points are the plan's results, each divided by its scale and weighted. 100 would be "
        f"{whole if by_reach else 'all that the listed projects offer'}."
    ]
    centres = (
        f"{c.name} from {figure(yardsticks[c.name].centre)}"
        for c in problem.criteria
        if yardsticks[c.name].centre
    )
    if counted_from := listing(centres):
        origin = "the median" if by_reach else "the worst listed value"
        lines.append(f"A project scores by how far it beats {origin}: {counted_from}.")
        if by_reach:
            lines[-1] += " Many that beat it by far can earn more than its weight, and so pass 100."
    if problem.options.scaling != "none" and any(c.scale is None for c in problem.criteria):
        lines.append(
            "A scale moves when the list changes, and can change the plan. To hold it still, copy "
            "it to a column headed Scale on the Criteria sheet."
        )
    return lines


def _resources(sheet: Sheet, row: int, plan: Plan) -> int:
    problem = plan.problem
    rows: list[Line] = []
    for resource in (COST, *problem.resources):
        limits = (
            figures.available(plan)
            if resource == COST
            else [p.available[resource] for p in problem.periods]
        )
        used = [clean_sum(plan.use_terms(resource, [t])) for t in range(len(limits))]
        digits = number_format([*used, *map(figures.finite, limits)])
        name = (
            figures.in_money(problem, "Money")
            if resource == COST
            else titled(resource, problem.units.get(resource, ""))
        )
        for period, limit, use in zip(problem.periods, limits, used, strict=True):
            amounts = (figures.finite(limit), use, figures.finite(clean_sum([limit, -use])))
            rows.append([name, period.name, *(Cell(amount, "row", digits) for amount in amounts)])
    columns = [
        Column("Resource"),
        Column("Period"),
        *(Column(t, "General") for t in ("Available", "Used", "Left")),
    ]
    return sheet.table(sheet.section(row, "Money and resources"), columns, rows).end + 1


def _checks(sheet: Sheet, row: int, plan: Plan) -> int:
    """Write each rule, limit and synergy with its cell, and whether it holds in the plan."""
    problem = plan.problem
    rows: list[Line] = []
    for condition in (
        *fund_limits(problem),
        *change_limits(problem),
        *problem.rules,
        *statuses(problem),
    ):
        shown = None
        if isinstance(condition, Bound) and (reached := condition.reached(plan)) is not None:
            shown = condition.show(rounded(reached, up=not condition.upper))
        holds = Cell("Holds", "row good") if condition.holds(plan) else Cell("Broken", "row bad")
        rows.append(
            [sentence(condition.describe(problem), keep_case=True), condition.where, shown, holds]
        )
    earned = {synergy: problem.periods[t].name for synergy, t in plan.synergies}
    for synergy in problem.synergies:
        names = listing(problem.names(synergy.projects))
        text = f"{names} together add {money(synergy.value)} to {synergy.applies_to}."
        rows.append([text, synergy.where, earned.get(synergy), _applies(synergy in earned)])
    for overlap in {each.where: each for each in problem.overlaps}.values():
        own, others = problem.names(overlap.projects), problem.names(overlap.others)
        change = f"{'loses' if overlap.share > 0 else 'gains'} {percent(abs(overlap.share))}"
        text = f"With {listing(others, 'or')}, {listing(own)} {change} of {overlap.applies_to}."
        both = all(any(map(plan.chosen, side)) for side in (overlap.projects, overlap.others))
        rows.append([text, overlap.where, None, _applies(both)])
    if rows:
        columns = [
            Column("Condition", span=5, style="row wrap"),
            Column("Cell"),
            Column("In the plan", "General"),
            Column("Verdict"),
        ]
        row = sheet.table(sheet.section(row, "Rules and limits"), columns, rows).end + 1
    return row


def _applies(state: bool) -> Cell:
    return Cell("Applies", "row good") if state else Cell("Does not apply", "row muted")
