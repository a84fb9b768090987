"""What a pooled rate means for a safety target, a mission, a new plant and a system."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from reliability.analyses.finding import (
    Finding,
    counted,
    given,
    number,
    per,
    round_figure,
    survival,
)
from reliability.analyses.rare import Pooling, against_target, summary
from reliability.analyses.settings import Rates
from reliability.analyses.typed import typed_rows
from reliability.errors import require
from reliability.rates.lognormal import Lognormal, Tabulated, updated
from reliability.rates.systems import System


def filled_in(result: Pooling, settings: Rates) -> tuple[float, float, float]:
    """The safety target, the mission's length and a new plant's exposure."""
    rate = result.rate
    return (
        settings.target or round_figure(float(rate.quantile(0.9))),
        settings.mission or round_figure(0.1 / rate.median),
        settings.new_exposure or round_figure(2 / rate.median),
    )


def safety(result: Pooling, settings: Rates) -> Finding:
    target, mission, _ = filled_in(result, settings)
    return Finding(
        against_target(result.rate, target, result.unit).rstrip("."),
        f"The reliability over a mission of {given(mission, result.unit)} is "
        f"{survival(float(result.rate.mission_reliability(mission)))}.",
    )


def new_plant(result: Pooling, settings: Rates) -> tuple[Tabulated, Finding]:
    target, _, exposure = filled_in(result, settings)
    posterior = updated(result.rate, settings.new_failures, exposure)
    low, median, high = map(number, posterior.quantile([0.05, 0.5, 0.95]))
    table = pd.DataFrame(
        [summary("Before", result.rate), summary("After its own counts", posterior)]
    )
    far = not 0.001 < result.rate.below(posterior.quantile(0.5)) < 0.999
    return posterior, Finding(
        f"The new plant's median rate is {median} {per(result.unit)} ({low} to {high})",
        f"After {counted(settings.new_failures, 'failure')} in {given(exposure, result.unit)}. "
        + against_target(posterior, target, result.unit),
        ("This plant is unlike the sources pooled, so pooling may mislead.",) * far,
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
    target, mission, _ = filled_in(result, settings)
    reliability = survival(built.mission_reliability(np.array([mission]))[0])
    detail = (
        f"{needed} of {counted(size, 'component')} must work. Common-cause failures are not "
        f"modelled."
    )
    tables = {}
    if needed == size:
        rate = built.series_rate()
        detail += " " + against_target(rate, target, result.unit)
        tables["The system's rate"] = pd.DataFrame([summary("Series system", rate)])
    else:
        detail += " A system with spares has no constant rate."
    headline = f"System reliability {reliability} over {given(mission, result.unit)}"
    return built, Finding(headline, detail, tables=tables)
