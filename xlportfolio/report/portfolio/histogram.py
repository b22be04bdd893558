"""The chart of where a result may end."""

from itertools import pairwise

import numpy as np

from xlportfolio.models.portfolio.problem import Criterion
from xlportfolio.report import styles
from xlportfolio.report.portfolio.selection import figures
from xlportfolio.report.sheet import Chart, Column, Series, Sheet
from xlportfolio.solver.program import Floats
from xlportfolio.wording import clipped, number

_MOST_BARS = 10


def histogram(
    sheet: Sheet,
    row: int,
    area: tuple[int, int, int, int],
    criterion: Criterion,
    results: Floats,
    chances: Floats,
    span: int = 1,
) -> Chart:
    """Its figures are written from `row`, in columns of this `span`."""
    scale = float(np.abs(results).max()) or 1.0
    levels, which = np.unique(np.round(results / scale, 6), return_inverse=True)
    if len(levels) <= _MOST_BARS:
        labels = [_short(level * scale, scale) for level in levels.tolist()]
    else:
        # One edge is the target, so that no bar is part met and part missed.
        width = float(f"{np.ptp(results) / (_MOST_BARS - 2):.1e}")
        origin = criterion.target or 0.0
        steps = np.floor(np.round(criterion.sign * (results - origin) / width, 9)).astype(int)
        steps = criterion.sign * steps - (criterion.sign < 0)
        which = steps - steps.min()
        edges = [_short(origin + n * width, scale) for n in range(steps.min(), steps.max() + 2)]
        labels = [f"{low} to {high}" for low, high in pairwise(edges)]
    short = np.zeros(len(results), bool)
    if criterion.target is not None:
        short = criterion.sign * (results - criterion.target) < -1e-7 * scale
    met, missed = (
        np.bincount(which, chances * flags, len(labels)).tolist() for flags in (~short, short)
    )
    columns = [
        Column(criterion.name, span=2 * span - 1, style="row wrap"),
        Column("Chance" if criterion.target is None else "Target met", "0.0%", span),
        Column("Target missed", "0.0%", span),
    ]
    rows = [(label, m or None, s or None) for label, m, s in zip(labels, met, missed, strict=True)]
    bars = ((1, styles.BLUE, met), (2, styles.ORANGE, missed))
    return Chart(
        "column",
        f"Where {clipped(criterion.name, 30)} may end",
        "The chance of each final result.",
        sheet.table(row, columns, rows),
        tuple(Series(i, colour) for i, colour, used in bars if any(used)),
        figures.short_label(criterion),
        "Chance",
        "0%",
        area,
        overlap=True,
    )


def _short(amount: float, largest: float) -> str:
    return f"{number(amount / 1e6, 4)}M" if largest >= 1e6 else number(amount, 5)
