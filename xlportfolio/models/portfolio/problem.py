"""The data of a selection problem. Projects and periods are referred to by position."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from xlportfolio.models.scoring.promethee import Preference

if TYPE_CHECKING:
    from xlportfolio.models.portfolio.conditions import Condition

COST = "Cost"
COUNT = "count"
SAVING = "Saving"
NPV, PAYBACK, ABATEMENT_COST = WORKED_OUT = ("NPV", "Payback", "Abatement cost")
"""The criteria that follow from cost, saving and carbon, if the list has no column for them."""

Cells = Mapping[str, str]
"""Where an item's values were typed, by column name, for explanations."""


@dataclass(frozen=True)
class Project:
    """A candidate. `earliest` and `latest` bound its start period, and `repeats` its starts."""

    name: str
    """Unique. A name that repeats in the list is followed by what tells it apart."""
    uses: Mapping[str, tuple[float, ...]]
    """What a start takes of Cost and of each resource, in its first, second… period."""
    values: Mapping[str, float]
    """What a start adds to each criterion.

    Where that depends on timing, it is for a start in the first period, discounted: see
    `over_time.economics.with_worked_out`.
    """
    groups: Mapping[str, str] = field(default_factory=dict)
    status: str | None = None
    """`must`, or why it cannot be chosen: `never` or `screened out`."""
    earliest: int | None = None
    latest: int | None = None
    repeats: int = 1
    cells: Cells = field(default_factory=dict)
    started: tuple[int, ...] = ()
    """The periods in which it has started, or is committed to."""
    actuals: frozenset[str] = frozenset()
    """The criteria whose values are actual results, and so no longer uncertain."""
    id: str | None = None
    shared_name: str | None = None
    """Its name in the list, if others have that too and only their IDs differ."""
    least_duration: int = 1
    """It lasts this long even if it uses nothing towards its end."""
    estimate: "Project | None" = None
    """The project before its Actual figures replaced its estimates, if they have."""
    rates: Mapping[str, float] = field(default_factory=dict)
    """What it gives in each period while it runs, of SAVING and of each `each_period` criterion."""
    lead_time: float | None = None
    """Periods from its start until it runs. None is its duration."""
    lifetime: float = math.inf
    min_size: float = 1.0
    """Below 1, it may be done at any size from this share to all of it."""
    started_size: float = 1.0
    """The approved size at which it started. Its estimates are those of that part."""

    @property
    def scalable(self) -> bool:
        """Whether its size is still to be chosen."""
        return self.min_size < 1 and not self.started

    @property
    def lead(self) -> float:
        """Its lead time, as given or by default."""
        return self.duration if self.lead_time is None else self.lead_time

    def running(self, start: int, period: int) -> float:
        """The part of `period` in which it runs, if it starts in `start`."""
        begins = start + self.lead
        part = min(period + 1, begins + self.lifetime) - max(period, begins)
        return 0.0 if part < 1e-9 else 1.0 if part > 1 - 1e-9 else part

    @property
    def title(self) -> str:
        """Its name without its ID."""
        return self.shared_name or self.name

    @property
    def label(self) -> str:
        """Its name with its ID, as results show it."""
        return f"{self.title} ({self.id})" if self.id and self.id != self.name else self.name

    @cached_property
    def cost(self) -> float:
        """Of one start, over its whole spend profile."""
        return math.fsum(self.uses[COST])

    @cached_property
    def duration(self) -> int:
        """Periods from the start to the last one in which it uses money or a resource."""
        used = (
            lag for profile in self.uses.values() for lag, amount in enumerate(profile) if amount
        )
        return max(max(used, default=0) + 1, self.least_duration)


class Yardstick(NamedTuple):
    """A criterion's normalisation: a value counts as (value − centre) / size."""

    centre: float
    size: float


@dataclass(frozen=True)
class Criterion:
    """A measure on which projects are scored, with its global weight and optional target."""

    name: str
    weight: float
    maximise: bool = True
    average: bool = False
    """Whether its result and target are a mean over the starts. Utility still sums it."""
    target: float | None = None
    scale: float | None = None
    """The user's own divisor in utility, which overrides `Options.scaling`."""
    unit: str = ""
    cells: Cells = field(default_factory=dict)
    reward: float = 1.0
    penalty: float = 2.0
    """With `reward`: the stochastic model's terminal value per unit short of, or over, target."""
    preference: Preference = field(default_factory=Preference)
    """The PROMETHEE preference function, for ranking."""
    yardstick: Yardstick | None = None
    """Set to keep it while the problem is changed. Otherwise it follows from the projects."""
    each_period: bool = False
    """Its values are rates, which count in each period in which a project runs."""
    worked_out: str | None = None
    """Which of WORKED_OUT it is, if it has no column."""
    ancestors: tuple[str, ...] = ()
    """Its parent, that one's parent, and so on."""
    part: tuple[str, int] | None = None
    """Set if it stands for a milestone: the criterion and the period whose result it is."""
    usual: float | None = None
    """A milestone's business as usual, if its cell is a cap under that."""

    @property
    def over_time(self) -> bool:
        """Whether what a start adds to it depends on when that is."""
        return self.each_period or self.worked_out == NPV

    @property
    def whole(self) -> str:
        """Its name or, for a milestone, that of its criterion."""
        return self.part[0] if self.part else self.name

    @property
    def sign(self) -> int:
        """1 if more is better, else -1."""
        return 1 if self.maximise else -1


@dataclass(frozen=True)
class Period:
    """One step of the horizon, with its capacities."""

    name: str
    available: Mapping[str, float]
    """The budget, under Cost, and each resource. Infinite where there is no limit."""
    cells: Cells = field(default_factory=dict)

    @property
    def budget(self) -> float:
        """This period's own money, without carry-over. Infinite if there is no limit."""
        return self.available[COST]


@dataclass(frozen=True)
class Synergy:
    """Added once, in the period of the latest start, if all of the projects are chosen."""

    projects: tuple[int, ...]
    applies_to: str
    value: float
    where: str = ""


@dataclass(frozen=True)
class Overlap:
    """While one of `others` runs, each of `projects` loses `share` of `applies_to`.

    For a criterion that counts once, that is whenever it is chosen. Losses add up.
    """

    projects: tuple[int, ...]
    others: tuple[int, ...]
    applies_to: str
    share: float
    where: str = ""


@dataclass(frozen=True)
class Fund:
    """Money besides the budget, which pays up to `max_share` of its projects' spend."""

    name: str
    amount: float
    projects: frozenset[int]
    period: int | None = None
    """The only period whose spend it pays, if there is one."""
    max_share: float = 1.0
    where: str = ""

    def pays(self, project: int, period: int) -> bool:
        """Whether this spend is eligible."""
        return project in self.projects and self.period in (None, period)


@dataclass(frozen=True)
class Milestone:
    """A target for one period's result on an `each_period` criterion."""

    criterion: str
    period: int
    target: float
    where: str = ""
    usual: float | None = None
    """Business as usual, if the cell is a cap under it."""


@dataclass(frozen=True)
class Pathway:
    """What is said of the periods in which results fall, which may go on after the budget's."""

    later: tuple[str, ...] = ()
    """The names of the periods after the budget's last."""
    milestones: tuple[Milestone, ...] = ()
    usual: Mapping[tuple[str, int], float] = field(default_factory=dict)
    """Business as usual, by criterion and period. It is only shown."""
    carbon: str | None = None
    """The criterion that has a price, and by which abatement cost is reckoned."""
    prices: Mapping[int, float] = field(default_factory=dict)
    """The carbon price from each of these periods on. Before the first, it is 0."""
    period_word: str = "period"
    """What one period is called, such as "year"."""

    def price(self, period: int) -> float:
        """The carbon price that holds in this period."""
        since = [first for first in self.prices if first <= period]
        return self.prices[max(since)] if since else 0.0


@dataclass(frozen=True)
class Approval:
    """The approved plan, and how far a new one may depart from it."""

    sizes: Mapping[tuple[int, int], float]
    """Each start, as its project and period, with its size."""
    tolerance: float = 0.0
    """The share of the best objective that may be given up for fewer changes."""
    max_changes: float | None = None
    where: str = ""
    """The cell of `max_changes`."""

    @cached_property
    def starts_of(self) -> dict[int, dict[int, float]]:
        """By project, the size of its start in each period that has one."""
        found: dict[int, dict[int, float]] = {}
        for (j, t), size in sorted(self.sizes.items()):
            found.setdefault(j, {})[t] = size
        return found

    def pending(self, j: int, project: Project) -> dict[int, float]:
        """Its approved starts that are still to come. One in another period uses up the first."""
        approved = self.starts_of.get(j, {})
        left = [(t, size) for t, size in approved.items() if t not in project.started]
        return dict(left[sum(t not in approved for t in project.started) :])


@dataclass(frozen=True)
class Options:
    """The settings that shape the selection model and limit its search."""

    min_cost: bool = False
    scaling: str = "offer"
    """`offer`, `reach`, `target` or `none`: what divides each criterion in utility."""
    carry_over: bool = False
    leftover_value: float = 0.0
    """Utility per unit of money that is not spent."""
    discount_rate: float = 0.0
    soft_targets: bool = False
    time_limit: float = 60.0
    """Seconds."""
    gap: float = 0.0
    """The relative MIP gap at which the search may stop."""
    patience: float | None = None
    """Seconds without a better plan after which a search that is nearly done may stop."""

    def discount(self, period: int) -> float:
        """The factor 1 / (1 + rate) ** period, where the first period is 0."""
        return (1 + self.discount_rate) ** -period


@dataclass(frozen=True)
class Problem:
    """The immutable input of every portfolio model."""

    projects: tuple[Project, ...]
    criteria: tuple[Criterion, ...]
    periods: tuple[Period, ...]
    rules: "tuple[Condition, ...]" = ()
    """The rows of the Rules and Limits sheets, but for synergies and overlaps."""
    synergies: tuple[Synergy, ...] = ()
    options: Options = Options()
    currency: str = ""
    now: int = 0
    """The first period that is still to be decided."""
    pathway: Pathway = Pathway()
    overlaps: tuple[Overlap, ...] = ()
    funds: tuple[Fund, ...] = ()
    approval: Approval | None = None
    """Set only for a re-plan, which keeps close to it."""
    units: Mapping[str, str] = field(default_factory=dict)
    """Of the resources that have one."""

    @cached_property
    def horizon(self) -> tuple[str, ...]:
        """The names of the periods in which results count: the budget's, then the later ones."""
        return (*(period.name for period in self.periods), *self.pathway.later)

    @cached_property
    def over_time(self) -> bool:
        """Whether any result depends on when projects start."""
        return any(criterion.over_time for criterion in self.criteria)

    @cached_property
    def scalable(self) -> bool:
        """Whether any project's size is to be chosen."""
        return any(project.scalable for project in self.projects)

    @cached_property
    def plain(self) -> bool:
        """Whether each start is whole, is paid by the budget, and adds just its `values`."""
        return not (self.over_time or self.scalable or self.overlaps or self.funds)

    def criterion(self, name: str) -> Criterion:
        """The one of this name."""
        return next(criterion for criterion in self.criteria if criterion.name == name)

    def losses(self, measure: str) -> dict[int, list[tuple[int, float]]]:
        """By project, each other one that overlaps it on this measure, with the share it takes."""
        found: dict[int, list[tuple[int, float]]] = {}
        for overlap in (each for each in self.overlaps if each.applies_to == measure):
            for j in overlap.projects:
                found.setdefault(j, []).extend((k, overlap.share) for k in overlap.others)
        return found

    @property
    def resources(self) -> list[str]:
        """The names of what is limited besides money."""
        return [name for name in self.periods[0].available if name != COST]

    @property
    def started(self) -> list[tuple[int, int]]:
        """Each start that has happened or is committed, as its project and period."""
        return [(j, t) for j, p in enumerate(self.projects) for t in p.started]

    @cached_property
    def total_budget(self) -> float:
        """Over all periods, past ones included. Infinite if any has no limit."""
        return math.fsum(period.budget for period in self.periods)

    @cached_property
    def milestones(self) -> list[Criterion]:
        """Each milestone as a criterion of its own, such as "CO2 in 2030"."""
        return [
            replace(
                self.criterion(each.criterion),
                name=f"{each.criterion} in {self.horizon[each.period]}",
                target=each.target,
                cells={"Target": each.where},
                part=(each.criterion, each.period),
                usual=each.usual,
            )
            for each in self.pathway.milestones
        ]

    @property
    def targets(self) -> list[Criterion]:
        """The criteria that have a target, hard or soft, and then the milestones."""
        return [*(c for c in self.criteria if c.target is not None), *self.milestones]

    def fitting_starts(self, project: int) -> range:
        """The periods from which the project's whole profile fits in the horizon."""
        return range(len(self.periods) - self.projects[project].duration + 1)

    def names(self, projects: tuple[int, ...]) -> list[str]:
        """The unique `Project.name` of each, as conditions are described."""
        return [self.projects[j].name for j in projects]

    def labels(self, projects: Iterable[int]) -> list[str]:
        """The `Project.label` of each, as results show it."""
        return [self.projects[j].label for j in projects]
