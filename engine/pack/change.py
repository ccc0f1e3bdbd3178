"""One change to a pack: what scenarios, levers and mends are all made of."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Change:
    """One row of scenario_changes, without its scenario."""

    table: str
    where: str = ""
    column: str = ""
    action: str = "set"
    value: str | float | None = None
