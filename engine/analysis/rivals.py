"""Whether a plan leaves a system out only because the pack has it as a rival of one that runs."""

import pandas as pd

from engine.analysis.result import Analysis, unanswered
from engine.plan.plan import Plan
from engine.plan.rivals import rivals_of


def rivals(plan: Plan) -> Analysis:
    """Table: `rivals`, with each such `system` and the `rival` that runs. `edit.separate_lines` parts them."""
    if plan.profit is None:
        return unanswered(plan)
    found = rivals_of(plan)
    table = pd.DataFrame(
        [(name, each.running) for each in found for name in each.left_out], columns=["system", "rival"]
    )
    return Analysis(
        plan.status, [each.sentence for each in found], {}, {"rivals": table}, currency=plan.pack.setting("currency")
    )
