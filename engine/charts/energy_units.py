"""Units of energy, as mills write them."""

import re

STEAM_GIGAJOULES = 2.8
"""In a tonne of steam: about the enthalpy of saturated steam at a mill's pressures."""

_MMBTU = 1.05505585
_GIGAJOULES = {"kj": 1e-6, "mj": 1e-3, "gj": 1.0, "tj": 1e3, "pj": 1e6, "gigajoule": 1.0, "gcal": 4.1868, "toe": 41.868}
_GIGAJOULES |= {"kwh": 0.0036, "mwh": 3.6, "gwh": 3.6e3, "twh": 3.6e6}
_GIGAJOULES |= {"btu": _MMBTU / 1e6, "therm": _MMBTU / 10} | dict.fromkeys(("mmbtu", "dth", "dekatherm"), _MMBTU)


def gigajoules(unit: str) -> float | None:
    """In one such unit, or None if it is no unit of energy. What follows it, as in `MWh(e)`, is ignored."""
    word = re.split(r"[^a-z]", unit.strip().lower().replace("mm btu", "mmbtu"))[0]
    spellings = (word.removesuffix(ending) for ending in ("", "s", "e", "el", "th"))
    return next((_GIGAJOULES[each] for each in spellings if each in _GIGAJOULES), None)
