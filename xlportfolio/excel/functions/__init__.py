"""The worksheet functions. Their names and the order of their arguments are public."""

from xlportfolio.excel.functions import abatement, periods, scores, selection, suppliers
from xlportfolio.excel.functions.registry import FUNCTIONS, Function, call

__all__ = [
    "FUNCTIONS",
    "Function",
    "abatement",
    "call",
    "periods",
    "scores",
    "selection",
    "suppliers",
]
