import streamlit as st

from reliability.analyses import accuracy, stock, study_setup
from reliability.analyses.papers import BESIDE_THE_PAPER
from reliability.charts import accuracy as charts
from reliability.simulation.contrasts import FACTORS, ranking, steps
from reliability.simulation.study import run_study
from reliability.ui import controls, jobs, navigation, show, state, study_controls

RUN_AT_ONCE = 3 * 10**6  # a larger study waits for a click

title = navigation.begin("monte_carlo")
choices = st.container()
main, side = controls.beside()
with side:
    name = study_controls.choose_study()
    picker = st.container()
    if name == "custom":
        study_controls.custom()
    with st.expander("More options"):
        more = st.container()
        if name not in BESIDE_THE_PAPER:
            controls.age_priors()

with choices:
    dataset = controls.records(title) if name == "programme" else None
with main, show.problems_here():
    chosen = stock.select(dataset, state.settings().selection) if dataset else None
    with more:
        study_controls.options(study_setup.usual_replications(name))
    study, about = study_setup.build(state.settings(), chosen)
    if name not in BESIDE_THE_PAPER:
        with more:
            controls.life_prior(max(map(max, study.ages)), chosen.unit if chosen else "")
    help = "Run it with: shelfwise study study.json"
    side.download_button(
        "Save the study",
        study.model_dump_json(indent=1),
        "study.json",
        "application/json",
        help=help,
        icon=":material/download:",
        on_click="ignore",
        type="tertiary",
    )
    study_setup.require_interactive(study)
    result = jobs.run("study", run_study, study, at_once=study.size <= RUN_AT_ONCE)
    if not result:
        st.caption(f"{study.datasets:,} simulated datasets. {about}")
        st.stop()

    with picker:
        cell = study_controls.cell(result)
    finding, unit = accuracy.verdict(result, cell, about), chosen.unit if chosen else ""
    show.answer(finding)
    views = ["Mean curves", "Rounds and ages", "Error by age", "Pairs", "All cells"]
    view = controls.view(
        views + ["Beside the paper"] * (name in BESIDE_THE_PAPER), f"study view {name}"
    )
    if view == "Mean curves":
        figure = st.container()
        codes = [code for group in ranking(cell) for code in group]
        spread = (
            st.pills("Show the spread of", codes, default=codes[0], required=True)
            if len(cell.age) > 1
            else ""
        )
        with figure:
            show.chart(charts.mean_curves(cell, unit, spread), "Mean estimates against the truth")
        show.table(accuracy.RANKING, finding.tables[accuracy.RANKING])
    elif view == "Rounds and ages":
        varied = [factor for factor in FACTORS if steps(result, cell, factor)]
        for factor, column in zip(varied, st.columns(len(varied) or 1)):
            with column:
                show.chart(charts.error_against(result, cell, factor), f"SSE against {factor}")
                show.chart(charts.sensitivities(result, cell, factor), f"Sensitivity to {factor}")
        st.caption(
            "Bars on the SSE are two Monte Carlo standard errors."
            if varied
            else "This study has one sample size and one set of ages."
        )
    elif view == "Error by age":
        for measure in "Bias", "Standard deviation", "MSE":
            show.chart(charts.error_by_age(cell, unit, measure), f"{measure} by age")
        show.table(accuracy.BY_AGE, finding.tables[accuracy.BY_AGE])
    elif view == "Pairs":
        show.table(accuracy.PAIRS, finding.tables[accuracy.PAIRS])
    elif view == "All cells":
        show.section(accuracy.overview(result))
    else:
        show.section(BESIDE_THE_PAPER[name](result))
