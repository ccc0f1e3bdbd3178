"""What happens to each line, and when: the moves of a plan, in order and in words."""

from enum import StrEnum, auto
from typing import NamedTuple

from engine.pack.mill import LineId, Mill, mill_of
from engine.pack.periods import stretches_of
from engine.pack.schema import System
from engine.plan.plan import Plan, by_period
from engine.wording.words import money, plain


class State(NamedTuple):
    """What stands on a line."""

    system: str = ""
    idle: bool = False


class MoveKind(StrEnum):
    BUILD = auto()
    REPLACE = auto()
    CLOSE = auto()
    IDLE = auto()
    RESTART = auto()


class Move(NamedTuple):
    position: int
    """That of its period."""
    period: str
    line: LineId
    before: State
    after: State
    cost: float
    """One-off."""

    @property
    def kind(self) -> MoveKind:
        if self.before.system == self.after.system:
            return MoveKind.IDLE if self.after.idle else MoveKind.RESTART
        if not self.after.system:
            return MoveKind.CLOSE
        return MoveKind.REPLACE if self.before.system else MoveKind.BUILD

    @property
    def what(self) -> str:
        old, new = self.before.system, self.after.system
        words = {
            MoveKind.BUILD: f"{'Build' if self.cost else 'Start'} {new}",
            MoveKind.REPLACE: f"Replace {old} with {new}",
            MoveKind.CLOSE: f"Close {old}",
            MoveKind.IDLE: f"Idle {old}",
            MoveKind.RESTART: f"Restart {old}",
        }[self.kind]
        if self.line.site and self.line.site not in words:
            words += f" at {self.line.site}"
        return words + (", and keep it idle," if self.after.idle and old != new else "")

    def sentence(self, currency: str) -> str:
        amount = money(abs(self.cost), currency, short=True)
        price = "" if not self.cost else f" for {amount}" if self.cost > 0 else f", which brings in {amount}"
        return f"{self.what}{self.period and f' in {self.period}'}{price}".rstrip(",") + "."


def first_mill(plan: Plan) -> Mill:
    return mill_of(stretches_of(plan.pack)[0].pack)


def line_name(mill: Mill, line: LineId) -> str:
    """Its own name, or else that of its only or existing system, or of its stage."""
    rivals = mill.lines[line]
    named: list[System] = [row for row in rivals if row.existing == "yes" or len(rivals) == 1]
    return rivals[0].line or (named[0].system if named else plain(line.kind).capitalize())


def states_of(plan: Plan) -> list[dict[LineId, State]]:
    """What stands on each line at the start, and then in each period."""
    mill = first_mill(plan)
    empty = dict.fromkeys(mill.lines, State())
    states = [empty | {mill.line_of(row): State(row.system) for row in mill.systems if row.existing == "yes"}]
    running, idle = (by_period(plan, table, "system") for table in ("systems", "idle"))
    for period in running:
        standing = [State(name) for (name,) in running[period]] + [State(name, True) for (name,) in idle[period]]
        states.append(empty | {mill.line_of(mill.system[state.system]): state for state in standing})
    return states


def moves_of(plan: Plan) -> list[Move]:
    """Where no system is marked as existing, what runs at first for no capital is taken as no move."""
    states, moves = states_of(plan), []
    known = any(state.system for state in states[0].values())
    one_offs = by_period(plan, "one_offs", "system", "amount")
    for position, (period, before, after) in enumerate(zip(one_offs, states, states[1:])):
        paid = {system: amount for system, amount in one_offs[period] if amount}
        for line, state in after.items():
            cost = paid.get(state.system or before[line].system, 0.0)
            if state != before[line] and (known or position or cost):
                moves.append(Move(position, period, line, before[line], state, cost))
    return moves
