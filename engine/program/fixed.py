"""The LP that is left when a solution's switches are rounded and fixed: the limits as typed, and no big-M."""

from dataclasses import replace

import numpy as np

from engine.program.program import Matrix, Program, Row, Vector


class FixedLPs:
    """The rows are written once, for all the plans of a search."""

    def __init__(self, program: Program) -> None:
        self._shut = program.columns().with_rows(
            program.rows + [Row(gate.key, gate.terms, upper=0.0) for gate in program.gates]
        )
        self.is_switch = self._shut.integer
        counts = [len(gate.limits) for gate in program.gates]
        self._rows = np.repeat(len(program.rows) + np.arange(len(counts)), counts)
        self._switches = np.array([switch for gate in program.gates for switch in gate.limits], np.int64)
        self._limits = np.array([limit for gate in program.gates for limit in gate.limits.values()], float)

    def at(self, values: Vector) -> Matrix:
        states, row_upper = np.round(values), self._shut.row_upper.copy()
        is_on = states[self._switches] > 0
        np.maximum.at(row_upper, self._rows[is_on], self._limits[is_on])
        return replace(self._shut, row_upper=row_upper).fixing(self.is_switch, states).relaxed()


def fixed_lp(program: Program, values: Vector) -> Matrix:
    return FixedLPs(program).at(values)
