import streamlit as st

from reliability.language import _
from reliability.language.codes import MODEL_NAMES
from reliability.questions import Repairable
from reliability.questions.repairable.groups import Fleets
from reliability.questions.repairable.settings import Settings, SimulatedSystem
from reliability.questions.repairable.simulation import parameters
from reliability.ui import controls
from reliability.ui.page import Page

page = Page(Repairable)
fleet, unit = page.question, page.question.dataset.unit
with page.controls():
    upper = st.container()
    with controls.more_options():
        if "event" in fleet.dataset.frame or fleet.settings.end:
            controls.number(Settings.end, unit=unit, placeholder=_("From the data"))
        controls.number(Settings.least_failures, min_value=1)
        controls.number(Settings.change_point, unit=unit, placeholder=_("Free"))
        controls.number(Settings.refits, min_value=0, step=1000)
        controls.number(Settings.seed, min_value=0)
    span, simulated = fleet.history.span, fleet.workspace[SimulatedSystem]
    fleet.tests  # noqa: B018  (draws its progress here)
    with upper:
        if page.view == fleet.simulate:
            controls.choice(SimulatedSystem.model, resets=[SimulatedSystem.values])
            for setting, value in parameters(simulated, fleet.result).items():
                controls.number(setting, value, step=abs(value) / 10 or 0.1)
            controls.number(SimulatedSystem.expected, step=10.0)
            controls.number(SimulatedSystem.end, span, unit)
            controls.number(SimulatedSystem.systems, min_value=1)
            again = {SimulatedSystem.draw: simulated.draw + 1}
            controls.button(_("Draw again"), again, icon=":material/casino:")
        elif page.view == fleet.compared:
            controls.compare_by(Fleets(fleet))
        else:
            names = {key: MODEL_NAMES[key] for key in fleet.result.curves}
            controls.choice(Settings.model, {"": _("All, weighted")} | names)
            times = controls.spread(span / 1000, 2 * span)
            controls.slider(Settings.period, times, fleet.period, unit)
            if page.view == fleet.answers:
                controls.slider(Settings.mission, times, fleet.mission, unit)
            controls.confidence()
page.show(by_view=page.view in (fleet.simulate, fleet.compared))
