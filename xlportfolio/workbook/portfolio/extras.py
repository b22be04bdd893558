"""What can be added to a portfolio workbook: each a topic, with its sheets and columns."""

from xlportfolio.workbook.layout import Extra
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.approval_sheets import APPROVED
from xlportfolio.workbook.portfolio.time_sheets import FUNDS, PATHWAY

EXTRAS = (
    Extra(
        "pathway",
        "Yearly targets",
        "On Criteria, set Timing to each period for a yearly result such as CO2 saved, and type "
        "its targets on Pathway. For NPV and a cost curve, fill in Saving and Lifetime, and add "
        "the criterion NPV.",
        (PATHWAY,),
        {sheets.PROJECTS: ("Saving", "Lead time", "Lifetime"), sheets.CRITERIA: ("Timing",)},
        in_examples=False,
    ),
    Extra(
        "funds",
        "Grants and sizes",
        "List grants on Funds. Give a Min size to a project that can be done in part.",
        (FUNDS,),
        {sheets.PROJECTS: ("Min size",)},
        in_examples=False,
    ),
    Extra(
        "rules",
        "Rules and limits",
        "Tie projects together on Rules, and keep the mix in balance on Limits.",
        (sheets.RULES, sheets.LIMITS),
    ),
    Extra(
        "timing",
        "Start dates",
        "Say when a project may start or has started, and under Cost 2 what it spends in its "
        "second period.",
        columns={sheets.PROJECTS: ("Cost 2", "Earliest", "Latest", "Repeats", "Started")},
    ),
    Extra(
        "weights",
        "Weighing",
        "Group criteria under a Parent, and press Pairs to judge to weigh them two at a time.",
        (sheets.JUDGMENTS,),
        {sheets.CRITERIA: ("Parent", "Scale", "OWA of", "OWA weights")},
    ),
    Extra(
        "ranking",
        "Ranking thresholds",
        "For Rank, choose each criterion's Preference, with its thresholds Q, P or S.",
        columns={sheets.CRITERIA: ("Preference", "Q", "P", "S")},
    ),
    Extra(
        "uncertainty",
        "Uncertainty",
        "Say on Uncertainty how far the estimates may be off. Best plan and Score my plan then "
        "show the risks.",
        (sheets.UNCERTAINTY, sheets.PAST),
        {sheets.CRITERIA: ("Reward", "Penalty")},
    ),
    Extra(
        "scenarios",
        "Scenarios",
        "Name other cases on Scenarios, and press What if.",
        (sheets.SCENARIOS,),
    ),
    Extra(
        "approved",
        "My own plan",
        "Type each project with its start on Approved, and press Score my plan.",
        (APPROVED,),
        in_examples=False,
    ),
)
