"""The Hot spots and Details sheets: where cost and impact arise, and how the result was made."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from xlportfolio.models.network.accounts import COST_ITEMS, Accounts
from xlportfolio.models.network.design import Design
from xlportfolio.report.network import figures
from xlportfolio.report.record import REPLACED, Record
from xlportfolio.report.sheet import Cell, CellValue, Column, Sheet

_Line = list[CellValue | Cell]
_FIRST, _EACH = 34.0, 17.0
_MOST_CASES = 12


def hot_spots_sheet(view: figures.NetworkView, record: Record) -> Sheet:
    """The Hot spots sheet: cost by activity, and impact by activity and category, per scenario."""
    every = [design for design in view.study.cases if design.accounts]
    cases = every[:_MOST_CASES]
    footprints, main = view.study.brief.network.footprints, view.study.main
    width = max(len(cases), len(figures.ACTIVITIES) + 1 if footprints.methods else 4)
    sheet = Sheet("Hot spots", [_FIRST, *[_EACH] * width], upright=width < 8)
    about = "Where cost and impact arise, with the largest in orange."
    if len(cases) < len(every):
        about += f" These are the first {len(cases)} of {len(every):,} cases."
    if not cases:
        about = f"There is no design: see {record.sheet_name('Dashboard')}."
    row = sheet.heading("Hot spots", f"{about} {REPLACED}")
    if not cases:
        return sheet
    row = _compared(
        sheet, row, view.money("Cost by activity"), cases, COST_ITEMS, lambda a: a.costs
    )
    for method in footprints.methods:
        for title, names, split in (
            ("activity", list(figures.ACTIVITIES.values()), figures.by_activity),
            ("category", figures.category_names(footprints), figures.by_category),
        ):
            if len(names) > 1:
                by = partial(split, method=method)
                row = _compared(sheet, row, f"Impact by {title}: {method}", cases, names, by)
    if main.accounts and main.accounts.emissions:
        _inventory(sheet, row, main.name, main.accounts)
    return sheet


def _compared(
    sheet: Sheet,
    row: int,
    title: str,
    cases: Sequence[Design],
    names: Sequence[str],
    split: Callable[[Accounts], Mapping[str, float]],
) -> int:
    """A column for each design, with its largest item marked. A single design gets shares too."""
    splits = [split(design.accounts) for design in cases if design.accounts]
    digits = figures.digits(value for each in splits for value in each.values())
    columns = [Column("Item", style="row wrap"), *(Column(design.name, digits) for design in cases)]
    rows: list[_Line] = []
    for name in (name for name in names if any(name in each for each in splits)):
        largest = (each.get(name) == max(each.values(), default=0.0) for each in splits)
        looks = ("row bad" if hot else "row" for hot in largest)
        rows.append([name, *(Cell(each.get(name), next(looks)) for each in splits)])
    totals = [sum(each.values()) for each in splits]
    rows.append([Cell(value, "row total") for value in ("Total", *totals)])
    if len(splits) == 1 and totals[0] > 0:
        columns.append(Column("Share", "0.0%"))
        for line in rows[:-1]:
            line.append(splits[0][str(line[0])] / totals[0])
        rows[-1].append(Cell(1.0, "row total"))
    return sheet.table(sheet.section(row, title), columns, rows).end + 1


def _inventory(sheet: Sheet, row: int, name: str, accounts: Accounts) -> None:
    emissions = accounts.emissions
    activities = [a for a in figures.ACTIVITIES if any(key[0] == a for key in emissions)]
    titles = [*(figures.ACTIVITIES[activity] for activity in activities), "Total"]
    rows: list[_Line] = []
    for c, category in enumerate(accounts.plan.network.footprints.categories):
        amounts = [emissions.get((activity, c), 0.0) for activity in activities]
        digits = figures.digits(amounts)
        rows.append([category, *(Cell(each, "row", digits) for each in (*amounts, sum(amounts)))])
    columns = [
        Column("Category", style="row wrap"),
        *(Column(title, "General") for title in titles),
    ]
    sheet.table(sheet.section(row, f"{name}: each category in its own unit"), columns, rows)


def details_sheet(
    view: figures.NetworkView, record: Record, settings: Sequence[tuple[str, str, str]]
) -> Sheet:
    """The Details sheet: the main design's cash flows and CO2 allowances, the settings and notes.

    `settings` holds each setting's name, its value, and where that came from.
    """
    main, network = view.study.main, view.study.brief.network
    sheet = Sheet("Details", [26, *[14.5] * 8], upright=True)
    row = sheet.heading("Details", f"{view.aim(main)}. {REPLACED}")
    facts: list[tuple[str, CellValue | Cell]] = [
        ("Status", f"{main.status} ({view.proof(main)})"),
    ]
    if main.accounts:
        row = _cash_flows(sheet, row, view, main.accounts)
        if network.footprints.carbon is not None:
            row = _allowances(sheet, row, main.accounts)
        plan = "plan of each scenario" if view.study.brief.shared else "plan"
        checked = f"Balances, limits and objectives were worked out again from the reported {plan}."
        facts.append(("Checked", checked))
    columns = [
        Column("Setting"),
        Column("Value", span=3),
        Column("From", span=5, style="row muted"),
    ]
    row = sheet.table(sheet.section(row, "Settings"), columns, settings).end + 1
    return record.close(sheet, row, facts)


def _cash_flows(sheet: Sheet, row: int, view: figures.NetworkView, accounts: Accounts) -> int:
    parts: dict[str, Callable[[int], float]] = {
        "Revenue": accounts.revenue.__getitem__,
        "Running costs": accounts.spent,
        "Depreciation": accounts.depreciation,
        "Tax": accounts.tax,
        "Salvage": accounts.salvage,
        "Cash flow": accounts.cash_flow,
        "Present value": accounts.present_value,
    }
    periods = accounts.plan.network.periods
    lines: list[list[float]] = [[part(t) for part in parts.values()] for t in range(len(periods))]
    digits = figures.digits(value for line in lines for value in line)
    blanks = [None] * (len(parts) - 2)
    rows: list[_Line] = [
        ["Investment", *blanks, 0 - accounts.investment, 0 - accounts.investment],
    ]
    rows += [[period.name, *line] for period, line in zip(periods, lines, strict=True)]
    rows.append([Cell(value, "row total") for value in ("NPV", *blanks, None, accounts.npv)])
    columns = [Column("Period"), *(Column(title, digits) for title in parts)]
    return sheet.table(sheet.section(row, view.money("Cash flows")), columns, rows).end + 1


def _allowances(sheet: Sheet, row: int, accounts: Accounts) -> int:
    digits = figures.digits(accounts.carbon)
    columns = [
        Column("Period"),
        *(Column(title, digits) for title in ("Emitted", "Granted", "Bought", "Sold")),
    ]
    rows = (
        (
            p.name,
            emitted,
            p.allowances,
            max(emitted - p.allowances, 0),
            max(p.allowances - emitted, 0),
        )
        for p, emitted in zip(accounts.plan.network.periods, accounts.carbon, strict=True)
    )
    return sheet.table(sheet.section(row, "CO2 allowances"), columns, rows).end + 1
