"""Draws a diagram with Plotly's Sankey trace, at the positions and scale of our own layout."""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from engine.charts.diagram import Bar, Diagram
from engine.charts.flows import Flow
from engine.charts.hovers import band_hover, bar_hover
from engine.charts.layout import Bands, Layout, bar_sizes, layout
from engine.charts.style import CLEAR, NEUTRAL, base_figure, colour, escape, theme, translucent, wrap
from engine.wording.words import quantity

# Pixels. The figure takes its container's width; labels are cut to fit in _WIDTH.
_WIDTH, _HEIGHT, _TOP, _FOOT, _THICKNESS = 960, 480, 30, 8, 12
_DETAILED_ROW = 60
_FONT, _LINE, _LETTER = 12, 15.6, 6.3
_MARGIN_LETTERS, _NOTE_LETTERS = 20, 150
_FEW_BARS, _FEW_OUTER_BARS = 6, 9


def draw(
    flows: Sequence[Flow],
    diagram: Diagram,
    shares: Sequence[float] | None,
    notes: Sequence[str],
    dark: bool,
    frame: Bands | None = None,
) -> go.Figure:
    """`shares` is the traced part of each flow. `notes` go under the diagram.

    Diagrams with one `frame`, the widest that each band is in any of them, have their bars in the same places.
    """
    bands = band_sizes(flows, diagram)
    own, sizes, last = bar_sizes(bands), bar_sizes(frame or bands), len(diagram.titles) - 1
    first, final = (_margin_letters([bar.name for bar in sizes if bar.column == column]) for column in (0, last))
    left, right = (letters * (_LETTER + 0.4) + _THICKNESS + 6 for letters in (first, final))
    room = [first, *[int(((_WIDTH - left - right) / last - _THICKNESS - 8) / _LETTER)] * (last - 1), final]
    names = {bar: wrap(bar.name, room[bar.column], 3 if diagram.detailed else 2) for bar in sizes if bar.role != "lane"}
    # In a crowded column, only the bars that are tall enough for it get their tonnes on a line of their own.
    counts = Counter(bar.column for bar in names)
    roomy = {
        bar: diagram.detailed or counts[bar.column] <= (_FEW_OUTER_BARS if bar.column in (0, last) else _FEW_BARS)
        for bar in names
    }
    notes = [line for note in notes for line in textwrap.wrap(note, _NOTE_LETTERS)]
    foot = _FOOT + 18 * len(notes)
    labels = {bar: (len(names[bar]) + roomy[bar]) * _LINE for bar in names}
    height = max(_HEIGHT, _DETAILED_ROW * max(counts.values()) * diagram.detailed)
    placed = layout(frame or bands, labels, height - _TOP - foot)

    painter = _Painter(flows, diagram, shares, own, placed, dark)
    colours, texts = theme(dark), []
    for bar, lines in names.items():
        tonnes, outer = escape(quantity(own.get(bar, 0.0), diagram.unit)), bar.column in (0, last)
        amount = f'<span style="color:{colours.muted}">{tonnes}</span>'
        if roomy[bar] or sizes[bar] * placed.scale >= (len(lines) + 1) * _LINE:
            lines = [*lines, amount]
        elif len(lines[-1]) + len(tonnes) + 2 < room[bar.column]:
            lines = [*lines[:-1], f"{lines[-1]} · {amount}"]
        side = "right" if bar.column == 0 else "left"
        texts.append(
            _text("<br>".join(lines), bar.column / last, 1 - placed.middles[bar] / placed.height, side, "middle")
            | {"xshift": (_THICKNESS / 2 + 2) * (-1 if bar.column == 0 else 1), "borderpad": 0}
            | {"bgcolor": CLEAR if outer else translucent(colours.page, 0.62)}
            | {"font": {"size": _FONT}, "opacity": 0.65 if painter.faded(bar) else 1.0}
        )
    for column, title in enumerate(diagram.titles):
        texts.append(_text(f"<b>{title}</b>", column / last, 1, "center", "bottom") | {"yshift": 6})
    for line, note in enumerate(notes):
        place = {"xshift": 4 - left, "yshift": -4 - 18 * line, "font": {"size": _FONT, "color": colours.muted}}
        texts.append(_text(escape(note), 0, 0, "left", "top") | place)
    figure = base_figure(placed.height + _TOP + foot, dark).add_trace(painter.sankey())
    return figure.update_layout(
        meta={"scale": placed.scale}, annotations=texts, margin={"l": left, "r": right, "t": _TOP, "b": foot}
    )


def band_sizes(flows: Sequence[Flow], diagram: Diagram) -> Bands:
    return {band: sum(flows[i].amount for i in members) for band, members in diagram.bands.items()}


def _margin_letters(names: list[str]) -> int:
    """Room for the longest name and its tonnes, within reason."""
    return min(max(map(len, names), default=0) + 10, _MARGIN_LETTERS)


def _text(text: str, x: float, y: float, side: str, level: str) -> dict[str, Any]:
    place = {"x": x, "y": y, "xref": "paper", "yref": "paper", "xanchor": side, "yanchor": level}
    return {"text": text, "showarrow": False, "align": side, **place}


class _Painter:
    """Under a trace, each band and lane is drawn in two pieces: the lit one above the faded one."""

    def __init__(
        self,
        flows: Sequence[Flow],
        diagram: Diagram,
        shares: Sequence[float] | None,
        sizes: dict[Bar, float],
        placed: Layout,
        dark: bool,
    ) -> None:
        self.flows, self.diagram, self.sizes, self.placed, self.dark = flows, diagram, sizes, placed, dark
        self.tracing = shares is not None
        self.shares = [1.0] * len(flows) if shares is None else shares
        self.ins: dict[Bar, list[int]] = defaultdict(list)
        self.outs: dict[Bar, list[int]] = defaultdict(list)
        for (source, target), members in diagram.bands.items():
            self.outs[source] += members
            self.ins[target] += members

    def tonnes(self, members: list[int], lit: bool = True) -> float:
        return sum(self.flows[i].amount * (self.shares[i] if lit else 1 - self.shares[i]) for i in members)

    def faded(self, bar: Bar) -> bool:
        return not self.tonnes(self.ins[bar] + self.outs[bar])

    def hover(self, source: Bar, target: Bar, members: list[int]) -> str:
        return band_hover(
            source, target, [self.flows[i] for i in members], self.tonnes(members) * self.tracing, self.diagram.unit
        )

    def band_colour(self, bar: Bar, lit: bool) -> str:
        if not lit:
            return translucent(NEUTRAL, 0.12)
        opacity = 0.26 if bar.stage == "loss" else 0.5 if self.dark else 0.42
        return translucent(colour(bar.stage, bar.name), opacity + 0.22 * self.tracing)

    def node(self, bar: Bar, lit: bool) -> tuple[float, float, str, str]:
        """A piece's tonnes, middle, colour and hover text."""
        members, middle = self.ins[bar] or self.outs[bar], self.placed.middles[bar]
        if bar.role == "lane":
            shift = self.tonnes(members, not lit) * self.placed.scale / 2
            hover = self.hover(bar, bar, members)
            return self.tonnes(members, lit), middle + (-shift if lit else shift), self.band_colour(bar, lit), hover
        # A product's own unit is that of the flows which leave it.
        members = self.outs[bar] or self.ins[bar]
        hover = bar_hover(
            bar,
            [self.flows[i] for i in members],
            not self.outs[bar],
            self.tonnes(members) * self.tracing,
            self.diagram.unit,
        )
        return self.sizes[bar], middle, translucent(colour(bar.stage, bar.name), 0.3 if self.faded(bar) else 1.0), hover

    def sankey(self) -> go.Sankey:
        index: dict[tuple[Bar, bool], int] = {}
        links, heights = [], self.placed.middles
        # From the top down at both ends, so that no bands cross where they meet a bar.
        bands = sorted(self.diagram.bands, key=lambda band: (band[0].column, heights[band[0]], heights[band[1]]))
        for source, target in bands:
            members = self.diagram.bands[source, target]
            for lit in (True, False):
                if (tonnes := self.tonnes(members, lit)) > 0:
                    ends = [index.setdefault((bar, lit or bar.role != "lane"), len(index)) for bar in (source, target)]
                    shade = self.band_colour(target if target.stage == "loss" else source, lit)
                    links.append((*ends, tonnes, shade, self.hover(source, target, members)))
        starts, stops, values, shades, hovers = zip(*links)
        sizes, middles, colours, texts = zip(*(self.node(*piece) for piece in index))
        # Plotly scales its fullest column to the domain's height, so the domain is what sets our scale.
        span = _fullest(list(zip(starts, stops)), sizes) * self.placed.scale
        last = len(self.diagram.titles) - 1
        template = "%{customdata}<extra></extra>"
        return go.Sankey(
            arrangement="fixed",
            domain={"y": [max(1 - span / self.placed.height, 0.0), 1]},
            textfont={"color": CLEAR, "shadow": "none", "size": 1},  # annotations do the labelling
            node={
                "label": ["" if bar.role == "lane" else escape(bar.name) for bar, _ in index],
                "x": [bar.column / last or 1e-6 for bar, _ in index],  # Plotly ignores an exact 0
                "y": [middle / span for middle in middles],
                "color": colours,
                "customdata": texts,
                "hovertemplate": template,
                "align": "left",
                "pad": 0,
                "thickness": _THICKNESS,
                "line": {"width": 0},
            },
            link={
                "sort": "input",
                "source": starts,
                "target": stops,
                "value": values,
                "color": shades,
                "customdata": hovers,
                "hovertemplate": template,
            },
        )


def _fullest(links: list[tuple[int, int]], sizes: Sequence[float]) -> float:
    """The tonnes in the fullest of Plotly's own columns, which go by the longest path to a node."""
    depths = [0] * len(sizes)
    for start, stop in links:  # sorted by column
        depths[stop] = max(depths[stop], depths[start] + 1)
    return max(sum(size for size, at in zip(sizes, depths) if at == depth) for depth in set(depths))
