import numpy as np
import streamlit as st

from reliability.analyses import lot_advice
from reliability.analyses.finding import percent, with_unit
from reliability.charts import decisions as charts
from reliability.ui import controls, navigation, show, state

dataset = controls.records(navigation.begin("lots"))
settings = state.settings()
model = state.cached(lot_advice.fit, dataset, settings.selection)
advice = lot_advice.advise(model, settings.goal, settings.lots)
floor, soon, interval = lot_advice.thresholds(model, settings.goal, settings.lots)
main, side = controls.beside()

with side:
    spans = controls.spread(model.records["last"].max() / 50, model.records["last"].max())
    if model.dated:
        controls.date("As of", "lots.date", "Leave blank for each lot's latest tested age.")
    else:
        help = "For a calendar date, the data need the dates of manufacture and a unit of time."
        controls.slider(
            with_unit("After the last test", model.unit), "lots.later", [0, *spans], help
        )
    controls.target()
    help = "A lot whose estimated reliability is lower is restricted."
    controls.slider(
        "Restrict below",
        "lots.restrict_below",
        np.arange(30, 100) / 100,
        help,
        floor,
        format_func=percent,
    )
    help = "A lot with less life remaining is issued first."
    controls.slider(
        with_unit("Issue first within", model.unit), "lots.issue_within", spans, help, soon
    )
    with st.expander("More options"):
        help = "The longest that a lot may go untested."
        controls.slider(
            with_unit("Test interval", model.unit), "lots.test_interval", spans, help, interval
        )
        controls.confidence()

with main:
    show.answer(advice.finding)
    show.chart(charts.lots(advice, settings.goal), "Each lot's reliability and lower bound")
    worst = f" These are the worst {charts.MOST_LOTS} lots." * (len(advice.lots) > charts.MOST_LOTS)
    st.caption(f"Each bar reaches down to the lower bound.{worst}")
show.table(lot_advice.TABLE, advice.finding.tables[lot_advice.TABLE])
st.caption("Life left is the time until the lower bound falls to the target.")
