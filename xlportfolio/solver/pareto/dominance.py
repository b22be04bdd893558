"""Sets of points in objective space, where less is better."""

from bisect import bisect_right

import numpy as np
from numpy.typing import NDArray

from xlportfolio.solver.program import Flags, Floats

Positions = NDArray[np.intp]


def non_dominated(points: Floats, tolerance: Floats | float = 0.0) -> Positions:
    """The positions of the points that no other is as good as, in lexicographic order.

    Of equal points the first is kept. Values within the tolerance count as equal.
    """
    if points.shape[1] <= 3 and not np.any(tolerance):
        return _by_staircase(np.pad(points, ((0, 0), (0, 3 - points.shape[1]))))
    kept = np.zeros(0, dtype=np.intp)
    for i in np.lexsort(points.T[::-1]):
        if not (points[kept] <= points[i] + tolerance).all(axis=1).any():
            kept = np.append(kept[~(points[i] <= points[kept] + tolerance).all(axis=1)], i)
    return kept


def _by_staircase(points: Floats) -> Positions:
    """For three objectives, in the time of a sort."""
    order = np.lexsort(points.T[::-1])
    seconds: list[float] = []  # of what came before: these rise as the thirds fall
    thirds: list[float] = []
    kept = []
    for i, (b, c) in zip(order.tolist(), points[order, 1:].tolist(), strict=True):
        start = end = bisect_right(seconds, b)
        if start and thirds[start - 1] <= c:
            continue
        while end < len(thirds) and thirds[end] >= c:
            end += 1
        seconds[start:end], thirds[start:end] = [b], [c]
        kept.append(i)
    return np.array(kept, np.intp)


def scaled(points: Floats) -> Floats:
    """Each objective from 0 at its best to 1 at its worst. A constant one is 0."""
    spans = np.ptp(points, axis=0)
    shares: Floats = (points - points.min(axis=0)) / np.where(spans > 0, spans, 1.0)
    return shares


def spread(points: Floats, most: int, preferred: Flags) -> Positions:
    """The best point on each objective, and then always the one farthest from those taken.

    A preferred point counts as three times as far.
    """
    shares = scaled(points)
    taken = list(dict.fromkeys(shares.argmin(axis=0).tolist()))
    axes, favour = np.ascontiguousarray(shares.T), np.where(preferred, 3, 1)
    distance = np.min([_distances(axes, i) for i in taken], axis=0)
    while len(taken) < min(most, len(points)):
        taken.append(int((distance * favour).argmax()))
        distance = np.minimum(distance, _distances(axes, taken[-1]))
    return np.unique(taken)


def _distances(axes: Floats, i: int) -> Floats:
    """From the i-th point to each. There is a row for each objective."""
    apart: Floats = np.sqrt(np.square(axes - axes[:, i : i + 1]).sum(axis=0))
    return apart


def knee(points: Floats) -> int | None:
    """Where the front bulges most: the least sum of scaled values, if that beats its ends.

    With two objectives, it is the point farthest from the line between the ends.
    """
    shares = scaled(points)
    sums = shares.sum(axis=1).round(12)
    ends = [np.lexsort((sums, share))[0] for share in shares.T if share.any()]
    best = int(sums.argmin())
    return best if ends and sums[best] < sums[ends].min() else None
