"""The Changes sheet: what a re-plan adds, drops, moves or resizes, and why."""

from xlportfolio.models.portfolio.approved.departures import Departure, departures
from xlportfolio.models.portfolio.approved.given import Breach, breaches, given_plan
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.selection import Selection
from xlportfolio.report.portfolio.approved.beside import breaches_table, results_table
from xlportfolio.report.portfolio.selection import figures
from xlportfolio.report.record import REPLACED, Record
from xlportfolio.report.sheet import Column, Exhibit, Sheet, Topic
from xlportfolio.wording import counted, listing

_MOST_EXPLAINED = 60


def changes_sheet(selection: Selection, plan: Plan, record: Record, picks: bool) -> Sheet:
    """Each reason comes from undoing that one change, and seeing what breaks or is lost.

    `picks` is whether Adjust holds another plan, which Approve plan would take.
    """
    problem, sheet = plan.problem, Sheet("Changes", [5.2] * 30)
    assert problem.approval
    approved = given_plan(problem, problem.approval.sizes)
    changes, broken = departures(plan, problem.approval), breaches(approved)
    row = sheet.headline("Changes to the approved plan", _lead(selection, changes, broken))
    plans = {"Approved": approved, "Now": plan}
    row = results_table(sheet, row, plans, selection.utility).end + 1
    if extra := sorted({j for j, _ in problem.started} - problem.approval.starts_of.keys()):
        text = f"Both count {listing(problem.labels(extra), most=5)}: started, though not approved."
        row = sheet.paragraphs(row, [text], "aside") + 1
    if changes:
        columns = [
            Column("Project", span=7, style="row wrap"),
            Column("Change", span=2, style="row strong"),
            *(Column(title, span=3, style="row wrap") for title in plans),
            Column("Why", span=15, style="row wrap"),
        ]
        rows = [
            (
                problem.projects[each.project].label,
                each.kind.capitalize(),
                *(figures.when(shown, each.project) for shown in plans.values()),
                _why(selection, plan, each, changes, broken) if i < _MOST_EXPLAINED else "",
            )
            for i, each in enumerate(changes)
        ]
        block = sheet.table(sheet.section(row, "What changes"), columns, rows)
        sheet.exhibits.append(Exhibit(Topic.CHANGES, block, "What changed, and why", sheet.lead))
        row = block.end + 1
    if broken:
        row = sheet.section(row, "What the approved plan breaks, with today's figures")
        row = breaches_table(sheet, row, broken).end + 1
    first = "Delete the Adjust sheet, which holds other picks, and press" if picks else "Press"
    next_step = f"{first} Approve plan to make this the approved plan. " * bool(changes)
    sheet.paragraphs(row, [f"{next_step}Made {record.made}. {REPLACED}"], "aside")
    return sheet


def _lead(selection: Selection, changes: list[Departure], broken: list[Breach]) -> str:
    state = f"now breaks {counted(len(broken), 'condition')}" if broken else "still holds"
    state += " on the estimates" * bool(selection.confidence)
    if not changes:
        approval = selection.problem.approval
        most = approval.max_changes if approval else None
        if most == 0:
            return f"The approved plan {state}, and Max changes allows none."
        within = "" if most is None else f" within the Max changes of {most:.0f}"
        return f"The approved plan {state}, and no change{within} gains enough to be worth making."
    kinds = [each.kind for each in changes]
    parts = (f"{kinds.count(kind)} {kind}" for kind in dict.fromkeys(sorted(kinds)))
    return (
        f"The approved plan {state}. The new one has {counted(len(changes), 'change')}: "
        f"{listing(parts)}."
    )


def _why(
    selection: Selection,
    plan: Plan,
    change: Departure,
    changes: list[Departure],
    broken: list[Breach],
) -> str:
    problem, j = plan.problem, change.project
    if change.before and min(change.before) < problem.now:
        return (
            f"{problem.periods[min(change.before)].name} is over, and it is not marked as Started."
        )
    sizes = {start: size for start, size in plan.all_sizes.items() if start[0] != j}
    sizes |= dict.fromkeys(problem.started, 1.0)
    undone = given_plan(problem, sizes | {(j, t): size for t, size in change.before.items()})
    known = {each.clause for each in breaches(plan)}
    new = [each for each in breaches(undone) if each.clause not in known]
    if forced := [each for each in new if each.clause in {b.clause for b in broken}]:
        return f"Without this, a condition would fail: {forced[0].text}."
    others = [each.project for each in changes if each is not change and each.after]
    if new and others:
        names = listing(problem.labels(others), most=3)
        return (
            f"It goes with the change to {names}. Without it, a condition would fail: "
            f"{new[0].text}."
        )
    if new:
        return f"Without this, a condition would fail: {new[0].text}."
    sign = -1 if problem.options.min_cost else 1
    gain = plan.objective(selection.utility) - undone.objective(selection.utility)
    if selection.confidence and sign * gain <= 0:
        return "It keeps the budgets and targets safe enough for the Confidence."
    if sign * gain > 0 and not figures.differences(undone, plan):
        return "The same results come sooner, which counts for more."
    return f"It gives: {figures.trade(undone, plan)}"
