"""The Comparison sheet: designs side by side, as in the pulp-and-paper study of Mota et al."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from xlportfolio.models.network.accounts import Accounts
from xlportfolio.models.network.objectives import IMPACT
from xlportfolio.models.network.plan import NetworkPlan
from xlportfolio.models.network.remarks import certified_shares, own_shares
from xlportfolio.report import styles
from xlportfolio.report.network import figures
from xlportfolio.report.record import REPLACED
from xlportfolio.report.sheet import Cell, CellValue, Chart, Column, Exhibit, Series, Sheet, Topic
from xlportfolio.wording import clipped

_ACROSS = 12
"""Designs side by side. Further ones get a table of their own, below."""
_MOST_COLUMNS, _CHART_ROWS = 24, 20
_SHADES = "Dark blue marks where the designs differ, and pale blue what they all have."
_COLOURS = dict(zip(figures.ACTIVITIES.values(), styles.GROUPS, strict=False))


@dataclass(frozen=True)
class _Case:
    name: str
    accounts: Accounts


def comparison_sheets(view: figures.NetworkView) -> list[Sheet]:
    """The Comparison sheet, if there are two designs to compare, or one has shares to show."""
    study, cases = view.study, _cases(view)
    shares = {
        "Certified share of what is bought": certified_shares,
        "Share that is made, and not bought": own_shares,
    }
    shares = {title: of for title, of in shares.items() if cases and of(cases[0].accounts.plan)}
    if len(cases) < 2 and not shares:
        return []
    designs, title = cases, "Sites and technologies"
    if study.hindsight:
        own = (_Case(n, d.accounts) for n, d in study.hindsight.designs.items() if d.accounts)
        designs = [_Case("Shared design", cases[0].accounts), *own]
        title += ": the shared design, and the best that was found for each scenario alone"
    across = max(min(len(cases), _ACROSS), len(figures.ACTIVITIES) + 1)
    sheet = Sheet("Comparison", [38, *[14.0] * across], upright=across < 9)
    row = sheet.heading("Comparison", f"The designs side by side. {REPLACED}")
    row = _grid(sheet, sheet.section(row, title), designs)
    under = ", with the shared design" if study.hindsight else ""
    for title, of in shares.items():
        row = _shares(sheet, sheet.section(row, title + under), cases, of)
    for method in study.brief.network.footprints.methods if len(cases) > 1 else ():
        unit = view.measure(IMPACT, method).title
        row = _impacts(sheet, sheet.section(row, unit + under), cases, method, unit)
    sheet.exhibits += [
        Exhibit(Topic.OTHER, chart, f"{chart.title}, side by side") for chart in sheet.charts[:1]
    ]
    return [sheet]


def _cases(view: figures.NetworkView) -> list[_Case]:
    """The base case and the scenarios, or with no scenarios the points of the front."""
    study = view.study
    designs = study.front.designs if study.front and not study.brief.scenarios else study.cases
    return [_Case(design.name, design.accounts) for design in designs if design.accounts]


def _in_groups(cases: Sequence[_Case]) -> Iterator[Sequence[_Case]]:
    return (cases[k : k + _ACROSS] for k in range(0, len(cases), _ACROSS))


def _grid(sheet: Sheet, row: int, cases: Sequence[_Case]) -> int:
    """A row for each site and technology that some design has: first those on which they differ."""
    had = {case: figures.choices(case.accounts.plan) for case in cases}
    places = {name: at for names in had.values() for name, at in names.items()}
    agreed = {name for name in places if all(name in names for names in had.values())}
    names = sorted(places, key=lambda name: (name in agreed, places[name]))
    for group in _in_groups(cases):
        columns = [Column("In use", style="row wrap"), *(Column(c.name, "0") for c in group)]
        rows: list[list[CellValue | Cell]] = []
        for name in names:
            mark = Cell("yes", "continues" if name in agreed else "starts")
            rows.append([name, *(mark if name in had[case] else None for case in group)])
        opened = (len(figures.open_sites(case.accounts.plan)) for case in group)
        total: list[CellValue] = ["Sites open", *opened]
        rows.append([Cell(value, "row total") for value in total])
        block = sheet.table(row, columns, rows)
        if len(cases) > 1 and group[0] is cases[0]:
            cut = f" The first {_ACROSS} of {len(cases):,} designs." if cases[_ACROSS:] else ""
            sheet.exhibits.append(
                Exhibit(Topic.OTHER, block, "Sites and technologies by design", _SHADES + cut)
            )
        row = block.end + 1
    if len(cases) < 2:
        return row
    return sheet.paragraphs(row - 1, [_SHADES], "aside") + 1


def _shares(
    sheet: Sheet,
    row: int,
    cases: Sequence[_Case],
    of: Callable[[NetworkPlan], Mapping[str, float | None]],
) -> int:
    for group in _in_groups(cases):
        shares = [of(case.accounts.plan) for case in group]
        columns = [Column("Product", style="row wrap"), *(Column(c.name, "0.0%") for c in group)]
        rows = ([product, *(each[product] for each in shares)] for product in shares[0])
        row = sheet.table(row, columns, rows).end + 1
    return row


def _impacts(sheet: Sheet, row: int, cases: Sequence[_Case], method: str, unit: str) -> int:
    """A stacked column for each case, with credits below the axis, and its figures under it."""
    splits = [figures.by_activity(case.accounts, method) for case in cases]
    names = [name for name in _COLOURS if any(name in split for split in splits)]
    digits = figures.digits(value for split in splits for value in split.values())
    columns = [Column("Case"), *(Column(name, digits) for name in (*names, "Total"))]
    rows: list[list[CellValue | Cell]] = [
        [
            clipped(case.name, 36),
            *(split.get(name, 0.0) for name in names),
            Cell(sum(split.values()), "row strong"),
        ]
        for case, split in zip(cases, splits, strict=True)
    ]
    block = sheet.table(row + _CHART_ROWS + 1 if names else row, columns, rows)
    if names:
        first = f" (the first {_MOST_COLUMNS})" if len(cases) > _MOST_COLUMNS else ""
        sheet.charts.append(
            Chart(
                "column",
                f"Impact by activity{first}" + (f": {names[0]}" if len(names) == 1 else ""),
                f"{unit} by activity, with a column for each case.",
                block.first(_MOST_COLUMNS),
                tuple(Series(k, _COLOURS[name]) for k, name in enumerate(names, 1)),
                "",
                unit,
                figures.short_digits(sum(map(abs, split.values())) for split in splits),
                (row, 0, _CHART_ROWS, len(sheet.widths)),
                stacked=True,
            )
        )
    return block.end + 1
