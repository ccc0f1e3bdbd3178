"""The pack format, declared once: a record for each table, whose fields are its columns.

Reading, checking, renaming, the editors, the template and the format page all follow it.
"""

from math import inf
from typing import Any

from engine.pack.columns import (
    DECLARED,
    ONE_OFF,
    PER_PERIOD,
    PER_UNIT,
    Record,
    amount,
    holds,
    key,
    money,
    switch,
    table,
)
from engine.pack.kinds import (
    BOUGHT_KINDS,
    BYPRODUCT_KINDS,
    INPUT_KINDS,
    PRODUCT_KINDS,
    RANGE_NAMES,
    RECIPE_STAGES,
    STAGE_OF,
    SYSTEM_KINDS,
    WOOD,
)

PRODUCT, RECIPE, CUSTOMER = "products.product", "recipes.recipe", "demand.customer"
SOURCE, SYSTEM, CONVERTER = "sorting_options.source", "systems.system", "converters.converter"
SCENARIO, SITE, PERIOD = "scenarios.scenario", "sites.site", "periods.period"
SUPPLIER, GROUP = "purchases.supplier", "products.group"
VOLUMES = (("min_volume", "max_volume"),)


def _byproduct(help: str) -> Any:
    both = "byproduct", "byproduct_quantity"
    return holds("name", help, refers=(PRODUCT,), kinds=BYPRODUCT_KINDS, goes_with=both, since=2)


def _actual(what: str) -> Any:
    help = f"What was {what} in the last year. Blank: not known. It never limits the best plan."
    return amount("units", help, required=False, since=2)


def _action() -> Any:
    help = "What to do. add_row adds the row that `where` spells out."
    return holds("choice", help, required=True, choices=("set", "add", "multiply", "add_row", "remove_rows"))


@table("settings")
class Setting(Record):
    """Facts about the whole pack, one to a row."""

    setting: str = key("The setting's name.")
    value: str | float = holds("mixed", "The setting's value.")


@table("products", required=True)
class Product(Record):
    """Everything that the mill buys, makes or sells."""

    product: str = key("The product's name.", introduces=True)
    kind: str = holds("choice", "The stage that it belongs to.", required=True, choices=PRODUCT_KINDS)
    group: str = holds(
        "name", "Products of one kind that sell as one. Blank: a group of its own name.", introduces=True
    )
    unit: str = holds("text", "What the product is counted in.", default="t")
    tonnes_per_unit: float = amount(
        "t", "The mass of one unit, or 0 for none; only draws m3 and t to one scale.", required=False
    )


@table("sorting_options", ordered=VOLUMES)
class SortingOption(Record):
    """The mill's own wood sources, and the ways to sort each. A source takes exactly one option."""

    source: str = key("A forest operation or sawmill whose sorting the mill can choose.", introduces=True)
    option: str = key("One way to sort this source.", introduces=True)
    min_volume: float = amount("units", "The least that must be taken under this option.", 0.0)
    max_volume: float = amount("units", "The most that can be taken under this option.", inf)
    fixed_cost: float = money(PER_PERIOD, "Paid if this option is chosen.")
    status: str = switch("required forces this option; off forbids it.")
    actual: float = _actual("taken under this option")


@table("sorting_grades")
class SortingGrade(Record):
    """The grades that each sorting option yields. Shares add up to 1; less is a loss."""

    source: str = key("The wood source.", SOURCE, describes=True)
    option: str = key("One of that source's options.", "sorting_options.option", describes=True)
    product: str = key("The log or chip grade that comes out.", PRODUCT, kinds=WOOD)
    share: float = amount("0 to 1", "This grade's part of the volume taken.", maximum=1)
    cost: float = money(PER_UNIT, "The cost of a unit of this grade, sorting included.", required=True)


@table("purchases", ordered=VOLUMES)
class Purchase(Record):
    """What outside suppliers offer."""

    supplier: str = key("The supplier's name.", introduces=True)
    product: str = key("What is offered.", PRODUCT, kinds=BOUGHT_KINDS)
    cost: float = money(PER_UNIT, "The delivered cost.", required=True)
    min_volume: float = amount("units", "The least that must be bought.", 0.0)
    max_volume: float = amount("units", "The most that can be bought.", inf)
    byproduct: str = _byproduct("What comes with it, such as CO2 with gas.")
    byproduct_quantity: float = amount("units", "By-product with each unit bought.", required=False, since=2)
    actual: float = _actual("bought")


@table("sites", since=2)
class Site(Record):
    """The mills of a company that has several. They share sources, suppliers, converters and customers."""

    site: str = key("The mill's name.", introduces=True)
    fixed_cost: float = money(PER_PERIOD, "Paid while any of its systems runs.")


@table("systems")
class System(Record):
    """Production systems, present or possible. Those of one site, kind and line are rivals."""

    system: str = key("The system's name.", introduces=True)
    kind: str = holds("choice", "The stage that it serves.", required=True, choices=SYSTEM_KINDS)
    fixed_cost: float = money(PER_PERIOD, "Paid while it runs.")
    capacity: float = amount("capacity units", "For chipping and converting systems only.", inf)
    max_chip_grades: float = holds(
        "whole", "For chip handling only: how many chip grades the yard can keep apart.", default=inf, minimum=0
    )
    status: str = switch("required makes it run; off keeps it from running.")
    site: str = holds("name", "Where it stands; needed once there are two sites.", refers=(SITE,), since=2)
    line: str = holds(
        "name", "Its place in the mill, such as PM1, which holds one system. Blank is a line too.", since=2
    )
    existing: str = holds(
        "choice", "Whether the mill has it at the start.", default="no", choices=("yes", "no"), since=2
    )
    capital_cost: float = money(ONE_OFF, "Paid when a system that isn't existing is first had.", since=2)
    closure_cost: float = money(ONE_OFF, "Paid when it is given up and no rival takes its place.", since=2)
    life_years: float = holds(
        "number", "The years over which its one-off costs are spread.", default=20.0, unit="years", minimum=1, since=2
    )
    idle_cost: float = money(
        PER_PERIOD, "Paid while it is kept but doesn't run. Blank: it can't be.", default=None, since=2
    )
    idle_status: str = switch("required keeps it idle; off forbids that.", since=2)


@table("system_equipment")
class SystemEquipment(Record):
    """The equipment of each pulping, papermaking or utility system."""

    system: str = key("The system.", SYSTEM, kinds=RECIPE_STAGES, describes=True)
    equipment: str = key("A piece of equipment; it belongs to systems of one kind.", introduces=True)
    capacity: float = amount("capacity units", "What this system's piece can do in a year.")


@table("recipes", ordered=(("min_output", "max_output"),))
class Recipe(Record):
    """The ways to make each pulp and paper, and steam or power."""

    recipe: str = key("The recipe's name.", introduces=True)
    output: str = holds("name", "What it makes.", required=True, refers=(PRODUCT,), kinds=tuple(STAGE_OF))
    variable_cost: float = money(PER_UNIT, "The cost of making a unit, apart from its inputs.", required=True)
    fixed_cost: float = money(PER_PERIOD, "Paid if the recipe is used.")
    min_output: float = amount("units", "The shortest run, if the recipe is used.", 0.0)
    max_output: float = amount("units", "The most that it can make.", inf)
    blend_quantity: float = amount("units", "For an open furnish: units of blend in a unit of output.", 1.0)
    status: str = switch("required sets it up, with its fixed cost and shortest run; off forbids it.")
    actual: float = _actual("made")


@table("recipe_inputs")
class RecipeInput(Record):
    """The fixed inputs of each recipe."""

    recipe: str = key("The recipe.", RECIPE, describes=True)
    product: str = key("The input.", PRODUCT, kinds=INPUT_KINDS, needed_by="recipe")
    quantity: float = amount("units", "Input for a unit of output.")


@table("recipe_byproducts", since=2)
class RecipeByproduct(Record):
    """What else each recipe gives: black liquor, tall oil, steam."""

    recipe: str = key("The recipe.", RECIPE, describes=True)
    product: str = key("The by-product.", PRODUCT, kinds=BYPRODUCT_KINDS)
    quantity: float = amount("units", "Made with each unit of output.")


@table("recipe_equipment")
class RecipeEquipment(Record):
    """The equipment that each recipe needs. It runs on any system of its stage that has all of it."""

    recipe: str = key("The recipe.", RECIPE, describes=True)
    equipment: str = key("A piece of equipment.", "system_equipment.equipment", loose=True, needed_by="recipe")
    usage: float = amount("capacity units", "Capacity taken by a unit of output.")


@table("recipe_systems", since=2)
class RecipeSystem(Record):
    """How fast and how dearly a recipe runs on one system, where that isn't as its own rows say."""

    recipe: str = key("The recipe.", RECIPE, describes=True)
    system: str = key("A system of its stage.", SYSTEM, kinds=RECIPE_STAGES, describes=True)
    speed: float = amount("", "Divides each usage: with a usage of 1 hour, units an hour. 0: it can't run there.", 1.0)
    variable_cost: float = money(PER_UNIT, "Replaces the recipe's on this system.", default=None)


@table("recipe_blends", ordered=(("min_share", "max_share"),))
class RecipeBlend(Record):
    """Open furnishes: the plan chooses the mix, within these shares and the recipe's specs."""

    recipe: str = key("The recipe.", RECIPE, describes=True)
    product: str = key("A member of the blend.", PRODUCT, kinds=INPUT_KINDS, needed_by="recipe", needed_if="min_share")
    min_share: float = amount("0 to 1", "Its least part of the blend.", 0.0, maximum=1)
    max_share: float = amount("0 to 1", "Its greatest part of the blend.", 1.0, maximum=1)


@table("recipe_specs", ordered=(("min_value", "max_value"),))
class RecipeSpec(Record):
    """Quality limits on an open furnish, as the share-weighted mean of its members."""

    recipe: str = key("The recipe.", RECIPE, describes=True)
    property: str = key(
        "The property; every member needs a value for it.", "product_properties.property", needed_by="recipe"
    )
    min_value: float = holds("number", "The lowest mean allowed.", default=-inf)
    max_value: float = holds("number", "The highest mean allowed.", default=inf)


@table("product_properties")
class ProductProperty(Record):
    """Measured properties of blend members."""

    product: str = key("The product.", PRODUCT, describes=True)
    property: str = key("Tensile index, brightness or anything else.", introduces=True)
    value: float = holds("number", "The product's value for it.", required=True)


@table("converters", ordered=VOLUMES)
class Converter(Record):
    """Outside firms that convert paper. What they make ships from there."""

    converter: str = key("The converter's name.", introduces=True)
    min_volume: float = amount("units", "The least output that it accepts, if it is used.", 0.0)
    max_volume: float = amount("units", "The most output that it can make.", inf)
    status: str = switch("required engages it; off rules it out.")


@table("conversions")
class Conversion(Record):
    """Routes from logs to chips, and from paper to converted products. Each row is an alternative."""

    plant: str = key(
        "A chipping system, converting system or converter.",
        SYSTEM,
        CONVERTER,
        kinds=("chipping", "converting"),
        describes=True,
    )
    output: str = key("What comes out.", PRODUCT, kinds=("chip", "converted"))
    input: str = key("What goes in.", PRODUCT, kinds=("log", "paper"))
    quantity: float = amount("units", "Input for a unit of output.")
    variable_cost: float = money(PER_UNIT, "The cost of making a unit, apart from its input.", required=True)
    fixed_cost: float = money(PER_PERIOD, "Paid if the route is used.")
    capacity_use: float = amount("capacity units", "System capacity taken by a unit; converters count output.", 1.0)
    max_output: float = amount("units", "The most that this route can make.", inf)
    byproduct: str = _byproduct("What else comes out, such as bark. Not at a converter.")
    byproduct_quantity: float = amount("units", "By-product with each unit of output.", required=False, since=2)
    actual: float = _actual("made by this route")


@table("disposal", since=2)
class Disposal(Record):
    """What may be got rid of at any site. For an emission, this is its price and its cap."""

    product: str = key("The product. Energy and emissions that have no row are let off for nothing.", PRODUCT)
    cost: float = money(PER_UNIT, "The cost of getting rid of a unit.")
    max_volume: float = amount("units", "The most that can go this way, at all sites together.", inf)


@table("haulage", since=2)
class Haulage(Record):
    """Deliveries to sites and converters. A source, supplier or converter with no row reaches any site for free."""

    origin: str = key("A source, supplier or site.", SITE, SOURCE, SUPPLIER, describes=True)
    destination: str = key("A site; or, from a site, a converter.", SITE, CONVERTER, describes=True)
    group: str = key("What goes this way. Blank: all that has no row of its own.", GROUP, required=False)
    cost: float = money(PER_UNIT, "The cost of hauling a unit.")
    max_volume: float = amount("units", "The most that can go by this row, all products together.", inf)


@table("demand", required=True, ordered=VOLUMES)
class Demand(Record):
    """What each customer buys, by product group. Logs and chips sell only from the mill's own sources."""

    customer: str = key("A customer or market.", introduces=True)
    group: str = key("A product group, or a product that has no group.", "products.group")
    price: float = money(PER_UNIT, "The price paid. A negative price is paid disposal.", required=True)
    transport_cost: float = money(PER_UNIT, "The cost of delivery.")
    min_volume: float = amount("units", "A contract: the least that must be delivered.", 0.0)
    max_volume: float = amount("units", "The most that the customer takes.", inf)
    actual: float = _actual("sold")


@table("prices")
class Price(Record):
    """Exceptions to demand's price, for one product of a group."""

    customer: str = key("The customer.", CUSTOMER, describes=True)
    product: str = key("The product.", PRODUCT)
    price: float = money(PER_UNIT, "Replaces the group's price.", required=True)


@table("transport")
class Transport(Record):
    """Exceptions to demand's transport cost, for one lane."""

    customer: str = key("The customer.", CUSTOMER, describes=True)
    product: str = key("The product.", PRODUCT)
    origin: str = key(
        "A source, converter or site. Blank: any site.", SOURCE, CONVERTER, SITE, required=False, describes=True
    )
    cost: float = money(PER_UNIT, "Replaces demand's transport cost.", required=True)


@table("periods", since=2)
class Period(Record):
    """The years ahead, in order. With them, the profit is a net present value."""

    period: str = key("The period's name, such as its first year.", introduces=True)
    years: float = amount("years", "How long it lasts.", 1.0, maximum=1000)
    capital_budget: float = money(ONE_OFF, "The most capital that may be spent at its start.", default=inf, minimum=0)


@table("period_changes", since=2)
class PeriodChange(Record):
    """The forecast: what changes from each period on, in order."""

    period: str = holds("name", "The first period in which it holds.", required=True, refers=(PERIOD,))
    table: str = holds("text", "The table to change.", required=True)
    where: str = holds("text", "Which rows, such as group=Newsprint. Blank: every row.")
    column: str = holds("text", "The column to change. Blank for add_row and remove_rows.")
    action: str = _action()
    value: str | float = holds("mixed", "The new value, the amount to add or the factor.")
    to_period: str = holds("name", "The last period in which it holds. Blank: to the end.", refers=(PERIOD,))
    on_top: str = holds(
        "choice", "With yes it comes after the whole forecast, as a scenario does.", default="no", choices=("yes", "no")
    )


@table("assumed_figures", since=2, in_model=False)
class AssumedFigure(Record):
    """The cells that were filled with typical figures. Each counts as assumed while it still holds that value."""

    table: str = holds("text", "The cell's table.", required=True)
    where: str = holds("text", "The key of its row, such as customer=Export;group=Newsprint.", required=True)
    column: str = holds("text", "Its column.", required=True)
    value: float = holds("number", "What was assumed. Delete this row to make that figure your own.", required=True)


@table("scenarios", in_model=False)
class Scenario(Record):
    """Named variants of the pack."""

    scenario: str = key("The scenario's name.", introduces=True)
    based_on: str = holds("name", "A scenario whose changes come first. Blank: none.", refers=(SCENARIO,))
    probability: float = amount("0 to 1", "Makes it a future of the hedged plan.", required=False, maximum=1)
    description: str = holds("text", "What it stands for.")


@table("scenario_changes", in_model=False)
class ScenarioChange(Record):
    """What each scenario changes, in order."""

    scenario: str = holds("name", "The scenario.", required=True, refers=(SCENARIO,), describes=True)
    table: str = holds("text", "The table to change.", required=True)
    where: str = holds("text", "Which rows, such as customer=Export;group=Newsprint. Blank: every row.")
    column: str = holds("text", "The column to change. Blank for add_row and remove_rows.")
    action: str = _action()
    value: str | float = holds("mixed", "The new value, the amount to add or the factor.")
    from_period: str = holds("name", "The first period in which it holds. Blank: all.", refers=(PERIOD,), since=2)
    to_period: str = holds("name", "The last period in which it holds. Blank: to the end.", refers=(PERIOD,), since=2)


@table("ranges", ordered=(("low", "likely"), ("likely", "high")), in_model=False)
class Range(Record):
    """How far uncertain inputs may move, for stress tests and drawn futures."""

    input: str = holds("choice", "What moves.", key=True, required=True, choices=tuple(RANGE_NAMES))
    group: str = key("For price or demand. Blank: all pulp and paper.", "products.group", required=False)
    source: str = key("For fibre cost or fibre supply. Blank: all wood.", SOURCE, required=False)
    product: str = key("For input cost or input supply: a bought product.", PRODUCT, required=False)
    low: float = holds("number", "The lowest change: -0.2 is 20 % less.", required=True, minimum=-1, maximum=4)
    likely: float = holds("number", "The most likely change.", default=0.0, minimum=-1, maximum=4)
    high: float = holds("number", "The highest change: 0.2 is 20 % more.", required=True, minimum=-1, maximum=4)
    moves_with: str = holds("text", "Any label. Inputs that share it move together; blank ones move alone.")
    strength: float = holds(
        "number",
        "How closely it follows its label: 1 in step, 0 not at all, -1 the opposite way.",
        default=1.0,
        minimum=-1,
        maximum=1,
    )


@table("import_mapping", since=2, in_model=False)
class ImportMapping(Record):
    """How your own workbooks are read. Each import writes it, and it needs no editing."""

    block: str = holds("text", "The number of the block of a sheet that the row is about. Blank for an answer.")
    entry: str = holds(
        "choice",
        "What the row records.",
        required=True,
        choices=("file", "sheet", "title", "turned", "fills", "origin", "heading", "row", "answer"),
    )
    subject: str = holds("text", "The heading, the key of an imported row, or what a question was about.")
    target: str = holds("text", "The table, column or kind of name that it goes to; or a question's topic.")
    given: str = holds("text", "The name, origin, unit or answer.")
    pattern: str = holds("text", "For a heading of a matrix: where in it the name stands.")
    stated: str = holds("text", "The unit that the sheet gave a heading.")


SCHEMA = {schema.name: schema for schema in DECLARED}
"""The latest format. `formats.py` has each as it was."""

HOMES = {each.name: schema.name for schema in SCHEMA.values() for each in schema.columns if each.introduces}
"""Each kind of name, and the table whose column of that name introduces it."""
