import streamlit as st

from reliability.analyses import intensity, outlook
from reliability.analyses.finding import with_unit
from reliability.charts import repairable as charts
from reliability.repairable.models import MODELS
from reliability.tables.events import EVENTS, TEMPLATE
from reliability.ui import controls, jobs, loading, navigation, repairable_controls, show, state

title = navigation.begin("repairable")
main, side = controls.beside()
with main:
    top = st.container()
    view = controls.view(
        ["Cumulative", "Intensity", "Answers", "Models", "Checks", "Simulate", "Data"],
        "repairable view",
    )
    if view == "Data":
        loading.desk(EVENTS, TEMPLATE)
dataset = state.dataset(EVENTS)
assert dataset
controls.own_data(title, [dataset], "repairable view")
settings, confidence = state.settings().repairable, state.settings().goal.confidence
with side:
    upper = st.container()
    repairable_controls.fitting(dataset)

with top, show.problems_here(stop=True):
    result = state.cached(intensity.compare, dataset, settings.end, settings.segments)
key = outlook.chosen_model(result, settings)
period, mission = outlook.lengths(result.history, settings)
with upper:
    if view == "Simulate":
        values = repairable_controls.simulation(result)
    else:
        if result.usable:
            names = {"": "All, weighted"} | {name: MODELS[name].name for name in result.usable}
            help = "Gives the answers. Weighting all by their fit allows for the choice of model."
            controls.choice("Model", "repairable.model", names, help)
        ages = controls.spread(result.history.span / 1000, 2 * result.history.span)
        controls.slider(
            with_unit("Coming period", result.unit),
            "repairable.period",
            ages,
            "How far ahead to predict failures.",
            period,
        )
        if view == "Answers":
            controls.slider(
                with_unit("Mission", result.unit),
                "repairable.mission",
                ages,
                "The length of a run that must have no failure.",
                mission,
            )
        controls.confidence()

with side:
    tests = (
        jobs.run(
            "tests of fit",
            intensity.test_fits,
            result,
            settings.refits,
            state.settings().simulation.seed,
            patience=0.02,
        )
        or {}
    )
finding = state.cached(intensity.verdict, result, tests)
now = state.cached(outlook.now, result, key, confidence)
with top:
    show.answer(outlook.with_checks(result, now, tests))

with main, show.problems_here():
    if view == "Cumulative":
        show.chart(
            charts.cumulative(result, key, period, confidence),
            "Cumulative failures and fitted models",
        )
        st.caption("Click a model's name to show or hide its curve.")
    elif view == "Intensity":
        show.chart(
            charts.intensity(result, key, period), "Fitted intensities over the observed rate"
        )
        show.table(intensity.RATES, finding.tables[intensity.RATES])
    elif view == "Answers":
        show.section(state.cached(outlook.answers, result, now, period, mission, confidence))
        for name, table in now.finding.tables.items():
            show.table(name, table)
    elif view == "Checks":
        for name, figure in (
            ("Residuals", charts.residuals(result, key)),
            ("Duane plot", charts.duane(result)),
            ("Profile likelihood of the change point", charts.change_points(result)),
        ):
            if figure:
                st.subheader(name, anchor=False)
                show.chart(figure, name)
        show.table(intensity.TRENDS, finding.tables[intensity.TRENDS])
    elif view == "Simulate":
        chosen = state.settings().simulated_system
        truth, history, fit, simulated = state.cached(
            outlook.simulation, chosen, values, chosen.end or result.history.span
        )
        show.answer(simulated, main=False)
        show.chart(
            charts.against_truth(truth, history, fit, result.unit),
            "Estimated against true intensity",
        )
        show.tables(simulated)

if view == "Models":
    with main:
        show.answer(finding, main=False)
    show.table(intensity.COMPARISON, finding.tables[intensity.COMPARISON], heading=False)
    st.caption(
        f"Lower AICc is better. A p-value below 0.05 speaks against a model; each comes from "
        f"{settings.refits:,} refitted simulations. "
        "The MSE compares the intensity with the observed rate in the bins listed under Intensity. "
        "S-PLP and LIP is a rising power law, then a logistic decline."
    )
    show.table(intensity.PARAMETERS, finding.tables[intensity.PARAMETERS])
