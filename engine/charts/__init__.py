"""Plotly figures. Each takes `dark`, to suit the page that it is shown on."""

from engine.charts.capacity import capacity_chart
from engine.charts.cash_flow import cash_flow_chart
from engine.charts.company import company_sankey
from engine.charts.comparison import bridge, sankeys
from engine.charts.costs import cost_chart
from engine.charts.energy import energy_sankey
from engine.charts.profit import waterfall
from engine.charts.risk import drivers_chart, futures_chart, spread_chart
from engine.charts.roadmap import roadmap_chart
from engine.charts.routes import routes_chart
from engine.charts.sankey import sankey, traceable
from engine.charts.sensitivity import sweep_chart
from engine.charts.sorting import sorting_bars
from engine.charts.steps import steps_chart
from engine.charts.tornado import tornado_chart

__all__ = [
    "bridge",
    "capacity_chart",
    "cash_flow_chart",
    "company_sankey",
    "cost_chart",
    "drivers_chart",
    "energy_sankey",
    "futures_chart",
    "roadmap_chart",
    "routes_chart",
    "sankey",
    "sankeys",
    "sorting_bars",
    "spread_chart",
    "steps_chart",
    "sweep_chart",
    "tornado_chart",
    "traceable",
    "waterfall",
]
