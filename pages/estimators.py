from reliability.language import _
from reliability.language.codes import estimator_label
from reliability.questions import Estimators
from reliability.questions.estimators.settings import Settings
from reliability.ui import controls
from reliability.ui.page import Page

page = Page(Estimators)
stock, draw = page.question, page.question.settings.draw
with page.controls():
    page.pin_button()
    if stock.truth and not stock.trials.spans:
        help = _("Simulate new results from the true curve, at the same ages and sample sizes.")
        controls.button(
            _("Draw again"), {Settings.draw: draw + 1}, icon=":material/casino:", help=help
        )
    if stock.truth and draw:
        controls.button(_("Back to the loaded results"), {Settings.draw: 0})
    if not stock.trials.spans:
        controls.age_priors()
    controls.life_prior(stock.oldest, stock.unit)
    controls.confidence()
    controls.choice(
        Settings.band, {code: estimator_label(code) for code in ("BW", "B", "NB", "SB")}
    )
    if controls.toggle(Settings.stated_truth):
        controls.number(Settings.scale, stock.true_scale, stock.unit)
        controls.number(Settings.shape, step=0.1)
page.show()
