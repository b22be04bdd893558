"""The results of the analyses that weigh criteria and choose one plan."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from xlportfolio.results.result import Result, frame

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class JudgmentToMend:
    """A judgment of `a` against `b` that fits the others badly, with a ratio that fits better."""

    a: str
    b: str
    ratio: float
    suggested: float
    consistency_ratio: float
    """What the consistency ratio would be with this one change."""
    person: str | None
    cell: str


@dataclass(frozen=True, kw_only=True)
class MissingPair:
    """Two criteria that were not compared, with the ratio of `a` to `b` assumed for them."""

    a: str
    b: str
    assumed: float


@dataclass(frozen=True, kw_only=True)
class PersonWeights:
    """The weights within a group that follow from one person's judgments alone."""

    person: str
    weights: dict[str, float]
    consistency_ratio: float


@dataclass(frozen=True, kw_only=True)
class WeightGroup:
    """The criteria that have one parent."""

    parent: str | None
    weights: dict[str, float]
    source: str
    """`judgments`, `typed` or `equal`. Only judgments can have a consistency ratio above 0."""
    consistency_ratio: float
    consensus: float | None
    people: list[PersonWeights]
    mend: list[JudgmentToMend]
    missing: list[MissingPair]


@dataclass(frozen=True, kw_only=True)
class Weights(Result):
    """How much each criterion counts, overall and within its group."""

    weights: dict[str, float]
    """The global weight of each criterion that has no parts."""
    groups: list[WeightGroup]

    def to_frame(self) -> "pd.DataFrame":
        """The columns `criterion` and `weight`."""
        return frame(list(self.weights.items()), ["criterion", "weight"])


@dataclass(frozen=True, kw_only=True)
class Start:
    """A project and the period in which it starts. `id` is None if the project has no ID."""

    project: str
    period: str
    id: str | None = None
    size: float | None = None
    """As a share of the whole project. None unless the list has a Min size."""


@dataclass(frozen=True, kw_only=True)
class Funding:
    """What a fund pays of a project's spend in one period."""

    fund: str
    project: str
    period: str
    amount: float
    id: str | None = None


@dataclass(frozen=True, kw_only=True)
class Economics:
    """A project by itself, started in the first period. A figure that has no meaning is None."""

    npv: float | None
    payback: float | None
    abatement_cost: float | None


@dataclass(frozen=True, kw_only=True)
class Change:
    """A project's start in the approved plan and in the new one. None is out."""

    project: str
    from_: str | None
    """In JSON, `from`. Several starts are joined by semicolons."""
    to: str | None
    id: str | None = None


def _starts_frame(starts: list[Start]) -> "pd.DataFrame":
    table = frame([(s.project, s.period) for s in starts], ["project", "period"])
    if any(start.id for start in starts):
        table["id"] = [start.id for start in starts]
    if any(start.size for start in starts):
        table["size"] = [start.size for start in starts]
    return table


@dataclass(frozen=True, kw_only=True)
class Selection(Result):
    """A plan: which projects start when. Without one, figures are None or empty: see `reasons`."""

    objective: float | None
    """Utility plus leftover value, or the spend that the budget pays."""
    gap: float | None
    cost: float | None
    totals: dict[str, float]
    selected: list[Start]
    spend: dict[str, float]
    """By period."""
    shortfalls: dict[str, float]
    """For each soft target that is missed, by how much."""
    weights: dict[str, float]
    scales: dict[str, float]
    reasons: list[str]
    results: dict[str, dict[str, float]] = field(default_factory=dict)
    """By criterion and period, for those that count in each period."""
    funding: list[Funding] = field(default_factory=list)
    economics: dict[str, Economics] = field(default_factory=dict)
    """By project, if there are results over time."""
    changes: list[Change] = field(default_factory=list)
    """From the approved plan, if there is one."""
    target_probability: dict[str, float] = field(default_factory=dict)
    budget_probability: dict[str, float] = field(default_factory=dict)
    probability_margin: float | None = None
    """The widest 95% margin of those chances, which a plan has under a Confidence."""

    def to_frame(self) -> "pd.DataFrame":
        """A row for each start, with `project`, `period`, and any `id` and `size`."""
        return _starts_frame(self.selected)


@dataclass(frozen=True, kw_only=True)
class Evaluation(Selection):
    """A given plan with its figures and risks, whatever it breaks."""

    breaks: list[str]
    best_objective: float | None
    ranges: dict[str, list[float]]
    """For Cost and each result: its 5% quantile, its median and its 95% quantile."""


@dataclass(frozen=True, kw_only=True)
class Stage:
    """What one period of a plan is worth."""

    period: str
    value: float
    """The period's own part of the objective."""
    value_to_go: float
    """The objective from this period to the end."""


@dataclass(frozen=True, kw_only=True)
class StagedSelection(Selection):
    """A plan as from `select`, with the value of each period."""

    method: str
    """`backward induction`, or `milp` if that was too large."""
    stages: list[Stage]


@dataclass(frozen=True, kw_only=True)
class Policy(Result):
    """What to start now when results or budgets are uncertain, and what to expect from it."""

    objective: float | None
    """The expected final value."""
    gap: float | None
    bound: float | None
    interval: list[float] | None
    """If the objective is simulated, its 95% confidence interval."""
    method: str
    """`backward induction`, or `rolling horizon` if that was too large."""
    on_averages: float | None
    """The expected value of keeping to the plan that is best on expected results."""
    selected: list[Start]
    """What to start now."""
    target_probability: dict[str, float]
    expected: dict[str, float]
    reasons: list[str]
    cost: float | None = None
    """Of what starts now, with what those projects spend later."""

    def to_frame(self) -> "pd.DataFrame":
        """A row for each project to start now, with `project`, `period` and any `id`."""
        return _starts_frame(self.selected)


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """A plan in brief. If there is none, `objective` is None and the rest is empty."""

    status: str
    objective: float | None
    totals: dict[str, float]
    projects: list[str]
    shortfalls: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class SweepPoint(Outcome):
    """The best plan when the swept budget, target or weight is at `value`."""

    value: float


@dataclass(frozen=True, kw_only=True)
class Comparison(Result):
    """The plans of several models of one workbook. Each is scored as `select` scores."""

    models: dict[str, Outcome]
    reasons: dict[str, str]
    """Why a model has no plan."""
    swept: str | None
    """The criterion whose weight is varied."""
    sweeps: dict[str, list[SweepPoint]]

    def to_frame(self) -> "pd.DataFrame":
        """A row for each model and criterion, with the columns `model`, `criterion` and `total`."""
        rows = [(name, *each) for name, own in self.models.items() for each in own.totals.items()]
        return frame(rows, ["model", "criterion", "total"])


@dataclass(frozen=True, kw_only=True)
class Why:
    """The best plan with the decision on one project reversed."""

    chosen: bool
    status: str
    loss: float | None
    displaces: list[str]
    brings_in: list[str]
    forbidden_by: list[str]
    changes: dict[str, float] = field(default_factory=dict)
    """By how much each criterion's total, and Cost, would move."""
    shortfalls: dict[str, float] = field(default_factory=dict)
    """The soft targets that would be missed, and by how much. They come before `loss`."""


@dataclass(frozen=True, kw_only=True)
class Sensitivity(Result):
    """How firm the best plan is: sweeps, weight ranges, why each project is in or out, scenarios.

    Its status is `optimal` only if every plan in it is proven, or proven not to exist.
    """

    reasons: list[str]
    plan: Outcome
    sweeps: dict[str, list[SweepPoint]]
    weight_ranges: dict[str, list[float | None]]
    frequencies: dict[str, float]
    draws: int
    why: dict[str, Why]
    scenarios: dict[str, Outcome]

    def to_frame(self) -> "pd.DataFrame":
        """A row for each project, with the columns `project`, `chosen`, `loss` and `frequency`."""
        rows = [
            (name, why.chosen, why.loss, self.frequencies.get(name))
            for name, why in self.why.items()
        ]
        return frame(rows, ["project", "chosen", "loss", "frequency"])


@dataclass(frozen=True, kw_only=True)
class Funded:
    """A project that funding from the top pays for. `id` is None if the project has no ID."""

    project: str
    id: str | None = None
    period: str | None = None
    size: float | None = None
    """With `period`: only where funding from the top needs a schedule."""


@dataclass(frozen=True, kw_only=True)
class Ranking(Result):
    """The projects by rank. The figures are of funding from the top, which is not optimised."""

    net_flows: dict[str, float]
    """Best first."""
    selected: list[Funded]
    cost: float
    totals: dict[str, float]
    breaks: list[str]
    """The targets, rules and limits that funding from the top breaks."""

    def to_frame(self) -> "pd.DataFrame":
        """A row for each project, best first, with the columns `project`, `net_flow`, `funded`."""
        # A name that repeats is followed by its ID among the flows.
        labels = ((f"{item.project} ({item.id})", item.project) for item in self.selected)
        funded = {label if label in self.net_flows else name for label, name in labels}
        rows = [(name, flow, name in funded) for name, flow in self.net_flows.items()]
        return frame(rows, ["project", "net_flow", "funded"])
