"""An LP that is solved again and again with other bounds, by GLOP: MathOpt can restart no other from a basis."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine.program.program import Matrix, Vector, dot
from engine.solver.backend import SolverError
from engine.solver.door import mathopt
from engine.solver.protos import fill, model_proto, take_figures, take_statuses

AT_LOWER, AT_UPPER, BASIC = 2, 3, 5
Basis = tuple[np.ndarray, np.ndarray]
"""The status of each column and of each row."""

FEW_ROWS = 600
"""An LP this small goes on from where it stands, since loading a nearer basis takes longer than the steps it saves."""


@dataclass(frozen=True)
class Relaxed:
    """`bound` is worked out from the duals, so it holds whatever the tolerances.

    It has no `values` if the LP is infeasible, or was left early.
    """

    bound: float
    values: Vector | None = None
    reduced_costs: Vector | None = None
    basis: Basis | None = None
    duals: Vector | None = None


class Simplex:
    """One thread's copy of an LP, scaled so that every column runs from 0 to 1 and every row's largest entry is 1."""

    def __init__(self, matrix: Matrix, breaks_ties: bool = False) -> None:
        """GLOP can go round in circles among columns that tie. Shifting their costs stops that, but is slower."""
        self.breaks_ties = breaks_ties
        sized = np.isfinite(matrix.upper) & (matrix.upper > 0)
        usual = np.median(matrix.upper[sized & ~matrix.integer]) if (sized & ~matrix.integer).any() else 1.0
        self._columns = np.where(sized, matrix.upper, usual)
        value, rows = matrix.value * self._columns[matrix.column], np.zeros(len(matrix.row_lower))
        np.maximum.at(rows, matrix.row, np.abs(value))
        rows[rows == 0] = 1
        self._rows, profit = rows, matrix.profit * self._columns
        self._money = float(np.abs(profit).max(initial=0)) / 100 or 1.0
        self._lp = replace(
            matrix.relaxed(),
            profit=profit / self._money,
            offset=matrix.offset / self._money,
            lower=matrix.lower / self._columns,
            upper=matrix.upper / self._columns,
            value=value / rows[matrix.row],
            row_lower=matrix.row_lower / rows,
            row_upper=matrix.row_upper / rows,
        )
        api = mathopt()
        self._solver = api.core.new(
            api.parameters.SOLVER_TYPE_GLOP, model_proto(self._lp), api.parameters.SolverInitializerProto()
        )
        self._basis: Basis | None = None

    def solve(
        self, lower: Vector, upper: Vector, basis: Basis | None, seconds: float, floor: float = -math.inf
    ) -> Relaxed:
        """It is left once its bound is at the `floor`. Raises SolverError if it is unbounded or time runs out."""
        api = mathopt()
        update, lp = api.model_update.ModelUpdateProto(), self._lp
        self._lp = replace(lp, lower=lower / self._columns, upper=upper / self._columns)
        for old, new, changes in (
            (lp.lower, self._lp.lower, update.variable_updates.lower_bounds),
            (lp.upper, self._lp.upper, update.variable_updates.upper_bounds),
        ):
            changed = np.flatnonzero(old != new)
            changes.ids.extend(changed.tolist())
            changes.values.extend(new[changed].tolist())
        parameters = api.parameters.SolveParametersProto(
            presolve=api.parameters.EMPHASIS_OFF,
            scaling=api.parameters.EMPHASIS_OFF,
            lp_algorithm=api.parameters.LP_ALGORITHM_DUAL_SIMPLEX,
            iteration_limit=1000 + (1 if basis else 20) * (len(lower) + len(lp.row_lower)),  # GLOP can cycle
        )
        parameters.glop.objective_lower_limit = floor / self._money
        parameters.glop.perturb_costs_in_dual_simplex = self.breaks_ties
        parameters.glop.change_status_to_imprecise = False
        parameters.time_limit.FromMilliseconds(int(min(max(seconds, 0), 1e6) * 1000) + 1)
        start = api.model_parameters.ModelSolveParametersProto()
        start.reduced_costs_filter.filter_by_ids = True
        if basis and basis is not self._basis and not (self._basis and len(lp.row_lower) <= FEW_ROWS):
            for statuses, given in zip(
                basis, (start.initial_basis.variable_status, start.initial_basis.constraint_status)
            ):
                fill(given, ids=np.arange(len(statuses)), values=statuses)
        self._basis = None
        try:
            self._solver.update(update)
            answer = self._solver.solve(parameters, start, None, api.callback.CallbackRegistrationProto(), None, None)
        except Exception as error:  # the binding's own exception type can't be imported
            raise SolverError(str(error)) from None
        reason = answer.termination.reason
        boxed = reason == api.result.TERMINATION_REASON_INFEASIBLE_OR_UNBOUNDED and np.isfinite(upper).all()
        if boxed or reason == api.result.TERMINATION_REASON_INFEASIBLE:
            # A start that is nearly singular can end in this verdict at once, so it needs its proof.
            if basis and not any(self._rules_out(ray) for ray in answer.dual_rays):
                raise SolverError("an LP was called infeasible without proof")
            return Relaxed(-math.inf)
        is_priced = answer.solutions and answer.solutions[0].HasField("dual_solution")
        relaxed = self._relaxed(answer.solutions[0]) if is_priced else Relaxed(math.inf)
        if reason == api.result.TERMINATION_REASON_OPTIMAL and relaxed.bound < math.inf:
            return relaxed
        if relaxed.bound <= floor:
            return Relaxed(relaxed.bound, basis=relaxed.basis)
        raise SolverError(answer.termination.detail)

    def _most(self, profit: Vector, duals: Vector) -> tuple[float, Vector]:
        """The most that any solution earns, by any prices for the rows; and the reduced costs."""
        lp = self._lp
        side = np.where(duals > 0, lp.row_upper, lp.row_lower)
        duals, side = (np.where(np.isfinite(side), figures, 0.0) for figures in (duals, side))
        reduced = profit - np.bincount(lp.column, lp.value * duals[lp.row], len(profit))
        end = np.where(reduced > 0, lp.upper, lp.lower)
        end[np.isinf(end) & (np.abs(reduced) < 1e-7)] = 0
        return dot(duals, side) + dot(reduced, end), reduced

    def _rules_out(self, ray: Any) -> bool:
        """With no profit any solution would earn 0, so a bound below that leaves none."""
        duals = take_figures(ray.dual_values)
        size = np.abs(duals).max(initial=0) or 1.0
        return self._most(np.zeros_like(self._lp.profit), duals / size)[0] < -1e-9

    def _relaxed(self, solution: Any) -> Relaxed:
        duals = take_figures(solution.dual_solution.dual_values)
        most, reduced = self._most(self._lp.profit, duals)
        self._basis = take_statuses(solution.basis.variable_status), take_statuses(solution.basis.constraint_status)
        return Relaxed(
            (self._lp.offset + most) * self._money,
            take_figures(solution.primal_solution.variable_values) * self._columns,
            reduced * self._money / self._columns,
            self._basis,
            duals * self._money / self._rows,
        )
