"""The pathway chart: business as usual, the targets and the plan, with a wedge for each group."""

from dataclasses import replace

import numpy as np

from xlportfolio.models.portfolio.over_time.accounts import Gain
from xlportfolio.models.portfolio.plan import Plan, by_period
from xlportfolio.models.portfolio.problem import Criterion, Problem
from xlportfolio.report import styles
from xlportfolio.report.formats import number_format
from xlportfolio.report.portfolio.pathway.board import Board
from xlportfolio.report.portfolio.selection import figures
from xlportfolio.report.sheet import Chart, Column, Series, Topic
from xlportfolio.tables.names import name_key
from xlportfolio.wording import clipped, titled

CURVE = "Down the cost curve"


def usual_path(problem: Problem, name: str) -> list[float] | None:
    """Business as usual in each period: straight between those stated, and level beyond them."""
    stated = sorted((s, amount) for (of, s), amount in problem.pathway.usual.items() if of == name)
    if not stated:
        return None
    periods, amounts = np.array(stated).T
    path: list[float] = np.interp(np.arange(len(problem.horizon)), periods, amounts).tolist()
    return path


def _wedges(plan: Plan, criterion: Criterion) -> dict[str, list[float]]:
    """The results by the list's first category, or by project, with the least ones together."""
    problem = plan.problem
    category = next(iter(figures.categories(problem)), None)
    groups: dict[str, list[Gain]] = {}
    spelling: dict[str, str] = {}
    for gain in plan.gains(criterion):
        project = problem.projects[gain.project]
        group = project.groups.get(category, "(blank)") if category else project.name
        groups.setdefault(spelling.setdefault(name_key(group), group), []).append(gain)
    order = sorted(groups, key=lambda group: -abs(sum(gain.amount for gain in groups[group])))
    kept = order if len(order) <= len(styles.GROUPS) else order[: len(styles.GROUPS) - 1]
    parts = {clipped(group, 28): groups[group] for group in kept}
    if rest := order[len(kept) :]:
        parts[f"{len(rest)} others"] = [gain for group in rest for gain in groups[group]]
    return {name: by_period(gains, len(problem.horizon)) for name, gains in parts.items()}


def add_pathway(
    board: Board, plan: Plan, criterion: Criterion, rival: Plan | None, rows: int
) -> None:
    """With business as usual the wedges come down from it, and otherwise they rise from 0."""
    problem, name = plan.problem, criterion.name
    usual, periods = usual_path(problem, name), range(len(problem.horizon))

    def level(period: int, result: float) -> float:
        return usual[period] - criterion.sign * result if usual else result

    def path(of: Plan) -> list[float | None]:
        return [level(s, result) for s, result in enumerate(of.results(name))]

    drawn: list[tuple[str, list[float | None], Series]] = []
    if usual:
        drawn.append(("What is left", path(plan), Series(0, styles.PANEL, in_legend=False)))
    sign = criterion.sign if usual else 1
    wedges = zip(_wedges(plan, criterion).items(), styles.GROUPS, strict=False)
    drawn += [
        (group, [sign * r for r in each], Series(0, colour)) for (group, each), colour in wedges
    ]
    if usual:
        drawn.append(
            ("Business as usual", [*usual], Series(0, styles.GREY, line=True, stroke="solid"))
        )
    drawn.append(("The plan", path(plan), Series(0, styles.NAVY, line=True, stroke="solid")))
    if rival:
        drawn.append((CURVE, path(rival), Series(0, styles.INK, line=True)))
    targets = {m.period: m.target for m in problem.pathway.milestones if m.criterion == name}
    if targets:
        levels = [level(s, targets[s]) if s in targets else None for s in periods]
        drawn.append(("Target", levels, Series(0, styles.ORANGE, line=True, stroke="dots")))

    title = (
        f"From business as usual to the plan: {name}"
        if usual
        else f"{name} in each {problem.pathway.period_word}"
    )
    digits = number_format(
        round(v, 1) if abs(v) < 100 else round(v) for _, each, _ in drawn for v in each if v
    )
    area, several = board.area(rows), len(periods) > 1
    series = tuple(replace(each, column=i) for i, (*_, each) in enumerate(drawn, 1))
    board.chart(
        title,
        [Column("Period", span=3), *(Column(label, digits, 2) for label, *_ in drawn)],
        zip(problem.horizon, *(each for _, each, _ in drawn), strict=True),
        lambda block: Chart(
            "area" if several and not all(each.line for each in series) else "column",
            title,
            "What each group of projects gives in each period, against the targets.",
            block,
            series,
            "",
            titled(f"In each {problem.pathway.period_word}", criterion.unit),
            digits,
            area,
            stacked=True,
        ),
        Topic.PATHWAY,
    )
    if usual and any((name, s) not in problem.pathway.usual for s in periods):
        board.say(
            "Business as usual is drawn straight between the periods that have one, and level "
            "beyond them."
        )
