"""`ahp`: the weights of the criteria, by the analytic hierarchy process (AHP)."""

from xlportfolio.analyses.analysis import Answer, Method
from xlportfolio.analyses.unused import Input
from xlportfolio.clock import Clock
from xlportfolio.models.scoring.hierarchy import Group, Weighting
from xlportfolio.report.portfolio.weights import weights_sheet
from xlportfolio.results import portfolio as results
from xlportfolio.workbook import shared
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.read.book import read_weighting


def _solve(weighting: Weighting, clock: Clock) -> Answer[results.Weights]:
    result = results.Weights(
        status="optimal",
        notes=[],
        warnings=weighting.warnings,
        weights=weighting.leaves,
        groups=[_group(group) for group in weighting.groups],
    )
    return Answer(
        result, _summary(weighting), lambda record: [weights_sheet(weighting, record, True)]
    )


def _group(group: Group) -> results.WeightGroup:
    return results.WeightGroup(
        parent=group.parent,
        weights=group.weights,
        source=group.source,
        consistency_ratio=group.consistency_ratio,
        consensus=group.consensus,
        people=[
            results.PersonWeights(
                person=personal.person,
                weights=dict(zip(group.weights, personal.weights, strict=True)),
                consistency_ratio=personal.consistency_ratio,
            )
            for personal in group.views
        ],
        mend=[
            results.JudgmentToMend(
                a=advice.a,
                b=advice.b,
                ratio=advice.judged,
                suggested=advice.better,
                consistency_ratio=advice.consistency_ratio,
                person=advice.person or None,
                cell=advice.where,
            )
            for advice in group.advice
        ],
        missing=[results.MissingPair(a=a, b=b, assumed=ratio) for a, b, ratio in group.missing],
    )


def _summary(weighting: Weighting) -> str:
    lines = [f"{weight:7.1%}  {name}" for name, weight in weighting.leaves.items()]
    for group in weighting.groups:
        if group.source == "judgments":
            consensus = "" if group.consensus is None else f", consensus {group.consensus:.0%}"
            missing = f", pairs not judged: {len(group.missing)}" if group.missing else ""
            lines.append(
                f"{group.label}: consistency ratio "
                f"{group.consistency_ratio:.3f}{consensus}{missing}."
            )
            lines += [f"  {advice}" for advice in group.advice]
    return "\n".join(lines)


def _unused(weighting: Weighting) -> list[Input]:
    used = (sheets.CRITERIA, sheets.JUDGMENTS, shared.SETTINGS, sheets.CRITERION, sheets.PARENT)
    every: list[Input] = [*sheets.PORTFOLIO_SHEETS, shared.RATINGS]
    every += [*sheets.CRITERIA.columns, *sheets.CRITERIA.recognised, *sheets.ALL_SETTINGS]
    return [each for each in every if each not in (*used, sheets.WEIGHT, shared.FORMAT_VERSION)]


METHOD = Method(read_weighting, _solve, unused=_unused)
