"""What does a fitted intensity say about now, and about the time to come?"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reliability.analyses.finding import (
    Finding,
    amount,
    counted,
    duration,
    listed,
    number,
    per,
    percent,
    round_figure,
    significant,
    survival,
    with_unit,
)
from reliability.analyses.intensity import Comparison, Tests, cautions_on
from reliability.analyses.settings import Repairable, SimulatedSystem
from reliability.repairable import forecast, frailty, observed
from reliability.repairable.averaging import Average, average
from reliability.repairable.fitting import Curve, IntensityFit, Segments, fit_model, found
from reliability.repairable.history import History
from reliability.repairable.models import MODELS
from reliability.repairable.simulate import curve_of, draw_history

ANSWERS, SYSTEMS = "Answers", "Each system"
_TRENDS = {"rising": "getting worse", "falling": "improving", "none": "with no clear trend"}
_MOST_NAMED = 5


@dataclass(frozen=True)
class Now:
    """`models` is None where there were no failures. `model` is the one that the user chose."""

    models: Average | None
    model: str | None
    mtbf: forecast.Interval
    trend: str
    standing_out: list[str]
    finding: Finding


def chosen_model(result: Comparison, settings: Repairable) -> str | None:
    """None stands for all of them, weighted by their fit."""
    return settings.model if settings.model in result.usable else None


def now(result: Comparison, key: str | None, confidence: float) -> Now:
    history, unit, level = result.history, result.unit, percent(confidence)
    seen = (
        f"{counted(history.failures, 'failure')} of {counted(len(history.last), 'system')}. "
        f"{result.ending}"
    )
    if not history.failures:
        mtbf = forecast.mtbf_without_failures(history, confidence)
        finding = Finding(
            f"MTBF is at least {amount(mtbf.lower, unit, down=True)} ({level} confidence)",
            f"If the rate is constant and the systems are alike, it is at most "
            f"{number(1 / mtbf.lower)} {per(unit)}. {seen}",
        )
        return Now(None, None, mtbf, "none", [], finding)
    models = average(history, [result.fits[k] for k in ([key] if key else result.usable)])
    mtbf, fleet = forecast.mtbf(models, confidence), len(history.last) > 1
    allowed = ["the choice of model"] if not key and len(models.members) > 1 else []
    if fleet:
        allowed.append("systems that differ")
    detail = [
        f"The {level} interval is {number(mtbf.lower)} to {amount(mtbf.upper, unit)}, "
        f"for {'an average system' if fleet else 'the system'} at {duration(history.span, unit)}."
    ]
    if allowed:
        detail.append(f"It allows for {listed(allowed)}.")
    warnings, trend = [], models.trend
    if (history.time == 0).any():
        warnings.append(
            "A failure at time 0 has an infinite or a zero likelihood under the power law and its "
            "kin, so they are not fitted. Give its true time, or remove it if it came before "
            "service."
        )
    if key:
        # One model's slope is never exactly level, so only the models together can show a trend.
        trend = average(history, [result.fits[k] for k in result.usable]).trend
        warnings.append(
            f"This takes one model as given, {MODELS[key].name}, so the interval is too narrow "
            "unless you knew that model before seeing the failures."
        )
    if history.failures < 10:
        warnings.append(
            f"With {counted(history.failures, 'failure')}, a trend is hard to see, and the "
            "interval may not hold if there is one."
        )
    tables, names = {}, []
    if fleet:
        tables[SYSTEMS] = table = _systems(result, models)
        odd = table[table["Stands out"] == "yes"]
        names = list(odd.System)
        warnings += _standing_out(odd)
    finding = Finding(
        f"MTBF now {amount(mtbf.estimate, unit)}, {_TRENDS[trend]}",
        " ".join([*detail, seen]),
        tuple(warnings),
        tables,
    )
    return Now(models, key, mtbf, trend, names, finding)


def with_checks(result: Comparison, current: Now, tests: Tests) -> Finding:
    """The headline finding, with what speaks against the models behind it."""
    keys = [current.model] if current.model else result.equally_good
    notes = [note for key in keys for note in cautions_on(result, key, tests)]
    if current.model and current.model not in result.equally_good:
        notes.append("Other models fit better than this one.")
    return replace(current.finding, warnings=(*current.finding.warnings, *notes))


def _systems(result: Comparison, models: Average) -> pd.DataFrame:
    curve = models.members[0].curve
    ratio, odd = frailty.standing_out(result.history, curve)
    table = pd.DataFrame(
        {
            "System": result.names,
            "Failures": frailty.counts(result.history, curve)[0],
            "Times the fleet's rate": ratio,
            "Stands out": np.where(odd, "yes", "no"),
        }
    )
    return table.sort_values("Times the fleet's rate", ascending=False, kind="stable")


def _standing_out(odd: pd.DataFrame) -> list[str]:
    if odd.empty:
        return []
    rows = zip(odd.System[:_MOST_NAMED], odd["Times the fleet's rate"])
    named = [f"{name} ({ratio:.2g} times the fleet's rate)" for name, ratio in rows]
    if len(odd) > _MOST_NAMED:
        named.append(f"{len(odd) - _MOST_NAMED:,} more")
    return [f"This MTBF does not describe the systems that stand out: {listed(named)}."]


def lengths(history: History, settings: Repairable) -> tuple[float, float]:
    """The coming period and the mission: the user's, or shares of the time observed."""
    return settings.period or round_figure(history.span / 5), settings.mission or round_figure(
        history.span / 100
    )


def answers(
    result: Comparison, current: Now, period: float, mission: float, confidence: float
) -> Finding:
    history, unit, models = result.history, result.unit, current.models
    if not models:
        return Finding("With no failures, there is nothing to forecast from")
    coming = forecast.coming_failures(models, period, confidence)
    success = forecast.mission_success(models, mission, confidence)
    who = f"each of the {len(history.last):,} systems" if len(history.last) > 1 else "the system"
    rows = {
        f"Intensity now ({per(unit)})": forecast.reciprocal(current.mtbf),
        with_unit("MTBF now", unit): current.mtbf,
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
    heaviest = models.members[0].curve
    warnings = ["The period reaches far beyond the time observed."] * (period > history.span / 2)
    close = [_plain_answers(history, result.fits[k], period)[1] for k in result.equally_good]
    if max(close) > 2 * min(close):
        warnings.append(
            f"Models that fit equally well expect from {number(min(close))} to "
            f"{number(max(close))} failures."
        )
    return Finding(
        f"Expect {number(coming.estimate)} failures ({coming.lower:,.0f} to "
        f"{_figure(coming.upper)}) if {who} runs {duration(period, unit)} more",
        f"By {heaviest.model.name}{'' if current.model else ', the model that weighs most'}: "
        f"{_peak(heaviest, unit)}{_shape(history)}",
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
        return f"the intensity would peak at {amount(time, unit)}, beyond the data."
    if time > 0:
        return f"the intensity peaked at {amount(time, unit)}."
    before, now = curve.intensity(curve.span * np.array([0.999, 1]))
    trend = "constant" if before == now else "rising" if now > before else "falling"
    return f"the intensity has no peak, and is {trend}."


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
