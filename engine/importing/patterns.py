"""Which columns make a matrix: those whose headings hold names, such as `Newsprint` under `Price`."""

import re
from collections import Counter, defaultdict
from typing import NamedTuple

from engine.importing.blocks import JOINT, Block, Heading
from engine.importing.known import Names
from engine.importing.mapping import NAME
from engine.importing.vocabulary import figure_named, may_be_total, only_figure_words, undated


class _Split(NamedTuple):
    pattern: str
    is_known: bool


def matrix_patterns(block: Block, names: Names, unknown_too: bool) -> dict[str, str]:
    """The pattern of each column of the matrix, by its key.

    A heading with no known name belongs if it is like one that has; with `unknown_too`, if it is like any other.
    """
    headings = [each for each in block.headings if each.has_figures and each.parts and not each.is_total]
    splits = _splits(headings, names)
    sizes = Counter(split.pattern for split in splits.values())
    sure = {(splits[each.key].pattern, each.unit) for each in headings if splits[each.key].is_known}
    patterns = {}
    for heading in headings:
        pattern = splits[heading.key].pattern
        if NAME in pattern and ((pattern, heading.unit) in sure or (unknown_too and sizes[pattern] > 1)):
            patterns[heading.key] = pattern
    counts = Counter(pattern.count(NAME) for pattern in patterns.values())
    usual = max(counts, key=lambda count: (counts[count], count), default=0)
    return {key: pattern for key, pattern in patterns.items() if pattern.count(NAME) == usual}


def pattern_for(block: Block, heading: Heading, names: Names) -> str:
    """For a column that the user puts in the matrix."""
    pattern = _splits([each for each in block.headings if each.has_figures], names).get(heading.key)
    if pattern and NAME in pattern.pattern:
        return pattern.pattern
    return JOINT.join([*heading.parts[:-1], NAME])


def _splits(headings: list[Heading], names: Names) -> dict[str, _Split]:
    beside: dict[str, set[str]] = defaultdict(set)
    for heading in headings:
        for part in heading.parts:
            beside[part] |= {other for other in heading.parts if other != part and figure_named(other)}
            name = _name_beside_figure(part)
            beside[name] |= {part} if name != part else set()
    repeated = {text for text, figures in beside.items() if text and len(figures) > 1 and not only_figure_words(text)}
    everywhere = set.intersection(*(set(each.parts) for each in headings)) if len(headings) > 1 else set()
    splits = {}
    for heading in headings:
        parts = [_split(part, names, repeated, part in everywhere) for part in heading.parts]
        splits[heading.key] = _Split(JOINT.join(each.pattern for each in parts), any(each.is_known for each in parts))
    return splits


def _split(part: str, names: Names, repeated: set[str], is_everywhere: bool) -> _Split:
    if names.exact(part):
        return _Split(NAME, True)
    if is_everywhere or may_be_total(part) or not undated(part):
        return _Split(part, False)
    if not figure_named(part):
        return _Split(NAME, names.likely(part) is not None)
    if name := names.within(part):
        pattern = re.sub(re.escape(name), NAME, part, count=1, flags=re.IGNORECASE)
        if figure_named(pattern):
            return _Split(pattern, NAME in pattern)
    name = _name_beside_figure(part)
    if name != part and name in repeated and undated(name):
        return _Split(part.replace(name, NAME, 1), False)
    return _Split(NAME if part in repeated else part, False)


def _name_beside_figure(part: str) -> str:
    """`Acme` in `Acme max volume` or `Price: Acme`."""
    words = part.split()
    while words and only_figure_words(words[0]):
        words.pop(0)
    while words and only_figure_words(words[-1]):
        words.pop()
    return " ".join(words).strip(",:")
