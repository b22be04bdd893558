"""The result of `network`."""

from dataclasses import dataclass

from xlportfolio.results.result import Result


@dataclass(frozen=True, kw_only=True)
class NetworkDesign(Result):
    reasons: list[str]
