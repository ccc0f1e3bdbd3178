"""Plotly figures. Each takes `dark`, to suit the page that it is shown on."""

from engine.charts.capacity import capacity_chart
from engine.charts.profit import waterfall
from engine.charts.sankey import sankey, traceable
from engine.charts.sorting import sorting_bars

__all__ = ["capacity_chart", "sankey", "sorting_bars", "traceable", "waterfall"]
