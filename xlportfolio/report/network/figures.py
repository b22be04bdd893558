"""The words and number formats that the network's sheets share."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, partial

from xlportfolio.models.network.accounts import Accounts
from xlportfolio.models.network.design import Design
from xlportfolio.models.network.objectives import COST, IMPACT, NPV, SIGNS, SOCIAL
from xlportfolio.models.network.plan import NetworkPlan
from xlportfolio.models.network.problem import Footprints
from xlportfolio.models.network.regret import Regret
from xlportfolio.models.network.remarks import oddities
from xlportfolio.models.network.study import EXPECTED, NetworkStudy
from xlportfolio.report.formats import number_format
from xlportfolio.tables.names import split_unit
from xlportfolio.wording import counted, listing, percent, titled

ACTIVITIES = {
    "supply": "Supply",
    "credit": "Certified credit",
    "production": "Production",
    "transport": "Transport",
    "site": "Sites",
    "area": "Floor area",
}


@dataclass(frozen=True)
class DesignMeasure:
    """An objective that the network has data for. Impact has one for each method."""

    objective: str
    title: str
    of: Callable[[Design], float]
    format: str
    method: str | None = None


@dataclass(frozen=True)
class NetworkView:
    """A solved study, with the titles, formats and phrases by which it is shown."""

    study: NetworkStudy
    currency: str

    def money(self, title: str) -> str:
        """The title, followed by the currency if there is one."""
        return titled(title, self.currency)

    def in_its_unit(self, title: str, objective: str) -> str:
        """The title of an amount of this objective, with the currency or the impact's unit."""
        if objective in (COST, NPV):
            return self.money(title)
        method = self.study.main.goal.method if objective == IMPACT else None
        return titled(title, split_unit(method or "")[1] or "")

    @cached_property
    def measures(self) -> list[DesignMeasure]:
        """Cost, then NPV, impacts and jobs where the network has data for them."""
        brief = self.study.brief
        network, goals = brief.network, [brief.base, *brief.scenarios.values()]
        asked = {*brief.front, *(o for g in goals for o in (*g.order, *(g.within or ())))}
        asked |= {cap.objective for goal in goals for cap in goal.caps}
        found: list[tuple[str, str, str | None]] = [(COST, self.money("Cost"), None)]
        if network.has_prices or NPV in asked:
            found.append((NPV, self.money("NPV"), None))
        for method in network.footprints.methods:
            plain = method in network.footprints.categories
            found.append((IMPACT, method if plain else f"Impact, {method}", method))
        if network.has_jobs:
            found.append((SOCIAL, "Weighted jobs", None))
        measures = []
        for objective, title, key in found:
            of = partial(_value, objective, key)
            measures.append(
                DesignMeasure(objective, title, of, digits(map(of, self.study.designs)), key)
            )
        return measures

    def measure(self, objective: str, method: str | None) -> DesignMeasure:
        """The one of `measures` for this objective. `method` matters only for impact."""
        return next(
            m for m in self.measures if m.objective == objective and m.method in (None, method)
        )

    @property
    def pillars(self) -> list[DesignMeasure]:
        """One measure each for money, the environment and jobs."""
        goal, listed = self.study.main.goal, [m.objective for m in self.measures]
        money = COST if COST in goal.order or NPV not in listed else NPV
        return [self.measure(o, goal.method) for o in (money, IMPACT, SOCIAL) if o in listed]

    def aim(self, design: Design) -> str:
        """The design's name with what it optimises, for a subtitle."""
        brief = self.study.brief
        shared = f"one design for {counted(len(brief.scenarios), 'scenario')}"
        if self.is_nearest(design):
            point = f"{design.name}: the point of the front {self.nearest}"
            return f"{point}, with {shared}" if brief.shared else point
        if brief.shared:
            words = "a point of the front" if brief.front else design.goal.words
            return f"{design.name}, with {shared} ({words})"
        return f"{design.name} ({design.goal.words})"

    @property
    def nearest(self) -> str:
        """How the point of the front is chosen, as a phrase."""
        return "nearest the ideal" + (" by your weights" if self.study.brief.weights else "")

    def is_nearest(self, design: Design) -> bool:
        """Whether it is that point."""
        front = self.study.front
        if front is None or front.nearest is None:
            return False
        return design.name == front.designs[front.nearest].name

    def proof(self, design: Design) -> str:
        """A phrase for how far the design is proven optimal or efficient, or why there is none."""
        front = self.study.front
        brief = self.study.brief
        on_front = front is not None and (brief.shared or design.name not in brief.scenarios)
        if not design.accounts:
            return (
                "no design keeps every limit" if design.status == "infeasible" else "time ran out"
            )
        if design.status == "optimal":
            best = "proven best on average" if brief.shared else "proven: no design is better"
            return "proven to be efficient" if on_front else best
        if front and on_front and not front.complete:
            return "the front is not complete"
        if design.gap:
            return f"within {percent(design.gap, 2)} of {'the front' if on_front else 'the best'}"
        return "not proven to be the best"


def _value(objective: str, method: str | None, design: Design) -> float:
    assert design.accounts
    return design.accounts.impact(method) if method else design.value(objective)


def digits(values: Iterable[float | None]) -> str:
    """A number format for computed amounts, whose last decimals say nothing."""
    sizes = [abs(value) for value in values if value]
    return "#,##0" if max(sizes, default=0) >= 1000 else number_format(sizes)


def short_digits(values: Iterable[float]) -> str:
    """A number format for charts, of about three digits with k, M or bn."""
    largest = max(map(abs, values), default=0.0)
    for size, suffix in ((1e9, ',,,"bn"'), (1e6, ',,"M"'), (1e4, ',"k"')):
        if largest >= size:
            scaled = largest / (1e3 if size == 1e4 else size)
            return f"#,##0{'.00' if scaled < 10 else '.0' if scaled < 100 else ''}{suffix}"
    return "#,##0" if largest >= 100 else "0.0" if largest >= 10 else number_format([largest / 3])


def open_sites(plan: NetworkPlan) -> list[str]:
    """The names in the order of the input, without the markets."""
    sites = plan.network.sites
    return [sites[i].name for i in sorted(plan.open) if sites[i].kind != "market"]


def choices(plan: NetworkPlan) -> dict[str, tuple[int, int]]:
    """The open sites, and the technologies where there is a choice, each with a key to sort by."""
    network = plan.network
    sites = network.sites
    found = {sites[i].name: (i, -1) for i in sorted(plan.open) if sites[i].kind != "market"}
    for g in sorted(plan.installed):
        line, name = network.lines[g], network.lines[g].technology
        if any(
            other.technology == name and other.product != line.product for other in network.lines
        ):
            name += f" for {network.products[line.product].name}"
        if line.status != "must":
            found[f"{name} at {sites[line.site].name}"] = (line.site, g)
    return found


def plans_of(design: Design) -> list[NetworkPlan]:
    """Its plan, or for the expectation of a shared design, that of each scenario."""
    return [d.accounts.plan for d in design.outcomes.values() or [design] if d.accounts]


def own_best(design: Design, objective: str, regret: Regret) -> float | None:
    """The value of the objective that this regret is measured against."""
    if regret.value is None:
        return None
    return design.value(objective) - SIGNS[objective] * regret.value


def by_activity(accounts: Accounts, method: str) -> dict[str, float]:
    """The impact score under this method, by the titles in `ACTIVITIES`. Zeros are left out."""
    totals = dict.fromkeys(ACTIVITIES.values(), 0.0)
    for (activity, _), score in accounts.impacts(method).items():
        totals[ACTIVITIES[activity]] += score
    return {name: score for name, score in totals.items() if score}


def category_names(footprints: Footprints) -> list[str]:
    """The impact categories without their units, unless two would then read the same."""
    bare = [split_unit(category)[0] for category in footprints.categories]
    return bare if len(set(bare)) == len(bare) else list(footprints.categories)


def by_category(accounts: Accounts, method: str) -> dict[str, float]:
    """The impact score under this method, by `category_names`. Zeros are left out."""
    categories = category_names(accounts.plan.network.footprints)
    totals = dict.fromkeys(categories, 0.0)
    for (_, category), score in accounts.impacts(method).items():
        totals[categories[category]] += score
    return {name: score for name, score in totals.items() if score}


def cut_short(study: NetworkStudy) -> list[str]:
    """A sentence for each kind of search that the time limit stopped. Empty if all finished."""
    cases = {d.name: d for d in study.cases}
    if study.brief.shared:
        cases = {"the shared design": study.cases[0]}
    stopped = [name for name, d in cases.items() if d.status == "unknown" or not d.finished]
    tied = [name for name, d in cases.items() if not d.ties_broken and name not in stopped]
    found = []
    if study.front and not study.front.complete:
        found.append("Time ran out, so the front may lack points, and some may be bettered.")
    if stopped:
        found.append(
            f"Time ran out for {listing(stopped, most=5)}. A higher Time limit may do better."
        )
    if tied:
        found.append(
            f"Time ran out on the ties of {listing(tied, most=5)}: a design that is as good on its "
            "objective may be better on the others."
        )
    if study.hindsight and (late := study.hindsight.unfinished):
        found.append(
            f"Time ran out on the own best design of {listing(late, most=5)}, so the regret there "
            "is not exact. A higher Time limit may do better."
        )
    return found


def warnings_for(study: NetworkStudy) -> list[str]:
    """The warnings of a study: a missing point under Show, time-outs, and oddities in the plans."""
    odd: dict[str, list[str]] = {}
    for design in (study.main, *(d for d in study.designs if d.name != study.main.name)):
        if design.accounts and (design.outcomes or not study.brief.shared):
            name = "the shared design" if design.name == EXPECTED else design.name
            for text in oddities(plans_of(design)):
                odd.setdefault(text, []).append(name)
    shown, missing = study.brief.shown, []
    if shown not in (None, study.main.name):
        missing.append(f"The front has no {shown}, so {study.main.name} is shown.")
    return [
        *missing,
        *cut_short(study),
        *(f"In {listing(names, most=4)}, {text}" for text, names in odd.items()),
    ]


def notes_for(study: NetworkStudy) -> list[str]:
    """What the reader of a shared design must know, to read its figures."""
    if not study.hindsight:
        return []
    means = "a point of the front" if study.front else f'"{EXPECTED}"'
    return [
        f"The figures and quantities of {means} are the scenarios' own, weighted by their "
        "probabilities. To see one scenario's plan in full, name it under Show."
    ]


def goal_words(view: NetworkView, design: Design) -> str:
    """What a design optimises, with the caps, method and changes that set it apart."""
    goal, front = design.goal, view.study.front
    if front and design.name not in view.study.brief.scenarios:
        return f"front, {view.nearest}" if view.is_nearest(design) else "front"
    words = [goal.words, *(cap.limit.text.removeprefix("the ") for cap in goal.caps)]
    if view.study.brief.shared and design.name in view.study.brief.scenarios:
        return "; ".join([*goal.changes, *words[1:]]) or "no changes"
    if goal.method != view.study.brief.base.method:
        words.append(f"by {goal.method}")
    return "; ".join([*words, *goal.changes])
