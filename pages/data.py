import streamlit as st

from reliability.language import _
from reliability.questions.common.stock import describe
from reliability.tables.passfail import PASS_FAIL
from reliability.ui import loading, navigation, show, state

title, top = navigation.begin("Data"), st.container()
loading.desk(PASS_FAIL)
if dataset := state.dataset(PASS_FAIL):
    with title:
        st.markdown(show.source(dataset), width="content")
        navigation.link("estimators", _("See the estimates"))
        navigation.link("shelf_life", _("See the shelf life"))
    with top:
        show.words(describe(dataset), main=True)
