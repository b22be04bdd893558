"""The supplier workbook: its sheets and settings, each declared once."""

from dataclasses import replace

from xlportfolio.tables.kinds import Day, Keyword, Number, Text
from xlportfolio.tables.schema import Field, Schema
from xlportfolio.workbook import shared, words
from xlportfolio.workbook.portfolio import sheets as portfolio
from xlportfolio.workbook.suppliers.tiers import Tier

SHARE = Number(0, 1, share=True)
_MONEY = Number(least=0)
_COUNT = Number(least=0, whole=True)
_SEVERAL = Number(least=1, whole=True)

SUPPLIER = Field(
    "Supplier",
    Text(),
    "The supplier's name. Each must be different.",
    required=True,
    words=words.SUPPLIER,
    names=True,
)
UNIT_COST = Field(
    "Unit cost",
    _MONEY,
    "The price of one unit from this supplier. For price breaks or several items, use Quotes.",
    required=True,
    words=words.UNIT_COST,
)
SUSTAINABILITY = Field(
    "Sustainability",
    SHARE,
    "Its score from 0 to 1, such as 0.82 or 82%. More is better. For another scale, head it "
    "Sustainability (0-100), or set Scores out of. Without scores, they play no part.",
    required=True,
    words=words.SUSTAINABILITY,
)
FIXED_COST = Field(
    "Fixed cost",
    _MONEY,
    "What it costs to work with this supplier at all.",
    default=0.0,
    words=words.FIXED_COST,
)
SERVICE = Field(
    "Service",
    SHARE,
    "The share of its deliveries that are right and on time. Blank takes it from History.",
    words=words.SERVICE,
)
MIN_SHARE = Field(
    "Min share", SHARE, "The least share of the demand that it gets, if it is chosen.", default=0.0
)
MAX_SHARE = Field(
    "Max share",
    SHARE,
    "The largest share of the demand that it can deliver. 0 leaves it out.",
    default=1.0,
)
CAPACITY = Field(
    "Capacity",
    Number(least=0),
    "The most units that it can deliver, if that is less than Max share.",
    words=words.CAPACITY,
)
STATUS = Field(
    "Status",
    Keyword(("must", "never")),
    "must gives it a share in every portfolio, and never none.",
)
CURRENT_SHARE = Field(
    "Current share",
    SHARE,
    "Its share of all units today, with which the awards are compared. They add up to 100%.",
    words=words.CURRENT_SHARE,
)

PERIOD = Field(
    "Period",
    Text(),
    "A month, week or other period. List the oldest first.",
    required=True,
    words=words.PERIOD,
)
HISTORY = Schema(
    "History",
    "Each supplier's service in past periods, from 0 to 1. It gives Service and the risk.",
    (PERIOD,),
    other_columns="Head a column with each supplier's name. Leave a cell blank where it made no "
    "delivery.",
)

ROW_SUPPLIER = Field(
    "Supplier", Text(), "The supplier of this row.", required=True, names_from="Suppliers"
)
COVARIANCE = Schema(
    "Covariance",
    "The covariances of the suppliers' service, used instead of History. One triangle is enough.",
    (ROW_SUPPLIER,),
    other_columns="Head a column with each supplier's name.",
)

FLAG = Field(
    "Flag",
    Text("the header of a yes/no column"),
    "The header of a yes/no column on the Suppliers sheet, such as Regional.",
    required=True,
)
QUOTA_MIN = Field("Min", _COUNT, "At least this many chosen suppliers have the flag.")
QUOTA_MAX = Field("Max", _COUNT, "At most this many chosen suppliers have the flag.")
QUOTAS = Schema(
    "Quotas", "How many of the chosen suppliers must be of a kind.", (FLAG, QUOTA_MIN, QUOTA_MAX)
)

ITEM = Field("Item", Text(), "What you buy. Each must be different.", True, words=words.ITEM)
ITEM_DEMAND = Field("Demand", _SEVERAL, "How many units to buy.", True, words=words.ORDERED)
ITEM_SOURCES = Field("Min suppliers", _SEVERAL, "The fewest suppliers of this item.", default=1.0)
ITEM_SHARE = Field(
    "Max share",
    Number(0, 1, above=True, share=True),
    "The largest share of this item from one supplier.",
    default=1.0,
)
ITEMS = Schema(
    "Items",
    "One row for each item that you buy, in place of Demand on Settings.",
    (ITEM, ITEM_DEMAND, ITEM_SOURCES, ITEM_SHARE),
)

BIDDER = Field("Supplier", Text(), "Who quotes.", True, None, "Suppliers", words.SUPPLIER)
QUOTED = Field(
    "Item", Text(), "For what. With one item, it may be blank.", True, None, "Items", words.ITEM
)
PRICE = Field(
    "Unit cost",
    _MONEY,
    "The price of every unit, from this quantity on.",
    True,
    words=words.UNIT_COST,
)
FROM_QUANTITY = Field(
    "From quantity",
    Tier(least=0, whole=True),
    "The order from which this price holds, such as 500, 500+ or 500-999. Less than "
    "a supplier's lowest cannot be ordered.",
    default=0.0,
    words=words.FROM_QUANTITY,
)
QUOTE_CAPACITY = Field(
    "Capacity",
    Number(least=0),
    "The most units of this item that it can deliver.",
    words=words.CAPACITY,
)
QUOTE_SHARE = Field(
    "Current share",
    SHARE,
    "Its share of this item today, on one of its rows. Otherwise those on Suppliers count.",
)
QUOTES = Schema(
    "Quotes",
    "One row for each price of each supplier and item, from the smallest order to the largest.",
    (BIDDER, QUOTED, PRICE, FROM_QUANTITY, QUOTE_CAPACITY, QUOTE_SHARE),
    dispensable=(QUOTED,),
    synonyms=True,
)

SENDER = Field("Supplier", Text(), "Who delivered.", True, None, "Suppliers", words.SUPPLIER)
DUE = Field("Due", Day(), "When it was due.", required=True, words=words.DUE)
DELIVERED = Field(
    "Delivered", Day(), "When it came. Blank is not yet.", required=True, words=words.DELIVERED
)
QUANTITY = Field(
    "Quantity",
    Number(least=0, above=True),
    "The units ordered. Without any, each delivery counts alike.",
    words=words.ORDERED,
)
REJECTED = Field(
    "Rejected", Number(least=0), "The units that were faulty, or yes for all.", words=words.REJECTED
)
DELIVERIES = Schema(
    "Deliveries",
    "Your order log, one row for each delivery. Service and risk are worked out from it.",
    (SENDER, DUE, DELIVERED, QUANTITY, REJECTED),
    synonyms=True,
)

CRITERION = replace(
    portfolio.CRITERION, help="A part of sustainability. It needs a column of scores on Suppliers."
)
OUT_OF = replace(
    portfolio.SCALE, help="What its scores are out of. Blank follows its header, or Scores out of."
)
CRITERIA = Schema(
    "Criteria",
    "List the parts of sustainability, and weigh them here or on Judgments.",
    (CRITERION, portfolio.PARENT, portfolio.GOAL, portfolio.WEIGHT, OUT_OF),
    only_if_headed=True,
)
JUDGMENTS = portfolio.JUDGMENTS

OFFERS = Schema(
    "Suppliers",
    "One row for each supplier that you could order from.",
    (SUPPLIER, UNIT_COST, SUSTAINABILITY, FIXED_COST, SERVICE, MIN_SHARE, MAX_SHARE, CAPACITY),
    other_columns="A column of yes and no, such as Regional, can have a quota. Others are notes, "
    "unless Criteria lists them.",
    recognised=(STATUS, CURRENT_SHARE),
    dispensable=(UNIT_COST, SUSTAINABILITY),
    parts=CRITERIA,
    main=True,
    beside=(HISTORY, COVARIANCE, QUOTAS, shared.SETTINGS),
)

DEMAND = Field(
    "Demand",
    Number(least=0, above=True),
    "Needed, unless Items says it: how many units to buy.",
    required=True,
)
BUDGET = Field("Budget", _MONEY, "The most that the order may cost, with fixed costs.")
MIN_SERVICE = Field("Min service", SHARE, "The least service of a portfolio as a whole.")
MIN_SUPPLIERS = Field("Min suppliers", _SEVERAL, "The fewest suppliers to use.", default=2.0)
MAX_SUPPLIERS = Field("Max suppliers", _SEVERAL, "The most suppliers to use.")
RISK = Field(
    "Risk",
    Keyword(("shortfall", "variance", "semivariance")),
    "shortfall is how far service typically falls short of 100%. variance counts only its swings, "
    "however low it is. semivariance counts only its falls below the average, and needs History.",
    default="variance",
)
GRID = Field(
    "Grid",
    Number(1, 2000, whole=True),
    "Into how many steps the ranges of cost and of sustainability are cut. More steps give more "
    "portfolios, and take longer. With Quotes, or without a record of service, blank is 6.",
    default=100.0,
)
TENDER_GRID = 6.0
SCORES_OUT_OF = Field(
    "Scores out of",
    Number(least=1),
    "The top of the scale of sustainability scores, such as 100 or 5.",
    default=1.0,
)
GAP = replace(
    shared.GAP,
    help="With Quotes: stop once each order is proven to be this close to the best, such as 0.1%.",
)
TIME_LIMIT = replace(
    shared.TIME_LIMIT, help="Seconds after which the best portfolios so far are shown."
)
TERMS = (
    *(DEMAND, BUDGET, MIN_SERVICE, MIN_SUPPLIERS, MAX_SUPPLIERS, RISK, GRID, TIME_LIMIT),
    *(GAP, SCORES_OUT_OF),
)

ALL_SETTINGS = (*TERMS, shared.CURRENCY, shared.FORMAT_VERSION)
