import streamlit as st

from reliability.analyses import plans, stock
from reliability.analyses.finding import percent
from reliability.charts import decisions as charts
from reliability.oneshot.priors import DEFAULT_PRIOR
from reliability.ui import controls, navigation, show, state

title, choices = navigation.begin("test_plan"), st.container()
settings = state.settings()
plan, goal = settings.plan, settings.goal
main, side = controls.beside()
with main:
    top = st.container()
    view = controls.view(["Best plan", "Rounds needed", "Demonstration test"], "plan view")

chosen = None
if view != "Demonstration test" and plan.belief == "posterior":
    with choices:
        chosen = stock.select(controls.records(title), settings.selection)

with side:
    if view == "Demonstration test":
        controls.number(
            "Failures allowed", "plan.failures", "The most that still pass the test.", min_value=0
        )
        controls.target()
        controls.confidence()
    else:
        if view == "Best plan":
            controls.number(
                "Budget of rounds", "plan.rounds", "To be fired in all.", min_value=2, step=10
            )
        else:
            help = "How far below the estimate the lower bound may lie."
            controls.slider(
                "Bound within", "plan.margin", controls.spread(0.01, 0.5), help, format_func=percent
            )
        help = "Such as '1 to 20', '2 to 20 by 2' or '5, 8, 12'."
        controls.text(
            "Ages available", "plan.ages", help, placeholder=plans.ages_text(plan, chosen)
        )
        beliefs = {"stated": "As I state it", "posterior": "From the loaded data"}
        controls.choice(
            "Belief about the life",
            "plan.belief",
            beliefs,
            "Loaded rounds also count towards the precision.",
        )
        if not chosen:
            factors = [1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.75, 2, 2.5, 3]
            controls.number("Scale", "plan.scale", "The age by which you expect 63% to fail.")
            controls.number("Shape", "plan.shape", "Above 1 means wear-out.", step=0.1)
            for name in "scale", "shape":
                help = f"You are 90% sure that the {name} is within this factor, either way."
                controls.slider(
                    f"{name.capitalize()} within a factor", f"plan.{name}_factor", factors, help
                )
        if view == "Best plan":
            controls.text(
                "My plan",
                "plan.own",
                "One line for each age: the age, then its rounds.",
                lines=True,
                placeholder="10, 100\n20, 100",
            )
        with st.expander("More options"):
            controls.target()
            controls.confidence()
            if chosen:
                controls.life_prior(chosen.oldest, chosen.unit)

with main, show.problems_here():
    belief = stock.weibull_prior(settings.life_prior, chosen.oldest) if chosen else DEFAULT_PRIOR
    if view == "Best plan":
        result = state.cached(plans.compare, plan, goal, chosen, belief)
        finding = result.finding
        show.chart(charts.rounds(result), "Rounds to fire at each age")
    elif view == "Rounds needed":
        finding = state.cached(plans.rounds_needed, plan, goal, chosen, belief)
    else:
        rounds, finding = plans.demonstration(goal, plan.failures)
        show.chart(
            charts.operating_curve(rounds, plan.failures, goal), "The test's operating curve"
        )
    with top:
        show.answer(finding)
    show.tables(finding)
