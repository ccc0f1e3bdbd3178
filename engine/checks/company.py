"""The rules of sites, haulage and lines. Breaking one is an error."""

import math
from collections.abc import Iterator

from engine.pack.kinds import STAGE_OF
from engine.pack.mill import Mill
from engine.pack.names import fold
from engine.pack.pack import table_in
from engine.pack.problems import Problem
from engine.pack.schema import Conversion, Haulage, Purchase, Transport
from engine.wording.words import listed, plain


def company_problems(mill: Mill) -> Iterator[Problem]:
    if mill.format.number > 1:
        for rule in (_systems, _speeds, _byproducts, _ambiguous_places, _lanes):
            yield from rule(mill)


def _systems(mill: Mill) -> Iterator[Problem]:
    for row in mill.systems:
        if len(mill.site_names) > 1 and not row.site:
            message = f"site is blank; say whether '{row.system}' stands at {listed(mill.site_names, 4, 'or')}"
            yield mill.error(row, "site", message, value=None)
        if row.idle_status == "required" and math.isnan(row.idle_cost):
            yield mill.error(row, "idle_status", f"'{row.system}' can't be kept idle without an idle_cost; fill it in")
    for line, rivals in mill.lines.items():
        placed = [row for row in rivals if row.site or len(mill.site_names) == 1]
        first, *others = [row for row in placed if row.existing == "yes"] or [rivals[0]]
        for row in others:
            message = (
                f"'{first.system}' and '{row.system}' both exist, but are rivals on one {plain(line.kind)} line; "
                "give each a line of its own, or mark one as not existing"
            )
            yield mill.error(row, "line", message, mend=row.system)


def _speeds(mill: Mill) -> Iterator[Problem]:
    for row in mill.recipe_systems:
        recipe, system = mill.recipe.get(row.recipe), mill.system.get(row.system)
        stage = recipe and STAGE_OF.get(mill.kind_of(recipe.output))
        if system and stage and system.kind != stage and system.kind in STAGE_OF.values():
            message = f"'{row.recipe}' is made by {plain(stage)} systems, and '{row.system}' is for {system.kind}"
            yield mill.error(row, "system", message)


def _byproducts(mill: Mill) -> Iterator[Problem]:
    givers: list[Purchase | Conversion] = [*mill.purchases, *mill.conversions]
    for row in givers:
        if row.byproduct and math.isnan(row.byproduct_quantity) and not _is_typed(mill, row):
            yield mill.error(row, "byproduct_quantity", f"say how much '{row.byproduct}' comes with a unit", value=None)
        if row.byproduct_quantity > 0 and not row.byproduct:
            yield mill.error(row, "byproduct", "there is a byproduct_quantity; say what the by-product is", value=None)
        if row.byproduct and isinstance(row, Conversion) and row.plant in mill.converter:
            message = f"what arises at '{row.plant}', an outside converter, isn't the mill's; leave this blank"
            yield mill.error(row, "byproduct", message)


def _is_typed(mill: Mill, row: Purchase | Conversion) -> bool:
    """A quantity that can't be read has its own error."""
    table = table_in(mill.pack, row.schema.name)
    return table.column("byproduct_quantity")[table.rows.index(row)] is not None


def _places_named(mill: Mill) -> dict[str, list[str]]:
    """What each folded name is the name of."""
    kinds = {
        "site": [row.site for row in mill.sites],
        "source": list(mill.options_of),
        "supplier": [row.supplier for row in mill.purchases],
        "converter": list(mill.converter),
    }
    named: dict[str, list[str]] = {}
    for kind, names in kinds.items():
        for name in dict.fromkeys(map(fold, filter(None, names))):
            named.setdefault(name, []).append(kind)
    return named


def _ambiguous_places(mill: Mill) -> Iterator[Problem]:
    """In a transport row, the product already tells a source from a converter."""
    named = _places_named(mill)
    uses: list[tuple[Haulage | Transport, str]] = [
        (row, end) for row in mill.haulage for end in ("origin", "destination")
    ]
    uses += [(row, "origin") for row in mill.transport if "site" in named.get(fold(row.origin), ())]
    for row, column in uses:
        name = getattr(row, column)
        if len(kinds := named.get(fold(name), [])) > 1:
            message = f"'{name}' is the name of {listed(f'a {kind}' for kind in kinds)}; rename one of them"
            yield mill.error(row, column, message)


def _lanes(mill: Mill) -> Iterator[Problem]:
    named = _places_named(mill)
    for row in mill.haulage:
        starts, ends = named.get(fold(row.origin), []), named.get(fold(row.destination), [])
        if ends == ["converter"] and starts in (["source"], ["supplier"]):
            message = f"only a site can send to the converter '{row.destination}', and '{row.origin}' is a {starts[0]}"
            yield mill.error(row, "origin", message)
        elif row.origin == row.destination and starts == ["site"]:
            yield mill.error(row, "destination", f"this row leads from '{row.origin}' to itself; remove it")
