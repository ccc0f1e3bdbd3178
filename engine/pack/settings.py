"""The settings of a pack, each declared like a column."""

from math import inf

from engine.pack.columns import ONE_OFF, PER_PERIOD, Column

SETTINGS = {
    column.name: column
    for column in (
        Column("format", "whole", "The version of the pack format.", default=1, minimum=1),
        Column("name", "text", "The name of the mill or study.", default=""),
        Column("description", "text", "A sentence or two, shown with the plan.", default=""),
        Column("currency", "text", "The sign or code shown with money.", default="$"),
        Column("overhead_cost", "number", "Paid whatever the plan.", default=0.0, unit=PER_PERIOD),
        Column(
            "equal_sales",
            "choice",
            "With yes, every pulp, paper and converted group that has a demand row sells the same volume.",
            default="no",
            choices=("yes", "no"),
        ),
        Column(
            "discount_rate",
            "number",
            "The yearly cost of capital: 0.08 or 8%.",
            default=0.0,
            unit="0 to 1",
            minimum=0,
            maximum=1,
            since=2,
        ),
        Column(
            "capital_budget",
            "number",
            "The most capital that may be spent in all.",
            default=inf,
            unit=ONE_OFF,
            minimum=0,
            since=2,
        ),
    )
}
