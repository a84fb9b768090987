import streamlit as st

from reliability import examples
from reliability.analyses import ageing
from reliability.charts import decisions as charts
from reliability.tables.passfail import PASS_FAIL
from reliability.ui import controls, navigation, show, state

title, settings, loaded = (
    navigation.begin("accelerated_ageing"),
    state.settings(),
    state.dataset(PASS_FAIL),
)
assert loaded
stand_in = None if "temp_k" in loaded.frame else examples.load(examples.OVENS)
dataset = controls.records(title, every_temperature=True, instead=stand_in)
main, side = controls.beside()

with side:
    help = "The temperature at which the stock is kept. Blank takes the coolest tested."
    controls.number(
        "Storage temperature (°C)", "storage.celsius", help, placeholder="Coolest tested"
    )
    controls.target()
    controls.confidence()
    with st.expander("More options"):
        controls.extrapolation()

with main, show.problems_here():
    if stand_in and loaded.origin == "own":
        st.info(
            "Your data have no temperature column, so this page shows a simulated example.",
            icon=":material/info:",
        )
    result = state.cached(
        ageing.assess, dataset, settings.selection, settings.goal, settings.storage.kelvin
    )
    show.answer(result.finding)
    views = ["At each temperature"] + ["At the storage temperature"] * (result.life.status == "ok")
    if controls.view(views, f"ageing view {len(views)}") == views[0]:
        show.chart(
            charts.by_temperature(result, settings.goal), "Results and fit at each temperature"
        )
    else:
        show.chart(
            state.cached(charts.at_storage, result, settings.goal),
            "Reliability at the storage temperature",
        )
    show.table(ageing.FACTORS, result.finding.tables[ageing.FACTORS])
