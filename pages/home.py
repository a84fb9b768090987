import streamlit as st

from reliability.analyses import shelf, stock
from reliability.ui import controls, navigation, show, state

dataset = controls.records(navigation.begin("home"))
settings = state.settings()
top = st.container()

sections = list(dict.fromkeys(entry.section for entry in navigation.PAGES.values()))
for section, column in zip(sections, st.columns(len(sections))):
    with column.container(border=True, height="stretch", gap="xsmall"):
        st.subheader(section, anchor=False)
        for name, entry in navigation.PAGES.items():
            if entry.section == section:
                navigation.link(name, entry.question)

with top:
    chosen = stock.select(dataset, settings.selection)
    prior = shelf.prior_in_use(settings.bound, settings.life_prior, chosen)
    show.answer(state.cached(shelf.assess, chosen, settings.goal, settings.bound, prior).finding)
    st.caption(show.plain(stock.describe(dataset).headline))
