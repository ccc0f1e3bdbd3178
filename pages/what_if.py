"""The What if page."""

from pages.ui import frame, moved
from pages.ui.questions import asking, what_if

SECTIONS = {
    "Compare": what_if.compare,
    "Worth of sorting": what_if.study,
    "Sweep": what_if.sweep,
    "What matters most": what_if.tornado,
}

work = frame.begin("What if")
frame.heading(work)
asking.valid(work)
frame.what_if(work)
frame.sections(SECTIONS, "question", moved.applied(work))
