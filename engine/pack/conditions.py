"""How the `where` of a scenario change is spelt.

Conditions are joined by `;`. Each is a column, an operator and a value.
A value that holds `;` stands in double quotes, with its own quotes doubled.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass

_CONDITION = re.compile(
    r"\s*(?P<column>[^=~<>≠≤≥;]+?)\s*(?P<operator>! ?[=~]|[<>] ?=|<>|[=~<>≠≤≥])\s*"
    r'(?:"(?P<quoted>(?:[^"]|"")*)"\s*(?=;|\Z)|(?P<bare>[^;]*));*\s*'
)
_SPELLINGS = {"<>": "!=", "≠": "!=", "≤": "<=", "≥": ">="}


@dataclass(frozen=True)
class Condition:
    column: str
    value: str
    operator: str = "="
    """One of = and != for whole values, ~ and !~ for patterns, and <, <=, > and >= for numbers."""

    @property
    def pattern(self) -> bool:
        return self.operator in ("~", "!~")

    def __str__(self) -> str:
        value = self.value
        if ";" in value or value.startswith('"'):
            value = '"' + value.replace('"', '""') + '"'
        return f"{self.column}{self.operator}{value}"


def write_conditions(conditions: Iterable[Condition]) -> str:
    return ";".join(map(str, conditions))


def read_conditions(where: str) -> list[Condition]:
    """With the columns as typed. Raises ValueError, with words for the user, if `where` is malformed."""
    conditions, position = [], 0
    while position < len(where):
        found = _CONDITION.match(where, position)
        if not found:
            raise ValueError(f"'{where[position:]}' is not of the form column=value")
        value = found["bare"].strip() if found["quoted"] is None else found["quoted"].replace('""', '"')
        operator = found["operator"].replace(" ", "")
        conditions.append(Condition(found["column"], value, _SPELLINGS.get(operator, operator)))
        position = found.end()
    return conditions
