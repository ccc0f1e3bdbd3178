"""Levers: a manager's handles on a pack, each standing for a list of scenario changes."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from engine.analysis import lever_changes, sorting_premium
from engine.pack.change import Change
from engine.pack.mill import Mill, mill_of
from engine.pack.names import fold, hint, nearest
from engine.pack.pack import Pack
from engine.pack.problems import PackError
from engine.wording.words import listed, percent


@dataclass(frozen=True)
class _Kind:
    label: str
    """With a place for the name."""
    label_for_all: str
    """Empty where it makes no sense to move them all at once."""
    names: Callable[[Mill], Iterable[str]]
    changes: Callable[[Mill, str, float], Iterable[Change]]
    """Given a factor, such as 1.1; or for a lever that has a `level`, the new level."""
    level: Callable[[Mill, str], float] | None = None
    """For a lever whose value is a level and not a change: where it stands today."""


def _groups(mill: Mill) -> Iterable[str]:
    return mill.markets_of


def _sources(mill: Mill) -> Iterable[str]:
    return mill.options_of


def _bought(mill: Mill) -> Iterable[str]:
    return mill.offers_of


KINDS = {
    "price": _Kind("Price of {}", "Pulp and paper prices", _groups, lever_changes.price),
    "demand": _Kind("Demand for {}", "Pulp and paper demand", _groups, lever_changes.demand),
    "fibre_cost": _Kind("Cost of wood from {}", "Fibre cost", _sources, lever_changes.fibre_cost),
    "fibre_supply": _Kind("Supply from {}", "Fibre supply", _sources, lever_changes.fibre_supply),
    "sorting_premium": _Kind(
        "Sorting premium at {}", "Sorting premium", _sources, sorting_premium.changes, sorting_premium.level
    ),
    "input_cost": _Kind("Cost of {}", "", _bought, lever_changes.input_cost),
    "input_supply": _Kind("Supply of {}", "", _bought, lever_changes.input_supply),
    "lose_source": _Kind("Lose {}", "", _sources, lever_changes.lose_source),
    "lose_system": _Kind("Lose {}", "", lambda mill: mill.system, lever_changes.lose_system),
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
        return KINDS[self.kind].label.format(self.name) if self.name else KINDS[self.kind].label_for_all

    def base(self, pack: Pack) -> float:
        """The value at which the lever changes nothing."""
        level = KINDS[self.kind].level
        return level(mill_of(pack), self.name) if level else 0.0

    def words(self, value: float) -> str:
        return "yes" if self.kind.startswith("lose") else percent(value, signed=not is_level(self.kind), exact=True)

    def changes(self, pack: Pack, value: float) -> list[Change]:
        if not math.isfinite(value):
            raise PackError(f"{self.label} needs a number")
        if value < -1:
            raise PackError(f"{self.label} can't fall by more than 100 %")
        if value == self.base(pack):
            return []
        setting = value if is_level(self.kind) else round(1 + value, 12)
        return list(KINDS[self.kind].changes(mill_of(pack), self.name, setting))


def is_level(kind: str) -> bool:
    return KINDS[kind].level is not None


def levers(pack: Pack) -> list[Lever]:
    """Every lever that moves something in a valid pack: those for all names first."""
    every = [Lever(name) for name, kind in KINDS.items() if kind.label_for_all]
    each = [Lever(name, subject) for name, kind in KINDS.items() for subject in kind.names(mill_of(pack))]
    return [lever for lever in every + each if lever.changes(pack, lever.base(pack) + 1)]


def find_lever(pack: Pack, wanted: Lever | str) -> Lever:
    """The pack's lever for a Lever, or for text such as `price:Newsprint`."""
    text = wanted if isinstance(wanted, str) else f"{wanted.kind}:{wanted.name}"
    known = {f"{lever.kind}:{lever.name}".removesuffix(":"): lever for lever in levers(pack)}
    for name, lever in known.items():
        if fold(name) == fold(text.removesuffix(":")):
            return lever
    advice = hint(nearest(text, known)) or f"; its kinds are {listed(KINDS, len(KINDS))}"
    raise PackError(f"the lever '{text.removesuffix(':')}' moves nothing in this pack{advice}")
