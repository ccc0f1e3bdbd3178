"""A picture of a mill's routes before any plan: what is connected, and what is stranded."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

import plotly.graph_objects as go

from engine.charts.style import BAD, GOOD, LEGEND, NEUTRAL, base_figure, escape, note_figure, theme, wrap
from engine.checks.routes import is_sold, steps_of, stranded
from engine.pack.kinds import FIBRE
from engine.pack.mill import Mill, mill_of
from engine.pack.pack import Pack

COLUMNS = {
    "source": "Sources",
    "log": "Logs",
    "chip": "Chips",
    "other": "Other",
    "pulp": "Pulps",
    "paper": "Papers",
    "converted": "Converted",
    "market": "Markets",
}
MOST_ROWS, ROW = 16, 44


class _Spot(NamedTuple):
    column: str
    name: str
    trouble: str = ""


def routes_chart(pack: Pack, *, dark: bool = False) -> go.Figure:
    """Connected fibre shows by group, and whatever is stranded by its own name, with the reason on hover.

    Chemicals, energy and residues show only if they are stranded. The pack may have errors.
    """
    mill = mill_of(pack)
    spots = _product_spots(mill)
    if not spots:
        return note_figure("There are no products to connect yet.", dark)
    links = list(dict.fromkeys(_links(mill, spots)))
    kept = _thinned([*spots.values(), *(spot for link in links for spot in link)])
    links = list(dict.fromkeys((kept[start], kept[end]) for start, end in links))
    places, columns = _places(list(dict.fromkeys(kept.values())), links)
    rows = max(sum(spot.column == column for spot in places) for column in columns)
    figure = base_figure(90 + ROW * max(rows, 3), dark)
    for broken, line in ((False, {"color": NEUTRAL, "width": 1}), (True, {"color": BAD, "width": 1.5, "dash": "dot"})):
        own = [link for link in links if any(spot.trouble for spot in link) == broken]
        points = [point for start, end in own for point in (places[start], places[end], (None, None))]
        xs, ys = [x for x, _ in points], [y for _, y in points]
        figure.add_scatter(x=xs, y=ys, mode="lines", line=line, opacity=0.55, hoverinfo="skip", showlegend=False)
    for broken, name, marker in (
        (False, "Connected", {"color": GOOD}),
        (True, "Stranded", {"color": BAD, "symbol": "x"}),
    ):
        if shown := [spot for spot in places if bool(spot.trouble) == broken]:
            figure.add_scatter(
                x=[places[spot][0] for spot in shown],
                y=[places[spot][1] for spot in shown],
                mode="markers+text",
                marker=marker | {"size": 11},
                text=[wrap(spot.name, 170 // len(columns), 1)[0] for spot in shown],
                textposition="top center",
                textfont={"size": 12, "color": theme(dark).text},
                hovertext=[escape(f"{spot.name}: {spot.trouble or 'connected'}") for spot in shown],
                hoverinfo="text",
                cliponaxis=False,
                name=name,
            )
    ticks = {"tickvals": list(range(len(columns))), "ticktext": [f"<b>{COLUMNS[column]}</b>" for column in columns]}
    return figure.update_layout(
        showlegend=True,
        legend=LEGEND | {"y": 0, "yanchor": "top"},
        xaxis=ticks | {"side": "top", "showgrid": False, "zeroline": False, "range": [-0.5, len(columns) - 0.5]},
        yaxis={"visible": False, "range": [1, -0.04]},
    )


def _product_spots(mill: Mill) -> dict[str, _Spot]:
    troubles, spots = stranded(mill), {}
    for name, row in mill.product.items():
        if name and name in troubles:
            spots[name] = _Spot(row.kind if row.kind in FIBRE else "other", name, troubles[name])
        elif name and row.kind in FIBRE:
            spots[name] = _Spot(row.kind, row.group)
    return spots


def _links(mill: Mill, spots: dict[str, _Spot]) -> Iterator[tuple[_Spot, _Spot]]:
    supplies = [(row.source, row.product) for row in mill.sorting_grades]
    for origin, product in [*supplies, *((row.supplier, row.product) for row in mill.purchases)]:
        if product in spots:
            yield _Spot("source", origin), spots[product]
    for step in steps_of(mill):
        for product in (*step.needs, *step.blend):
            if product in spots and step.outputs[0] in spots:
                yield spots[product], spots[step.outputs[0]]
    for product, spot in spots.items():
        for market in mill.markets_of[mill.product[product].group] if is_sold(mill, product) else ():
            yield spot, _Spot("market", market.customer)


def _thinned(spots: list[_Spot]) -> dict[_Spot, _Spot]:
    """Each spot, or the one that stands for it in a crowded column. The stranded come first."""
    kept: dict[_Spot, _Spot] = {}
    for column in COLUMNS:
        own = sorted(dict.fromkeys(spot for spot in spots if spot.column == column), key=lambda spot: not spot.trouble)
        rest = own[MOST_ROWS - 1 :] if len(own) > MOST_ROWS else []
        lost = sum(bool(spot.trouble) for spot in rest)
        others = _Spot(column, f"{len(rest)} more", f"{lost} of them stranded" if lost else "")
        kept |= {spot: spot for spot in own} | dict.fromkeys(rest, others)
    return kept


def _places(spots: list[_Spot], links: list[tuple[_Spot, _Spot]]) -> tuple[dict[_Spot, tuple[int, float]], list[str]]:
    """Column by column, each in the order of what feeds it."""
    columns = [column for column in COLUMNS if any(spot.column == column for spot in spots)]
    feeders, places = defaultdict(list), dict[_Spot, tuple[int, float]]()
    for start, end in links:
        feeders[end].append(start)
    for index, column in enumerate(columns):
        own = [spot for spot in spots if spot.column == column]
        own.sort(key=lambda spot: fmean([places[each][1] for each in feeders[spot] if each in places] or [1.0]))
        places |= {spot: (index, (row + 0.5) / len(own)) for row, spot in enumerate(own)}
    return places, columns
