"""Units of mass, and the scale that a heading such as `Volume (kt)` or `Cost ($000)` puts on its figures."""

import re

UNIT_TONNES = dict.fromkeys(("t", "tonne", "tonnes", "mt", "adt", "admt", "bdt", "bdmt", "odt", "odmt"), 1.0)
UNIT_TONNES |= {"kg": 0.001, "kt": 1000.0}

_MASSES = UNIT_TONNES | {"lb": 0.00045359237, "lbs": 0.00045359237, "shortton": 0.90718474, "shorttons": 0.90718474}
_MASSES |= {f"k{unit}": 1000.0 for unit in ("tonne", "tonnes", "ton", "tons", "adt", "bdt", "odt")}
_MONEY = r"(?:[$€£¥]|usd|cad|eur|gbp|sek|nok|dkk|chf|brl)"
_SCALES = {
    re.compile(rf"1[,. ']?000[,. ']?000|\b(?:millions?|mio|mn|mm ?{_MONEY}?)(?!\w)|\bm{_MONEY}|{_MONEY} ?mm?\b"): 1e6,
    re.compile(rf"(?<![2-9]) ?000s?(?!\d)|\bthousands?\b|\btsd\b|\b[kt]{_MONEY}|\bk\b"): 1e3,
    re.compile(r"\bcents?\b|¢"): 0.01,
    re.compile(r"%|\b(?:percent|pct)\b"): 0.01,
}
_SHORT_TIME = re.compile(
    r"(?:/|\bper\b) ?(?:h|hr|hour|d|day|wk|week|mo|month|quarter)\b|\btp[dh]\b|daily|weekly|monthly"
)


def _plain(heading: str) -> str:
    return re.sub(r"short tons?", lambda words: words[0].replace(" ", ""), heading.lower().replace("_", " "))


def mentions_scale(text: str) -> bool:
    """Whether a heading or title says that the figures under it aren't plain units and money."""
    text = _plain(text)
    multiple = any(pattern.search(text) for pattern, factor in _SCALES.items() if factor > 1)
    return multiple or any(_MASSES.get(word, 1) >= 1000 for word in re.findall(r"[a-z]+", text))


def heading_scale(heading: str, unit: str | None) -> float:
    """What to multiply a figure under this heading by, for a product that is counted in `unit`.

    Raises ValueError, with words for the user, where no factor would do.
    """
    text = _plain(heading)
    if _SHORT_TIME.search(text):
        raise ValueError(f"the figures under '{heading}' aren't for the whole period; convert them in your file")
    above, _, below = re.sub(r"\bper\b(?! cent)", "/", text).partition("/")
    return _scale(above, heading, unit) / _scale(below, heading, unit)


def _scale(text: str, heading: str, unit: str | None) -> float:
    factor = next((factor for pattern, factor in _SCALES.items() if pattern.search(text)), 1.0)
    stated = next((word for word in re.findall(r"[a-z]+", text) if word in _MASSES), None)
    own = "t" if unit is None else _plain(unit)
    if stated is None or stated == own:
        return factor
    if own not in _MASSES:
        raise ValueError(f"'{heading}' counts in {stated}, and a product under it in {unit}; convert them in your file")
    return factor * _MASSES[stated] / _MASSES[own]
