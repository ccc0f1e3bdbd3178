"""The lines of the profit statement: the terms of the paper's objective, with the fixed cost of sorting added."""

from enum import StrEnum


class Section(StrEnum):
    REVENUE = "Revenue"
    VARIABLE_COSTS = "Variable costs"
    TRANSPORT = "Transport"
    FIXED_COSTS = "Fixed costs"


class Line(StrEnum):
    """In the order of the statement."""

    section: Section

    def __new__(cls, label: str, section: Section) -> "Line":
        line = str.__new__(cls, label)
        line._value_, line.section = label, section
        return line

    MILL_SALES = "Pulp and paper sales", Section.REVENUE
    CONVERTER_SALES = "Sales from converters", Section.REVENUE
    WOOD_SALES = "Log and chip sales", Section.REVENUE
    OWN_WOOD = "Wood from own sources", Section.VARIABLE_COSTS
    PURCHASES = "Purchases", Section.VARIABLE_COSTS
    MAKING = "Pulping and papermaking", Section.VARIABLE_COSTS
    CONVERTING = "Chipping and converting", Section.VARIABLE_COSTS
    OUTSIDE_CONVERTING = "Outside converting", Section.VARIABLE_COSTS
    MILL_TRANSPORT = "Transport from the mill", Section.TRANSPORT
    CONVERTER_TRANSPORT = "Transport from converters", Section.TRANSPORT
    WOOD_TRANSPORT = "Transport of logs and chips", Section.TRANSPORT
    SYSTEMS = "Systems", Section.FIXED_COSTS
    SORTING_SET_UP = "Sorting set-up", Section.FIXED_COSTS
    RECIPE_SET_UP = "Recipe set-up", Section.FIXED_COSTS
    CONVERTING_SET_UP = "Chipping and converting set-up", Section.FIXED_COSTS
    OUTSIDE_SET_UP = "Outside converting set-up", Section.FIXED_COSTS
    OVERHEAD = "Overhead", Section.FIXED_COSTS


Money = dict[Line, float]
"""Revenue is positive and costs are negative."""
