"""The kinds of product and system, and how they belong together."""

PRODUCT_KINDS = ("log", "chip", "pulp", "paper", "converted", "non_fibre")
SYSTEM_KINDS = ("chipping", "chip_handling", "pulping", "papermaking", "converting")
WOOD = ("log", "chip")
PULP_AND_PAPER = ("pulp", "paper", "converted")
FIBRE = (*WOOD, *PULP_AND_PAPER)
INPUT_KINDS = ("log", "chip", "pulp", "paper", "non_fibre")
STAGE_OF = {"pulp": "pulping", "paper": "papermaking"}
"""The kind of system that makes each kind of product by a recipe."""

RANGE_NAMES = {
    "price": "group",
    "demand": "group",
    "fibre_cost": "source",
    "fibre_supply": "source",
    "input_cost": "product",
    "input_supply": "product",
}
"""Each input that can have a range, and the column that names its subject."""

KINDS_SINCE: dict[str, int] = {}
"""The first format of each kind that format 1 lacks."""
