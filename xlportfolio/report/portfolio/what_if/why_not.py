"""The Why not sheet: the best plan with the decision on one project reversed."""

from xlportfolio.models.portfolio.selection import Selection
from xlportfolio.models.portfolio.what_if.study import SensitivityStudy
from xlportfolio.models.portfolio.what_if.why import Reversal
from xlportfolio.report import styles
from xlportfolio.report.formats import number_format
from xlportfolio.report.portfolio.selection import figures
from xlportfolio.report.portfolio.what_if.sensitivity import project_changes
from xlportfolio.report.record import REPLACED
from xlportfolio.report.sheet import Chart, Column, Exhibit, Series, Sheet, Topic

_MOST_BARS = 12


def why_not_sheet(study: SensitivityStudy) -> Sheet:
    """The Why not sheet: what is lost, and what changes, if a project is forced in or dropped."""
    sheet = Sheet("Why not", [36, 14, 12, 95], upright=True)
    row = sheet.heading(
        "Why is a project in, or out?", f"The best plan with that one decision reversed. {REPLACED}"
    )
    base, problem = study.base, study.base.problem
    if base.plan is None:
        sheet.paragraphs(row, base.reasons, "warning")
        return sheet
    what, factor = f"{figures.POINTS} lost", base.utility.points
    if problem.options.min_cost:
        what, factor = figures.in_money(problem, "Extra spend"), 1.0

    if any(r.further_off for r in study.reversals):
        note = (
            "Closeness to the targets comes first: each shortfall counts as a share of its target, "
            "times its weight. A change that ends further from them is worse whatever it gains, so "
            "it has no figure here."
        )
        sheet.paragraphs(row - 1, [note], "aside")

    def loss(r: Reversal) -> float | None:
        """No gain is shown for a plan that is further from the targets, since it is no better."""
        return None if r.loss is None or r.further_off else r.loss * factor

    losses = list(map(loss, study.reversals))
    digits = number_format(losses) if problem.options.min_cost else figures.points_format(losses)
    columns = [
        Column("Project", style="row wrap"),
        Column(what, digits),
        Column("What would change", span=2, style="row wrap"),
    ]
    for chosen, title in ((False, "Left out: forcing it in"), (True, "Chosen: dropping it")):
        own = sorted((r for r in study.reversals if r.chosen == chosen), key=lambda r: r.order)
        if not own:
            continue
        rows = [(problem.projects[r.project].label, loss(r), reversal_text(base, r)) for r in own]
        block = sheet.table(sheet.section(row, title), columns, rows)
        if not chosen:
            sheet.exhibits.append(
                Exhibit(Topic.LEFT_OUT, block.first(7), "The closest calls left out")
            )
        row, bars = block.end + 1, min(sum(loss(r) is not None for r in own), _MOST_BARS)
        if bars:
            series = (Series(1, styles.BLUE if chosen else styles.ORANGE, labels=digits),)
            sheet.charts.append(
                Chart(
                    "bar",
                    title,
                    f"{what} for each project, least first.",
                    block.first(bars),
                    series,
                    "Project",
                    what,
                    digits,
                    (row, 0, bars + 6, 4),
                )
            )
            row += bars + 7
    return sheet


def reversal_text(base: Selection, reversal: Reversal) -> str:
    """What the reversal does to each criterion, in its own unit, and to the other projects."""
    if reversal.status == "infeasible":
        return f"Not possible, since {'; '.join(reversal.forbidden_by) or 'no plan then exists'}."
    if reversal.plan is None or base.plan is None:
        return "Not worked out in time."
    parts = [figures.trade(base.plan, reversal.plan), "No other project changes."]
    if reversal.out or reversal.into:
        parts[1] = project_changes(base.problem, reversal.out, reversal.into)
    if reversal.status != "optimal":
        parts.append("(Not proven.)")
    return " ".join(parts)
