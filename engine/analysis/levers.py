"""Levers: a manager's handles on a pack, each standing for a list of scenario changes."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum, auto

from engine.analysis import company_levers as company
from engine.analysis import lever_changes, sorting_premium
from engine.pack.change import Change, during
from engine.pack.mill import Mill, mill_of
from engine.pack.names import fold, hint, nearest
from engine.pack.pack import Pack
from engine.pack.periods import stretches_of
from engine.pack.problems import PackError
from engine.wording.words import listed, money, number, percent, quantity


class Scale(StrEnum):
    """What a lever's value is."""

    CHANGE = auto()
    """Relative: 0.1 for +10 %."""
    LOSS = auto()
    """1 if it is lost."""
    POINTS = auto()
    """Added to a share: 0.01 for one point more."""
    SHARE = auto()
    """A level, such as 0.08 for a rate of 8 %."""
    MONEY = auto()
    QUANTITY = auto()


@dataclass(frozen=True)
class _Kind:
    label: str
    """With a place for the name."""
    label_for_all: str
    """Empty where it makes no sense to move them all at once."""
    names: Callable[[Mill], Iterable[str]]
    changes: Callable[[Mill, str, float], Iterable[Change]]
    """Given a factor, such as 1.1; or for a lever that has a `level`, the new level or how far it shifts."""
    level: Callable[[Mill, str], float] | None = None
    """For a lever whose value is a level and not a change: where it stands today, or infinity for no limit."""
    scale: Scale = Scale.CHANGE
    shifts_forecast: bool = False
    """The level is that of the first period, and the later ones move by as much."""
    applies: Callable[[Pack], bool] = lambda pack: True
    """For a lever whose changes could be made to any pack, whether they would matter."""


def _groups(mill: Mill) -> Iterable[str]:
    return mill.markets_of


def _sources(mill: Mill) -> Iterable[str]:
    return mill.options_of


def _bought(mill: Mill) -> Iterable[str]:
    return mill.offers_of


def _of_kind(kind: str) -> Callable[[Mill], Iterable[str]]:
    return lambda mill: [row.product for row in mill.products if row.kind == kind]


def _sites(mill: Mill) -> Iterable[str]:
    return mill.site_names if len(mill.sites) > 1 else []


def _none(mill: Mill) -> Iterable[str]:
    return []


KINDS = {
    "price": _Kind("Price of {}", "Pulp and paper prices", _groups, lever_changes.price),
    "demand": _Kind("Demand for {}", "Pulp and paper demand", _groups, lever_changes.demand),
    "fibre_cost": _Kind("Cost of wood from {}", "Fibre cost", _sources, lever_changes.fibre_cost),
    "fibre_supply": _Kind("Supply from {}", "Fibre supply", _sources, lever_changes.fibre_supply),
    "sorting_premium": _Kind(
        "Sorting premium at {}",
        "Sorting premium",
        _sources,
        sorting_premium.changes,
        sorting_premium.level,
        Scale.SHARE,
    ),
    "input_cost": _Kind("Cost of {}", "", _bought, lever_changes.input_cost),
    "input_supply": _Kind("Supply of {}", "", _bought, lever_changes.input_supply),
    "lose_source": _Kind("Lose {}", "", _sources, lever_changes.lose_source, scale=Scale.LOSS),
    "lose_system": _Kind("Lose {}", "", lambda mill: mill.system, lever_changes.lose_system, scale=Scale.LOSS),
    "capacity": _Kind("Capacity of {}", "", lever_changes.plant_names, lever_changes.capacity),
    "yield": _Kind(
        "Yield of {}", "Pulping yield", lever_changes.pulp_groups, lever_changes.pulp_yield, scale=Scale.POINTS
    ),
    "energy_price": _Kind("Price of {}, bought and sold", "Energy prices", _of_kind("energy"), company.energy_price),
    "carbon_price": _Kind(
        "Charge on {}",
        "",
        _of_kind("emission"),
        company.carbon_price,
        company.carbon_charge,
        Scale.MONEY,
        shifts_forecast=True,
    ),
    "carbon_cap": _Kind("Cap on {}", "", _of_kind("emission"), company.carbon_cap, company.cap, Scale.QUANTITY),
    "discount_rate": _Kind(
        "", "Discount rate", _none, company.discount_rate, company.rate, Scale.SHARE, applies=company.discounts
    ),
    "capital_budget": _Kind(
        "",
        "Capital budget",
        _none,
        company.capital_budget,
        company.budget,
        Scale.MONEY,
        applies=company.has_investments,
    ),
    "freight": _Kind("Freight to and from {}", "Freight", _sites, company.freight),
    "site_cost": _Kind("Running costs at {}", "", _sites, company.site_cost),
    "site_capacity": _Kind("Capacity at {}", "", _sites, company.site_capacity),
    "lose_site": _Kind("Lose {}", "", _sites, company.lose_site, scale=Scale.LOSS),
}


@dataclass(frozen=True)
class Lever:
    """A `kind` of input, for one group, source, product, system or site, or with no `name` for them all.

    Its value is a relative change (0.1 for +10 %), 1 for a loss, or else the level itself, as `scale` says.
    """

    kind: str
    name: str = ""

    @property
    def label(self) -> str:
        return KINDS[self.kind].label.format(self.name) if self.name else KINDS[self.kind].label_for_all

    @property
    def scale(self) -> str:
        """change, loss, points, share, money or quantity."""
        return KINDS[self.kind].scale.value

    def base(self, pack: Pack) -> float:
        """The value at which the lever changes nothing; with periods, in the first."""
        level = KINDS[self.kind].level
        return level(mill_of(stretches_of(pack)[0].pack), self.name) if level else 0.0

    def words(self, value: float, pack: Pack | None = None) -> str:
        """The pack gives the currency and the unit."""
        if self.scale in (Scale.CHANGE, Scale.SHARE):
            return percent(value, signed=self.scale == Scale.CHANGE, exact=True)
        if self.scale == Scale.POINTS:
            return percent(value, signed=True, exact=True).replace("%", "point" if abs(value) == 0.01 else "points")
        if self.scale == Scale.LOSS:
            return "yes"
        if pack is None or math.isinf(value):
            return number(value)
        product = mill_of(pack).product.get(self.name)
        if self.scale == Scale.QUANTITY:
            return quantity(value, product.unit if product else "")
        return money(value, pack.setting("currency"), short=True) + (f" per {product.unit}" if product else "")

    def changes(self, pack: Pack, value: float) -> list[Change]:
        """With periods they act on top of the forecast, and each period gets those that fit its own figures."""
        kind, base = KINDS[self.kind], self.base(pack)
        if value == base or not kind.applies(pack):
            return []
        if not math.isfinite(value):
            raise PackError(f"{self.label} needs a number")
        if value < 0 and self.kind in ("carbon_cap", "discount_rate", "capital_budget"):
            raise PackError(f"{self.label} can't be negative")
        if value < -1 and kind.scale is not Scale.MONEY:
            raise PackError(f"{self.label} can't fall by more than 100 %")
        setting = round(1 + value, 12) if kind.level is None else value - base if kind.shifts_forecast else value
        each = {own.name: list(kind.changes(mill_of(own.pack), self.name, setting)) for own in stretches_of(pack)}
        first, *others = each.values()
        if all(other == first for other in others):
            return first
        return [during(change, period, period) for period, changes in each.items() for change in changes]


def is_level(kind: str) -> bool:
    return KINDS[kind].level is not None


def levers(pack: Pack) -> list[Lever]:
    """Every lever that moves something in a valid pack: those for all names first."""
    every = [Lever(name) for name, kind in KINDS.items() if kind.label_for_all]
    mills = [mill_of(stretch.pack) for stretch in stretches_of(pack)]
    each = [Lever(name, subject) for name, kind in KINDS.items() for mill in mills for subject in kind.names(mill)]

    def moves(lever: Lever) -> bool:
        kind, base = KINDS[lever.kind], lever.base(pack)
        setting = 1.01 if kind.level is None or math.isinf(base) else base + 1
        return kind.applies(pack) and any(any(kind.changes(mill, lever.name, setting)) for mill in mills)

    return list(filter(moves, dict.fromkeys(every + each)))


def find_lever(pack: Pack, wanted: Lever | str) -> Lever:
    """The pack's lever for a Lever, or for text such as `price:Newsprint`."""
    text = wanted if isinstance(wanted, str) else f"{wanted.kind}:{wanted.name}"
    known = {f"{lever.kind}:{lever.name}".removesuffix(":"): lever for lever in levers(pack)}
    for name, lever in known.items():
        if fold(name) == fold(text.removesuffix(":")):
            return lever
    advice = hint(nearest(text, known)) or f"; its kinds are {listed(KINDS, len(KINDS))}"
    raise PackError(f"the lever '{text.removesuffix(':')}' moves nothing in this pack{advice}")
