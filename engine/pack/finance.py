"""The arithmetic of money over time. As in Excel, a year's cash comes at its end."""

import math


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
