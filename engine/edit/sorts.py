"""Sorting options: the possible sorts of a species mix, and forcing or forbidding one."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

import pandas as pd

from engine.edit.rows import drop_others, put_rows
from engine.pack.kinds import WOOD
from engine.pack.mill import grouped, mill_of
from engine.pack.names import fold
from engine.pack.pack import Pack, table_in
from engine.pack.problems import PackError
from engine.wording.words import figure

EVERY_SORT_UP_TO = 4
"""With more species than this, only the sorts that take out one species, or all, are proposed."""

Piles = list[list[str]]


def propose_sorts(pack: Pack, source: str, mix: Mapping[str, float], cost: float, premium: float) -> pd.DataFrame:
    """Each way to split a mix (grade: share) into piles: option, product, share, cost, and each pile's `species`.

    A full sort costs `premium` (0.1 for 10 %) more than `cost`, and a partial sort in proportion to its extra piles.
    """
    grades = [mill_of(pack).product.get(name) for name in mix]
    if len(mix) < 2 or not all(grades) or any(not share > 0 for share in mix.values()):
        raise PackError("choose two or more grades, each with a share above 0")
    if len({(grade.kind, grade.unit) for grade in grades if grade}) > 1 or not all(
        g and g.kind in WOOD for g in grades
    ):
        raise PackError("the grades must be all logs or all chips, in one unit")
    if abs(sum(mix.values()) - 1) > 1e-6:
        raise PackError(f"the shares add up to {figure(sum(mix.values()))}, and must add up to 1")
    species, rows = list(mix), []
    for piles in sorted(_sorts(species), key=len):
        extra = premium * (len(piles) - 1) / (len(species) - 1)
        for pile in piles:
            share = sum(mix[name] for name in pile)
            parts = {name: mix[name] / share for name in pile}
            product = _unsorted_grade(pack, source, species) if len(piles) == 1 else None
            rows.append(
                (_option(piles), product or _mixed_name(parts), round(share, 12), round(cost * (1 + extra), 6), parts)
            )
    return pd.DataFrame(rows, columns=["option", "product", "share", "cost", "species"])


def _sorts(species: list[str]) -> list[Piles]:
    if len(species) <= EVERY_SORT_UP_TO:
        return list(_partitions(species))
    one_out = [[[name], [other for other in species if other != name]] for name in species]
    return [[species], *one_out, [[name] for name in species]]


def _partitions(species: list[str]) -> Iterator[Piles]:
    if not species:
        yield []
    for piles in _partitions(species[1:]) if species else ():
        yield [[species[0]], *piles]
        for index, pile in enumerate(piles):
            yield [[species[0], *pile], *piles[:index], *piles[index + 1 :]]


def _option(piles: Piles) -> str:
    if len(piles) == 1:
        return "Unsorted"
    if all(len(pile) == 1 for pile in piles):
        return "Full sort"
    return " and ".join(" + ".join(pile) for pile in sorted(piles, key=len)[:-1]) + " apart"


def _mixed_name(parts: dict[str, float]) -> str:
    if len(parts) == 1:
        return next(iter(parts))
    return " + ".join(f"{figure(round(100 * share, 1))} % {name}" for name, share in parts.items())


def _unsorted_grade(pack: Pack, source: str, species: list[str]) -> str | None:
    """The grade that this source already yields when it isn't sorted, which has its recipes."""
    options = mill_of(pack).grades_of
    whole = (rows[0].product for (name, _), rows in options.items() if name == source and len(rows) == 1)
    return next((name for name in whole if name not in species), None)


def add_sorts(pack: Pack, source: str, sorts: pd.DataFrame) -> Pack:
    """Accept rows of `propose_sorts`. They replace options of the same name, and take the source's volumes.

    A new mixed grade gets its species' group, and the weighted mean of their mass and properties.
    """
    options = mill_of(pack).options_of[source]
    first = next((r for r in table_in(pack, "sorting_options").records() if r["source"] == source), {})
    volumes = {column: first.get(column) for column in ("min_volume", "max_volume")}
    existing, accepted = {fold(row.option) for row in options}, {fold(option) for option in sorts["option"]}
    if not source.strip():
        raise PackError("name the source")
    if missing := [name for parts in sorts["species"] for name in parts if name not in mill_of(pack).product]:
        raise PackError(f"no product '{missing[0]}'")
    rows: dict[str, list[dict[str, Any]]] = {"products": [], "product_properties": []}
    rows["sorting_options"] = [
        {"source": source, "option": option, **volumes}
        for option in sorts["option"].unique()
        if fold(option) not in existing
    ]
    rows["sorting_grades"] = sorts.drop(columns="species").assign(source=source).to_dict("records")
    for product, parts in dict(zip(sorts["product"], sorts["species"])).items():
        if product not in mill_of(pack).product:
            _describe_mix(pack, product, parts, rows)
    pack = drop_others(
        pack,
        "sorting_grades",
        lambda r: r["source"] == source and fold(r["option"] or "") in accepted,
        rows["sorting_grades"],
    )
    return put_rows(pack, rows)


def _describe_mix(pack: Pack, product: str, parts: dict[str, float], rows: dict[str, list[dict[str, Any]]]) -> None:
    members = [mill_of(pack).product[name] for name in parts]
    rows["products"].append(
        {
            "product": product,
            "kind": members[0].kind,
            "unit": members[0].unit,
            "group": members[0].group if all(a.group == b.group for a, b in pairwise(members)) else None,
            "tonnes_per_unit": round(sum(member.tonnes_per_unit * parts[member.product] for member in members), 6),
        }
    )
    for name, measured in grouped(mill_of(pack).product_properties, lambda row: row.property).items():
        values = {row.product: row.value for row in measured}
        if parts.keys() <= values.keys():
            mean = round(sum(values[member] * share for member, share in parts.items()), 6)
            rows["product_properties"].append({"product": product, "property": name, "value": mean})


def set_option_status(pack: Pack, source: str, option: str, status: str) -> Pack:
    """Force (`required`), forbid (`off`) or free (`optional`) an option. Forcing one frees a rival that was forced."""
    if option not in [row.option for row in mill_of(pack).options_of[source]]:
        raise PackError(f"source '{source}' has no option '{option}'")
    rivals = mill_of(pack).options_of[source] if status == "required" else []
    freed = {row.option: "optional" for row in rivals if row.status == "required"}
    rows = [{"source": source, "option": name, "status": value} for name, value in (freed | {option: status}).items()]
    return put_rows(pack, {"sorting_options": rows})
