"""The constraint families that tie flows to each other: markets, balances, purchases and furnishes."""

import math

from engine.model.block import Block, combine, route


def demand(block: Block) -> None:
    """(1)-(3): min_volume <= a group's sales to a customer <= max_volume."""
    for row in block.pack._rows("demand"):
        terms = block.delivered[row.customer, row.group]
        block.require(("demand", row.customer, row.group), terms, row.min_volume or -math.inf, row.max_volume)


def balance(block: Block) -> None:
    """(4)-(9): of each product, what is taken, bought or made = what is sold, consumed or converted."""
    for product in block.pack._products:
        leaving = [block.sold[product, ""], block.consumed[product], block.converted[product]]
        block.require(("balance", product), combine([block.arriving[product]], leaving), 0.0, 0.0)


def pooled_sales(block: Block) -> None:
    """Where a group's products fetch the same, what they ship = what its customers are delivered."""
    for group, terms in block.pools.items():
        block.require(("pool", group), terms, 0.0, 0.0)


def converter_balance(block: Block) -> None:
    """(10): what a converter makes is sold from there."""
    for (plant, product), rows in block.pack._by("conversions", "plant", "output").items():
        if plant in block.converters:
            made = {block[("convert", *route(row))]: 1.0 for row in rows}
            block.require(("converter_balance", plant, product), combine([made], [block.sold[product, plant]]), 0, 0)


def own_wood_sales(block: Block) -> None:
    """(11): the sum of h_{p,s,i} F_{s,i} = what is sold from the source + what the mill keeps."""
    for (product, source), supplied in block.sorted.items():
        leaving = [block.sold[product, source], {block["keep", source, product]: 1.0}]
        block.require(("own_wood", source, product), combine([supplied], leaving), 0.0, 0.0)


def purchase_limits(block: Block) -> None:
    """(12): min_volume <= F_{p,s} <= max_volume."""
    for row in block.pack._rows("purchases"):
        terms = {block["buy", row.supplier, row.product]: 1.0}
        block.require(("purchase", row.supplier, row.product), terms, row.min_volume or -math.inf, row.max_volume)


def furnish_total(block: Block) -> None:
    """Open furnish: the members' flows add up to blend_quantity X_r."""
    blends = block.pack._by("recipe_blends", "recipe")
    for row in block.pack._rows("recipes"):
        if members := {block["blend", row.recipe, member.product]: 1.0 for member in blends[row.recipe]}:
            block.require(("furnish", row.recipe), members | {block["make", row.recipe]: -row.blend_quantity}, 0, 0)


def furnish_shares(block: Block) -> None:
    """Open furnish: min_share <= a member's flow / (blend_quantity X_r) <= max_share."""
    sizes = {row.recipe: row.blend_quantity for row in block.pack._rows("recipes")}
    for row in block.pack._rows("recipe_blends"):
        member, make, size = block["blend", row.recipe, row.product], block["make", row.recipe], sizes[row.recipe]
        if row.min_share > 0:
            block.require(("min_share", row.recipe, row.product), {member: 1, make: -row.min_share * size}, lower=0)
        if row.max_share < 1:
            block.require(("max_share", row.recipe, row.product), {member: 1, make: -row.max_share * size}, upper=0)


def furnish_specs(block: Block) -> None:
    """Open furnish: sum of (value - min_value) x flow >= 0 over the members, and likewise for max_value."""
    blends = block.pack._by("recipe_blends", "recipe")
    values = {(row.product, row.property): row.value for row in block.pack._rows("product_properties")}
    for row in block.pack._rows("recipe_specs"):
        own = {block["blend", row.recipe, m.product]: values[m.product, row.property] for m in blends[row.recipe]}
        for side, sign, limit in (("min_value", 1, row.min_value), ("max_value", -1, row.max_value)):
            if math.isfinite(limit):
                terms = {member: sign * (value - limit) for member, value in own.items()}
                block.require((side, row.recipe, row.property), terms, lower=0.0)


def equal_sales(block: Block) -> None:
    """(45), (46): each pulp, paper and converted group that has a demand row sells the common volume F^com."""
    if block.pack.setting("equal_sales") != "yes":
        return
    common = block.flow(("common",))
    kinds = {row.group: row.kind for row in block.pack._rows("products")}
    for group, rows in block.pack._by("demand", "group").items():
        if kinds[group] in ("pulp", "paper", "converted"):
            terms = combine((block.delivered[row.customer, group] for row in rows), [{common: 1.0}])
            block.require(("equal_sales", group), terms, 0.0, 0.0)
