"""Arrays go to the solver as bytes. Protobuf's own lists say whether they arrive as they were."""

import math

import numpy as np
import pytest

from engine.solver.door import mathopt
from engine.solver.protos import fill, take_figures, take_statuses

EDGES = [0, 1, 127, 128, 16_383, 16_384, 2_097_151, 2_097_152, 2**28 - 1]
"""On each side of every step in the number of bytes that a whole number needs."""

COUNTS = [0, 1, 15, 16, 127, 128, 2_048, 300_000]
"""Likewise for a list's length, at one byte or eight for each figure."""


def test_every_kind_of_list_arrives():
    variables, upper = mathopt().model.VariablesProto(), [math.inf, -1e-300, 0.1]
    fill(variables, ids=np.array(EDGES), upper_bounds=np.array(upper), integers=np.array([True, False]))
    assert variables == mathopt().model.VariablesProto(ids=EDGES, upper_bounds=upper, integers=[True, False])


def test_an_array_arrives_as_its_field_wants_it():
    variables = mathopt().model.VariablesProto()
    fill(variables, ids=np.array([3, 300], np.int32), lower_bounds=np.arange(6)[::2])
    assert (list(variables.ids), list(variables.lower_bounds)) == ([3, 300], [0.0, 2.0, 4.0])


def test_a_number_too_large_is_refused():
    with pytest.raises(OverflowError):
        fill(mathopt().model.VariablesProto(), ids=np.array([2**28]))


@pytest.mark.parametrize("count", COUNTS)
def test_lists_of_any_length_go_and_come_back(count):
    random, solution = np.random.default_rng(count), mathopt().solution.SolutionProto()
    for vector, figures, take in (
        (solution.primal_solution.variable_values, random.normal(size=count), take_figures),
        (solution.basis.variable_status, random.integers(1, 6, count), take_statuses),
    ):
        fill(vector, ids=np.arange(count), values=figures)
        assert (list(vector.ids), list(vector.values)) == (list(range(count)), figures.tolist())
        assert take(vector).tolist() == figures.tolist()
