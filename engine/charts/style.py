"""The palette, base layout and text handling that all charts share."""

import colorsys
import hashlib
import html
import textwrap
from dataclasses import dataclass

import plotly.graph_objects as go

from engine.analysis.result import Analysis

CLEAR = "rgba(0,0,0,0)"
GOOD, BAD, ACCENT, WARNING, NEUTRAL = "#3a9668", "#cf5f4e", "#3b7cb8", "#e08a1e", "#8f98a3"
INK = "#1a222b"
"""For marks on a pale fill, in either theme. It is no Theme's colour, so the app's style sheet leaves it be."""
SERIES = (ACCENT, WARNING, GOOD, "#9668c4", "#c9588f", "#3aa6b0", "#a08a2c", "#7d8794")
LEGEND = {"orientation": "h", "x": 0.5, "xanchor": "center", "y": 1, "yanchor": "bottom"}

# The middle hue in degrees, the lightness and the saturation of each stage's family of colours.
_FAMILIES = {
    "source": (125, 0.48, 0.36),
    "log": (20, 0.52, 0.48),
    "chip": (40, 0.52, 0.72),
    "pulp": (176, 0.46, 0.52),
    "paper": (226, 0.63, 0.66),
    "converted": (284, 0.60, 0.45),
    "market": (342, 0.57, 0.50),
    "non_fibre": (70, 0.52, 0.30),
    "residue": (22, 0.42, 0.26),
    "outlet": (14, 0.50, 0.42),
    "fuel": (95, 0.46, 0.36),
    "utility": (24, 0.54, 0.62),
    "carrier": (200, 0.52, 0.58),
    "user": (262, 0.62, 0.45),
    "mill": (205, 0.54, 0.55),
    "converter": (284, 0.60, 0.45),
}
_SPREADS = dict.fromkeys(("log", "chip", "residue", "outlet", "utility"), 20) | {"mill": 90, "carrier": 90}


@dataclass(frozen=True)
class Theme:
    text: str
    muted: str
    grid: str
    page: str


def theme(dark: bool) -> Theme:
    """The app's style.css names these colours too, to swap them when the page changes theme."""
    if dark:
        return Theme("#f1f3f5", "#c3cad3", "#343a44", "#0e1117")
    return Theme("#1f2933", "#4a5561", "#e2e6ea", "#ffffff")


def colour(stage: str, name: str) -> str:
    """A colour that depends on nothing but the stage and the name, so that it holds from plan to plan."""
    if stage not in _FAMILIES:
        return NEUTRAL
    hue, lightness, saturation = _FAMILIES[stage]
    turn, light = (byte / 255 - 0.5 for byte in hashlib.sha256(name.encode()).digest()[:2])
    spread = _SPREADS.get(stage, 50)
    rgb = colorsys.hls_to_rgb((hue + spread * turn) % 360 / 360, lightness + 0.2 * light, saturation)
    return "#" + "".join(f"{round(255 * part):02x}" for part in rgb)


def translucent(hex_colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(hex_colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def escape(text: str) -> str:
    """Text that Plotly shows as typed, and doesn't read as HTML, LaTeX or a template."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%{", "&#37;{")


def wrap(text: str, width: int, lines: int = 2) -> list[str]:
    """Escaped lines of at most `width` characters. A name too long for them keeps its start and its end."""
    parts = textwrap.wrap(text, width) or [text]
    if len(parts) > lines:
        rest = " ".join(parts[lines - 1 :])
        head = (width - 1) // 2
        parts[lines - 1 :] = [rest[:head] + "…" + rest[head + 1 - width :]]
    return [escape(part) for part in parts]


def base_figure(height: float, dark: bool) -> go.Figure:
    colours = theme(dark)
    axis = {"gridcolor": colours.grid, "zerolinecolor": colours.muted, "automargin": True, "fixedrange": True}
    axis["tickfont"] = {"color": colours.text, "size": 12}
    return go.Figure(
        layout={
            "template": "none",
            "height": round(height),
            "paper_bgcolor": CLEAR,
            "plot_bgcolor": CLEAR,
            "font": {"family": "Source Sans, Source Sans Pro, Arial, sans-serif", "size": 13, "color": colours.text},
            "hoverlabel": {
                "bgcolor": colours.page,
                "bordercolor": colours.muted,
                "font": {"color": colours.text},
                "align": "left",
            },
            "margin": {"l": 10, "r": 10, "t": 20, "b": 10},
            "showlegend": False,
            "xaxis": axis,
            "yaxis": axis,
        }
    )


def note_figure(note: str, dark: bool) -> go.Figure:
    """What stands in for a chart that has nothing to show."""
    figure = base_figure(140, dark).update_xaxes(visible=False).update_yaxes(visible=False)
    return figure.add_annotation(text=escape(note), x=0.5, y=0.5, xref="paper", yref="paper", showarrow=False)


def measure_of(result: Analysis) -> str:
    """What an analysis means by profit."""
    return result.figures.get("measure", "profit")


def money_axis(largest: float, currency: str) -> tuple[float, str]:
    """What to divide amounts by for short tick labels, and the words for that unit."""
    scale, word = next(
        step for step in ((1e6, " million"), (1e3, " thousand"), (1.0, "")) if not largest < 2 * step[0] or step[0] == 1
    )
    return scale, escape(currency) + word
