"""The arithmetic of money over time. As in Excel, a year's cash comes at its end."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple


def annuity(rate: float, start: float, years: float) -> float:
    """What 1 a year is worth today, if it begins `start` years from now and lasts for `years`."""
    if years <= 0:
        return 0.0
    if rate == 0:
        return years
    return discounted(rate, start) * -math.expm1(-years * math.log1p(rate)) / rate


def discounted(rate: float, years: float) -> float:
    """What 1 is worth today, if it comes `years` from now."""
    return math.exp(-years * math.log1p(rate))


def payment(rate: float, years: float, cost: float) -> float:
    """Excel's PMT, with the sign of `cost`."""
    return cost / annuity(rate, 0, years)


def residual_value(rate: float, life: float, cost: float, age: float) -> float:
    """What the payments that are still to come are worth, `age` years after a cost was paid."""
    return payment(rate, life, cost) * annuity(rate, 0, life - age)


class Stream(NamedTuple):
    """So much a year, for some years."""

    start: float
    years: float
    amount: float


def worth(rate: float, streams: Sequence[Stream], lumps: Mapping[float, float]) -> float:
    """The net present value. `lumps` are single sums, by their dates."""
    steady = (each.amount * annuity(rate, each.start, each.years) for each in streams)
    return math.fsum([*steady, *(amount * discounted(rate, date) for date, amount in lumps.items())])


def internal_rate(streams: Sequence[Stream], lumps: Mapping[float, float]) -> float:
    """The rate above which the net present value turns negative, as Excel's IRR or RATE; NaN if there is none."""
    end = max(each.start + each.years for each in streams)
    low, high = max(math.expm1(-300 / end), -0.99), math.expm1(min(300 / end, 10))  # beyond these, powers overflow
    if not worth(low, streams, lumps) > 0 > worth(high, streams, lumps):
        return math.nan
    for _ in range(80):
        middle = (low + high) / 2
        low, high = (middle, high) if worth(middle, streams, lumps) > 0 else (low, middle)
    return low


def payback(cost: float, date: float, streams: Sequence[Stream]) -> float:
    """The years from `date` until the streams have repaid a cost, with no interest. The last is taken to go on."""
    later = [each for each in streams if each.start >= date]
    for each in later:
        if each.amount > 0 and (cost <= each.amount * each.years or each is later[-1]):
            return each.start - date + cost / each.amount
        cost -= each.amount * each.years
    return math.nan
