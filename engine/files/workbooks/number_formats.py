"""What a workbook's number stands for under its format: a date, a code such as 001, a percentage or money."""

import datetime
import re
import unicodedata
from dataclasses import dataclass

from engine.files.workbooks.sheets import Value
from engine.pack.numbers import Formatted

_BUILT_IN = {
    **dict.fromkeys((5, 6, 7, 8, 42, 44), "$0"),
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)), "yyyy-mm-dd"),
    46: "[h]:mm:ss",
}
"""The formats that a workbook gives by number alone, as far as they bear on the meaning."""

_CODES = (
    "USD CAD EUR GBP SEK NOK DKK ISK CHF BRL AUD NZD JPY CNY RMB PLN CZK HUF RON BGN RUB UAH TRY ZAR INR IDR MYR THB "
    "VND PHP KRW TWD HKD SGD MXN CLP COP ARS UYU PEN"
)
_CURRENCY_WORD = (
    rf"(?<![^\W\d])(?:{_CODES.replace(' ', '|')}|[kK]r\.?|S?Fr\.|zł|Kč|Ft|lei|Rp|RM|руб\.?|元|円)(?![^\W\d])"
)
_SYMBOLS = "".join(chr(code) for code in range(0x20D0) if unicodedata.category(chr(code)) == "Sc") + "￥"
_CURRENCY = re.compile(rf"{_CURRENCY_WORD}|[A-Z]{{0,3}}[{_SYMBOLS}]")
_PART = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|(?P<padding>[_*].)|\[\$(?P<currency>[^\]-]*)[^\]]*\]'
    rf"|(?P<elapsed>\[(?i:hh?|mm?|ss?)\])|(?P<colour>\[[^\]]*\])|(?P<word>{_CURRENCY_WORD})|(?P<code>.)"
)


@dataclass(frozen=True)
class NumberFormat:
    sign: str = ""
    digits: int = 0
    """How many digits a whole number is padded to with zeros."""
    date: bool = False
    duration: bool = False

    def show(self, number: float, from_1904: bool) -> Value:
        if self.date:
            return _date(number, from_1904, self.duration)
        if self.digits and isinstance(number, int):
            return str(number).zfill(self.digits)
        return Formatted(number, self.sign) if self.sign else float(number)


GENERAL = NumberFormat()


def number_format(key: int, own_codes: dict[int, str]) -> NumberFormat:
    """Of a format's sections, the first decides: that for positive numbers."""
    code = own_codes.get(key) or _BUILT_IN.get(key, "")
    if re.fullmatch("00+", code):
        return NumberFormat(digits=len(code))
    shown, active, currency, elapsed = "", "", "", False
    for part in _PART.finditer(code):
        if part["code"] == ";":
            break
        shown += part["quoted"] or part["escaped"] or part["word"] or part["code"] or " "
        active += part["code"] or ""
        currency = currency or (part["currency"] or "").strip()
        elapsed = elapsed or bool(part["elapsed"])
    if elapsed or re.search("[dmhysDMHYS]", active):
        return NumberFormat(date=True, duration=elapsed)
    return NumberFormat(sign="%" if "%" in active else currency or currency_in(shown))


def currency_in(text: str) -> str:
    found = _CURRENCY.search(text)
    return found[0] if found else ""


def whole_if_possible(number: float) -> float:
    return int(number) if number.is_integer() else number


def date_text(moment: object) -> str:
    if isinstance(moment, datetime.datetime):
        return moment.isoformat(" ").removesuffix(" 00:00:00")
    return str(moment)


def iso_date_text(text: str) -> str:
    from openpyxl.utils.datetime import from_ISO8601  # noqa: PLC0415  (slow, and few packs hold a date)

    try:
        return date_text(from_ISO8601(text))
    except ValueError:
        return text


def _date(days: float, from_1904: bool, duration: bool) -> str:
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel  # noqa: PLC0415  (as above)

    try:
        return date_text(from_excel(days, MAC_EPOCH if from_1904 else WINDOWS_EPOCH, timedelta=duration))
    except (OverflowError, ValueError):
        return "#VALUE!"
