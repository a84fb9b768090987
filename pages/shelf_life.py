from reliability.language import _
from reliability.questions import ShelfLife
from reliability.questions.shelf_life import modes
from reliability.questions.shelf_life.settings import Settings
from reliability.ui import controls, navigation
from reliability.ui.page import Page

page = Page(ShelfLife)
stock = page.question
with page.controls():
    if page.view == stock.with_a_prior:
        page.pin_button()
    controls.target(page.question)
    controls.confidence()
    if page.view in (stock.with_a_prior, stock.methods) or stock.settings.method == "posterior":
        controls.life_prior(stock.oldest, stock.unit)
    if page.view == stock.with_a_prior:
        ages = controls.spread(stock.oldest / 20, stock.oldest * 5)
        controls.slider(Settings.keep_until, ages, stock.oldest, stock.unit)
    names = modes.labels(stock)
    if page.view == stock.failure_modes and names:
        controls.choice(Settings.cured, names)
    with controls.more_options():
        controls.extrapolation()
        controls.choice(Settings.method)
        controls.toggle(Settings.initial_duds)
page.show(
    by_view=page.view == stock.with_a_prior or (page.view == stock.failure_modes and bool(names)),
    slow=page.view == stock.curve,
)
if stock.heated:
    with page.top:
        navigation.link("accelerated_ageing", _("Use all the temperatures together"))
