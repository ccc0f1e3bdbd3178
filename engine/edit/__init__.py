"""Changes to a pack. Each gives a new pack, valid or not, and leaves the old one as it was."""

from engine.edit.assumed import assumed, confirm
from engine.edit.costing import cost_recipe
from engine.edit.deleting import delete
from engine.edit.differences import differences
from engine.edit.forecast import forecast, set_forecast
from engine.edit.matrices import matrix, set_in_matrix
from engine.edit.mending import mend
from engine.edit.names import copy, names, rename
from engine.edit.periods import set_periods
from engine.edit.pulp_recipes import add_pulp_recipes, chip_figures
from engine.edit.scenarios import add_changes, add_scenario, apply, where
from engine.edit.sites import add_site, haulage, set_haulage
from engine.edit.sorts import add_sorts, propose_sorts, set_option_status
from engine.edit.speeds import set_speed, speeds
from engine.edit.tables import merge, put_row, separate_lines, update
from engine.edit.upgrade import upgrade

__all__ = [
    "add_changes",
    "add_pulp_recipes",
    "add_scenario",
    "add_site",
    "add_sorts",
    "apply",
    "assumed",
    "chip_figures",
    "confirm",
    "copy",
    "cost_recipe",
    "delete",
    "differences",
    "forecast",
    "haulage",
    "matrix",
    "mend",
    "merge",
    "names",
    "propose_sorts",
    "put_row",
    "rename",
    "separate_lines",
    "set_forecast",
    "set_haulage",
    "set_in_matrix",
    "set_option_status",
    "set_periods",
    "set_speed",
    "speeds",
    "update",
    "upgrade",
    "where",
]
