"""What every analysis gives."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import pandas as pd

from engine.pack.pack import Pack
from engine.pack.periods import has_periods, measure
from engine.pack.problems import Problem
from engine.plan.plan import Plan, Status, json_records
from engine.plan.summary import summary


@dataclass(frozen=True, eq=False)
class Analysis:
    """An answer in sentences, with the figures, tables and plans behind it. Plain data, like a Plan."""

    status: Status
    """`optimal` if every solve behind it is finished and proven, `feasible` if not, or else why there is no answer."""
    summary: list[str] = field(default_factory=list)
    figures: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict, repr=False)
    plans: dict[str, Plan] = field(default_factory=dict, repr=False)
    problems: tuple[Problem, ...] = ()
    currency: str = "$"

    def to_dict(self) -> dict[str, Any]:
        """As `--json` prints it: the figures and the tables stand beside the status."""
        return {
            "status": self.status,
            "summary": self.summary,
            "problems": [asdict(problem) for problem in self.problems],
            **self.figures,
            **{name: json_records(table) for name, table in self.tables.items()},
        }


Progress = Callable[[Analysis], None] | None


def unanswered(plan: Plan) -> Analysis:
    """The answer when the plan that a question is about doesn't exist."""
    return Analysis(plan.status, summary(plan), problems=plan.problems, currency=plan.pack.setting("currency"))


def of_one_year(year: Plan, result: Analysis) -> Analysis:
    """Where the plan has periods, the answer says which it is about."""
    if not year.period:
        return result
    words = f"These figures are for one year of {year.period}, in that period's money."
    return replace(result, summary=[words, *result.summary], figures=result.figures | {"period": year.period})


def measure_figure(pack: Pack) -> dict[str, str]:
    """With periods, a figure which says that each profit is a net present value."""
    return {"measure": measure(pack)} if has_periods(pack) else {}


def working(done: int, total: int | None = None) -> Analysis:
    return Analysis("no_solution", [f"{done:,} of {total:,} solved." if total else f"{done:,} found."])


def overall(*statuses: str) -> Status:
    """`optimal` only if every solve proved its answer: a best plan, or that there is none."""
    return "optimal" if set(statuses) <= {"optimal", "infeasible"} else "feasible"
