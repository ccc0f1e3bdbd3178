"""Names the route that nothing limits, and the cells that could."""

from engine.model.program import Key
from engine.pack.pack import Pack
from engine.pack.problems import Problem
from engine.pack.schema import SCHEMA
from engine.words import listed, plain

_LIMITS = {
    "take": ("sorting_options", "max_volume", "taking wood from {0}"),
    "buy": ("purchases", "max_volume", "buying {1} from {0}"),
    "make": ("recipes", "max_output", "running {0}"),
    "convert": ("conversions", "max_output", "making {1} at {0}"),
    "deliver": ("demand", "max_volume", "selling {1} to {0}"),
    "sell": ("demand", "max_volume", "selling {1} to {0}"),
}


def missing_limits(pack: Pack, route: list[Key]) -> list[Problem]:
    steps = [key for kind in _LIMITS for key in dict.fromkeys(route) if key[0] == kind]
    words = listed((_LIMITS[kind][2].format(*name) for kind, *name in steps), 8)
    # A market or a supply is the natural place for a limit; failing those, any step.
    ends = [key for key in steps if key[0] in ("take", "buy", "deliver", "sell")] or steps
    problems: list[Problem] = []
    for kind, *name in ends[-1:] + ends[:-1][:4]:
        table, column, _ = _LIMITS[kind]
        key = (name[0], pack._products[name[1]].group) if kind == "sell" else tuple(name)
        line = next((row.line for row in pack._rows(table) if row[: len(SCHEMA[table].key)] == key), None)
        message = (
            f"or fill in the {plain(column)} for {' / '.join(key)}"
            if problems
            else f"nothing limits {words}; fill in the {plain(column)} for {' / '.join(key)}"
        )
        problems.append(pack._problem(table, line, column, message))
    return problems
