"""Reads the Settings sheet into the selection model's `Options`."""

from xlportfolio.models.portfolio.problem import Options
from xlportfolio.tables.settings import Settings
from xlportfolio.workbook import shared
from xlportfolio.workbook.portfolio import sheets


def selection_options(settings: Settings) -> Options:
    """The settings of the objective, budgets, targets and solver, with their defaults."""
    return Options(
        min_cost=settings[sheets.OBJECTIVE] == "min cost",
        scaling=settings[sheets.SCALING],
        carry_over=settings[sheets.CARRY_OVER],
        leftover_value=settings[sheets.LEFTOVER_VALUE],
        discount_rate=settings[sheets.DISCOUNT_RATE],
        soft_targets=settings[sheets.TARGETS] == "soft",
        time_limit=settings[shared.TIME_LIMIT],
        gap=settings[shared.GAP],
        patience=settings.get(sheets.PATIENCE),
    )
