"""The Dashboard and the Plan of a policy: what starts now, and how likely the rest is."""

import numpy as np

from xlportfolio.models.portfolio.stochastic.paths import Paths
from xlportfolio.models.portfolio.stochastic.policy import Policy
from xlportfolio.report.formats import result_format
from xlportfolio.report.portfolio.histogram import histogram
from xlportfolio.report.portfolio.policy import cost_now, decision
from xlportfolio.report.portfolio.selection import figures, words
from xlportfolio.report.portfolio.selection.dashboard import TILES, WIDTH
from xlportfolio.report.record import REPLACED, Record
from xlportfolio.report.sheet import (
    Cell,
    CellValue,
    Column,
    Exhibit,
    Sheet,
    Tile,
    Topic,
    fitted_widths,
)
from xlportfolio.report.tiles import more_tiles, status_tile, tile_row
from xlportfolio.solver.program import Floats
from xlportfolio.wording import clipped, money

_CHART_ROWS, _LIST_ROWS = 14, 9
_TITLE = "Plan under uncertainty"


def _chances(paths: Paths) -> Floats:
    """That each project starts in each period, by period and project."""
    problem = paths.stochastic.problem
    found = np.zeros((len(problem.periods), len(problem.projects)))
    found[problem.now :] = [paths.chance @ step.starts for step in paths.steps]
    for j, t in problem.started:
        found[t, j] = 1
    return np.round(found, 12)


def policy_dashboard(policy: Policy, record: Record) -> Sheet:
    """What starts now and its cost, the expected results, and where the two least sure may end."""
    sheet, paths = Sheet("Dashboard", [5.2] * WIDTH), policy.paths
    if paths is None:
        sheet.headline(_TITLE, "There is no policy.", [*policy.reasons, *record.warnings])
        return sheet
    problem, details = paths.stochastic.problem, record.under("Details")
    sheet.headline(_TITLE, decision(policy))
    row = tile_row(sheet, _tiles(policy, paths), record.banner(details))
    top = more_tiles(sheet, row, _results(paths), TILES)
    row, cash = sheet.gap(top + _CHART_ROWS), figures.money_format(problem)
    cost = Column(figures.in_money(problem, "Cost"), cash, 3)
    projects, later = problem.projects, _chances(paths)[problem.now + 1 :].sum(axis=0).clip(max=1)
    now = sorted(policy.now, key=lambda j: -projects[j].cost)
    likely = [j for j in np.argsort(-later, kind="stable").tolist() if later[j]]
    first = sheet.table(
        row,
        [Column(f"Start in {problem.periods[problem.now].name}", span=11), cost],
        [(clipped(projects[j].label, 60), projects[j].cost) for j in now[:_LIST_ROWS]],
    )
    second = sheet.table(
        row,
        [Column("May start later", span=9), cost, Column("Chance", "0%", 3)],
        [(clipped(projects[j].label, 50), projects[j].cost, later[j]) for j in likely[:_LIST_ROWS]],
        WIDTH // 2,
    )
    where = (
        f"{record.sheet_name('Plan')} lists every project, and {record.sheet_name('Policy')} what "
        "to do after each outcome."
    )
    made = f"{where} Made {record.made}.{record.notes_counted(details)}"
    sheet.page = sheet.paragraphs(max(first.end, second.end), [made], "aside")
    row = sheet.paragraphs(
        sheet.section(sheet.page + 1, "Figures behind the charts"), [REPLACED], "aside"
    )
    charted = sorted(
        problem.criteria, key=lambda c: (np.ptp(paths.results(c)) == 0, c.target is None, -c.weight)
    )[:2]
    for i, c in enumerate(charted):
        area = (top, i * WIDTH // 2, _CHART_ROWS, WIDTH // len(charted))
        sheet.charts.append(
            chart := histogram(sheet, row, area, c, paths.results(c), paths.chance, 3)
        )
        sheet.exhibits.append(Exhibit(Topic.RISKS, chart))
        row = chart.data.end + 1
    for block, title, count in (
        (first, "What starts now", now),
        (second, "What may start later", likely),
    ):
        cut = f"The first {block.height} of {len(count)}." if len(count) > block.height else ""
        sheet.exhibits += [Exhibit(Topic.ROADMAP, block, title, cut)] * bool(count)
    return sheet


def _tiles(policy: Policy, paths: Paths) -> list[Tile]:
    problem = paths.stochastic.problem
    cash, at_hand = figures.money_format(problem), figures.finite(float(paths.steps[0].at_hand[0]))
    expected = float(_chances(paths).sum(axis=0) @ [p.cost for p in problem.projects])
    chance = min(map(paths.chance_of_target, problem.targets), default=None)
    exact = (
        "proven: no policy is better" if policy.status == "optimal" else "not proven to be the best"
    )
    return [
        (
            "Projects to start now",
            Cell(len(policy.now), "tile value", "#,##0"),
            f"of {len(problem.projects):,} listed",
        ),
        (
            figures.in_money(problem, "Their cost"),
            Cell(cost_now(policy), "tile value", cash),
            "" if at_hand is None else f"with {money(at_hand)} at hand",
        ),
        (
            figures.in_money(problem, "Expected spend"),
            Cell(expected, "tile value", result_format([expected])),
            "over all periods",
        ),
        (
            "Least sure target",
            Cell("None set" if chance is None else chance, "tile value", "0%"),
            "" if chance is None else "chance that it is met",
        ),
        status_tile(policy.status, exact),
    ]


def _results(paths: Paths) -> list[Tile]:
    tiles = []
    for c in words.headline_criteria(paths.stochastic.problem)[:TILES]:
        mean, note = float(paths.chance @ paths.results(c)), "expected"
        if c.target is not None:
            note += f"; {paths.chance_of_target(c):.0%} to meet {money(c.target)}"
        tiles.append(
            (figures.short_label(c, 38), Cell(mean, "tile value", result_format([mean])), note)
        )
    return tiles


def policy_plan(policy: Policy) -> Sheet:
    """Every project, with the chance that it starts in each period."""
    sheet, paths = Sheet("Plan", [100], freeze=(4, 1)), policy.paths
    if paths is None:
        sheet.heading("Plan", "There is no policy.")
        return sheet
    problem, chances, now = paths.stochastic.problem, _chances(paths), set(policy.now)
    columns = [
        *(Column("Project", style="row wrap"), Column("Decision"), Column("Start")),
        Column(figures.in_money(problem, "Cost"), figures.money_format(problem)),
        *(Column(period.name, "0%") for period in problem.periods),
        *(
            Column(figures.with_unit(c), result_format(p.values[c.name] for p in problem.projects))
            for c in problem.criteria
        ),
    ]
    rows: list[list[CellValue | Cell]] = []
    ever = chances.sum(axis=0)
    for j in sorted(
        range(len(ever)), key=lambda j: (not problem.projects[j].started, j not in now, -ever[j])
    ):
        project = problem.projects[j]
        starts = sorted({*project.started, *[problem.now] * (j in now)})
        word = "In (started)" if project.started else "In" if starts else "Later, maybe"
        style = "row" if ever[j] else "row muted"
        rows.append(
            [
                Cell(project.name, "row wrap" if ever[j] else "row wrap muted"),
                Cell(word if ever[j] else "Out", "row good" if starts else style),
                "; ".join(problem.periods[t].name for t in starts),
                Cell(project.cost, style),
                *(
                    Cell(p or None, "starts" if t in starts else "continues" if p else style)
                    for t, p in enumerate(chances[:, j].tolist())
                ),
                *(Cell(project.values[c.name], style) for c in problem.criteria),
            ]
        )
    sheet.widths = fitted_widths(columns, rows)
    top = sheet.heading("Plan", f"Under each period, the chance that it starts then. {REPLACED}")
    sheet.filtered = sheet.table(top, columns, rows)
    total = ["To start now", None, None, cost_now(policy), *[None] * (len(columns) - 4)]
    sheet.body(sheet.filtered.end + 1, columns, [[Cell(value, "row total") for value in total]])
    return sheet
