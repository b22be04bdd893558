"""The Dashboard's charts. Each writes its figures below the page, and fills an area on it."""

from collections.abc import Mapping

from xlportfolio.report import styles
from xlportfolio.report.network import figures
from xlportfolio.report.network.drawing import Area, drawing
from xlportfolio.report.sheet import Axis, CellValue, Chart, Column, Dots, Plot, Series, Sheet
from xlportfolio.supply_chain.audit import Usage
from xlportfolio.supply_chain.design import Front
from xlportfolio.supply_chain.objectives import NOUNS
from xlportfolio.supply_chain.plan import Plan
from xlportfolio.wording import clipped

_MOST_BARS = 9


class Charts:
    def __init__(self, sheet: Sheet, row: int, view: figures.View) -> None:
        self._sheet, self._row, self._view = sheet, row, view

    def network(self, area: Area, plan: Plan) -> None:
        plot, self._row = drawing(self._sheet, self._row, area, plan)
        self._sheet.charts.append(plot)

    def ranked(self, area: Area, title: str, unit: str, values: Mapping[str, float]) -> None:
        """Largest first, with the small ones added together."""
        rows = sorted(values.items(), key=lambda item: -abs(item[1])) or [("(nothing)", 0.0)]
        if len(rows) > _MOST_BARS:
            rest = rows[_MOST_BARS - 1 :]
            rows[_MOST_BARS - 1 :] = [(f"{len(rest):,} others", sum(value for _, value in rest))]
        self._bars(area, title, unit, rows, figures.short_digits(value for _, value in rows))

    def by_scenario(self, area: Area, measure: figures.Measure) -> None:
        cases = [design for design in self._view.study.cases if design.accounts][:12]
        rows = [(design.name, measure.of(design)) for design in cases]
        digits = figures.short_digits(value for _, value in rows)
        name = "Jobs" if measure.objective == "social" else NOUNS[measure.objective]
        self._bars(area, f"{name[0].upper()}{name[1:]} by scenario", measure.title, rows, digits)

    def busiest(self, area: Area, plan: Plan) -> None:
        """The open sites that come nearest their capacity, or else those that send most."""
        sites, sent = plan.network.sites, Usage(plan).sent
        peaks: dict[int, float] = {}
        for (i, _), amount in sent.items():
            peaks[i] = max(peaks.get(i, 0.0), amount)
        shares = {i: peak / sites[i].capacity for i, peak in peaks.items()}
        limited = any(shares.values())
        values = {i: v for i, v in (shares if limited else peaks).items() if v}
        order = sorted(values, key=lambda i: -values[i])[:16]
        rows = [(sites[i].name, values[i]) for i in order] or [("(nothing)", 0.0)]
        title = "Capacity used" if limited else "Units sent"
        title += f" ({len(rows)} of {len(values)} sites)" * (len(rows) < len(values))
        digits = "0%" if limited else figures.short_digits(values.values())
        self._bars(area, title, "In the site's busiest period", rows, digits)

    def front(self, area: Area, front: Front, other: str) -> None:
        method = front.designs[0].goal.method
        x, y = (self._view.measure(each, method) for each in (front.objectives[0], other))
        columns = [
            Column("Point", span=6),
            Column(x.title, x.format, 4),
            Column(y.title, y.format, 4),
        ]
        rows: list[list[CellValue]] = [[d.name, x.of(d), y.of(d)] for d in front.designs]
        block = self._sheet.table(self._row, columns, rows)
        self._row = block.end + 1
        nearest = block.part(front.nearest or 0, 1)
        axes = (Axis(m.title, _fine_digits([m.of(d) for d in front.designs])) for m in (x, y))
        self._sheet.charts.append(
            Plot(
                f"The front: {NOUNS[other]} against {NOUNS[x.objective]}",
                "Each efficient design, with the one nearest the ideal marked.",
                (
                    Dots("Efficient design", block, 1, 2, styles.BLUE),
                    Dots("Nearest the ideal", nearest, 1, 2, styles.ORANGE, "diamond", 11),
                ),
                next(axes),
                next(axes),
                area,
            )
        )

    def _bars(
        self, area: Area, title: str, unit: str, rows: list[tuple[str, float]], digits: str
    ) -> None:
        shown = "0%" if digits == "0%" else figures.digits(value for _, value in rows)
        columns = [Column(title, span=6), Column(unit, shown, 6)]
        block = self._sheet.table(self._row, columns, ((clipped(n, 24), v) for n, v in rows))
        self._row = block.end + 1
        series = (Series(1, styles.BLUE, labels=digits),)
        self._sheet.charts.append(
            Chart("bar", title, f"{title}: {unit}.", block, series, "", unit, digits, area)
        )


def _fine_digits(values: list[float]) -> str:
    """Short figures, unless the ticks of so narrow a range would all read the same."""
    wide = max(values) - min(values) > 0.06 * max(map(abs, values))
    return figures.short_digits(values) if wide else figures.digits(values)
