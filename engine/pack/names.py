"""When two spellings are one name, and which name a misspelling meant."""

import difflib
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from functools import cache, lru_cache

MOST_HINTS = 100
"""Looking for the likely name is slow, so a speller does it for this many different names at most."""


@lru_cache(maxsize=1 << 18)
def fold(name: str) -> str:
    """A user's name without its case and spacing: names that fold alike are one name."""
    return "".join(unicodedata.normalize("NFC", name).casefold().split())


@lru_cache(maxsize=1 << 12)
def fold_word(word: str) -> str:
    """A word of the format (table, column, choice) without case, punctuation or American spelling."""
    return re.sub(r"[\W_]+", "", word.casefold()).replace("fiber", "fibre")


def match_word(word: str, known: Iterable[str]) -> str | None:
    return next((name for name in known if fold_word(name) == fold_word(word)), None)


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    spellings = {fold(other): other for other in known}
    close = difflib.get_close_matches(fold(name), spellings, n=1, cutoff=cutoff)
    return spellings[close[0]] if close else None


def speller(known: Iterable[str]) -> Callable[[str], str | None]:
    """`nearest` for many names among many: it compares only the few that share most letter pairs with each."""
    names = list(known)

    def pairs(name: str) -> Iterable[tuple[str, str]]:
        return dict.fromkeys(zip(f" {fold(name)}", f"{fold(name)} "))

    @cache
    def holders() -> dict[tuple[str, str], list[str]]:
        index = defaultdict(list)
        for name in sorted(names, key=len):
            for pair in pairs(name):
                index[pair].append(name)
        return index

    @cache
    def likely(name: str) -> str | None:
        if likely.cache_info().currsize >= MOST_HINTS:
            return None
        shared = Counter[str]()
        for pair in pairs(name):
            shared.update(holders()[pair])
        return nearest(name, (other for other, _ in shared.most_common(8)))

    return likely


def hint(likely: str | None) -> str:
    return f"; did you mean '{likely}'?" if likely else ""
