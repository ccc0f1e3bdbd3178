"""How much of each limit a plan uses."""

import plotly.graph_objects as go

from engine.charts.style import ACCENT, WARNING, base_figure, escape, note_figure, theme, wrap
from engine.pack.mill import Mill, mill_of
from engine.plan.plan import Plan, table_of
from engine.wording.words import percent, plain, quantity

_FULL = 0.9995


def capacity_chart(plan: Plan, *, dark: bool = False) -> go.Figure:
    """A bar for each supply and plant, and for each recipe or route at its limit, the fullest first."""
    if not plan.tables:
        return note_figure("This plan has no limits to show.", dark)
    table = table_of(plan.in_period(), "capacity")
    table = table[(table["kind"] != "demand") & (~table["kind"].isin(["recipe", "route"]) | (table["share"] >= _FULL))]
    if table.empty:
        return note_figure("Only its markets limit this plan.", dark)
    table = table.fillna({"share": 0.0}).round({"share": 6})
    rows = list(table.sort_values("share", ascending=False, kind="stable").itertuples())
    colours, places = theme(dark), list(range(len(rows)))
    mill = mill_of(plan.in_period().pack)
    kinds = [_kind(row.kind, row.name, row.site, mill) for row in rows]
    figure = base_figure(44 + 24 * len(rows), dark).add_bar(
        orientation="h",
        y=places,
        x=[row.share for row in rows],
        width=0.68,
        marker={"color": [WARNING if row.share >= _FULL else ACCENT for row in rows]},
        text=["<b>Full</b>" if row.share >= _FULL else percent(min(row.share, 0.99)) for row in rows],
        textposition="outside",
        textfont={"size": 12, "color": colours.text},
        cliponaxis=False,
        constraintext="none",
        customdata=[
            f"<b>{escape(row.name)}</b> ({kind})<br>"
            + escape(f"{quantity(row.used)} of {quantity(row.limit, row.unit)} used: {percent(row.share)}")
            for row, kind in zip(rows, kinds)
        ],
        hovertemplate="%{customdata}<extra></extra>",
    )
    figure.update_layout(margin={"t": 30, "r": 50}, hovermode="y")
    figure.update_xaxes(range=[0, 1.002], dtick=0.25, tickformat=".0%", side="top")
    return figure.update_yaxes(
        tickvals=places,
        ticktext=[
            f'{wrap(row.name, 44, lines=1)[0]} <span style="color:{colours.muted}">· {kind}</span>'
            for row, kind in zip(rows, kinds)
        ],
        ticklabelstandoff=6,
        range=[len(rows) - 0.5, -0.5],
        showgrid=False,
        zeroline=False,
    )


def _kind(kind: str, name: str, site: str, mill: Mill) -> str:
    """What sort of limit it is, and where, unless its name says so."""
    words = plain(kind)
    if kind == "disposal" and mill.kind_of(name) == "emission":
        words = "emission cap"
    return escape(f"{words} at {site}" if site not in name and len(mill.sites) > 1 else words)
