"""The Why page."""

from pages.ui import frame, moved, years
from pages.ui.questions import asking, capital, why

SECTIONS = {
    "Which limit matters": why.marginal_values,
    "Cost a tonne": why.costs,
    "Margins": why.margins,
    "Why not": why.why_not,
    "Next best": why.next_best,
}

work = frame.begin("Why")
frame.heading(work)
asking.valid(work)
frame.what_if(work)
sections = dict(SECTIONS)
if capital.has_investments(work):
    sections["Investments"] = capital.investments
if years.periods_of(work.pack):
    sections["Timing"] = capital.timing
frame.sections(sections, "reason", moved.applied(work))
