"""A history drawn from a known intensity, and refitted."""

import numpy as np
import pandas as pd

from reliability.language import N_, Words, _
from reliability.language.codes import MODEL_NAMES
from reliability.language.figures import significant
from reliability.questions.common.question import Finding, Work
from reliability.questions.repairable import charts
from reliability.questions.repairable.models import not_fitted
from reliability.questions.repairable.settings import SimulatedSystem
from reliability.repairable.comparison import Comparison
from reliability.repairable.fitting import Segments, fit_model
from reliability.repairable.models import MODELS
from reliability.repairable.simulate import curve_of, draw_history, starting_values
from reliability.workspace.settings import Setting

_ROLES = Words(
    decay="How fast the intensity dies away.",
    trend="Above 1 the intensity rises; below 1 it falls.",
    hump="Above 1 the intensity rises before it falls.",
    bend="The time around which growth turns logarithmic.",
    first_shape="The shape up to the change point.",
    second_shape="The shape after the change point.",
    rise="The rise up to the change point; above 1.",
    slope="The change in log intensity per unit of time.",
    change="The change point.",
)


def parameters(chosen: SimulatedSystem, result: Comparison) -> dict[Setting, float]:
    """A setting for each parameter of the true model, with its value."""
    model, values = MODELS[chosen.model], {}
    roles = {parameter.name: parameter.role for parameter in model.parameters}
    end = chosen.end or result.history.span
    for name, start in starting_values(model, result.curves.get(model.key), end).items():
        help = _ROLES.english[roles.get(name, "change")]
        values[Setting(SimulatedSystem, "values", name, help, name)] = chosen.values.get(
            name, start
        )
    return values


def simulated(chosen: SimulatedSystem, result: Comparison, unit: str, work: Work) -> Finding:
    model, values = MODELS[chosen.model], list(parameters(chosen, result).values())
    truth = curve_of(model, values, chosen.end or result.history.span, chosen.expected)
    history = draw_history(truth, chosen.systems, rng=chosen.draw)
    fit = work.cached(fit_model, model, history, Segments())
    rows = [
        (name, significant(value), significant(fit.params.get(name, np.nan)))
        for name, value in truth.params.items()
    ]
    table = pd.DataFrame(rows, columns=[_("Parameter"), _("True"), _("Fitted value")])
    text = N_("Simulated: {count:,} failure(s) from {model}")
    return Finding(
        _(text, count=history.failures, model=MODEL_NAMES[model.key]),
        _(
            "Draw {draw}, refitted with the same model. These are not the loaded data.",
            draw=chosen.draw,
        ),
        not_fitted(fit),
        {_("True and fitted parameters"): table},
        {_("Estimated against true intensity"): charts.against_truth(truth, history, fit, unit)},
    )
