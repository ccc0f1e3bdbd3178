"""The Today page."""

from pages.ui import frame
from pages.ui.questions import today

SECTIONS = {
    "Steps to the best plan": today.steps,
    "The mill as run": today.as_run,
    "Last year's volumes": today.volumes,
}

work = frame.begin("Today", levers=False)
frame.heading(work)
frame.sections(SECTIONS, "view", work)
