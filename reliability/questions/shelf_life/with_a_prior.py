"""What the prior and the results say together."""

import pandas as pd

from reliability.language import N_, _
from reliability.language.codes import worded
from reliability.language.figures import amount, chance, given, number, percent, with_unit
from reliability.oneshot.bayes.posterior import posterior_of, prior_alone
from reliability.oneshot.bayes.priors import DefaultPrior
from reliability.questions.common.question import Finding, Findings
from reliability.questions.common.stock import StockQuestion
from reliability.questions.shelf_life import charts

POOLED = N_(
    "These figures are for comparison. Unlike the shelf life, they take all lots to be alike and "
    "have no limit on extrapolation."
)


def with_a_prior(stock: StockQuestion, age: float) -> Findings:
    trials, goal, unit = stock.trials, stock.goal, stock.unit
    before, after = (stock.cached(f, trials, stock.prior) for f in (prior_alone, posterior_of))
    lower, median = after.life(goal.target, goal.confidence), after.life(goal.target)
    headline = _(
        "With this prior: {life} at {level} credibility",
        life=amount(lower, unit, down=True),
        level=percent(goal.confidence),
    )
    meets = chance(float(after.probability_meets(age, goal.target)))
    detail = _(
        "The probability that reliability is at least {target} at age {age} is {chance}.",
        target=percent(goal.target),
        age=given(age, unit),
        chance=meets,
    )
    detail += " " + _("The posterior median is {life}.", life=amount(median, unit))
    warnings = worded({"bayes_ignores_new": {}}) if trials.failed_when_new else []
    figure = charts.prior_and_posterior(stock, before, after, lower, median)
    yield Finding(
        headline,
        detail,
        stock.conflicts() + warnings,
        charts={_("Prior and posterior"): figure},
        caption=charts.edges(goal),
        notes=[*stock.scope(), _(POOLED)],
        figures={_("Chance of meeting the target at {age}", age=given(age, unit)): meets},
    )
    posteriors = {
        _("Posterior of the shelf life"): charts.life_posterior(stock, after, lower),
        _("Joint posterior of scale and shape"): charts.joint_posterior(after, unit),
    }
    yield Finding(charts=posteriors)
    yield _sensitivity(stock)


def _sensitivity(stock: StockQuestion) -> Finding:
    prior, goal, rows = stock.prior, stock.goal, []
    if isinstance(prior, DefaultPrior):
        return Finding(
            _("The default prior states no mean life"),
            _("Choose a prior by mean life or by ranges to see how much an error in it matters."),
        )
    factors = {_("A third shorter"): 2 / 3, _("As stated"): 1, _("A third longer"): 4 / 3}
    for name, factor in factors.items():
        after = stock.cached(posterior_of, stock.trials, prior.stretched(factor))
        rows.append((name, after.life(goal.target, goal.confidence), after.life(goal.target)))
    text = N_("If the prior's life is off by a third, the credible bound runs from {low} to {high}")
    columns = [with_unit(name, stock.unit) for name in (_("Credible bound"), _("Posterior median"))]
    table = pd.DataFrame(rows, columns=[_("Prior's life"), *columns])
    return Finding(
        _(text, low=number(rows[0][1]), high=amount(rows[2][1], stock.unit)),
        _("The whole prior is stretched in time: its spread moves with its mean."),
        tables={_("Sensitivity to the prior"): table},
    )
