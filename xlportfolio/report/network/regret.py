"""The Regret sheet: what one design for all scenarios gives up in each of them."""

from collections.abc import Iterator
from dataclasses import replace

from xlportfolio.models.network.design import Design
from xlportfolio.models.network.objectives import NOUNS
from xlportfolio.models.network.regret import Hindsight, Regret, traded_off
from xlportfolio.report import styles
from xlportfolio.report.formats import rough
from xlportfolio.report.network import figures
from xlportfolio.report.record import REPLACED
from xlportfolio.report.sheet import Cell, CellValue, Chart, Column, Exhibit, Series, Sheet, Topic
from xlportfolio.wording import clipped, listing, number, percent

_MOST_BARS = 20
_MEANING = (
    "Regret is how much better a scenario would do with a design made for it alone. Its "
    "expectation is the cost of the flexibility, and the most that a perfect forecast is worth."
)


def amount(regret: Regret) -> str:
    """A regret as a phrase that says how well it is known."""
    if regret.value is None:
        return "not known" if regret.most is None else f"at most {number(rough(regret.most))}"
    value = number(rough(regret.value))
    if regret.proven:
        return value
    if regret.most is None:
        return f"at least {value}"
    most = number(rough(regret.most))
    return f"about {value}" if most == value else f"between {value} and {most}"


def flexibility(view: figures.NetworkView, hindsight: Hindsight) -> str:
    """The sentence that says what it costs to serve every scenario with one design."""
    expected, design = hindsight.expected, view.study.cases[0]
    if expected.value is None:
        return "Time ran out before the cost of the flexibility was known."
    if expected.proven and not expected.value:
        return "The flexibility costs nothing: no design would do better with the future known."
    whole = abs(design.value(hindsight.objective))
    share = f" ({percent(expected.value / whole, 2)})" if whole and expected.proven else ""
    noun = view.in_its_unit(NOUNS[hindsight.objective], hindsight.objective)
    return (
        f"The flexibility costs {amount(expected)}{share} in expected {noun}, against knowing "
        "the future."
    )


def title(view: figures.NetworkView, hindsight: Hindsight, name: str = "Regret") -> str:
    """The header of a column of regrets, with their unit and whether all are proven."""
    proven = all(each.proven for each in hindsight.regrets.values())
    return view.in_its_unit(name, hindsight.objective) + ("" if proven else " (not proven)")


def regret_sheet(view: figures.NetworkView, hindsight: Hindsight) -> Sheet:
    """For each scenario: the shared design, its own best, the difference, and what would differ."""
    brief, (shared, *outcomes) = view.study.brief, view.study.cases
    objective = hindsight.objective
    measure = view.measure(objective, shared.goal.method)
    regrets = [*hindsight.regrets.values(), hindsight.expected]
    proven = all(each.proven for each in regrets)
    digits = figures.digits(v for each in regrets for v in (each.value, each.most))
    columns = [
        Column("Scenario", style="row wrap"),
        Column("Probability", "0.0%"),
        Column(f"{measure.title}: shared design", measure.format),
        Column(f"{measure.title}: own best{'' if proven else ' found'}", measure.format),
        Column(title(view, hindsight), digits),
        *([] if proven else [Column(view.in_its_unit("Regret at most", objective), digits)]),
        Column("Share of own best", "0.0%"),
        Column("What changes", style="row wrap"),
        Column("With this future known", style="row wrap"),
    ]

    def amounts(design: Design, regret: Regret) -> list[CellValue]:
        best = figures.own_best(design, objective, regret)
        share = regret.value / abs(best) if best and regret.value is not None else None
        return [measure.of(design), best, regret.value, *([] if proven else [regret.most]), share]

    rows: list[list[CellValue | Cell]] = [
        [
            *(d.name, brief.probabilities[d.name], *amounts(d, hindsight.regrets[d.name])),
            Cell("; ".join(d.goal.changes) or "nothing", "row wrap", indent=1),
            _differences(d, hindsight.designs[d.name], hindsight.regrets[d.name]),
        ]
        for d in outcomes
    ]
    total = (shared.name, 1.0, *amounts(shared, hindsight.expected), None, None)
    rows.append([Cell(value, "row total") for value in total])
    sheet = Sheet("Regret", [24, *[13.5] * (len(columns) - 3), 30, 52], freeze=(4, 0))
    block = sheet.table(sheet.headline("Regret", flexibility(view, hindsight)), columns, rows)
    row = sheet.paragraphs(block.end + 1, [*_notes(view, proven), REPLACED], "aside") + 1
    on_a_slide = tuple(block.columns[k] for k in (0, 1, 4, -2, -1))
    sheet.exhibits.append(
        Exhibit(Topic.OTHER, replace(block, columns=on_a_slide), "Regret by scenario", _MEANING)
    )
    if any(each.value for each in regrets):
        shown = block.first(min(len(outcomes), _MOST_BARS))
        first = f" (the first {_MOST_BARS})" if len(outcomes) > _MOST_BARS else ""
        name = f"Regret by scenario{first}"
        short = figures.short_digits(each.value or 0.0 for each in regrets)
        area = (row, 0, 7 + shown.height, len(columns) - 1)
        series = (Series(4, styles.BLUE, labels=short),)
        about = "What the shared design gives up in each scenario."
        sheet.charts.append(
            Chart("bar", name, about, shown, series, "", measure.title, short, area)
        )
    return sheet


def _notes(view: figures.NetworkView, proven: bool) -> Iterator[str]:
    yield _MEANING
    if others := traded_off(view.study.brief):
        nouns = listing(NOUNS[objective] for objective in others)
        yield f"A scenario's own design must be as good as the shared one on {nouns} there."
    if not proven:
        yield (
            "Not every search was proven best, because of the Gap or the Time limit. The regret of "
            "the plan that is shown lies between the two columns. A blank is not known."
        )


def _differences(outcome: Design, own: Design, regret: Regret) -> str:
    """What the scenario's own design would do otherwise."""
    if not (own.accounts and outcome.accounts):
        return "No design of its own was found in time."
    if not regret.value:
        return "No design does better." if regret.most == 0 else "No better design was found."
    ours, theirs = outcome.accounts.plan, own.accounts.plan
    have, had = figures.choices(ours), figures.choices(theirs)
    added = [name for name in had if name not in have]
    dropped = [
        name
        for name, (site, line) in have.items()
        if name not in had and (line < 0 or site in theirs.open)  # a closed site says it all
    ]
    words = [
        f"{verb} {listing((clipped(name, 40) for name in names), most=5)}."
        for verb, names in (("Add", added), ("Do without", dropped))
        if names
    ]
    return " ".join(words) or "The same sites, with other areas, vehicles or flows."
