"""Excel's values as cells. This needs no xlwings, whose import alone acts on Excel at exit."""

import datetime

from xlportfolio.tables.cells import Unreadable, Value, error_of
from xlportfolio.tables.plain import plain_value

_ERROR_CODES = range(-0x8000_0000, -0x7FF0_0000)
"""COM's codes for a failure, among them that of an argument that was left out."""
_FIRST_CELL_ERROR = -2146826288


def cell_value(value: object) -> Value:
    """A value from Excel as a cell.

    COM gives numbers as floats and errors as integers. xlwings lets newer errors through.
    """
    if isinstance(value, int) and value in _ERROR_CODES:
        return error_of(value - _FIRST_CELL_ERROR)
    if isinstance(value, Unreadable):
        return value
    if isinstance(value, datetime.datetime):
        return datetime.datetime.combine(value.date(), value.time())
    return plain_value(value)
