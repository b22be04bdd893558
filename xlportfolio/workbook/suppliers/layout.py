"""The supplier workbook's `Layout`: its sheets, examples and template text."""

from xlportfolio.tables.mapping import COLUMNS
from xlportfolio.workbook import shared
from xlportfolio.workbook.layout import Extra, Glossary, Layout
from xlportfolio.workbook.suppliers import sheets

_NAMES = (
    *(sheets.SUPPLIER, sheets.ROW_SUPPLIER, sheets.BIDDER, sheets.SENDER),
    *(sheets.ITEM, sheets.QUOTED),
)
EXTRAS = (
    Extra(
        "items",
        "Items and price breaks",
        "List what you buy on Items, and each supplier's prices on Quotes.",
        (sheets.ITEMS, sheets.QUOTES),
        in_examples=False,
    ),
    Extra(
        "deliveries",
        "Order log",
        "Paste past deliveries into Deliveries. It takes the place of History.",
        (sheets.DELIVERIES,),
        in_examples=False,
    ),
    Extra(
        "scores",
        "Supplier scorecard",
        "List the parts of sustainability on Criteria, and give each a column of scores on "
        "Suppliers. Type their weights, or press Pairs to judge.",
        (sheets.CRITERIA, sheets.JUDGMENTS),
        in_examples=False,
    ),
)
SUPPLIERS = Layout(
    "suppliers",
    "Supplier mix",
    "Split an order among suppliers, weighing cost, sustainability and risk.",
    (
        *(sheets.OFFERS, sheets.ITEMS, sheets.QUOTES, sheets.HISTORY, sheets.DELIVERIES),
        *(sheets.COVARIANCE, sheets.CRITERIA, sheets.JUDGMENTS, sheets.QUOTAS, shared.SETTINGS),
    ),
    needed=(sheets.OFFERS, shared.SETTINGS),
    settings=sheets.ALL_SETTINGS,
    steps=(
        (
            "Suppliers",
            "List the suppliers with their prices, and any sustainability scores and shares "
            "today. For several items or price breaks, the prices go on Quotes: see Add sheets.",
        ),
        (
            "History",
            "To weigh risk too, give each supplier's service in past periods, or your order log "
            "on Deliveries.",
        ),
        (
            "Settings",
            "Give the Demand, unless Items has it, and any budget, least service or number of "
            "suppliers. Quotas can ask for kinds of supplier, such as one that is regional.",
        ),
        (
            "Portfolio tab",
            "Press Check, then Supplier mix. Without the add-in, save and close the workbook, "
            "then right-click it and choose Portfolio, or run:  "
            'xlportfolio suppliers "your workbook.xlsx"',
        ),
        (
            "Awards",
            "This result sheet has the cheapest order, the best on sustainability and risk, and a "
            "balanced one. Choose has all the others.",
        ),
    ),
    examples={
        "suppliers": "A car maker buys 100,000 navigation systems from eight suppliers. The "
        "figures are Table 2 of Kellner and Utz (2019), Sustainability in supplier selection and "
        "order allocation, in which the costs are standardised.",
        "tender": "An illustrative example: a pump maker awards three parts among twelve "
        "suppliers, with price breaks, an order log and weighed scores. The companies and all "
        "figures are made up.",
    },
    presets={sheets.RISK: "shortfall"},
    blank_headers={
        sheets.OFFERS: [
            column.name for column in (*sheets.OFFERS.columns, *sheets.OFFERS.recognised)
        ]
    },
    on_request=(COLUMNS, shared.RATINGS),
    extras=EXTRAS,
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
                    "it. With Quotes, it is the share of units that are expected to be late.",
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
    widths=dict.fromkeys(_NAMES, 26),
    formats=dict.fromkeys(_NAMES, "@")
    | dict.fromkeys((sheets.CURRENT_SHARE, sheets.QUOTE_SHARE, sheets.ITEM_SHARE), "0.0%_)")
    | dict.fromkeys((sheets.MIN_SHARE, sheets.MAX_SHARE), "0.0%_)")
    | dict.fromkeys((sheets.DUE, sheets.DELIVERED), "yyyy-mm-dd"),
)
