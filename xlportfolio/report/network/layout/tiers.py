"""A layered layout, for sites that have no positions."""

from collections.abc import Collection, Iterable
from statistics import fmean

from xlportfolio.report.network.layout.labels import Point

_LEFT, _RIGHT, _END = 70.0, 114.0, 8.0
"""The margins: beside the outer tiers there is room for their names."""


def in_tiers(
    sites: Collection[int], markets: Collection[int], links: Iterable[tuple[int, int]], size: Point
) -> dict[int, Point]:
    """From left to right in the order in which goods arrive, each site near those that feed it."""
    feeders: dict[int, list[int]] = {i: [] for i in sites}
    for a, b in links:
        feeders[b].append(a)
    tiers: list[list[int]] = []
    last = [i for i in sites if i in markets and feeders[i]]
    waiting = set(sites) - set(last)
    while waiting:
        blocked = {
            i: len(waiting.intersection(feeders[i])) / max(len(feeders[i]), 1) for i in waiting
        }
        least = min(blocked.values())  # above 0 only where lanes form a circle
        tiers.append(sorted(i for i in waiting if blocked[i] == least))
        waiting -= set(tiers[-1])
    if last:
        tiers.append(last)
    shares: dict[int, Point] = {}
    for across, tier in enumerate(tiers):
        level = {i: fmean([shares[a][1] for a in feeders[i] if a in shares] or [0.5]) for i in tier}
        for k, i in enumerate(sorted(tier, key=lambda i: -level[i])):
            x = across / (len(tiers) - 1) if len(tiers) > 1 else 0.5
            stagger = 0.5 if across in (0, len(tiers) - 1) else 0.3 + 0.4 * (across % 2)
            shares[i] = (x, 1 - (k + stagger) / len(tier))
    width, height = size[0] - _LEFT - _RIGHT, size[1] - 2 * _END
    return {i: (_LEFT + x * width, _END + y * height) for i, (x, y) in shares.items()}
