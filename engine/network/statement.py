"""The lines of the profit statement: the terms of the paper's objective, and those that it lacks."""

from enum import StrEnum


class Section(StrEnum):
    REVENUE = "Revenue"
    VARIABLE_COSTS = "Variable costs"
    TRANSPORT = "Transport"
    FIXED_COSTS = "Fixed costs"
    CAPITAL = "Capital charges"


class Line(StrEnum):
    """In the order of the statement."""

    section: Section
    always: bool
    """A statement has it even when it is 0."""

    def __new__(cls, label: str, section: Section, always: bool = True) -> "Line":
        line = str.__new__(cls, label)
        line._value_, line.section, line.always = label, section, always
        return line

    MILL_SALES = "Pulp and paper sales", Section.REVENUE
    CONVERTER_SALES = "Sales from converters", Section.REVENUE
    WOOD_SALES = "Log and chip sales", Section.REVENUE
    SIDE_SALES = "Residue and energy sales", Section.REVENUE, False
    OWN_WOOD = "Wood from own sources", Section.VARIABLE_COSTS
    PURCHASES = "Purchases", Section.VARIABLE_COSTS
    MAKING = "Pulping and papermaking", Section.VARIABLE_COSTS
    UTILITIES = "Boilers and other utilities", Section.VARIABLE_COSTS, False
    CONVERTING = "Chipping and converting", Section.VARIABLE_COSTS
    OUTSIDE_CONVERTING = "Outside converting", Section.VARIABLE_COSTS
    DISPOSAL = "Disposal", Section.VARIABLE_COSTS, False
    EMISSIONS = "Emission charges", Section.VARIABLE_COSTS, False
    MILL_TRANSPORT = "Transport from the mill", Section.TRANSPORT
    CONVERTER_TRANSPORT = "Transport from converters", Section.TRANSPORT
    WOOD_TRANSPORT = "Transport of logs and chips", Section.TRANSPORT
    SIDE_TRANSPORT = "Transport of residues and energy", Section.TRANSPORT, False
    HAULAGE = "Haulage", Section.TRANSPORT, False
    SITES = "Sites", Section.FIXED_COSTS, False
    SYSTEMS = "Systems", Section.FIXED_COSTS
    IDLE = "Idle systems", Section.FIXED_COSTS, False
    SORTING_SET_UP = "Sorting set-up", Section.FIXED_COSTS
    RECIPE_SET_UP = "Recipe set-up", Section.FIXED_COSTS
    CONVERTING_SET_UP = "Chipping and converting set-up", Section.FIXED_COSTS
    OUTSIDE_SET_UP = "Outside converting set-up", Section.FIXED_COSTS
    OVERHEAD = "Overhead", Section.FIXED_COSTS
    CAPITAL = "Investments", Section.CAPITAL, False
    CLOSURE = "Closures", Section.CAPITAL, False


Money = dict[Line, float]
"""Revenue is positive and costs are negative."""
