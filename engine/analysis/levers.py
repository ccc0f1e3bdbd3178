"""Levers: a manager's handles on a pack, each standing for a list of scenario changes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import fmean

from engine.pack.change import Change, change_to
from engine.pack.names import fold, hint, nearest
from engine.pack.pack import Pack
from engine.pack.problems import PackError
from engine.pack.schema import WOOD
from engine.pack.table import Row
from engine.pack.where import write_where
from engine.words import listed, percent

# For each kind: its label for one name, and for all at once where that makes sense.
_LABELS = {
    "price": ("Price of {}", "Pulp and paper prices"),
    "demand": ("Demand for {}", "Pulp and paper demand"),
    "fibre_cost": ("Cost of wood from {}", "Fibre cost"),
    "fibre_supply": ("Supply from {}", "Fibre supply"),
    "sorting_premium": ("Sorting premium at {}", "Sorting premium"),
    "input_cost": ("Cost of {}", None),
    "input_supply": ("Supply of {}", None),
    "lose_source": ("Lose {}", None),
    "lose_system": ("Lose {}", None),
}


@dataclass(frozen=True)
class Lever:
    """A `kind` of input, for one group, source, product or system, or with no `name` for them all.

    Its value is a relative change (0.1 for +10 %); for the sorting premium, the premium itself; for a loss, 1.
    """

    kind: str
    name: str = ""

    @property
    def label(self) -> str:
        one, every = _LABELS[self.kind]
        return one.format(self.name) if self.name else every or ""

    def base(self, pack: Pack) -> float:
        """The value at which the lever changes nothing."""
        premiums = (
            [max(own.values()) for own in self._premiums(pack).values()] if self.kind == "sorting_premium" else []
        )
        return round(fmean([premium for premium in premiums if premium > 1e-6] or premiums), 9) if premiums else 0.0

    def words(self, value: float) -> str:
        return (
            "yes" if self.kind.startswith("lose") else percent(value, signed=self.kind != "sorting_premium", exact=True)
        )

    def changes(self, pack: Pack, value: float) -> list[Change]:
        if not math.isfinite(value):
            raise PackError(f"{self.label} needs a number")
        if value < -1:
            raise PackError(f"{self.label} can't fall by more than 100 %")
        if value == self.base(pack):
            return []
        return list(
            getattr(self, f"_{self.kind}")(pack, value if self.kind == "sorting_premium" else round(1 + value, 12))
        )

    def _groups(self, pack: Pack) -> list[str]:
        made = {row.group for row in pack._rows("products") if row.kind not in WOOD}
        return [
            group for group in pack._by("demand", "group") if group == self.name or (not self.name and group in made)
        ]

    def _price(self, pack: Pack, factor: float) -> Iterator[Change]:
        groups = self._groups(pack)
        yield from (Change("demand", write_where({"group": group}), "price", "multiply", factor) for group in groups)
        for product in pack._by("prices", "product"):
            if pack._products[product].group in groups:
                yield Change("prices", write_where({"product": product}), "price", "multiply", factor)

    def _demand(self, pack: Pack, factor: float) -> Iterator[Change]:
        """Contracts stand, so demand falls no lower than they do."""
        markets = pack._by("demand", "group")
        for group in self._groups(pack):
            if not factor or any(0 < row.max_volume < math.inf for row in markets[group]):
                yield Change("demand", write_where({"group": group}), "max_volume", "multiply", factor)
            for row in _squeezed(markets[group], factor):
                yield change_to("demand", row, "max_volume", row.min_volume)

    def _wood(self, pack: Pack) -> list[str]:
        bought = pack._by("purchases", "product")
        return [] if self.name else [product for product in bought if pack._products[product].kind in WOOD]

    def _fibre_cost(self, pack: Pack, factor: float) -> Iterator[Change]:
        if any(self.name in ("", row.source) for row in pack._rows("sorting_grades")):
            yield Change("sorting_grades", self.name and write_where({"source": self.name}), "cost", "multiply", factor)
        for product in self._wood(pack):
            yield from Lever("input_cost", product)._input_cost(pack, factor)

    def _fibre_supply(self, pack: Pack, factor: float) -> Iterator[Change]:
        yield from _supply(pack, "sorting_options", "source", self.name, factor)
        for product in self._wood(pack):
            yield from _supply(pack, "purchases", "product", product, factor)

    def _input_cost(self, pack: Pack, factor: float) -> Iterator[Change]:
        yield Change("purchases", write_where({"product": self.name}), "cost", "multiply", factor)

    def _input_supply(self, pack: Pack, factor: float) -> Iterator[Change]:
        return _supply(pack, "purchases", "product", self.name, factor)

    def _lose_source(self, pack: Pack, _: float) -> Iterator[Change]:
        for column in ("min_volume", "max_volume", "fixed_cost"):
            yield Change("sorting_options", write_where({"source": self.name}), column, "set", 0.0)

    def _lose_system(self, pack: Pack, _: float) -> Iterator[Change]:
        yield Change("systems", write_where({"system": self.name}), "status", "set", "off")

    def _premiums(self, pack: Pack) -> dict[str, dict[str, float]]:
        """By source, what a unit of wood costs under each sorted option, over its cost unsorted."""
        grades, premiums = pack._by("sorting_grades", "source", "option"), {}
        for source, options in sorted_options(pack).items():
            plain = _mean_cost(grades[source, unsorted_option(pack, source)])
            own = {
                option: cost / plain - 1
                for option in options
                if (cost := _mean_cost(grades[source, option])) > 0 < plain
            }
            if own and self.name in ("", source):
                premiums[source] = own
        return premiums

    def _sorting_premium(self, pack: Pack, premium: float) -> Iterator[Change]:
        """The dearest sort of a source pays the premium, and the others keep their proportions to it.

        A sort that costs no more than unsorted wood has no proportion to keep, and moves by as many points.
        """
        base = self.base(pack)
        for source, own in self._premiums(pack).items():
            for option, old in own.items():
                new = old * premium / base if min(base, old) > 1e-6 else old + premium - base
                where = write_where({"source": source, "option": option})
                yield Change("sorting_grades", where, "cost", "multiply", round(max(1 + new, 0) / (1 + old), 12))


def _squeezed(rows: list[Row], factor: float) -> list[Row]:
    return [row for row in rows if row.min_volume > (row.max_volume * factor * (1 - 1e-12) if factor else 0)]


def _supply(pack: Pack, table: str, column: str, name: str, factor: float) -> Iterator[Change]:
    """Nobody can be made to take what isn't there, so a minimum falls with the supply if it must."""
    rows = [row for row in pack._rows(table) if name in ("", getattr(row, column))]
    if any(0 < row.max_volume < math.inf or not factor for row in rows):
        yield Change(table, name and write_where({column: name}), "max_volume", "multiply", factor)
    for row in _squeezed(rows, factor):
        yield change_to(table, row, "min_volume", float(f"{row.max_volume * factor:.15g}") if factor else 0.0)


def _mean_cost(grades: list[Row]) -> float:
    share = sum(grade.share for grade in grades)
    return sum(grade.share * grade.cost for grade in grades) / share if share else 0.0


def unsorted_option(pack: Pack, source: str) -> str:
    """The option with the fewest grades, and of those the cheapest."""
    grades = pack._by("sorting_grades", "source", "option")
    options = [row.option for row in pack._by("sorting_options", "source")[source]]
    return str(min(options, key=lambda name: (len(grades[source, name]) or math.inf, _mean_cost(grades[source, name]))))


def sorted_options(pack: Pack) -> dict[str, list[str]]:
    """For each source that has a choice, the options that yield more grades than its unsorted one."""
    grades, found = pack._by("sorting_grades", "source", "option"), {}
    for source, rows in pack._by("sorting_options", "source").items():
        fewest = min(len(grades[source, row.option]) or math.inf for row in rows)
        if options := [row.option for row in rows if len(grades[source, row.option]) > fewest]:
            found[source] = options
    return found


def levers(pack: Pack) -> list[Lever]:
    """Every lever that moves something in a valid pack: those for all names first."""
    groups, sources, bought = (
        pack._by("demand", "group"),
        pack._by("sorting_options", "source"),
        pack._by("purchases", "product"),
    )
    names = {"price": groups, "demand": groups, "input_cost": bought, "input_supply": bought}
    names["lose_system"] = pack._by("systems", "system")
    every = [Lever(kind) for kind, (_, label) in _LABELS.items() if label]
    each = [Lever(kind, name) for kind in _LABELS for name in names.get(kind, sources)]
    sortable = {"", *premiums} if (premiums := Lever("sorting_premium")._premiums(pack)) else set()
    return [
        lever
        for lever in every + each
        if (lever.name in sortable if lever.kind == "sorting_premium" else lever.changes(pack, 1.0))
    ]


def find_lever(pack: Pack, wanted: Lever | str) -> Lever:
    """The pack's lever for a Lever, or for text such as `price:Newsprint`."""
    text = wanted if isinstance(wanted, str) else f"{wanted.kind}:{wanted.name}"
    known = {f"{lever.kind}:{lever.name}".removesuffix(":"): lever for lever in levers(pack)}
    for name, lever in known.items():
        if fold(name) == fold(text.removesuffix(":")):
            return lever
    advice = hint(nearest(text, known)) or f"; its kinds are {listed(_LABELS, 9)}"
    raise PackError(f"the lever '{text.removesuffix(':')}' moves nothing in this pack{advice}")
