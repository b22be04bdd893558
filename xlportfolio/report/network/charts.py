"""The Dashboard's charts. Each writes its figures below the page, and fills an area on it."""

from collections.abc import Iterable, Mapping, Sequence

from xlportfolio.models.network.audit import Usage
from xlportfolio.models.network.design import DesignFront
from xlportfolio.models.network.objectives import NOUNS
from xlportfolio.models.network.plan import NetworkPlan
from xlportfolio.models.network.remarks import capacities_used
from xlportfolio.report import styles
from xlportfolio.report.network import figures
from xlportfolio.report.network.drawing import Area, drawing
from xlportfolio.report.sheet import Axis, CellValue, Chart, Column, Dots, Plot, Series, Sheet
from xlportfolio.wording import clipped

_FEWEST_BARS, _MOST_BARS, _MOST_CASES = 3, 9, 12


class Charts:
    """Adds charts to a sheet, and stacks the tables behind them from `row` down."""

    def __init__(self, sheet: Sheet, row: int, view: figures.NetworkView) -> None:
        self._sheet, self._row, self._view = sheet, row, view

    def network(self, area: Area, plan: NetworkPlan) -> None:
        """Draw the open sites and the lanes in use."""
        plot, self._row = drawing(self._sheet, self._row, area, plan)
        self._sheet.charts.append(plot)

    def ranked(self, area: Area, title: str, unit: str, values: Mapping[str, float]) -> None:
        """Draw a bar for each value, largest first, with the small ones added together."""
        rows = sorted(values.items(), key=lambda item: -abs(item[1])) or [("(nothing)", 0.0)]
        if len(rows) > _MOST_BARS:
            rest = rows[_MOST_BARS - 1 :]
            rows[_MOST_BARS - 1 :] = [(f"{len(rest):,} others", sum(value for _, value in rest))]
        self._bars(area, title, unit, rows, figures.short_digits(value for _, value in rows))

    def by_scenario(self, area: Area, measure: figures.DesignMeasure) -> None:
        """Draw a bar for each of the first 12 scenarios that have a design."""
        cases = [design for design in self._view.study.cases if design.accounts]
        rows = [(design.name, measure.of(design)) for design in cases[:_MOST_CASES]]
        digits = figures.short_digits(value for _, value in rows)
        name = "Jobs" if measure.objective == "social" else NOUNS[measure.objective]
        cut = f" (the first {len(rows)})" if len(rows) < len(cases) else ""
        title = f"{name[0].upper()}{name[1:]} by scenario{cut}"
        self._bars(area, title, measure.title, rows, digits)

    def bottlenecks(self, area: Area, plans: Sequence[NetworkPlan]) -> None:
        """Draw the capacities nearest to full, or if there are few, the sites that send most."""
        values = _peaks(each for plan in plans for each in capacities_used(plan).items())
        title, digits = "Capacity used", "0%"
        if len(values) < _FEWEST_BARS:
            sent = (each for plan in plans for each in Usage(plan).sent.items())
            values = _peaks((plans[0].network.sites[i].name, amount) for (i, _), amount in sent)
            title, digits = "Units sent", figures.short_digits(values.values())
        rows = sorted(values.items(), key=lambda item: -item[1])[:14] or [("(nothing)", 0.0)]
        if len(rows) < len(values):
            title += f" ({len(rows)} of {len(values):,})"
        when = "In the busiest period" + (" of any scenario" if len(plans) > 1 else "")
        self._bars(area, title, when, rows, digits, room=44)

    def front(self, area: Area, front: DesignFront, other: str) -> None:
        """Plot `other` against the first objective, and mark the design nearest the ideal."""
        method = front.designs[0].goal.method
        x, y = (self._view.measure(each, method) for each in (front.objectives[0], other))
        columns = [
            Column("Point", span=6),
            Column(x.title, x.format, 4),
            Column(y.title, y.format, 4),
        ]
        marked = front.designs[front.nearest or 0]
        rows: list[list[CellValue]] = [
            [d.name, x.of(d), y.of(d)] for d in sorted(front.designs, key=lambda d: d is marked)
        ]
        block = self._sheet.table(self._row, columns, rows)
        self._row = block.end + 1
        others, nearest = block.first(len(rows) - 1), block.part(len(rows) - 1, 1)
        axes = (Axis(m.title, _fine_digits([m.of(d) for d in front.designs])) for m in (x, y))
        self._sheet.charts.append(
            Plot(
                f"The front: {NOUNS[other]} against {NOUNS[x.objective]}",
                "Each efficient design, with the one nearest the ideal marked.",
                (
                    Dots("Efficient design", others, 1, 2, styles.BLUE),
                    Dots(
                        self._view.nearest.capitalize(),
                        nearest,
                        1,
                        2,
                        styles.ORANGE,
                        "diamond",
                        10,
                        labels=0,
                    ),
                ),
                next(axes),
                next(axes),
                area,
            )
        )

    def _bars(
        self,
        area: Area,
        title: str,
        unit: str,
        rows: list[tuple[str, float]],
        digits: str,
        room: int = 24,
    ) -> None:
        shown = "0%" if digits == "0%" else figures.digits(value for _, value in rows)
        columns = [Column(title, span=9), Column(unit, shown, 6)]
        # The figure of a bar below 0 stands at its left, where it would run into the name.
        padding = "\xa0" * 12
        named = ((clipped(name, room) + (padding if v < 0 else ""), v) for name, v in rows)
        block = self._sheet.table(self._row, columns, named)
        self._row = block.end + 1
        series = (Series(1, styles.BLUE, labels=digits),)
        self._sheet.charts.append(
            Chart("bar", title, f"{title}: {unit}.", block, series, "", unit, digits, area)
        )


def _peaks(amounts: Iterable[tuple[str, float]]) -> dict[str, float]:
    """The largest amount of each name."""
    peaks: dict[str, float] = {}
    for name, amount in amounts:
        peaks[name] = max(peaks.get(name, 0.0), amount)
    return peaks


def _fine_digits(values: list[float]) -> str:
    """Short figures, unless the ticks of so narrow a range would all read the same."""
    wide = max(values) - min(values) > 0.06 * max(map(abs, values))
    return figures.short_digits(values) if wide else figures.digits(values)
