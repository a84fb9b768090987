"""What does a fitted intensity say about now, and about the time to come?"""

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from reliability.analyses.finding import (
    Finding,
    amount,
    counted,
    duration,
    number,
    per,
    percent,
    round_figure,
    significant,
    survival,
    with_unit,
)
from reliability.analyses.intensity import Comparison
from reliability.analyses.settings import Repairable, SimulatedSystem
from reliability.repairable import forecast, observed
from reliability.repairable.fitting import Curve, IntensityFit, Segments, fit_model, found
from reliability.repairable.history import History
from reliability.repairable.models import MODELS
from reliability.repairable.simulate import curve_of, draw_history

ANSWERS = "Answers"


def chosen_model(result: Comparison, settings: Repairable) -> str | None:
    return settings.model if settings.model in result.usable else next(iter(result.usable), None)


def lengths(history: History, settings: Repairable) -> tuple[float, float]:
    """The coming period and the mission: the user's, or shares of the time observed."""
    return settings.period or round_figure(history.span / 5), settings.mission or round_figure(
        history.span / 100
    )


def answers(
    result: Comparison, key: str | None, period: float, mission: float, confidence: float
) -> Finding:
    history, unit = result.history, result.unit
    if key is None:
        most = gammaincinv(1, confidence) / np.sum(history.end - history.start)
        return Finding(
            f"MTBF is at least {amount(1 / most, unit, down=True)} "
            f"({percent(confidence)} confidence)",
            f"If the rate is constant, it is at most {number(most)} {per(unit)}.",
        )
    fit = found(result.fits[key])
    now = forecast.current_intensity(history, fit, confidence)
    coming = forecast.coming_failures(history, fit, period, confidence)
    success = forecast.mission_success(history, fit, mission, confidence)
    with np.errstate(divide="ignore", over="ignore"):
        mtbf = forecast.Interval(*np.reciprocal([now.estimate, now.upper, now.lower]))
    who = f"each of the {len(history.last):,} systems" if len(history.last) > 1 else "the system"
    rows = {
        f"Intensity now ({per(unit)})": now,
        with_unit("MTBF now", unit): mtbf,
        f"Failures if {who} runs {duration(period, unit)} more": coming,
        f"Chance of no failure in a mission of {duration(mission, unit)}": success,
    }
    level = percent(confidence)
    table = pd.DataFrame(
        [(name, *map(_figure, (r.estimate, r.lower, r.upper))) for name, r in rows.items()],
        columns=["Quantity", "Estimate", f"{level} interval, from", "to"],
    )
    others = pd.DataFrame(
        [(MODELS[k].name, *_plain_answers(history, result.fits[k], period)) for k in result.usable],
        columns=[
            "Model",
            with_unit("MTBF now", unit),
            "Failures in the coming period",
            with_unit("Peak", unit),
        ],
    )
    warnings = ["The period reaches far beyond the time observed."] * (period > history.span / 2)
    close = [_plain_answers(history, result.fits[k], period)[1] for k in result.equally_good]
    if max(close) > 2 * min(close):
        warnings.append(
            f"Models that fit equally well expect from {number(min(close))} to "
            f"{number(max(close))} failures."
        )
    return Finding(
        f"MTBF now {amount(mtbf.estimate, unit)} ({level} interval {number(mtbf.lower)} to "
        f"{number(mtbf.upper)})",
        f"By {MODELS[key].name}, at {duration(history.span, unit)}. {_peak(fit.curve, unit)} If "
        f"{who} runs {duration(period, unit)} more, expect {number(coming.estimate)} failures in "
        f"all ({coming.lower:,.0f} to {coming.upper:,.0f}). The intervals take the model as "
        f"given.{_shape(history)}",
        tuple(warnings),
        {ANSWERS: table, "The same by each model": others},
    )


def _figure(value: float) -> str:
    if 0.999 < value < 1:
        return survival(value)
    return (
        f"{value:,.0f}" if np.isfinite(value) and value % 1 == 0 and value < 1e9 else number(value)
    )


def _shape(history: History) -> str:
    shape = observed.unbiased_shape(history)
    return f" The power law's shape, corrected for bias, is {number(shape)}." if shape > 0 else ""


def _plain_answers(history: History, fit: IntensityFit, period: float) -> tuple[float, ...]:
    curve = found(fit).curve
    coming = curve.between(history.last, history.last + period).sum()
    return 1 / max(float(curve.intensity(history.span)), 1e-300), coming, forecast.peak_time(curve)


def _peak(curve: Curve, unit: str) -> str:
    if (time := forecast.peak_time(curve)) > curve.span:
        return f"The intensity would peak at {amount(time, unit)}, beyond the data."
    if time > 0:
        return f"The intensity peaked at {amount(time, unit)}."
    before, now = curve.intensity(curve.span * np.array([0.999, 1]))
    trend = "constant" if before == now else "rising" if now > before else "falling"
    return f"The intensity has no peak, and is {trend}."


def starting_values(result: Comparison, key: str, end: float) -> dict[str, float]:
    """Parameters to offer for a simulation: the fitted ones if there are any."""
    model = MODELS[key]
    scaled = tuple(p.starts[2] for p in model.parameters) + (0.4,) * bool(model.change_point)
    if key in result.usable:
        scaled = found(result.fits[key]).curve.values
    names = [p.name for p in model.parameters] + [model.change_point]
    with np.errstate(all="ignore"):
        values = np.nan_to_num(model.in_unit(np.float64(end), *scaled))
    return {name: float(f"{value:.3g}") for name, value in zip(names, values)}


def simulation(
    settings: SimulatedSystem, values: dict[str, float], end: float
) -> tuple[Curve, History, IntensityFit, Finding]:
    model = MODELS[settings.model]
    truth = curve_of(model, list(values.values()), end, settings.expected)
    history = draw_history(truth, settings.systems, rng=settings.draw)
    fit = fit_model(model, history, Segments())
    rows = [
        (name, significant(v), significant(fit.params.get(name, np.nan)))
        for name, v in truth.params.items()
    ]
    finding = Finding(
        f"Simulated: {counted(history.failures, 'failure')} from {model.name}",
        f"Draw {settings.draw}, refitted with the same model. These are not the loaded data.",
        (f"Not fitted: {fit.reason}.",) * (fit.status != "ok"),
        {"True and fitted parameters": pd.DataFrame(rows, columns=["Parameter", "True", "Fitted"])},
    )
    return truth, history, fit, finding
