"""The columns, sheets and settings of results over time. These names are public too."""

from xlportfolio.tables.kinds import Keyword, Number, Text
from xlportfolio.tables.schema import Field, Schema
from xlportfolio.workbook import words

LONGEST_LIFE = 1200
"""Periods, or months."""
EACH_PERIOD = "each period"
_NOT_NEGATIVE = Number(least=0)

TIMING = Field(
    "Timing",
    Keyword(("once", EACH_PERIOD)),
    "each period is for a rate, such as tonnes a year, which counts whenever the project runs.",
    default="once",
)
SAVING = Field(
    "Saving",
    Number(),
    "Money saved in each period while it runs. A running cost is negative.",
    words=words.SAVING,
)
LEAD_TIME = Field(
    "Lead time",
    Number(0, LONGEST_LIFE),
    "Periods from its start until it runs; 0.5 is half of one. Blank is until its spending ends.",
    words=words.LEAD_TIME,
)
LIFETIME = Field(
    "Lifetime",
    Number(0, LONGEST_LIFE, above=True),
    "For how many periods it runs. Blank is no end, but NPV needs one.",
    words=words.LIFETIME,
)
MIN_SIZE = Field(
    "Min size",
    Number(0, 1, above=True, share=True),
    "It may be done in part: at any size from this share to 100%. Blank is all or nothing.",
    words=words.MIN_SIZE,
)
RUNNING_COLUMNS = (SAVING, LEAD_TIME, LIFETIME)

PATHWAY_PERIOD = Field(
    "Period",
    Text("a period of the Budget sheet, or a later one"),
    "A period of Budget, or a later one. Years may be skipped.",
    required=True,
    words=words.PERIOD,
)
PATHWAY_CRITERION = Field(
    "Criterion",
    Text("a criterion whose Timing is each period"),
    "Blank, if only one criterion counts in each period.",
    names_from="Criteria",
)
PATHWAY_TARGET = Field(
    "Target", Number(), "The least that the plan must give in that period (for Goal min, the most)."
)
USUAL = Field(
    "Business as usual",
    Number(),
    "What would be emitted or used in that period with no project.",
    words=words.USUAL,
)
CAP = Field(
    "Cap", Number(), "The most that may be left of Business as usual, in place of a Target."
)
PRICE = Field("Price", _NOT_NEGATIVE, "The carbon price from this period on.")
PATHWAY = Schema(
    "Pathway",
    "Set a target, or a cap under business as usual, for any year.",
    (PATHWAY_PERIOD, PATHWAY_TARGET, USUAL, CAP, PRICE, PATHWAY_CRITERION),
    synonyms=True,
)

FUND = Field("Fund", Text(), "Its name. It may have a row for each period.", required=True)
AMOUNT = Field("Amount", _NOT_NEGATIVE, "The most that it pays.", required=True)
FUND_PERIOD = Field(
    "Period",
    Text("a period of the Budget sheet"),
    "It pays only spend in this period. Blank is over all periods.",
    names_from="Budget",
)
ELIGIBLE = Field(
    "Applies to",
    Text("projects or groups, separated by ;"),
    "The projects, or groups of a category, that may use it. Blank is all.",
)
MAX_SHARE = Field(
    "Max share",
    Number(0, 1, share=True),
    "The most that it pays of a project's spend.",
    default=1.0,
)
FUNDS = Schema(
    "Funds",
    "List grants and other money that comes on top of the budget.",
    (FUND, AMOUNT, FUND_PERIOD, ELIGIBLE, MAX_SHARE),
)

CARBON_PRICE = Field(
    "Carbon price",
    _NOT_NEGATIVE,
    "What each unit of carbon saved adds to a worked-out NPV, in the money that Cost is in.",
    default=0.0,
)
CARBON_CRITERION = Field(
    "Carbon criterion",
    Text("a criterion whose Timing is each period"),
    "Which criterion is carbon. Blank, if only one counts in each period.",
    names_from="Criteria",
)
