import streamlit as st

from reliability.language import _
from reliability.language.figures import given
from reliability.questions import MonteCarlo
from reliability.questions.monte_carlo.settings import PARAMETERS, CustomStudy, Settings
from reliability.ui import controls, priors, show
from reliability.ui.page import Page

CELL = {Settings.case: "case", Settings.ages: "ages", Settings.tested: "tested"}

page = Page(MonteCarlo)
study = page.question
with page.controls():
    name = controls.choice(Settings.study, resets=[*CELL, Settings.replications])
    picker = st.container()
    if name == "custom":
        kind = controls.choice(CustomStudy.truth)
        for setting in PARAMETERS[kind]:
            if kind == "table":
                controls.text(setting, lines=True)
            else:
                controls.number(setting, step=0.01 if kind == "line" else 0.1)
        controls.text(CustomStudy.ages, lines=True)
        controls.text(CustomStudy.tested)
        controls.choice(CustomStudy.trend)
    with controls.more_options():
        if not study.from_a_paper:
            priors.by_age()
            priors.of_life(study)
        controls.number(Settings.replications, study.study.replications, step=1000, min_value=10)
        controls.number(Settings.seed, min_value=0)
    help = _("Run it with: shelfwise study study.json")
    show.download(_("Save the study"), "study.json", study.study.model_dump_json, help=help)
    study.require_small_enough()
    with page.top:
        if not study.outcome:
            count = _("{count:,} simulated datasets.", count=study.study.datasets)
            st.caption(" ".join([count, *study.about()]))
            st.stop()
    with picker:
        for level, field in CELL.items():
            levels = [getattr(cell, field) for cell in study.result.cells]
            if len(set(levels)) > 1:
                controls.choice(level, {v: v if field == "case" else given(v) for v in levels})
        if page.view == study.mean_curves and len(study.cell.age) > 1:
            controls.choice(Settings.spread_of, dict(zip(study.best_first, study.best_first)))
page.show()
