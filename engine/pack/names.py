"""When two spellings are one name, and which name a misspelling meant."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache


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


def hint(likely: str | None) -> str:
    return f"; did you mean '{likely}'?" if likely else ""
