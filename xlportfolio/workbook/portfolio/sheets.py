"""The sheets and settings of a portfolio workbook. These names are public: add, never rename."""

from typing import Any

from xlportfolio.models.portfolio.rules import RULES as RULE_KINDS
from xlportfolio.models.scoring.promethee import THRESHOLDS
from xlportfolio.tables.kinds import Keyword, Number, Ratio, Text, YesNo
from xlportfolio.tables.mapping import COLUMNS
from xlportfolio.tables.schema import Field, Schema
from xlportfolio.workbook import words
from xlportfolio.workbook.portfolio.approval_sheets import (
    APPROVED,
    CHANGE_TOLERANCE,
    CONFIDENCE,
    MAX_CHANGES,
    TOGETHER,
)
from xlportfolio.workbook.portfolio.time_sheets import (
    CARBON_CRITERION,
    CARBON_PRICE,
    FUNDS,
    MIN_SIZE,
    PATHWAY,
    RUNNING_COLUMNS,
    TIMING,
)
from xlportfolio.workbook.shared import CURRENCY, FORMAT_VERSION, GAP, RATINGS, SETTINGS, TIME_LIMIT

_NOT_NEGATIVE = Number(least=0)
_POSITIVE = Number(least=0, above=True)
_COUNT = Number(least=1, whole=True)
_PERIOD = Text("a period of the Budget sheet")
_CRITERION = Text("a criterion")
_PROJECTS = Text("project names, separated by ;")

PROJECT = Field(
    "Project",
    Text(),
    "The project's name. It may repeat if an ID or a column of text tells the projects apart.",
    required=True,
    words=words.PROJECT,
    names=True,
)
COST = Field(
    "Cost",
    Number(),
    "Spend in the period in which it starts. A negative cost is money coming in.",
    required=True,
    words=words.COST,
    by_period=True,
)
STATUS = Field(
    "Status", Keyword(("must", "never")), "Force it in or out. Blank lets the solver choose."
)
EARLIEST = Field(
    "Earliest",
    _PERIOD,
    "The first period in which it may start.",
    names_from="Budget",
    words=words.EARLIEST,
)
LATEST = Field(
    "Latest",
    _PERIOD,
    "The last period in which it may start.",
    names_from="Budget",
    words=words.LATEST,
)
REPEATS = Field("Repeats", _COUNT, "How often it may start, at most once a period.", default=1.0)
STARTED = Field(
    "Started",
    Text("periods, separated by ;"),
    "The period in which it has started, to plan again from what has happened.",
    names_from="Budget",
)
ID = Field(
    "ID", Text(), "Shown on every result. Rules may name it.", words=words.ID, identifies=True
)
MUST = Field("Must", YesNo(), "Whether it must be in the plan.", words=words.MUST, may_repeat=True)
_NEEDED = Text("names or IDs, separated by ; or commas")
REQUIRES = Field(
    "Requires",
    _NEEDED,
    "It is chosen only if all of these are.",
    words=words.REQUIRES,
    may_repeat=True,
)
AFTER = Field(
    "After",
    _NEEDED,
    "Likewise, and it starts only when they have finished.",
    words=words.AFTER,
    may_repeat=True,
)
DURATION = Field(
    "Duration",
    Number(0, 240, whole=True),
    "In periods. Cost is then the total, spread evenly; each resource is held in full in each.",
    words=words.DURATION,
)
SPEND_PERIOD = Field(
    "Period",
    _PERIOD,
    "When the row's spend falls. Rows with one ID, or one name, make one project.",
    words=words.PERIOD,
)

CRITERION = Field(
    "Criterion",
    Text(),
    "What you value. It needs a column of the same name under Projects, but NPV, Payback and "
    "Abatement cost can be worked out instead.",
    required=True,
)
PARENT = Field(
    "Parent", _CRITERION, "The criterion that this one is part of, if any.", names_from="Criteria"
)
GOAL = Field("Goal", Keyword(("max", "min")), "Whether more or less is better.", default="max")
WEIGHT = Field(
    "Weight",
    _NOT_NEGATIVE,
    "Importance among those with the same Parent; only the ratios count. Give all or none: "
    "none means equal. Judgments replace it.",
)
TARGET = Field("Target", Number(), "The least (max) or the most (min) that the plan should reach.")
AGGREGATE = Field(
    "Aggregate",
    Keyword(("sum", "average")),
    "Use average for scores and for figures such as payback, which do not add up.",
    default="sum",
)
UNIT = Field("Unit", Text("any text"), "Shown beside the results, such as t CO2e.")
SCALE = Field(
    "Scale",
    _POSITIVE,
    "The amount that earns the criterion's full weight. Blank follows the Scaling setting.",
)
PREFERENCE = Field(
    "Preference",
    Keyword(tuple(THRESHOLDS)),
    "For ranking: how a project's lead over another turns into a preference.",
    default="usual",
)
THRESHOLD_COLUMNS = {
    "Q": Field(
        "Q", _NOT_NEGATIVE, "For u-shape, level and linear: a lead up to this is no preference."
    ),
    "P": Field(
        "P", _POSITIVE, "For v-shape, level and linear: a lead above this is full preference."
    ),
    "S": Field("S", _POSITIVE, "For gaussian: the lead at which the preference is 39%."),
}
REWARD = Field(
    "Reward",
    _NOT_NEGATIVE,
    "Under uncertainty: what each unit beyond the target earns.",
    default=1.0,
)
PENALTY = Field(
    "Penalty",
    _NOT_NEGATIVE,
    "Under uncertainty: what each unit short of the target costs.",
    default=2.0,
)
OWA_OF = Field(
    "OWA of",
    Text("columns of the Projects sheet, separated by ;"),
    "Makes the criterion an ordered weighted average of these columns.",
)
OWA_WEIGHTS = Field(
    "OWA weights",
    Text("numbers, separated by ;"),
    "One for each of those columns: the first for a project's highest score, and so on. "
    "Blank is equal.",
)
CRITERIA = Schema(
    "Criteria",
    "List what you value, how much, and any targets.",
    (
        *(CRITERION, PARENT, GOAL, WEIGHT, TARGET, AGGREGATE, UNIT, SCALE, PREFERENCE),
        *THRESHOLD_COLUMNS.values(),
        *(REWARD, PENALTY, OWA_OF, OWA_WEIGHTS),
    ),
    recognised=(TIMING,),
)

PERIOD = Field(
    "Period",
    Text(),
    "Any name, such as 2027 or Q1. Rows are in time order.",
    required=True,
    words=words.PERIOD,
)
BUDGET = Field(
    "Budget",
    _NOT_NEGATIVE,
    "Money for the period. Blank is no limit.",
    required=True,
    words=words.BUDGET,
)
BUDGETS = Schema(
    "Budget",
    "List the periods in time order, with the money for each.",
    (PERIOD, BUDGET),
    other_columns="One column per resource (Staff), with what is available in each period. It "
    "needs a column of the same name under Projects. Blank is no limit. The table may also be "
    "laid out across, with the periods along the header.",
    across=True,
)

JUDGED_A = Field("A", _CRITERION, "The first criterion of the pair.", True, names_from="Criteria")
JUDGED_B = Field(
    "B", _CRITERION, "A criterion with the same Parent as A.", True, names_from="Criteria"
)
RATIO = Field(
    "Ratio",
    Ratio(),
    "How many times as important A is as B: 1 equally, 3 moderately, 5 strongly, 7 very strongly, "
    "9 extremely. If B matters more, use 1/3, 1/5… Blank is not judged yet.",
    required=True,
)
PERSON = Field("Person", Text(), "Who judged it, if several people did.")
JUDGMENTS = Schema(
    "Judgments",
    "Compare criteria two at a time. Judgments replace the typed weights of their group.",
    (JUDGED_A, JUDGED_B, RATIO, PERSON),
    aliases=("Judgements",),
    per_person=True,
)


RULE = Field("Rule", Keyword(tuple(RULE_KINDS)), "The kind of rule.", required=True)
RULE_PROJECTS = Field(
    "Projects", _PROJECTS, "The projects that it is about.", True, names_from="Projects"
)
RULE_WITH = Field(
    "With",
    _PROJECTS,
    "For requires, requires any and after: what they depend on. For overlap: what takes from them.",
    names_from="Projects",
)
RULE_VALUE = Field(
    "Value",
    Number(),
    "For at least and at most: how many. For synergy: the amount. For overlap: the share.",
)
APPLIES_TO = Field(
    "Applies to",
    Text("a criterion, Cost or Saving"),
    "For synergy: what Value is added to. For overlap: what is lost.",
    names_from="Criteria",
)
ACTIVE = Field(
    "Active", YesNo(), "Set no to switch the rule off without deleting it.", default=True
)
RULES = Schema(
    "Rules",
    "Tie projects to each other, one rule to a row.",
    (RULE, RULE_PROJECTS, RULE_WITH, RULE_VALUE, APPLIES_TO, ACTIVE),
)

CATEGORY = Field(
    "Category", Text("a column of the Projects sheet"), "Such as Type or Region.", True
)
GROUP = Field("Group", Text("a value in that column"), "Blank applies the limit to each group.")
MEASURE = Field("Measure", Text("count, Cost or a criterion"), "What is added up.", required=True)
MINIMUM = Field("Min", Number(), "The least that the group must have. Blank is no limit.")
MAXIMUM = Field("Max", Number(), "The most that the group may have. Blank is no limit.")
LIMIT_AS = Field(
    "As",
    Keyword(("share", "total")),
    "A share of the whole plan's figure (40% or 0.4), or a plain total.",
    default="share",
)
LIMITS = Schema(
    "Limits",
    "Keep the mix in balance, such as at most 40% of the cost in one region.",
    (CATEGORY, GROUP, MEASURE, MINIMUM, MAXIMUM, LIMIT_AS),
)

SCOPE = Field(
    "Applies to",
    Text("a project, a group or a period"),
    "A project, a category's group, or for Budget a period. Blank is all. The narrowest wins.",
)
UNCERTAIN = Field(
    "Criterion",
    Text("a criterion, Cost, Saving or Budget"),
    "What is uncertain.",
    True,
    names_from="Criteria",
)
DISTRIBUTION = Field(
    "Distribution",
    Keyword(("discrete", "normal", "uniform", "triangular", "intervals", "quantiles", "past")),
    "discrete has a row for each outcome. An expert's intervals have Low, High and Probability; "
    "quantiles have Factor, and the Probability of at most that. past uses Past projects.",
    default="discrete",
)
FACTOR = Field(
    "Factor",
    Number(),
    "An outcome, as a multiple of the estimate (0.8). For normal and triangular: the most "
    "likely one, or 1.",
)
PROBABILITY = Field(
    "Probability",
    Number(0, 1, share=True),
    "The outcome's or interval's chance; these must sum to 1.",
)
DEVIATION = Field(
    "SD", _POSITIVE, "For normal: the standard deviation, as a multiple of the estimate (0.05)."
)
LOW = Field("Low", Number(), "For uniform, triangular and intervals: the lowest multiple.")
HIGH = Field("High", Number(), "For uniform, triangular and intervals: the highest multiple.")
UNCERTAINTY = Schema(
    "Uncertainty",
    "Say how far results, costs or budgets may differ from their estimates.",
    (SCOPE, UNCERTAIN, DISTRIBUTION, FACTOR, PROBABILITY, DEVIATION, LOW, HIGH, TOGETHER),
)

PAST_GROUP = Field(
    "Group", Text(), "As under Applies to on the Uncertainty sheet, if it is only for that."
)
ESTIMATE = Field("Estimate", Number(), "What was expected.", required=True)
ACTUAL = Field("Actual", Number(), "What came of it.", required=True)
PAST_PROJECT = Field(
    "Project",
    Text(),
    "Its name. One that is on the list with Actual figures need not be typed here.",
)
PAST = Schema(
    "Past projects",
    "List finished projects' estimated and actual results, for a distribution of the kind past.",
    (PAST_PROJECT, PAST_GROUP, UNCERTAIN, ESTIMATE, ACTUAL),
)

SCENARIO = Field("Scenario", Text(), "Rows with the same name make one scenario.", required=True)
CHANGE = Field(
    "Change",
    Keyword(("budget", "weight", "target", "status", "setting", "cost", "value")),
    "What kind of thing it changes.",
    required=True,
)
CHANGED = Field(
    "Of",
    Text(),
    "The period (blank: each), criterion, project or setting. A year's target is such as CO2 in "
    "2030, and a value such as CO2 of Heat pump.",
)
NEW_VALUE = Field(
    "To",
    Text("a value"),
    "The amount, the share of all weight, the target, must or never, or the setting's value. "
    "A cost or value may be a percentage. Blank clears a target or status.",
)
SCENARIOS = Schema(
    "Scenarios",
    "Name other cases for What if (sensitivity) to compare, one change to a row.",
    (SCENARIO, CHANGE, CHANGED, NEW_VALUE),
)

OBJECTIVE = Field(
    "Objective",
    Keyword(("max utility", "min cost")),
    "Do the most good within the budgets, or meet the targets for the least money.",
    default="max utility",
)
TARGETS = Field(
    "Targets",
    Keyword(("hard", "soft")),
    "A plan must meet hard targets. It comes as close as it can to soft ones.",
    default="hard",
)
CARRY_OVER = Field(
    "Carry over",
    YesNo(),
    "Whether unspent money moves on to the next period. For dp and sdp the default is yes.",
    default=False,
)
SCALING = Field(
    "Scaling",
    Keyword(("reach", "offer", "target", "none")),
    "What each criterion is divided by before weighting: the most that the money could buy of it "
    "(reach), all that the projects offer, its target, or 1.",
    default="offer",
)
DISCOUNT_RATE = Field(
    "Discount rate",
    Number(0, 1, share=True),
    "Per period: how much less a later start, result or payment counts.",
    default=0.0,
)
LEFTOVER_VALUE = Field(
    "Leftover value",
    _NOT_NEGATIVE,
    "Utility of each unit of money that is left at the end. A utility of 0.01 is a point.",
    default=0.0,
)
SHORTLIST = Field(
    "Shortlist",
    _COUNT,
    "Choose only among this many of the best-ranked projects, besides must and started ones.",
)
MAX_PROJECTS = Field(
    "Max projects", Number(least=0, whole=True), "The most projects that a plan may have."
)
SHIFT = Field(
    "Shift",
    Number(least=0, whole=True),
    "Where the list gives spend by year: how many periods any project may slip.",
    default=0.0,
)
CURRENT_PERIOD = Field(
    "Current period",
    _PERIOD,
    "The first period still to be decided. Blank is the one after the latest Started.",
    names_from="Budget",
)
EXPECTED_TARGETS = Field(
    "Expected targets",
    Keyword(("no", "at end", "every period")),
    "Under uncertainty: whether the targets must be met on average, at the end or pro rata in "
    "every period.",
    default="no",
)
SEED = Field(
    "Seed",
    Number(least=0, whole=True),
    "Another number gives other random draws.",
    default=0.0,
)
SWEEP = Field(
    "Sweep",
    Text("something to vary"),
    "For What if: Carbon price, or such as Weight of NPV, Target of CO2 in 2030, Cost of Heat pump "
    "or CO2 of Heat pump. The budget is always varied.",
)
SWEEP_FROM = Field(
    "Sweep from",
    Number(),
    "Its first value. Budgets, costs and values go by multiples, such as 0.5. Blank is 0 for a "
    "weight or price, and otherwise half.",
)
SWEEP_TO = Field(
    "Sweep to",
    Number(),
    "Its last value. Blank is 1 for a weight, twice a price, and otherwise 1.5 times as much.",
)
SWEEP_POINTS = Field(
    "Sweep points", Number(2, 101, whole=True), "How many values to try.", default=11.0
)
METHOD = Field(
    "Method",
    Keyword(("select", "dp", "sdp")),
    "The analysis that each point of a sweep uses.",
    default="select",
)
WEIGHT_SPREAD = Field(
    "Weight spread",
    Number(0, 1, share=True),
    "For What if: about how far each weight may be off.",
    default=0.25,
)
WEIGHT_DRAWS = Field(
    "Weight draws",
    Number(0, 10_000, whole=True),
    "How many sets of such weights to try.",
    default=50.0,
)
OBJECTIVES = Field(
    "Objectives",
    Text("criteria, Cost or Utility, separated by ;"),
    "For a front: what to trade off, such as NPV; CO2 saved. Blank is all criteria.",
)
ADOPT = Field(
    "Adopt",
    Text("a portfolio's number, knee, or projects separated by ;"),
    "For a front: the portfolio to make the plan, with its dashboard.",
)
ROUNDS = Field(
    "Rounds",
    Number(2, 100, whole=True),
    "For Robustness: in how many rounds the uncertainty shrinks to none.",
    default=6.0,
)
DRAWS = Field(
    "Draws",
    Number(1, 1_000_000, whole=True),
    "How many random futures are tried: in each round of Robustness, and for a plan's risks, where "
    "the default is 20,000.",
    default=1000.0,
)
GREEN_THRESHOLD = Field(
    "Green threshold",
    Number(0.5, 1, share=True),
    "A portfolio is green once it is efficient in this share of a round's draws.",
    default=0.99,
)
PATIENCE = Field(
    "Patience",
    Number(least=0, above=True),
    "Once the plan is within 0.1% of the best, stop after so many seconds without a better one. "
    "Blank keeps on until the best is proven.",
)
SELECTION_SETTINGS: tuple[Field[Any], ...] = (
    *(OBJECTIVE, TARGETS, CARRY_OVER, SCALING, DISCOUNT_RATE, LEFTOVER_VALUE, TIME_LIMIT, GAP),
    *(PATIENCE, MAX_PROJECTS, SHIFT, SHORTLIST, CURRENT_PERIOD, CARBON_PRICE, CARBON_CRITERION),
)
ALL_SETTINGS: tuple[Field[Any], ...] = (
    *(*SELECTION_SETTINGS, MAX_CHANGES, CHANGE_TOLERANCE, CONFIDENCE, EXPECTED_TARGETS, SEED),
    *(
        SWEEP,
        SWEEP_FROM,
        SWEEP_TO,
        SWEEP_POINTS,
        METHOD,
        WEIGHT_SPREAD,
        WEIGHT_DRAWS,
    ),
    *(OBJECTIVES, ADOPT, ROUNDS, DRAWS, GREEN_THRESHOLD, CURRENCY, FORMAT_VERSION),
)

PROJECTS = Schema(
    "Projects",
    "List the candidate projects, one to a row, with a column for each criterion.",
    (PROJECT, COST, STATUS, EARLIEST, LATEST, REPEATS, STARTED),
    other_columns="One column per criterion, named as on the Criteria sheet. Cost 2, Cost 3… for "
    "spend in the 2nd, 3rd… period after the start, or Cost 2027… for spend as scheduled. One "
    "column per resource of the Budget sheet (Staff, Staff 2…). Actual before any of these (Actual "
    "Cost) replaces it once started. Any other column is a category (Type, Region) or a note.",
    recognised=(ID, MUST, REQUIRES, AFTER, DURATION, SPEND_PERIOD, *RUNNING_COLUMNS, MIN_SIZE),
    main=True,
    beside=(
        CRITERIA,
        BUDGETS,
        PATHWAY,
        FUNDS,
        JUDGMENTS,
        RULES,
        LIMITS,
        UNCERTAINTY,
        PAST,
        APPROVED,
        RATINGS,
        SETTINGS,
        COLUMNS,
    ),
    criteria=CRITERIA,
)

PORTFOLIO_SHEETS = (
    PROJECTS,
    CRITERIA,
    BUDGETS,
    PATHWAY,
    FUNDS,
    JUDGMENTS,
    RULES,
    LIMITS,
    UNCERTAINTY,
    PAST,
    SCENARIOS,
    APPROVED,
    SETTINGS,
)
