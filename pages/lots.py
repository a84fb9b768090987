import numpy as np

from reliability.language.figures import percent
from reliability.questions import Lots
from reliability.questions.lots.settings import Settings
from reliability.ui import controls
from reliability.ui.page import Page

page = Page(Lots)
lots = page.question
with page.controls():
    rules, spans = lots.standing.rules, controls.spread(lots.oldest / 50, lots.oldest)
    if lots.standing.dated:
        controls.choice(Settings.as_of, disabled=bool(lots.settings.date))
        controls.date(Settings.date)
    else:
        controls.slider(Settings.later, [0, *spans], unit=lots.unit)
    controls.target(page.question)
    controls.slider(
        Settings.restrict_below, np.arange(30, 100) / 100, rules.restrict_below, style=percent
    )
    controls.slider(Settings.issue_within, spans, rules.issue_within, lots.unit)
    with controls.more_options():
        controls.slider(Settings.test_interval, spans, rules.test_interval, lots.unit)
        controls.extrapolation()
        controls.confidence()
page.show(slow=True)
