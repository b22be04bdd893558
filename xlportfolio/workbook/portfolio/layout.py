"""The portfolio workbook's `Layout`: its sheets, examples and template text."""

from xlportfolio.models.portfolio.rules import RULES
from xlportfolio.tables.mapping import COLUMNS
from xlportfolio.workbook import shared
from xlportfolio.workbook.layout import Glossary, Layout
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.approval_sheets import SIZE
from xlportfolio.workbook.portfolio.extras import EXTRAS
from xlportfolio.workbook.portfolio.time_sheets import MAX_SHARE, MIN_SIZE

PORTFOLIO = Layout(
    "portfolio",
    "Project portfolio",
    "Find where a limited budget does the most good.",
    sheets.PORTFOLIO_SHEETS,
    needed=(sheets.PROJECTS, sheets.CRITERIA, sheets.BUDGETS),
    settings=sheets.ALL_SETTINGS,
    steps=(
        (
            "Criteria",
            "List what you value, such as CO2 saved or NPV. Give weights, and any targets.",
        ),
        ("Projects", "List the candidates, each with its cost and its value on every criterion."),
        ("Budget", "List the periods in time order, with the money for each."),
        (
            "More, if needed",
            "Add sheets, on the Portfolio tab, brings yearly targets, grants, rules, start dates, "
            "uncertainty and scenarios. Settings changes the aim.",
        ),
        (
            "Portfolio tab",
            "Press Check, then Best plan. Trade-offs shows every efficient plan with no need of "
            "weights, and Robustness how firm they are. Without the add-in, save and close the "
            "workbook, then right-click it and choose Portfolio, or "
            'run:  xlportfolio select "your workbook.xlsx"',
        ),
    ),
    examples={
        "portfolio": "An illustrative example: a sportswear maker chooses among 20 projects that "
        "cut emissions or waste, over two half-years. The company and all figures are made up.",
        "net-zero": "An illustrative example: a food maker chooses among 45 measures at four "
        "sites, to keep under a falling carbon cap from 2027 to 2035. The company and all "
        "figures are made up.",
        "uncertain": "An illustrative example for Plan under uncertainty (sdp): nine projects "
        "whose results are in doubt, and a budget that may be cut. All figures are made up.",
        "green-loans": "An example for Trade-offs (pareto) and Robustness (robust): a bank "
        "weighs NPV against energy and environmental corporate responsibility (EECR) for 40 "
        "firms' loans. Data: Xidonas, Doukas, Mavrotas and Pechak (2015), Table 4.",
    },
    presets={sheets.SCALING: "reach", sheets.EXPECTED_TARGETS: "at end", sheets.PATIENCE: 2},
    on_request=(COLUMNS, shared.RATINGS),
    extras=EXTRAS,
    glossaries=[
        Glossary(
            "Kinds of rule",
            ("Rule", "Meaning"),
            [(word, kind.meaning) for word, kind in RULES.items()],
            sheets.RULES,
        )
    ],
    blank_headers={sheets.PROJECTS: ["Project", "Cost", "Type"]},
    spare_columns={sheets.PROJECTS: 3, sheets.BUDGETS: 1},
    more_help={
        sheets.PROJECTS: "Head a spare column with a criterion, a resource, a category, ID, Must, "
        "Requires or Duration.",
        sheets.BUDGETS: "Head a spare column with a resource, such as Staff.",
    },
    widths={
        sheets.PROJECT: 30,
        sheets.RULE_PROJECTS: 44,
        sheets.RULE_WITH: 34,
        sheets.RULE: 14,
        **dict.fromkeys((sheets.EARLIEST, sheets.LATEST, sheets.STARTED), 11),
    },
    formats={
        sheets.PROJECT: "@",
        **dict.fromkeys((MIN_SIZE, MAX_SHARE, SIZE), "0%_)"),
        sheets.RATIO: "# ?/?",  # with this format, Excel takes 1/3 for a fraction, not a date
    },
)
