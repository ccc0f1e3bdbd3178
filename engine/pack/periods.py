"""A pack's periods, each with the tables as they then stand and the weight of its years in the profit."""

from dataclasses import dataclass
from typing import NamedTuple

from engine.pack import schema
from engine.pack.changing import ChangeError, change_of, changed
from engine.pack.finance import annuity
from engine.pack.mill import mill_of
from engine.pack.names import fold, hint, match_word, nearest
from engine.pack.pack import Pack, derived, format_of, given_tables
from engine.pack.problems import PackError
from engine.wording.words import listed


@dataclass(frozen=True, eq=False)
class Stretch:
    """A period with its data. A pack without periods is one stretch of a year, with no name and no discount."""

    pack: Pack
    """It has no periods of its own."""
    row: schema.Period | None = None
    start: float = 0.0
    """In years from now."""
    rate: float = 0.0

    @property
    def name(self) -> str:
        return self.row.period if self.row else ""

    @property
    def years(self) -> float:
        return self.row.years if self.row else 1.0

    @property
    def end(self) -> float:
        return self.start + self.years

    @property
    def weight(self) -> float:
        """What 1 in each of its years adds to the profit."""
        return annuity(self.rate, self.start, self.years) if self.row else 1.0

    def share_of(self, start: float, years: float) -> float:
        """How much of its weight lies within these years."""
        if self.row is None:
            return 1.0
        first, last = max(self.start, start), min(self.end, start + years)
        return annuity(self.rate, first - self.start, last - first) / annuity(self.rate, 0, self.years)


class Forecast(NamedTuple):
    stretches: list[Stretch]
    faults: dict[int, ChangeError]
    """The rows of period_changes that were passed over, by position."""


def has_periods(pack: Pack) -> bool:
    return bool(mill_of(pack).periods)


def measure(pack: Pack) -> str:
    """What a plan's `profit` is, for a sentence."""
    return "net present value" if has_periods(pack) else "profit"


def stretches_of(pack: Pack) -> list[Stretch]:
    return forecast_of(pack).stretches


def stretch_named(pack: Pack, name: str | None) -> Stretch:
    """The first, if no name is given."""
    stretches = stretches_of(pack)
    for stretch in stretches:
        if name is None or fold(stretch.name) == fold(name):
            return stretch
    names = [stretch.name for stretch in stretches if stretch.name]
    advice = hint(nearest(name or "", names)) or f"; the pack has {listed(names) or 'none'}"
    raise PackError(f"no period '{name}'{advice}")


def forecast_of(pack: Pack) -> Forecast:
    return derived(pack, _forecast)


def _forecast(pack: Pack) -> Forecast:
    mill = mill_of(pack)
    if not mill.periods:
        return Forecast([Stretch(pack, rate=pack.setting("discount_rate"))], {})
    rows, order = mill.period_changes, {row.period: index for index, row in enumerate(mill.periods)}
    spans = {
        position: range(order[row.period], order.get(row.to_period, len(mill.periods) - 1) + 1)
        for position, row in enumerate(rows)
        if row.period in order
    }
    sequence = sorted(spans, key=lambda at: (1, 0) if rows[at].on_top == "yes" else (0, spans[at].start))
    replay, stretches, start = _Replay(pack), list[Stretch](), 0.0
    for index, row in enumerate(mill.periods):
        own = replay.after([position for position in sequence if index in spans[position]])
        stretches.append(Stretch(own, row, start, stretches[0].rate if stretches else own.setting("discount_rate")))
        start += row.years
    backwards = ChangeError("to_period", "the last period comes before the first")
    faults = {position: backwards for position, span in spans.items() if not span}
    faults |= {position: fault for position, fault in replay.faults.items() if position not in replay.made}
    return Forecast(stretches, dict(sorted(faults.items())))


class _Replay:
    """Makes a period's changes, from where they part from those of the period before.

    A change on top may be about rows that the forecast adds or removes, so it is at fault only if it fits no period.
    """

    def __init__(self, pack: Pack) -> None:
        self._rows = mill_of(pack).period_changes
        kept = set(format_of(pack).mill_tables) - {"periods", "period_changes"}
        timeless = {name: table for name, table in given_tables(pack).items() if name in kept}
        self._packs, self._positions = [Pack(timeless)], list[int]()
        self.made, self.faults = set[int](), dict[int, ChangeError]()

    def after(self, positions: list[int]) -> Pack:
        while self._positions != positions[: len(self._positions)]:
            self._positions.pop()
            self._packs.pop()
        for position in positions[len(self._positions) :]:
            self._packs.append(self._step(self._packs[-1], position))
            self._positions.append(position)
        return self._packs[-1]

    def _step(self, pack: Pack, position: int) -> Pack:
        change = change_of(self._rows[position])
        try:
            if match_word(change.table, ["periods"]):
                raise ChangeError("table", "the periods themselves can't change in mid-course")
            result = changed(pack, change)
            if format_of(result) is not format_of(pack):
                raise ChangeError("value", "the pack's format can't change")
        except ChangeError as error:
            self.faults.setdefault(position, error)
            return pack
        self.made.add(position)
        return result
