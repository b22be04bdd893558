"""Designs to draw, and the drawing as it stands in a saved workbook."""

import random
import zipfile
from dataclasses import dataclass
from itertools import combinations

from lxml import etree
from PIL import ImageFont

from tests.support.network.books import brief_of
from xlportfolio.models.network.plan import NetworkPlan
from xlportfolio.report.network.drawing import drawing
from xlportfolio.report.sheet import Sheet

FONT = ImageFont.load_default(100)
"""Pillow's own, so that widths do not come from the code under test. It is wider than Calibri."""


def plan_of(places, units=1000.0):
    """All open. `places` has a name, kind, latitude and longitude each; the first supplies each
    warehouse, and each market is served by its nearest warehouse."""
    source = places[0]
    depots = [place for place in places if place[1] == "warehouse"]
    markets = [place for place in places if place[1] == "market"]

    def nearest(market):
        def distance(depot):
            return sum(
                ((a or 0) - (b or 0)) ** 2 for a, b in zip(depot[2:], market[2:], strict=True)
            )

        return min(depots or [source], key=distance)

    lanes = [(nearest(market)[0], market[0], units) for market in markets]
    lanes += [(source[0], d[0], sum(q for a, _, q in lanes if a == d[0])) for d in depots]
    network = brief_of(
        {
            "Sites": [["Site", "Kind", "Latitude", "Longitude"], *map(list, places)],
            "Supply": [["Site", "Product"], [source[0], "Goods"]],
            "Demand": [["Site", "Product", "Quantity"], *([m[0], "Goods", units] for m in markets)],
            "Lanes": [["From", "To"], *([a, b] for a, b, _ in lanes)],
        }
    ).network
    carried = {(a, b): quantity for a, b, quantity in lanes}
    flows = {
        (k, 0, 0): quantity
        for k, lane in enumerate(network.lanes)
        if (quantity := carried[network.sites[lane.source].name, network.sites[lane.target].name])
    }
    every = frozenset(range(len(places)))
    return NetworkPlan(network, every, frozenset(), *[{}] * 6, flows, {}, {})


def crowded(seed, count, positions=True):
    """Sites with names of all lengths, in a few clumps in central Europe."""
    draw = random.Random(seed)
    clumps = [(draw.uniform(46, 52), draw.uniform(2, 24)) for _ in range(5)]
    words = ["Ulm", "Wolmirstedt", "MÜNCHEN WEST", "Lille", "distribution centre", "am Main"]
    places = []
    for k in range(count):
        kind = "supplier" if not k else "warehouse" if k % 6 == 1 else "market"
        at = [draw.gauss(middle, 0.8) if positions else None for middle in draw.choice(clumps)]
        places.append((f"{' '.join(draw.sample(words, draw.randint(1, 3)))} {k}", kind, *at))
    return places


def sheet_with(plan):
    """A sheet with the drawing alone, as large as on the Dashboard."""
    sheet = Sheet("Drawing", [5.2] * 30, upright=True, page=32)
    sheet.heading("Drawing", "")
    sheet.charts.append(drawing(sheet, 34, (2, 0, 30, 17), plan)[0])
    return sheet


@dataclass
class Drawn:
    """In points, from the plot area's lower left corner."""

    title: str
    size: tuple[float, float]
    stretch: float
    """How much longer a unit of the axes is drawn across than up."""
    series: dict[str, list[tuple[float, float] | None]]
    texts: list[tuple[str, float, float, float]]
    """Each with its middle and the size of its font."""
    markers: list[tuple[float, float, float]]

    @property
    def words(self):
        return [text for text, *_ in self.texts]

    def collisions(self):
        """Texts that touch each other or a marker, or stick out of the plot area."""
        texts = [(t, x, y, FONT.getlength(t) * s / 100, 1.2 * s) for t, x, y, s in self.texts]
        dots = [("a marker", x, y, size, size) for x, y, size in self.markers]
        pairs = [*combinations(texts, 2), *((text, dot) for text in texts for dot in dots)]
        found = [
            (a[0], b[0])
            for a, b in pairs
            if all(abs(a[k] - b[k]) < (a[k + 2] + b[k + 2]) / 2 for k in (1, 2))
        ]
        return found + [
            (t[0], "the edge")
            for t in texts
            if not all(t[k + 2] / 2 <= t[k] <= self.size[k - 1] - t[k + 2] / 2 for k in (1, 2))
        ]


def drawn_in(file, frame):
    """The drawing in a workbook or deck, in which its chart has the size `frame`, in points."""
    with zipfile.ZipFile(file) as package:
        names = [name for name in package.namelist() if "/charts/chart" in name]
        charts = [etree.fromstring(package.read(name)) for name in names if name.endswith(".xml")]
    (chart,) = (c for c in charts if c.find(".//{*}plotArea/{*}layout/{*}manualLayout") is not None)

    def value(parent, path):
        return float(parent.find("/".join(f"{{*}}{tag}" for tag in path.split())).get("val"))

    area = chart.find(".//{*}plotArea")
    size = [value(area, f"layout manualLayout {k}") * n for k, n in zip("wh", frame, strict=True)]
    ends = [[value(a, f"scaling {end}") for end in ("min", "max")] for a in area.iter("{*}valAx")]
    zoom = [length / (most - least) for length, (least, most) in zip(size, ends, strict=True)]
    title = "".join(t.text for t in chart.iterfind("{*}chart/{*}title//{*}t"))
    drawn = Drawn(title, tuple(size), zoom[0] / zoom[1], {}, [], [])
    for series in area.iter("{*}ser"):
        xs, ys = (
            {int(p.get("idx")): p.findtext("{*}v") for p in series.find(tag).iter("{*}pt")}
            for tag in ("{*}xVal", "{*}yVal")
        )
        points = [
            tuple((float(v[k]) - e[0]) * z for v, e, z in zip((xs, ys), ends, zoom, strict=True))
            if xs.get(k)
            else None
            for k in range(max(xs) + 1)
        ]
        drawn.series.setdefault(series.findtext("{*}tx/{*}v"), []).extend(points)
        if series.find("{*}marker/{*}size") is not None:
            drawn.markers += [(*at, value(series, "marker size")) for at in points if at]
        for label in series.iterfind("{*}dLbls/{*}dLbl"):
            if text := label.findtext(".//{*}t"):
                assert label.find("{*}dLblPos").get("val") == "ctr"
                font = int(label.find(".//{*}rPr").get("sz")) / 100
                drawn.texts.append((text, *points[int(value(label, "idx"))], font))
    return drawn


ON_THE_SHEET = (17 * 41 * 0.75 - 3, 30 * 15 - 3)
"""The chart's size: 17 columns of 41 pixels, and 30 rows."""
