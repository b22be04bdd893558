"""The Weights sheet: how much each criterion counts, and the judgments behind that."""

from xlportfolio.models.scoring import ahp
from xlportfolio.models.scoring.hierarchy import Group, Weighting
from xlportfolio.report import styles
from xlportfolio.report.record import REPLACED, Record
from xlportfolio.report.sheet import Cell, CellValue, Chart, Column, Series, Sheet, width_for
from xlportfolio.wording import counted

_SOURCES = {"judgments": "Judgments", "typed": "Typed weights", "equal": "Equal weights"}
_CHART_ROWS = 20


def weights_sheet(weighting: Weighting, record: Record, own_run: bool) -> Sheet:
    """The Weights sheet: the weights and their hierarchy, consistency, and judgments to reconsider.

    With `own_run` the weights are the whole result, and the sheet carries the run's record.
    """
    first = width_for(weighting.overall, least=24, most=40) + 2
    sheet = Sheet("Weights", [first, 15, 15, 15, 15, 15, 15, 15], upright=True)
    row = sheet.heading("Weights", f"How much each criterion counts. {REPLACED}")
    sheet.warn(record.banner("below") if own_run else weighting.warnings)
    name, weight = max(weighting.leaves.items(), key=lambda item: item[1])
    sheet.lead = f"Of all criteria, {name} counts most, with {weight:.0%} of the weight."
    row = _ranking(sheet, row, weighting)
    row = _advice(sheet, row, weighting)
    if len(weighting.groups) > 1:
        row = _tree(sheet, row, weighting)
    row = _groups(sheet, row, weighting)
    for group in weighting.groups:
        row = _personal_weights(sheet, row, group)
    row = _missing(sheet, row, weighting)
    if own_run:
        record.write(
            sheet, record.write_notes(sheet, row), [("Method", "Principal eigenvector (AHP)")]
        )
    return sheet


def _ranking(sheet: Sheet, row: int, weighting: Weighting) -> int:
    ranked = sorted(weighting.leaves.items(), key=lambda item: -item[1])
    block = sheet.table(row, [Column("Criterion"), Column("Weight", "0.0%")], ranked)
    shown = min(len(ranked), _CHART_ROWS)
    rows = max(shown + 5, 12)
    sheet.charts.append(
        Chart(
            "bar",
            "Weight of each criterion"
            if shown == len(ranked)
            else f"The {shown} heaviest criteria",
            "A bar for each criterion's share of the total weight, heaviest first.",
            block.first(shown),
            (Series(1, styles.BLUE, labels="0.0%"),),
            "Criterion",
            "Share of the total weight",
            "0%",
            (row, 3, rows, 5),
        )
    )
    return max(block.end, row + rows) + 1


def _advice(sheet: Sheet, row: int, weighting: Weighting) -> int:
    advice = [item for group in weighting.groups for item in group.advice]
    if not advice:
        return row
    row = sheet.section(row, "Judgments to reconsider, each on its own")
    columns = [
        *(Column("A", style="row wrap"), Column("B", span=2, style="row wrap")),
        *(Column("Ratio now", "General"), Column("Fits the others", "General")),
        Column("Consistency ratio then", "0.000"),
        *(Column("Person", style="row wrap"), Column("Cell", style="row wrap")),
    ]
    rows: list[list[CellValue]] = [
        [
            item.a,
            item.b,
            *map(ahp.ratio_text, (item.judged, item.better)),
            item.consistency_ratio,
            item.person,
            item.where,
        ]
        for item in advice
    ]
    return sheet.table(row, columns, rows).end + 1


def _tree(sheet: Sheet, row: int, weighting: Weighting) -> int:
    local = {
        name: (group.parent, w) for group in weighting.groups for name, w in group.weights.items()
    }
    leaves = weighting.leaves
    depth: dict[str | None, int] = {None: -1}
    rows = []
    for name, weight in weighting.overall.items():
        parent, share = local[name]
        depth[name] = depth[parent] + 1
        style = "row" if name in leaves else "row strong"
        rows.append(
            [Cell(name, style, indent=min(depth[name], 8)), Cell(share, style), Cell(weight, style)]
        )
    columns = [Column("Criterion"), Column("In its group", "0.0%"), Column("Overall", "0.0%")]
    return sheet.table(sheet.section(row, "Hierarchy"), columns, rows).end + 1


def _verdict(ratio: float) -> Cell:
    return (
        Cell("Consistent", "row good") if ratio <= ahp.ACCEPTABLE else Cell("Reconsider", "row bad")
    )


def _groups(sheet: Sheet, row: int, weighting: Weighting) -> int:
    columns = [
        *(
            Column("Group"),
            Column("Set by"),
            Column("Consistency ratio", "0.000"),
            Column("Verdict"),
        ),
        *(Column("Pairs not judged", "0"), Column("Consensus", "0%")),
    ]
    rows: list[list[CellValue | Cell]] = [
        [
            g.label,
            _SOURCES[g.source],
            g.consistency_ratio,
            _verdict(g.consistency_ratio),
            len(g.missing),
            g.consensus,
        ]
        if g.source == "judgments"
        else [g.label, _SOURCES[g.source], None, None, None, None]
        for g in weighting.groups
    ]
    row = sheet.table(sheet.section(row, "Where the weights come from"), columns, rows).end
    if any(group.source == "judgments" for group in weighting.groups):
        key = (
            f"Judgments are consistent enough up to a ratio of {ahp.ACCEPTABLE:.2f}, "
            "with the random "
            f"indices of {ahp.RANDOM_INDEX_SOURCE}. Consensus is the share of the weight that two "
            "people place alike, on average."
        )
        row = sheet.paragraphs(row, [key], "aside")
    return row + 1


def _personal_weights(sheet: Sheet, row: int, group: Group) -> int:
    room = len(sheet.widths) - 2
    for first in range(0, len(group.views), room):
        people = group.views[first : first + room]
        columns = [
            Column("Criterion"),
            Column("Together", "0.0%"),
            *(Column(each.person, "0.0%") for each in people),
        ]
        rows: list[list[CellValue | Cell]] = [
            [name, weight, *(each.weights[i] for each in people)]
            for i, (name, weight) in enumerate(group.weights.items())
        ]
        ratios = [group.consistency_ratio, *(each.consistency_ratio for each in people)]
        rows.append(
            [
                Cell("Consistency ratio", "row total"),
                *(Cell(r, "row total", "0.000") for r in ratios),
            ]
        )
        row = (
            sheet.table(
                sheet.section(row, f"Each person's weights: {group.label}"), columns, rows
            ).end
            + 1
        )
    return row


def _missing(sheet: Sheet, row: int, weighting: Weighting) -> int:
    rows = [
        (a, b, ahp.ratio_text(ratio)) for group in weighting.groups for a, b, ratio in group.missing
    ]
    if not rows:
        return row
    columns = [Column("A"), Column("B", span=2), Column("Ratio assumed", "General")]
    row = sheet.section(row, f"{counted(len(rows), 'pair')} still to be judged")
    return sheet.table(row, columns, rows).end + 1
