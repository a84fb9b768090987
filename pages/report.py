from functools import partial

import streamlit as st

from reliability.analyses.finding import Finding, counted
from reliability.errors import InputError
from reliability.report import contents, document, workspace
from reliability.ui import controls, jobs, loading, navigation, show, state

navigation.begin("report")
current = state.workspace()
keys, suited = contents.chosen(current), contents.on_loaded_data(current)
names = {
    key: title + " (example)" * (suited.get(key) is False)
    for key, (title, _) in contents.ANALYSES.items()
}
main, side = st.columns([3, 2], gap="large")

with main, show.problems_here():
    show.answer(
        Finding(
            f"A report in {counted(len(keys), 'part')}",
            "One HTML file that opens offline and prints to A4, with the decisions first.",
        )
    )
    tied = state.bound("report.analyses", tuple(keys))
    st.session_state[tied["key"]] = list(tied.pop("value"))
    st.pills(
        "Analyses",
        names,
        selection_mode="multi",
        wrap=True,
        format_func=names.__getitem__,
        help="Each uses the settings of its page.",
        **tied,
    )
    controls.text("Title", "report.title", "At the head of the report.")
    # A new title needs no new analysis.
    subject = workspace.Workspace(current.datasets, current.settings.changed("report.title", ""))
    if sections := jobs.run("analyses", contents.build, subject, keys):
        with st.container(horizontal=True):
            for label, write, name in (
                ("Download the report", document.html, "shelfwise_report.html"),
                ("Download the tables (xlsx)", document.workbook, "shelfwise_tables.xlsx"),
            ):
                st.download_button(
                    label,
                    partial(write, current.settings.report.title, sections),
                    name,
                    type="primary" if write is document.html else "secondary",
                    icon=":material/download:",
                    on_click="ignore",
                )
        for title, section in sections.items():
            mark = " :orange-badge[Example]" * section.is_example
            lines = [
                section.findings[0].headline,
                *section.findings[0].warnings * (not section.methods),
            ]
            st.markdown(f"**{title}:**{mark} {show.plain('. '.join(lines))}")


def open_workspace() -> None:
    st.session_state["workspace outcome"] = None
    if file := st.session_state["workspace file"]:
        try:
            loading.restore(workspace.load(file.getvalue()))
            st.session_state["workspace outcome"] = f"Opened {file.name}."
        except InputError as error:
            st.session_state["workspace outcome"] = error


with side.container(border=True):
    st.subheader("Workspace", anchor=False)
    st.markdown("All data and settings in one file. Closing or reloading this tab forgets them.")
    st.download_button(
        "Save the workspace",
        partial(workspace.save, current),
        "shelfwise_workspace.json",
        "application/json",
        icon=":material/save:",
        on_click="ignore",
    )
    file = st.file_uploader(
        "Open a workspace",
        "json",
        key="workspace file",
        on_change=open_workspace,
        help="Replaces the data and settings in use.",
    )
    if file and isinstance(outcome := st.session_state.get("workspace outcome"), InputError):
        show.problems(outcome, "The workspace was not opened. Nothing has changed.")
    elif file and outcome:
        st.success(show.plain(outcome), icon=":material/check:")
