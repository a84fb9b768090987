import streamlit as st

from reliability.analyses import ageing, belief, shelf, stock
from reliability.analyses.finding import percent, with_unit
from reliability.charts import oneshot as charts
from reliability.oneshot.shelf import METHODS
from reliability.ui import controls, navigation, show, state

dataset = controls.records(navigation.begin("shelf_life"))
settings = state.settings()
goal, chosen = settings.goal, stock.select(dataset, settings.selection)
main, side = controls.beside()

with main:
    top = st.container()
    view = controls.view(
        ["Curve", "With a prior", "Probability plot", "Distributions", "Methods"], "life view"
    )

with side:
    controls.target()
    controls.confidence()
    if view in ("With a prior", "Methods") or settings.bound.method == "posterior":
        controls.life_prior(chosen.oldest, chosen.unit)
    if view == "With a prior":
        ages = controls.spread(chosen.oldest / 20, chosen.oldest * 5)
        help = "Gives the probability that the stock meets the target at this age."
        controls.slider(
            with_unit("Keep until age", chosen.unit), "outlook.age", ages, help, chosen.oldest
        )
    with st.expander("More options"):
        controls.extrapolation()
        controls.choice(
            "Lower bound", "bound.method", METHODS, "Only the first holds on small samples."
        )
        controls.toggle("Duds when new", "bound.initial_duds", "Let reliability start below 1.")

result = shelf.assess(chosen, settings, state.cached)
prior = stock.weibull_prior(settings.life_prior, chosen.oldest)
with top:
    show.answer(result.finding)
    if ageing.applies(dataset, settings.selection):
        navigation.link("accelerated_ageing", "Use all the temperatures together")

edges = f"Each edge of a band or bar is a one-sided {percent(goal.confidence)} limit."
with main:
    if view == "Curve":
        figure = state.cached(charts.life_curve, chosen, goal, result)
        show.chart(figure, "Reliability against age, with the shelf life")
        st.caption(f"{edges} The lower edge meets the target at the bound.")
    elif view == "With a prior":
        updated = state.cached(belief.update, chosen, goal, prior, settings.outlook.age)
        show.answer(updated.finding, main=False)
        show.chart(
            charts.prior_and_posterior(chosen, goal, updated), "Prior and posterior reliability"
        )
        st.caption(edges)
    elif view == "Probability plot":
        show.chart(charts.weibull_paper(chosen, result), "Weibull probability plot")
        show.section(shelf.least_squares(chosen))
    elif view == "Methods":
        show.section(state.cached(shelf.bounds_by_method, chosen, goal, settings.bound, prior))

if view == "With a prior":
    left, right = st.columns(2)
    with left:
        st.subheader("Posterior of the shelf life", anchor=False)
        show.chart(charts.life_posterior(chosen, goal, updated), "Posterior of the shelf life")
    with right:
        st.subheader("Joint posterior of scale and shape", anchor=False)
        show.chart(charts.joint_posterior(chosen, updated), "Joint posterior of scale and shape")
    show.section(state.cached(belief.sensitivity, chosen, goal, prior))
elif view == "Distributions":
    show.section(state.cached(shelf.distributions, chosen, goal))
