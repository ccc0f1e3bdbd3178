"""What a study makes of statuses and volume limits, and the status of an answer that rests on several solves."""

import pytest
from pytest import approx

import engine
from engine import analysis
from engine.analysis.result import overall
from tests import packs
from tests.test_sweeps import SORTED, SORTING, UNSORTED


def study(*options, grades=""):
    table = "\n".join(["source,option,max_volume,status,min_volume", *options])
    return analysis.study(packs.pack(SORTING, sorting_options=table, sorting_grades=SORTING["sorting_grades"] + grades))


@pytest.mark.parametrize(("unsorted", "sort"), [("off", ""), ("", "required")])
def test_a_source_that_must_sort_sorts_in_every_step(unsorted, sort):
    result = study(f"Saw,Unsorted,1000,{unsorted}", f"Saw,Sorted,1000,{sort}")
    assert result.tables["steps"]["profit"].tolist() == approx([SORTED] * 3)
    assert result.figures["sorting_worth"] is None and "can't be valued at Saw" in result.summary[-1]
    assert result.to_dict()["sources"][0]["gain_if_only_it_sorts"] is None


@pytest.mark.parametrize(("unsorted", "cheap", "worth"), [("", "off", SORTED - UNSORTED), ("required", "", 0)])
def test_a_cheaper_unsorted_option_that_is_ruled_out_stays_out(unsorted, cheap, worth):
    options = f"Saw,Unsorted,1000,{unsorted}", "Saw,Sorted,1000", f"Saw,Cheap,1000,{cheap}"
    result = study(*options, grades="\nSaw,Cheap,Mixed,1,10")
    assert result.tables["steps"]["profit"][1] == approx(UNSORTED)
    assert result.figures["sorting_worth"] == approx(worth)


@pytest.mark.parametrize("least", [0, 1100])
def test_a_larger_volume_limit_is_told_apart_from_sorting(least):
    """A fifth more sorted wood earns a fifth more: 30,667 of the 34,000."""
    result = study("Saw,Unsorted,1000", f"Saw,Sorted,1200,,{least}")
    assert result.figures["sorting_worth"] == approx(1.2 * SORTED - UNSORTED)
    assert result.figures["volume_limit_worth"] == approx(0.2 * SORTED)
    assert "Of that, $30,667" in result.summary[2] and "sorting is worth $3,333" in result.summary[2]


@pytest.mark.parametrize(
    ("status", "tables"),
    [
        ("invalid", {"demand": "customer,group,price\nMarket,Plup,600"}),
        ("unbounded", {"purchases": "supplier,product,cost\nTrader,Chips,50", "demand": SORTING["demand"]}),
    ],
)
def test_a_comparison_with_a_faulty_plan_is_not_optimal(status, tables):
    good, bad = engine.solve(packs.pack()), engine.solve(packs.pack(**tables))
    assert analysis.compare({"A": good, "B": bad}).status == analysis.compare({"A": bad, "B": good}).status == status


@pytest.mark.parametrize("status", ["invalid", "unbounded", "feasible", "no_solution"])
def test_one_solve_without_a_proof_leaves_the_whole_unproven(status):
    assert (overall("optimal", "infeasible"), overall("optimal", status)) == ("optimal", "feasible")
