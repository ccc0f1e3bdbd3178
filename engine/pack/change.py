"""One change to a pack: what scenarios, levers and mends are all made of."""

from dataclasses import asdict, dataclass


@dataclass(frozen=True)
class Change:
    """One row of scenario_changes, without its scenario."""

    table: str
    where: str = ""
    column: str = ""
    action: str = "set"
    value: str | float | None = None


@dataclass(frozen=True)
class TimedChange(Change):
    """A change that holds from one period to another, both included. A blank leaves that end open."""

    from_period: str = ""
    to_period: str = ""


def during(change: Change, first: str, last: str) -> Change:
    """A pack without periods has one whose name is blank, so this serves every pack."""
    return TimedChange(**asdict(change) | {"from_period": first, "to_period": last}) if first or last else change


def span_of(change: Change) -> tuple[str, str]:
    return (change.from_period, change.to_period) if isinstance(change, TimedChange) else ("", "")
