"""The Why page."""

from pages.ui import frame
from pages.ui.questions import asking, why

SECTIONS = {
    "Marginal values": why.marginal_values,
    "Margins": why.margins,
    "Why not": why.why_not,
    "Next best": why.next_best,
}

work = frame.begin("Why")
frame.heading(work)
asking.valid(work)
frame.sections(SECTIONS, "reason", work)
