"""The audit's checks, in the order of the flow, for a year of each period and then for the periods together."""

from engine.audit.books import Books
from engine.audit.haulage import check_haulage
from engine.audit.production import check_conversions, check_recipes
from engine.audit.side_streams import check_side_streams
from engine.audit.systems import check_systems
from engine.audit.timeline import check_timeline
from engine.audit.trade import check_purchases, check_sales, check_sorting
from engine.pack.periods import stretches_of
from engine.pack.problems import Problem
from engine.plan.plan import Plan, years_of

CHECKS = (
    *(check_sorting, check_purchases, check_systems, check_recipes, check_conversions),
    *(check_sales, check_haulage, check_side_streams),
)


def audit(plan: Plan) -> list[Problem]:
    """The balances, limits, switches and money that don't hold; empty for a sound plan."""
    faults: list[str] = []
    named = plan.tables["periods"]["period"].tolist() if "periods" in plan.tables else [""]
    stray = any("period" in table and not table["period"].isin(named).all() for table in plan.tables.values())
    if stray or named != [stretch.name for stretch in stretches_of(plan.pack)]:
        return [Problem("the plan failed its audit: its periods aren't those of the pack")]
    years = [Books(year, faults) for year in years_of(plan)]
    try:
        for books in years:
            for check in CHECKS:
                check(books)
        check_timeline(plan, years)
        for books in years:
            books.close()
    except KeyError as error:
        faults.append(f"the plan uses {error}, which the pack doesn't offer")
    return [Problem(f"the plan failed its audit: {fault}") for fault in faults]
