import streamlit as st

from reliability.analyses import rare, rare_uses
from reliability.charts import rates as charts
from reliability.tables.rates import COUNTS, COUNTS_TEMPLATE, ESTIMATES, ESTIMATES_TEMPLATE
from reliability.ui import controls, loading, navigation, rate_controls, show, state

title = navigation.begin("rare_events")
main, side = controls.beside()
with main:
    top = st.container()
    view = controls.view(
        ["Distribution", "Sources", "Mission", "New plant", "System", "Data"], "rates view"
    )
    if view == "Data":
        if controls.view([COUNTS.title, ESTIMATES.title], "rates table") == COUNTS.title:
            loading.desk(COUNTS, COUNTS_TEMPLATE, removable=True)
        else:
            loading.desk(ESTIMATES, ESTIMATES_TEMPLATE, removable=True)
datasets = rare.in_use(state.dataset(COUNTS), state.dataset(ESTIMATES))
controls.own_data(title, list(filter(None, datasets)), "rates view")
settings = state.settings().rates

with top, show.problems_here(stop=True):
    evidence = state.cached(rare.gather, *datasets, state.settings().goal.confidence)
    result = rare.pool(evidence, settings)
    show.answer(result.finding)
target, mission, exposure = rare_uses.filled_in(result, settings)
with side:
    rate_controls.for_view(view, result, settings)
    rate_controls.pooling(evidence, settings)

with main, show.problems_here():
    if view == "Distribution":
        figure = st.container()
        exceedance = controls.view(["Density", "Exceedance"], "rates curve") == "Exceedance"
        with figure:
            st.markdown(show.plain(rare_uses.against_target(result.rate, result, settings)))
            show.chart(
                charts.distributions(result.kinds, result.unit, target, exceedance=exceedance),
                "Distribution of the rate",
            )
    elif view == "Sources":
        show.chart(charts.forest(evidence, result), "Each source's rate with its interval")
        st.caption(
            f"A triangle marks no failures. The chart holds at most the {charts.MOST_SOURCES} "
            f"highest rates of each table."
        )
    elif view == "Mission":
        show.answer(rare_uses.safety(result, settings), main=False)
        show.chart(charts.mission(result, mission), "Mission reliability against time")
    elif view == "New plant":
        posterior, finding = rare_uses.new_plant(result, settings)
        show.answer(finding, main=False)
        curves: dict[str, rare.Distribution] = {
            list(result.kinds)[-1]: result.rate,
            "The new plant": posterior,
        }
        show.chart(charts.distributions(curves, result.unit, target), "The new plant's rate")
        show.tables(finding)
    elif view == "System":
        system, finding = rare_uses.system(result, settings)
        show.answer(finding, main=False)
        show.chart(charts.mission(result, mission, system), "The system's mission reliability")
        if finding.tables:
            rate = {"Series system": system.series_rate()}
            show.chart(
                charts.distributions(rate, result.unit, target, exceedance=True),
                "The system's rate",
            )
        show.tables(finding)

name = {"Distribution": rare.DISTRIBUTIONS, "Sources": rare.SOURCES}.get(view)
if name in result.finding.tables:
    show.table(name, result.finding.tables[name])
