from reliability import examples
from reliability.language import _
from reliability.questions import AcceleratedAgeing
from reliability.questions.accelerated_ageing.settings import Settings
from reliability.ui import controls, state
from reliability.ui.page import Page

loaded = AcceleratedAgeing(state.workspace()).dataset
stand_in = None if "temp_k" in loaded.frame else examples.load(examples.OVENS)
page = Page(AcceleratedAgeing, stand_in)
with page.controls():
    controls.number(Settings.celsius, placeholder=_("Coolest tested"))
    controls.target()
    controls.confidence()
    with controls.more_options():
        controls.extrapolation()
if stand_in and loaded.origin == "own":
    text = _("Your data have no temperature column, so this page shows a simulated example.")
    page.top.info(text, icon=":material/info:")
page.show()
