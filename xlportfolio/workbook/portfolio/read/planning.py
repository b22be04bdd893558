"""Reads what a best plan heeds besides its problem: the approved plan, and the risks."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from xlportfolio.models.portfolio.risk.exposure import Risks
from xlportfolio.tables.cells import Ref, Value
from xlportfolio.tables.findings import InputError
from xlportfolio.tables.reader import Reader
from xlportfolio.workbook.portfolio.approval_sheets import CONFIDENCE
from xlportfolio.workbook.portfolio.read.approved import read_approval
from xlportfolio.workbook.portfolio.read.book import Portfolio, read_portfolio
from xlportfolio.workbook.portfolio.read.uncertainty import read_risks
from xlportfolio.workbook.portfolio.sheets import UNCERTAINTY


@dataclass(frozen=True)
class Planning:
    """The input of `select` and `dp`. The portfolio's problem holds any approval."""

    portfolio: Portfolio
    risks: Risks | None = None
    """Without a `confidence`, they are only shown."""
    confidence: float | None = None


def read_planning(
    reader: Reader, overrides: Mapping[str, Value], carry_over: bool = False
) -> Planning:
    """Raises InputError on any fault. One under Uncertainty stops only a plan to a Confidence."""
    portfolio = read_portfolio(reader, overrides, carry_over)
    settings = portfolio.settings
    approval = read_approval(reader, portfolio.approved, portfolio.problem, settings)
    portfolio = replace(portfolio, problem=replace(portfolio.problem, approval=approval))
    if (confidence := settings.get(CONFIDENCE)) is not None:
        risks = read_risks(reader, portfolio)
        if risks.spreads:
            return Planning(portfolio, risks, confidence)
        message = "Confidence does not count, since the Uncertainty sheet leaves nothing in doubt."
        reader.findings.warn(settings.ref(CONFIDENCE) or Ref(""), message)
        return Planning(portfolio)
    aside = Reader(reader.book)
    try:
        risks = read_risks(aside, portfolio)
    except InputError:
        for fault in aside.findings.errors[:1]:
            reader.findings.warn(Ref(""), f"The plan's risks are not shown. {fault}")
        return Planning(portfolio)
    if not risks.spreads:
        return Planning(portfolio)
    reader.table(UNCERTAINTY)  # so that a change there makes the result stale
    return Planning(portfolio, risks)
