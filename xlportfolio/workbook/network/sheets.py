"""The sheets and settings of a network workbook. These names are public: add, never rename."""

from typing import Any

from xlportfolio.models.network import objectives
from xlportfolio.models.network.problem import ACTIVITIES, KINDS
from xlportfolio.tables.kinds import Keyword, Number, Text, YesNo
from xlportfolio.tables.schema import Field, Schema
from xlportfolio.workbook import words
from xlportfolio.workbook.shared import CURRENCY, FORMAT_VERSION, GAP, TIME_LIMIT

AIMS = tuple(objectives.AIMS.values())

_AMOUNT = Number(least=0)
_POSITIVE = Number(least=0, above=True)
_SHARE = Number(0, 1, share=True)
_SITE = Text("a site")
_SITES = Text("sites, groups or kinds, separated by ;")
_PRODUCT = Text("a product")
_PRODUCTS = Text("products, separated by ;")
_STATUS = Keyword(("must", "never"))


def _amount(name: str, meaning: str) -> Field[float]:
    return Field(name, _AMOUNT, meaning)


SITE = Field(
    "Site",
    Text(),
    "The site's name. Each name must be different.",
    required=True,
    words=words.SITE,
    names=True,
)
KIND = Field(
    "Kind",
    Keyword(KINDS, words.KINDS_OF_SITE),
    "Only factories and warehouses have floor area, and a hub (port, station) holds no stock.",
    required=True,
    words=words.KIND,
)
SITE_COST = Field(
    "Fixed cost",
    _AMOUNT,
    "Per period, if it is open. A site is open in all periods or none.",
    words=words.FIXED_COST,
)
SITE_CAPACITY = _amount("Capacity", "The most units that may leave it in a period.")
SITE_STATUS = Field(
    "Status",
    _STATUS,
    "must for a site that exists and stays. never leaves it out, with its demand.",
)
GROUP = Field(
    "Group",
    Text("names, separated by ;"),
    "Your own names for sets of sites, such as Ports. Other sheets may use them in "
    "place of a site.",
)
LATITUDE = Field("Latitude", Number(-90, 90), "In degrees north, for distances and the drawing.")
LONGITUDE = Field("Longitude", Number(-180, 180), "In degrees east. West is negative.")
PART_OF = Field(
    "Part of",
    _SITE,
    "The distribution centre that this warehouse stands in, and that opens with it. It takes the "
    "centre's position, Wage and Regional factor, unless it has its own.",
    names_from="Sites",
)
RECEIVES = Field("Products", _PRODUCTS, "The only products that it may receive. Blank is all.")
SITE_INVESTMENT = _amount("Investment", "Paid once, at the start, if it is open.")
HANDLING = _amount("Handling cost", "For each unit that leaves it.")
MIN_FLOW = _amount("Min flow", "The fewest units that leave it in each period, if it is open.")
MIN_AREA = _amount("Min area", "Its least floor area, if it is open.")
MAX_AREA = _amount("Max area", "Its largest floor area. For a centre, that of its parts together.")
AREA_COST = _amount("Area cost", "Rent, for each unit of area and period.")
AREA_INVESTMENT = _amount("Area investment", "Building cost, paid once for each unit of area.")
SITE_JOBS = _amount("Jobs", "People who work there if it is open, whatever its size.")
AREA_JOBS = _amount("Area jobs", "Further people for each unit of area.")
WAGE = _amount("Wage", "Per job and period, for its own staff, technologies and vehicles.")
REGIONAL_FACTOR = Field(
    "Regional factor",
    _AMOUNT,
    "What a job here counts for: more where work is scarce or incomes are low.",
    default=1.0,
)
SITES = Schema(
    "Sites",
    "List every site, existing or possible, and every market.",
    (
        *(SITE, KIND, SITE_COST, SITE_CAPACITY, SITE_STATUS, GROUP, LATITUDE, LONGITUDE, PART_OF),
        *(RECEIVES, SITE_INVESTMENT, HANDLING, MIN_FLOW, MIN_AREA, MAX_AREA, AREA_COST),
        *(AREA_INVESTMENT, SITE_JOBS, AREA_JOBS, WAGE, REGIONAL_FACTOR),
    ),
    main=True,
)

SUPPLIER = Field(
    "Site", _SITE, "The site that supplies it.", required=True, words=words.SITE, names_from="Sites"
)
SUPPLIED = Field(
    "Product", _PRODUCT, "What can be bought there.", required=True, words=words.PRODUCT
)
SUPPLY_COST = Field("Unit cost", Number(), "The price of one unit.", words=words.UNIT_COST)
SUPPLY_MAX = _amount("Max", "The most units in a period.")
SUPPLY_MIN = _amount("Min", "The fewest units in a period, if the site is used at all.")
PERIOD = Field(
    "Period",
    Text("a period"),
    "Blank is every period that has no row of its own for this.",
    words=words.PERIOD,
)
CERTIFIED = Field(
    "Certified", YesNo(), "Certified supply earns the credit of the Impacts sheet.", default=False
)
SUPPLY = Schema(
    "Supply",
    "Say what can be bought, and where.",
    (SUPPLIER, SUPPLIED, SUPPLY_COST, SUPPLY_MAX, SUPPLY_MIN, PERIOD, CERTIFIED),
)

MARKET = Field("Site", _SITE, "The market.", required=True, words=words.SITE, names_from="Sites")
DEMANDED = Field("Product", _PRODUCT, "What it buys.", required=True, words=words.PRODUCT)
QUANTITY = Field(
    "Quantity",
    _AMOUNT,
    "The units that it must get in a period.",
    required=True,
    words=words.QUANTITY,
)
PRICE = Field("Price", Number(), "Revenue for one unit. Below 0, a fee for taking it away.")
UP_TO = _amount(
    "Up to", "The most that it takes, if more than Quantity: for an outlet or recycler."
)
DEMAND = Schema(
    "Demand",
    "Say what each market must get.",
    (MARKET, DEMANDED, QUANTITY, PERIOD, PRICE, UP_TO),
)

FROM = Field(
    "From",
    _SITES,
    "A site, or a group or kind (warehouse) for a lane from each. For the same sites, Mode and "
    "Products, the narrowest row counts.",
    required=True,
    words=words.FROM,
    names_from="Sites",
)
TO = Field(
    "To",
    _SITES,
    "A site, or a group or kind (market).",
    required=True,
    words=words.TO,
    names_from="Sites",
)
LANE_COST = _amount("Unit cost", "For each unit carried, besides what its mode charges.")
LANE_MODE = Field(
    "Mode",
    Text("modes, separated by ;"),
    "How goods travel. Several modes give a lane each.",
    names_from="Modes",
)
DISTANCE = _amount("Distance", "Blank is the km between the sites' positions, times the Detour.")
MAX_DISTANCE = _amount("Max distance", "Leaves out the pairs of this row that are further apart.")
CARRIES = Field(
    "Products",
    _PRODUCTS,
    "The only products that it carries. Blank is all, but from a market only what Returns "
    "brings back.",
)
LANE_CAPACITY = _amount("Capacity", "The most units on each of these lanes in a period.")
LANES = Schema(
    "Lanes",
    "Say where goods may travel, one way: pair by pair, or by a rule such as warehouse to market.",
    (FROM, TO, LANE_COST, LANE_MODE, DISTANCE, MAX_DISTANCE, CARRIES, LANE_CAPACITY),
)

PRODUCT = Field("Product", Text(), "Every product, material and returned good.", required=True)
WEIGHT = Field("Weight", _POSITIVE, "Of one unit, as the modes count weight.", default=1.0)
AREA = _amount("Area", "The floor that one unit takes in a factory or warehouse.")
ROTATION = Field(
    "Rotation",
    _POSITIVE,
    "How often it turns over in a period. What passes through needs Area ÷ Rotation a unit.",
    default=1.0,
)
PRODUCTS = Schema(
    "Products", "Give the products a weight and a floor area.", (PRODUCT, WEIGHT, AREA, ROTATION)
)

PERIOD_NAME = Field("Period", Text(), "Row order is time order.", required=True)
CARBON_PRICE = _amount("Carbon price", "For an allowance to emit one unit of the Carbon category.")
ALLOWANCES = _amount("Allowances", "Granted free. More are bought, and spare ones sold.")
PERIODS = Schema(
    "Periods",
    "List the periods in time order, with any CO2 allowances.",
    (PERIOD_NAME, CARBON_PRICE, ALLOWANCES),
)

TECHNOLOGY = Field(
    "Technology", Text(), "Its name. It may have a row for each site.", required=True
)
MAKES = Field("Product", _PRODUCT, "What it makes.", required=True)
INSTALLED_AT = Field(
    "Site",
    _SITES,
    "Where it could stand. Blank is every factory. The narrowest row counts.",
    names_from="Sites",
)
LINE_CAPACITY = _amount("Capacity", "The most units that it makes in a period.")
MIN_LEVEL = _amount("Min level", "The fewest units in each period, if it is installed.")
LINE_UNIT_COST = _amount("Unit cost", "For each unit made, without its inputs.")
LINE_COST = _amount("Fixed cost", "Per period, if it is installed.")
LINE_INVESTMENT = _amount("Investment", "Paid once, at the start, if it is installed.")
LINE_JOBS = _amount("Jobs", "People who run it.")
LINE_STATUS = Field("Status", _STATUS, "must if it comes with the site; never to leave it out.")
TECHNOLOGIES = Schema(
    "Technologies",
    "List the ways to make or remanufacture each product, of which each site picks one.",
    (
        *(TECHNOLOGY, MAKES, INSTALLED_AT, LINE_CAPACITY, MIN_LEVEL, LINE_UNIT_COST, LINE_COST),
        *(LINE_INVESTMENT, LINE_JOBS, LINE_STATUS),
    ),
)

OUTPUT = Field("Product", _PRODUCT, "What is made.", required=True)
INPUT = Field("Input", _PRODUCT, "A material, an intermediate or a returned good.", required=True)
INPUT_QUANTITY = Field("Quantity", _POSITIVE, "How much of it one unit needs.", required=True)
RECIPE_OF = Field(
    "Technology",
    Text("technologies, separated by ;"),
    "Blank is each technology that has no rows of its own for this product.",
    names_from="Technologies",
)
RECIPES = Schema(
    "Recipes",
    "Give the bills of materials, one input to a row. With no Technologies, any factory uses them.",
    (OUTPUT, INPUT, INPUT_QUANTITY, RECIPE_OF),
)

KEPT_AT = Field(
    "Site",
    _SITES,
    "Where stock may be held. The narrowest row counts.",
    required=True,
    names_from="Sites",
)
KEPT = Field("Product", _PRODUCTS, "What may be held. The figures are for each.", required=True)
OPENING = _amount("Opening", "Units on hand at the start, which only an open site can use.")
STOCK_MIN = _amount("Min", "Safety stock at the end of each period, if the site is open.")
STOCK_MAX = _amount(
    "Max", "The most at the end of a period. With none, the plan ends with at most Opening or Min."
)
HOLDING = _amount("Holding cost", "For each unit in stock at the end of a period.")
STOCK = Schema(
    "Stock",
    "Say where goods may be kept from one period to the next. Elsewhere they cannot.",
    (KEPT_AT, KEPT, OPENING, STOCK_MIN, STOCK_MAX, HOLDING),
)

MODE = Field("Mode", Text(), "Such as Own truck, Rail or Ship.", required=True)
FREIGHT_COST = _amount("Freight cost", "For each unit of weight and distance, such as a tonne-km.")
FREIGHT_JOBS = _amount(
    "Freight jobs", "Carriers' jobs for each unit of weight × distance a period."
)
DETOUR = Field(
    "Detour", Number(least=1), "Its distance over the straight line: 1.3 for roads.", default=1.0
)
CONTRACT = _amount("Contract", "The most weight in a period, on all its lanes together.")
LOAD = Field("Load", _POSITIVE, "The weight that one trip takes. With it, trips are whole.")
TRIP_COST = _amount("Trip cost", "For each unit of distance that a trip drives, there and back.")
HOURS = Field(
    "Hours",
    _POSITIVE,
    "Driving hours of a vehicle in a period. With it, each site needs a fleet for what it sends.",
)
SPEED = Field("Speed", _POSITIVE, "Distance in an hour.")
VEHICLE_PRICE = _amount("Vehicle price", "The investment in one vehicle.")
VEHICLE_JOBS = _amount("Vehicle jobs", "Drivers for one vehicle. It needs a Min use.")
MIN_USE = Field(
    "Min use", _SHARE, "The least share of a fleet's hours, over all periods, spent on full loads."
)
MODES = Schema(
    "Modes",
    "Describe the means of transport: hired by weight, by whole trips, or as a fleet of your own.",
    (
        *(MODE, FREIGHT_COST, FREIGHT_JOBS, DETOUR, CONTRACT, LOAD, TRIP_COST, HOURS, SPEED),
        *(VEHICLE_PRICE, VEHICLE_JOBS, MIN_USE),
    ),
)

SOLD = Field("Product", _PRODUCT, "The product that was sold.", required=True)
RETURNS_AS = Field(
    "Returns as",
    _PRODUCT,
    "Its name once used. A recipe or a market must take it.",
    required=True,
)
RETURNED_AT = Field(
    "Site",
    _SITES,
    "Blank is every site that buys it. The narrowest row counts.",
    names_from="Sites",
)
MIN_SHARE = Field("Min share", _SHARE, "Of sales, that must be taken back.", default=0.0)
MAX_SHARE = Field("Max share", _SHARE, "Of sales, that can be had back.", default=1.0)
DELAY = Field("Delay", Number(least=0, whole=True), "Periods from sale to return.", default=1.0)
RECOVERY_COST = Field("Unit cost", Number(), "For recovering one unit.")
EARLIER_SALES = _amount("Earlier sales", "At each of these sites, in each period before the first.")
RETURNS = Schema(
    "Returns",
    "Say what comes back from the markets.",
    (SOLD, RETURNS_AS, RETURNED_AT, MIN_SHARE, MAX_SHARE, DELAY, RECOVERY_COST, EARLIER_SALES),
)

ACTIVITY = Field(
    "Activity",
    Keyword(ACTIVITIES),
    "supply, credit (certified supply; taken off) and production are per unit; "
    "transport per weight "
    "× distance; site and area per period.",
    required=True,
)
APPLIES_TO = Field(
    "Applies to",
    Text("names, separated by ;"),
    "Technologies for production, modes for transport, and otherwise sites, groups or kinds. Blank "
    "is all (site, area: factories and warehouses). The narrowest row counts.",
)
IMPACT_PRODUCT = Field("Product", _PRODUCTS, "Blank is all.")
IMPACTS = Schema(
    "Impacts",
    "Give the life-cycle impact of each activity, with a column for each category.",
    (ACTIVITY, APPLIES_TO, IMPACT_PRODUCT),
    other_columns="One column per impact category, such as Climate change or Land use.",
)

METHOD_NAME = Field("Method", Text(), "Rows with the same name make one factor set.", required=True)
CATEGORY = Field(
    "Category", Text("a column of Impacts"), "A category that it counts.", required=True
)
FACTOR = Field("Factor", _AMOUNT, "What one unit counts for: weight ÷ reference.", required=True)
METHODS = Schema(
    "Methods",
    "Say how impact categories add up to one score. It is needed for more than one category.",
    (METHOD_NAME, CATEGORY, FACTOR),
)

WITHIN = Field("Within", _SHARE, "Give up at most this share of the best value of another aim.")
WITHIN_OF = Field(
    "Within of", Keyword(AIMS), "That other aim. Blank is max npv, or min cost with no prices."
)
METHOD = Field(
    "Method",
    Text("a method"),
    "The factor set that measures impact. Blank is the first.",
    names_from="Methods",
)
MAX_COST = Field("Max cost", Number(), "A cap on the total cost.")
MIN_NPV = Field("Min NPV", Number(), "A floor under the net present value.")
MAX_IMPACT = Field("Max impact", Number(), "A cap on the impact score.")
MIN_SOCIAL = Field("Min social", Number(), "A floor under the jobs, weighted by region.")

SCENARIO = Field("Scenario", Text(), "Its name. Each name must be different.", required=True)
SCENARIO_OBJECTIVE = Field("Objective", Keyword(AIMS), "What it makes best.")
WITHOUT = Field(
    "Without",
    Text("names, separated by ;"),
    "Sites, groups, kinds, technologies or modes to switch off; or uncertified, alone or before a "
    "product.",
)
WITH = Field("With", _SITES, "Sites that must be open.", names_from="Sites")
ACTIVE = Field("Active", YesNo(), "no skips the scenario.", default=True)
_FACTOR = Number(least=0, advice="It is a factor: 0.8 is a fifth less, and 1.2 a fifth more.")
DEMAND_FACTOR = Field(
    "Demand", _FACTOR, "Multiplies Quantity and Up to: 0.8 is a fifth less.", default=1.0
)
TRANSPORT_FACTOR = Field(
    "Transport cost",
    _FACTOR,
    "Multiplies the Unit cost of lanes, and the Freight cost and Trip cost of modes.",
    default=1.0,
)
SUPPLY_FACTOR = Field("Supply cost", _FACTOR, "Multiplies the Unit cost of Supply.", default=1.0)
SCENARIO_CARBON_PRICE = _amount("Carbon price", "For every period, in place of that of Periods.")
PROBABILITY = Field(
    "Probability",
    _SHARE,
    "If Design is shared: how likely it is. Those of the active scenarios add up to 100%.",
)
FACTORS = (DEMAND_FACTOR, TRANSPORT_FACTOR, SUPPLY_FACTOR)
FUTURE = (*FACTORS, SCENARIO_CARBON_PRICE, PROBABILITY)
"""The columns of format 3."""
SCENARIOS = Schema(
    "Scenarios",
    "Name other cases or futures to compare, one to a row. A blank cell is as under Settings.",
    (
        *(SCENARIO, SCENARIO_OBJECTIVE, *FUTURE, WITHIN, WITHIN_OF, WITHOUT, WITH, METHOD),
        *(MAX_COST, MIN_NPV, MAX_IMPACT, MIN_SOCIAL, ACTIVE),
    ),
)

OBJECTIVE = Field(
    "Objective",
    Keyword((*AIMS, "front")),
    "What to make best. front shows the trade-off between the Objectives.",
    default="min cost",
)
THEN_BY = Field(
    "Then by",
    Text("cost, npv, impact or social, separated by ;"),
    "What decides among equally good designs, in order, or none. Blank is money, impact, social.",
)
OBJECTIVES = Field(
    "Objectives",
    Text("two or three of cost, npv, impact and social, separated by ;"),
    "For a front. Blank is money (npv if there are prices), and impact and social if "
    "they have data.",
)
GRID = Field(
    "Grid",
    Number(1, 100, whole=True),
    "For a front: the intervals in the range of each objective but the first.",
    default=5.0,
)
MONEY_WEIGHT = _amount(
    "Money weight",
    "For a front: how much cost or NPV counts in choosing its point. Give all the weights or none.",
)
IMPACT_WEIGHT = _amount("Impact weight", "For a front: how much the environment counts.")
SOCIAL_WEIGHT = _amount("Social weight", "For a front: how much jobs count.")
SHARED = "shared"
DESIGN = Field(
    "Design",
    Keyword(("each", SHARED)),
    "each finds a design for each scenario. shared finds one for all, the best on average by "
    "their Probability.",
    default="each",
)
SHOW = Field(
    "Show",
    Text("a scenario or a point"),
    "The scenario, or the point of the front (Point 3), that the dashboard shows in full. Blank "
    "is the base case, or the expectation of a shared design.",
    names_from="Scenarios",
)
DISCOUNT_RATE = Field("Discount rate", _SHARE, "Per period, for NPV.", default=0.0)
TAX_RATE = Field("Tax rate", _SHARE, "On profit, for NPV. A loss saves tax.", default=0.0)
DEPRECIATION = Field(
    "Depreciation periods",
    Number(least=1, whole=True),
    "Investments, less salvage, are written off evenly over these. Blank is all periods.",
)
SALVAGE = Field(
    "Salvage", _SHARE, "The share of the investment that is got back at the end.", default=0.0
)
CARBON_CATEGORY = Field(
    "Carbon category",
    Text("a column of Impacts"),
    "The category that needs CO2 allowances. Blank will do if there is only one.",
)
FLEET_BUDGET = _amount("Fleet budget", "The most that all vehicles together may cost.")
LINES_PER_PRODUCT = Field(
    "Technologies per product",
    Number(least=1, whole=True),
    "How many a site may have for one product. Remanufacturing is counted apart.",
    default=1.0,
)
ALL_SETTINGS: tuple[Field[Any], ...] = (
    *(OBJECTIVE, THEN_BY, WITHIN, WITHIN_OF, OBJECTIVES, GRID),
    *(MONEY_WEIGHT, IMPACT_WEIGHT, SOCIAL_WEIGHT, DESIGN, METHOD),
    *(MAX_COST, MIN_NPV, MAX_IMPACT, MIN_SOCIAL, SHOW),
    *(DISCOUNT_RATE, TAX_RATE, DEPRECIATION, SALVAGE, CARBON_CATEGORY, FLEET_BUDGET),
    *(LINES_PER_PRODUCT, TIME_LIMIT, GAP, CURRENCY, FORMAT_VERSION),
)
