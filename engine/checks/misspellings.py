"""Whether a table, column or setting that the format doesn't know is a misspelling, or the user's own."""

import re

from engine.pack.names import fold_word, nearest
from engine.pack.pack import Pack, format_of, table_in

_REMARK = re.compile(r"id|code|no|ref|notes?|comments?|remarks?|source|date|basis|currency")
_SIDES = {
    "min": re.compile(r"min|min[iu]m\w*|min(vol|out|sha|val|q)\w*|lower|least"),
    "max": re.compile(r"max\w*|upper|limit|cap|capacity|volume|available|availability"),
}
_QUALITY = re.compile(r"price|cost|moisture|age|length|diameter|density|distance")
_SYNONYMS = {"freight": "transport", "shipping": "transport"}


def likely_table(pack: Pack, name: str) -> str | None:
    tables = format_of(pack).tables
    absent = [other for other in tables if not table_in(pack, other).cells]
    headings = {fold_word(column) for column in table_in(pack, name).columns}
    fitting = [
        other
        for other in absent
        if {fold_word(column.name) for column in tables[other].columns if column.required} <= headings
        and len(headings & {fold_word(column) for column in tables[other].by_name}) >= max(2, len(headings) - 1)
    ]
    return nearest(name, absent, 0.8) or nearest(name, fitting, 0) or nearest(name, tables, 0.9)


def likely_word(word: str, absent: tuple[str, ...], present: tuple[str, ...]) -> str | None:
    """The column or setting that an unknown one looks like. One that is there already must be a closer match."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"[(\[].*", "", word)).lower()
    parts = [_SYNONYMS.get(part, part) for part in re.findall(r"[^\W_]+", spaced)]
    if not parts or _REMARK.fullmatch(parts[-1]):
        return None
    bare = fold_word("".join(parts))
    spellings = {fold_word(name): name for name in (*absent, *present)}
    found = nearest(bare, spellings, 0.88) or nearest(fold_word("".join(parts[::-1])), spellings, 0.88)
    if found:
        return spellings[found]
    side = next((side for side, words in _SIDES.items() if any(map(words.fullmatch, parts))), None)
    if side and not any(map(_QUALITY.fullmatch, parts)):
        if side == "max" and "capacity" in absent and "grade" not in bare:
            return "capacity"
        if limit := nearest(bare, (name for name in absent if name.startswith(f"{side}_")), 0):
            return limit
    found = nearest(bare, spellings, 0.75)
    if found and spellings[found] in absent:
        return spellings[found]
    akin = (name for name in absent if (len(bare) > 3 and name.startswith(bare)) or name.endswith(f"_{bare}"))
    return next(akin, None)
