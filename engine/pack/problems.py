"""What is wrong with a pack, said so that its author can mend it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from engine.pack.change import Change


@dataclass(frozen=True)
class Problem:
    """One error or warning. `row` is the row number that Excel shows; `mend` is the likely right value."""

    message: str
    table: str | None = None
    row: int | None = None
    column: str | None = None
    value: str | float | None = None
    severity: Literal["error", "warning"] = "error"
    file: str | None = None
    mend: str | None = None
    changes: tuple[Change, ...] = ()
    """What to apply to mend a conflict, or to mark unused data as the user's own."""

    @property
    def place(self) -> str:
        parts = (self.file or self.table, self.row and f"row {self.row}", self.column)
        return ", ".join(part for part in parts if part)

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class PackError(ValueError):
    """A pack can't be read, or can't be changed as asked. `problems` says why."""

    def __init__(self, problems: Iterable[Problem] | str) -> None:
        self.problems = [Problem(problems)] if isinstance(problems, str) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def in_period(problem: Problem, period: str) -> Problem:
    """The cell's own value isn't the one at fault, so it has no mend. A pack without periods has a blank one."""
    return replace(problem, message=f"in period '{period}', {problem.message}", mend=None) if period else problem


def errors(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.severity == "error"]
