"""Point-feature label placement: greedy, over candidate positions around each marker."""

import math
import textwrap
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from xlportfolio.report.sheet import LETTERING
from xlportfolio.wording import clipped

Point = tuple[float, float]

LINE = LETTERING * 1.25
_WIDEST = 104.0
"""Excel may wrap a label that is wider than a fifth of its chart, so ours are wrapped before."""
_NEAR, _FAR = 1.5, (12.0, 24.0, 38.0, 54.0)
"""Gaps between a marker and its label. A far label is joined to it by a leader line."""
_FEW, _ROUNDS = 3, 3
_SIDES = ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1))
_EMS = {"iljI'.,:;| ": 0.32, "ftr()-/!J": 0.42, "mwMW@%…&": 1.0}
"""Widths in DejaVu Sans, which stands in for a missing Calibri, and is the wider."""


class SiteLabel(NamedTuple):
    """A site's name, and under it figures that are left out where there is no room."""

    name: str
    figures: tuple[str, ...] = ()
    essential: bool = False
    """The name would mislead without its figures."""


class Placed(NamedTuple):
    """Each line of a label with its middle, and the ends of any leader line."""

    names: list[tuple[str, Point]]
    figures: list[tuple[str, Point]]
    leader: tuple[Point, Point] | None


class _Box(NamedTuple):
    x: float
    y: float
    """Its middle."""
    half_width: float
    half_height: float


def text_width(text: str, size: float = LETTERING) -> float:
    """No less than the width of this text in the fonts that a chart is likely to get."""

    def ems(letter: str) -> float:
        if unicodedata.east_asian_width(letter) in "WF":
            return 1.05
        usual = 0.79 if letter.isupper() else 0.64 if letter.isascii() else 0.7
        return next((width for letters, width in _EMS.items() if letter in letters), usual)

    return size * sum(map(ems, text))


def place_labels(
    labels: Mapping[int, SiteLabel],
    markers: Mapping[int, tuple[Point, float]],
    lines: Sequence[tuple[Point, Point]],
    size: Point,
) -> dict[int, Placed]:
    """Place as many labels as have room, the earlier first, clear of each other and of markers.

    `markers` has each one's middle and width. A label avoids `lines` where it can. If a few
    are left out, they go first in a further round; if that fails, the figures are given up.
    """
    best: dict[int, Placed] = {}
    for with_figures in (True, False):
        order = list(labels)
        for _ in range(_ROUNDS):
            placed = _Board(markers, lines, size).filled(
                {i: labels[i] for i in order}, with_figures
            )
            # No further name is worth the one that says how far off the map a site is.
            best = max(best, placed, key=lambda p: (sum(labels[i].essential for i in p), len(p)))
            left_out = [i for i in order if i not in placed]
            if not left_out:
                return placed
            if len(left_out) > _FEW:
                break
            order = [*left_out, *(i for i in order if i in placed)]
    return best


def _wrapped(name: str) -> list[str]:
    """At most two lines. A name that needs more is shortened in the middle."""
    name = " ".join(name.split())
    for most in range(48, 2, -1):
        text = clipped(name, most)
        for letters in (len(text), *range(math.ceil(len(text) / 2), len(text))):
            lines = textwrap.wrap(text, max(letters, 1), break_long_words=" " not in text)
            if len(lines) <= 2 and all(text_width(line) <= _WIDEST for line in lines):
                return lines
    return [name[:1]]


class _Board:
    """The room that is taken, by markers and by the labels and leader lines so far."""

    def __init__(
        self,
        markers: Mapping[int, tuple[Point, float]],
        lines: Sequence[tuple[Point, Point]],
        size: Point,
    ) -> None:
        self._markers, self._size = markers, size
        self._dots = np.array([(*at, width / 2, width / 2) for at, width in markers.values()])
        self._texts = np.empty((0, 4))
        self._leaders = np.empty((0, 4))
        self._lines = np.array([(*a, *b) for a, b in lines]).reshape(-1, 4)

    def filled(self, labels: Mapping[int, SiteLabel], with_figures: bool) -> dict[int, Placed]:
        """Place the labels in order, each without its figures if only its name has room."""
        placed = {}
        for site, (name, figures, essential) in labels.items():
            least = figures if essential else ()
            for tried in dict.fromkeys((figures if with_figures else least, least)):
                if found := self._place(site, _wrapped(name), tried):
                    placed[site] = found
                    break
        return placed

    def _place(self, site: int, names: list[str], figures: tuple[str, ...]) -> Placed | None:
        """Take the best free place for these lines, if there is one."""
        texts = [*names, *figures]
        half = max(map(text_width, texts), default=0) / 2 + 1, len(texts) * LINE / 2
        options = list(self._free_places(site, half))
        if not options:
            return None
        _, box, leader = min(options, key=lambda option: option[0])
        self._texts = np.vstack([self._texts, box])
        if leader:
            self._leaders = np.vstack([self._leaders, (*leader[0], *leader[1])])
        top = box.y + box.half_height
        lines = [(text, (box.x, top - (k + 0.5) * LINE)) for k, text in enumerate(texts)]
        return Placed(lines[: len(names)], lines[len(names) :], leader)

    def _free_places(
        self, site: int, half: Point
    ) -> Iterator[tuple[float, _Box, tuple[Point, Point] | None]]:
        """Each with its cost, which grows with its gap and the lines that run through it."""
        (x, y), width = self._markers[site]
        taken = np.vstack([self._dots, self._texts])
        for gap in (_NEAR, *_FAR):
            for rank, (across, up) in enumerate(_SIDES):
                reach = width / 2 + gap / math.hypot(across, up)
                foot = x + across * reach, y + up * reach
                # Above or below its marker, a label may slide inwards from the frame.
                middle = foot[0] + across * half[0]
                if not across:
                    middle = min(max(middle, half[0]), self._size[0] - half[0])
                box = _Box(middle, foot[1] + up * half[1], *half)
                if not self._inside(box) or (_gaps(taken, box) < 0).any():
                    continue
                if _crossings(self._leaders, np.array([box])):
                    continue
                leader = None if gap == _NEAR else ((x, y), foot)
                if leader and _crossings(np.array([(x, y, *foot)]), self._texts):
                    continue
                crossed = min(_crossings(self._lines, np.array([box])), 4)
                doubts = self._doubts(box, leader)
                yield gap / 6 + rank / 10 + 1.5 * crossed + 5 * doubts, box, leader

    def _doubts(self, box: _Box, leader: tuple[Point, Point] | None) -> int:
        """How many other markers a label could be taken for: beside it, or on its leader line."""
        if leader:
            return _crossings(np.array([(*leader[0], *leader[1])]), self._dots) - 1
        return int((_gaps(self._dots, box) < _NEAR + 2.5).sum()) - 1

    def _inside(self, box: _Box) -> bool:
        spans = zip(box[:2], box[2:], self._size, strict=True)
        return all(half <= middle <= length - half for middle, half, length in spans)


def _gaps(boxes: np.ndarray, box: _Box) -> np.ndarray:
    """From `box` to each of `boxes`. Below 0 they overlap."""
    gaps: np.ndarray = (np.abs(boxes[:, :2] - box[:2]) - boxes[:, 2:] - box[2:]).max(axis=1)
    return gaps


def _crossings(lines: np.ndarray, boxes: np.ndarray) -> int:
    """How often a line runs through a box, by the separating axis test."""
    reach = (lines[:, None, 2:] - lines[:, None, :2]) / 2
    offset, half = lines[:, None, :2] + reach - boxes[:, :2], boxes[:, 2:]
    meet = (np.abs(offset) < np.abs(reach) + half).all(axis=2)
    aside = np.abs(offset[..., 0] * reach[..., 1] - offset[..., 1] * reach[..., 0])
    return int((meet & (aside < (half * np.abs(reach[..., ::-1])).sum(axis=2))).sum())
