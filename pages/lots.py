import numpy as np
import streamlit as st

from reliability.analyses import lot_advice
from reliability.analyses.finding import percent, with_unit
from reliability.charts import decisions as charts
from reliability.ui import controls, navigation, show, state

dataset = controls.records(navigation.begin("lots"))
settings = state.settings()
model, advice = lot_advice.answer(dataset, settings, state.cached)
floor, soon, interval = lot_advice.thresholds(model, settings.goal, settings.lots)
main, side = controls.beside()

with side:
    spans = controls.spread(model.records["last"].max() / 50, model.records["last"].max())
    if model.dated:
        controls.choice(
            "Advice for",
            "lots.as_of",
            {"today": "Today", "last_test": "Each lot's last test"},
            "Lots have aged since their last test.",
            disabled=bool(settings.lots.date),
        )
        controls.date("Or on this date", "lots.date", "Clear it to use the choice above.")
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
        controls.extrapolation()
        controls.confidence()

with main:
    show.answer(advice.finding)
    show.chart(charts.lots(advice, settings.goal), "Each lot's reliability and lower bound")
    worst = f" These are the worst {charts.MOST_LOTS} lots." * (len(advice.lots) > charts.MOST_LOTS)
    st.caption(f"Each bar reaches down to the lower bound.{worst}")
show.table(lot_advice.TABLE, advice.finding.tables[lot_advice.TABLE])
st.caption(
    "Life left is the time until the lower bound falls to the target, or until the limit on "
    "extrapolation. Own bound is from the lot's own rounds alone."
)
