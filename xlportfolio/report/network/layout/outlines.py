"""The world's coasts and borders: Natural Earth at 1:50 million, from world-atlas's TopoJSON."""

import gzip
import json
from collections import Counter
from functools import cache
from importlib.resources import files
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Outline = Literal["coast", "border"]

KM_PER_DEGREE = 111.2
_OFFSHORE = 75.0
"""In km. Nearer than this to a coast, a site may be a port or on a small island."""


def wrapped(degrees: Floats) -> Floats:
    """The same longitudes, from -180 up to 180."""
    return (degrees + 180) % 360 - 180


@cache
def segments(kind: Outline) -> tuple[Floats, Floats]:
    """The start of each piece of outline, and the step to its end, as longitude and latitude."""
    arcs, uses = _arcs()
    lines = [arc for k, arc in enumerate(arcs) if (uses[k] == 1) == (kind == "coast")]
    starts = np.concatenate([line[:-1] for line in lines])
    steps = np.concatenate([line[1:] for line in lines]) - starts
    steps[:, 0] = wrapped(steps[:, 0])
    real = starts[:, 1] > -86  # Antarctica is closed by a line around the pole
    return starts[real], steps[real]


@cache
def _arcs() -> tuple[list[Floats], Counter[int]]:
    """Each arc, and how many countries it bounds: one for a coast, and two for a border."""
    packed = files(__package__).joinpath("countries-50m.json.gz").read_bytes()
    world = json.loads(gzip.decompress(packed))
    scale, shift = (np.array(world["transform"][key]) for key in ("scale", "translate"))
    uses: Counter[int] = Counter()
    for country in world["objects"]["countries"]["geometries"]:
        for polygon in [country["arcs"]] if country["type"] == "Polygon" else country["arcs"]:
            uses.update(max(k, ~k) for ring in polygon for k in ring)
    return [np.cumsum(arc, axis=0) * scale + shift for arc in world["arcs"]], uses


def near_land(longitude: float, latitude: float) -> bool:
    """Whether a place is on land, by the coasts between it and the North Pole, or close to it."""
    starts, steps = segments("coast")
    east, north = wrapped(starts[:, 0] - longitude), starts[:, 1] - latitude
    nearest = np.hypot(east * np.cos(np.radians(latitude)), north).min()
    crosses = (east > 0) != (east + steps[:, 0] > 0)
    met_at = north[crosses] - east[crosses] * steps[crosses, 1] / steps[crosses, 0]
    return bool(nearest * KM_PER_DEGREE < _OFFSHORE or (met_at > 0).sum() % 2)


def clipped_lines(starts: Floats, steps: Floats, low: Floats, high: Floats) -> list[Floats]:
    """What lies within a rectangle (Liang–Barsky), with pieces that meet joined into lines."""
    safe = np.where(steps == 0, 1e-12, steps)
    at_low, at_high = (low - starts) / safe, (high - starts) / safe
    enter = np.maximum(np.minimum(at_low, at_high).max(axis=1), 0)
    leave = np.minimum(np.maximum(at_low, at_high).min(axis=1), 1)
    seen = enter < leave
    if not seen.any():
        return []
    heads, tails = (starts[seen] + t[seen, None] * steps[seen] for t in (enter, leave))
    cuts = np.flatnonzero(np.abs(heads[1:] - tails[:-1]).max(axis=1) > 1e-6) + 1
    runs = zip(np.split(heads, cuts), np.split(tails, cuts), strict=True)
    return [np.vstack([head[:1], tail]) for head, tail in runs]


def simplified(line: Floats, tolerance: float) -> Floats:
    """A line of fewer points that stays within `tolerance` of this one (Douglas–Peucker)."""
    points, kept, spans = line[:, 0] + 1j * line[:, 1], [0, len(line) - 1], [(0, len(line) - 1)]
    while spans:
        first, last = spans.pop()
        if last - first < 2:
            continue
        chord, inner = points[last] - points[first], points[first + 1 : last] - points[first]
        along = (inner / chord).real.clip(0, 1) if abs(chord) > 1e-9 else 0
        away = np.abs(inner - along * chord)
        if away.max() > tolerance:
            kept.append(middle := first + 1 + int(away.argmax()))
            spans += [(first, middle), (middle, last)]
    return line[sorted(kept)]
