"""The Why page."""

from pages.ui import frame, years
from pages.ui.questions import asking, capital, why

SECTIONS = {
    "Marginal values": why.marginal_values,
    "Margins": why.margins,
    "Why not": why.why_not,
    "Next best": why.next_best,
}

work = frame.begin("Why")
frame.heading(work)
asking.valid(work)
sections = dict(SECTIONS)
if capital.has_investments(work):
    sections["Investments"] = capital.investments
if years.periods_of(work.pack):
    sections["Timing"] = capital.timing
frame.sections(sections, "reason", work)
