"""What a pooled rate means for a safety target, a mission, a new plant and a system."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from reliability.analyses.finding import (
    Finding,
    chance,
    counted,
    duration,
    given,
    number,
    per,
    round_figure,
    survival,
)
from reliability.analyses.rare import Distribution, Pooling, summary
from reliability.analyses.settings import Rates
from reliability.analyses.typed import typed_rows
from reliability.errors import require
from reliability.rates.lognormal import Lognormal, Tabulated, surprise, updated
from reliability.rates.systems import System


def filled_in(result: Pooling, settings: Rates) -> tuple[float, float, float]:
    """The safety target, the mission's length and a new plant's exposure."""
    rate = result.rate
    return (
        settings.target or round_figure(float(rate.quantile(0.9))),
        settings.mission or round_figure(0.1 / rate.median),
        settings.new_exposure or round_figure(2 / rate.median),
    )


def against_target(distribution: Distribution, result: Pooling, settings: Rates) -> str:
    target = filled_in(result, settings)[0]
    below, unset = (
        chance(float(distribution.below(target))),
        " (no target is set yet)" * (not settings.target),
    )
    return (
        f"The probability that the rate is below {given(target)} {per(result.unit)} is "
        f"{below}{unset}."
    )


def safety(result: Pooling, settings: Rates) -> Finding:
    _, mission, _ = filled_in(result, settings)
    return Finding(
        against_target(result.rate, result, settings).rstrip("."),
        f"The reliability over a mission of {duration(mission, result.unit)} is "
        f"{survival(float(result.rate.mission_reliability(mission)))}.",
    )


def new_plant(result: Pooling, settings: Rates) -> tuple[Tabulated, Finding]:
    _, _, exposure = filled_in(result, settings)
    posterior = updated(result.rate, settings.new_failures, exposure)
    low, median, high = map(number, posterior.quantile([0.05, 0.5, 0.95]))
    table = pd.DataFrame(
        [summary("Before", result.rate), summary("After its own counts", posterior)]
    )
    far = surprise(result.rate, settings.new_failures, exposure) < 0.01
    return posterior, Finding(
        f"The new plant's median rate is {median} {per(result.unit)} ({low} to {high})",
        f"After {counted(settings.new_failures, 'failure')} in {duration(exposure, result.unit)}. "
        + against_target(posterior, result, settings),
        ("This plant's record conflicts with the sources pooled. Do not rely on this answer.",)
        * far,
        {"The new plant's rate": table},
    )


def describes_a_system(settings: Rates) -> bool:
    """Whether the user has changed the system that the page starts with."""
    names = ("layout", "copies", "same_rate", "others")
    return any(getattr(settings, name) != getattr(Rates(), name) for name in names)


def system(result: Pooling, settings: Rates) -> tuple[System, Finding]:
    others = []
    for row, (median, factor) in typed_rows(
        settings.others, "the other components", "a median rate, then an error factor"
    ):
        require(
            median > 0 and factor >= 1,
            f"Row {row} of the other components needs a rate above 0 and an error factor of 1 or "
            f"more.",
        )
        others.append(Lognormal(median, float(np.log(factor) / ndtri(0.95)) ** 2))
    size = settings.copies + len(others)
    needed = {"series": size, "parallel": 1, "k_out_of_n": settings.needed}[settings.layout]
    built = System(result.rate, settings.copies, tuple(others), needed, settings.same_rate)
    _, mission, _ = filled_in(result, settings)
    reliability = survival(built.mission_reliability(np.array([mission]))[0])
    detail = (
        f"{needed} of {counted(size, 'component')} must work. Common-cause failures are not "
        f"modelled."
    )
    tables = {}
    if needed == size:
        rate = built.series_rate()
        detail += " " + against_target(rate, result, settings)
        tables["The system's rate"] = pd.DataFrame([summary("Series system", rate)])
    else:
        detail += " A system with spares has no constant rate."
    headline = f"System reliability {reliability} over {duration(mission, result.unit)}"
    return built, Finding(headline, detail, tables=tables)
