"""What is asked of a network: objectives in order, caps, and options that are switched off."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from xlportfolio.models.network.conditions import Choices, Conditions
from xlportfolio.models.network.formulation import DesignModel
from xlportfolio.models.network.objectives import AIMS, NOUNS, SIGNS
from xlportfolio.models.network.problem import Limit, Network
from xlportfolio.solver.program import Program
from xlportfolio.wording import number, percent


@dataclass(frozen=True)
class Cap:
    """objective ≤ value if it is minimised, else ≥ value. `place` is the cell that states it."""

    objective: str
    value: float
    place: str

    @property
    def limit(self) -> Limit:
        """The cap in the user's words, with its cell."""
        side = "at most" if SIGNS[self.objective] > 0 else "at least"
        return Limit(f"the {NOUNS[self.objective]} is {side} {number(self.value)}", self.place)


def capped(model: DesignModel, caps: Iterable[Cap]) -> Program:
    """The model's program, with a last row for each cap."""
    program = model.program
    for cap in caps:
        most = cap.value / model.scales[cap.objective]
        program = program.with_row(model.costs[cap.objective], most)
    return program


@dataclass(frozen=True)
class Goal:
    """What to optimise in one case, under which caps, and with which options off or forced."""

    order: tuple[str, ...]
    """The objective, and then those that break its ties."""
    method: str | None = None
    """The factor set by which impact is measured."""
    caps: tuple[Cap, ...] = ()
    within: tuple[float, str] | None = None
    """Stay within this share of the best that this other objective can be."""
    without: Choices = field(default_factory=Choices)
    forced: frozenset[int] = frozenset()
    """Sites that must be open."""
    conditions: Conditions = field(default_factory=Conditions)
    changes: tuple[str, ...] = ()
    """`conditions`, `without` and `forced`, as the user typed them."""

    @property
    def model_key(self) -> tuple[object, ...]:
        """Equal for goals that differ only in their objectives and caps."""
        return self.without, self.forced, self.conditions, self.method

    @property
    def words(self) -> str:
        """The objective as a phrase, such as "min impact, within 5% of the best cost"."""
        if self.within is None:
            return AIMS[self.order[0]]
        share, other = self.within
        return f"{AIMS[self.order[0]]}, within {percent(share)} of the best {NOUNS[other]}"

    def network(self, base: Network) -> Network:
        """A copy under this goal's conditions and options. Everything keeps its position."""
        base, off = self.conditions.applied_to(base), self.without
        if off == Choices() and not self.forced:
            return base
        revived = (i for i in self.forced if base.sites[i].status == "never")
        status: dict[int, str | None] = {
            part: None for i in revived for part in base.parts.get(i, ())
        }
        for i in self.forced:
            status[i] = "must"
            if (centre := base.sites[i].parent) is not None:
                status[centre] = "must"
        for i in off.sites:
            status |= dict.fromkeys([i, *base.parts.get(i, ())], "never")
        return replace(
            base,
            sites=tuple(
                replace(s, status=status.get(i, s.status)) for i, s in enumerate(base.sites)
            ),
            lines=tuple(
                replace(line, status="never") if g in off.lines else line
                for g, line in enumerate(base.lines)
            ),
            modes=tuple(replace(m, allowed=k not in off.modes) for k, m in enumerate(base.modes)),
            offers=tuple(
                replace(offer, least=0.0, most=0.0) if k in off.offers else offer
                for k, offer in enumerate(base.offers)
            ),
        )


@dataclass(frozen=True)
class Brief:
    """The input of `study`: a network, its base case and scenarios, and the solver's limits."""

    network: Network
    base: Goal
    front: tuple[str, ...]
    """The objectives of the front, if the base case asks for one."""
    grid: int
    weights: tuple[float, ...]
    """For each objective of the front, or none if the user has not weighed them."""
    scenarios: Mapping[str, Goal]
    probabilities: Mapping[str, float]
    """By scenario, for a shared design. Empty if each scenario has a design of its own."""
    shown: str | None
    """The scenario that stands for the result, in place of the base case."""
    gap: float
    time_limit: float

    @property
    def shared(self) -> bool:
        """Whether one design is to serve all scenarios."""
        return bool(self.probabilities)
