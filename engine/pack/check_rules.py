"""The format's rules that span rows and tables. Breaking one is an error."""

from collections.abc import Iterator

from engine.pack.names import fold, hint, nearest
from engine.pack.pack import Pack
from engine.pack.problems import Problem
from engine.pack.schema import PRODUCT_KINDS, RANGE_NAMES
from engine.words import figure, plain

SHARE_TOLERANCE = 1e-6


def rule_problems(pack: Pack) -> Iterator[Problem]:
    for rule in (_groups, _sorting, _systems, _conversions, _specs, _ranges):
        yield from rule(pack)


def _groups(pack: Pack) -> Iterator[Problem]:
    for group, (first, *others) in pack._by("products", "group").items():
        for row in others:
            if group and len({row.kind, first.kind}.intersection(PRODUCT_KINDS)) == 2 and row.product != first.product:
                message = f"group '{group}' holds {plain(first.kind)} and {plain(row.kind)}; a group holds one kind"
                yield pack._problem("products", row.line, "group", message, group)


def _sorting(pack: Pack) -> Iterator[Problem]:
    options = {source: [row.option for row in rows] for source, rows in pack._by("sorting_options", "source").items()}
    names = {row.option for row in pack._rows("sorting_options")}
    for (source, option), rows in pack._by("sorting_grades", "source", "option").items():
        if source and option and source in options and option in names and option not in options[source]:
            likely = nearest(option, options[source])
            message = f"source '{source}' has no option '{option}'{hint(likely) or '; add it to sorting_options'}"
            yield from (
                pack._problem("sorting_grades", row.line, "option", message, option, mend=likely) for row in rows
            )
        total = sum({row.product: row.share for row in rows}.values())  # a duplicate has its own error
        if total > 1 + SHARE_TOLERANCE and all(row.share <= 1 for row in rows):
            message = f"the shares of '{option}' at '{source}' add up to {figure(total)}; bring them down to 1"
            yield pack._problem("sorting_grades", rows[0].line, "share", message, total)


def _systems(pack: Pack) -> Iterator[Problem]:
    kinds = {row.system: row.kind for row in pack._rows("systems")}
    folded = {fold(name) for name in kinds}
    for row in pack._rows("converters"):
        if row.converter and fold(row.converter) in folded:
            message = f"'{row.converter}' is also the name of a system; rename one of them"
            yield pack._problem("converters", row.line, "converter", message, row.converter)
    for equipment, rows in pack._by("system_equipment", "equipment").items():
        stages = {kinds.get(row.system): row for row in rows}
        if "pulping" in stages and "papermaking" in stages:
            message = f"'{equipment}' is in both pulping and papermaking systems; give each stage's a name of its own"
            yield pack._problem("system_equipment", stages["papermaking"].line, "equipment", message, equipment)


def _conversions(pack: Pack) -> Iterator[Problem]:
    plants = {row.system: row.kind for row in pack._rows("systems")}
    plants |= {row.converter: "converting" for row in pack._rows("converters")}
    routes = {"chipping": {"input": "log", "output": "chip"}, "converting": {"input": "paper", "output": "converted"}}
    for row in pack._rows("conversions"):
        route = routes.get(plants.get(row.plant, ""), {})
        for column, wanted in route.items():
            product = pack._products.get(getattr(row, column))
            if product and product.kind != wanted and any(product.kind == r[column] for r in routes.values()):
                message = (
                    f"'{product.product}' is of kind {product.kind}, "
                    f"and '{row.plant}' turns {route['input']} into {route['output']}"
                )
                yield pack._problem("conversions", row.line, column, message, product.product)


def _specs(pack: Pack) -> Iterator[Problem]:
    blends, recipes = pack._by("recipe_blends", "recipe"), pack._by("recipes", "recipe")
    measured = {(row.product, row.property) for row in pack._rows("product_properties")}
    properties = {name for _, name in measured}
    for spec in pack._rows("recipe_specs"):
        if spec.recipe in recipes and not blends[spec.recipe]:
            message = f"'{spec.recipe}' has no blend for this limit to act on; add recipe_blends rows, or remove it"
            yield pack._problem("recipe_specs", spec.line, "recipe", message, spec.recipe)
        for row in blends[spec.recipe] if spec.property in properties else ():
            if row.product in pack._products and (row.product, spec.property) not in measured:
                message = (
                    f"'{row.product}' has no value for '{spec.property}', which '{spec.recipe}' limits; "
                    "add one to product_properties"
                )
                yield pack._problem("recipe_blends", row.line, "product", message, row.product)


def _ranges(pack: Pack) -> Iterator[Problem]:
    for row in pack._rows("ranges"):
        for column in ("group", "source", "product") if (wanted := RANGE_NAMES.get(row.input)) else ():
            if (name := getattr(row, column)) and column != wanted:
                yield pack._problem("ranges", row.line, column, f"{row.input} takes a {wanted}, not a {column}", name)
        if wanted == "product" and not row.product:
            yield pack._problem("ranges", row.line, "product", f"{row.input} needs a product")
