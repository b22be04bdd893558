"""Monte Carlo futures, with common random numbers: a factor is drawn alike for every plan."""

import zlib
from collections.abc import Sequence
from functools import cache, lru_cache
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from xlportfolio.models.portfolio.risk.exposure import Exposure, RandomFactor, Risks
from xlportfolio.models.portfolio.stochastic.shapes import Normal, Shape
from xlportfolio.solver.program import Floats

Singles = NDArray[np.float32]
LEVELS = 2**16
"""A distribution is a table of so many equally likely values, so a draw is one look-up."""
_FEW = 64
"""Up to so many estimates, each is stratified as in a Latin hypercube. Shared ones always are."""
_BLOCK = 32
_UNIFORM = (np.arange(LEVELS) + 0.5) / LEVELS


@cache
def _standard_normal() -> Floats:
    lower = np.array([NormalDist().inv_cdf(p) for p in _UNIFORM[: LEVELS // 2].tolist()])
    return np.concatenate([lower, -lower[::-1]])


@lru_cache(maxsize=256)
def deviations(shape: Shape) -> Singles:
    """Factor − 1 at each of `LEVELS` quantiles."""
    normal = _standard_normal() if isinstance(shape, Normal) else _UNIFORM
    return (shape.factors(_UNIFORM, normal) - 1).astype(np.float32)


class Futures:
    """One set of draws. Sets of another `stream` are independent of it."""

    def __init__(self, risks: Risks, draws: int, stream: int) -> None:
        self.risks, self.draws, self._stream = risks, draws, stream

    def drawn(self, factor: RandomFactor) -> Singles:
        """Factor − 1 in each future."""
        key = (zlib.crc32(factor.measure.encode()), factor.owner, int(factor.shared), factor.start)
        rng = np.random.default_rng((self.risks.seed, self._stream, *key))
        if factor.shared or len(self.risks.spreads) <= _FEW:
            places = ((rng.permutation(self.draws) + 0.5) * (LEVELS / self.draws)).astype(np.uint16)
        else:
            raw = rng.bit_generator.random_raw(-(-self.draws // 4))
            places = raw.view(np.uint16)[: self.draws]
        return deviations(self.risks.spread(factor).shape).take(places, mode="wrap")

    def outcomes(self, exposures: Sequence[Exposure]) -> Floats:
        """By figure and future."""
        factors = list(dict.fromkeys(f for each in exposures for f in each.amounts))
        moves = np.zeros((len(exposures), self.draws), dtype=np.float32)
        for first in range(0, len(factors), _BLOCK):
            block = factors[first : first + _BLOCK]
            amounts = [[each.amounts.get(f, 0.0) for f in block] for each in exposures]
            moves += np.array(amounts, dtype=np.float32) @ np.array([*map(self.drawn, block)])
        found: Floats = moves + np.array([each.estimate for each in exposures])[:, None]
        return found


def rounding(exposure: Exposure) -> float:
    """How far an outcome may be off for being summed in single precision."""
    return 1e-7 * sum(map(abs, exposure.amounts.values()))
