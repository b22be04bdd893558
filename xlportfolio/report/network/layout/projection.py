"""Sites on an equirectangular map, which is true to scale along its middle."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

import numpy as np

from xlportfolio.models.network.geography import Position
from xlportfolio.report.network.layout import outlines
from xlportfolio.report.network.layout.labels import Point
from xlportfolio.report.network.layout.outlines import KM_PER_DEGREE, Floats, Outline, wrapped

_MARGINS, _RIM = (100.0, 30.0), 8.0
"""From the frame to the outermost sites, with room for a label, and to sites off the map."""
_MOST_FAR, _WORTHWHILE = 0.2, 2.0
"""So large a share of the sites may be left off the map, if that enlarges it so many times."""
_MOST_AT_SEA = 0.2
_SAMPLE = 40
_SMALLEST_OUTLINED = 100.0
"""In km. The outlines are out by a few km, which on a smaller map would put sites in the sea."""
_MOST_VERTICES = 2500


@dataclass(frozen=True)
class Projection:
    """A frame of `size`, whose middle is at `centre`."""

    size: Point
    centre: Position
    scale: float
    """Points to a degree of latitude."""
    geographic: bool = True
    """Otherwise the positions are taken for a plain x and y."""

    @property
    def points_per_km(self) -> float:
        """From north to south, and along the middle from west to east."""
        return self.scale / KM_PER_DEGREE

    @property
    def _stretch(self) -> Floats:
        shrink = max(math.cos(math.radians(self.centre[0])), 0.1) if self.geographic else 1.0
        return np.array([shrink * self.scale, self.scale])

    def _projected(self, places: Floats) -> Floats:
        """From rows of longitude and latitude."""
        offsets = places - self.centre[::-1]
        if self.geographic:
            offsets[:, 0] = wrapped(offsets[:, 0])
        points: Floats = offsets * self._stretch + np.array(self.size) / 2
        return points

    def point(self, position: Position) -> Point:
        """Where a position is drawn, which may be outside the frame."""
        x, y = self._projected(np.array([position[::-1]], float))[0].tolist()
        return x, y

    def holds(self, position: Position) -> bool:
        """Whether the position is on the map, and clear of its rim."""
        pairs = zip(self.point(position), self.size, strict=True)
        return all(2 * _RIM <= at <= length - 2 * _RIM for at, length in pairs)

    def on_rim(self, position: Position, sites: Collection[Point], far: Collection[Point]) -> Point:
        """A place at the edge, on the way to a position that is off the map.

        It is clear of the `sites` on the map, and has room for its label beside other `far` ones.
        """
        half = np.array(self.size) / 2
        east, north = np.array(self.point(position)) - half
        places = []
        for turn in sorted(range(-78, 79), key=abs):
            angle = math.atan2(north, east) + turn * 0.04
            way = np.array([math.cos(angle), math.sin(angle)])
            x, y = (half + way / (np.abs(way) / (half - _RIM)).max()).tolist()
            places.append((x, y))
        free = (
            (x, y)
            for x, y in places
            if all(math.dist((x, y), site) > 30 for site in sites)
            and all(abs(x - other[0]) > 100 or abs(y - other[1]) > 40 for other in far)
        )
        return next(free, places[0])

    def outlines(self) -> dict[Outline, list[Floats]]:
        """The coasts and borders in the frame, in as much detail as a chart can carry."""
        if not self.geographic or max(self.size) / self.points_per_km < _SMALLEST_OUTLINED:
            return {}
        lines: dict[Outline, list[Floats]] = {}
        for kind in ("coast", "border"):
            starts, steps = outlines.segments(kind)
            starts, steps = self._projected(starts), steps * self._stretch
            lines[kind] = outlines.clipped_lines(starts, steps, np.zeros(2), np.array(self.size))
        tolerance = 0.4
        while True:
            lines = {
                kind: [
                    outlines.simplified(line, tolerance)
                    for line in each
                    if np.ptp(line, axis=0).max() > (6 if kind == "coast" else 1) * tolerance
                ]
                for kind, each in lines.items()
            }
            if sum(len(line) + 1 for each in lines.values() for line in each) <= _MOST_VERTICES:
                return {kind: each for kind, each in lines.items() if each}
            tolerance *= 1.4


def fitted(positions: Iterable[Position], size: Point) -> Projection:
    """The largest map of these sites, but for a few far ones that would squeeze the rest together.

    At least two of the positions must differ.
    """
    places = sorted(set(positions))
    sample = places[:: math.ceil(len(places) / _SAMPLE)]
    at_sea = sum(not outlines.near_land(longitude, latitude) for latitude, longitude in sample)
    best = _around(places, size, geographic=at_sea <= max(_MOST_AT_SEA * len(sample), 1))
    if not best.geographic:
        return best
    points = np.array([best.point(place) for place in places])
    order = np.hypot(*(points - np.median(points, axis=0)).T).argsort(kind="stable")
    for far in range(1, min(int(_MOST_FAR * len(places)), 8) + 1):
        closer = _around([places[k] for k in order[:-far]], size, geographic=True)
        if closer.scale >= _WORTHWHILE * best.scale:
            best = closer
    return best


def _around(places: list[Position], size: Point, geographic: bool) -> Projection:
    latitudes, longitudes = np.array(places, float).T
    west, width = longitudes.min(), np.ptp(longitudes)
    ordered = np.sort(longitudes)
    gaps = np.diff(ordered)
    if geographic and gaps.max(initial=0) > 180:  # the sites are closer across the date line
        west, width = ordered[gaps.argmax() + 1], 360 - gaps.max()
    centre = float(latitudes.min() + latitudes.max()) / 2, float(west + width / 2)
    unit = Projection(size, centre, 1.0, geographic)
    extent = np.array([width, np.ptp(latitudes)]) * unit._stretch
    return replace(
        unit, scale=1 / max(float((extent / (np.array(size) - 2 * np.array(_MARGINS))).max()), 1e-9)
    )
