"""What the drawing of a design holds, and where: on a map if it can be, and otherwise in tiers."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from xlportfolio.models.network.geography import great_circle
from xlportfolio.models.network.plan import NetworkPlan
from xlportfolio.report.network.layout.labels import Point
from xlportfolio.report.network.layout.projection import Projection, fitted
from xlportfolio.report.network.layout.tiers import in_tiers

_SQUARE = 20.0
"""Sites in different squares of this size are easily told apart."""


class Route(NamedTuple):
    """The lanes of one mode between two sites, as they are drawn. Returns have the mode None."""

    mode: str | None
    source: int
    target: int


@dataclass(frozen=True)
class Scene:
    """The sites by their position in the network."""

    open: dict[int, Point]
    unused: dict[int, Point] = field(default_factory=dict)
    projection: Projection | None = None
    off_map: dict[int, float] = field(default_factory=dict)
    """The open sites that are drawn at the rim, with their km from the middle of the map."""


def links_of(plan: NetworkPlan) -> dict[Route, float]:
    """The units of all products that go between two sites, over all periods."""
    network = plan.network
    links: dict[Route, float] = defaultdict(float)
    for (k, p, _), quantity in plan.flows.items():
        lane = network.lanes[k]
        mode = None if p in network.returned else network.modes[lane.mode].name
        source, target = _shown_as(plan, lane.source), _shown_as(plan, lane.target)
        if source != target:
            links[Route(mode, source, target)] += quantity
    return dict(links)


def scene_of(plan: NetworkPlan, links: dict[Route, float], size: Point) -> Scene:
    """The open sites within a frame of `size`."""
    shown = sorted({_shown_as(plan, i) for i in plan.open})
    if scene := _mapped(plan, shown, size):
        return scene
    forward = [link for link in links if link.mode is not None] or links
    markets = {i for i in shown if plan.network.sites[i].kind == "market"}
    return Scene(in_tiers(shown, markets, ((each.source, each.target) for each in forward), size))


def _shown_as(plan: NetworkPlan, site: int) -> int:
    """The parts of a centre are drawn as the centre."""
    centre = plan.network.sites[site].parent
    return site if centre is None else centre


def _mapped(plan: NetworkPlan, shown: list[int], size: Point) -> Scene | None:
    """None unless all open sites have positions, which a map can tell apart."""
    sites = plan.network.sites
    known = {i: s.position for i, s in enumerate(sites) if s.position and s.parent is None}
    used = {i: known[i] for i in shown if i in known}
    places = len({(round(lat, 6), round(lon % 360, 6)) for lat, lon in used.values()})
    if len(used) < len(shown) or places < 2:
        return None
    projection = fitted(used.values(), size)
    points = {i: projection.point(at) for i, at in known.items() if projection.holds(at)}
    placed = {i: points[i] for i in shown if i in points}
    off_map = {i: great_circle(projection.centre, at) for i, at in used.items() if i not in points}
    rim: dict[int, Point] = {}
    for i in off_map:
        rim[i] = projection.on_rim(used[i], placed.values(), rim.values())
    placed |= rim
    squares = {(x // _SQUARE, y // _SQUARE) for x, y in placed.values()}
    if len(squares) < min(0.3 * places, 12):
        return None
    unused = {i: at for i, at in points.items() if i not in placed and sites[i].kind != "market"}
    return Scene(placed, unused, projection, off_map)
