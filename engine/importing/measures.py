"""Units as headings write them: `$/green ton`, `'000 m3 a year`, `kg/ADt`."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

SHORT_TON = 0.90718474
MASS, VOLUME, ENERGY, HOURS = "mass", "volume", "energy", "hours"
GREEN, DRY, AIR_DRY = "green", "dry", "air-dry"


@dataclass(frozen=True)
class Quantity:
    """A unit in which something is counted. One that isn't known, such as a bale, is a dimension of its own."""

    dimension: str
    size: float = 1.0
    """In tonnes, cubic metres or gigajoules; or in tons, if `is_ton`."""
    basis: str = ""
    is_ton: bool = False
    """A ton that doesn't say whether it is short or metric."""


@dataclass(frozen=True)
class Measure:
    """scale x (currency, percent or `top`), for each `bottom`, in each `time`."""

    scale: float = 1.0
    percent: bool = False
    currency: str = ""
    top: Quantity | None = None
    bottom: Quantity | None = None
    time: str = ""


def _each(words: str, quantity: Quantity) -> dict[str, Quantity]:
    return dict.fromkeys(words.split(), quantity)


_QUANTITIES = {
    **_each("t mt tonne tonnes tonnen", Quantity(MASS)),
    **_each("ton tons", Quantity(MASS, is_ton=True)),
    **_each("shortton st", Quantity(MASS, SHORT_TON)),
    **_each("longton", Quantity(MASS, 1.0160469088)),
    **_each("kg", Quantity(MASS, 0.001)),
    **_each("lb lbs", Quantity(MASS, SHORT_TON / 2000)),
    **_each("adt admt", Quantity(MASS, basis=AIR_DRY)),
    **_each("adst", Quantity(MASS, SHORT_TON, AIR_DRY)),
    **_each("bdt bdmt odt odmt dmt", Quantity(MASS, basis=DRY)),
    **_each("bdst odst", Quantity(MASS, SHORT_TON, DRY)),
    **_each("bdu", Quantity(MASS, 1.2 * SHORT_TON, DRY)),
    **_each("gmt gt", Quantity(MASS, basis=GREEN)),
    **_each("gst", Quantity(MASS, SHORT_TON, GREEN)),
    **_each("m3 m3sub m3fub fm", Quantity(VOLUME)),
    **_each("gj", Quantity(ENERGY)),
    **_each("mj", Quantity(ENERGY, 0.001)),
    **_each("mwh", Quantity(ENERGY, 3.6)),
    **_each("kwh", Quantity(ENERGY, 0.0036)),
    **_each("mmbtu", Quantity(ENERGY, 1.05505585)),
    **_each("h hr hrs hour hours", Quantity(HOURS)),
    **_each("cord cords", Quantity("cord")),
    **_each("mbf", Quantity("mbf")),
    **_each("msf", Quantity("msf")),
    **_each("loosem3", Quantity("loose m3")),
}
_BASES = {"green": GREEN, "wet": GREEN, "fresh": GREEN, "airdry": AIR_DRY, "ad": AIR_DRY, "lutro": AIR_DRY}
_BASES |= dict.fromkeys(("dry", "bd", "od", "atro"), DRY)
_SCALES = {"thousand": 1e3, "k": 1e3, "million": 1e6, "billion": 1e9}
_TIMES = {
    **dict.fromkeys(("h", "hr", "hour"), "hour"),
    **dict.fromkeys(("d", "day"), "day"),
    **dict.fromkeys(("wk", "week"), "week"),
    **dict.fromkeys(("mo", "mth", "month"), "month"),
    **dict.fromkeys(("qtr", "quarter"), "quarter"),
    **dict.fromkeys(("a", "y", "yr", "year", "annum", "an", "jahr"), "year"),
    **dict.fromkeys(("min", "minute"), "minute"),
    "shift": "shift",
}
_CURRENCY = r"[$€£¥]|usd|cad|eur|gbp|sek|nok|dkk|chf|brl|aud|nzd|pln|jpy|cny"
_FILLERS = {"in", "of", "x", "solid", "sub", "metric", "unit", "units"}
_ASIDES = {"delivered", "net", "pulp", "paper", "product", "output", "wood", "chips", "sold", "made", "fob", "cif"}
"""Words that may follow a unit without changing it."""

_REWRITES = [
    (re.compile(pattern), plain)
    for pattern, plain in (
        (r"m³|m\^3|\bcubic met(?:re|er)s?|\bcbm\b", "m3"),
        (r"\b(?:loose|bulk) m3|\bm3 (?:loose|bulk)", "loosem3"),
        (r"\b(?:bone|oven)[- ]?dr(?:y|ied)\b", "dry"),
        (r"\bair[- ]?dr(?:y|ied)\b", "airdry"),
        (r"\b(?:short|us) (green |dry |wet |airdry )?tons?\b", r"\1shortton"),
        (r"\blong tons?\b", "longton"),
        (r"\bmetric (green |dry |wet |airdry )?tons?\b", r"\1tonne"),
        (r"\bper ?cent\b|\bpct\b", "%"),
        (r"\b(k?t)p([hdya])\b", r"\1/\2"),
        (r"\bp\.a\.?|\ban? (?=year|month|week|day|hour)", lambda found: "/yr" if found[0][0] == "p" else "/"),
        (r"\bper\b", "/"),
        (r"\b(?:us|ca|cdn|c|a|nz|r)\$|\bdollars?\b", "$"),
        (r"\beuros?\b", "€"),
        (r"(?<![\d.,])(?:1[,. ']?)?000[,. ']?000s?(?!\d)|\bmillions\b|\b(?:mio|mn)\b", " million "),
        (r"(?<![\d.,])(?:1[,. ']?)?000'?s?(?!\d)|\bthousands\b|\btsd\b", " thousand "),
        (rf"\bmm? ?({_CURRENCY})(?![a-z])|({_CURRENCY}) ?mm?\b", r" million \1\2 "),
        (rf"\b[kt]({_CURRENCY})(?![a-z])", r" thousand \1 "),
        (r"\bk(t|tonnes?|tons?|adt|bdt|odt|admt|bdmt|gmt|m3)\b", r" thousand \1"),
        (r"\bgwh\b", " thousand mwh"),
        (r"\btj\b", " thousand gj"),
    )
]
_TOKEN = re.compile(r"[^\W\d_]+(?:3[a-z]*)?|[$€£¥%/¢]|\d+")
_BRACKET = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_NUMBER = re.compile(r"[\d.,]+")


@lru_cache(maxsize=4096)
def _tokens(text: str) -> tuple[str, ...]:
    text = text.lower().replace("_", " ")
    for pattern, plain in _REWRITES:
        text = pattern.sub(plain, text)
    return tuple(_TOKEN.findall(text))


def _is_currency(token: str) -> bool:
    return bool(re.fullmatch(_CURRENCY, token))


def _is_weighty(token: str) -> bool:
    """It makes a unit by itself, as `dry` or `year` doesn't."""
    counts = token in _QUANTITIES and _QUANTITIES[token].dimension != HOURS
    return counts or _is_currency(token) or token in ("%", "thousand", "million", "billion", "cents", "¢")


def _is_unit_token(token: str) -> bool:
    light = token in _BASES or token in _SCALES or token in _TIMES or token in _FILLERS or token in _QUANTITIES
    return light or token == "/" or _is_weighty(token)


@lru_cache(maxsize=4096)
def measure_of(text: str) -> Measure | None:
    """None if the text can't be read as a unit. No text is a measure that changes nothing."""
    first, *others = " ".join(_tokens(text)).split("/")
    measure = _side(first.split())
    for other in others:
        words = other.split()
        below = _side(words)
        if measure and len(words) == 1 and words[0] in _TIMES and not measure.time:
            measure = replace(measure, time=_TIMES[words[0]])
        elif measure and below and not (measure.bottom or below.currency or below.percent):
            measure = replace(measure, bottom=below.top, scale=measure.scale / below.scale)
        else:
            return None
    return measure


def _side(words: list[str]) -> Measure | None:
    """What stands on one side of a stroke."""
    measure, basis, unknown = Measure(), "", []
    for word in words:
        if word in _SCALES:
            measure = replace(measure, scale=measure.scale * _SCALES[word])
        elif word in ("cents", "cent", "¢"):
            measure = replace(measure, scale=measure.scale / 100, currency=measure.currency or "¢")
        elif word == "%":
            measure = replace(measure, percent=True)
        elif _is_currency(word):
            measure = replace(measure, currency=word.upper())
        elif word in _BASES:
            basis = _BASES[word]
        elif word in _QUANTITIES and not measure.top:
            measure = replace(measure, top=_QUANTITIES[word])
        elif word not in _FILLERS and word not in _ASIDES:
            unknown.append(word.removesuffix("s"))
    if unknown and (measure.top or measure.currency or measure.percent):
        return None
    if unknown:
        return replace(measure, top=Quantity(" ".join(unknown)))
    if basis and measure.top and measure.top.dimension == MASS:
        return replace(measure, top=replace(measure.top, basis=basis))
    return measure


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Whether all of the text is a unit, or is plainly meant as one, as `m/min` is."""
    tokens = _tokens(text)
    if not tokens or re.fullmatch(r"[1-9][\d,. ']*", text.strip()):
        return False
    if "/" in tokens and len(tokens) <= 5:
        after = tokens[tokens.index("/") + 1 :]
        timed = len(after) == 1 and len(after[0]) > 1 and after[0] in _TIMES
        if timed or (_is_weighty(tokens[0]) and not any(map(str.isdigit, tokens))):
            return all(map(_is_unit_token, tokens[: tokens.index("/")])) or tokens.index("/") == 1
    counts = any(_is_weighty(token) or token in _QUANTITIES for token in tokens)
    return counts and _is_unit_token(tokens[0]) and all(_is_unit_token(each) or each in _ASIDES for each in tokens)


def units_in(text: str) -> list[str]:
    """The units that a heading or a title mentions. In `42 lb liner` and `first 100 kt` there is none."""
    found = [inside.strip() for inside in _BRACKET.findall(text) if is_unit(inside)]
    for clause in re.split(r"[;:]|,\s|\s[-–]\s", _BRACKET.sub(";", text)):
        words, start = clause.split(), 0
        while start < len(words):
            end = next((end for end in range(min(len(words), start + 7), start, -1) if _is_run(words, start, end)), 0)
            if end:
                found.append(" ".join(words[start:end]))
            start = end or start + 1
    return found


def _is_run(words: list[str], start: int, end: int) -> bool:
    text = " ".join(words[start:end])
    tokens = _tokens(text)
    if not any(map(_is_weighty, tokens)) or text in ("T", "St", "St.", "ST", "GT", "FM") or not is_unit(text):
        return False
    if start and _NUMBER.fullmatch(words[start - 1]) and not re.fullmatch(r"(19|20)\d\d", words[start - 1]):
        return False
    if tokens[0] in _TIMES and tokens[0] not in _QUANTITIES:
        return False
    if end - start > 1 and tokens[-1] in _TIMES and tokens[-2] != "/":
        return False
    return tokens[-1] not in ("in", "of", "/") and (end - start == 1 or all(map(_is_unit_token, tokens)))


def split_unit(text: str) -> tuple[str, str]:
    """A heading without its unit, and the unit."""
    text = " ".join(text.split())
    bare = text.strip("()[] ")
    if is_unit(bare) and bare.lower() not in ("hours", "hour"):
        return "", bare
    units = units_in(text)
    for unit in units:
        text = re.sub(rf"[(\[]\s*{re.escape(unit)}\s*[)\]]|(?<!\S){re.escape(unit)}(?![^\s,;:])", " ", text, count=1)
    return " ".join(text.split()).strip(" ,;:-–*"), joined_units([unit.removeprefix("in ") for unit in units])


def joined_units(units: list[str]) -> str:
    """One unit from those of a heading's rows, top first. The last is the most exact; a scale above it still holds."""
    joined = ""
    for unit in filter(None, units):
        above, below = measure_of(joined), measure_of(unit)
        if not joined or above == below or not above or not below:
            joined = unit
        elif _completes(unit, below, above):
            joined = f"{joined} {unit}"
        elif above.scale not in (1, below.scale) or (above.time and above.time != below.time):
            joined = f"{joined} or {unit}"  # no measure, so the user is asked
        else:
            joined = unit
    return joined


def _completes(text: str, below: Measure, above: Measure) -> bool:
    """As `t` does under `'000`, and `per t` under `$`."""
    if above.top or above.bottom or above.percent:
        return False
    return text.startswith(("per ", "/")) or (above.scale != 1 and below.scale == 1)
