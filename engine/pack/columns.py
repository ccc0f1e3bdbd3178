"""The vocabulary in which the schema is declared."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, ClassVar, Literal, TypeVar, dataclass_transform

NO_LIMIT = 999_999_999_999.0
"""A maximum or capacity this large or larger is how people type "no limit", and is read as such."""


PER_UNIT, PER_PERIOD, ONE_OFF = "money a unit", "money a year", "money, one-off"


@dataclass(frozen=True)
class Column:
    """One column of a table: what it holds, what a blank means and what it points to."""

    name: str
    type: Literal["name", "text", "choice", "number", "whole", "mixed"]
    help: str
    key: bool = False
    required: bool = False
    default: str | float | None = None
    unit: str = ""
    choices: tuple[str, ...] = ()
    minimum: float = -math.inf
    maximum: float = math.inf
    refers: tuple[str, ...] = ()
    """The `table.column`s, one of which must hold this name."""
    loose: bool = False
    """The name may be missing from `refers`."""
    kinds: tuple[str, ...] = ()
    """The kinds of product or system that the name may have; empty for any."""
    introduces: bool = False
    """A name is made by typing it here. Typing over it renames it wherever it is referred to."""
    describes: bool = False
    """The row is a part of the thing named here, and is copied with it."""
    needed_by: str = ""
    """The column whose thing can't do without the one named here, and is deleted with it."""
    since: int = 1
    """The first format that has it."""
    goes_with: tuple[str, ...] = ()
    """For a name that its row can do without: the cells that are cleared, and not the row, when it is deleted."""
    needed_if: str = ""
    """Where rows are alternatives, only the last is needed, and any that has a value in this column."""

    @property
    def label(self) -> str:
        return self.name.replace("_", " ").capitalize()

    @cached_property
    def numeric(self) -> bool:
        return self.type in ("number", "whole")

    @property
    def is_limit(self) -> bool:
        return self.default == math.inf

    @cached_property
    def is_amount(self) -> bool:
        """Money, a volume or a count, for which a percentage makes no sense."""
        volume = self.unit == "units" and self.name.startswith(("min_", "max_", "actual"))
        return self.unit.startswith("money") or volume or self.type == "whole"

    @property
    def holds(self) -> str:
        """What to type, in words."""
        if self.refers:
            tables = " or ".join(target.split(".")[0] for target in self.refers)
            return f"a name from {tables}" + (f" ({', '.join(self.kinds)})" if self.kinds else "")
        words = {"name": "a name", "number": "a number", "whole": "a whole number", "mixed": "a number or text"}
        return ", ".join(self.choices) or words.get(self.type, "text") + (f" ({self.unit})" if self.unit else "")

    @property
    def if_blank(self) -> str:
        if isinstance(self.default, int | float):
            return "no limit" if math.isinf(self.default) else f"{self.default:g}"
        return "an error" if self.required else self.default or "none"


@dataclass(frozen=True)
class TableSchema:
    """One table of a pack."""

    name: str
    help: str
    columns: tuple[Column, ...]
    record: type["Record"]
    required: bool = False
    ordered: tuple[tuple[str, str], ...] = ()
    """Pairs of columns, of which the first may not exceed the second."""
    since: int = 1
    in_model: bool = True
    """It describes the mill or its years. Any other table can't change a plan by itself."""

    @property
    def label(self) -> str:
        return self.name.replace("_", " ").capitalize()

    @cached_property
    def key(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns if column.key)

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}


@dataclass(frozen=True, slots=True, eq=False)
class Record:
    """One row of a table, with the defaults filled in. A number that is missing or unreadable is NaN."""

    schema: ClassVar[TableSchema]
    row_number: int
    """As Excel shows it."""

    @property
    def key(self) -> tuple[str, ...]:
        return tuple([getattr(self, name) for name in self.schema.key])


R = TypeVar("R", bound=Record)
DECLARED: list[TableSchema] = []


@dataclass_transform(frozen_default=True)
def table(name: str, **options: Any) -> Callable[[type[R]], type[R]]:
    """Declares a table by its record: the docstring is its help, and each field is a column."""

    def declare(plain: type[R]) -> type[R]:
        record = dataclass(frozen=True, slots=True, eq=False)(plain)
        columns = tuple(replace(each.metadata["column"], name=each.name) for each in fields(record)[1:])
        record.schema = TableSchema(name, plain.__doc__ or "", columns, record, **options)
        DECLARED.append(record.schema)
        return record

    return declare


def holds(type: Any, help: str, **more: Any) -> Any:
    return field(metadata={"column": Column("", type, help, **more)})


def key(help: str, *refers: str, **more: Any) -> Any:
    return holds("name", help, key=True, refers=refers, **{"required": True, **more})


def money(unit: str, help: str, *, required: bool = False, **more: Any) -> Any:
    return holds("number", help, required=required, unit=unit, **{"default": None if required else 0.0, **more})


def amount(unit: str, help: str, default: float | None = None, **more: Any) -> Any:
    """A quantity that can't be negative; required unless it has a default."""
    return holds("number", help, default=default, unit=unit, minimum=0, **{"required": default is None, **more})


def switch(help: str, **more: Any) -> Any:
    """A status."""
    return holds("choice", help, default="optional", choices=("optional", "required", "off"), **more)
