"""Each analysis, declared once. The commands, buttons and Python functions are made from these.

The work of each is the `METHOD` of the module that has its name.
"""

from typing import TYPE_CHECKING, Any

from xlportfolio.analyses.analysis import Analysis
from xlportfolio.workbook import layouts

if TYPE_CHECKING:
    from xlportfolio.results import fronts, portfolio
    from xlportfolio.results.network import NetworkDesign
    from xlportfolio.results.suppliers import SupplierPortfolios

AHP: "Analysis[portfolio.Weights]" = Analysis(
    "ahp",
    "Weights",
    "PercentStyle",
    "Work out the weights of the criteria from pairwise judgments.",
    reads_projects=False,
)
RANK: "Analysis[portfolio.Ranking]" = Analysis(
    "rank",
    "Rank",
    "SortDescendingExcel",
    "Rank the projects, fund them from the top, and compare that with the best plan.",
)
SELECT: "Analysis[portfolio.Selection]" = Analysis(
    "select",
    "Best plan",
    "ChartInsert",
    "Find the best plan within the budgets, and show it on a dashboard.",
)
SENSITIVITY: "Analysis[portfolio.Sensitivity]" = Analysis(
    "sensitivity",
    "What if",
    "CalculateNow",
    "Show how firm the plan is, why each project is in or out, and your scenarios side by side.",
)
DP: "Analysis[portfolio.StagedSelection]" = Analysis(
    "dp",
    "Plan by stages",
    "OutlineShowDetail",
    "Find the best plan period by period, carrying money over, with the value of each stage.",
)
SDP: "Analysis[portfolio.Policy]" = Analysis(
    "sdp",
    "Plan under uncertainty",
    "WhatIfAnalysisMenu",
    "Find what to start now, and what to do after each outcome, when results or budgets "
    "are uncertain.",
)
EVALUATE: "Analysis[portfolio.Evaluation]" = Analysis(
    "evaluate",
    "Score my plan",
    "ReviewAcceptChange",
    "Score the plan on Adjust or Approved as it is: what it breaks, how near the best it is, and "
    "its risks.",
)
COMPARE: "Analysis[portfolio.Comparison]" = Analysis(
    "compare",
    "Compare models",
    "WindowSideBySide",
    "Set ranking, least cost, most benefit, stages and uncertainty side by side.",
)
PARETO: "Analysis[fronts.Front]" = Analysis(
    "pareto",
    "Trade-offs",
    "ChartTypeXYScatterInsertGallery",
    "Find every efficient portfolio for two or more objectives: the Pareto front.",
    explores=True,
)
ROBUST: "Analysis[fronts.RobustFront]" = Analysis(
    "robust",
    "Robustness",
    "ChartTypeOtherInsertGallery",
    "Find which efficient portfolios stay so when the estimates are off.",
    explores=True,
    parallel=True,
)
SUPPLIERS: "Analysis[SupplierPortfolios]" = Analysis(
    "suppliers",
    "Supplier mix",
    "ChartTypePieInsertGallery",
    "Award an order among suppliers: the cheapest way, the best on sustainability and risk, and "
    "those between.",
    layouts.LAYOUTS["suppliers"],
    reads_projects=False,
    explores=True,
)
NETWORK: "Analysis[NetworkDesign]" = Analysis(
    "network",
    "Network design",
    "SmartArtInsert",
    "Find which sites to open, with which technologies and transport, for cost, impact and jobs.",
    layouts.LAYOUTS["network"],
    reads_projects=False,
    explores=True,
    parallel=True,
)

ANALYSES: dict[str, Analysis[Any]] = {
    analysis.name: analysis
    for analysis in (
        AHP,
        RANK,
        SELECT,
        EVALUATE,
        SENSITIVITY,
        DP,
        SDP,
        COMPARE,
        PARETO,
        ROBUST,
        SUPPLIERS,
        NETWORK,
    )
}
