"""The format's rules that span rows and tables. Breaking one is an error."""

from collections.abc import Iterator

from engine.pack.kinds import PRODUCT_KINDS, RANGE_NAMES, RECIPE_STAGES
from engine.pack.mill import Mill, grouped
from engine.pack.names import fold, hint, nearest
from engine.pack.problems import Problem
from engine.wording.words import figure, plain

SHARE_TOLERANCE = 1e-6
_ROUTES = {"chipping": {"input": "log", "output": "chip"}, "converting": {"input": "paper", "output": "converted"}}


def rule_problems(mill: Mill) -> Iterator[Problem]:
    for rule in (_groups, _sorting, _systems, _conversions, _specs, _ranges):
        yield from rule(mill)


def _groups(mill: Mill) -> Iterator[Problem]:
    for group, (first, *others) in mill.members_of.items():
        for row in others:
            if group and len({row.kind, first.kind}.intersection(PRODUCT_KINDS)) == 2 and row.product != first.product:
                message = f"group '{group}' holds {plain(first.kind)} and {plain(row.kind)}; a group holds one kind"
                yield mill.error(row, "group", message)


def _sorting(mill: Mill) -> Iterator[Problem]:
    names = {row.option for row in mill.sorting_options}
    for (source, option), rows in mill.grades_of.items():
        options = [row.option for row in mill.options_of[source]]
        if source and option and options and option in names and option not in options:
            likely = nearest(option, options)
            message = f"source '{source}' has no option '{option}'{hint(likely) or '; add it to sorting_options'}"
            yield from (mill.error(row, "option", message, mend=likely) for row in rows)
        total = sum({row.product: row.share for row in rows}.values())  # a duplicate has its own error
        if total > 1 + SHARE_TOLERANCE and all(row.share <= 1 for row in rows):
            message = f"the shares of '{option}' at '{source}' add up to {figure(total)}; bring them down to 1"
            yield mill.error(rows[0], "share", message, value=total)


def _systems(mill: Mill) -> Iterator[Problem]:
    systems = {fold(name) for name in mill.system}
    for row in mill.converters:
        if row.converter and fold(row.converter) in systems:
            yield mill.error(row, "converter", f"'{row.converter}' is also the name of a system; rename one of them")
    for equipment, pieces in grouped(mill.system_equipment, lambda piece: piece.equipment).items():
        stages = {mill.system[piece.system].kind: piece for piece in pieces if piece.system in mill.system}
        first, *others = [stage for stage in RECIPE_STAGES if stage in stages] or [""]
        for other in others:
            message = f"'{equipment}' is in both {first} and {other} systems; give each stage's a name of its own"
            yield mill.error(stages[other], "equipment", message)


def _conversions(mill: Mill) -> Iterator[Problem]:
    plants = {row.system: row.kind for row in mill.systems} | dict.fromkeys(mill.converter, "converting")
    for row in mill.conversions:
        route = _ROUTES.get(plants.get(row.plant, ""), {})
        for column, wanted in route.items():
            product = mill.product.get(getattr(row, column))
            if product and product.kind != wanted and any(product.kind == other[column] for other in _ROUTES.values()):
                message = (
                    f"'{product.product}' is of kind {product.kind}, "
                    f"and '{row.plant}' turns {route['input']} into {route['output']}"
                )
                yield mill.error(row, column, message)


def _specs(mill: Mill) -> Iterator[Problem]:
    properties = {row.property for row in mill.product_properties}
    for spec in mill.recipe_specs:
        if spec.recipe in mill.recipe and not mill.blend_of[spec.recipe]:
            message = f"'{spec.recipe}' has no blend for this limit to act on; add recipe_blends rows, or remove it"
            yield mill.error(spec, "recipe", message)
        if spec.property not in properties:
            continue
        for row in mill.blend_of[spec.recipe]:
            if row.product in mill.product and (row.product, spec.property) not in mill.property_value:
                message = (
                    f"'{row.product}' has no value for '{spec.property}', which '{spec.recipe}' limits; "
                    "add one to product_properties"
                )
                yield mill.error(row, "product", message)


def _ranges(mill: Mill) -> Iterator[Problem]:
    for row in mill.ranges:
        if not (wanted := RANGE_NAMES.get(row.input)):
            continue
        for column in ("group", "source", "product"):
            if getattr(row, column) and column != wanted:
                yield mill.error(row, column, f"{row.input} takes a {wanted}, not a {column}")
        if wanted == "product" and not row.product:
            yield mill.error(row, "product", f"{row.input} needs a product", value=None)
