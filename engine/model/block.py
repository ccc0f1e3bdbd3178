"""One horizon's columns and rows in a program: the flows and switches of a single future, in all its periods."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence

from engine.network.activities import CommonVolume
from engine.network.horizon import Horizon
from engine.network.network import Network
from engine.network.parts import Bound, Choice, Guard, Limit, PlaceKind, Rule, Switch, SwitchId, Terms, Variable
from engine.network.time_families import LINKS
from engine.program.program import Envelope, Gate, Program, Rank, Row, Weights

_STATES = {"optional": (0, 1), "required": (1, 1), "off": (0, 0)}


class Block:
    """Adds a horizon to a program. Signs and integrality, (28)-(42), are the columns' bounds."""

    def __init__(self, program: Program, horizon: Horizon, commitments: dict[SwitchId, int]) -> None:
        """`commitments` holds the columns that all blocks share."""
        self.program, self.horizon = program, horizon
        self.columns: dict[Variable, int] = {}
        self.profit: Weights = {}
        self.offset = 0.0
        for stretch, network in zip(horizon.stretches, horizon.networks):
            self._network(network, stretch.weight, commitments)
        for one_off in horizon.one_offs.values():  # whole switches make it whole, so the search needn't branch on it
            self.columns[one_off] = column = program.variable(one_off, upper=1.0)
            self.profit[column] = horizon.worth(one_off)
        for family in LINKS:
            for rule in family(horizon):
                self._row(rule.name, rule.terms, rule.lower, rule.upper)

    def _network(self, network: Network, weight: float, commitments: dict[SwitchId, int]) -> None:
        for variable in network.variables:
            column = self._switch(variable, commitments) if isinstance(variable, Switch) else self._flow(variable)
            self.columns[variable], self.profit[column] = column, weight * sum(variable.money.values())
        self.offset += weight * sum(network.money.values())
        for constraint in network.constraints:
            match constraint:
                case Rule():
                    self._row(constraint.name, constraint.terms, constraint.lower, constraint.upper)
                case Choice():
                    least = 1.0 if constraint.one_needed else -math.inf
                    self._row(constraint.name, dict.fromkeys(constraint.rivals, 1.0), least, 1.0)
                case Guard():
                    self._gate(constraint.name, constraint.terms, dict.fromkeys(constraint.switches, math.inf))
                case Limit():
                    self._limit(constraint)
        self._envelopes(network)
        self._company_balances(network)

    def solution(self, values: Sequence[float]) -> dict[Variable, float]:
        return {variable: values[column] for variable, column in self.columns.items()}

    def weights(self, terms: Terms) -> Weights:
        return {self.columns[variable]: weight for variable, weight in terms.items()}

    def _flow(self, activity: Variable) -> int:
        return self.program.variable(activity, rank=Rank.LINE if isinstance(activity, CommonVolume) else Rank.OTHER)

    def _switch(self, switch: Switch, commitments: dict[SwitchId, int]) -> int:
        """A status of required or off fixes the switch, which is how (43) and (44) are written."""
        if switch.id in commitments:
            return commitments[switch.id]
        status = "required" if switch.free and switch.status != "off" else switch.status
        column = self.program.variable(switch, *_STATES[status], integer=True, rank=switch.rank)
        if switch.id.kind.is_commitment:
            commitments[switch.id] = column
        return column

    def _row(self, key: Hashable, terms: Terms, lower: float = -math.inf, upper: float = math.inf) -> None:
        if lower > -math.inf or upper < math.inf:
            self.program.rows.append(Row(key, self.weights(terms), lower, upper))

    def _gate(self, key: Hashable, terms: Terms, limits: Terms) -> None:
        used = {variable: weight for variable, weight in terms.items() if weight}
        self.program.gates.append(Gate(key, self.weights(used), self.weights(limits)))

    def _limit(self, limit: Limit) -> None:
        least = limit.least.value if limit.least else 0.0
        switched: Terms = {bound.switch: bound.value for bound in limit.most if bound.switch}
        if not switched:
            self._row(limit, limit.terms, least or -math.inf, limit.most[0].value)
        elif limit.counts_switches:
            if limit.terms:
                room = {switch: -min(most, len(limit.terms)) for switch, most in switched.items()}
                self._row(limit, limit.terms | room, upper=0.0)
        else:
            self._gate(limit, limit.terms, switched)
            if least and limit.least and limit.least.switch:
                self._row(limit.least, limit.terms | {limit.least.switch: -least}, lower=0.0)

    def _envelopes(self, network: Network) -> None:
        """A source takes one option, so what leaves it is within the best one's yield and not the sum of all."""
        for node, terms in network.flows.items():
            if node.place.kind is PlaceKind.SOURCE:
                leaving = {activity: -weight for activity, weight in terms.items() if weight < 0}
                arriving = {activity: weight for activity, weight in terms.items() if weight > 0}
                self.program.envelopes.append(Envelope(self.weights(leaving), self.weights(arriving)))

    def _company_balances(self, network: Network) -> None:
        """Haulage between sites can go round in a loop, which hides that all of them use no more than they make."""
        used: dict[str, Terms] = defaultdict(dict)
        for node, terms in network.flows.items():
            if node.place.kind is PlaceKind.MILL:
                total = used[node.product]
                total |= {activity: total.get(activity, 0.0) - weight for activity, weight in terms.items()}
        for product, terms in used.items():
            if 0 in terms.values():
                net: Terms = {activity: weight for activity, weight in terms.items() if weight}
                self.program.implied.append(Row(product, self.weights(net), upper=0.0))


def row_key(limit: Limit, bound: Bound) -> Hashable:
    """The key of the row that holds a bound. A minimum that hangs on a switch has a row of its own."""
    return bound if bound is limit.least and bound.switch else limit
