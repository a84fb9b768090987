import streamlit as st

from reliability.analyses import ageing, intensity, outlook, rare, shelf, stock
from reliability.report import contents
from reliability.ui import controls, navigation, show, state

dataset = controls.records(navigation.begin("home"), every_temperature=True)
settings, loaded = state.settings(), state.workspace()
top = st.container()

sections = list(dict.fromkeys(entry.section for entry in navigation.PAGES.values()))
for index, column in enumerate(st.columns(3)):
    with column.container(border=True, height="stretch", gap="xsmall"):
        for section in sections[index : index + 1 if index < 2 else None]:
            st.subheader(section, anchor=False)
            for name, entry in navigation.PAGES.items():
                if entry.section == section:
                    navigation.link(name, entry.question)

with top, show.problems_here():
    if ageing.applies(dataset, settings.selection):
        show.answer(
            state.cached(
                ageing.assess, dataset, settings.selection, settings.goal, settings.storage.kelvin
            ).finding
        )
    else:
        chosen = stock.select(dataset, settings.selection)
        show.answer(shelf.assess(chosen, settings, state.cached).finding)
    st.caption(show.plain(stock.describe(dataset).headline))

own = contents.on_loaded_data(loaded)
with show.problems_here():
    if own.get("repairable"):
        result = state.cached(
            intensity.compare,
            loaded.datasets["events"],
            settings.repairable.end,
            settings.repairable.segments,
        )
        key = outlook.chosen_model(result, settings.repairable)
        verdict = state.cached(outlook.now, result, key, settings.goal.confidence).finding
        st.markdown(
            "**Your repairable systems**: " + show.plain(f"{verdict.headline}. {verdict.detail}")
        )
    if own.get("rare_events"):
        tables = rare.in_use(loaded.datasets.get("counts"), loaded.datasets.get("estimates"))
        pooled = rare.pool(
            state.cached(rare.gather, *tables, settings.goal.confidence), settings.rates
        )
        st.markdown(f"**Your rare events**: {show.plain(pooled.finding.headline)}")
