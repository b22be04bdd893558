"""Find where a limited budget does the most good.

The names in `__all__` are the public API. Every module of this package is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from xlportfolio._version import __version__

if TYPE_CHECKING:
    from xlportfolio.api.fronts import pareto, robust
    from xlportfolio.api.network import network
    from xlportfolio.api.portfolio import ahp, compare, dp, evaluate, rank, sdp, select, sensitivity
    from xlportfolio.api.suppliers import suppliers
    from xlportfolio.api.workbooks import Check, approve, check, new, setup
    from xlportfolio.results.fronts import Front, RobustFront
    from xlportfolio.results.network import NetworkDesign
    from xlportfolio.results.portfolio import (
        Comparison,
        Evaluation,
        Policy,
        Ranking,
        Selection,
        Sensitivity,
        StagedSelection,
        Weights,
    )
    from xlportfolio.results.suppliers import SupplierPortfolios
    from xlportfolio.tables.findings import InputError

_HOMES = {
    "api.fronts": "pareto robust",
    "api.network": "network",
    "api.portfolio": "ahp compare dp evaluate rank sdp select sensitivity",
    "api.suppliers": "suppliers",
    "api.workbooks": "Check approve check new setup",
    "results.fronts": "Front RobustFront",
    "results.network": "NetworkDesign",
    "results.portfolio": "Comparison Evaluation Policy Ranking Selection Sensitivity "
    "StagedSelection Weights",
    "results.suppliers": "SupplierPortfolios",
    "tables.findings": "InputError",
}
__all__ = [
    "Check",
    "Comparison",
    "Evaluation",
    "Front",
    "InputError",
    "NetworkDesign",
    "Policy",
    "Ranking",
    "RobustFront",
    "Selection",
    "Sensitivity",
    "StagedSelection",
    "SupplierPortfolios",
    "Weights",
    "__version__",
    "ahp",
    "approve",
    "check",
    "compare",
    "dp",
    "evaluate",
    "network",
    "new",
    "pareto",
    "rank",
    "robust",
    "sdp",
    "select",
    "sensitivity",
    "setup",
    "suppliers",
]


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        """Load the API on first use, so that the solver's child process starts without it."""
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"xlportfolio.{module}"), name)
        raise AttributeError(f"module 'xlportfolio' has no attribute {name!r}")
