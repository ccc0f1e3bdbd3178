"""Pack format 1, declared once. Reading, checking, the editors, templates and the format page all follow it."""

from math import inf

from engine.pack.columns import PER_PERIOD, PER_UNIT, Column, TableSchema, amount, key, money, status

FORMAT = 1
PRODUCT_KINDS = ("log", "chip", "pulp", "paper", "converted", "non_fibre")
SYSTEM_KINDS = ("chipping", "chip_handling", "pulping", "papermaking", "converting")
WOOD = ("log", "chip")
STAGE_OF = {"pulp": "pulping", "paper": "papermaking"}
INPUT_KINDS = ("log", "chip", "pulp", "paper", "non_fibre")

PRODUCT, RECIPE, CUSTOMER = "products.product", "recipes.recipe", "demand.customer"
SOURCE, SYSTEM, CONVERTER = "sorting_options.source", "systems.system", "converters.converter"
SCENARIO = "scenarios.scenario"
VOLUMES = (("min_volume", "max_volume"),)

RANGE_NAMES = {
    "price": "group",
    "demand": "group",
    "fibre_cost": "source",
    "fibre_supply": "source",
    "input_cost": "product",
    "input_supply": "product",
}
"""Each input that can have a range, and the column that names its subject."""

SETTINGS = {
    column.name: column
    for column in (
        Column("format", "whole", "The version of the pack format.", default=FORMAT, minimum=1),
        Column("name", "text", "The name of the mill or study.", default=""),
        Column("description", "text", "A sentence or two, shown with the plan.", default=""),
        Column("currency", "text", "The sign or code shown with money.", default="$"),
        money("overhead_cost", PER_PERIOD, "Paid whatever the plan."),
        Column(
            "equal_sales",
            "choice",
            "With yes, every pulp, paper and converted group that has a demand row sells the same volume.",
            default="no",
            choices=("yes", "no"),
        ),
    )
}

_TABLES = (
    TableSchema(
        "settings",
        "Facts about the whole pack, one to a row.",
        (key("setting", "One of: " + ", ".join(SETTINGS) + "."), Column("value", "mixed", "The setting's value.")),
    ),
    TableSchema(
        "products",
        "Everything that the mill buys, makes or sells.",
        (
            key("product", "The product's name."),
            Column("kind", "choice", "The stage that it belongs to.", required=True, choices=PRODUCT_KINDS),
            Column("group", "name", "Products of one kind that sell as one. Blank: a group of its own name."),
            Column("unit", "text", "What the product is counted in.", default="t"),
            amount(
                "tonnes_per_unit",
                "t",
                "The mass of one unit, or 0 for none; only draws m3 and t to one scale.",
                required=False,
            ),
        ),
        required=True,
    ),
    TableSchema(
        "sorting_options",
        "The mill's own wood sources, and the ways to sort each. A source takes exactly one option.",
        (
            key("source", "A forest operation or sawmill whose sorting the mill can choose."),
            key("option", "One way to sort this source."),
            amount("min_volume", "units", "The least that must be taken under this option.", 0.0),
            amount("max_volume", "units", "The most that can be taken under this option.", inf),
            money("fixed_cost", PER_PERIOD, "Paid if this option is chosen."),
            status("required forces this option; off forbids it."),
        ),
        ordered=VOLUMES,
    ),
    TableSchema(
        "sorting_grades",
        "The grades that each sorting option yields. Shares add up to 1; less is a loss.",
        (
            key("source", "The wood source.", SOURCE),
            key("option", "One of that source's options.", "sorting_options.option"),
            key("product", "The log or chip grade that comes out.", PRODUCT, kinds=WOOD),
            amount("share", "0 to 1", "This grade's part of the volume taken.", maximum=1),
            money("cost", PER_UNIT, "The cost of a unit of this grade, sorting included.", required=True),
        ),
    ),
    TableSchema(
        "purchases",
        "What outside suppliers offer.",
        (
            key("supplier", "The supplier's name."),
            key("product", "What is offered.", PRODUCT, kinds=INPUT_KINDS),
            money("cost", PER_UNIT, "The delivered cost.", required=True),
            amount("min_volume", "units", "The least that must be bought.", 0.0),
            amount("max_volume", "units", "The most that can be bought.", inf),
        ),
        ordered=VOLUMES,
    ),
    TableSchema(
        "systems",
        "Production systems, present or possible. At most one of each kind runs.",
        (
            key("system", "The system's name."),
            Column("kind", "choice", "The stage that it serves.", required=True, choices=SYSTEM_KINDS),
            money("fixed_cost", PER_PERIOD, "Paid if it runs; spread an investment over its life."),
            amount("capacity", "capacity units", "For chipping and converting systems only.", inf),
            Column(
                "max_chip_grades",
                "whole",
                "For chip handling only: how many chip grades the yard can keep apart.",
                default=inf,
                minimum=0,
            ),
            status("required makes it run; off rules it out."),
        ),
    ),
    TableSchema(
        "system_equipment",
        "The equipment of each pulping or papermaking system.",
        (
            key("system", "The system.", SYSTEM, kinds=("pulping", "papermaking")),
            key("equipment", "A piece of equipment; it belongs to systems of one kind."),
            amount("capacity", "capacity units", "What this system's piece can do in the period."),
        ),
    ),
    TableSchema(
        "recipes",
        "The ways to make each pulp and paper.",
        (
            key("recipe", "The recipe's name."),
            Column("output", "name", "What it makes.", required=True, refers=(PRODUCT,), kinds=("pulp", "paper")),
            money("variable_cost", PER_UNIT, "The cost of making a unit, apart from its inputs.", required=True),
            money("fixed_cost", PER_PERIOD, "Paid if the recipe is used."),
            amount("min_output", "units", "The shortest run, if the recipe is used.", 0.0),
            amount("max_output", "units", "The most that it can make.", inf),
            amount("blend_quantity", "units", "For an open furnish: units of blend in a unit of output.", 1.0),
            status("required sets it up, with its fixed cost and shortest run; off forbids it."),
        ),
        ordered=(("min_output", "max_output"),),
    ),
    TableSchema(
        "recipe_inputs",
        "The fixed inputs of each recipe.",
        (
            key("recipe", "The recipe.", RECIPE),
            key("product", "The input.", PRODUCT, kinds=INPUT_KINDS),
            amount("quantity", "units", "Input for a unit of output."),
        ),
    ),
    TableSchema(
        "recipe_equipment",
        "The equipment that each recipe needs. It runs on any system of its stage that has all of it.",
        (
            key("recipe", "The recipe.", RECIPE),
            key("equipment", "A piece of equipment.", "system_equipment.equipment", loose=True),
            amount("usage", "capacity units", "Capacity taken by a unit of output."),
        ),
    ),
    TableSchema(
        "recipe_blends",
        "Open furnishes: the plan chooses the mix, within these shares and the recipe's specs.",
        (
            key("recipe", "The recipe.", RECIPE),
            key("product", "A member of the blend.", PRODUCT, kinds=INPUT_KINDS),
            amount("min_share", "0 to 1", "Its least part of the blend.", 0.0, maximum=1),
            amount("max_share", "0 to 1", "Its greatest part of the blend.", 1.0, maximum=1),
        ),
        ordered=(("min_share", "max_share"),),
    ),
    TableSchema(
        "recipe_specs",
        "Quality limits on an open furnish, as the share-weighted mean of its members.",
        (
            key("recipe", "The recipe.", RECIPE),
            key("property", "The property; every member needs a value for it.", "product_properties.property"),
            Column("min_value", "number", "The lowest mean allowed.", default=-inf),
            Column("max_value", "number", "The highest mean allowed.", default=inf),
        ),
        ordered=(("min_value", "max_value"),),
    ),
    TableSchema(
        "product_properties",
        "Measured properties of blend members.",
        (
            key("product", "The product.", PRODUCT),
            key("property", "Tensile index, brightness or anything else."),
            Column("value", "number", "The product's value for it.", required=True),
        ),
    ),
    TableSchema(
        "converters",
        "Outside firms that convert paper. What they make ships from there.",
        (
            key("converter", "The converter's name."),
            amount("min_volume", "units", "The least output that it accepts, if it is used.", 0.0),
            amount("max_volume", "units", "The most output that it can make.", inf),
            status("required engages it; off rules it out."),
        ),
        ordered=VOLUMES,
    ),
    TableSchema(
        "conversions",
        "Routes from logs to chips, and from paper to converted products. Each row is an alternative.",
        (
            key(
                "plant",
                "A chipping system, converting system or converter.",
                SYSTEM,
                CONVERTER,
                kinds=("chipping", "converting"),
            ),
            key("output", "What comes out.", PRODUCT, kinds=("chip", "converted")),
            key("input", "What goes in.", PRODUCT, kinds=("log", "paper")),
            amount("quantity", "units", "Input for a unit of output."),
            money("variable_cost", PER_UNIT, "The cost of making a unit, apart from its input.", required=True),
            money("fixed_cost", PER_PERIOD, "Paid if the route is used."),
            amount("capacity_use", "capacity units", "System capacity taken by a unit; converters count output.", 1.0),
            amount("max_output", "units", "The most that this route can make.", inf),
        ),
    ),
    TableSchema(
        "demand",
        "What each customer buys, by product group. Logs and chips sell only from the mill's own sources.",
        (
            key("customer", "A customer or market."),
            key("group", "A product group, or a product that has no group.", "products.group"),
            money("price", PER_UNIT, "The price paid. A negative price is paid disposal.", required=True),
            money("transport_cost", PER_UNIT, "The cost of delivery."),
            amount("min_volume", "units", "A contract: the least that must be delivered.", 0.0),
            amount("max_volume", "units", "The most that the customer takes.", inf),
        ),
        required=True,
        ordered=VOLUMES,
    ),
    TableSchema(
        "prices",
        "Exceptions to demand's price, for one product of a group.",
        (
            key("customer", "The customer.", CUSTOMER),
            key("product", "The product.", PRODUCT),
            money("price", PER_UNIT, "Replaces the group's price.", required=True),
        ),
    ),
    TableSchema(
        "transport",
        "Exceptions to demand's transport cost, for one lane.",
        (
            key("customer", "The customer.", CUSTOMER),
            key("product", "The product.", PRODUCT),
            key("origin", "A source or converter. Blank: the mill.", SOURCE, CONVERTER, required=False),
            money("cost", PER_UNIT, "Replaces demand's transport cost.", required=True),
        ),
    ),
    TableSchema(
        "scenarios",
        "Named variants of the pack.",
        (
            key("scenario", "The scenario's name."),
            Column("based_on", "name", "A scenario whose changes come first. Blank: none.", refers=(SCENARIO,)),
            amount("probability", "0 to 1", "Makes it a future of the hedged plan.", required=False, maximum=1),
            Column("description", "text", "What it stands for."),
        ),
    ),
    TableSchema(
        "scenario_changes",
        "What each scenario changes, in order.",
        (
            Column("scenario", "name", "The scenario.", required=True, refers=(SCENARIO,)),
            Column("table", "text", "The table to change.", required=True),
            Column("where", "text", "Which rows, such as customer=Export;group=Newsprint. Blank: every row."),
            Column("column", "text", "The column to change. Blank for add_row and remove_rows."),
            Column(
                "action",
                "choice",
                "What to do. add_row adds the row that `where` spells out.",
                required=True,
                choices=("set", "add", "multiply", "add_row", "remove_rows"),
            ),
            Column("value", "mixed", "The new value, the amount to add or the factor."),
        ),
    ),
    TableSchema(
        "ranges",
        "How far uncertain inputs may move, for stress tests and drawn futures.",
        (
            Column("input", "choice", "What moves.", key=True, required=True, choices=tuple(RANGE_NAMES)),
            key("group", "For price or demand. Blank: all pulp and paper.", "products.group", required=False),
            key("source", "For fibre_cost or fibre_supply. Blank: all wood.", SOURCE, required=False),
            key("product", "For input_cost or input_supply: a bought product.", PRODUCT, required=False),
            Column("low", "number", "The lowest change: -0.2 is 20 % less.", required=True, minimum=-1, maximum=4),
            Column("likely", "number", "The most likely change.", default=0.0, minimum=-1, maximum=4),
            Column("high", "number", "The highest change: 0.2 is 20 % more.", required=True, minimum=-1, maximum=4),
            Column("moves_with", "text", "Any label. Inputs that share it move together; blank ones move alone."),
            Column(
                "strength",
                "number",
                "How closely it follows its label: 1 in step, 0 not at all, -1 the opposite way.",
                default=1.0,
                minimum=-1,
                maximum=1,
            ),
        ),
        ordered=(("low", "likely"), ("likely", "high")),
    ),
)

SCHEMA = {table.name: table for table in _TABLES}
MILL_TABLES = tuple(name for name in SCHEMA if name not in ("scenarios", "scenario_changes", "ranges"))
"""The tables that describe the mill itself, and that a scenario may change."""
