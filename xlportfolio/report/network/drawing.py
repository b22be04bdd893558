"""The network as an XY chart in points, whose outlines, lanes, sites and labels are all series."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Literal

from xlportfolio.models.network.plan import NetworkPlan
from xlportfolio.report import styles
from xlportfolio.report.network.figures import digits
from xlportfolio.report.network.layout.labels import (
    Placed,
    Point,
    SiteLabel,
    place_labels,
    text_width,
)
from xlportfolio.report.network.layout.scene import Route, Scene, links_of, scene_of
from xlportfolio.report.sheet import Axis, Block, CellValue, Column, Dots, Plot, Sheet
from xlportfolio.wording import clipped, number

Area = tuple[int, int, int, int]
_Marker = Literal["circle", "square", "diamond", "triangle"]

_KINDS: dict[str, tuple[str, _Marker, int, str]] = {
    "market": ("Market", "circle", 5, styles.INK),
    "hub": ("Hub", "diamond", 8, styles.PURPLE),
    "supplier": ("Supplier", "triangle", 8, styles.GREEN),
    "warehouse": ("Warehouse", "square", 8, styles.BLUE),
    "factory": ("Factory", "square", 10, styles.AMBER),
}
"""The later a kind, the sooner its sites get room for their names."""
_UNUSED_SIZE = 5
_MODES = (styles.SKY, styles.PURPLE, styles.GREEN, styles.AMBER, styles.NAVY, styles.GREY)
_OUTLINES = {"coast": ("#A9B3BF", 0.75), "border": ("#D3D9E0", 0.75)}
_WIDTHS = (0.75, 1.75, 3.25)
_MOST_LINKS, _MOST_LABELS = 300, 120
_TITLE, _KEY, _EDGE = 32.0, 20.0, 6.0
"""The heights of the title and of the key under the map, and the margin beside it."""


def drawing(sheet: Sheet, row: int, area: Area, plan: NetworkPlan) -> tuple[Plot, int]:
    """The chart, whose figures are written at `row`, and the first free row below those."""
    every = links_of(plan)
    links = dict(sorted(every.items(), key=lambda item: -item[1])[:_MOST_LINKS])
    modes = sorted({link.mode for link in links}, key=lambda name: (name is None, name))
    width, height = sheet.points(area)
    kinds = {site.kind for site in plan.network.sites}
    legend = _legend_height([*map(_mode_title, modes), *kinds, "Not used"], width)
    size = width - 2 * _EDGE, height - _TITLE - _KEY - legend
    scene, pen = scene_of(plan, every, size), _Pen(sheet, row)
    bounds = _class_bounds(list(links.values()))

    _flows(pen, plan, scene, links, modes, bounds)
    _sites(pen, plan, scene)
    labels = _labels(plan, scene, every, links, size)
    key = _key(pen, scene, bounds, size[0])
    pen.lines("Leader lines", [p.leader for p in labels.values() if p.leader], styles.GREY, 0.5)
    pen.texts("Names", [line for p in labels.values() for line in p.names], styles.INK)
    pen.texts(
        "Figures", [*(line for p in labels.values() for line in p.figures), *key], styles.GREY
    )
    drawn = len(pen.series)
    for kind, lines in (scene.projection.outlines() if scene.projection else {}).items():
        pen.lines(f"{kind.title()}s, from Natural Earth", lines, *_OUTLINES[kind])
    plot = Plot(
        _title(scene, len(every), len(labels)),
        "The open sites, joined by the lanes that carry goods. Units are totals over all periods.",
        (*pen.series[drawn:], *pen.series[:drawn]),
        Axis(least=0, most=size[0], hidden=True),
        Axis(least=-_KEY, most=size[1], hidden=True),
        area,
        canvas=(_EDGE, _TITLE, size[0], size[1] + _KEY),
    )
    return plot, pen.row


class _Pen:
    """Writes the table behind each series, one under another."""

    def __init__(self, sheet: Sheet, row: int) -> None:
        self._sheet, self.row = sheet, row
        self.series: list[Dots] = []

    def table(self, title: str, rows: Iterable[Sequence[CellValue]], *more: Column) -> Block:
        """Each row has a name and a point, and a figure for each further column."""
        place = (Column(f"{word} (points)", "0.0", 3) for word in ("Across", "Up"))
        block = self._sheet.table(self.row, (Column(title, span=6), *place, *more), rows)
        self.row = block.end + 1
        return block

    def lines(
        self, title: str, lines: Iterable[Iterable[Iterable[float]]], colour: str, width: float
    ) -> None:
        """Lines with no names, in unmerged cells, as there may be thousands."""
        rows: list[list[CellValue]] = []
        for line in lines:
            rows.extend([round(float(at), 1) for at in point] for point in line)
            rows.append([None, None])
        if rows:
            top = self._sheet.paragraphs(self.row, [f"{title} (points)"], "aside")
            block = self._sheet.table(top, (Column("x", "0"), Column("y", "0")), rows[:-1])
            self.row = block.end + 1
            self.series.append(
                Dots(title, block, 0, 1, colour, "none", line=width, in_legend=False)
            )

    def texts(self, title: str, lines: Sequence[tuple[str, Point]], colour: str) -> None:
        """Lines of text, each centred on its point."""
        if lines:
            block = self.table(title, ([text, *at] for text, at in lines))
            dots = Dots(title, block, 1, 2, colour, "none", labels=0, in_legend=False)
            self.series.append(replace(dots, lettering=True))


def _mode_title(mode: str | None) -> str:
    return "Returns" if mode is None else clipped(mode or "Flow", 20)


def _legend_height(entries: list[str], width: float) -> float:
    """Its entries stand in columns that are all as wide as the widest."""
    across = max(0.9 * width // (max(text_width(entry, 9) for entry in entries) + 36), 1)
    return min(math.ceil(len(entries) / across) * 15 + 10, 130)


def _class_bounds(amounts: list[float]) -> list[float]:
    """Up to two round amounts that part the thin lines from the thick."""
    if not amounts:
        return []
    bounds = {_round_below(max(amounts) * share) for share in (0.2, 0.7)}
    return sorted(bound for bound in bounds if bound > min(amounts))


def _round_below(amount: float) -> float:
    power = 10.0 ** math.floor(math.log10(amount))
    return max((power * step for step in (2, 5) if power * step <= amount), default=power)


def _flows(
    pen: _Pen,
    plan: NetworkPlan,
    scene: Scene,
    links: dict[Route, float],
    modes: list[str | None],
    bounds: list[float],
) -> None:
    """A series for each mode and width of line, of which the legend has one for each mode."""
    carried = Column("Carried (units)", digits(links.values()), 4)
    for k, mode in enumerate(modes):
        by_width: dict[float, list[list[CellValue]]] = {}
        for link, units in links.items():
            if link.mode == mode:
                rows = by_width.setdefault(_WIDTHS[sum(units >= b for b in bounds)], [])
                ends = [(link.source, None), (link.target, units)]
                # LibreOffice drops a line that starts where the one before it ended.
                if rows and tuple(rows[-2][1:3]) == scene.open[link.source]:
                    ends.reverse()
                rows += [[plan.network.sites[i].name, *scene.open[i], q] for i, q in ends]
                rows.append([None] * 4)
        title = _mode_title(mode)
        colour = styles.ORANGE if mode is None else _MODES[k % len(_MODES)]
        for place, (width, rows) in enumerate(by_width.items()):
            block = pen.table(title, rows[:-1], carried)
            dots = Dots(title, block, 1, 2, colour, "none", line=width, dashed=mode is None)
            pen.series.append(replace(dots, in_legend=place == 0))


def _sites(pen: _Pen, plan: NetworkPlan, scene: Scene) -> None:
    sites = plan.network.sites
    if scene.unused:
        block = pen.table("Not used", ([sites[i].name, *at] for i, at in scene.unused.items()))
        pen.series.append(
            Dots("Not used", block, 1, 2, styles.PALE_GREY, size=_UNUSED_SIZE, hollow=True)
        )
    # Large markers come first, so that they hide no small one in the same place.
    for kind, (title, marker, size, colour) in reversed(_KINDS.items()):
        if dots := [(sites[i].name, *at) for i, at in scene.open.items() if sites[i].kind == kind]:
            pen.series.append(Dots(title, pen.table(title, dots), 1, 2, colour, marker, size))


def _labels(
    plan: NetworkPlan, scene: Scene, every: dict[Route, float], drawn: Iterable[Route], size: Point
) -> dict[int, Placed]:
    """Names, with what factories and warehouses send, and how far off the map a site is."""
    sites, order = plan.network.sites, list(_KINDS)
    sent, received = dict.fromkeys(scene.open, 0.0), dict.fromkeys(scene.open, 0.0)
    for link, units in every.items():
        sent[link.source] += units
        received[link.target] += units

    def label(i: int) -> SiteLabel:
        if i in scene.off_map:
            away = f"{number(scene.off_map[i], 2)} km away"
            return SiteLabel(sites[i].name, (away,), essential=True)
        sends = sites[i].has_floor and sent[i] > 0
        return SiteLabel(sites[i].name, (f"{_short(sent[i])} units out",) if sends else ())

    def priority(i: int) -> tuple[bool, int, float]:
        return i in scene.off_map, order.index(sites[i].kind), max(sent[i], received[i])

    markers = {i: (at, _KINDS[sites[i].kind][2] + 1.0) for i, at in scene.open.items()}
    markers |= {i: (at, _UNUSED_SIZE + 1.0) for i, at in scene.unused.items()}
    lines = [(scene.open[link.source], scene.open[link.target]) for link in drawn]
    ranked = sorted(scene.open, key=priority, reverse=True)[:_MOST_LABELS]
    return place_labels({i: label(i) for i in ranked}, markers, lines, size)


def _short(amount: float) -> str:
    """Three digits, with k, M or bn."""
    amount = float(f"{amount:.3g}")
    for size, suffix in ((1e9, "bn"), (1e6, "M"), (1e4, "k")):
        if amount >= size:
            return number(amount / (1e3 if suffix == "k" else size), 3) + suffix
    return number(amount, 3)


def _key(pen: _Pen, scene: Scene, bounds: list[float], width: float) -> list[tuple[str, Point]]:
    """Draw a sample of each width of line and a scale bar, under the map. Returns their texts."""
    texts = [f"under {_short(bound)} units" for bound in bounds[:1]]
    texts += [f"from {_short(bound)} units" for bound in bounds]
    x, y, placed = 4.0, -_KEY / 2 - 2, []
    for text, thickness in zip(texts, _WIDTHS, strict=False):
        pen.lines(f"Key: {text}", [[(x, y), (x + 14, y)]], styles.GREY, thickness)
        placed.append((text, (x + 17 + text_width(text) / 2, y)))
        x += 25 + text_width(text)
    if scene.projection and scene.projection.geographic:
        km = _round_below(90 / scene.projection.points_per_km)
        right, text = width - 4, f"{number(km, 3)} km"
        left = right - km * scene.projection.points_per_km
        bar = [(left, y + 3), (left, y - 1), (right, y - 1), (right, y + 3)]
        pen.lines("Scale bar", [bar], styles.GREY, 1.0)
        placed.append((text, (left - 4 - text_width(text) / 2, y)))
    return placed


def _title(scene: Scene, links: int, named: int) -> str:
    remarks = []
    if scene.projection and not scene.projection.geographic:
        remarks.append("no map: sites lie at sea")
    if links > _MOST_LINKS:
        remarks.append(f"{_MOST_LINKS} largest flows")
    if named < len(scene.open):
        remarks.append(f"{named:,} of {len(scene.open):,} named")
    return f"The network ({'; '.join(remarks)})" if remarks else "The network"
