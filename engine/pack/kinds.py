"""The kinds of product and system, and how they belong together."""

WOOD = ("log", "chip")
PULP_AND_PAPER = ("pulp", "paper", "converted")
FIBRE = (*WOOD, *PULP_AND_PAPER)
SIDE_STREAMS = ("residue", "energy")
"""A site sells no more of these than it makes."""
LET_OFF = ("energy", "emission")
"""These go for nothing, unless the disposal table says otherwise."""

PRODUCT_KINDS = (*FIBRE, "non_fibre", *SIDE_STREAMS, "emission")
BOUGHT_KINDS = (*WOOD, "pulp", "paper", "non_fibre", *SIDE_STREAMS)
INPUT_KINDS = (*BOUGHT_KINDS, "emission")
BYPRODUCT_KINDS = (*WOOD, "pulp", "paper", *SIDE_STREAMS, "emission")

SYSTEM_KINDS = ("chipping", "chip_handling", "pulping", "papermaking", "converting", "utility")
STAGE_OF = {"pulp": "pulping", "paper": "papermaking", "residue": "utility", "energy": "utility"}
"""The kind of system that makes each kind of product by a recipe."""
RECIPE_STAGES = tuple(dict.fromkeys(STAGE_OF.values()))

RANGE_NAMES = {
    "price": "group",
    "demand": "group",
    "fibre_cost": "source",
    "fibre_supply": "source",
    "input_cost": "product",
    "input_supply": "product",
}
"""Each input that can have a range, and the column that names its subject."""

KINDS_SINCE = {"residue": 2, "energy": 2, "emission": 2, "utility": 2}
"""The first format of each kind that format 1 lacks."""
