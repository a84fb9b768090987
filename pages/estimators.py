import streamlit as st

from reliability.analyses import estimates, stock
from reliability.analyses.finding import percent, round_figure, with_unit
from reliability.charts import oneshot as charts
from reliability.oneshot.estimators import ESTIMATORS
from reliability.ui import controls, navigation, show, state

dataset = controls.records(navigation.begin("estimators"))
settings = state.settings()
chosen = stock.select(dataset, settings.selection)
truth = estimates.truth_of(dataset, chosen, settings.comparison)
draw = settings.comparison.draw
main, side = controls.beside()

with side:
    controls.age_priors()
    controls.life_prior(chosen.oldest, chosen.unit)
    controls.confidence()
    bayesian = {code: ESTIMATORS[code].label for code in ("BW", "B", "NB", "SB")}
    band = st.selectbox(
        "Credible band",
        list(bayesian),
        format_func=bayesian.__getitem__,
        key="band",
        persist_state="session",
        help="The estimator whose interval is shaded.",
    )
    if controls.toggle(
        "State a true curve", "comparison.stated_truth", "Rank the estimators against a Weibull."
    ):
        scale = round_figure(2 * chosen.oldest)
        controls.number(
            with_unit("True scale", chosen.unit),
            "comparison.scale",
            "The age by which 63% fail.",
            scale,
        )
        controls.number("True shape", "comparison.shape", "Above 1 means wear-out.", step=0.1)

with main:
    priors = stock.all_priors(settings.age_priors, settings.life_prior, chosen.oldest)
    result = state.cached(estimates.estimate, chosen, priors, settings.goal.confidence, truth, draw)
    tables, level = result.finding.tables, percent(settings.goal.confidence)
    show.answer(result.finding)
    show.chart(charts.estimators(result, band), "Reliability against age by each estimator")
    st.caption(
        f"Bars are exact {level} intervals of each age's pass rate. Click a name to hide its curve."
    )
    if truth:
        with st.container(horizontal=True):
            help = "Simulate new results from the true curve, at the same ages and sample sizes."
            st.button(
                "Draw again",
                icon=":material/casino:",
                on_click=state.change,
                args=("comparison.draw", draw + 1),
                help=help,
            )
            if draw:
                st.button(
                    "Back to the loaded results", on_click=state.change, args=("comparison.draw", 0)
                )
        show.table(estimates.RANKING, tables[estimates.RANKING])

show.table(estimates.BY_AGE, tables[estimates.BY_AGE])
st.subheader(estimates.TENDENCIES, anchor=False)
st.markdown("\n".join(f"- **{e.label}.** {e.tendency}" for e in ESTIMATORS.values()))
with st.expander(f"{level} intervals: exact for N, credible for the Bayesian estimators"):
    show.table(estimates.INTERVALS, tables[estimates.INTERVALS], heading=False)
