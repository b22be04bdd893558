"""The Policy sheet: what to start now, how it may turn out, and what to do after each outcome."""

import numpy as np

from xlportfolio.models.portfolio.plan import clean_sum
from xlportfolio.models.portfolio.stochastic.paths import Paths
from xlportfolio.models.portfolio.stochastic.policy import EXACT, Policy
from xlportfolio.report.formats import result_format
from xlportfolio.report.portfolio.selection import figures, words
from xlportfolio.report.record import REPLACED, Record
from xlportfolio.report.sheet import Cell, CellValue, Column, Exhibit, Sheet, Topic
from xlportfolio.solver.program import Floats
from xlportfolio.wording import clipped, counted, listing, money, percent

Line = list[CellValue | Cell]

_MOST_SITUATIONS = 40
_SHOWN_CRITERIA = 3


def policy_sheet(policy: Policy, record: Record) -> Sheet:
    """The Policy sheet: the range of results, and the later decisions in each state."""
    sheet, title = (
        Sheet("Policy", [44, *[14.0] * 8], upright=True),
        "What to start under uncertainty",
    )
    if not (paths := policy.paths):
        sheet.headline(title, "There is no policy.", [*policy.reasons, *record.warnings])
        return sheet
    problem = paths.stochastic.problem
    row = sheet.headline(title, decision(policy), record.banner(record.under("Details")))
    names = listing(problem.labels(policy.now), most=60) or "Nothing: wait for the next period."
    row = sheet.section(row, f"Start in {problem.periods[problem.now].name}")
    row = _outcomes(sheet, sheet.paragraphs(row, [names]) + 1, paths)
    for step in range(1, len(paths.steps)):
        row = _situations(sheet, row, paths, step, policy.method == EXACT)
    sheet.paragraphs(row, [f"Made {record.made}. {REPLACED}"], "aside")
    return sheet


def cost_now(policy: Policy) -> float:
    """The whole cost of what starts now, with what those projects spend later."""
    return clean_sum([policy.stochastic.problem.projects[j].cost for j in policy.now])


def decision(policy: Policy) -> str:
    """What to start now, for how much, and the chance of the least sure target."""
    paths, problem = policy.paths, policy.stochastic.problem
    assert paths
    period = problem.periods[problem.now].name
    text = f"Start nothing in {period}"
    if policy.now:
        cost = words.in_currency(problem, cost_now(policy))
        text = f"Start {counted(len(policy.now), 'project')} in {period}, for {cost}"
    text += ", and decide on the rest as results come in." if paths.steps[1:] else "."
    expected = (
        words.result(c, float(paths.chance @ paths.results(c)))
        for c in words.headline_criteria(problem)[:2]
    )
    text += f" Expect {listing(expected)}."
    if problem.targets:
        weakest = min(problem.targets, key=paths.chance_of_target)
        text += (
            f" The {weakest.name} target is met with a chance of "
            f"{paths.chance_of_target(weakest):.0%}."
        )
    return text


def facts(policy: Policy) -> list[tuple[str, str]]:
    """Labelled phrases on the status, method, expected value and bound, for sheet and summary."""
    found = [("Status", policy.status), ("Method", policy.method)]
    if policy.paths is None:
        return found
    value, factor = policy.paths.value, policy.paths.stochastic.utility.points

    def points(utility: float) -> str:
        return figures.points(round(utility * factor, 9))

    from_targets = (
        ", counted from the targets, so 0 is just on them"
        if policy.paths.stochastic.problem.targets
        else ""
    )
    found.append(("Expected value", f"{points(value)} points{from_targets}"))
    if interval := policy.interval:
        low, high = map(points, interval)
        found.append(
            ("95% interval", f"{low} to {high}, from {len(policy.paths.chance)} simulated futures")
        )
    if policy.status != "optimal" and policy.bound is not None:
        gap = "" if policy.gap is None else f" ({percent(policy.gap, 2)} more)"
        found.append(("No policy can exceed", f"{points(policy.bound)} points{gap}"))
    if policy.on_averages is not None:
        gain = f"the policy gains {points(value - policy.on_averages)}"
        found.append(("Plan made on averages", f"{points(policy.on_averages)} points; {gain}"))
    if fixed := policy.fixed_plan:
        paths = policy.paths
        expected = (
            f"{figures.with_unit(c)} {money(float(paths.chance @ paths.results(c)))} against "
            f"{money(fixed.total(c))}"
            for c in fixed.problem.criteria
        )
        found.append(("Expected, beside that plan", "; ".join(expected)))
    return found


def _outcomes(sheet: Sheet, row: int, paths: Paths) -> int:
    titles = ("Worst", "Likely (median)", "Best", "Expected", "Target")
    columns = [
        Column("Result", style="row wrap"),
        *(Column(t, "General") for t in titles),
        Column("Chance to meet it", "0%"),
    ]
    rows: list[Line] = []
    for c in paths.stochastic.problem.criteria:
        results = paths.results(c)
        amounts = [*paths.spread(results)[:: c.sign], float(paths.chance @ results), c.target]
        chance = None if c.target is None else Cell(paths.chance_of_target(c), "row strong")
        digits = result_format(amounts[:3])
        rows.append([figures.with_unit(c), *(Cell(a, "row", digits) for a in amounts), chance])
    block = sheet.table(sheet.section(row, "How it may turn out"), columns, rows)
    sheet.exhibits.append(Exhibit(Topic.TARGETS, block, "How it may turn out"))
    return block.end + 1


def _situations(sheet: Sheet, row: int, paths: Paths, step: int, exact: bool) -> int:
    """Write the likeliest states at a later step, each with its decision. Return the free row."""
    problem, now = paths.stochastic.problem, paths.steps[step]
    earlier = sum(each.starts.astype(float) for each in paths.steps[1:step]) + 0.0 * now.starts
    at_hand = np.where(np.isfinite(now.at_hand), now.at_hand, 0.0)
    seen = np.column_stack([earlier, np.round(now.totals, 9), np.round(at_hand, 6), now.starts])
    _, first, which = np.unique(seen, axis=0, return_index=True, return_inverse=True)
    chance = np.bincount(which.ravel(), paths.chance)
    likeliest = np.sort(np.argsort(-chance, kind="stable")[:_MOST_SITUATIONS])
    varying = sorted(range(len(problem.criteria)), key=lambda i: -len(np.unique(now.totals[:, i])))[
        :_SHOWN_CRITERIA
    ]
    columns = [
        Column("If these started too" if step > 1 else "Situation", style="row wrap"),
        *(
            Column(
                f"{clipped(problem.criteria[i].name, 24)} so far",
                result_format(now.totals[first, i].tolist()),
            )
            for i in varying
        ),
        *(Column("Money at hand", figures.money_format(problem)), Column("Chance", "0.0%")),
        Column("Then start", span=6 - len(varying), style="row wrap"),
    ]

    def names(flags: np.typing.NDArray[np.generic]) -> str:
        return (
            listing((problem.projects[j].label for j in np.flatnonzero(flags).tolist()), most=20)
            or "nothing"
        )

    usual = paths.chance @ now.totals
    rows: list[Line] = [
        [
            names(earlier[path])
            if step > 1
            else _situation(paths, now.totals[path], usual, varying),
            *now.totals[path, varying].tolist(),
            figures.finite(float(now.at_hand[path])),
            float(chance[k]),
            names(now.starts[path]),
        ]
        for k, path in zip(likeliest, first[likeliest], strict=True)
    ]
    row = sheet.table(
        sheet.section(row, f"What to do in {problem.periods[problem.now + step].name}"),
        columns,
        rows,
    ).end
    if (not exact and paths.stochastic.is_uncertain) or len(likeliest) < len(first):
        text = (
            f"These are {len(rows)} of the situations that can arise. When the time comes, fill "
            "in Started and the Actual columns, and run this again."
        )
        row = sheet.paragraphs(row, [text], "aside")
    return row + 1


def _situation(paths: Paths, totals: Floats, usual: Floats, shown: list[int]) -> str:
    """Such as "CO2 good, Waste poor": each result so far, against what was expected of it."""
    criteria, parts = paths.stochastic.problem.criteria, []
    for i in shown:
        if abs(lead := criteria[i].sign * (totals[i] - usual[i])) > 0.02 * abs(usual[i]):
            by = f"{abs(lead / usual[i]):.0%} " if usual[i] else ""
            parts.append(f"{clipped(criteria[i].name, 16)} {by}{'better' if lead > 0 else 'worse'}")
    return ", ".join(parts) or "As expected"
