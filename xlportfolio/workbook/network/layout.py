"""The network workbook's `Layout`: its sheets, examples and template text."""

from xlportfolio.tables.mapping import COLUMNS
from xlportfolio.workbook.layout import Glossary, Layout
from xlportfolio.workbook.network import sheets
from xlportfolio.workbook.shared import SETTINGS

_NEEDED = (sheets.SITES, sheets.SUPPLY, sheets.DEMAND, sheets.LANES)
_OURS = "It follows the structure of a published case, but every figure is made up"

NETWORK = Layout(
    "network",
    "Supply-chain network",
    "Find which sites to open, and what each gain in environment or jobs costs.",
    (
        *(*_NEEDED, sheets.PRODUCTS, sheets.PERIODS, sheets.TECHNOLOGIES, sheets.RECIPES),
        *(sheets.STOCK, sheets.MODES, sheets.RETURNS, sheets.IMPACTS, sheets.METHODS),
        *(sheets.SCENARIOS, SETTINGS),
    ),
    needed=_NEEDED,
    settings=sheets.ALL_SETTINGS,
    steps=(
        (
            "Boundaries, data",
            "Where does the chain begin and end, and what data do you have? Fill in Sites, Supply, "
            "Demand and Lanes: they alone give the cheapest forward chain. Add Returns for a "
            "closed loop, or use it in place of Supply for a reverse chain.",
        ),
        (
            "Decisions",
            "What is to be decided? Which sites open, what is bought and what flows where are "
            "always decided. Each further sheet adds a decision, as the table below shows. Leave "
            "empty what you do not need.",
        ),
        (
            "Goals and concerns",
            "Which goals matter: money, the environment, jobs? Give prices under Demand, impacts "
            "under Impacts, and jobs with a Regional factor under Sites. Under Settings, make one "
            "the Objective and cap the others.",
        ),
        (
            "Results",
            "How will you show the choice? Objective front draws the trade-off. Scenarios compares "
            "named cases, such as no rail or a fifth less demand. Design shared finds one design "
            "for all of them.",
        ),
        (
            "Portfolio tab",
            "Press Check, then Network design. Without the add-in, save and close the workbook, "
            "then right-click it and choose Portfolio, or run:  "
            'xlportfolio network "your workbook.xlsx"',
        ),
    ),
    examples={
        "food-retail": "An illustrative example: a grocer places dry, chilled and frozen "
        "warehouses in distribution centres, and weighs cost, impact and rural jobs. "
        f"{_OURS}, the two impact methods too. Units: pallets, tonnes, km, m² and one year.",
        "electronics": "An illustrative example: a maker of electronic components plans a closed "
        f"loop with remanufacturing, in scenarios A to E. {_OURS}, the impact factors too. Units: "
        "crates, tonnes, km, m² and years.",
        "pulp-and-paper": "An illustrative example: a paper maker chooses wood or pulp, certified "
        f"or not, and road, rail or sea, in four scenarios. {_OURS}, the impact factors too. "
        "Units: tonnes, km, m² and years.",
        "drinks": "An illustrative example: a bottler chooses one set of plants and depots, though "
        "demand may fall and carbon may get dear. Every figure is made up, the probabilities and "
        "impact factors too. Units: pallets, tonnes, km and one year.",
    },
    on_request=(COLUMNS,),
    glossaries=[
        Glossary(
            "What each sheet adds. Steps 1 to 4 are the questions of SusFrame "
            "(Barbosa-Póvoa et al.)",
            ("Sheet", "Adds"),
            [
                ("Products", "Weights for transport, and the floor area that sizes each site."),
                ("Periods", "The order of the periods, and CO2 allowances to buy or sell."),
                ("Technologies", "Which technology each factory gets, and how much it makes."),
                ("Recipes", "Bills of materials, with intermediates and remanufacturing."),
                ("Stock", "How much to keep from one period to the next, and where."),
                ("Modes", "Road, rail, sea or air; whole trips; the size of your own fleet."),
                ("Returns", "How much to take back from the markets."),
                ("Impacts, Methods", "Life-cycle impacts, and the factor sets that add them up."),
                ("Scenarios", "Cases with another aim, other demand or prices, or fewer options."),
            ],
        )
    ],
    for_a_front={"Objective": "front"},
    spare_columns={sheets.IMPACTS: 3},
    more_help={
        sheets.IMPACTS: "Head a spare column with a category, such as Climate change.",
        sheets.SCENARIOS: "For one design for all, give Probabilities and set Design to shared.",
    },
    widths={sheets.KIND: 12, sheets.WITHOUT: 28, sheets.PERIOD: 11, sheets.SCENARIO: 28},
    formats={
        **dict.fromkeys((sheets.SITE, sheets.SUPPLIER, sheets.MARKET, sheets.FROM, sheets.TO), "@"),
        **dict.fromkeys((sheets.MIN_SHARE, sheets.MAX_SHARE, sheets.MIN_USE), "0.0#%_)"),
        **dict.fromkeys((sheets.WITHIN, sheets.PROBABILITY), "0.0#%_)"),
    },
)
