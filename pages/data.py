import streamlit as st

from reliability.analyses import stock
from reliability.tables.passfail import PASS_FAIL, TEMPLATE
from reliability.ui import loading, navigation, show, state

title = navigation.begin("data")
top = st.container()
loading.desk(PASS_FAIL, TEMPLATE)

if dataset := state.dataset(PASS_FAIL):
    with title:
        st.markdown(show.source(dataset), width="content")
        navigation.link("estimators", "See the estimates")
        navigation.link("shelf_life", "See the shelf life")
    with top:
        show.answer(stock.describe(dataset))
