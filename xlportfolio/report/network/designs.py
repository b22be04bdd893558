"""Every design side by side: the Designs sheet, and the interactive page."""

from xlportfolio.models.network.conditions import Conditions
from xlportfolio.models.network.design import Design
from xlportfolio.models.network.objectives import COST, IMPACT, NOUNS, NPV, SIGNS, SOCIAL
from xlportfolio.report.explorer.data import Explorer, Measure
from xlportfolio.report.network import figures
from xlportfolio.report.record import REPLACED
from xlportfolio.report.sheet import Cell, CellValue, Column, Sheet, fitted_widths
from xlportfolio.report.tiles import STATUS_WORDS
from xlportfolio.wording import counted, listing, percent

_GAINS = {IMPACT: "unit of impact saved", SOCIAL: "weighted job gained"}


def designs_sheet(view: figures.NetworkView) -> Sheet:
    """The Designs sheet: each point of the front and each scenario, with objectives and sites.

    It also shows the money that each design gives up for a unit gained on another objective.
    """
    study = view.study
    points = study.front.designs if study.front else []
    designs = list({d.name: d for d in (*points, *study.cases)}.values())
    money, *others = view.pillars
    # Between two futures, a difference is not the price of a choice.
    alike = [d for d in study.designs if d.goal.conditions == Conditions()]
    rivals = {d.name: d for d in (points if study.brief.shared else alike)}
    baseline = min(
        rivals.values(), key=lambda d: SIGNS[money.objective] * money.of(d), default=None
    )
    others = others if len(rivals) > 1 else []
    far = study.front.distances if study.front else ()
    distances = {point.name: distance for point, distance in zip(points, far, strict=True)}

    def price(design: Design, other: figures.DesignMeasure) -> float | None:
        if not (baseline and design.name in rivals):
            return None
        gain = SIGNS[other.objective] * (other.of(baseline) - other.of(design))
        lost = SIGNS[money.objective] * (money.of(design) - money.of(baseline))
        return lost / gain if gain > 1e-6 * abs(other.of(baseline)) else None

    columns = [
        Column("Design"),
        Column("Aim or changes" if study.brief.shared else "Aim", style="row wrap"),
        *(Column(m.title, m.format) for m in view.measures),
        *(
            Column(
                view.money(f"Price of a {_GAINS[m.objective]}"),
                figures.digits(price(d, m) for d in designs),
            )
            for m in others
        ),
        *([Column("Distance from the ideal", "0.00")] if points else []),
        *(Column("Status"), Column("Gap", "0.00%")),
        Column("Open sites, or why there is no design", style="row wrap"),
    ]
    rows: list[list[CellValue | Cell]] = [
        [
            Cell(d.name, "row strong" if d.name == study.main.name else "row"),
            figures.goal_words(view, d),
            *(m.of(d) if d.accounts else None for m in view.measures),
            *(price(d, m) for m in others),
            *([distances.get(d.name)] if points else []),
            *_standing(view, d),
        ]
        for d in designs
    ]
    widths = fitted_widths(columns, rows)
    widths[1], widths[-1] = min(widths[1], 26), 64
    sheet = Sheet("Designs", widths, freeze=(4, 1))
    top = sheet.heading("Designs", f"The one in bold is on the dashboard. {REPLACED}")
    sheet.filtered = sheet.table(top, columns, rows)
    notes = []
    if others and baseline:
        lost = "further cost" if money.objective == COST else "NPV given up"
        notes.append(
            f"A price is the {lost} against {baseline.name}, divided by the gain. Where a design "
            "gains on both impact and jobs, each price bears the whole amount."
        )
    if points:
        weights = study.brief.weights or (1.0,) * len(study.brief.front)
        weighed = zip(study.brief.front, weights, strict=True)
        counts = listing(f"{NOUNS[o]} {percent(w / sum(weights), 3)}" for o, w in weighed)
        notes.append(
            "The distance is 0 for the best on every objective, and 1 for the worst. It weighs "
            f"{counts}. To change that, give the weights under Settings."
        )
    sheet.paragraphs(sheet.filtered.end + 1, notes, "aside")
    return sheet


def _standing(view: figures.NetworkView, design: Design) -> list[CellValue | Cell]:
    """Status, gap and sites. A shared design is the best on average, and not for each scenario."""
    status = Cell(STATUS_WORDS[design.status], "row" if design.accounts else "row bad", indent=1)
    if not design.accounts:
        return [status, design.gap, " ".join(design.reasons)]
    if view.study.brief.shared and design.name in view.study.brief.scenarios:
        return [None, None, f"Those of the shared design ({view.study.cases[0].name})"]
    return [status, design.gap, listing(figures.open_sites(design.accounts.plan), most=30)]


def explorer(view: figures.NetworkView) -> Explorer:
    """The interactive page's data: the front if it has several points, or else the scenarios."""
    study = view.study
    network, front = study.brief.network, study.front
    on_front = front is not None and len(front.designs) > 1
    designs = front.designs if front and on_front else study.designs
    method = study.main.goal.method
    aims = (
        [view.measure(o, method) for o in front.objectives] if front and on_front else view.pillars
    )
    if len(aims) < 2:
        aims = [view.measure(o, method) for o in (COST, NPV)]
    measures = [
        Measure(
            m.title,
            [m.of(design) for design in designs],
            None if m not in aims else "min" if SIGNS[m.objective] > 0 else "max",
        )
        for m in (*aims, *(m for m in view.measures if m not in aims))
    ]
    places = [i for i, site in enumerate(network.sites) if site.kind != "market"]
    marked = [(design.name, k) for k, design in enumerate(designs)]
    if front and on_front:
        marked = [(view.nearest.capitalize(), front.nearest or 0)]
    return Explorer(
        "Network designs",
        counted(len(designs), "efficient design" if on_front else "scenario"),
        "design",
        measures,
        "site",
        [network.sites[i].name for i in places],
        [
            {k: 1.0 for k, i in enumerate(places) if i in design.accounts.plan.open}
            for design in designs
            if design.accounts
        ],
        marked=marked,
        notes=figures.warnings_for(study),
    )
