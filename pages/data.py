import streamlit as st

from reliability.analyses import stock
from reliability.tables.passfail import PASS_FAIL, TEMPLATE
from reliability.ui import loading, navigation, show, state

title = navigation.begin("data")
top = st.container()
loading.sources(PASS_FAIL, TEMPLATE)
left, right = st.columns([3, 2])
with left:
    st.subheader("The table in use", anchor=False, help="Edit a cell, or add a row at the bottom.")
    loading.grid(PASS_FAIL, TEMPLATE)
with right:
    loading.how_it_was_read(PASS_FAIL)

if dataset := state.dataset(PASS_FAIL):
    with title:
        st.markdown(show.source(dataset), width="content")
        navigation.link("estimators", "See the estimates")
        navigation.link("shelf_life", "See the shelf life")
    with top:
        show.answer(stock.describe(dataset))
