"""The audit's checks, in the order of the flow."""

from engine.audit.books import Books
from engine.audit.production import check_conversions, check_recipes, check_systems
from engine.audit.trade import check_purchases, check_sales, check_sorting
from engine.pack.problems import Problem
from engine.plan.plan import Plan


def audit(plan: Plan) -> list[Problem]:
    """The balances, limits, switches and money that don't hold; empty for a sound plan."""
    books = Books(plan)
    try:
        for check in (check_sorting, check_purchases, check_systems, check_recipes, check_conversions, check_sales):
            check(books)
        books.close()
    except KeyError as error:
        books.faults.append(f"the plan uses {error}, which the pack doesn't offer")
    return [Problem(f"the plan failed its audit: {fault}") for fault in books.faults]
