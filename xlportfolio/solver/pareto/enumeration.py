"""The front of a small program, by trying every choice. The number of objectives hardly matters."""

import numpy as np

from xlportfolio.clock import Clock, OutOfTimeError
from xlportfolio.solver.pareto.augmecon import ParetoFront
from xlportfolio.solver.pareto.branch_and_bound.guide import Binaries, Wholes, rows_of
from xlportfolio.solver.program import Floats, Program

_MOST_BITS, _BLOCK_BITS = 25, 18


def enumerated_front(
    program: Program, costs: Floats, price: Floats, clock: Clock
) -> ParetoFront | None:
    """Each point, with its solution of least price. None if there are too many choices to try.

    Costs, prices and variables are integers.
    """
    binaries = Binaries.of(program)
    count = len(binaries.size)
    if count > _MOST_BITS:
        return None
    rows, low = rows_of(program, binaries), min(count, _BLOCK_BITS)
    gains = binaries.coefficients(np.vstack([costs, price])).astype(np.int64)
    steps = (rows.need[:, 1] - rows.need[:, 0]).T
    room = rows.room - rows.need[:, 0].sum(axis=0)
    in_block = np.array([_subset_sums(gain[:low]) for gain in gains])
    choices, values = np.zeros(0, np.int64), np.zeros((len(gains), 0), np.int64)
    try:
        for block in range(2 ** (count - low)):
            high, fits = (block >> np.arange(count - low)) & 1, np.ones(2**low, dtype=bool)
            for step, most in zip(steps, room - steps[:, low:] @ high, strict=True):
                fits &= _subset_sums(step[:low]) <= most
            choices = np.append(choices, np.flatnonzero(fits) + (block << low))
            values = np.hstack([values, in_block[:, fits] + (gains[:, low:] @ high)[:, None]])
            kept = _efficient(values, clock)
            choices, values = choices[kept], values[:, kept]
    except OutOfTimeError:
        return None
    bits = ((choices[:, None] >> np.arange(count)) & 1).astype(np.uint8)
    return ParetoFront(list(binaries.solutions(bits)), True, [True] * len(bits))


def _subset_sums(terms: Wholes) -> Wholes:
    """At each position, the sum of the terms that its binary digits pick."""
    sums = np.zeros(1, np.int64)
    for term in terms:
        sums = np.concatenate([sums, sums + term])
    return sums


def _efficient(values: Wholes, clock: Clock) -> Wholes:
    """The positions of the non-dominated columns. The last row only chooses among equal ones.

    Nothing dominates the column of least sum, and it usually dominates most of the rest.
    """
    left = np.lexsort((values[-1], values[:-1].sum(axis=0)))
    rest, kept = values[:-1, left], []
    while len(left):
        clock.beat()
        if clock.left <= 0:
            raise OutOfTimeError
        kept.append(left[0])
        better = np.flatnonzero((rest < rest[:, :1]).any(axis=0))
        left, rest = left[better], rest.take(better, axis=1)
    return np.array(kept, np.int64)
