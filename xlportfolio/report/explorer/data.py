"""What the interactive page shows: efficient choices, their figures and what they are made of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

GENERATOR = '<meta name="generator" content="xlportfolio">'
"""Within the first 1,000 bytes of each page, which a later run may then replace."""


@dataclass(frozen=True)
class Measure:
    """One figure by which the choices are compared: an axis and a column of the page."""

    name: str
    """With its unit, if it has one."""
    values: Sequence[float]
    """One for each choice."""
    goal: Literal["min", "max"] | None = None
    """None for a figure that is only shown. Each objective gets a range filter."""
    percent: bool = False
    filtered: bool = False
    """It gets a range filter though it is no objective."""


@dataclass(frozen=True)
class DetailTable:
    """A table that is shown with one choice, such as the order to place."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str | float | None]]
    """Numbers get separators and the decimals that their column needs. None is blank."""


@dataclass(frozen=True)
class Explorer:
    """All that the page shows, in a form that portfolios, supplier mixes and designs share."""

    title: str
    subtitle: str
    noun: str
    """What one choice is called, such as portfolio. They are numbered from 1, as on the sheet."""
    measures: Sequence[Measure]
    """The objectives, then any other figures."""
    part_noun: str
    parts: Sequence[str]
    """The names of the suppliers, projects or sites."""
    contents: Sequence[Mapping[int, float]]
    """For each choice, how much it has of each part in it."""
    shares: bool = False
    """The amounts are shares of one whole. Otherwise they are counts."""
    marked: Sequence[tuple[str, int]] = ()
    """Choices that are listed first and marked in the charts: each a name, such as Knee, and a
    position. A choice may have several names."""
    notes: Sequence[str] = ()
    numbers: Sequence[int] | None = None
    """The number of each choice, where the page holds only some of them."""
    whole: float | None = None
    """The quantity that shares are of, so that the page can show amounts too."""
    opens_on: str | None = None
    """One of the names in `marked`. The page starts with that choice shown in full."""
    details: Mapping[int, DetailTable] = field(default_factory=dict)
    """By position, for the choices that have one."""

    def __post_init__(self) -> None:
        positions = {*(position for _, position in self.marked), *self.details}
        if stray := positions - set(range(len(self.contents))):
            raise ValueError(f"There is no choice at position {min(stray)}.")
        if self.opens_on is not None and self.opens_on not in dict(self.marked):
            raise ValueError(f"No choice is marked {self.opens_on!r}.")
