import streamlit as st

from reliability.language import _
from reliability.questions.common.totals import describe
from reliability.report.contents import suited
from reliability.ui import navigation, page, show, state
from reliability.ui.jobs import PageWork

title = navigation.begin("Shelfwise")
first, *others = suited(state.workspace(), PageWork())
page.name_the_data(first, title, st.container(horizontal=True))
top, columns = (
    st.container(),
    [c.container(border=True, height="stretch", gap="xsmall") for c in st.columns(3)],
)

sections = list(dict.fromkeys(entry.section for entry in navigation.PAGES.values()))
for index, section in enumerate(sections):
    with columns[min(index, 2)]:
        st.subheader(_(section), anchor=False)
        for key, entry in navigation.PAGES.items():
            if entry.section == section:
                navigation.link(key, _(entry.asks))

with top, show.problems_here():
    show.words(first.answer(), main=True)
    st.caption(show.plain(describe(*first.datasets.values()).headline))
for question in others:
    if question.reads != first.reads and not question.is_example:
        with show.problems_here():
            st.markdown(f"**{_(question.title)}**: {show.plain(question.answer().headline)}")
