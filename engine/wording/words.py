"""Numbers and lists as a mill manager would write them."""

import math
import re
from collections.abc import Iterable
from typing import Any

ASSUMED_SIGN = "≈"
"""Stands before a figure that was assumed for the user."""


def number(value: float) -> str:
    """Whole from 100 up, and three significant digits below that."""
    if not math.isfinite(value):
        return "no limit" if math.isinf(value) else "blank"
    if abs(value) >= 100:
        return f"{value:,.0f}"
    if abs(value) < 1e-9:
        return "0"
    return f"{value:.{2 - math.floor(math.log10(abs(value)))}f}".rstrip("0").rstrip(".")


def figure(value: float) -> str:
    """An input as its author typed it, give or take the separators."""
    return f"{value:,.6f}".rstrip("0").rstrip(".") if math.isfinite(value) else number(value)


def money(value: float, currency: str = "$", short: bool = False, signed: bool = False) -> str:
    size = abs(value)
    if short and size >= 1e9:
        digits = f"{size / 1e9:,.2f} billion"
    elif short and size >= 1e6:
        digits = f"{size / 1e6:,.1f} million"
    else:
        digits = f"{size:,.0f}" if size >= 1000 else f"{size:.2f}".removesuffix(".00")
    sign = "" if digits == "0" else "−" if value < 0 else "+" if signed else ""
    return f"{sign}{currency}{' ' if currency[-1:].isalpha() else ''}{digits}"


def quantity(value: float, unit: str = "") -> str:
    return f"{number(value)} {unit}".strip()


def percent(share: float, signed: bool = False, exact: bool = False) -> str:
    """About two digits, or with `exact` a decimal place whatever the size."""
    size = abs(share) * 100
    digits = f"{size:,.{0 if size >= 9.95 and not exact else 1 if size >= 0.995 else 2}f}"
    digits = digits.rstrip("0").rstrip(".") if "." in digits else digits
    return f"{'' if digits == '0' else '−' if share < 0 else '+' if signed else ''}{digits} %"


def listed(items: Iterable[str], most: int = 6, joiner: str = "and") -> str:
    names = list(items)
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return f"{', '.join(names[:-1])} {joiner} {names[-1]}" if len(names) > 1 else "".join(names)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def placed(words: str, site: str, period: str) -> str:
    return words + (f" at {site}" if site else "") + (f" in {period}" if period else "")


def uncapitalised(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:]


def plain(word: str) -> str:
    """A word of the format, such as chip_handling, for a sentence."""
    return word.replace("non_", "non-").replace("_", " ")


def file_name(text: str, longest: int = 80) -> str:
    """A user's words as a name that any system takes for a file or a sheet."""
    return re.sub(r"""[\\/:*?"<>|\[\]\x00-\x1f]+""", "-", text)[:longest].strip(" .'-") or "pack"


def duration(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 120 else f"{seconds // 60:.0f} min {seconds % 60 // 1:.0f} s"


def progress_words(plan: Any) -> str:
    """How far the search for a plan has come."""
    currency = plan.pack.setting("currency")
    best = "No plan yet" if plan.profit is None else f"Best so far {money(plan.profit, currency, short=True)}"
    if plan.bound is None:
        return f"{best}."
    gap = "" if plan.gap is None else f", {percent(plan.gap)} more"
    return f"{best}; no plan can earn over {money(plan.bound, currency, short=True)}{gap}."
