"""The supplier workbook's `Layout`: its sheets, examples and template text."""

from xlportfolio.tables.mapping import COLUMNS
from xlportfolio.workbook import shared
from xlportfolio.workbook.layout import Glossary, Layout
from xlportfolio.workbook.suppliers import sheets

SUPPLIERS = Layout(
    "suppliers",
    "Supplier mix",
    "Split an order among suppliers, weighing cost, sustainability and risk.",
    (sheets.OFFERS, sheets.HISTORY, sheets.COVARIANCE, sheets.QUOTAS, shared.SETTINGS),
    needed=(sheets.OFFERS, shared.SETTINGS),
    settings=sheets.ALL_SETTINGS,
    steps=(
        ("Suppliers", "List the suppliers, each with its price and its sustainability score."),
        (
            "History",
            "Give each supplier's service in past periods, in a column of its own. If you have "
            "the covariances already, fill in Covariance instead.",
        ),
        (
            "Settings",
            "Give the Demand, and any budget, least service or number of suppliers. Quotas can "
            "ask for kinds of supplier, such as one that is regional.",
        ),
        (
            "Portfolio tab",
            "Press Check, then Supplier mix. Without the add-in, save and close the workbook, "
            "then right-click it and choose Portfolio, or run:  "
            'xlportfolio suppliers "your workbook.xlsx"',
        ),
        (
            "Choose",
            "On this result sheet, tighten the bounds until few portfolios are left, and read off "
            "the order quantities.",
        ),
    ),
    examples={
        "suppliers": "A car maker buys 100,000 navigation systems from eight suppliers. The "
        "figures are Table 2 of Kellner and Utz (2019), Sustainability in supplier selection and "
        "order allocation, in which the costs are standardised."
    },
    presets={sheets.RISK: "shortfall"},
    blank_headers={
        sheets.OFFERS: [column.name for column in (*sheets.OFFERS.columns, sheets.STATUS)]
    },
    on_request=(COLUMNS, shared.RATINGS),
    glossaries=[
        Glossary(
            "Words",
            ("Word", "Meaning"),
            [
                ("Portfolio", "Some suppliers, each with its share of the demand."),
                ("Service", "The share of deliveries that are right and on time."),
                (
                    "Risk",
                    "How far a portfolio's service typically falls short of 100%, or with Risk set "
                    "to variance, how much it swings. Suppliers that do not fail together lower "
                    "it.",
                ),
                (
                    "Efficient",
                    "No other portfolio is better on cost, sustainability or risk without being "
                    "worse on another of them.",
                ),
            ],
        )
    ],
    spare_columns={sheets.OFFERS: 2, sheets.HISTORY: 8, sheets.COVARIANCE: 8},
    more_help={
        sheets.OFFERS: "Head a spare column with a flag for Quotas, such as Regional.",
        sheets.HISTORY: "Head a column with each supplier.",
    },
    widths={sheets.SUPPLIER: 26, sheets.ROW_SUPPLIER: 26},
    formats={sheets.SUPPLIER: "@", sheets.ROW_SUPPLIER: "@"},
)
