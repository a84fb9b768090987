"""Every view of every page with every slider at both ends, without a browser."""

import pytest
from streamlit.testing.v1 import AppTest

from reliability.analyses.settings import Settings
from reliability.ui.navigation import PAGES
from tests.samples import ROOT

QUICK = Settings(
    life_prior={"kind": "mean_life"}, repairable={"refits": 0}, simulation={"replications": 20}
)


def checked(app):
    while app.run().get("progress"):
        pass
    assert not app.exception and not app.error, [e.value for e in app.error]
    assert app.header
    words = " ".join(e.value for e in [*app.header, *app.subheader, *app.markdown]).split()
    assert not {"nan", "inf"} & set(words)
    return app


def exercise(name, settings=QUICK, datasets=None):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    app.session_state["settings"], app.session_state["datasets"] = settings, dict(datasets or {})
    app.switch_page(f"pages/{name}.py") if name != "home" else None
    checked(app)
    views = app.segmented_control[0].options if app.segmented_control else [None]
    done = set()
    for view in views:
        if view:
            checked(app.segmented_control[0].set_value(view).root)
        for key in {slider.key for slider in app.select_slider} - done:
            done.add(key)
            start = app.select_slider(key).value
            for end in 0, -1:
                value = app.select_slider(key).options[end]
                value = float(value.split()[0].replace(",", "").rstrip("%")) / (
                    100 if "%" in value else 1
                )
                checked(app.select_slider(key).set_value(round(value, 12)).root)
            checked(app.select_slider(key).set_value(start).root)


@pytest.mark.parametrize("name", ["home", *PAGES])
def test_no_setting_at_its_end_breaks_a_page(name):
    exercise(name)
