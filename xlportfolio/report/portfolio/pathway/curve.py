"""The marginal abatement cost curve.

No native chart has bars of different widths, so this is a column chart of thin slices with no gaps.
"""

import math
from bisect import bisect_right
from itertools import accumulate

from xlportfolio.models.portfolio.over_time.cost_curve import CurveStep
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.report import styles
from xlportfolio.report.formats import number_format, round_span
from xlportfolio.report.portfolio.pathway.board import Board
from xlportfolio.report.portfolio.selection import figures
from xlportfolio.report.sheet import CellValue, Chart, Column, Series, Topic
from xlportfolio.wording import clipped, figure, listing, titled

_MOST_SLICES = 600
_LABELS_ACROSS = 88
"""So many upright labels fit side by side."""
_ROWS = 34
_SHADES = (styles.BLUE, styles.NAVY, styles.PALE_GREY, styles.RULE)
"""Chosen and not, each in two shades that take turns, so that neighbours stay apart."""


def add_curve(board: Board, plan: Plan, curve: list[CurveStep]) -> None:
    """Each project as wide as its carbon and as tall as its cost, with the chosen part in blue."""
    problem = plan.problem
    assert problem.pathway.carbon
    carbon, edges = (
        problem.criterion(problem.pathway.carbon),
        [0.0, *accumulate(s.width for s in curve)],
    )
    width = _round_up(edges[-1] / _MOST_SLICES)
    count = max(round(edges[-1] / width), 1)
    scale, names = _scale(curve), _labels(plan, curve, edges, width, count)
    every = max(round(round_span([0.0, edges[-1]])[2] / width), 1)
    rows: list[list[CellValue]] = []
    for i in range(count):
        middle = min((i + 0.5) * width, edges[-1] * (1 - 1e-12))
        place = bisect_right(edges, middle) - 1
        step, bars = curve[place], list[CellValue]([None] * len(_SHADES))
        chosen = middle - edges[place] < step.width * figures.size_of(plan, step.project)
        bars[(0 if chosen else 2) + place % 2] = step.cost
        # A name stands across the axis from its bar.
        name, above = names.get(i, (None, False))
        marks = [0, name, None, None] if above else [None, None, 0 if name else None, name]
        rows.append([None if i % every else figure(i * width), *bars, *marks])
    per = titled(
        "Cost for each unit",
        f"{problem.currency}/{carbon.unit}"
        if problem.currency and carbon.unit
        else problem.currency,
    )
    per = per.replace("for each unit", "per tonne") if carbon.unit.startswith("t") else per
    digits = number_format(scale)
    titles = ("In the plan", "In the plan, next", "Left out", "Left out, next")
    columns = [Column("From", span=3), *(Column(title, "#,##0.00", 3) for title in titles)]
    for side in ("Above", "Below"):
        columns += [Column(side, "0", 2), Column("Name", span=5)]
    series = (
        *(Series(i + 1, shade, in_legend=i % 2 == 0) for i, shade in enumerate(_SHADES)),
        Series(5, None, line=True, notes=(6, "above"), in_legend=False),
        Series(7, None, line=True, notes=(8, "below"), in_legend=False),
    )
    area, title = board.area(_ROWS), "Marginal abatement cost curve"
    board.chart(
        title,
        columns,
        rows,
        lambda block: Chart(
            "column",
            title,
            "Each project is as wide as the carbon it saves, and as tall as its cost for each "
            "unit.",
            block,
            series,
            titled(f"{carbon.name} in a {problem.pathway.period_word}, added up", carbon.unit),
            per,
            digits,
            area,
            overlap=True,
            gap=0,
            scale=scale,
            labelled_every=every,
        ),
        Topic.COST_CURVE,
    )
    board.say(*_remarks(plan, curve, scale, len(names)))


def _remarks(
    plan: Plan, curve: list[CurveStep], scale: tuple[float, float, float], named: int
) -> list[str]:
    projects = plan.problem.projects
    texts = [
        "Each project is shown by itself, started in the first period, and without a carbon price. "
        "Below 0, it saves more money than it costs."
    ]
    if any(math.isinf(projects[step.project].lifetime) for step in curve):
        texts.append(f"One with no Lifetime is counted to the end of {plan.problem.horizon[-1]}.")
    cut = (
        f"{projects[s.project].name} ({s.cost:,.0f})"
        for s in curve
        if not scale[0] <= s.cost <= scale[1]
    )
    if beyond := listing(cut, most=4):
        texts.append(f"Cut off at the edge: {beyond}.")
    if named < len(curve):
        texts.append("The narrowest have no room for a name.")
    return [" ".join(texts)]


def _round_up(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * m for m in (1, 2, 2.5, 5, 10) if power * m >= least)


def _scale(curve: list[CurveStep]) -> tuple[float, float, float]:
    """It leaves room for names on both sides, and lets narrow outliers run off."""
    whole, edges = sum(step.width for step in curve), list(accumulate(s.width for s in curve))
    low, high = (
        curve[min(bisect_right(edges, whole * part), len(curve) - 1)].cost for part in (0.03, 0.97)
    )
    reach = max(high, 0.0) - min(low, 0.0) or 1.0
    low, high = max(curve[0].cost, low - reach / 2), min(curve[-1].cost, high + reach / 2)
    least = min(low, -0.45 * high if high > 0 else 0.0)
    return round_span([least, max(high, -0.45 * low if low < 0 else 0.0)])


def _labels(
    plan: Plan, curve: list[CurveStep], edges: list[float], width: float, count: int
) -> dict[int, tuple[str, bool]]:
    """By slice, a name and whether it stands above the axis. The widest bars get theirs first."""
    names: dict[int, tuple[str, bool]] = {}
    for place in sorted(range(len(curve)), key=lambda place: -curve[place].width):
        middle = min(int((edges[place] + edges[place + 1]) / 2 / width), count - 1)
        if all(abs(middle - other) >= count / _LABELS_ACROSS for other in names):
            step = curve[place]
            names[middle] = clipped(plan.problem.projects[step.project].name, 36), step.cost < 0
    return names
