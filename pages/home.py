import streamlit as st

from reliability.language import _
from reliability.questions.common.totals import describe
from reliability.report.contents import suited
from reliability.ui import navigation, page, show, state
from reliability.ui.jobs import PageWork

title = navigation.begin("Shelfwise")
questions = suited(state.workspace(), PageWork())
questions = [question for question in questions if not question.is_example] or questions
if questions:
    page.name_the_data(questions[0], title, st.container(horizontal=True))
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

for first in questions[:1]:
    with top, show.problems_here():
        show.words(first.answer(), main=True)
        st.caption(show.plain(". ".join(describe(d).headline for d in first.datasets.values())))
for question in questions[1:]:
    if question.reads != questions[0].reads and not question.is_example:
        with show.problems_here():
            st.markdown(f"**{_(question.title)}**: {show.plain(question.answer().headline)}")
