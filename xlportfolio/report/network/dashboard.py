"""The Dashboard: a design on one page, beside its scenarios, or why there is none."""

from xlportfolio.models.network.accounts import Accounts
from xlportfolio.models.network.objectives import COST, IMPACT, NOUNS, NPV
from xlportfolio.models.network.regret import Hindsight
from xlportfolio.report.formats import rough
from xlportfolio.report.network import figures, regret
from xlportfolio.report.network.charts import Charts
from xlportfolio.report.network.drawing import Area
from xlportfolio.report.record import REPLACED, Record
from xlportfolio.report.sheet import Cell, CellValue, Column, Exhibit, Sheet, Tile, Topic
from xlportfolio.report.tiles import STATUS_WORDS, tile_row
from xlportfolio.wording import clipped, counted, listing, number

_WIDTH = 30
_TALL, _SHORT = 30, 14
"""The rows of the drawing, and of a bar chart."""
_MOST_CASES, _ON_A_SLIDE = 12, 10


def dashboard(view: figures.NetworkView, record: Record) -> Sheet:
    """The Dashboard sheet: the main design's figures, map and scenarios, or why there is none."""
    sheet = Sheet("Dashboard", [5.2] * _WIDTH, upright=True)
    study = view.study
    main, accounts = study.main, study.main.accounts
    if accounts is None:
        title = (
            (
                "No one design serves every scenario"
                if study.brief.shared
                else "No design keeps every limit"
            )
            if main.status == "infeasible"
            else "No design was found in time"
        )
        row = sheet.heading(title, f"{view.aim(main)}. Made {record.made}. {REPLACED}")
        _cases(sheet, sheet.paragraphs(row, main.reasons, "warning") + 1, view, record)
        return sheet
    details = f"under {record.sheet_name('Details')}"
    sheet.headline("Network design", _decision(view, accounts))
    top = tile_row(sheet, _tiles(view, accounts), record.banner(details))
    spots = sheet.gap(top + _TALL)
    compared = row = sheet.gap(spots + _SHORT)
    compare = sum(design.accounts is not None for design in study.cases) > 1
    row = _cases(sheet, sheet.gap(row + _SHORT) if compare else row, view, record)
    made = f"{view.aim(main)}. Made {record.made}.{record.notes_counted(details)}"
    sheet.page = sheet.paragraphs(row, [made], "aside")

    row = sheet.section(sheet.page + 2, "Figures behind the charts")
    charts = Charts(sheet, sheet.paragraphs(row, [REPLACED], "aside"), view)
    left = 17
    if study.front and study.front.designs:
        others = study.front.objectives[1:]
        height = _TALL // len(others)
        for k, other in enumerate(others):
            charts.front((top + k * height, left, height, _WIDTH - left), study.front, other)
    else:
        charts.bottlenecks((top, left, _TALL, _WIDTH - left), figures.plans_of(main))
    _hot_spots(charts, spots, view, accounts)
    if compare:
        for area, measure in zip(_across(compared, len(view.pillars)), view.pillars, strict=True):
            charts.by_scenario(area, measure)
    if accounts.plan.open:
        charts.network((top, 0, _TALL, left), accounts.plan)
        sheet.charts.insert(0, sheet.charts.pop())
    sheet.exhibits[:0] = [Exhibit(Topic.OTHER, c) for c in sheet.charts if c.area[0] < compared]
    return sheet


def _decision(view: figures.NetworkView, accounts: Accounts) -> str:
    main, opened = view.study.main, len(figures.open_sites(accounts.plan))
    shown = [m for m in view.measures if m.method in (None, main.goal.method)][:3]
    gives = listing(f"{m.title} {number(rough(m.of(main)))}" for m in shown)
    if not (hindsight := view.study.hindsight):
        return f"Open {counted(opened, 'site')}. That gives {gives}."
    when = "On average" if main.outcomes else f"In {main.name},"
    return (
        f"Open {counted(opened, 'site')} for all scenarios. {when} that gives {gives}. "
        f"{regret.flexibility(view, hindsight)}"
    )


def _across(row: int, count: int) -> list[Area]:
    width = _WIDTH // count
    return [(row, k * width, _SHORT, width) for k in range(count)]


def _hot_spots(charts: Charts, row: int, view: figures.NetworkView, accounts: Accounts) -> None:
    bars = [("Cost by activity", view.money("Cost"), accounts.costs)]
    if method := view.study.main.goal.method:
        unit = view.measure(IMPACT, method).title
        bars.append(("Impact by activity", unit, figures.by_activity(accounts, method)))
        if len(accounts.plan.network.footprints.categories) > 1:
            bars.append(("Impact by category", unit, figures.by_category(accounts, method)))
    for area, bar in zip(_across(row, len(bars)), bars, strict=True):
        charts.ranked(area, *bar)


def _tiles(view: figures.NetworkView, accounts: Accounts) -> list[Tile]:
    main, network = view.study.main, accounts.plan.network
    notes = {
        COST: f"over {counted(len(network.periods), 'period')}"
        + (", with investment" if accounts.investment else ""),
        NPV: f"after investing {accounts.investment:,.0f}" if accounts.investment else "",
        IMPACT: "less is better",
    }
    jobs = f"{sum(accounts.jobs.values()):,.0f} jobs before weighting"
    tiles = [
        (m.title, Cell(m.of(main), "tile value", m.format), notes.get(m.objective, jobs))
        for m in view.measures
        if m.method in (None, main.goal.method)
    ]
    candidates = sum(site.kind != "market" for site in network.sites)
    opened = Cell(len(figures.open_sites(accounts.plan)), "tile value", "#,##0")
    status = Cell(
        STATUS_WORDS[main.status],
        "tile value"
        if main.status == "optimal" or not figures.cut_short(view.study)
        else "tile alert",
    )
    if hindsight := view.study.hindsight:
        expected, noun = hindsight.expected, NOUNS[hindsight.objective]
        value = "Not known" if expected.value is None else expected.value
        cell = Cell(value, "tile value", figures.digits([expected.value]))
        note = f"expected regret, in {noun}" if expected.proven else regret.amount(expected)
        tiles.append((view.in_its_unit("Cost of flexibility", hindsight.objective), cell, note))
    return [
        *tiles,
        ("Sites open", opened, f"of {candidates:,}"),
        ("Status", status, view.proof(main)),
    ]


def _cases(sheet: Sheet, row: int, view: figures.NetworkView, record: Record) -> int:
    """Write the table of scenarios, if there are any, and return the first free row."""
    cases, measures = view.study.cases, view.pillars
    if len(cases) < 2 or (view.study.brief.shared and not view.study.hindsight):
        return row
    if view.study.hindsight:
        return _outcomes(sheet, row, view, view.study.hindsight, record)
    columns = [
        Column("Scenario", span=7),
        Column("Aim", span=_WIDTH - 12 - 3 * len(measures), style="row wrap"),
        *(Column(m.title, m.format, 3) for m in measures),
        Column("Sites open", "#,##0", 2),
        Column("Status", span=3),
    ]
    rows: list[list[CellValue | Cell]] = [
        [
            Cell(clipped(d.name, 42), "row strong" if d.name == view.study.main.name else "row"),
            figures.goal_words(view, d),
            *(m.of(d) if d.accounts else None for m in measures),
            len(figures.open_sites(d.accounts.plan)) if d.accounts else None,
            Cell(STATUS_WORDS[d.status], "row" if d.accounts else "row bad", indent=1),
        ]
        for d in cases[:_MOST_CASES]
    ]
    end = _shown_table(sheet, row, columns, rows, len(cases))
    if len(cases) > _MOST_CASES or not all(design.accounts for design in cases):
        where = (
            f"The {record.sheet_name('Designs')} sheet has every scenario, and why one "
            "has no design."
        )
        end = sheet.paragraphs(end, [where], "aside")
    return end


def _shown_table(
    sheet: Sheet, row: int, columns: list[Column], rows: list[list[CellValue | Cell]], count: int
) -> int:
    """Write a table of `count` scenarios, which gets a slide too, and return the first free row."""
    block = sheet.table(row, columns, rows)
    if count > _MOST_CASES:
        shown, remark = block.first(_ON_A_SLIDE), f"The first {_ON_A_SLIDE} of {count:,}."
    else:
        shown, remark = block, ""
    sheet.exhibits.append(Exhibit(Topic.OTHER, shown, "The scenarios side by side", remark))
    return block.end


def _outcomes(
    sheet: Sheet, row: int, view: figures.NetworkView, hindsight: Hindsight, record: Record
) -> int:
    """Write how a shared design does in each scenario, and return the first free row."""
    (shared, *outcomes), measures = view.study.cases, view.pillars
    regrets = {shared.name: hindsight.expected, **hindsight.regrets}
    columns = [
        Column("Scenario", span=6),
        Column("Changes", span=_WIDTH - 13 - 3 * len(measures), style="row wrap"),
        Column("Probability", "0.0%", 3),
        *(Column(m.title, m.format, 3) for m in measures),
        Column(
            regret.title(view, hindsight, f"Regret, in {NOUNS[hindsight.objective]}"),
            figures.digits(each.value for each in regrets.values()),
            4,
        ),
    ]
    rows: list[list[CellValue | Cell]] = [
        [
            Cell(clipped(d.name, 36), "row strong" if d.name == view.study.main.name else "row"),
            *(figures.goal_words(view, d), view.study.brief.probabilities[d.name]),
            *(*(m.of(d) for m in measures), regrets[d.name].value),
        ]
        for d in outcomes[:_MOST_CASES]
    ]
    total = (shared.name, None, 1.0, *(m.of(shared) for m in measures), hindsight.expected.value)
    rows.append([Cell(value, "row total") for value in total])
    end = _shown_table(sheet, row, columns, rows, len(outcomes))
    note = (
        "Regret is how much better a scenario would do with a design made for it alone. The "
        f"{record.sheet_name('Regret')} sheet has every scenario, and what would differ."
    )
    return sheet.paragraphs(end, [note], "aside")
