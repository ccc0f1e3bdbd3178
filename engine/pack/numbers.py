"""Numbers as people type them: either decimal mark, thousands separators, currency and percent signs."""

import math
import re
from decimal import Decimal
from functools import lru_cache

UNSETTLED = "'"
"""An export puts this before a number that still reads two ways, or the clean ones around it would settle it."""

# M$ and T€ are millions and thousands, and no currencies.
_CURRENCY = (
    r"(?:\$ ?(?:US|CAD|CAN|CA)|(?!(?:[KMBT]|MM|MN|BN)[$€£¥₹])[A-Z]{0,3}[$€£¥₹]"
    r"|USD|CAD|EUR|GBP|SEK|NOK|DKK|CHF|BRL|AUD|NZD|JPY|CNY|PLN|S?Fr\.|kr\.?|zł)"
)
_DASH = re.compile(rf"(?:{_CURRENCY} *)?-{{1,2}} *(?:{_CURRENCY})?")
_WHOLE_AMOUNT = re.compile(r"(?<=\d[.,])-{1,2}")
"""The dash of 50.- and 500,- stands for no cents."""

_NUMBER = re.compile(
    rf"(?P<lead>[-+]?) ?(?:{_CURRENCY} ?)?(?P<open>\()? ?(?:{_CURRENCY} ?)?(?P<sign>[-+]?)"
    rf"(?P<digits>[\d.,](?:[\d.,' ]*[\d.,])?)(?P<power>[eE][-+]?\d{{1,3}})?"
    rf" ?(?:(?P<percent>%)|{_CURRENCY})?(?P<close>\))?(?P<trail>-?)",
    re.ASCII,
)
_LOOKALIKES = str.maketrans("−–—’\u00a0\u202f\u2009０１２３４５６７８９．，－％￥", "---'   0123456789.,-%¥")


class Formatted(float):
    """A workbook's number whose format shows a percent sign or a currency, which `sign` holds: %, $, €, CHF."""

    sign: str

    def __new__(cls, value: float, sign: str) -> "Formatted":
        number = super().__new__(cls, value)
        number.sign = sign
        return number

    def __reduce__(self) -> tuple[type, tuple[float, str]]:
        return Formatted, (float(self), self.sign)


def _grammar(mark: str, separators: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<sep>[{separators}])(?:\d{{2}}(?P=sep))*\d{{3}}(?:(?P=sep)\d{{3}})*"
    return re.compile(rf"(?P<whole>{grouped}|\d*)(?:[{mark}](?P<part>\d*))?")


_GRAMMARS = {".": _grammar(".", ", '"), ",": _grammar(",", ". '")}


@lru_cache(maxsize=1 << 16)
def readings(text: str) -> dict[str, float]:
    """The number that `text` stands for under each decimal mark that fits it."""
    if len(text) >= 400:
        return {}
    text = text.translate(_LOOKALIKES).strip()
    if _DASH.fullmatch(text):  # as Excel's accounting format shows 0
        return {".": 0.0, ",": 0.0}
    found = _NUMBER.fullmatch(_WHOLE_AMOUNT.sub("0", text))
    if not found or bool(found["open"]) != bool(found["close"]):
        return {}
    signs = found["lead"] + found["sign"] + found["trail"] + ("-" if found["open"] else "")
    values = {}
    for mark, grammar in _GRAMMARS.items():
        parts = grammar.fullmatch(found["digits"])
        if parts and (parts["whole"] or parts["part"]) and len(signs) < 2:
            whole = parts["whole"].replace(parts["sep"] or " ", "")
            exact = Decimal(f"{signs}{whole or 0}.{parts['part'] or 0}{found['power'] or ''}")
            value = float(exact / 100 if found["percent"] else exact) + 0.0
            if math.isfinite(value):
                values[mark] = value
    return values


def sign_in(text: str) -> str:
    """What a number shows beside its digits: "%", a currency, "-" for a bare dash, or nothing."""
    if not readings(text):
        return ""
    text = text.translate(_LOOKALIKES).strip()
    found = re.search(rf"%|^-+$|{_CURRENCY}", text)
    if not found:
        return ""
    return "%" if "%" in text else found[0].replace("--", "-")


def is_ambiguous(text: str) -> bool:
    return len(set(readings(text).values())) > 1


def parse(text: str, mark: str | None = None) -> float | str:
    """The number, or the text itself if it is none. `mark` settles text that reads two ways."""
    if text.startswith(UNSETTLED) and is_ambiguous(text[1:]):
        return text[1:]
    values = readings(text)
    if len(set(values.values())) == 1:
        return next(iter(values.values()))
    return values.get(mark or "", text)


def clue(text: str) -> str | None:
    """The decimal mark that this text proves, if any."""
    values = readings(text)
    return next(iter(values)) if len(values) == 1 else None
