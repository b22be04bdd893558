"""The result of `suppliers`."""

from dataclasses import dataclass

from xlportfolio.results.result import Result


@dataclass(frozen=True, kw_only=True)
class SupplierPortfolios(Result):
    reasons: list[str]
